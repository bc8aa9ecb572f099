//! The rules that depend on what is being built: which crates the files that it reaches may use.

use std::collections::BTreeSet;

use super::chain::shortest_chain;
use super::codes::*;
use super::features::Selection;
use super::known::crates_for;
use super::origins::label_spec;
use super::package::{Member, Package, script_specs};
use super::sites::dev_only;
use super::spec::{Scope, Spec};
use crate::db::{Db, File, file_from_root};
use crate::diagnostics::Diagnostic;
use crate::hir::{self, CrateUse, Module};
use crate::manifest::{self, Artifact, Kind, manifest};

/// One program as the dependency rules see it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unit {
    /// The script's name, or else the path of the first file.
    pub name: String,
    pub roots: Vec<File>,
    /// Whether the roots' `module tests:` blocks are part of it.
    pub with_tests: bool,
    pub package: Package,
}

/// The scripts by name. A project that declares none has `main`, at `src/main.incn`.
pub fn declared_scripts(db: &dyn Db) -> Vec<(String, File)> {
    let scripts = &manifest(db).scripts;
    if scripts.is_empty() {
        let main = manifest::file(db).exists(db).then(|| file_from_root(db, manifest::DEFAULT_SCRIPT));
        return main.filter(|it| it.exists(db)).map(|it| ("main".to_owned(), it)).into_iter().collect();
    }
    scripts.iter().map(|it| (it.name.clone(), file_from_root(db, &it.path.value))).collect()
}

/// An error for each script or test that the manifest names and the disk lacks.
pub fn missing_files(db: &dyn Db) -> Vec<(File, Diagnostic)> {
    let paths = manifest(db).scripts.iter().map(|it| &it.path).chain(&manifest(db).tests);
    let missing = paths.filter_map(|path| {
        let file = file_from_root(db, &path.value);
        let error = Diagnostic::error(MISSING_FILE, format!("`{}` does not exist", path.value));
        (!file.exists(db))
            .then(|| (file, error.at(manifest::span(db, path.spot)).help("create the file, or correct its path")))
    });
    missing.collect()
}

/// Whether all of a file is test code.
pub fn is_test_context(db: &dyn Db, file: File) -> bool {
    let path = file.path(db);
    // Asked for as a file, so that a link is followed as it was for the files in it.
    path.starts_with(file_from_root(db, "tests").path(db))
        || path.file_stem() == Some("conftest")
        || hir::is_test_file(db, file)
}

/// Whether what a file asks for, inside its `module tests:` block or outside, is for tests only.
pub(super) fn kind_of_code(db: &dyn Db, file: File, in_tests_block: bool) -> Kind {
    if in_tests_block || is_test_context(db, file) { Kind::Dev } else { Kind::Normal }
}

impl Unit {
    /// The program that starts at `file`. Of two scripts with one file, `name` says which is meant.
    pub fn script(db: &dyn Db, file: File, name: Option<&str>) -> Self {
        let declared =
            declared_scripts(db).into_iter().find(|(it, path)| *path == file && name.is_none_or(|name| name == it));
        let own = declared.as_ref().and_then(|(name, _)| own_package(db, Artifact::Script(name.clone())));
        let plain = if is_test_context(db, file) { test_package(db, file) } else { Package::Scripts };
        let name = declared.map_or_else(|| file.display_path(db), |(name, _)| name);
        Self { name, roots: vec![file], with_tests: false, package: own.unwrap_or(plain) }
    }

    /// The programs that hold the tests of these files: one, and one more for each file with crates of its own.
    pub fn tests(db: &dyn Db, files: &[File]) -> Vec<Self> {
        let mut units: Vec<Self> = Vec::new();
        for &file in files {
            let package = test_package(db, file);
            match units.iter_mut().find(|it| it.package == package) {
                Some(unit) => unit.roots.push(file),
                None => units.push(Self { name: file.display_path(db), roots: vec![file], with_tests: true, package }),
            }
        }
        units
    }

    /// The same program under a manifest that has changed.
    pub fn renewed(&self, db: &dyn Db) -> Self {
        match self.roots[..] {
            [file] if !self.with_tests => Self::script(db, file, Some(&self.name)),
            [file] => Self { package: test_package(db, file), ..self.clone() },
            _ => self.clone(),
        }
    }

    pub(super) fn member<'db>(&self, db: &'db dyn Db, scope: &Scope) -> &'db Member {
        let found = scope.members(db).iter().find(|it| it.package == self.package);
        found.expect("an artifact has a package exactly when it has crates")
    }

    fn modules(&self, db: &dyn Db) -> Vec<Module> {
        let files =
            hir::reachable(db, &self.roots, self.with_tests).into_iter().map(|file| Module { file, tests: false });
        let blocks = self.roots.iter().filter(|_| self.with_tests).filter_map(|&file| hir::tests_block(db, file));
        files.chain(blocks).collect()
    }

    /// Every mention of a crate in the code that the unit reaches.
    pub(super) fn sites<'db>(&self, db: &'db dyn Db) -> Vec<&'db CrateUse> {
        let of = |module: Module| {
            hir::crate_uses(db, module.file).iter().filter(move |it| it.in_tests_block == module.tests)
        };
        self.modules(db).into_iter().flat_map(of).collect()
    }

    /// The names of the crates that its generated code uses.
    pub(super) fn crates(&self, db: &dyn Db) -> BTreeSet<&'static str> {
        let needs = self.modules(db).into_iter().flat_map(|it| hir::needs(db, it)).flat_map(|&it| crates_for(it));
        needs.copied().chain(self.sites(db).iter().map(|it| it.name.as_str())).collect()
    }
}

