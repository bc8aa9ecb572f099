//! Marked text to a file: indentation and the source map come from one pass.
//!
//! The printers build plain strings, in which control characters bracket the parts that the map should know. No such
//! character is in the Rust itself, where string literals escape them.

use std::ops::Range;

use super::foreign::Site;
use crate::hir::Loc;

const OPEN: char = '\u{1}';
const INDEX_END: char = '\u{2}';
const CLOSE: char = '\u{3}';

/// Deeper code is indented no further, or its text would grow with the square of its depth.
const MAX_INDENT: usize = 40;

/// What a stretch of generated Rust stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    pub loc: Loc,
    /// The guess that was made there, if rustc is to judge it.
    pub site: Option<Site>,
}

/// Unindented lines of Rust, and the marks that they refer to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Fragment {
    pub text: String,
    marks: Vec<Mark>,
}

impl Fragment {
    /// `text` with a mark around it, to be used somewhere in this fragment.
    pub fn mark(&mut self, loc: Loc, site: Option<Site>, text: &str) -> String {
        self.marks.push(Mark { loc, site });
        format!("{OPEN}{}{INDEX_END}{text}{CLOSE}", self.marks.len() - 1)
    }

    /// The text of `other`, to be used somewhere in this fragment.
    pub fn include(&mut self, other: &Fragment) -> String {
        let mut pieces = other.text.split(OPEN);
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for (index, rest) in pieces.map(split_index) {
            text += &format!("{OPEN}{}{INDEX_END}{rest}", index + self.marks.len());
        }
        self.marks.extend(other.marks.iter().cloned());
        text
    }

    pub fn line(&mut self, line: impl AsRef<str>) {
        self.text.push_str(line.as_ref());
        self.text.push('\n');
    }

    /// The indented text, and its marks in the order in which they start.
    pub fn finish(&self) -> (String, Vec<(Range<usize>, Mark)>) {
        let mut text = String::with_capacity(self.text.len() * 2);
        let mut map: Vec<(Range<usize>, Mark)> = Vec::new();
        let mut open = Vec::new();
        let mut depth = 0_usize;
        for line in self.text.trim_end().lines() {
            let plain = unmarked(line);
            let is_comment = plain.starts_with("//");
            if plain.starts_with(['}', ']']) {
                depth = depth.saturating_sub(1);
            }
            if !plain.is_empty() {
                text.extend(std::iter::repeat_n("    ", depth.min(MAX_INDENT)));
            }
            let mut rest = line;
            while let Some(at) = rest.find([OPEN, CLOSE]) {
                text.push_str(&rest[..at]);
                let opens = rest[at..].starts_with(OPEN);
                rest = &rest[at + 1..];
                if opens {
                    let index;
                    (index, rest) = split_index(rest);
                    open.push(map.len());
                    map.push((text.len()..text.len(), self.marks[index].clone()));
                } else if let Some(entry) = open.pop() {
                    map[entry].0.end = text.len();
                }
            }
            text.push_str(rest);
            text.push('\n');
            depth += usize::from(plain.ends_with(['{', '[']) && !is_comment);
        }
        (text, map)
    }
}

/// The text without its marks.
pub fn unmarked(text: &str) -> String {
    let mut pieces = text.split(OPEN);
    let first = pieces.next().unwrap_or_default();
    std::iter::once(first).chain(pieces.map(|piece| split_index(piece).1)).flat_map(|it| it.split(CLOSE)).collect()
}

fn split_index(after_open: &str) -> (usize, &str) {
    let (index, rest) = after_open.split_once(INDEX_END).expect("`Fragment::mark` ends the index");
    (index.parse().expect("`Fragment::mark` writes a number"), rest)
}
