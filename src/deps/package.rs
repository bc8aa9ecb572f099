//! How the specs are shared out among the packages of the generated workspace.

use std::collections::BTreeSet;

use super::fingerprint::sha256;
use super::spec::{Scope, Spec};
use crate::db::{Db, Project};
use crate::manifest::{Artifact, Kind, requirement};

/// The name under which generated code knows the runtime.
pub const RUNTIME: &str = "incan_rt";

/// A package of the generated workspace. Its name does not depend on the project's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Package {
    Scripts,
    Tests,
    /// An artifact with crates of its own.
    Own(Artifact),
}

#[derive(PartialEq, Eq)]
pub struct Member {
    pub package: Package,
    pub specs: Vec<Spec>,
    /// Crates of scripts that its tests may use. Each is built only when they do.
    pub borrowed: Vec<Spec>,
}

impl Scope {
    /// The packages of the generated workspace.
    pub fn members<'db>(&self, db: &'db dyn Db) -> &'db [Member] {
        members(db, db.project(), self.clone())
    }
}

#[salsa::tracked(returns(deref))]
fn members(db: &dyn Db, _: Project, scope: Scope) -> Vec<Member> {
    let all = scope.specs(db);
    let owners: BTreeSet<&Artifact> = all.iter().filter_map(|it| it.artifact.as_ref()).collect();
    let packages = [Package::Scripts, Package::Tests].into_iter().chain(owners.into_iter().cloned().map(Package::Own));
    let member = |package: Package| {
        let own: Vec<&Spec> =
            all.iter().filter(|it| it.artifact.is_some() && it.artifact.as_ref() == package.owner()).collect();
        let shared =
            all.iter().filter(|it| it.artifact.is_none() && (it.kind == Kind::Normal || package.is_for_tests()));
        let specs: Vec<Spec> =
            shared.filter(|it| !own.iter().any(|own| related(own, it))).chain(own.clone()).cloned().collect();
        let mut borrowed = if package.is_for_tests() { undisputed_script_crates(all) } else { Vec::new() };
        borrowed.retain(|it| !specs.iter().any(|spec| related(spec, it)));
        Member { package, specs, borrowed }
    };
    packages.map(member).collect()
}

/// Whether two specs cannot stand side by side in one Cargo manifest.
fn related(one: &Spec, other: &Spec) -> bool {
    one.name == other.name || (one.is_package(other.package()) && one.request.source == other.request.source)
}

/// The scripts' entries for the crate that `spec` names.
pub(super) fn script_specs<'a>(all: &'a [Spec], spec: &'a Spec) -> impl Iterator<Item = &'a Spec> {
    all.iter().filter(move |it| matches!(it.artifact, Some(Artifact::Script(_))) && related(it, spec))
}

/// One spec for each crate on which the scripts that own it agree.
fn undisputed_script_crates(all: &[Spec]) -> Vec<Spec> {
    let mut merged: Vec<Spec> = Vec::new();
    for first in all.iter().filter(|it| matches!(it.artifact, Some(Artifact::Script(_)))) {
        if !merged.iter().any(|it| it.name == first.name) {
            merged.extend(script_specs(all, first).try_fold(first.clone(), merge));
        }
    }
    merged
}

fn merge(mut into: Spec, other: &Spec) -> Option<Spec> {
    if into.name != other.name || !into.is_package(other.package()) || into.request.source != other.request.source {
        return None;
    }
    if let (Some(one), Some(other)) = (&mut into.request.version, &other.request.version) {
        if requirement::implies(other, one) {
            one.clone_from(other);
        } else if !requirement::implies(one, other) {
            *one = requirement::overlap(one, other).then(|| format!("{one}, {other}"))?;
        }
    }
    into.request.features.extend(other.request.features.iter().cloned());
    into.request.default_features |= other.request.default_features;
    into.request.optional &= other.request.optional;
    Some(into)
}

impl Member {
    pub fn all_specs(&self) -> impl Iterator<Item = &Spec> + Clone {
        self.specs.iter().chain(&self.borrowed)
    }
}

impl Package {
    pub fn name(&self) -> String {
        format!("incan-{}", self.folder())
    }

    /// Its folder in the workspace.
    pub fn folder(&self) -> String {
        let (prefix, name) = match self {
            Self::Scripts => return "scripts".to_owned(),
            Self::Tests => return "tests".to_owned(),
            Self::Own(Artifact::Script(name)) => ("script", name),
            Self::Own(Artifact::Test(path)) => ("test", path),
        };
        let plain = |it: char| it.is_ascii_lowercase() || it.is_ascii_digit() || it == '_';
        if name.chars().all(plain) {
            return format!("{prefix}-{name}");
        }
        // The hash keeps apart names that differ only in what a package's name cannot hold.
        let slug: String = name.chars().take(40).map(|it| if plain(it) { it } else { '_' }).collect();
        format!("{prefix}-{slug}-{}", &sha256(name)[..8])
    }

    pub fn owner(&self) -> Option<&Artifact> {
        match self {
            Self::Own(artifact) => Some(artifact),
            _ => None,
        }
    }

    /// Whether it has the dev-dependencies. Its programs are then Cargo examples, which may use those.
    pub fn is_for_tests(&self) -> bool {
        matches!(self, Self::Tests | Self::Own(Artifact::Test(_)))
    }
}

/// Whether a package in a lock or in a message from Cargo is one of ours.
pub fn is_generated(name: &str) -> bool {
    ["incan-scripts", "incan-tests", RUNTIME].contains(&name)
        || ["incan-script-", "incan-test-"].iter().any(|prefix| name.starts_with(prefix))
}
