//! A failure of Cargo's, restated at the user's import or manifest entry. What cannot be placed is passed on whole.

use super::{Cause, Failure, between};
use crate::db::{Db, path_from_root};
use crate::deps::codes::*;
use crate::deps::origins::label_spec;
use crate::deps::package::is_generated;
use crate::deps::spec::{Scope, Spec};
use crate::diagnostics::{Code, Diagnostic, Span, closest, mask_credentials};
use crate::hir;
use crate::manifest::{self, Source, Switch, import_name, manifest};

/// What Cargo's text holds when the machine is at fault, with a headline and a next step.
const OF_THE_MACHINE: &[(&str, &str, &str)] = &[
    ("No space left on device", "the disk is full", "free some space; `incan clean --cache` empties the build cache"),
    (
        "target may not be installed",
        "Rust's standard library for the target is not installed",
        "install it with `rustup target add`",
    ),
    ("error: linker `", "the linker was not found", "install a C toolchain, such as Debian's `build-essential`"),
    ("could not execute process `rustc", "`rustc` was not found", "install Rust from https://rustup.rs"),
    ("rustup toolchain install", "the project's Rust toolchain is not installed", ""),
];

/// Lines that lead from the generated workspace to a crate, and so say no more than a label at that crate.
const DETOURS: &[&str] = &[
    "failed to load manifest for workspace member",
    "referenced by workspace at",
    "failed to load manifest for dependency",
    "failed to load source for dependency",
    "As a reminder, you're using offline mode",
    "Caused by:",
];

impl Failure {
    /// `features` are those of the newest version that fits, if a registry's crate lacks a feature and they are known.
    pub fn diagnose(&self, db: &dyn Db, scope: &Scope, features: Option<Vec<String>>) -> Diagnostic {
        let (cause, spec) = (self.cause(), self.refused_spec(db, scope));
        // What is on this machine would be no different with the network.
        let is_local = matches!(cause, Cause::NoFeature { .. } | Cause::Conflict { .. } | Cause::StaleLock)
            || spec.is_some_and(|it| matches!(it.request.source, Source::Path(_)));
        let (code, message, help): (Code, String, &str) = match (&cause, spec) {
            _ if self.is_offline() && !is_local => (
                OFFLINE,
                "offline mode forbids the network, and the crates that are cached do not suffice".to_owned(),
                "run `incan lock` once with the network, which fetches every crate",
            ),
            (Cause::NoPackage { near, .. }, Some(spec)) => return no_package(db, scope, spec, near),
            (Cause::NoVersion { .. }, Some(spec)) => return self.no_version(db, scope, spec),
            (Cause::NoFeature { feature, .. }, Some(spec)) => {
                let features = features.or_else(|| features_in_folder(db, spec)).unwrap_or_else(|| self.features());
                return no_feature(db, scope, spec, feature, &features);
            }
            (Cause::Conflict { name }, _) => (
                CONFLICTING_VERSIONS,
                format!("conflicting versions for `{name}`"),
                "loosen one of the requirements; if only the locked versions clash, run `incan update`",
            ),
            (Cause::NoPackage { name, .. } | Cause::NoVersion { name } | Cause::NoFeature { name, .. }, _) => (
                CONFLICTING_VERSIONS,
                format!("a dependency asks for a `{name}` that does not exist"),
                "try another version of that dependency",
            ),
            (Cause::Unavailable { name }, _) => self.unavailable(scope.specs(db), name),
            (Cause::NoSuchPin { name, version }, _) => (
                DAMAGED_LOCK,
                format!("incan.lock is damaged: it pins `{name}` at {version}, which does not exist"),
                "run `incan lock`, which chooses another version and keeps the other pins",
            ),
            (Cause::Checksum { name, version }, _) => (
                DAMAGED_LOCK,
                format!("incan.lock is damaged, or `{name}` {version} has been altered: their checksums differ"),
                &format!("restore incan.lock; or, if you trust the crate's source, run `incan update {name}`"),
            ),
            (Cause::NewerLock, _) => (
                NEWER_LOCK,
                "the lock was written by a newer Cargo than the installed one".to_owned(),
                "upgrade Cargo with `rustup update`; the lock has been left as it is",
            ),
            (Cause::UnreadableLock, _) => (
                DAMAGED_LOCK,
                "incan.lock is damaged: Cargo cannot read it".to_owned(),
                "run `incan lock`, which replaces it",
            ),
            (Cause::StaleLock | Cause::Other, _) => self.headline(),
        };
        // Whichever crate was being built then is not to blame.
        let is_machines = OF_THE_MACHINE.iter().any(|it| it.1 == message);
        let blamed = self.blamed(scope.specs(db)).filter(|_| !is_machines);
        let error = blamed.fold(Diagnostic::error(code, message), |error, spec| label_spec(db, scope, error, spec));
        let said = self.restated(!error.labels.is_empty());
        if help.is_empty() { error.note(said) } else { error.note(said).help(help) }
    }

