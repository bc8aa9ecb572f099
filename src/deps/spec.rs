//! From imports and the manifest to the project's effective crate specs: precedence and merging.
//!
//! Merging never fails. Where the inputs break a rule the first of them wins, and `sites` reports the error.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::artifact::{declared_scripts, kind_of_code};
use super::known::{crates_for, known_good};
use crate::db::{Db, File, Name, Project, file_from_root};
use crate::hir::{self, Need};
use crate::manifest::{Artifact, Kind, Request, Switch, import_name, manifest};

/// Whose crates are meant: those of the project's surface, and of these files beside it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scope {
    pub extra: Vec<File>,
    /// Whether an unknown crate is taken at any version.
    pub allow_unpinned: bool,
}

/// Everything that decides what is locked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProjectSpec {
    /// By kind, name, target and artifact.
    pub specs: Vec<Spec>,
    /// The `crate/feature` entries of `[project.features]`.
    pub dependency_features: BTreeSet<String>,
}

/// What the project asks of one crate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spec {
    /// As imports write it.
    pub name: String,
    /// As the manifest writes it, or else the name.
    pub key: String,
    pub kind: Kind,
    pub target: Option<String>,
    pub artifact: Option<Artifact>,
    pub request: Request,
    pub origin: Origin,
    /// Whether an optional crate is a dev-dependency too, so that tests have it with or without its feature.
    pub always_in_tests: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Manifest,
    Inline,
    KnownGood,
    Unpinned,
    /// Only generated code uses it.
    Language,
}

#[salsa::tracked]
fn project_spec(db: &dyn Db, _: Project, scope: Scope) -> ProjectSpec {
    let manifest = manifest(db);
    let mut specs: Vec<Spec> = Vec::new();
    let mut entries: Vec<_> = manifest.dependencies.iter().collect();
    entries.sort_by_key(|it| (&it.name, &it.table.target, &it.table.artifact, it.table.kind));
    for same in entries
        .chunk_by(|a, b| (&a.name, &a.table.target, &a.table.artifact) == (&b.name, &b.table.target, &b.table.artifact))
    {
        let first = same[0];
        let mut spec = Spec::new(&first.name, first.table.kind, first.request.clone(), Origin::Manifest);
        spec.request.features.extend(same.iter().flat_map(|it| it.request.features.iter().cloned()));
        spec.always_in_tests = first.request.optional && same.len() > 1;
        let (target, artifact) = (first.table.target.clone(), first.table.artifact.clone());
        specs.push(Spec { key: first.key.clone(), target, artifact, ..spec });
    }

    let mut imported = BTreeMap::<Name, Vec<&Site>>::new();
    let mut needed = BTreeMap::<Need, Vec<(File, Kind)>>::new();
    for file in scope.files(db) {
        let wants = file_wants(db, file);
        wants.sites.iter().for_each(|site| imported.entry(site.name).or_default().push(site));
        wants.needs.iter().for_each(|&(need, kind)| needed.entry(need).or_default().push((file, kind)));
    }
    imported.retain(|name, _| manifest.entries(name).next().is_none());
    specs.extend(imported.iter().filter_map(|(name, sites)| merge_sites(name, sites, scope.allow_unpinned)));
    for (need, files) in needed {
        crates_for(need).iter().for_each(|name| add_need(db, &mut specs, name, &files));
    }
    specs.sort_by_cached_key(|it| (it.kind, it.name.clone(), it.target.clone(), it.artifact.clone()));

    let switches = manifest.features.iter().flat_map(|it| &it.entries).map(|it| &it.value);
    let of_crates =
        switches.filter(|it| matches!(manifest.switch(it), Some(Switch::Of { key, .. }) if !key.contains(':')));
    ProjectSpec { specs, dependency_features: of_crates.map(|it| it.to_owned()).collect() }
}

/// What one file asks for, without any place.
#[derive(PartialEq, Eq)]
struct Wants {
    sites: Vec<Site>,
    needs: Vec<(Need, Kind)>,
}

#[derive(PartialEq, Eq)]
struct Site {
    name: Name,
    kind: Kind,
    annotation: Option<Request>,
}

#[salsa::tracked]
fn file_wants(db: &dyn Db, file: File) -> Wants {
    let kind = |in_tests_block| kind_of_code(db, file, in_tests_block);
    let mut sites = Vec::new();
    for site in hir::crate_uses(db, file) {
        let annotation = site.annotation.as_ref();
        let annotation =
            annotation.map(|it| Request::registry(&it.version.0, it.features.iter().map(|(name, _)| name)));
        let site = Site { name: site.name, kind: kind(site.in_tests_block), annotation };
        if !sites.contains(&site) {
            sites.push(site);
        }
    }
    let needs = hir::modules_in(db, file)
        .flat_map(|module| hir::needs(db, module).iter().map(move |&it| (it, kind(module.tests))));
    Wants { sites, needs: needs.collect() }
}

