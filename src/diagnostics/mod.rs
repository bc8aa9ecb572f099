//! A diagnostic as data, and its renderings. Knows nothing of the language's meaning.

mod code;
mod mask;
mod render;
mod suggest;

use rowan::TextRange;

pub use code::Code;
pub(crate) use code::codes;
pub use mask::mask_credentials;
pub use render::{render_json, render_text};
pub use suggest::closest;

use crate::db::{Db, File, Problem, Source};

/// Something to tell the user.
///
/// `P` says how it names places. A query whose result must survive edits elsewhere in the file uses places without
/// offsets, and [`Diagnostic::locate`] turns them into spans when the diagnostic is reported.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic<P = Span> {
    pub severity: Severity,
    pub code: Code,
    pub message: String,
    /// The primary label comes first.
    pub labels: Vec<Label<P>>,
    pub notes: Vec<String>,
    pub fixes: Vec<Fix<P>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: File,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label<P = Span> {
    pub place: P,
    pub message: String,
}

/// Text edits that mend a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix<P = Span> {
    pub title: String,
    /// Whether it is the one right answer, so that `check --fix` may apply it unasked.
    pub safe: bool,
    pub edits: Vec<Edit<P>>,
}

/// Replaces the text at a place. An empty range inserts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit<P = Span> {
    pub place: P,
    pub text: String,
}

impl<P> Diagnostic<P> {
    pub fn error(code: Code, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity: Severity::Error, code, message, labels: Vec::new(), notes: Vec::new(), fixes: Vec::new() }
    }

    pub fn warning(code: Code, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, message) }
    }

    /// Adds a label without text.
    pub fn at(self, place: P) -> Self {
        self.label(place, "")
    }

    pub fn label(mut self, place: P, message: impl Into<String>) -> Self {
        self.labels.push(Label { place, message: message.into() });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Adds the next step to take.
    pub fn help(self, help: impl std::fmt::Display) -> Self {
        self.note(format!("help: {help}"))
    }

    /// As [`Self::help`], unless there is a next step already.
    pub fn or_help(self, help: impl std::fmt::Display) -> Self {
        if self.has_help() { self } else { self.help(help) }
    }

    pub fn has_help(&self) -> bool {
        self.notes.iter().any(|note| note.starts_with("help: "))
    }

    pub fn fix(mut self, fix: Fix<P>) -> Self {
        self.fixes.push(fix);
        self
    }

    /// Offers the candidate nearest to the name `written` at `place`, if one is near.
    pub fn did_you_mean<'a>(self, place: P, written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let Some(near) = closest(written, candidates) else { return self };
        self.suggest(place, near, near)
    }

    /// Offers the name `near`, which is written at `place` as `text`.
    pub fn suggest(self, place: P, near: &str, text: impl Into<String>) -> Self {
        let fix =
            Fix { title: format!("Change to `{near}`"), safe: false, edits: vec![Edit { place, text: text.into() }] };
        self.help(format!("did you mean `{near}`?")).fix(fix)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The same diagnostic with each place looked up.
    pub fn locate<Q>(&self, mut find: impl FnMut(&P) -> Q) -> Diagnostic<Q> {
        let labels =
            self.labels.iter().map(|it| Label { place: find(&it.place), message: it.message.clone() }).collect();
        let fixes = self.fixes.iter().map(|fix| Fix {
            title: fix.title.clone(),
            safe: fix.safe,
            edits: fix.edits.iter().map(|it| Edit { place: find(&it.place), text: it.text.clone() }).collect(),
        });
        Diagnostic {
            severity: self.severity,
            code: self.code,
            message: self.message.clone(),
            labels,
            notes: self.notes.clone(),
            fixes: fixes.collect(),
        }
    }
}

/// The text after edits that do not overlap.
pub fn apply_edits<'a>(text: &str, edits: impl IntoIterator<Item = &'a Edit>) -> String {
    let mut edits: Vec<&Edit> = edits.into_iter().collect();
    edits.sort_by_key(|it| (it.place.range.start(), it.place.range.end()));
    let mut text = text.to_owned();
    edits.iter().rev().for_each(|it| text.replace_range(std::ops::Range::<usize>::from(it.place.range), &it.text));
    text
}

/// Puts diagnostics in reading order, and drops repeats.
pub fn sort(db: &dyn Db, diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.sort_by_cached_key(|diagnostic| {
        let primary = diagnostic.labels.first().map(|label| (label.place.file.path(db), label.place.range.start()));
        (primary, diagnostic.severity, diagnostic.message.clone())
    });
    diagnostics.dedup();
}

codes! {
    UNREADABLE_FILE = "unreadable-file": "A file cannot be read, is too large, or is neither UTF-8 nor UTF-16 with a byte-order mark.",
}

/// Why a file's text cannot be trusted, if it cannot. Nothing else should be reported about such a file.
pub fn unreadable(db: &dyn Db, file: File) -> Option<Diagnostic> {
    let name = file.display_path(db);
    let error = |message: String| Diagnostic::error(UNREADABLE_FILE, message);
    let start = Span { file, range: TextRange::default() };
    Some(match file.problem(db)? {
        Problem::Unreadable(reason) => error(format!("cannot read `{name}`: {reason}")).at(start),
        Problem::TooLarge => error(format!("`{name}` is larger than {} MiB", Source::MAX_BYTES >> 20))
            .at(start)
            .help("split it into several files"),
        &Problem::Encoding { offset } => error(format!("`{name}` is not UTF-8 text"))
            .label(Span { file, range: TextRange::empty((offset as u32).into()) }, "the first byte that does not fit")
            .help("save the file as UTF-8"),
    })
}
