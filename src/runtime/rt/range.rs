//! `range(start, stop, step)` as a value.

use std::fmt::{self, Debug, Formatter};

use super::fault;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Range {
    pub start: i64,
    pub stop: i64,
    pub step: i64,
}

impl Range {
    #[inline]
    #[track_caller]
    pub fn new(start: i64, stop: i64, step: i64) -> Self {
        if step == 0 {
            fault("ValueError: range() arg 3 must not be zero");
        }
        Self { start, stop, step }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        if self.step > 0 { self.start >= self.stop } else { self.start <= self.stop }
    }

    #[inline]
    pub fn len(self) -> i64 {
        self.count().min(i64::MAX as u64) as i64
    }

    #[inline]
    fn count(self) -> u64 {
        if self.is_empty() { 0 } else { (self.stop.abs_diff(self.start) - 1) / self.step.unsigned_abs() + 1 }
    }

    #[inline]
    pub fn contains(self, n: i64) -> bool {
        let within = if self.step > 0 { self.start <= n && n < self.stop } else { self.stop < n && n <= self.start };
        within && n.abs_diff(self.start) % self.step.unsigned_abs() == 0
    }
}

impl Debug for Range {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self { start, stop, step: 1 } => write!(f, "range({start}, {stop})"),
            Self { start, stop, step } => write!(f, "range({start}, {stop}, {step})"),
        }
    }
}

impl IntoIterator for Range {
    type Item = i64;
    type IntoIter = Steps;

    #[inline]
    fn into_iter(self) -> Steps {
        Steps { next: self.start, step: self.step, left: self.count() }
    }
}

/// Counts what is left rather than comparing with the stop, which a step could wrap past.
#[derive(Clone, Debug)]
pub struct Steps {
    next: i64,
    step: i64,
    left: u64,
}

impl Iterator for Steps {
    type Item = i64;

    #[inline]
    fn next(&mut self) -> Option<i64> {
        self.left = self.left.checked_sub(1)?;
        let value = self.next;
        self.next = value.wrapping_add(self.step);
        Some(value)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left as usize, Some(self.left as usize))
    }
}

impl DoubleEndedIterator for Steps {
    #[inline]
    fn next_back(&mut self) -> Option<i64> {
        self.left = self.left.checked_sub(1)?;
        Some(self.next.wrapping_add(self.step.wrapping_mul(self.left as i64)))
    }
}

impl ExactSizeIterator for Steps {}
