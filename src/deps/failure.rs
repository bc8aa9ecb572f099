//! Cargo's failures, restated at the user's import or manifest entry.
//!
//! Cargo reports these only as prose. Whatever is not recognised is passed on whole.

use super::codes::*;
use super::package::is_generated;
use super::sites::label_spec;
use super::spec::{Scope, Spec};
use crate::db::Db;
use crate::diagnostics::{Code, Diagnostic, Span, closest};
use crate::hir;
use crate::manifest::{self, Source, Switch, import_name, manifest};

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
        } else if let Some(name) = quoted("searched package name: `").or_else(|| quoted("no matching package named `"))
        {
            Cause::NoPackage { name, near: self.list("perhaps you meant:") }
        } else if let Some(name) = between(&self.text, "failed to select a version for the requirement `", " ") {
            Cause::NoVersion { name }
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

    /// `features` are those of the newest version that fits, if the crate lacks a feature and they are known.
    pub fn diagnose(&self, db: &dyn Db, scope: &Scope, offline: bool, features: Option<Vec<String>>) -> Diagnostic {
        let cause = self.cause();
        let (code, message, help) = match (&cause, self.refused_spec(db, scope)) {
            _ if offline
                && self.text.contains("offline")
                && !matches!(cause, Cause::NoFeature { .. } | Cause::Conflict { .. })
                || self.text.contains("--frozen was specified") =>
            {
                let message = "offline mode forbids the network, and the crates that are cached do not suffice";
                (OFFLINE, message.to_owned(), "run `incan lock` once with the network, which fetches every crate")
            }
            (Cause::NoPackage { near, .. }, Some(spec)) => return no_package(db, scope, spec, near),
            (Cause::NoVersion { .. }, Some(spec)) => return self.no_version(db, scope, spec),
            (Cause::NoFeature { feature, .. }, Some(spec)) => {
                let listed = || self.list("available features:").into_iter().map(str::to_owned).collect();
                return no_feature(db, scope, spec, feature, &features.unwrap_or_else(listed));
            }
            (Cause::Conflict { name }, _) => {
                let help = "loosen one of the requirements; if only the locked versions clash, run `incan update`";
                (CONFLICTING_VERSIONS, format!("conflicting versions for `{name}`"), help)
            }
            (Cause::NoPackage { name, .. } | Cause::NoVersion { name } | Cause::NoFeature { name, .. }, _) => {
                let message = format!("a dependency asks for a `{name}` that does not exist");
                (CONFLICTING_VERSIONS, message, "try another version of that dependency")
            }
            (Cause::Unavailable { name }, _) => self.unavailable(scope.specs(db), name),
            (Cause::NewerLock, _) => {
                let message = "the lock was written by a newer Cargo than the installed one";
                (NEWER_LOCK, message.to_owned(), "upgrade Cargo with `rustup update`; the lock has been left as it is")
            }
            (Cause::UnreadableLock, _) => (
                DAMAGED_LOCK,
                "incan.lock is damaged: Cargo cannot read it".to_owned(),
                "run `incan lock`, which replaces it",
            ),
            (Cause::StaleLock | Cause::Other, _) => self.headline(),
        };
        let error = self
            .blamed(scope.specs(db))
            .fold(Diagnostic::error(code, message), |error, spec| label_spec(db, scope, error, spec));
        let error = error.note(self.restated());
        if help.is_empty() { error } else { error.help(help) }
    }

    /// Why `update --precise` failed, if it was over the version. Cargo then sees no other version of the crate, and
    /// would blame the requirement or the name.
    pub fn of_precise(&self, db: &dyn Db, scope: &Scope, version: &str) -> Option<Diagnostic> {
        match (self.cause(), self.refused_spec(db, scope)) {
            (Cause::NoPackage { name, .. }, _) => {
                Some(missing_version(name, version).help(format!("`cargo info {name}` shows the latest")))
            }
            (Cause::NoVersion { name }, spec) => {
                let error = Diagnostic::error(
                    CONFLICTING_VERSIONS,
                    format!("a requirement on `{name}` excludes version {version}"),
                );
                Some(match spec {
                    Some(spec) => label_spec(db, scope, error, spec).help("change the requirement first"),
                    None => error.note(self.restated()).help(format!("`incan why {name}` shows what depends on it")),
                })
            }
            _ => None,
        }
    }

    /// The headline for a failure that is about none of the requirements.
    fn headline(&self) -> (Code, String, &'static str) {
        let name = |before| between(&self.text, before, "`")?.split(' ').next().filter(|it| !it.starts_with("incan-"));
        if self.text.contains("is not supported by the following package") {
            let help = "upgrade Rust, or run `incan lock`, which moves such pins to versions that fit";
            return (
                CRATE_NEEDS_NEWER_RUST,
                "a locked crate needs a newer Rust than the installed one".to_owned(),
                help,
            );
        }
        let (message, help) = if self.text.contains("target may not be installed") {
            ("Rust's standard library for the target is not installed".to_owned(), "")
        } else if let Some(name) = name("custom build command for `") {
            (
                format!("the build script of crate `{name}` failed"),
                "such a script often needs a system library or a C compiler",
            )
        } else if let Some(name) = name("could not compile `") {
            (format!("crate `{name}` does not compile"), "")
        } else {
            ("Cargo failed".to_owned(), "")
        };
        (CARGO_FAILED, message, help)
    }

    /// The specs that Cargo's text names.
    fn blamed<'a>(&self, specs: &'a [Spec]) -> impl Iterator<Item = &'a Spec> {
        let mut names: Vec<&str> = self
            .text
            .lines()
            .filter(|it| it.contains("of package `incan-"))
            .filter_map(|it| it.split(['`', '=']).nth(1))
            .collect();
        names.extend(
            ["could not compile `", "custom build command for `", "failed to download `"]
                .iter()
                .filter_map(|it| between(&self.text, it, "`")),
        );
        if let Cause::NoPackage { name, .. }
        | Cause::NoVersion { name }
        | Cause::Conflict { name }
        | Cause::Unavailable { name } = self.cause()
        {
            names.push(name);
        }
        let names: Vec<String> = names.iter().filter_map(|it| it.split(' ').next()).map(import_name).collect();
        specs.iter().filter(move |spec| names.iter().any(|name| spec.name == *name || spec.is_package(name)))
    }

    fn no_version(&self, db: &dyn Db, scope: &Scope, spec: &Spec) -> Diagnostic {
        let (package, wanted) = (spec.package(), spec.request.version.as_deref().unwrap_or("*"));
        let error = label_spec(db, scope, missing_version(package, wanted), spec);
        let candidates = self.list("candidate versions found which didn't match:");
        let error = match candidates.iter().find(|it| !it.contains('-')).or(candidates.first()) {
            Some(latest) if spec.request.source == Source::Registry => error.note(format!("Latest version: {latest}")),
            Some(only) => {
                return error
                    .note(format!("{} holds version {only}", spec.request.source))
                    .help("change or remove `version`");
            }
            None if self.text.contains("is yanked") => {
                error.note("its authors have yanked it, so it cannot be locked anew")
            }
            None => error.note(self.restated()),
        };
        error.help(format!("ask for a version that exists; `cargo info {package}` shows the latest"))
    }

    fn unavailable(&self, specs: &[Spec], name: &str) -> (Code, String, &'static str) {
        let source = specs.iter().find(|it| it.is_package(name) || it.name == name).map(|it| &it.request.source);
        let no_such_reference = ["failed to find", "revspec", "revision"].iter().any(|it| self.text.contains(it));
        let (message, help) = match source {
            Some(source @ Source::Git { reference: Some((kind, reference)), .. }) if no_such_reference => (
                format!("{kind} `{reference}` of `{name}` not found in {source}"),
                "name one that `git ls-remote` lists for the repository",
            ),
            Some(source @ Source::Path(_)) => {
                (format!("cannot read `{name}` from {source}"), "mend the crate's `Cargo.toml`")
            }
            Some(source) => (
                format!("cannot fetch `{name}` from {source}"),
                "check the address and the network; `--offline` uses only cached crates",
            ),
            None => (format!("cannot load `{name}`, which a dependency needs"), ""),
        };
        (SOURCE_UNAVAILABLE, message, help)
    }

    /// The items of the line that starts with `heading`.
    fn list(&self, heading: &str) -> Vec<&str> {
        let line = self.text.lines().find_map(|it| it.trim().strip_prefix(heading)).unwrap_or_default();
        line.split(',').map(str::trim).filter(|it| !matches!(*it, "" | "...")).collect()
    }

    /// Cargo's text, without the generated packages that the user never saw.
    fn restated(&self) -> String {
        let mut text =
            self.text.strip_prefix("error: ").unwrap_or(&self.text).replace("\n\n\n", "\n").replace("\n\n", "\n");
        let mut from = 0;
        while let Some(at) = text[from..].find("package `incan-").map(|at| from + at) {
            from = at + 1;
            let Some(mention) = between(&text[at..], "`", "`") else { break };
            if mention.split(' ').next().is_some_and(is_generated) {
                text.replace_range(at..at + "package ``".len() + mention.len(), "the project");
            }
        }
        format!("Cargo says: {}", manifest::mask_credentials(&text).replace("cargo update", "incan update"))
    }
}

