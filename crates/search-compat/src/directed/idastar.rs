//! IDA*.

use std::hash::Hash;

use num_traits::Zero;

use crate::adapt::{informed, nodes_and_cost};

/// A cheapest path and its cost, by IDA*. The arguments are those of
/// [`astar`](super::astar::astar).
pub fn idastar<N, C, FN, IN, FH, FS>(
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
    nodes_and_cost(informed(start, successors, heuristic, success).idastar())
}
