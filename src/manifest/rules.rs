//! The rules that hold between entries of the manifest.

use rustc_hash::FxHashMap;

use super::codes::*;
use super::reader::Reader;
use super::*;

impl Reader<'_> {
    pub(super) fn check_rules(&mut self) {
        let found: Vec<_> = self.clashes().into_iter().chain(self.feature_errors()).chain(self.rust_errors()).collect();
        self.diagnostics.extend(found);
    }

    /// At most one error for each entry, against an earlier one with its key or its package.
    fn clashes(&self) -> Vec<Diagnostic> {
        let mut earlier = FxHashMap::<String, Vec<&Dependency>>::default();
        let mut found = Vec::new();
        for entry in self.manifest.dependencies.iter().filter(|it| !it.broken) {
            let names = BTreeSet::from([entry.name.clone(), entry.package_id()]);
            let mut related = names.iter().filter_map(|name| earlier.get(name)).flatten();
            found.extend(related.find_map(|first| self.clash(first, entry)));
            names.into_iter().for_each(|name| earlier.entry(name).or_default().push(entry));
        }
        found
    }

    fn clash(&self, first: &Dependency, second: &Dependency) -> Option<Diagnostic> {
        let same_key = first.name == second.name;
        let same_package = first.package_id() == second.package_id() && first.request.source == second.request.source;
        let both = |code, message: String| {
            Diagnostic::error(code, message).at(self.span_of(second.spot)).at(self.span_of(first.spot))
        };
        match (&first.table.artifact, &second.table.artifact) {
            _ if !same_key && !same_package => return None,
            (Some(one), Some(other)) if one != other => return None,
            (Some(artifact), None) | (None, Some(artifact)) => {
                let key = if first.table.artifact.is_some() { &first.key } else { &second.key };
                let message = format!("dependency `{key}` is declared both for {artifact} and for the whole project");
                return Some(both(DUPLICATE_DEPENDENCY, message).help("keep one of the two entries"));
            }
            _ => {}
        }
        if !same_key {
            let package = second.request.package.as_ref().or(first.request.package.as_ref())?;
            let source = &second.request.source;
            let message =
                format!("dependency keys collide: both resolve to the same package `{package}` from {source}");
            return Some(
                both(RENAME_COLLISION, message).help("keep one key for this package, and import it by that key"),
            );
        }
        let same_platform = first.table.target == second.table.target;
        if first.key != second.key {
            let message = format!("dependency keys `{}` and `{}` name the same crate", first.key, second.key);
            let note = format!("both are imported as `rust::{}`", first.name);
            return Some(both(DUPLICATE_DEPENDENCY, message).note(note).help("keep one spelling"));
        }
        if same_platform && first.table.kind == second.table.kind {
            let message = format!("dependency `{}` is declared twice", first.key);
            return Some(both(DUPLICATE_DEPENDENCY, message).help("keep one of the two entries"));
        }
        let (one, other) = (&first.request, &second.request);
        let differs = if one.source != other.source {
            "sources"
        } else if first.package_id() != second.package_id() {
            "packages"
        } else if same_platform && one.version != other.version {
            "versions"
        } else if same_platform && one.default_features != other.default_features {
            "`default-features`"
        } else {
            return None;
        };
        let error = both(DUPLICATE_DEPENDENCY, format!("conflicting {differs} for `{}`", first.key));
        Some(error.help("make the two entries agree; only their `features` may differ, and those are combined"))
    }

    fn feature_errors(&self) -> Vec<Diagnostic> {
        let manifest = &self.manifest;
        let entries = manifest.features.iter().flat_map(|feature| feature.entries.iter().map(move |it| (feature, it)));
        let unknown = entries.filter(|(_, entry)| !manifest.incomplete && manifest.switch(&entry.value).is_none());
        let errors = unknown.map(|(feature, At { value: entry, spot })| {
            let message =
                format!("feature `{}` includes `{entry}`, which is nothing that can be turned on", feature.name);
            let error = Diagnostic::error(UNKNOWN_FEATURE, message).at(self.span_of(*spot));
            if manifest.entries(&import_name(entry)).next().is_some() {
                return error.help(format!("`{entry}` is always built; mark it `optional = true`, or remove it here"));
            }
            let error =
                error.note("an entry names a feature, an optional crate, `crate/feature` or `tool:rustc/unstable`");
            let names = manifest.features.iter().map(|it| it.name.as_str()).chain(manifest.optional_keys());
            match crate::diagnostics::closest(entry, names) {
                Some(near) => error.suggest(self.span_of(*spot), near, format!("\"{near}\"")),
                None => error,
            }
        });
        errors.collect()
    }

    fn rust_errors(&self) -> Vec<Diagnostic> {
        let Manifest { rust_version: project, target_rust_versions, edition, .. } = &self.manifest;
        let floor = edition.oldest_rust();
        let mut found = Vec::new();
        for version in project.iter().chain(target_rust_versions.iter().map(|(_, it)| it)) {
            let Some(release) = version.value.release() else { continue };
            let error = |message| Diagnostic::error(INVALID_RUST_VERSION, message).at(self.span_of(version.spot));
            if release < floor {
                let year = edition.year();
                let message =
                    format!("`rust-version` is {release}, but generated code for edition {year} needs Rust {floor}");
                found.push(error(message).help(format!("write `rust-version = \"{floor}\"` or higher")));
            } else if let Some(project) = project
                && let Some(wanted) = project.value.release().filter(|&wanted| release < wanted)
            {
                let error = error(format!("a platform's `rust-version` of {release} is below the project's {wanted}"));
                found.push(error.at(self.span_of(project.spot)).help("a platform can only raise the version"));
            }
        }
        found
    }
}
