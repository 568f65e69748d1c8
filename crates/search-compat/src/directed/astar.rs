//! A*, for one cheapest path or for all of them.

use std::{hash::Hash, iter::FusedIterator};

use num_traits::Zero;
use search_core::Routes;

use crate::adapt::{assert_unlimited, informed, nodes_and_cost, or_panic};

/// A cheapest path from `start` to a node that `success` accepts, with both ends, and its cost.
/// `successors` gives each next node with the cost of the step. `heuristic` must never exceed the
/// true remaining cost.
#[inline]
pub fn astar<N, C, FN, IN, FH, FS>(
    start: &N,
    successors: FN,
    heuristic: FH,
    success: FS,
) -> Option<(Vec<N>, C)>
where
    N: Eq + Hash + Clone,
    C: Zero + Ord + Copy,
    FN: FnMut(&N) -> IN,
    IN: IntoIterator<Item = (N, C)>,
    FH: FnMut(&N) -> C,
    FS: FnMut(&N) -> bool,
{
    nodes_and_cost(informed(start, successors, heuristic, success).astar())
}

/// Every cheapest path, made one at a time, and their cost. The arguments are those of [`astar`].
pub fn astar_bag<N, C, FN, IN, FH, FS>(
    start: &N,
    successors: FN,
    heuristic: FH,
    success: FS,
) -> Option<(AstarSolution<N>, C)>
where
    N: Eq + Hash + Clone,
    C: Zero + Ord + Copy,
    FN: FnMut(&N) -> IN,
    IN: IntoIterator<Item = (N, C)>,
    FH: FnMut(&N) -> C,
    FS: FnMut(&N) -> bool,
{
    let all = or_panic(informed(start, successors, heuristic, success).all_optimal());
    assert_unlimited(all.outcome().limit());
    let cost = all.outcome().solution()?.cost().get(C::zero());
    Some((AstarSolution(all.into_routes()), cost))
}

/// [`astar_bag`], with the paths in a vector. There may be exponentially many.
pub fn astar_bag_collect<N, C, FN, IN, FH, FS>(
    start: &N,
    successors: FN,
    heuristic: FH,
    success: FS,
) -> Option<(Vec<Vec<N>>, C)>
where
    N: Eq + Hash + Clone,
    C: Zero + Ord + Copy,
    FN: FnMut(&N) -> IN,
    IN: IntoIterator<Item = (N, C)>,
    FH: FnMut(&N) -> C,
    FS: FnMut(&N) -> bool,
{
    astar_bag(start, successors, heuristic, success).map(|(paths, cost)| (paths.collect(), cost))
}

/// The iterator of [`astar_bag`].
#[derive(Clone, Debug)]
pub struct AstarSolution<N>(Routes<N>);

impl<N: Clone + Eq + Hash> Iterator for AstarSolution<N> {
    type Item = Vec<N>;

    fn next(&mut self) -> Option<Vec<N>> {
        self.0.next()
    }
}

impl<N: Clone + Eq + Hash> FusedIterator for AstarSolution<N> {}
