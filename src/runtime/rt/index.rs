//! Subscripts: `xs[i]`, `d[k]`, and the bounds of `xs[a:b:c]`.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;

use super::{Key, Range, fault, show};

/// An element of a list. A negative index counts from the end.
pub trait At<T> {
    #[track_caller]
    fn at(&self, index: i64) -> &T;
    #[track_caller]
    fn at_mut(&mut self, index: i64) -> &mut T;
}

impl<T> At<T> for [T] {
    #[inline]
    fn at(&self, index: i64) -> &T {
        &self[position(index, self.len())]
    }

    #[inline]
    fn at_mut(&mut self, index: i64) -> &mut T {
        &mut self[position(index, self.len())]
    }
}

/// Where an index points among `len` elements, if it does.
#[inline]
pub(super) fn find(index: i64, len: usize) -> Option<usize> {
    let position = if index < 0 { index.wrapping_add(len as i64) } else { index } as u64;
    if position < len as u64 { Some(position as usize) } else { None }
}

#[inline]
#[track_caller]
pub(super) fn position(index: i64, len: usize) -> usize {
    // The usual case takes the one comparison that Rust's own indexing does.
    if (index as u64) < len as u64 {
        return index as usize;
    }
    let from_end = index.wrapping_add(len as i64) as u64;
    // The first test adds nothing, but lets LLVM drop this path where it knows that the index is not negative.
    if index >= 0 || from_end >= len as u64 {
        out_of_range(index, len);
    }
    from_end as usize
}

#[cold]
#[track_caller]
fn out_of_range(index: i64, len: usize) -> ! {
    fault(format_args!("IndexError: index {index} out of range for list of length {len}"))
}

/// A value of a dict. The `debug` methods are for Rust's key types, which have no display form.
pub trait AtKey<K, V> {
    #[track_caller]
    fn at<Q: Key + ?Sized>(&self, key: &Q) -> &V
    where
        K: Borrow<Q>;
    #[track_caller]
    fn at_mut<Q: Key + ?Sized>(&mut self, key: &Q) -> &mut V
    where
        K: Borrow<Q>;
    #[track_caller]
    fn at_debug(&self, key: &K) -> &V;
    #[track_caller]
    fn at_debug_mut(&mut self, key: &K) -> &mut V;
}

impl<K: Eq + Hash + Debug, V> AtKey<K, V> for HashMap<K, V> {
    #[inline]
    fn at<Q: Key + ?Sized>(&self, key: &Q) -> &V
    where
        K: Borrow<Q>,
    {
        let Some(value) = self.get(key) else { missing_key(&show(key)) };
        value
    }

    #[inline]
    fn at_mut<Q: Key + ?Sized>(&mut self, key: &Q) -> &mut V
    where
        K: Borrow<Q>,
    {
        let Some(value) = self.get_mut(key) else { missing_key(&show(key)) };
        value
    }

    fn at_debug(&self, key: &K) -> &V {
        let Some(value) = self.get(key) else { missing_key(&format_args!("{key:?}")) };
        value
    }

    fn at_debug_mut(&mut self, key: &K) -> &mut V {
        let Some(value) = self.get_mut(key) else { missing_key(&format_args!("{key:?}")) };
        value
    }
}

#[cold]
#[track_caller]
pub(super) fn missing_key(key: &dyn Display) -> ! {
    fault(format_args!("KeyError: '{key}' not found in dict"))
}

/// A bound of a forward slice, or where `insert` puts an element.
#[inline]
pub(super) fn clamp(index: i64, len: usize) -> usize {
    let len = len as i64;
    (if index < 0 { (index + len).max(0) } else { index.min(len) }) as usize
}

/// The positions that a slice without a step takes from `len` elements.
#[inline]
pub(super) fn span(len: usize, start: Option<i64>, stop: Option<i64>) -> std::ops::Range<usize> {
    let start = start.map_or(0, |it| clamp(it, len));
    start..stop.map_or(len, |it| clamp(it, len)).max(start)
}

/// The positions that a slice with a step takes from `len` elements.
#[track_caller]
pub(super) fn stride(len: usize, start: Option<i64>, stop: Option<i64>, step: i64) -> Range {
    if step == 0 {
        fault("ValueError: slice step cannot be zero");
    }
    if step > 0 {
        let span = span(len, start, stop);
        return Range::new(span.start as i64, span.end as i64, step);
    }
    let last = len as i64 - 1;
    let bound = |index: i64| if index < 0 { (index + len as i64).max(-1) } else { index.min(last) };
    Range::new(start.map_or(last, bound), stop.map_or(-1, bound), step)
}
