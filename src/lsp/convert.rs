//! Between our values and the protocol's. Its columns count UTF-16 code units.

use ::line_index::{LineCol, LineIndex, WideEncoding};
use camino::{Utf8Path, Utf8PathBuf};
use gen_lsp_types as lsp;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use rowan::{TextRange, TextSize};

use super::documents::Documents;
use crate::db::{Db, File};
use crate::diagnostics::mask_credentials;
use crate::diagnostics::{Diagnostic, Fix, Span};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':');

/// A document that is no file, such as `untitled:1`, gets a path in a folder that does not exist.
pub fn path(uri: &lsp::Uri) -> Utf8PathBuf {
    let Some(rest) = uri.as_ref().strip_prefix("file:") else {
        let name = utf8_percent_encode(uri.as_ref(), NON_ALPHANUMERIC);
        return format!("/incan-unsaved/{name}.incn").into();
    };
    let rest = rest.strip_prefix("//").filter(|it| it.starts_with('/')).unwrap_or(rest);
    let decoded = percent_decode_str(rest).decode_utf8_lossy();
    let has_drive = cfg!(windows) && decoded.as_bytes().get(2) == Some(&b':');
    decoded[usize::from(has_drive)..].into()
}

pub fn uri(path: &Utf8Path) -> lsp::Uri {
    let path = path.as_str().replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)).into()
}

#[salsa::tracked(no_eq)]
pub fn line_index(db: &dyn Db, file: File) -> LineIndex {
    LineIndex::new(file.text(db))
}

/// A position past the end of its line, or of the text, means that end.
pub fn offset(text: &str, lines: &LineIndex, position: lsp::Position) -> TextSize {
    let Some(line) = lines.line(position.line) else { return TextSize::of(text) };
    let mut units = 0;
    let before = text[line].trim_end_matches(['\r', '\n']).chars().take_while(|c| {
        units += c.len_utf16() as u32;
        units <= position.character
    });
    line.start() + before.map(TextSize::of).sum::<TextSize>()
}

pub fn text_range(text: &str, lines: &LineIndex, range: lsp::Range) -> TextRange {
    TextRange::empty(offset(text, lines, range.start)).cover_offset(offset(text, lines, range.end))
}

pub fn range(db: &dyn Db, Span { file, range }: Span) -> lsp::Range {
    let lines = line_index(db, file);
    let position = |offset: TextSize| {
        let narrow = lines.try_line_col(offset.min(lines.len())).unwrap_or(LineCol { line: 0, col: 0 });
        let character = lines.to_wide(WideEncoding::Utf16, narrow).map_or(narrow.col, |wide| wide.col);
        lsp::Position { line: narrow.line, character }
    };
    lsp::Range { start: position(range.start()), end: position(range.end()) }
}

/// `None` for a place in the standard library, which has no files to open.
pub fn location(db: &dyn Db, documents: &Documents, span: Span) -> Option<lsp::Location> {
    let is_std = crate::hir::is_std(db, span.file);
    (!is_std).then(|| lsp::Location { uri: documents.uri(span.file.path(db)), range: range(db, span) })
}

/// The diagnostic as it is shown at `place`. Its other labels become related information.
pub fn diagnostic(db: &dyn Db, documents: &Documents, diagnostic: &Diagnostic, place: Span) -> lsp::Diagnostic {
    let (own, others): (Vec<_>, Vec<_>) = diagnostic.labels.iter().partition(|label| label.place == place);
    let lines = [&diagnostic.message].into_iter().chain(own.iter().map(|it| &it.message)).chain(&diagnostic.notes);
    let lines: Vec<&str> = lines.map(String::as_str).filter(|line| !line.is_empty()).collect();
    let related = others.into_iter().filter_map(|label| {
        let message = if label.message.is_empty() { "also here".to_owned() } else { label.message.clone() };
        Some(lsp::DiagnosticRelatedInformation { location: location(db, documents, label.place)?, message })
    });
    let severity =
        if diagnostic.is_error() { lsp::DiagnosticSeverity::Error } else { lsp::DiagnosticSeverity::Warning };
    lsp::Diagnostic {
        range: range(db, place),
        severity: Some(severity),
        code: Some(lsp::Code::String(diagnostic.code.name.to_owned())),
        code_description: None,
        source: Some("incan".to_owned()),
        message: lsp::Message::String(mask_credentials(&lines.join("\n"))),
        tags: None,
        related_information: Some(related.collect()).filter(|it: &Vec<_>| !it.is_empty()),
        data: None,
    }
}

pub fn workspace_edit(db: &dyn Db, documents: &Documents, fix: &Fix) -> lsp::WorkspaceEdit {
    let mut changes = std::collections::HashMap::<_, Vec<_>>::new();
    for edit in &fix.edits {
        let text_edit = lsp::TextEdit { range: range(db, edit.place), new_text: edit.text.clone() };
        changes.entry(documents.uri(edit.place.file.path(db))).or_default().push(text_edit);
    }
    lsp::WorkspaceEdit { changes: Some(changes), ..Default::default() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_and_are_clamped() {
        let text = "a😀b\r\nc";
        let at = |line, character| u32::from(offset(text, &LineIndex::new(text), lsp::Position { line, character }));
        assert_eq!([at(0, 1), at(0, 2), at(0, 3), at(0, 99), at(1, 1), at(9, 0)], [1, 1, 5, 6, 9, 9]);
    }

    #[test]
    #[cfg(unix)]
    fn odd_paths_survive_as_uris() {
        let odd = Utf8Path::new("/my dir/données/#1%.incn");
        assert_eq!(uri(odd).as_ref(), "file:///my%20dir/donn%C3%A9es/%231%25.incn");
        assert_eq!(path(&uri(odd)), odd);
    }
}
