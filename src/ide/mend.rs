//! Finishing the line that the user is typing, so that the checker has something to say about it.

use rowan::TextSize;

use super::is_source;
use crate::db::{Db, File};
use crate::syntax;

/// Stands for the name that has not been started yet.
pub(super) const PLACEHOLDER: &str = "incan_cursor";

/// A text like the file's, with a name at the cursor and a line there that parses. `None` if the file's will do.
/// Everything before the cursor stays as it is.
pub fn mend_line(db: &dyn Db, file: File, cursor: TextSize) -> Option<String> {
    let text = file.text(db);
    let (before, after) = text.split_at(cursor.into());
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let word = &before[before.trim_end_matches(is_word).len()..];
    // The start of a name may happen to be a keyword, as `in` is of `index`.
    let has_name = !word.is_empty() && syntax::Kind::of_word(word) == syntax::Kind::Ident;
    if !is_source(db, file) || (has_name && !crate::hir::parse(db, file).is_broken(cursor - TextSize::from(1))) {
        return None;
    }
    let name = if has_name { "" } else { PLACEHOLDER };
    let (rest, below) = after.split_at(after.find(['\r', '\n']).unwrap_or(after.len()));
    let closers = closers(&before[before.rfind('\n').map_or(0, |at| at + 1)..]);
    let endings = [rest, &closers, &format!("{closers}: pass"), &format!("{closers} => pass"), " import x"];
    let mut candidates = endings.into_iter().map(|ending| format!("{before}{name}{ending}{below}"));
    candidates.find(|text| !syntax::parse(text).is_broken(cursor)).or_else(|| Some(format!("{before}{name}{after}")))
}

/// What closes the brackets and quotes that are open at the end of a line.
fn closers(line: &str) -> String {
    let mut open: Vec<char> = Vec::new();
    for c in line.chars() {
        let in_string = matches!(open.last(), Some('"' | '\''));
        match c {
            _ if open.last() == Some(&c) => drop(open.pop()),
            '{' => open.push('}'),
            _ if in_string => {}
            '(' => open.push(')'),
            '[' => open.push(']'),
            '"' | '\'' => open.push(c),
            _ => {}
        }
    }
    open.iter().rev().collect()
}
