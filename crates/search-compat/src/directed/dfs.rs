//! Depth-first search.

use std::{hash::Hash, iter::FusedIterator};

use search_core::{Problem, Search, Traversal, frontier::Lifo};

use crate::adapt::{Unweighted, assert_unlimited, nodes, or_panic};

/// Some path from `start` to a node that `success` accepts, with both ends. Successors are tried
/// in their order.
pub fn dfs<N, FN, IN, FS>(start: N, successors: FN, success: FS) -> Option<Vec<N>>
where
    N: Eq + Hash + Clone,
    FN: FnMut(&N) -> IN,
    IN: IntoIterator<Item = N>,
    FS: FnMut(&N) -> bool,
{
    nodes(Search::from_steps(start, successors, success).dfs())
}

/// Each node that `start` can reach, lazily and once, in depth-first preorder. Siblings come in
/// the order of `successors`.
pub fn dfs_reach<N, FN, IN>(start: N, successors: FN) -> DfsReachable<N, FN>
where
    N: Eq + Hash + Clone,
    FN: FnMut(&N) -> IN,
    IN: IntoIterator<Item = N>,
{
    DfsReachable(Search::new(Unweighted::new(successors), start).depth_first())
}

/// The iterator of [`dfs_reach`].
#[allow(missing_debug_implementations)]
pub struct DfsReachable<N, FN>(Traversal<Unweighted<N, FN>, Lifo>)
where
    Unweighted<N, FN>: Problem;

impl<N, FN> DfsReachable<N, FN>
where
    Unweighted<N, FN>: Problem,
{
    /// How many nodes are known to be still to come.
    pub fn remaining_nodes_low_bound(&self) -> usize {
        self.0.waiting()
    }
}

impl<N, FN, IN> Iterator for DfsReachable<N, FN>
where
    N: Eq + Hash + Clone,
    FN: FnMut(&N) -> IN,
    IN: IntoIterator<Item = N>,
{
    type Item = N;

    fn next(&mut self) -> Option<N> {
        let item = self.0.next();
        assert_unlimited(self.0.limit());
        item.map(|item| or_panic(item).0)
    }
}

impl<N, FN, IN> FusedIterator for DfsReachable<N, FN>
where
    N: Eq + Hash + Clone,
    FN: FnMut(&N) -> IN,
    IN: IntoIterator<Item = N>,
{
}
