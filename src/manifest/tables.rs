//! Reads the tables of the manifest, and reports every mistake in one pass.

use cargo_platform::Platform;
use toml::de::DeTable;

use super::codes::*;
use super::entry::is_feature_name;
use super::reader::{Field, Reader, fields};
use super::*;
use crate::diagnostics::{Severity, unreadable};

const TOP_LEVEL: &[&str] = &[
    "project",
    "dependencies",
    "dev-dependencies",
    "rust",
    "rust-dependencies",
    "rust-dev-dependencies",
    "target",
    "test",
    "build",
    "tool",
];

/// The keys of `[project]` that we act on, then those that only describe the project.
const PROJECT: &[&str] = &[
    "name",
    "version",
    "requires-incan",
    "rust-version",
    "scripts",
    "features",
    "description",
    "authors",
    "maintainers",
    "license",
    "license-files",
    "readme",
    "homepage",
    "repository",
    "documentation",
    "keywords",
    "classifiers",
    "urls",
    "private",
];

pub(super) fn read(db: &dyn Db, file: File) -> Parse {
    let mut reader = Reader { db, file, manifest: Manifest::default(), ranges: Vec::new(), diagnostics: Vec::new() };
    reader.document();
    let Reader { manifest, ranges, mut diagnostics, .. } = reader;
    // A manifest for another compiler may well hold things that this one would call mistakes.
    if diagnostics.iter().any(|it| it.code == INCOMPATIBLE_INCAN) {
        diagnostics.retain(|it| it.code == INCOMPATIBLE_INCAN);
    }
    Parse { manifest, ranges, diagnostics }
}

