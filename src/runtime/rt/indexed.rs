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
    offsets: OnceCell<Offsets>,
}

impl<'a> Indexed<'a> {
    #[inline]
    pub fn new(text: &'a str) -> Self {
        Self { text, offsets: OnceCell::new() }
    }

    #[inline]
    pub fn characters(&self) -> Characters<'a, '_> {
        Characters { text: self.text, offsets: self.offsets.get_or_init(|| Offsets::of(self.text)) }
    }
}

/// A `str` field that the methods of its type index. It is a `String` in every other way.
#[derive(Clone, Default)]
pub struct Scanned {
    text: String,
    offsets: OnceLock<Offsets>,
}

impl Scanned {
    #[inline]
    pub fn new(text: String) -> Self {
        Self { text, offsets: OnceLock::new() }
    }

    #[inline]
    pub fn characters(&self) -> Characters<'_, '_> {
        Characters { text: &self.text, offsets: self.offsets.get_or_init(|| Offsets::of(&self.text)) }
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

/// Where each character of a text starts, and then its end, in about a byte each.
#[derive(Clone)]
struct Offsets {
    count: usize,
    /// There are none if the text is ASCII.
    runs: Vec<Run>,
}

/// So many characters that each starts less than 256 bytes after the first.
const RUN: usize = 64;

#[derive(Clone)]
struct Run {
    start: usize,
    distances: [u8; RUN],
}

impl Offsets {
    #[inline]
    fn of(text: &str) -> Self {
        if text.is_ascii() {
            return Self { count: text.len(), runs: Vec::new() };
        }
        let (count, mut next) = (text.chars().count(), 0);
        let scan_run = |_| {
            let mut run = Run { start: next, distances: [0; RUN] };
            for distance in &mut run.distances {
                *distance = (next - run.start) as u8;
                match text.as_bytes().get(next) {
                    Some(0..=127) => next += 1,
                    Some(first) => next += first.leading_ones() as usize,
                    None => break,
                }
            }
            run
        };
        Self { count, runs: (0..=count / RUN).map(scan_run).collect() }
    }

    #[inline]
    fn get(&self, position: usize) -> usize {
        let run = self.runs.get(position / RUN);
        run.map_or(position, |run| run.start + usize::from(run.distances[position % RUN]))
    }
}

/// A text that has been scanned.
#[derive(Clone, Copy)]
pub struct Characters<'a, 'b> {
    text: &'a str,
    offsets: &'b Offsets,
}

impl<'a> Characters<'a, '_> {
    #[inline]
    fn between(self, start: usize, end: usize) -> &'a str {
        &self.text[self.offsets.get(start)..self.offsets.get(end)]
    }

    #[inline]
    fn count(self) -> usize {
        self.offsets.count
    }

    #[inline]
    pub fn length(self) -> i64 {
        self.count() as i64
    }

    #[inline(always)]
    #[track_caller]
    pub fn char_at(self, index: i64) -> &'a str {
        let Some(position) = index::find(index, self.count()) else { text::out_of_range() };
        let start = self.offsets.get(position);
        // With a length that LLVM can see, a comparison with `"("` is one of two bytes.
        if self.text.as_bytes()[start].is_ascii() {
            &self.text[start..start + 1]
        } else {
            self.between(position, position + 1)
        }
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
