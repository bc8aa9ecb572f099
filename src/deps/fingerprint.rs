//! The hash of everything that decides what is locked. Its JSON form is fixed: other tools compute the same.

use std::collections::BTreeSet;

use serde::Serialize;
use sha2::{Digest, Sha256};

use super::features::Selection;
use super::spec::{ProjectSpec, Scope};
use crate::db::Db;
use crate::manifest::{Artifact, Kind, Source};

#[salsa::tracked(returns(deref))]
pub fn deps_fingerprint(db: &dyn Db, scope: Scope, selection: Selection) -> String {
    format!("sha256:{}", sha256(canonical_json(scope.project_spec(db), &selection)))
}

#[derive(Serialize)]
struct Canonical<'a> {
    cargo_feature_selection: CanonicalSelection<'a>,
    specs: Vec<CanonicalSpec<'a>>,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    dependency_features: &'a BTreeSet<String>,
}

#[derive(Serialize)]
struct CanonicalSelection<'a> {
    cargo_all_features: bool,
    cargo_no_default_features: bool,
    cargo_features: &'a BTreeSet<String>,
}

#[derive(Serialize)]
struct CanonicalSpec<'a> {
    crate_name: &'a str,
    kind: &'a str,
    source: String,
    version_req: Option<&'a str>,
    default_features: bool,
    features: &'a BTreeSet<String>,
    optional: bool,
    package: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    target: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    artifact: Option<&'a str>,
}

pub(super) fn canonical_json(project: &ProjectSpec, selection: &Selection) -> String {
    let specs = project.specs.iter().map(|spec| CanonicalSpec {
        crate_name: &spec.name,
        kind: if spec.kind == Kind::Dev { "dev" } else { "normal" },
        source: match &spec.request.source {
            Source::Registry => "registry".to_owned(),
            Source::Path(path) => format!("path:{path}"),
            Source::Git { url, reference: None } => format!("git:{url}"),
            Source::Git { url, reference: Some((kind, name)) } => format!("git:{url}#{kind}:{name}"),
        },
        version_req: spec.request.version.as_deref(),
        default_features: spec.request.default_features,
        features: &spec.request.features,
        optional: spec.request.optional,
        package: spec.request.package.as_deref(),
        target: spec.target.as_deref(),
        artifact: spec.artifact.as_ref().map(Artifact::name),
    });
    let canonical = Canonical {
        cargo_feature_selection: CanonicalSelection {
            cargo_all_features: selection.all,
            cargo_no_default_features: selection.no_default,
            cargo_features: &selection.features,
        },
        specs: specs.collect(),
        dependency_features: &project.dependency_features,
    };
    serde_json::to_string(&canonical).expect("strings and booleans are valid JSON")
}

/// In hexadecimal.
pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
