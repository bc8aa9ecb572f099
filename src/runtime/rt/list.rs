//! The methods of `list` that `Vec` lacks or has with other rules.

use std::borrow::Borrow;
use std::cell::Cell;
use std::cmp::Ordering;
use std::mem;

use super::index::{self, position};
use super::{Show, catch, display, fault, text};

#[inline]
pub fn get<T>(list: &[T], index: i64) -> Option<&T> {
    Some(&list[index::find(index, list.len())?])
}

#[inline]
#[track_caller]
pub fn pop<T>(list: &mut Vec<T>) -> T {
    let Some(last) = list.pop() else { empty() };
    last
}

#[track_caller]
pub fn pop_at<T>(list: &mut Vec<T>, index: i64) -> T {
    if list.is_empty() {
        empty();
    }
    remove(list, index)
}

#[cold]
#[track_caller]
fn empty() -> ! {
    fault("IndexError: pop from empty list")
}

#[track_caller]
pub fn remove<T>(list: &mut Vec<T>, index: i64) -> T {
    list.remove(position(index, list.len()))
}

pub fn insert<T>(list: &mut Vec<T>, index: i64, value: T) {
    list.insert(index::clamp(index, list.len()), value);
}

#[inline]
#[track_caller]
pub fn swap<T>(list: &mut [T], i: i64, j: i64) {
    list.swap(position(i, list.len()), position(j, list.len()));
}

#[track_caller]
pub fn expect_length<T>(list: &[T], expected: i64) {
    match (list.len() as i64).cmp(&expected) {
        Ordering::Less => {
            fault(format_args!("ValueError: not enough values to unpack (expected {expected}, got {})", list.len()))
        }
        Ordering::Greater => fault(format_args!("ValueError: too many values to unpack (expected {expected})")),
        Ordering::Equal => {}
    }
}

/// Only a hint, so one that cannot be met is ignored.
pub fn reserve<T>(list: &mut Vec<T>, more: i64) {
    let _ = list.try_reserve(more.max(0) as usize);
}

pub fn contains<T: Borrow<Q>, Q: PartialEq + ?Sized>(list: &[T], value: &Q) -> bool {
    list.iter().any(|item| item.borrow() == value)
}

pub fn count<T: Borrow<Q>, Q: PartialEq + ?Sized>(list: &[T], value: &Q) -> i64 {
    list.iter().filter(|&item| item.borrow() == value).count() as i64
}

#[track_caller]
pub fn index<T: Borrow<Q>, Q: PartialEq + ?Sized>(list: &[T], value: &Q) -> i64 {
    match list.iter().position(|item| item.borrow() == value) {
        Some(position) => position as i64,
        None => fault("ValueError: value not found in list"),
    }
}

#[inline]
#[track_caller]
pub fn slice<T: Clone>(list: &[T], start: Option<i64>, stop: Option<i64>, step: Option<i64>) -> Vec<T> {
    let Some(step) = step else { return list[index::span(list.len(), start, stop)].to_vec() };
    index::stride(list.len(), start, stop, step).into_iter().map(|at| list[at as usize].clone()).collect()
}

pub fn concat<T>(mut list: Vec<T>, mut more: Vec<T>) -> Vec<T> {
    list.append(&mut more);
    list
}

/// `list * times`
pub fn repeat<T: Clone>(mut list: Vec<T>, times: i64) -> Vec<T> {
    if list.len() <= 1 {
        // `[0] * n` is how a table is made, and `vec!` gets zeroed pages for it.
        return list.pop().map_or(list, |value| filled(value, times));
    }
    let times = times.max(0) as usize;
    let mut repeated = Vec::with_capacity(list.len().saturating_mul(times));
    for _ in 0..times {
        repeated.extend_from_slice(&list);
    }
    repeated
}

pub fn filled<T: Clone>(value: T, len: i64) -> Vec<T> {
    vec![value; len.max(0) as usize]
}

pub fn filter<T: Clone>(list: &[T], mut keep: impl FnMut(&T) -> bool) -> Vec<T> {
    list.iter().filter(|item| keep(item)).cloned().collect()
}

pub fn join<T: Show>(list: &[T], separator: &str) -> String {
    text::join(separator, list.iter().map(display))
}

pub fn sorted<T: PartialOrd>(items: impl Iterator<Item = T>, reverse: bool) -> Vec<T> {
    let mut list: Vec<T> = items.collect();
    sort(&mut list, reverse);
    list
}

pub fn sorted_by<T, K: PartialOrd>(items: impl Iterator<Item = T>, key: impl FnMut(&T) -> K, reverse: bool) -> Vec<T> {
    let mut list: Vec<T> = items.collect();
    sort_by(&mut list, key, reverse);
    list
}

pub fn sort<T: PartialOrd>(list: &mut [T], reverse: bool) {
    sort_with(list, |item| item, reverse);
}

/// Calls `key` once for each element, in order.
pub fn sort_by<T, K: PartialOrd>(list: &mut Vec<T>, key: impl FnMut(&T) -> K, reverse: bool) {
    let keys: Vec<K> = list.iter().map(key).collect();
    let mut keyed: Vec<(K, T)> = keys.into_iter().zip(list.drain(..)).collect();
    let outcome = catch(|| sort_with(&mut keyed, |pair| &pair.0, reverse));
    list.extend(keyed.into_iter().map(|pair| pair.1));
    outcome.unwrap_or_else(|fault| fault.resume());
}

/// A stable sort. If the order is not consistent, as with NaN, the elements end up in some order.
fn sort_with<T, K: PartialOrd>(list: &mut [T], key: impl Fn(&T) -> &K, reverse: bool) {
    /// Dropped only by a comparison that faults.
    struct Comparing<'a>(&'a Cell<bool>);

    impl Drop for Comparing<'_> {
        fn drop(&mut self) {
            self.0.set(true);
        }
    }

    // Reversing before and after keeps equal elements in their order.
    if reverse {
        list.reverse();
    }
    let faulted = Cell::new(false);
    let compare = |a: &T, b: &T| {
        let comparing = Comparing(&faulted);
        let order = key(a).partial_cmp(key(b));
        mem::forget(comparing);
        order.unwrap_or(Ordering::Equal)
    };
    // Rust's sort panics when it notices an inconsistent order, and leaves every element in the list.
    match catch(|| list.sort_by(compare)) {
        Err(fault) if faulted.get() => fault.resume(),
        _ if reverse => list.reverse(),
        _ => {}
    }
}
