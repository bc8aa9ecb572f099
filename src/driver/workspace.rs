//! The generated Cargo workspace on the disk. One command at a time works in it.

use std::{fs, io};

use camino::{Utf8Path, Utf8PathBuf};
use rustc_hash::FxHashSet;

use super::cache::Cache;
use super::check::require_clean;
use super::disk::{self, cannot, children, write_if_changed};
use super::hold::{Access, hold};
use super::project::Project;
use super::snippet::is_snippet;
use super::toolchain::{Rustc, Tools};
use super::{Options, Reporter, Result};
use crate::db::Db;
use crate::deps::failure::unclear;
use crate::deps::tools::{self, Toolchain};
use crate::deps::{self, Package, Payload, Scope, Selection, Setting, Spellings, Unit, lock, msrv, sha256};
use crate::diagnostics::Diagnostic;
use crate::emit::RustFile;
use crate::manifest::{self, manifest};

const OUTPUT: &str = "target/incan";
pub(super) const BUSY: &str = ".busy";

/// Cargo compares only the times of files, which a folder that is moved back or restored can fool into running another
/// program's binary. It does compare the values of variables that a crate reads, so this one holds a hash of the files.
pub(super) const DIGEST_VARIABLE: &str = "INCAN_SOURCE_DIGEST";

pub(super) struct Workspace<'a> {
    pub dir: Utf8PathBuf,
    pub scope: Scope,
    /// Whether its lock is `incan.lock`. Otherwise it is its own `Cargo.lock`.
    pub shares_lock: bool,
    pub options: &'a Options,
    pub reporter: &'a dyn Reporter,
    pub tools: Tools,
    pub cache: Cache,
    runtime: Utf8PathBuf,
    /// A shared lock that keeps `incan clean` away, and this workspace's own.
    pub held: [fs::File; 2],
    /// Whether the manifest changed before we got the workspace, so that what was checked must be checked again.
    pub manifest_changed: bool,
}

impl<'a> Workspace<'a> {
    /// The workspace of the project itself.
    pub fn of_project(project: &mut Project, options: &'a Options, reporter: &'a dyn Reporter) -> Result<Self> {
        Self::open(project, None, options.project_scope(), options, reporter)
    }

    /// The workspace in which a unit is built. What lies beyond the surface gets one apart from the project's.
    pub fn of_unit(
        project: &mut Project,
        unit: &Unit,
        options: &'a Options,
        reporter: &'a dyn Reporter,
    ) -> Result<Self> {
        let db = &project.db;
        let scope = super::Subject::Unit(unit.clone()).scope(db, options);
        let inside = project.has_manifest() && unit.roots.iter().all(|it| !scope.extra.contains(it));
        if inside && scope.project_spec(db) == options.project_scope().project_spec(db) {
            return Self::of_project(project, options, reporter);
        }
        Self::open(project, Some(unit), scope, options, reporter)
    }

    fn open(
        project: &mut Project,
        apart: Option<&Unit>,
        scope: Scope,
        options: &'a Options,
        reporter: &'a dyn Reporter,
    ) -> Result<Self> {
        let (db, root) = (&project.db, project.root());
        let tools = Tools::find(root)?;
        let cache = Cache::open(&root.join(OUTPUT).join(".cache"), reporter)?;
        let name = match apart.map(|unit| stem(db, unit)) {
            None => project.name(),
            Some(stem) if project.has_manifest() => format!("{}+{stem}", project.name()),
            Some(stem) => stem,
        };
        let take = |home: &Utf8Path| {
            let in_home = hold(&home.join(BUSY), Access::Shared, "this project", reporter)?;
            let dir = home.join(&name);
            io::Result::Ok(([in_home, hold(&dir.join(BUSY), Access::Exclusive, "this project", reporter)?], dir))
        };
        let taken = homes(project, apart).iter().map(|it| take(it)).find(io::Result::is_ok);
        let (held, dir) = taken.unwrap_or_else(|| take(&root.join(OUTPUT))).map_err(cannot("write", root))?;
        write_if_changed(&dir.with_file_name(".gitignore"), "*\n")?;
        // Whoever had the workspace before us may have locked the project, or added a crate.
        let [lock, manifest] = [lock::file(db), manifest::file(db)];
        project.db.reload(lock);
        let manifest_changed = project.db.reload(manifest);
        if manifest_changed {
            project.refresh();
        }
        Ok(Self {
            dir,
            scope,
            shares_lock: apart.is_none(),
            options,
            reporter,
            tools,
            runtime: cache.runtime()?,
            cache,
            held,
            manifest_changed,
        })
    }