fn own_package(db: &dyn Db, artifact: Artifact) -> Option<Package> {
    manifest(db)
        .dependencies
        .iter()
        .any(|it| it.table.artifact.as_ref() == Some(&artifact))
        .then_some(Package::Own(artifact))
}

fn test_package(db: &dyn Db, file: File) -> Package {
    own_package(db, Artifact::Test(file.display_path(db))).unwrap_or(Package::Tests)
}

/// The imports that a unit reaches and cannot have.
pub fn check_reach(db: &dyn Db, scope: &Scope, unit: &Unit, selection: &Selection) -> Vec<Diagnostic> {
    let all = scope.specs(db);
    if all.iter().all(|it| it.kind == Kind::Normal && it.artifact.is_none() && !it.request.optional) {
        return Vec::new();
    }
    let (member, enabled) = (unit.member(db, scope), selection.enabled(db));
    let is_on = |spec: &Spec| {
        !spec.request.optional || enabled.contains(&spec.key) || (spec.always_in_tests && unit.package.is_for_tests())
    };
    let check = |site: &CrateUse| {
        let available = member.all_specs().filter(|it| it.name == site.name.as_str());
        if let Some(spec) = available.clone().next() {
            return (!available.clone().any(is_on)).then(|| not_enabled(db, scope, site, spec));
        }
        let spec = all.iter().find(|it| it.name == site.name.as_str())?;
        Some(match &spec.artifact {
            // The rules for the whole project have reported this already, unless the file counts as test code.
            None => {
                let place = hir::span(db, site.loc);
                is_test_context(db, place.file).then(|| dev_only(db, site, manifest(db).entries(&spec.name).next()))?
            }
            Some(Artifact::Script(_)) if unit.package.is_for_tests() => disputed(db, scope, site, spec),
            Some(owner) => not_its_own(db, scope, unit, site, spec, owner),
        })
    };
    unit.sites(db).into_iter().filter_map(check).collect()
}

fn not_enabled(db: &dyn Db, scope: &Scope, site: &CrateUse, spec: &Spec) -> Diagnostic {
    let message = format!("Rust crate `{}` is optional but not enabled for this build", site.name);
    let key = &spec.key;
    label_spec(db, scope, Diagnostic::error(OPTIONAL_NOT_ENABLED, message).at(hir::span(db, site.loc)), spec)
        .help(format!("pass `--features {key}`, or list \"{key}\" under `default` in `[project.features]`"))
        .note(format!(
            "`--locked` and `--frozen` need a lock made with the same features: `incan lock --features {key}`"
        ))
}

fn disputed(db: &dyn Db, scope: &Scope, site: &CrateUse, spec: &Spec) -> Diagnostic {
    let specs: Vec<&Spec> = script_specs(scope.specs(db), spec).collect();
    let owners: Vec<String> = specs.iter().filter_map(|it| it.artifact.as_ref()).map(Artifact::to_string).collect();
    let message = format!("a test needs Rust crate `{}`, on which {} disagree", site.name, owners.join(" and "));
    let error = Diagnostic::error(CONFLICTING_VERSIONS, message).at(hir::span(db, site.loc));
    let error = specs.into_iter().fold(error, |error, spec| label_spec(db, scope, error, spec));
    error.help("make the entries agree, or give the test its own in a `[[test]]` table")
}

fn not_its_own(db: &dyn Db, scope: &Scope, unit: &Unit, site: &CrateUse, spec: &Spec, owner: &Artifact) -> Diagnostic {
    let place = hir::span(db, site.loc);
    let chain: Vec<String> = import_chain(db, unit, place.file).iter().map(|it| it.display_path(db)).collect();
    let user = chain.first().filter(|_| unit.with_tests).unwrap_or(&unit.name);
    let message = format!("Rust crate `{}` belongs to {owner} and is not available to `{user}`", site.name);
    let mut error = label_spec(db, scope, Diagnostic::error(CRATE_OF_OTHER_ARTIFACT, message).at(place), spec);
    if chain.len() > 1 {
        error = error.note(format!("`{user}` reaches this import through {}", chain.join(" -> ")));
    }
    let table = if unit.with_tests { "[dev-dependencies]" } else { "[dependencies]" };
    error.help(format!("move the entry to `{table}`, or move the import to a file that `{user}` does not reach"))
}

/// The shortest way from one of the unit's roots to `goal`.
fn import_chain(db: &dyn Db, unit: &Unit, goal: File) -> Vec<File> {
    let imports = |file: File| {
        let block = hir::tests_block(db, file).filter(|_| unit.with_tests && unit.roots.contains(&file));
        let modules = [Module { file, tests: false }].into_iter().chain(block);
        modules.flat_map(|module| hir::imported_files(db, module)).map(|&(next, _)| next)
    };
    // No import leads to a `conftest.incn`.
    shortest_chain(&unit.roots, goal, imports).unwrap_or_else(|| vec![goal])
}