/// The offset of the first line that begins with `start`.
pub(super) fn line_with(text: &str, start: &str) -> Option<usize> {
    text.match_indices(start).map(|(at, _)| at).find(|&at| at == 0 || text[..at].ends_with('\n'))
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> Option<&'a str> {
    Some(text.split_once(before)?.1.split_once(after)?.0)
}

fn missing_version(package: &str, version: &str) -> Diagnostic {
    Diagnostic::error(VERSION_NOT_FOUND, format!("version `{version}` of `{package}` does not exist"))
}

fn no_package(db: &dyn Db, scope: &Scope, spec: &Spec, near: &[&str]) -> Diagnostic {
    let message = format!("package `{}` not found in {}", spec.package(), spec.request.source);
    let error = label_spec(db, scope, Diagnostic::error(PACKAGE_NOT_FOUND, message), spec);
    match (near.first(), &spec.request.source) {
        (Some(near), Source::Registry) => error.help(format!("did you mean `{near}`?")),
        (None, Source::Registry) => {
            error.help(format!("check the spelling; `cargo search {}` finds similar names", spec.package()))
        }
        (near, _) => {
            error.help(format!("give the package's own name, as in `package = \"{}\"`", near.unwrap_or(&"NAME")))
        }
    }
}

fn no_feature(db: &dyn Db, scope: &Scope, spec: &Spec, feature: &str, available: &[String]) -> Diagnostic {
    let manifest = manifest(db);
    let listed = manifest.entries(&spec.name).flat_map(|it| &it.features).filter(|it| it.value == feature);
    let switched = manifest.features.iter().flat_map(|it| &it.entries).filter(|it| {
        matches!(manifest.switch(&it.value), Some(Switch::Of { key, feature: named, .. }) if key == spec.key && named == feature)
    });
    let sites = scope.files(db).flat_map(|file| hir::crate_uses(db, file)).filter(|it| it.name == spec.name);
    let inline =
        sites.filter_map(|it| it.annotation.as_ref()).flat_map(|it| &it.features).filter(|(it, _)| it == feature);
    let places: Vec<Span> = listed
        .chain(switched)
        .map(|it| manifest::span(db, it.spot))
        .chain(inline.map(|(_, loc)| hir::span(db, *loc)))
        .collect();

    let mut error =
        Diagnostic::error(FEATURE_NOT_FOUND, format!("feature `{feature}` not found in crate `{}`", spec.package()));
    if places.is_empty() {
        let help = "generated code needs this feature, so ask for a newer version of the crate";
        return label_spec(db, scope, error, spec).help(help);
    }
    error = places.into_iter().fold(error, Diagnostic::at);
    let available: Vec<&str> = available.iter().map(String::as_str).filter(|&it| it != "default").collect();
    if !available.is_empty() {
        error = error.note(format!("Available features: {}", available.join(", ")));
    }
    match closest(feature, available) {
        Some(near) => error.help(format!("did you mean `{near}`?")),
        None => error.help("remove the feature, or ask for a version of the crate that has it"),
    }
}