    pub fn toolchain(&self, db: &dyn Db) -> Result<Toolchain> {
        let target = self.target(db);
        let cfgs = if target.is_some() || tools::has_platforms(db) {
            self.tools.cfgs(target, &self.cache)?
        } else {
            Some(Vec::new())
        };
        let cfgs = cfgs.ok_or_else(|| tools::unknown_target(db, target.unwrap_or_default()))?;
        let cargo = tools::names_cargo(db).then(|| self.tools.cargo_version(&self.cache)).transpose()?;
        let Rustc { version, date, host } = self.tools.rustc_version(&self.cache)?;
        Ok(Toolchain { rustc: version, date, cargo, target: target.map_or(host, str::to_owned), cfgs })
    }

    pub fn target<'s>(&'s self, db: &'s dyn Db) -> Option<&'s str> {
        self.options.target.as_deref().or(manifest(db).target.as_ref().map(|it| it.value.as_str()))
    }

    /// Fails with errors about versions of tools, unless the user asked to be only warned.
    pub fn enforce(&self, db: &dyn Db, found: Vec<Diagnostic>) -> Result<()> {
        require_clean(db, self.options.judge_tools(found), self.reporter)
    }

    pub fn cargo_lock(&self) -> Utf8PathBuf {
        self.dir.join("Cargo.lock")
    }

    /// Writes `Cargo.lock`, or removes it.
    pub fn put_cargo_lock(&self, payload: Option<&Payload>) -> Result<()> {
        match payload {
            Some(payload) => write_if_changed(&self.cargo_lock(), &payload.text).map(drop),
            None => disk::remove(&self.cargo_lock()),
        }
    }

    /// What Cargo has left in `Cargo.lock`.
    pub fn read_payload(&self) -> Result<Payload> {
        let text = fs::read_to_string(self.cargo_lock()).map_err(cannot("read", &self.cargo_lock()))?;
        Ok(Payload::parse(&text).map_err(|reason| unclear("the lock that Cargo wrote", reason))?)
    }

    /// Writes the manifests that changed, and removes what no longer belongs. `selection` is the lock's.
    pub fn write_manifests(&self, db: &dyn Db, selection: &Selection, spellings: Spellings) -> Result<()> {
        let toolchain = (!manifest(db).target_rust_versions.is_empty()).then(|| self.toolchain(db)).transpose()?;
        let target_rust = toolchain.and_then(|it| msrv::limit(db, selection, &it).declared());
        let setting = Setting { spellings, runtime: self.runtime.clone(), selection: selection.clone(), target_rust };
        let manifests = deps::manifests(db, self.scope.clone(), setting);
        let mut changed = Vec::new();
        for (path, text) in manifests {
            let path = self.dir.join(path);
            changed.extend(write_if_changed(&path, text)?.then_some(path));
        }
        let members = self.scope.members(db);
        for package in members.iter().map(|it| &it.package) {
            let folder = self.dir.join(package.folder());
            let mut wanted = FxHashSet::from_iter([folder.join("Cargo.toml"), folder.join("src/lib.rs")]);
            // Programs from before the change may need crates that the package no longer has.
            wanted.extend((!changed.contains(&folder.join("Cargo.toml"))).then(|| self.programs_dir(package)));
            sweep(&folder, &wanted)?;
            self.keep_a_target(package)?;
        }
        // Another Incan compiler puts its sources into `src`, and a killed command may leave a draft.
        let is_stale = |path: &Utf8PathBuf| match path.file_name().unwrap_or_default() {
            name if members.iter().any(|it| it.package.folder() == name) => false,
            name => name == "src" || name.starts_with(".tmp") || path.join("Cargo.toml").exists(),
        };
        children(&self.dir).into_iter().filter(is_stale).try_for_each(|it| disk::remove(&it))
    }

    /// Whether a file is part of the workspace or of the runtime.
    pub fn is_generated(&self, path: &Utf8Path) -> bool {
        path.starts_with(&self.dir) || path.starts_with(&self.runtime)
    }

    /// The name of a unit's Cargo target. In the shared cache Cargo tells two targets apart only by their package and
    /// name, so the name must say which workspace it belongs to.
    pub fn target_name(&self, unit: &Unit) -> String {
        self.target_name_of(if unit.with_tests { "+tests" } else { &unit.name })
    }

    fn target_name_of(&self, name: &str) -> String {
        let stem = Utf8Path::new(name).file_stem().unwrap_or_default();
        let slug: String = stem.chars().filter(char::is_ascii_alphabetic).take(24).collect();
        format!("{}_{}", slug.to_lowercase(), &sha256(format!("{}\0{name}", self.dir))[..12])
    }

