//! The shortest way through a graph, of files or of packages, for messages that say how something is reached.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

/// The nodes from one of `starts` to `goal`, both included. Of two equally short chains, the one met first is taken.
pub(super) fn shortest_chain<N: Copy + Eq + Hash, I: Iterator<Item = N>>(
    starts: &[N],
    goal: N,
    successors: impl Fn(N) -> I,
) -> Option<Vec<N>> {
    let mut parents: FxHashMap<N, Option<N>> = starts.iter().map(|&start| (start, None)).collect();
    let mut queue: VecDeque<N> = starts.iter().copied().collect();
    while !parents.contains_key(&goal) {
        let node = queue.pop_front()?;
        for next in successors(node) {
            parents.entry(next).or_insert_with(|| {
                queue.push_back(next);
                Some(node)
            });
        }
    }
    let mut chain: Vec<N> = std::iter::successors(Some(goal), |node| parents[node]).collect();
    chain.reverse();
    Some(chain)
}
