//! Fringe search.

use std::hash::Hash;

use num_traits::{Bounded, Zero};

use crate::adapt::{informed, nodes_and_cost};

/// A cheapest path and its cost, by fringe search. The arguments are those of
/// [`astar`](super::astar::astar).
pub fn fringe<N, C, FN, IN, FH, FS>(
    start: &N,
    successors: FN,
    heuristic: FH,
    success: FS,
) -> Option<(Vec<N>, C)>
where
    N: Eq + Hash + Clone,
    C: Bounded + Zero + Ord + Copy,
    FN: FnMut(&N) -> IN,
    IN: IntoIterator<Item = (N, C)>,
    FH: FnMut(&N) -> C,
    FS: FnMut(&N) -> bool,
{
    nodes_and_cost(informed(start, successors, heuristic, success).fringe())
}
