//! Typed access to TOML values that reports each mismatch and carries on.

use std::ops::Range;

use camino::Utf8Path;
use rowan::{TextRange, TextSize};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::codes::{INVALID_MANIFEST, UNKNOWN_KEY};
use super::{At, Manifest, Spot, requirement};
use crate::db::{Db, File, normalize};
use crate::diagnostics::{Diagnostic, Severity, Span};

/// Keys that `Cargo.toml` has, or that belong in another table, with what to do instead.
const HABITS: &[(&str, &str)] = &[
    ("package", "the project is described in `[project]`"),
    ("features", "the project's features go in `[project.features]`"),
    ("scripts", "scripts go in `[project.scripts]`"),
    ("bin", "programs go in `[project.scripts]`"),
    ("edition", "write `rust-edition` in `[build]`"),
    ("build-dependencies", "an Incan project has no build script; a path crate can have one"),
    ("patch", "`[patch]` works in `.cargo/config.toml`, beside incan.toml"),
    ("workspace", "workspaces are not supported yet, so give the crate's `version`, `path` or `git` here"),
    (
        "registry",
        "other registries are not supported yet; `.cargo/config.toml` can put a mirror in the public one's place",
    ),
];

pub(super) struct Reader<'db> {
    pub db: &'db dyn Db,
    pub file: File,
    pub manifest: Manifest,
    pub ranges: Vec<TextRange>,
    pub diagnostics: Vec<Diagnostic>,
}

/// A key with its value.
#[derive(Clone)]
pub(super) struct Field<'a> {
    pub key: &'a str,
    pub key_range: Range<usize>,
    pub value: &'a Spanned<DeValue<'a>>,
}

impl Field<'_> {
    /// From the key to the end of the value, or the header of a table that has one.
    pub fn range(&self) -> Range<usize> {
        let value = self.value.span();
        self.key_range.start.min(value.start)..self.key_range.end.max(value.end)
    }
}

/// A table's fields in the order in which they are written.
pub(super) fn fields<'a>(table: &'a DeTable<'a>) -> Vec<Field<'a>> {
    let mut fields: Vec<_> =
        table.iter().map(|(key, value)| Field { key: key.get_ref(), key_range: key.span(), value }).collect();
    fields.sort_by_key(|field| field.key_range.start);
    fields
}

impl Reader<'_> {
    pub fn span(&self, range: Range<usize>) -> Span {
        let text = self.file.text(self.db);
        let offset = |at: usize| TextSize::new(text.floor_char_boundary(at) as u32);
        Span { file: self.file, range: TextRange::new(offset(range.start), offset(range.end.max(range.start))) }
    }

    pub fn span_of(&self, spot: Spot) -> Span {
        Span { file: self.file, range: self.ranges[spot.0] }
    }

    pub fn spot(&mut self, range: Range<usize>) -> Spot {
        self.ranges.push(self.span(range).range);
        Spot(self.ranges.len() - 1)
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn invalid(&mut self, range: Range<usize>, message: impl Into<String>, help: impl std::fmt::Display) {
        self.report(Diagnostic::error(INVALID_MANIFEST, message).at(self.span(range)).help(help));
    }

    pub fn mismatch(&mut self, field: &Field, wanted: &str) {
        let found = field.value.get_ref().type_str();
        let article = if found.starts_with(['a', 'i']) { "an" } else { "a" };
        let error = Diagnostic::error(INVALID_MANIFEST, format!("`{}` must be {wanted}", field.key));
        let place = self.span(field.value.span());
        let mut error = error.label(place, format!("this is {article} {found}"));
        if matches!(found, "integer" | "float") && wanted.contains("string") {
            error = error.help(format!("put it in quotes: \"{}\"", &self.file.text(self.db)[place.range]));
        }
        self.report(error);
    }

    pub fn unknown(&mut self, severity: Severity, field: &Field, within: &str, known: &[&str]) {
        let place = self.span(field.key_range.clone());
        let what = if field.value.get_ref().is_table() { "table" } else { "key" };
        let message = format!("unknown {what} `{}` in {within}", field.key);
        let mut found = Diagnostic { severity, ..Diagnostic::error(UNKNOWN_KEY, message) }.at(place);
        if let Some((_, help)) =
            HABITS.iter().find(|(key, _)| *key == field.key && !within.starts_with("dependency `tool:"))
        {
            return self.report(found.help(help));
        }
        found = found.did_you_mean(place, field.key, known.iter().copied());
        if found.fixes.is_empty() {
            found = found.note(format!("the known ones are {}", known.join(", ")));
        }
        self.report(found);
    }

    pub fn table<'a>(&mut self, field: &Field<'a>) -> Vec<Field<'a>> {
        let Some(table) = field.value.get_ref().as_table() else {
            self.mismatch(field, "a table");
            self.manifest.incomplete = true;
            return Vec::new();
        };
        fields(table)
    }

    pub fn string<'a>(&mut self, field: &Field<'a>) -> Option<&'a str> {
        let text = field.value.get_ref().as_str();
        if text.is_none() {
            self.mismatch(field, "a string");
        }
        text
    }

    pub fn non_empty<'a>(&mut self, field: &Field<'a>) -> Option<&'a str> {
        let text = self.string(field)?;
        if text.trim().is_empty() {
            let message = format!("`{}` must not be empty", field.key);
            self.invalid(field.value.span(), message, "give it a value, or remove it");
            return None;
        }
        Some(text)
    }

    pub fn boolean(&mut self, field: &Field) -> Option<bool> {
        let value = field.value.get_ref().as_bool();
        if value.is_none() {
            self.mismatch(field, "`true` or `false`");
        }
        value
    }

    pub fn strings(&mut self, field: &Field) -> Vec<At<String>> {
        const WANTED: &str = "an array of strings";
        let Some(array) = field.value.get_ref().as_array() else {
            self.mismatch(field, WANTED);
            return Vec::new();
        };
        let mut strings = Vec::new();
        for value in array.iter() {
            match value.get_ref().as_str() {
                Some(text) => strings.push(At { value: text.to_owned(), spot: self.spot(value.span()) }),
                None => self.mismatch(&Field { value, ..field.clone() }, WANTED),
            }
        }
        strings
    }

    /// A version requirement, with its white space collapsed.
    pub fn requirement(&mut self, field: &Field) -> Option<String> {
        let text = self.string(field)?;
        if let Some(error) = requirement::check(text, self.span(field.value.span())) {
            self.report(error);
            return None;
        }
        Some(requirement::collapse(text))
    }

    /// A path from the root, with `/` between its parts however it was written.
    pub fn path(&mut self, field: &Field) -> Option<At<String>> {
        let path = normalize(Utf8Path::new(&self.non_empty(field)?.replace('\\', "/")));
        let path = path.strip_prefix(self.db.project().root(self.db)).unwrap_or(&path);
        let value = if path == "" { ".".to_owned() } else { path.as_str().replace('\\', "/") };
        Some(At { value, spot: self.spot(field.value.span()) })
    }
}
