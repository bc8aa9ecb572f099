//! Which of the project's features a command asks for, and what that turns on.

use std::collections::BTreeSet;

use crate::db::Db;
use crate::diagnostics::{Diagnostic, closest};
use crate::manifest::codes::UNKNOWN_FEATURE;
use crate::manifest::{Switch, import_name, manifest};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Selection {
    pub all: bool,
    pub no_default: bool,
    pub features: BTreeSet<String>,
}

impl Selection {
    /// Adds features as Cargo's `--features` takes them: with commas or spaces between them.
    pub fn add(&mut self, list: &str) {
        self.features.extend(list.split([',', ' ']).filter(|it| !it.is_empty()).map(str::to_owned));
    }

    /// The features, the keys of optional crates and tools, and the `crate/feature` entries that are on.
    pub fn enabled(&self, db: &dyn Db) -> BTreeSet<String> {
        let manifest = manifest(db);
        let mut pending: Vec<Switch> = self.features.iter().filter_map(|it| manifest.switch(it)).collect();
        if self.all {
            pending.extend(manifest.features.iter().map(|it| Switch::Feature(&it.name)));
            pending.extend(manifest.optional_keys().map(Switch::Optional));
        }
        if !self.no_default {
            pending.extend(manifest.feature("default").map(|it| Switch::Feature(&it.name)));
        }
        let mut enabled = BTreeSet::new();
        while let Some(switch) = pending.pop() {
            match switch {
                // A feature that is named like an optional crate is that crate's feature, and may turn on more.
                Switch::Feature(name) | Switch::Optional(name) => {
                    if enabled.insert(name.to_owned()) {
                        let entries = manifest.feature(name).into_iter().flat_map(|it| &it.entries);
                        pending.extend(entries.filter_map(|it| manifest.switch(&it.value)));
                    }
                }
                Switch::Of { key, feature, weak } => {
                    enabled.insert(format!("{key}/{feature}"));
                    let optional = manifest.optional_keys().find(|&it| it == key && !weak);
                    pending.extend(optional.map(Switch::Optional));
                }
            }
        }
        enabled
    }

    /// An error for each selected feature that the project does not have.
    pub fn check(&self, db: &dyn Db) -> Vec<Diagnostic> {
        let manifest = manifest(db);
        let known: BTreeSet<&str> =
            manifest.features.iter().map(|it| it.name.as_str()).chain(manifest.optional_keys()).collect();
        let unknown =
            self.features.iter().filter(|&it| !manifest.incomplete && it != "default" && manifest.switch(it).is_none());
        let errors = unknown.map(|name| {
            let error = Diagnostic::error(UNKNOWN_FEATURE, format!("the project has no feature `{name}`"));
            match closest(name, known.iter().copied()) {
                Some(near) => error.help(format!("did you mean `{near}`?")),
                None if manifest.entries(&import_name(name)).next().is_some() => {
                    error.help(format!("`{name}` is not optional, so it is built without being asked for"))
                }
                None if known.is_empty() => error.help("features are declared in `[project.features]` of incan.toml"),
                None => error.note(format!("its features are {}", Vec::from_iter(known.iter().copied()).join(", "))),
            }
        });
        errors.collect()
    }

    /// The flags that make this selection, each after a space.
    pub fn flags(&self) -> String {
        let features = Vec::from_iter(self.features.iter().map(String::as_str)).join(",");
        let flags = [
            (self.all, " --all-features".to_owned()),
            (self.no_default, " --no-default-features".to_owned()),
            (!features.is_empty(), format!(" --features {features}")),
        ];
        flags.into_iter().filter(|(given, _)| *given).map(|(_, flag)| flag).collect()
    }
}
