//! The k shortest paths.

use std::hash::Hash;

use indexmap::IndexMap;
use num_traits::Zero;
use rustc_hash::FxBuildHasher;
use search_core::OrderedSearch;

use crate::adapt::{assert_unlimited, or_panic, unpacked};

/// The `k` cheapest loopless paths from `start` to a node that `success` accepts, or all if there
/// are fewer. Each comes with its cost, and the cheapest comes first.
pub fn yen<N, C, FN, IN, FS>(
    start: &N,
    mut successors: FN,
    success: FS,
    k: usize,
) -> Vec<(Vec<N>, C)>
where
    N: Eq + Hash + Clone,
    C: Zero + Ord + Copy,
    FN: FnMut(&N) -> IN,
    IN: IntoIterator<Item = (N, C)>,
    FS: FnMut(&N) -> bool,
{
    // A path is told by its nodes alone, so of parallel steps only the cheapest counts.
    let merged = |node: &N| {
        let mut steps = IndexMap::<N, C, FxBuildHasher>::default();
        for (next, cost) in successors(node) {
            steps.entry(next).and_modify(|least| *least = cost.min(*least)).or_insert(cost);
        }
        steps
    };
    let search = OrderedSearch::new(start.clone(), C::zero(), merged, success);
    let mut paths = search.into_search().shortest_paths();
    let cheapest = paths.by_ref().take(k).map(|path| unpacked(or_panic(path))).collect();
    assert_unlimited(paths.limit());
    cheapest
}
