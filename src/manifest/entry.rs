//! Reads the entries of a dependency table: crates and tools.

use super::codes::*;
use super::reader::{Field, Reader};
use super::*;
use crate::db::path_from_root;
use crate::diagnostics::Severity;

pub const CRATE_KEYS: &[&str] =
    &["version", "features", "default-features", "optional", "package", "path", "git", "branch", "tag", "rev"];
const TOOL_KEYS: &[&str] = &["version", "features", "optional"];

/// Names that generated code needs for something else.
const RESERVED: &[&str] = &["std", "core", "alloc", "crate", "self", "Self", "super", "incan_rt", "_"];

pub(super) struct Contents {
    pub only_libraries: bool,
}

impl Reader<'_> {
    pub(super) fn dependency_table(&mut self, field: &Field, table: &Table) -> Contents {
        let (entries, reported) = (self.table(field), self.diagnostics.len());
        for entry in &entries {
            if !is_optional_group(entry) {
                self.entry(entry, table, false);
                continue;
            }
            let mut group = table.clone();
            group.path.push(entry.key.to_owned());
            self.table(entry).iter().for_each(|entry| self.entry(entry, &group, true));
        }
        let libraries = self.diagnostics[reported..].iter().filter(|it| it.code == UNSUPPORTED_PROJECT).count();
        Contents { only_libraries: libraries > 0 && libraries == entries.len() }
    }

    fn entry(&mut self, entry: &Field, table: &Table, optional: bool) {
        let (key, table, reported) = (entry.key.to_owned(), table.clone(), self.diagnostics.len());
        let spot = self.spot(entry.range());
        let is_tool = key.starts_with("tool:");
        let (mut request, features) = self.request(entry, is_tool);
        request.optional |= optional;
        if is_tool {
            for feature in features.iter().filter(|it| (key.as_str(), it.value.as_str()) != ("tool:rustc", "unstable"))
            {
                let error = Diagnostic::error(UNKNOWN_FEATURE, format!("`{key}` has no feature `{}`", feature.value));
                let error = error.at(self.span_of(feature.spot));
                self.report(error.note("the only feature of a tool is `unstable`, of `tool:rustc`"));
            }
            return self.manifest.tools.push(Tool { key, table, request, spot });
        }

        let name = import_name(&key);
        if !is_package_name(&key) || RESERVED.contains(&name.as_str()) {
            let help = match key.as_str() {
                "std" => "remove it: `rust::std` is always there",
                _ => "choose a key of letters, digits, `-` and `_`, and name the crate with `package = \"...\"`",
            };
            self.invalid(entry.key_range.clone(), format!("`{}` cannot be a dependency key", key.escape_debug()), help);
        }
        if request.optional && table.kind == Kind::Dev {
            let help = "a crate for tests is built only for tests, so it needs no feature";
            self.invalid(entry.range(), format!("dev-dependency `{key}` cannot be optional"), help);
        }
        if let Source::Path(path) = &request.source {
            self.check_path(entry, path);
        }
        let broken = self.diagnostics.len() > reported;
        self.manifest.dependencies.push(Dependency { key, name, table, request, spot, features, broken });
    }

    fn request(&mut self, entry: &Field, is_tool: bool) -> (Request, Vec<At<String>>) {
        let (mut request, mut features) = (Request::default(), Vec::new());
        if entry.value.get_ref().is_str() {
            request.version = self.requirement(entry);
            return (request, features);
        }
        if !entry.value.get_ref().is_table() {
            self.mismatch(entry, "a version string such as \"1.0\", or a table");
            return (request, features);
        }
        let (known, reported) = (if is_tool { TOOL_KEYS } else { CRATE_KEYS }, self.diagnostics.len());
        let mut fields = self.table(entry);
        for field in fields.extract_if(.., |it| !known.contains(&it.key)) {
            self.unknown(Severity::Error, &field, &format!("dependency `{}`", entry.key), known);
        }
        for field in &fields {
            match field.key {
                "version" => request.version = self.requirement(field),
                "features" => features = self.strings(field),
                "default-features" => request.default_features = self.boolean(field).unwrap_or(true),
                "optional" => request.optional = self.boolean(field).unwrap_or(false),
                "package" => request.package = self.package(field),
                _ => {}
            }
        }
        request.source = self.source(&fields);
        request.features = features.iter().map(|it| it.value.clone()).collect();
        for feature in &features {
            self.diagnostics.extend(requirement::check_feature(&feature.value, self.span_of(feature.spot)));
        }
        let unplaced = request.version.is_none() && request.source == Source::Registry;
        if unplaced && !is_tool && self.diagnostics.len() == reported {
            let message = format!("dependency `{}` has no `version`, `path` or `git`", entry.key);
            self.invalid(entry.range(), message, format!("`cargo info {}` shows its latest version", entry.key));
        }
        (request, features)
    }

    fn package(&mut self, field: &Field) -> Option<String> {
        let name = self.non_empty(field)?;
        if !is_package_name(name) {
            let message = format!("`{}` cannot be the name of a package", name.escape_debug());
            self.invalid(field.value.span(), message, "a package's name holds letters, digits, `-` and `_`");
        }
        Some(name.to_owned())
    }

    fn source(&mut self, fields: &[Field]) -> Source {
        let place = self.at_most_one(fields, &["path", "git"]);
        let reference = self.at_most_one(fields, &["rev", "tag", "branch"]);
        if let Some(("git", git)) = place {
            let url = self.url(git).unwrap_or_default().to_owned();
            let reference = reference.and_then(|(kind, field)| Some((kind, self.non_empty(field)?.to_owned())));
            return Source::Git { url, reference };
        }
        if let Some((kind, field)) = reference {
            self.invalid(field.range(), format!("`{kind}` needs `git`"), "add `git = \"URL\"`, or remove it");
        }
        place.and_then(|(_, path)| self.path(path)).map_or(Source::Registry, |path| Source::Path(path.value))
    }

    fn url<'a>(&mut self, field: &Field<'a>) -> Option<&'a str> {
        let url = self.non_empty(field)?;
        if !url.contains("://") && !url.starts_with("file:") {
            let help = match url.split_once(':').filter(|(host, _)| host.starts_with("git@")) {
                Some((host, path)) => format!("write \"ssh://{host}/{path}\""),
                None => "start it with `https://`, `ssh://` or `file://`; a crate in a folder takes `path`".to_owned(),
            };
            self.invalid(field.value.span(), "`git` must be a URL", help);
        }
        Some(url)
    }

    fn at_most_one<'f, 'a>(
        &mut self,
        fields: &'f [Field<'a>],
        keys: &[&'static str],
    ) -> Option<(&'static str, &'f Field<'a>)> {
        let mut given = fields.iter().filter_map(|field| Some((*keys.iter().find(|&&key| key == field.key)?, field)));
        let (key, first) = given.next()?;
        if let Some((other, second)) = given.next() {
            let error = Diagnostic::error(INVALID_MANIFEST, format!("`{key}` and `{other}` cannot be used together"));
            self.report(error.at(self.span(second.range())).at(self.span(first.range())).help("keep one of them"));
        }
        Some((key, first))
    }

    fn check_path(&mut self, entry: &Field, path: &str) {
        let (db, key) = (self.db, entry.key);
        let folder = path_from_root(db, path);
        let holds = |name: &str| db.file(&folder.join(name)).exists(db);
        if holds("Cargo.toml") {
            return;
        }
        let error = if holds(FILE_NAME) {
            let message = format!("`{key}` is an Incan library, and libraries are not supported yet");
            Diagnostic::error(UNSUPPORTED_PROJECT, message)
                .help("copy the modules that you need into this project, and remove the entry")
        } else {
            let message = format!("path dependency `{key}` is not a Rust crate: `{path}` holds no `Cargo.toml`");
            Diagnostic::error(MISSING_PATH_CRATE, message)
                .note(format!("the path starts at the folder of `{FILE_NAME}`"))
        };
        self.report(error.at(self.span(entry.range())));
    }
}

/// Tells the group `[dependencies.optional]` from an entry for the crate that is named `optional`.
fn is_optional_group(entry: &Field) -> bool {
    let Some(table) = entry.value.get_ref().as_table().filter(|_| entry.key == "optional") else { return false };
    let names_a_source =
        ["version", "path", "git"].iter().any(|&key| table.get(key).is_some_and(|it| it.get_ref().is_str()));
    !(names_a_source && table.keys().all(|key| CRATE_KEYS.contains(&key.get_ref().as_ref())))
}

fn is_package_name(name: &str) -> bool {
    name.starts_with(|it: char| it.is_alphabetic() || it == '_')
        && name.chars().all(|it| it.is_alphanumeric() || "-_".contains(it))
}

pub(super) fn is_feature_name(name: &str) -> bool {
    name.starts_with(|it: char| it.is_alphanumeric() || it == '_')
        && name.chars().all(|it| it.is_alphanumeric() || "-_+.".contains(it))
}
