//! `incan.lock`: its format, and whether it still fits the project.

use rowan::{TextRange, TextSize};
use serde::Deserialize;

use super::codes::*;
use super::features::Selection;
use super::fingerprint::deps_fingerprint;
use super::payload::Payload;
use super::spec::Scope;
use crate::db::{Db, File, Problem};
use crate::diagnostics::{Diagnostic, Span};
use crate::manifest::{self, COMPILER_VERSION, Source, conflict_marker, line_with, manifest};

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Fresh,
    /// Good for a plain build, but made with another selection of features.
    OtherFeatures,
    /// Absent, unreadable, or made for other dependencies.
    Stale,
}

pub fn file(db: &dyn Db) -> File {
    db.file(&db.project().root(db).join(FILE_NAME))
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

#[salsa::tracked(returns(copy))]
pub fn status(db: &dyn Db, scope: Scope, selection: Selection) -> Status {
    let Saved::Readable(lock) = saved_lock(db) else { return Status::Stale };
    if lock.fingerprint != deps_fingerprint(db, scope.clone(), lock.selection.clone())
        || !lock.payload.differences(db, &scope).is_empty()
    {
        return Status::Stale;
    }
    if lock.selection == selection { Status::Fresh } else { Status::OtherFeatures }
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

/// What `--locked` and `--frozen` refuse, as far as it shows without Cargo. `flag` is how the user asked for them.
pub fn check_strict(db: &dyn Db, scope: &Scope, selection: &Selection, flag: &str) -> Vec<Diagnostic> {
    let mut found = floating_git(db);
    let relock = format!("run `incan lock{}`", selection.flags());
    match saved_lock(db) {
        Saved::Absent => found.push(
            Diagnostic::error(MISSING_LOCK, format!("{FILE_NAME} does not exist, and {flag} forbids creating it"))
                .help(format!("{relock}, and commit the result")),
        ),
        Saved::Readable(lock) if status(db, scope.clone(), selection.clone()) != Status::Fresh => {
            let actual = deps_fingerprint(db, scope.clone(), selection.clone());
            let mut reasons: Vec<String> = lock.payload.differences(db, scope).into_iter().collect();
            reasons.extend(lock.payload.moved_sources(scope.specs(db)));
            if lock.selection != *selection {
                let show = |it: &Selection| match it.flags().trim_start() {
                    "" => "the default features".to_owned(),
                    flags => format!("`{flags}`"),
                };
                reasons.push(format!(
                    "it was made with {}, and this command uses {}",
                    show(&lock.selection),
                    show(selection)
                ));
            }
            if reasons.is_empty() {
                reasons.push(
                    "the requirement, features or table of a crate changed, in incan.toml or on an import".to_owned(),
                );
            }
            if lock.fingerprint != actual {
                reasons.push(format!(
                    "expected deps-fingerprint: {}\n  actual deps-fingerprint: {actual}",
                    lock.fingerprint
                ));
            }
            found.push(out_of_date(db, reasons, selection));
        }
        _ => {}
    }
    found
}

pub fn out_of_date(db: &dyn Db, reasons: impl IntoIterator<Item = String>, selection: &Selection) -> Diagnostic {
    let error = Diagnostic::error(STALE_LOCK, format!("{FILE_NAME} is out of date"));
    let error = error.at(line_at(db, line_with(file(db).text(db), "deps-fingerprint").unwrap_or(0)));
    reasons.into_iter().fold(error, Diagnostic::note).help(format!("run `incan lock{}`", selection.flags()))
}

fn floating_git(db: &dyn Db) -> Vec<Diagnostic> {
    let errors = manifest(db).dependencies.iter().filter_map(|entry| {
        let follows = match &entry.request.source {
            Source::Git { reference: Some(("branch", name)), .. } => format!("uses `branch = \"{name}\"`"),
            Source::Git { reference: None, .. } => "follows its default branch".to_owned(),
            _ => return None,
        };
        let payload = saved_lock(db).lock().map(|it| &it.payload);
        let locked =
            payload.and_then(|it| it.crates().find(|(_, it)| manifest::import_name(&it.name) == entry.package_id()));
        let commit = locked.and_then(|(_, it)| it.git()).map_or("COMMIT", |(_, commit)| commit);
        let message = format!("git dependency `{}` {follows}, which is not reproducible in strict mode", entry.key);
        let error = Diagnostic::error(FLOATING_GIT, message).at(manifest::span(db, entry.spot));
        Some(error.help(format!("pin it with `rev = \"{commit}\"` or with a `tag`, then run `incan lock`")))
    });
    errors.collect()
}
