//! The methods of `dict` that `HashMap` lacks.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Add;

use super::index::missing_key;
use super::{Key, show};

pub fn items<K: Clone, V: Clone>(dict: &HashMap<K, V>) -> Vec<(K, V)> {
    dict.iter().map(|(key, value)| (key.clone(), value.clone())).collect()
}

#[track_caller]
pub fn pop<K: Borrow<Q> + Eq + Hash, V, Q: Key + ?Sized>(dict: &mut HashMap<K, V>, key: &Q) -> V {
    let Some(value) = dict.remove(key) else { missing_key(&show(key)) };
    value
}

/// `dict[key] = dict.get(key, default) + amount`, with one search and no copy of a key that is there.
#[inline]
pub fn add<Q: Eq + Hash + ToOwned + ?Sized, V: Copy + Add<Output = V>>(
    dict: &mut HashMap<Q::Owned, V>,
    key: &Q,
    default: V,
    amount: V,
) where
    Q::Owned: Eq + Hash,
{
    match dict.get_mut(key) {
        Some(value) => *value = *value + amount,
        None => _ = dict.insert(key.to_owned(), default + amount),
    }
}

/// `dict | other`
pub fn merge<K: Eq + Hash, V>(mut dict: HashMap<K, V>, other: HashMap<K, V>) -> HashMap<K, V> {
    dict.extend(other);
    dict
}

pub fn from_keys<K: Eq + Hash, V: Clone>(keys: impl Iterator<Item = K>, value: V) -> HashMap<K, V> {
    keys.map(|key| (key, value.clone())).collect()
}