    /// The folder of a unit's `main.rs`.
    pub fn source_dir(&self, unit: &Unit) -> Utf8PathBuf {
        self.programs_dir(&unit.package).join(self.target_name(unit))
    }

    fn programs_dir(&self, package: &Package) -> Utf8PathBuf {
        self.dir.join(package.folder()).join(if package.is_for_tests() { "examples" } else { "src/bin" })
    }

    /// Writes the files of a program that changed, and gives the value for [`DIGEST_VARIABLE`]. Its other files go, and
    /// so do programs that are no longer declared.
    pub fn write_program(&self, db: &dyn Db, unit: &Unit, files: &[RustFile]) -> Result<String> {
        let dir = self.source_dir(unit);
        let mut wanted: FxHashSet<Utf8PathBuf> = files.iter().map(|it| dir.join(&it.path)).collect();
        let footer = format!(
            "\n// Has Cargo rebuild by content, whatever the times of the files say.\n\
             const _: bool = option_env!(\"{DIGEST_VARIABLE}\").is_some();\n"
        );
        let mut digests = String::new();
        for RustFile { path, text, .. } in files {
            write_if_changed(&dir.join(path), &[text.as_str(), if path == "main.rs" { &footer } else { "" }].concat())?;
            digests += &sha256(text);
        }
        let scripts = deps::declared_scripts(db).into_iter().map(|(name, _)| name).chain(["+tests".to_owned()]);
        wanted.extend(scripts.map(|name| dir.with_file_name(self.target_name_of(&name))).filter(|it| *it != dir));
        sweep(&self.programs_dir(&unit.package), &wanted)?;
        self.keep_a_target(&unit.package).map(|()| sha256(digests))
    }

    /// Cargo refuses a package without a target, so one that has no program yet gets an empty library.
    fn keep_a_target(&self, package: &Package) -> Result<()> {
        let library = self.dir.join(package.folder()).join("src/lib.rs");
        if children(&self.programs_dir(package)).iter().any(|it| it.join("main.rs").exists()) {
            return disk::remove(&library);
        }
        write_if_changed(&library, "").map(drop)
    }
}

/// Removes all under a folder that is not wanted, and the folders that this leaves empty.
fn sweep(folder: &Utf8Path, wanted: &FxHashSet<Utf8PathBuf>) -> Result<()> {
    for path in children(folder).iter().filter(|&it| !wanted.contains(it)) {
        if path.is_dir() && !path.is_symlink() {
            sweep(path, wanted)?;
            _ = fs::remove_dir(path);
        } else {
            disk::remove(path)?;
        }
    }
    Ok(())
}

/// A name for a unit that can be a folder's or a binary's.
pub(super) fn stem(db: &dyn Db, unit: &Unit) -> String {
    match unit.roots[..] {
        [file] if is_snippet(db, file) => "+command".to_owned(),
        [file] if !unit.with_tests => {
            let stem = file.path(db).file_stem().unwrap_or_default();
            if stem.starts_with('.') { format!("+{stem}") } else { stem.to_owned() }
        }
        _ => "+tests".to_owned(),
    }
}

/// The folders that may hold the workspace, the best first. The one in the cache serves a root that is read-only, and
/// keeps `run -c` from leaving anything behind.
pub(super) fn homes(project: &Project, unit: Option<&Unit>) -> Vec<Utf8PathBuf> {
    let (db, root) = (&project.db, project.root());
    let passing = !project.has_manifest() && unit.is_some_and(|it| it.roots.iter().any(|&it| is_snippet(db, it)));
    let in_cache = Cache::location().map(|it| it.join("workspaces").join(&sha256(root.as_str())[..16]));
    (!passing).then(|| root.join(OUTPUT)).into_iter().chain(in_cache).collect()
}

/// Removes all that was generated under the root, once no command is using it. Gives the bytes that it held.
pub fn clean(project: &Project, reporter: &dyn Reporter) -> Result<u64> {
    let output = project.root().join(OUTPUT);
    let bytes = disk::size(&output);
    if !output.is_dir() {
        return Ok(0);
    }
    let busy = output.join(BUSY);
    let _held = hold(&busy, Access::Exclusive, "this project", reporter).map_err(cannot("remove", &output))?;
    children(&output).iter().filter(|&it| *it != busy).chain([&busy]).try_for_each(|it| disk::remove(it))?;
    // The folders stay if another command has begun to use them again.
    output.ancestors().take(2).for_each(|it| _ = fs::remove_dir(it));
    Ok(bytes)
}
