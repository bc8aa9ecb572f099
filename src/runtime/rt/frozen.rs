//! The order in which a const dict or set was written.
//!
//! It is an ordinary `HashMap` or `HashSet`. Each of those has a hasher with keys of its own, which its copies share, so
//! the order is kept beside it under a hash that only this hasher gives.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::{self, Debug, Formatter};
use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::Mutex;

use super::output::lock;

/// For each collection, the position of each key's hash.
static ORDERS: Mutex<BTreeMap<u64, BTreeMap<u64, usize>>> = Mutex::new(BTreeMap::new());

pub fn dict<K: Eq + Hash, V, const N: usize>(pairs: [(K, V); N]) -> HashMap<K, V> {
    let mut dict = HashMap::with_hasher(recorded(pairs.iter().map(|pair| &pair.0)));
    dict.extend(pairs);
    dict
}

pub fn set<T: Eq + Hash, const N: usize>(elements: [T; N]) -> HashSet<T> {
    let mut set = HashSet::with_hasher(recorded(elements.iter()));
    set.extend(elements);
    set
}

fn recorded<'a, K: Hash + 'a>(keys: impl Iterator<Item = &'a K>) -> RandomState {
    let (hasher, mut order) = (RandomState::new(), BTreeMap::new());
    for (position, key) in keys.enumerate() {
        order.entry(hasher.hash_one(key)).or_insert(position);
    }
    lock(&ORDERS).insert(hasher.hash_one(()), order);
    hasher
}

pub fn items<K: Hash + Clone, V: Clone>(dict: &HashMap<K, V>) -> std::vec::IntoIter<(K, V)> {
    in_order(dict.hasher(), super::dict::items(dict), |pair| &pair.0)
}

pub fn elements<T: Hash + Clone>(set: &HashSet<T>) -> std::vec::IntoIter<T> {
    in_order(set.hasher(), set.iter().cloned().collect(), |element| element)
}

fn in_order<T, K: Hash>(hasher: &RandomState, mut items: Vec<T>, key: fn(&T) -> &K) -> std::vec::IntoIter<T> {
    if let Some(order) = lock(&ORDERS).get(&hasher.hash_one(())) {
        items.sort_by_cached_key(|item| order.get(&hasher.hash_one(key(item))));
    }
    items.into_iter()
}

/// A dict or set whose debug form is in that order.
pub struct Ordered<'a, C>(pub &'a C);

impl<K: Hash + Clone + Debug, V: Clone + Debug> Debug for Ordered<'_, HashMap<K, V>> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(items(self.0)).finish()
    }
}

impl<T: Hash + Clone + Debug> Debug for Ordered<'_, HashSet<T>> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(elements(self.0)).finish()
    }
}
