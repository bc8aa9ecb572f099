//! Cargo's failures. Cargo reports them only as prose, from which this module reads their cause.

mod report;

pub use report::unclear;

use super::msrv::Demand;
use super::package::is_generated;
use super::payload::Payload;
use super::spec::{Scope, Spec};
use crate::db::Db;
use crate::manifest::{Release, line_with};

/// What Cargo wrote to its standard error, from the first error on.
pub struct Failure {
    text: String,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Cause<'a> {
    NoPackage {
        name: &'a str,
        near: Vec<&'a str>,
    },
    NoVersion {
        name: &'a str,
    },
    NoFeature {
        name: &'a str,
        feature: &'a str,
    },
    Conflict {
        name: &'a str,
    },
    Unavailable {
        name: &'a str,
    },
    /// The lock pins a version that the source does not have.
    NoSuchPin {
        name: &'a str,
        version: &'a str,
    },
    /// The lock and the source disagree on a crate's checksum.
    Checksum {
        name: &'a str,
        version: &'a str,
    },
    /// `--locked` kept Cargo from changing its lock.
    StaleLock,
    UnreadableLock,
    NewerLock,
    Other,
}

impl Failure {
    pub fn new(stderr: &str) -> Self {
        Self { text: stderr[line_with(stderr, "error").unwrap_or(0)..].trim().to_owned() }
    }

    /// The failure with rustc's first errors in front, as Cargo shows them when it is not asked for JSON.
    pub fn after<'a>(self, errors: impl Iterator<Item = &'a str>) -> Self {
        Self { text: errors.take(5).collect::<String>() + &self.text }
    }

    pub fn cause(&self) -> Cause<'_> {
        let says = |text| self.text.contains(text);
        let quoted = |before: &str| between(&self.text, before, "`");
        if says("was passed to prevent this") {
            Cause::StaleLock
        } else if says("does not understand this lock file") || says("lock file version") {
            Cause::NewerLock
        } else if says("failed to parse lock file") {
            Cause::UnreadableLock
        } else if let Some((name, version)) = quoted("checksum for `").and_then(|it| it.split_once(" v")) {
            Cause::Checksum { name, version: version.split(' ').next().unwrap_or(version) }
        } else if let Some(name) = quoted("searched package name: `").or_else(|| quoted("no matching package named `"))
        {
            Cause::NoPackage { name, near: self.list("perhaps you meant:") }
        } else if let Some(name) = between(&self.text, "failed to select a version for the requirement `", " ") {
            match between(self.text.lines().next().unwrap_or_default(), "(locked to ", ")") {
                Some(version) => Cause::NoSuchPin { name, version },
                None => Cause::NoVersion { name },
            }
        } else if let Some(name) = quoted("failed to select a version for `") {
            match quoted("with feature `").or_else(|| quoted("with features: `")) {
                Some(feature) => Cause::NoFeature { name, feature },
                None => Cause::Conflict { name },
            }
        } else if let Some(name) =
            quoted("failed to get `").or_else(|| quoted("failed to load manifest for dependency `"))
        {
            Cause::Unavailable { name }
        } else {
            Cause::Other
        }
    }

    /// Whether Cargo was kept from the network, by a flag or by its own configuration, and thinks that this matters.
    pub fn is_offline(&self) -> bool {
        ["offline mode", "--offline was specified", "--frozen was specified"].iter().any(|it| self.text.contains(it))
    }

    /// The locked crates for which the installed Rust is too old, if that is why Cargo would not build.
    pub fn demands(&self, payload: &Payload) -> Vec<Demand> {
        let demands = self.text.lines().filter_map(|line| {
            let (id, rust) = line.trim().split_once(" requires rustc ")?;
            Some(Demand { package: payload.crates().find(|(_, it)| it.id() == id)?.0, rust: Release::parse(rust)? })
        });
        demands.collect()
    }

    /// The newest version that meets the requirement which Cargo was trying.
    pub fn newest_candidate(&self) -> Option<&str> {
        self.text.lines().find(|it| it.starts_with("versions that meet"))?.split_once(" are: ")?.1.split(',').next()
    }

    /// The spec whose own request Cargo refused, as opposed to a request further down the graph.
    pub fn refused_spec<'db>(&self, db: &'db dyn Db, scope: &Scope) -> Option<&'db Spec> {
        let (Cause::NoPackage { name, .. } | Cause::NoVersion { name } | Cause::NoFeature { name, .. }) = self.cause()
        else {
            return None;
        };
        let asker = between(&self.text, "required by package `", " ").filter(|it| is_generated(it))?;
        let requirement = between(&self.text, &format!("the requirement `{name} = \""), "\"")
            .and_then(|it| it.parse::<semver::VersionReq>().ok());
        let specs = scope.specs(db).iter().filter(|it| it.is_package(name));
        specs.min_by_key(|spec| {
            let owner = spec.artifact.clone().map(|it| super::Package::Own(it).name());
            let differs = spec.request.version.as_ref().and_then(|it| it.parse().ok()) != requirement;
            let lacks =
                matches!(self.cause(), Cause::NoFeature { feature, .. } if !spec.request.features.contains(feature));
            (differs, lacks, owner.is_some_and(|it| it != asker))
        })
    }

    /// The items of the line that starts with `heading`.
    fn list(&self, heading: &str) -> Vec<&str> {
        let line = self.text.lines().find_map(|it| it.trim().strip_prefix(heading)).unwrap_or_default();
        line.split(',').map(str::trim).filter(|it| !matches!(*it, "" | "...")).collect()
    }
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> Option<&'a str> {
    Some(text.split_once(before)?.1.split_once(after)?.0)
}
