//! The builtins that reduce an iterable to one value. Their items may be owned or borrowed.

use std::borrow::Borrow;
use std::ops::Add;

use super::fault;

#[inline]
pub fn sum<T: Add<Output = T> + Clone>(items: impl Iterator<Item = impl Borrow<T>>, start: T) -> T {
    items.fold(start, |total, item| total + item.borrow().clone())
}

/// The sum of `bool`s, or of integers that fit an `int`.
#[inline]
pub fn sum_narrow<T: Into<i64> + Copy>(items: impl Iterator<Item = impl Borrow<T>>) -> i64 {
    items.fold(0, |total, item| total.wrapping_add((*item.borrow()).into()))
}

#[inline]
pub fn any(mut items: impl Iterator<Item = bool>) -> bool {
    items.any(|item| item)
}

#[inline]
pub fn all(mut items: impl Iterator<Item = bool>) -> bool {
    items.all(|item| item)
}

#[inline]
#[track_caller]
pub fn min<T: PartialOrd + Clone>(items: impl Iterator<Item = impl Borrow<T>>, default: Option<T>) -> T {
    chosen("min", items.reduce(|best, item| if item.borrow() < best.borrow() { item } else { best }), default)
}

#[inline]
#[track_caller]
pub fn max<T: PartialOrd + Clone>(items: impl Iterator<Item = impl Borrow<T>>, default: Option<T>) -> T {
    chosen("max", items.reduce(|best, item| if best.borrow() < item.borrow() { item } else { best }), default)
}

#[track_caller]
pub fn min_by<T: Clone, K: PartialOrd>(
    items: impl Iterator<Item = impl Borrow<T>>,
    key: impl FnMut(&T) -> K,
    default: Option<T>,
) -> T {
    chosen("min", best_by(items, key, |new, best| new < best), default)
}

#[track_caller]
pub fn max_by<T: Clone, K: PartialOrd>(
    items: impl Iterator<Item = impl Borrow<T>>,
    key: impl FnMut(&T) -> K,
    default: Option<T>,
) -> T {
    chosen("max", best_by(items, key, |new, best| best < new), default)
}

/// The first item whose key no other beats.
fn best_by<T, I: Borrow<T>, K>(
    items: impl Iterator<Item = I>,
    mut key: impl FnMut(&T) -> K,
    beats: impl Fn(&K, &K) -> bool,
) -> Option<I> {
    let keyed = items.map(|item| (key(item.borrow()), item));
    Some(keyed.reduce(|best, new| if beats(&new.0, &best.0) { new } else { best })?.1)
}

#[inline]
#[track_caller]
fn chosen<T: Clone>(builtin: &str, best: Option<impl Borrow<T>>, default: Option<T>) -> T {
    match (best, default) {
        (Some(best), _) => best.borrow().clone(),
        (None, Some(default)) => default,
        (None, None) => fault(format_args!("ValueError: {builtin}() arg is an empty sequence")),
    }
}

#[inline]
#[track_caller]
pub fn next<T>(first: Option<T>) -> T {
    let Some(item) = first else { super::fault("ValueError: next() arg is an empty sequence") };
    item
}