impl Reader<'_> {
    fn document(&mut self) {
        if let Some(error) = unreadable(self.db, self.file).or_else(|| self.merge_conflict()) {
            self.manifest.incomplete = true;
            return self.report(error);
        }
        let (document, errors) = DeTable::parse_recoverable(self.file.text(self.db));
        self.top_level(fields(document.get_ref()));
        self.check_rules();
        if !errors.is_empty() {
            self.syntax_errors(&errors);
        }
    }

    fn top_level(&mut self, fields: Vec<Field>) {
        let mut tables = Vec::new();
        for field in fields {
            match field.key {
                "project" => self.project(&field),
                "build" => self.build(&field),
                "target" => self.table(&field).iter().for_each(|platform| self.platform(platform)),
                "test" => self.tests(&field),
                "tool" => {}
                "rust" => {
                    for inner in self.table(&field) {
                        match kind_of_table(inner.key) {
                            Some(kind) => tables.push((plain_table(kind, &["rust", inner.key]), inner)),
                            None => self.ignored(&inner, "[rust]", &["dependencies", "dev-dependencies"]),
                        }
                    }
                }
                "workspace" => self.report(
                    Diagnostic::error(UNSUPPORTED_PROJECT, "workspaces are not supported yet")
                        .at(self.span(field.range()))
                        .help("remove `[workspace]`, and build each project from its own folder"),
                ),
                key => match kind_of_table(key) {
                    Some(kind) => tables.push((plain_table(kind, &[key]), field)),
                    None => self.ignored(&field, FILE_NAME, TOP_LEVEL),
                },
            }
        }
        self.dependency_tables(tables);
    }

    fn ignored(&mut self, field: &Field, within: &str, known: &[&str]) {
        self.unknown(Severity::Warning, field, within, known);
    }

    /// Reads tables of which there may be one of each kind.
    fn dependency_tables(&mut self, tables: Vec<(Table, Field)>) {
        let mut seen: Vec<(Table, Span)> = Vec::new();
        for (table, field) in tables {
            // A table of Incan libraries beside one of crates is not two spellings of one thing.
            if self.dependency_table(&field, &table).only_libraries {
                continue;
            }
            let place = self.span(field.range());
            if let Some((first, first_place)) = seen.iter().find(|(it, _)| it.kind == table.kind) {
                let (first, second) = (first.path.join("."), table.path.join("."));
                let message = format!("both `[{first}]` and `[{second}]` are given, but they are the same table");
                let error =
                    Diagnostic::error(DUPLICATE_TABLE, message).at(place).label(*first_place, "first given here");
                self.report(error.help(format!("move these entries to `[{first}]`")));
            }
            seen.push((table, place));
        }
    }

    fn project(&mut self, project: &Field) {
        for field in self.table(project) {
            match field.key {
                "name" => {
                    let name = self.string(&field).filter(|name| self.check_name(name, "project", field.value.span()));
                    self.manifest.name = name.map(str::to_owned);
                }
                "version" | "description" => drop(self.string(&field)),
                "requires-incan" => self.requires_incan(&field),
                "rust-version" | "rust" => {
                    let version = self.rust_version(&field);
                    if let Some(first) = std::mem::replace(&mut self.manifest.rust_version, version) {
                        let error = Diagnostic::error(INVALID_RUST_VERSION, "both `rust-version` and `rust` are given");
                        let error = error.at(self.span(field.range())).at(self.span_of(first.spot));
                        self.report(error.help("they mean the same, so keep one"));
                    }
                }
                "scripts" => self.table(&field).iter().for_each(|script| self.script(script)),
                "features" => self.table(&field).iter().for_each(|feature| self.feature(feature)),
                "dependencies" | "optional-dependencies" => self.invalid(
                    field.key_range.clone(),
                    "dependencies are not listed in `[project]`",
                    "give them a `[dependencies]` table, with one line such as `regex = \"1\"` for each crate",
                ),
                key if PROJECT.contains(&key) => {}
                _ => self.ignored(&field, "[project]", PROJECT),
            }
        }
    }

    fn check_name(&mut self, name: &str, what: &str, range: std::ops::Range<usize>) -> bool {
        let valid = is_project_name(name);
        if !valid {
            let help = "start with a letter or digit, and use at most 100 letters, digits, `-`, `_` and `.`";
            self.invalid(range, format!("`{}` cannot be the name of a {what}", name.escape_debug()), help);
        }
        valid
    }

    fn requires_incan(&mut self, field: &Field) {
        let Some(wanted) = self.requirement(field) else { return };
        if !COMPILER_VERSION.parse().is_ok_and(|version| requirement::matches(&wanted, &version)) {
            let message = format!("project requires Incan {wanted}, but this is Incan {COMPILER_VERSION}");
            let error = Diagnostic::error(INCOMPATIBLE_INCAN, message).at(self.span(field.range()));
            self.report(error.help("install a version of Incan that fits, or change `requires-incan`"));
        }
    }

    fn rust_version(&mut self, field: &Field) -> Option<At<RustVersion>> {
        let text = self.string(field)?;
        let Some(value) = RustVersion::parse(text) else {
            let error = Diagnostic::error(INVALID_RUST_VERSION, format!("`{text}` is not a Rust version"));
            let help = r#"write a release such as "1.85", or "stable", "nightly" or "nightly: >=2026-01-01""#;
            self.report(error.at(self.span(field.value.span())).help(help));
            return None;
        };
        Some(At { value, spot: self.spot(field.range()) })
    }

    fn script(&mut self, script: &Field) {
        if !self.check_name(script.key, "script", script.key_range.clone()) {
            return;
        }
        let name = script.key.to_owned();
        let path = if script.value.get_ref().is_table() {
            self.artifact(script, &["project", "scripts", script.key], |_| Artifact::Script(name.clone()))
        } else {
            self.path(script)
        };
        self.manifest.scripts.extend(path.map(|path| Script { name, path }));
    }

    fn tests(&mut self, tests: &Field) {
        let Some(array) = tests.value.get_ref().as_array() else {
            self.manifest.incomplete = true;
            return self.mismatch(tests, "an array of tables, each under a `[[test]]` header");
        };
        for (index, value) in array.iter().enumerate() {
            let test = Field { key: tests.key, key_range: value.span(), value };
            let path = self.artifact(&test, &["test", &index.to_string()], |path| Artifact::Test(path.to_owned()));
            self.manifest.tests.extend(path);
        }
    }

    /// Reads `{ path, dependencies }`, and gives the path.
    fn artifact(&mut self, table: &Field, keys: &[&str], artifact: impl Fn(&str) -> Artifact) -> Option<At<String>> {
        let fields = self.table(table);
        let Some(path) = fields.iter().find(|it| it.key == "path") else {
            self.manifest.incomplete = true;
            if table.value.get_ref().is_table() {
                let help = "name its file, as in `path = \"folder/file.incn\"`";
                self.invalid(table.range(), format!("`{}` has no `path`", table.key), help);
            }
            return None;
        };
        let path = self.path(path)?;
        let artifact = artifact(&path.value);
        for field in fields.iter().filter(|it| it.key != "path") {
            if field.key != "dependencies" {
                self.ignored(field, &artifact.to_string(), &["path", "dependencies"]);
                continue;
            }
            let kind = if matches!(artifact, Artifact::Test(_)) { Kind::Dev } else { Kind::Normal };
            let table = plain_table(kind, &[keys, &["dependencies"]].concat());
            self.dependency_table(field, &Table { artifact: Some(artifact.clone()), ..table });
        }
        Some(path)
    }

    fn feature(&mut self, feature: &Field) {
        if !is_feature_name(feature.key) {
            let message = format!("`{}` cannot be the name of a feature", feature.key.escape_debug());
            return self.invalid(feature.key_range.clone(), message, "use letters, digits, `-`, `_`, `+` and `.`");
        }
        let entries = self.strings(feature);
        self.manifest.features.push(Feature { name: feature.key.to_owned(), entries });
    }

    fn platform(&mut self, platform: &Field) {
        let target = match platform.key.parse::<Platform>() {
            Ok(target) => target.to_string(),
            Err(error) => {
                self.manifest.incomplete = true;
                let help = "write a target triple, or a condition such as `'cfg(unix)'`";
                return self.invalid(platform.key_range.clone(), error.to_string(), help);
            }
        };
        let mut tables = Vec::new();
        for field in self.table(platform) {
            if let Some(kind) = kind_of_table(field.key) {
                let table = plain_table(kind, &["target", platform.key, field.key]);
                tables.push((Table { target: Some(target.clone()), ..table }, field));
            } else if matches!(field.key, "rust-version" | "rust") {
                let version = self.rust_version(&field);
                self.manifest.target_rust_versions.extend(version.map(|it| (target.clone(), it)));
            } else {
                self.ignored(&field, "a [target] table", &["dependencies", "dev-dependencies", "rust-version"]);
            }
        }
        self.dependency_tables(tables);
    }

    fn build(&mut self, build: &Field) {
        for field in self.table(build) {
            match field.key {
                "rust-edition" => {
                    let edition = self.choice(&field, &[Edition::E2021, Edition::E2024], Edition::year);
                    self.manifest.edition = edition.unwrap_or_default();
                }
                "profile" => self.manifest.profile = self.choice(&field, &Profile::ALL, Profile::name),
                "target" => {
                    let target = self.non_empty(&field).map(str::to_owned);
                    self.manifest.target = target.map(|value| At { value, spot: self.spot(field.range()) });
                }
                _ => self.ignored(&field, "[build]", &["rust-edition", "profile", "target"]),
            }
        }
    }

    fn choice<T: Copy>(&mut self, field: &Field, choices: &[T], name: fn(T) -> &'static str) -> Option<T> {
        let text = self.string(field)?;
        let chosen = choices.iter().copied().find(|&it| name(it) == text);
        if chosen.is_none() {
            let names: Vec<_> = choices.iter().map(|&it| format!("\"{}\"", name(it))).collect();
            let message = format!("`{text}` is not a valid `{}`", field.key);
            self.invalid(field.value.span(), message, format!("write one of {}", names.join(", ")));
        }
        chosen
    }
}

fn kind_of_table(key: &str) -> Option<Kind> {
    match key.strip_prefix("rust-").unwrap_or(key) {
        "dependencies" => Some(Kind::Normal),
        "dev-dependencies" => Some(Kind::Dev),
        _ => None,
    }
}

fn plain_table(kind: Kind, keys: &[&str]) -> Table {
    Table { kind, path: keys.iter().map(|&key| key.to_owned()).collect(), ..Table::default() }
}