    /// Why `update --precise` failed, if it was over the version. Cargo then sees no other version of the crate, and
    /// would blame the requirement or the name.
    pub fn of_precise(&self, db: &dyn Db, scope: &Scope, version: &str) -> Option<Diagnostic> {
        match (self.cause(), self.refused_spec(db, scope)) {
            _ if self.is_offline() => None,
            (Cause::NoPackage { name, .. }, _) => {
                Some(missing_version(name, version).help(format!("`cargo info {name}` shows the latest")))
            }
            (Cause::NoVersion { name }, spec) => {
                let message = format!("a requirement on `{name}` excludes version {version}");
                let error = Diagnostic::error(CONFLICTING_VERSIONS, message);
                Some(match spec {
                    Some(spec) => label_spec(db, scope, error, spec).help("change the requirement first"),
                    None => {
                        error.note(self.restated(false)).help(format!("`incan why {name}` shows what depends on it"))
                    }
                })
            }
            _ if self.text.contains("invalid version format for precise") => {
                let error = Diagnostic::error(VERSION_NOT_FOUND, format!("`{version}` is not a whole version"));
                Some(error.help("give all three numbers, as in `--precise 1.2.3`"))
            }
            _ => None,
        }
    }

    /// The headline for a failure that is about none of the requirements.
    fn headline(&self) -> (Code, String, &'static str) {
        let name = |before| between(&self.text, before, "`")?.split(' ').next().filter(|it| !is_generated(it));
        let (message, help) =
            if let Some(&(_, message, help)) = OF_THE_MACHINE.iter().find(|it| self.text.contains(it.0)) {
                (message.to_owned(), help)
            } else if let Some(name) = name("custom build command for `") {
                let help = "such a script often needs a system library or a C compiler";
                (format!("the build script of crate `{name}` failed"), help)
            } else if let Some(name) = name("could not compile `") {
                (format!("crate `{name}` does not compile"), "")
            } else {
                ("Cargo failed".to_owned(), "")
            };
        (CARGO_FAILED, message, help)
    }