fn merge_sites(name: &str, sites: &[&Site], allow_unpinned: bool) -> Option<Spec> {
    let kind = sites.iter().map(|it| it.kind).min()?;
    let mut annotations = sites.iter().filter_map(|it| it.annotation.as_ref());
    let (request, origin) = if let Some(first) = annotations.next() {
        let mut request = first.clone();
        request.features.extend(annotations.flat_map(|it| it.features.iter().cloned()));
        (request, Origin::Inline)
    } else if let Some(request) = known_good(name) {
        (request, Origin::KnownGood)
    } else if allow_unpinned {
        (Request { version: Some("*".to_owned()), ..Request::default() }, Origin::Unpinned)
    } else {
        return None;
    };
    Some(Spec::new(name, kind, request, origin))
}

/// Makes a crate available to the generated code of `files`. The user's own request for it wins, and gains features.
fn add_need(db: &dyn Db, specs: &mut Vec<Spec>, name: &str, files: &[(File, Kind)]) {
    let Some(needed) = known_good(name) else { return };
    let mut owners = Vec::new();
    for spec in specs.iter_mut().filter(|it| it.name == name) {
        spec.request.features.extend(needed.features.iter().cloned());
        // Serde and serde_json have `std` among their default features. Tokio has no such feature.
        if !spec.request.default_features && name != "tokio" {
            spec.request.features.insert("std".to_owned());
        }
        if let Some(artifact) = &spec.artifact {
            spec.request.optional = false;
            owners.push(artifact.clone());
        }
    }
    let served = reached_only_by(db, &owners);
    let Some(kind) = files.iter().filter(|(file, _)| !served.contains(file)).map(|&(_, kind)| kind).min() else {
        return;
    };
    let shared = |spec: &Spec| spec.name == name && spec.artifact.is_none();
    match specs.iter_mut().find(|it| shared(it) && it.target.is_none()) {
        Some(spec) if kind == Kind::Dev => spec.always_in_tests = spec.request.optional,
        Some(spec) => (spec.kind, spec.request.optional) = (Kind::Normal, false),
        None => {
            let on_one_platform = specs.iter().find(|it| shared(it));
            let request = on_one_platform.map_or(needed, |it| Request { optional: false, ..it.request.clone() });
            specs.push(Spec::new(name, kind, request, Origin::Language));
        }
    }
}

/// The files that these artifacts reach and no other script does.
fn reached_only_by(db: &dyn Db, owners: &[Artifact]) -> FxHashSet<File> {
    if owners.is_empty() {
        return FxHashSet::default();
    }
    let (own, others): (Vec<_>, Vec<_>) =
        declared_scripts(db).into_iter().partition(|(name, _)| owners.contains(&Artifact::Script(name.clone())));
    let reach = |scripts: Vec<(String, File)>| {
        let roots: Vec<File> = scripts.into_iter().map(|(_, file)| file).collect();
        hir::reachable(db, &roots, false).into_iter().collect::<FxHashSet<File>>()
    };
    let tests = owners.iter().filter(|it| matches!(it, Artifact::Test(_)));
    let mut files = reach(own);
    files.extend(tests.map(|test| file_from_root(db, test.name())));
    &files - &reach(others)
}

impl Scope {
    pub fn files<'a>(&'a self, db: &'a dyn Db) -> impl Iterator<Item = File> + 'a {
        db.project().surface(db).iter().chain(&self.extra).copied()
    }

    pub fn project_spec<'db>(&self, db: &'db dyn Db) -> &'db ProjectSpec {
        project_spec(db, db.project(), self.clone())
    }

    pub fn specs<'db>(&self, db: &'db dyn Db) -> &'db [Spec] {
        &self.project_spec(db).specs
    }
}

impl Spec {
    fn new(name: &str, kind: Kind, request: Request, origin: Origin) -> Self {
        let (name, key) = (name.to_owned(), name.to_owned());
        Self { name, key, kind, target: None, artifact: None, request, origin, always_in_tests: false }
    }

    /// The package's name as the user wrote it.
    pub fn package(&self) -> &str {
        self.request.package.as_ref().unwrap_or(&self.key)
    }

    /// Whether it names this package, in whichever spelling.
    pub fn is_package(&self, name: &str) -> bool {
        import_name(self.package()) == import_name(name)
    }
}
