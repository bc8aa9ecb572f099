//! Finishing the line that the user is typing, so that the checker has something to say about it.

use rowan::TextSize;

use super::is_source;
use crate::db::{Db, File};
use crate::hir;
use crate::syntax::{self, Kind};

/// Stands for the name that has not been started yet.
pub(super) const PLACEHOLDER: &str = "incan_cursor";

/// A text like the file's, with a name at the cursor and a line there that parses. `None` if the file's will do.
/// Everything before the cursor stays as it is, and every line keeps its number.
pub fn mend_for_new_name(db: &dyn Db, file: File, cursor: TextSize) -> Option<String> {
    // The start of a name may happen to be a keyword, as `in` is of `index`.
    match name_ending_at(file.text(db), cursor) {
        Some(Kind::Ident) => mend_after_name(db, file, cursor),
        _ => mend(db, file, cursor, PLACEHOLDER),
    }
}

/// The same for the name that is at the cursor already, if there is one.
pub fn mend_for_name(db: &dyn Db, file: File, cursor: TextSize) -> Option<String> {
    let text = file.text(db);
    let end = TextSize::of(text) - TextSize::of(text[cursor.into()..].trim_start_matches(is_word));
    name_ending_at(text, end).filter(|kind| matches!(kind, Kind::Ident | Kind::SelfKw))?;
    mend_after_name(db, file, end)
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn name_ending_at(text: &str, end: TextSize) -> Option<Kind> {
    let before = &text[..end.into()];
    Some(&before[before.trim_end_matches(is_word).len()..]).filter(|word| !word.is_empty()).map(Kind::of_word)
}

fn mend_after_name(db: &dyn Db, file: File, end: TextSize) -> Option<String> {
    hir::parse(db, file).broken_line(end - TextSize::from(1))?;
    mend(db, file, end, "")
}

/// Puts `name` at the cursor, and after it the first of the likely endings that parses.
fn mend(db: &dyn Db, file: File, cursor: TextSize, name: &str) -> Option<String> {
    if !is_source(db, file) {
        return None;
    }
    let (before, after) = file.text(db).split_at(cursor.into());
    let plain = format!("{before}{name}{after}");
    let Some(line) = syntax::parse(&plain).broken_line(cursor) else { return Some(plain) };
    let below = &after[after.find(['\r', '\n']).unwrap_or(after.len())..];
    let closers = closers(&before[line.start().into()..]);
    let endings = ["", &closers, &format!("{closers}: pass"), &format!("{closers} => pass"), " import x"];
    let mut candidates = endings.into_iter().map(|ending| format!("{before}{name}{ending}{below}"));
    candidates.find(|text| syntax::parse(text).broken_line(cursor).is_none()).or(Some(plain))
}

/// What closes the brackets and quotes that are open at the end of some code.
fn closers(code: &str) -> String {
    let (mut open, mut chars) = (Vec::new(), code.chars());
    while let Some(c) = chars.next() {
        let in_string = matches!(open.last(), Some('"' | '\''));
        match c {
            _ if open.last() == Some(&c) => drop(open.pop()),
            '{' => open.push('}'),
            '\\' => drop(chars.next()),
            _ if in_string => {}
            '#' => drop(chars.find(|&c| c == '\n')),
            '(' => open.push(')'),
            '[' => open.push(']'),
            '"' | '\'' => open.push(c),
            _ => {}
        }
    }
    open.iter().rev().collect()
}