    /// The specs that Cargo's text names.
    fn blamed<'a>(&self, specs: &'a [Spec]) -> impl Iterator<Item = &'a Spec> {
        let direct = self.text.lines().filter(|it| it.contains("of package `incan-"));
        let mut names: Vec<&str> = direct.filter_map(|it| it.split(['`', '=']).nth(1)).collect();
        let culprits = ["could not compile `", "custom build command for `", "failed to download `"];
        names.extend(culprits.iter().filter_map(|it| between(&self.text, it, "`")));
        if let Cause::NoPackage { name, .. }
        | Cause::NoVersion { name }
        | Cause::NoSuchPin { name, .. }
        | Cause::Checksum { name, .. }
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
                let error = error.note(format!("{} holds version {only}", spec.request.source));
                return error.help("change or remove `version`");
            }
            None if self.text.contains("is yanked") => {
                let message = format!("version `{wanted}` of `{package}` does not exist any more");
                Diagnostic { message, ..error }.note("its authors have yanked it, so it cannot be locked anew")
            }
            None => error.note(self.restated(true)),
        };
        error.help(format!("ask for a version that exists; `cargo info {package}` shows the latest"))
    }

    /// The features that Cargo offers instead of a missing one: all of them, or else the one that is nearest.
    fn features(&self) -> Vec<String> {
        let listed = self.list("available features:").into_iter();
        listed.chain(between(&self.text, "does have feature `", "`")).map(str::to_owned).collect()
    }

    fn unavailable(&self, specs: &[Spec], name: &str) -> (Code, String, &'static str) {
        let spec = specs.iter().find(|it| it.is_package(name) || it.name == name);
        let (name, source) = (spec.map_or(name, |it| &it.key), spec.map(|it| &it.request.source));
        let not_found = ["failed to find", "revspec", "revision", "object not found", "couldn't find remote ref"];
        let not_found = not_found.iter().any(|it| self.text.contains(it));
        // Cargo ends a git source with `#` and the commit if it has that from the lock.
        let locked = between(&self.text.to_lowercase(), "unable to update ", "\n").is_some_and(|it| it.contains('#'));
        let (message, help) = match source {
            Some(source @ Source::Git { .. }) if not_found && locked => (
                format!("the locked commit of `{name}` not found in {source}"),
                "if its history was rewritten, `incan update` locks what is there now",
            ),
            Some(source @ Source::Git { reference: Some((kind, reference)), .. }) if not_found => (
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

    /// Cargo's text, without the generated packages that the user never saw.
    fn restated(&self, is_placed: bool) -> String {
        let mut text = self.text.strip_prefix("error: ").unwrap_or(&self.text).to_owned();
        let mut from = 0;
        while let Some(at) = text[from..].find("package `incan-").map(|at| from + at) {
            from = at + 1;
            let Some(mention) = between(&text[at..], "`", "`") else { break };
            if mention.split(' ').next().is_some_and(is_generated) {
                text.replace_range(at..at + "package ``".len() + mention.len(), "the project");
            }
        }
        let is_detour = |line: &str| {
            let start = line.trim_start().trim_start_matches("error: ");
            DETOURS.iter().any(|it| start.starts_with(it)) || line.ends_with("as a dependency of the project")
        };
        let lines: Vec<&str> = text.lines().filter(|it| !(it.is_empty() || is_placed && is_detour(it))).collect();
        let text = mask_credentials(lines.join("\n").trim_start());
        format!("Cargo says: {}", text.replace("cargo update", "incan update"))
    }
}

/// The error for an answer of Cargo's that cannot be parsed.
pub fn unclear(what: &str, reason: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(CARGO_FAILED, format!("cannot understand {what}: {reason}"))
        .help("a newer Incan may know this Cargo")
}

fn missing_version(package: &str, version: &str) -> Diagnostic {
    Diagnostic::error(VERSION_NOT_FOUND, format!("version `{version}` of `{package}` does not exist"))
}

/// The `Cargo.toml` of a crate in a folder.
fn manifest_in_folder(db: &dyn Db, spec: &Spec) -> Option<toml::Table> {
    let Source::Path(path) = &spec.request.source else { return None };
    db.file(&path_from_root(db, path).join("Cargo.toml")).text(db).parse().ok()
}

fn features_in_folder(db: &dyn Db, spec: &Spec) -> Option<Vec<String>> {
    Some(manifest_in_folder(db, spec)?.get("features")?.as_table()?.keys().cloned().collect())
}

fn no_package(db: &dyn Db, scope: &Scope, spec: &Spec, near: &[&str]) -> Diagnostic {
    let message = format!("package `{}` not found in {}", spec.package(), spec.request.source);
    let error = label_spec(db, scope, Diagnostic::error(PACKAGE_NOT_FOUND, message), spec);
    let in_folder = manifest_in_folder(db, spec);
    let in_folder = in_folder.as_ref().and_then(|it| it.get("package")?.get("name")?.as_str());
    match (in_folder.or(near.first().copied()), &spec.request.source) {
        (Some(near), Source::Registry) => error.help(format!("did you mean `{near}`?")),
        (None, Source::Registry) => {
            error.help(format!("check the spelling; `cargo search {}` finds similar names", spec.package()))
        }
        (name, _) => {
            error.help(format!("give the package's own name, as in `package = \"{}\"`", name.unwrap_or("NAME")))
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

    let message = format!("feature `{feature}` not found in crate `{}`", spec.package());
    let mut error = places.iter().copied().fold(Diagnostic::error(FEATURE_NOT_FOUND, message), Diagnostic::at);
    if places.is_empty() {
        error = label_spec(db, scope, error, spec);
        if spec.request.features.contains(feature) {
            return error.help("generated code needs this feature, so ask for a newer version of the crate");
        }
        error = error.note(format!("`--features {}/{feature}` asks for it", spec.key));
    }
    let available: Vec<&str> = available.iter().map(String::as_str).filter(|&it| it != "default").collect();
    if !available.is_empty() {
        error = error.note(format!("Available features: {}", available.join(", ")));
    }
    match closest(feature, available) {
        Some(near) => error.help(format!("did you mean `{near}`?")),
        None => error.help("remove the feature, or ask for a version of the crate that has it"),
    }
}
