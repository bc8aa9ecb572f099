//! What is said about a manifest that is not TOML.

use std::collections::BTreeSet;

use super::FILE_NAME;
use super::codes::MANIFEST_SYNTAX;
use super::reader::Reader;
use crate::diagnostics::{Diagnostic, Span};

impl Reader<'_> {
    pub(super) fn merge_conflict(&self) -> Option<Diagnostic> {
        let text = self.file.text(self.db);
        let at = conflict_marker(text).filter(|_| text.parse::<toml::Table>().is_err())?;
        let error = Diagnostic::error(MANIFEST_SYNTAX, format!("`{FILE_NAME}` holds merge conflict markers"));
        Some(error.at(self.span(at..at + MARKERS[0].len())).help("keep the lines that you want, then run `incan lock`"))
    }

    /// Reports the first syntax error of each line, and drops what was said about the values recovered there.
    pub(super) fn syntax_errors(&mut self, errors: &[toml::de::Error]) {
        self.manifest.incomplete = true;
        let db = self.db;
        let mut errors: Vec<_> = errors.iter().map(|it| (self.span(it.span().unwrap_or(0..0)), it.message())).collect();
        errors.sort_by_key(|(span, _)| span.range.start());
        errors.dedup_by_key(|(span, _)| span.line(db));
        let lines: BTreeSet<usize> = errors.iter().map(|(span, _)| span.line(db)).collect();
        self.diagnostics.retain(|it| it.labels.iter().all(|label| !lines.contains(&label.place.line(db))));
        for (span, message) in errors {
            let error = Diagnostic::error(MANIFEST_SYNTAX, format!("`{FILE_NAME}` is not valid TOML: {message}"));
            let pasted = self.line_of(span).chars().find(|it| "“”‘’\u{a0}".contains(*it));
            self.report(match pasted {
                Some('\u{a0}') => error.at(span).help("replace the no-break space with a plain one"),
                Some(quote) => error.at(span).help(format!("replace the curly quote {quote} with a straight one")),
                None if message == "duplicate key" => {
                    let first = self.first_with_key(span).into_iter();
                    first.fold(error.at(span), |error, it| error.label(it, "first given here")).help("keep one of them")
                }
                None if self.line_of(span).trim_start().starts_with("tool:") => {
                    error.at(span).help("put the key in quotes, as in `\"tool:rustc\" = \">=1.85\"`")
                }
                None => error.at(span),
            });
        }
    }

    /// The nearest earlier line that starts as this key's does. The parser names only the repeat.
    fn first_with_key(&self, key: Span) -> Option<Span> {
        let text = self.file.text(self.db);
        let start = text[..key.range.start().into()].rfind('\n')? + 1;
        let head = |line: &str| line.split(['=', '#']).next().map(|it| it.trim().to_owned());
        let wanted = head(text[start..].lines().next()?);
        let earlier = text[..start].split_inclusive('\n').rev().take(1000).scan(start, |at, line| {
            *at -= line.len();
            Some((*at, line))
        });
        earlier
            .filter(|(_, line)| head(line) == wanted)
            .map(|(at, line)| self.span(at..at + line.trim_end().len()))
            .next()
    }

    /// The line on which a span starts.
    fn line_of(&self, span: Span) -> &str {
        let text = self.file.text(self.db);
        let start = text[..span.range.start().into()].rfind('\n').map_or(0, |at| at + 1);
        text[start..].lines().next().unwrap_or_default()
    }
}

const MARKERS: [&str; 3] = ["<<<<<<<", "=======", ">>>>>>>"];

/// The offset of a line that git leaves in a file that it could not merge.
pub fn conflict_marker(text: &str) -> Option<usize> {
    MARKERS.into_iter().find_map(|it| line_with(text, it))
}

/// The offset of the first line that begins with `start`.
pub fn line_with(text: &str, start: &str) -> Option<usize> {
    text.match_indices(start).map(|(at, _)| at).find(|&at| at == 0 || text[..at].ends_with('\n'))
}
