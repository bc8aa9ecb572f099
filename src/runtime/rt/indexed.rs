//! Texts that are indexed many times. The first use scans one, and the later ones take constant time.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::fmt::{self, Debug, Formatter};
use std::hash::{Hash, Hasher};
use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;

use super::{index, text};

/// A text that a loop does not change.
pub struct Indexed<'a> {
    text: &'a str,
    offsets: OnceCell<Vec<usize>>,
}

impl<'a> Indexed<'a> {
    #[inline]
    pub fn new(text: &'a str) -> Self {
        Self { text, offsets: OnceCell::new() }
    }

    #[inline]
    pub fn characters(&self) -> Characters<'a, '_> {
        Characters { text: self.text, offsets: self.offsets.get_or_init(|| offsets(self.text)) }
    }
}

/// A `str` field that the methods of its type index. It is a `String` in every other way.
#[derive(Clone, Default)]
pub struct Scanned {
    text: String,
    offsets: OnceLock<Vec<usize>>,
}

impl Scanned {
    #[inline]
    pub fn new(text: String) -> Self {
        Self { text, offsets: OnceLock::new() }
    }

    #[inline]
    pub fn characters(&self) -> Characters<'_, '_> {
        Characters { text: &self.text, offsets: self.offsets.get_or_init(|| offsets(&self.text)) }
    }
}

impl Deref for Scanned {
    type Target = String;

    #[inline]
    fn deref(&self) -> &String {
        &self.text
    }
}

impl DerefMut for Scanned {
    #[inline]
    fn deref_mut(&mut self) -> &mut String {
        self.offsets.take();
        &mut self.text
    }
}

impl Debug for Scanned {
    #[inline]
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

impl PartialEq for Scanned {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for Scanned {}

impl PartialOrd for Scanned {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Scanned {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.text.cmp(&other.text)
    }
}

impl Hash for Scanned {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

#[inline]
fn offsets(text: &str) -> Vec<usize> {
    if text.is_ascii() { Vec::new() } else { text.char_indices().map(|it| it.0).chain([text.len()]).collect() }
}

/// A text that has been scanned.
#[derive(Clone, Copy)]
pub struct Characters<'a, 'b> {
    text: &'a str,
    /// Where each character starts, and then the end. It is empty if the text is ASCII.
    offsets: &'b [usize],
}

impl<'a> Characters<'a, '_> {
    #[inline]
    fn between(self, start: usize, end: usize) -> &'a str {
        match self.offsets {
            [] => &self.text[start..end],
            offsets => &self.text[offsets[start]..offsets[end]],
        }
    }

    #[inline]
    fn count(self) -> usize {
        self.offsets.len().checked_sub(1).unwrap_or(self.text.len())
    }

    #[inline]
    pub fn length(self) -> i64 {
        self.count() as i64
    }

    #[inline]
    #[track_caller]
    pub fn char_at(self, index: i64) -> &'a str {
        let Some(position) = index::find(index, self.count()) else { text::out_of_range() };
        self.between(position, position + 1)
    }

    #[inline]
    #[track_caller]
    pub fn slice(self, start: Option<i64>, stop: Option<i64>, step: Option<i64>) -> String {
        let Some(step) = step else {
            let span = index::span(self.count(), start, stop);
            return self.between(span.start, span.end).to_owned();
        };
        index::stride(self.count(), start, stop, step).into_iter().map(|at| self.char_at(at)).collect()
    }

    #[inline]
    pub fn find(self, part: &str, start: i64) -> i64 {
        let from = index::clamp(start, self.count());
        let found = text::find(self.between(from, self.count()), part, 0);
        if found < 0 || start > self.length() { -1 } else { from as i64 + found }
    }
}
