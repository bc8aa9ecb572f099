//! Diagnostics for a terminal, and as JSON.

use std::ops::Range;

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor};
use serde_json::json;

use super::{Diagnostic, Severity, Span, mask_credentials};
use crate::db::{Db, File};

/// A longer line is cut down to the part around its label.
const MAX_LINE: usize = 400;

/// The diagnostic with its source lines, and with ANSI colours if asked.
pub fn render_text(db: &dyn Db, diagnostic: &Diagnostic, colour: bool) -> String {
    let sources = Sources(db);
    let severity = match diagnostic.severity {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
    };
    let mut report =
        codespan::Diagnostic::new(severity).with_code(diagnostic.code.name).with_message(&diagnostic.message);
    for (index, label) in diagnostic.labels.iter().enumerate() {
        let Span { file, range } = label.place;
        if let Some(excerpt) = excerpt_of_long_line(db, label.place) {
            let (line, column) = position(db, file, range.start().into());
            let note = format!("at {}:{line}:{column}: {excerpt}\n{}", file.display_path(db), label.message);
            report.notes.push(note.trim_end().to_owned());
            continue;
        }
        let style = if index == 0 { codespan::LabelStyle::Primary } else { codespan::LabelStyle::Secondary };
        report.labels.push(codespan::Label::new(style, file, range).with_message(&label.message));
    }
    report.notes.extend(diagnostic.notes.iter().cloned());

    let mut buffer = if colour { termcolor::Buffer::ansi() } else { termcolor::Buffer::no_color() };
    match term::emit_to_write_style(&mut buffer, &term::Config::default(), &sources, &report) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => format!("error[{}]: {}\n", diagnostic.code.name, diagnostic.message),
    }
}

/// The diagnostic as one line of JSON. Lines and columns count from 1, and a column counts characters.
pub fn render_json(db: &dyn Db, diagnostic: &Diagnostic) -> String {
    let labels = diagnostic.labels.iter().map(|label| {
        let Span { file, range } = label.place;
        let (line, column) = position(db, file, range.start().into());
        let (end_line, end_column) = position(db, file, range.end().into());
        json!({
            "file": file.display_path(db),
            "line": line,
            "column": column,
            "end_line": end_line,
            "end_column": end_column,
            "message": label.message,
        })
    });
    let severity = if diagnostic.is_error() { "error" } else { "warning" };
    json!({
        "severity": severity,
        "code": diagnostic.code.name,
        "message": diagnostic.message,
        "labels": labels.collect::<Vec<_>>(),
        "notes": diagnostic.notes,
    })
    .to_string()
}

impl Span {
    /// The line on which the span starts, counted from 1.
    pub fn line(self, db: &dyn Db) -> usize {
        line_at(db, self.file, self.range.start().into()) + 1
    }
}

#[salsa::tracked(returns(deref))]
fn line_starts(db: &dyn Db, file: File) -> Vec<usize> {
    files::line_starts(file.text(db)).collect()
}

fn line_at(db: &dyn Db, file: File, offset: usize) -> usize {
    line_starts(db, file).partition_point(|&start| start <= offset) - 1
}

fn line_range(db: &dyn Db, file: File, line: usize) -> Range<usize> {
    let start = |line: usize| line_starts(db, file).get(line).copied().unwrap_or(file.text(db).len());
    start(line)..start(line + 1)
}

fn position(db: &dyn Db, file: File, offset: usize) -> (usize, usize) {
    let line = line_at(db, file, offset);
    let text = file.text(db);
    (line + 1, text[line_range(db, file, line).start..text.floor_char_boundary(offset)].chars().count() + 1)
}

fn excerpt_of_long_line(db: &dyn Db, Span { file, range }: Span) -> Option<String> {
    let (start, text) = (usize::from(range.start()), file.text(db));
    let lines = line_at(db, file, start)..=line_at(db, file, range.end().into());
    if lines.clone().all(|line| line_range(db, file, line).len() <= MAX_LINE) {
        return None;
    }
    let line = line_range(db, file, *lines.start());
    let from = text.floor_char_boundary(start.saturating_sub(20).max(line.start));
    let to = text.floor_char_boundary((start + 60).min(line.end));
    // The cut could leave too little of a URL to recognise its credentials by.
    let around = text.floor_char_boundary(from.saturating_sub(MAX_LINE))..text.floor_char_boundary(to + MAX_LINE);
    let masked = mask_credentials(&text[around.clone()]);
    Some(format!("... {} ...", masked[from - around.start..to - around.start].trim()))
}

struct Sources<'db>(&'db dyn Db);

impl<'a> Files<'a> for Sources<'_> {
    type FileId = File;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, file: File) -> Result<String, files::Error> {
        Ok(file.display_path(self.0))
    }

    fn source(&'a self, file: File) -> Result<&'a str, files::Error> {
        Ok(file.text(self.0))
    }

    fn line_index(&'a self, file: File, offset: usize) -> Result<usize, files::Error> {
        Ok(line_at(self.0, file, offset))
    }

    fn line_range(&'a self, file: File, line: usize) -> Result<Range<usize>, files::Error> {
        Ok(line_range(self.0, file, line))
    }
}
