//! `incan.lock`: reading it and writing it.

mod freshness;

use rowan::{TextRange, TextSize};
use serde::Deserialize;

pub use freshness::{Status, check_strict, out_of_date, status};

use super::codes::{DAMAGED_LOCK, NEWER_LOCK};
use super::features::Selection;
use super::payload::Payload;
use crate::db::{Db, File, Problem, file_from_root};
use crate::diagnostics::{Diagnostic, Span};
use crate::manifest::{COMPILER_VERSION, conflict_marker, line_with};

pub const FILE_NAME: &str = "incan.lock";
const FORMAT: i64 = 1;

/// What a lock says, apart from when and by which version it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lock {
    pub selection: Selection,
    pub fingerprint: String,
    pub payload: Payload,
}

/// What is found where the lock belongs.
#[derive(Debug, PartialEq, Eq)]
pub enum Saved {
    Absent,
    /// `incan lock` may replace it.
    Damaged(Diagnostic),
    /// It is of a newer format, or we may not read it. Its pins may well be sound, so nothing may replace it.
    Closed(Diagnostic),
    Readable(Lock),
}

pub fn file(db: &dyn Db) -> File {
    file_from_root(db, FILE_NAME)
}

#[salsa::tracked]
pub fn saved_lock(db: &dyn Db) -> Saved {
    let file = file(db);
    if !file.exists(db) {
        return Saved::Absent;
    }
    let text = file.text(db);
    let damaged = |message: String, at: usize| {
        let error = Diagnostic::error(DAMAGED_LOCK, message).at(line_at(db, at));
        Saved::Damaged(error.help("run `incan lock`, which replaces it and keeps the versions that it can read"))
    };
    // A later format need not be anything that this compiler can parse, so its number is looked for line by line.
    let numbers =
        text.lines().filter(|it| it.trim_start().starts_with("format")).filter_map(|it| it.parse::<toml::Table>().ok());
    if let Some(format) = numbers.filter_map(|it| it.get("format")?.as_integer()).find(|&it| it > FORMAT) {
        let message =
            format!("{FILE_NAME} has format {format}, but Incan {COMPILER_VERSION} reads only format {FORMAT}");
        let error = Diagnostic::error(NEWER_LOCK, message).at(line_at(db, line_with(text, "format").unwrap_or(0)));
        return Saved::Closed(error.help("upgrade Incan; the lock has been left as it is"));
    }
    if let Some(at) = conflict_marker(text) {
        return damaged(format!("{FILE_NAME} holds merge conflict markers"), at);
    }
    if let Some(error) = crate::diagnostics::unreadable(db, file) {
        return match file.problem(db) {
            Some(Problem::Unreadable(_)) => Saved::Closed(error.or_help("check its permissions")),
            Some(&Problem::Encoding { offset }) => {
                damaged(format!("{FILE_NAME} is damaged: it is not UTF-8 text"), offset)
            }
            _ => damaged(format!("{FILE_NAME} is damaged: {}", error.message), 0),
        };
    }
    match Lock::parse(text) {
        Ok(lock) => Saved::Readable(lock),
        Err((reason, at)) => damaged(format!("{FILE_NAME} is damaged: {reason}"), at),
    }
}

/// The lock's text from an offset to the end of its line.
fn line_at(db: &dyn Db, at: usize) -> Span {
    let (file, text) = (file(db), file(db).text(db));
    let at = text.floor_char_boundary(at);
    let length = text[at..].lines().next().map_or(0, str::len);
    Span { file, range: TextRange::at(TextSize::new(at as u32), TextSize::new(length as u32)) }
}

impl Saved {
    pub fn lock(&self) -> Option<&Lock> {
        match self {
            Self::Readable(lock) => Some(lock),
            _ => None,
        }
    }

    pub fn error(&self) -> Option<&Diagnostic> {
        match self {
            Self::Damaged(error) | Self::Closed(error) => Some(error),
            _ => None,
        }
    }
}

#[derive(Deserialize)]
struct Contents {
    incan: Header,
    cargo: Embedded,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Header {
    format: toml::Spanned<i64>,
    #[serde(default)]
    cargo_features: std::collections::BTreeSet<String>,
    #[serde(default)]
    cargo_no_default_features: bool,
    #[serde(default)]
    cargo_all_features: bool,
    deps_fingerprint: String,
}

#[derive(Deserialize)]
struct Embedded {
    lock: toml::Spanned<String>,
}

impl Lock {
    /// A failure is a reason and an offset.
    pub(super) fn parse(text: &str) -> Result<Self, (String, usize)> {
        let Contents { incan, cargo } = toml::from_str(text)
            .map_err(|error| (error.message().to_owned(), error.span().map_or(0, |it| it.start)))?;
        if *incan.format.get_ref() != FORMAT {
            return Err((format!("there is no format {}", incan.format.get_ref()), incan.format.span().start));
        }
        let payload = Payload::parse(cargo.lock.get_ref())
            .map_err(|reason| (format!("in the embedded Cargo lock, {reason}"), cargo.lock.span().start))?;
        let (all, no_default) = (incan.cargo_all_features, incan.cargo_no_default_features);
        let selection = Selection { all, no_default, features: incan.cargo_features };
        Ok(Self { selection, fingerprint: incan.deps_fingerprint, payload })
    }

    /// The file's text. `generated` is an RFC 3339 time.
    pub fn render(&self, generated: &str) -> String {
        let Self { selection: Selection { all, no_default, features }, fingerprint, payload } = self;
        let features = toml_edit::Array::from_iter(features);
        let payload = payload.text.replace('\\', r"\\").replace(r#"""""#, r#"""\""#);
        format!(
            r#"# Written by `incan lock`. Commit this file, and do not edit it.

[incan]
format = {FORMAT}
incan-version = "{COMPILER_VERSION}"
generated = "{generated}"
cargo-features = {features}
cargo-no-default-features = {no_default}
cargo-all-features = {all}
deps-fingerprint = "{fingerprint}"

[cargo]
lock = """
{payload}"""
"#
        )
    }
}
