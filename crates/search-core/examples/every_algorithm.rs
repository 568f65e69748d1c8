//! One problem, solved by each algorithm in turn. It also runs as WebAssembly.

#![allow(clippy::print_stdout)]

use std::{cell::Cell, time::Duration};

use search_core::{Algorithm, Limit, Limits, Promise, Search, SearchError, Zero};

thread_local!(static TICKS: Cell<u64> = const { Cell::new(0) });

/// A clock of the caller's own. In a browser it would call `performance.now()`.
fn ticking_clock() -> Duration {
    Duration::from_millis(TICKS.replace(TICKS.get() + 1))
}

fn main() -> Result<(), SearchError> {
    use Algorithm::*;
    // From 0 to 20 on a line, by steps of 1 that cost 2 and leaps of 4 that cost 5.
    let onward = |&n: &u32| [(n + 1, 2_u32), (n + 4, 5)].into_iter().filter(|step| step.0 <= 20);
    let back = |&n: &u32| {
        [(1, 2), (4, 5)].into_iter().filter_map(move |(by, cost)| Some((n.checked_sub(by)?, cost)))
    };
    let search =
        || Search::from_fns(0, onward, |&n| n == 20).estimate(Promise::Consistent, |&n| 20 - n);
    let exact = [UniformCost, AStar, AnytimeAStar(2.0), Fringe, IdaStar, Rbfs];
    let inexact =
        [Bfs, Dfs, DepthLimited(9), IterativeDeepening, Greedy, WeightedAStar(2.0), Beam(3)];
    for algorithm in exact.into_iter().chain(inexact) {
        let outcome = search().run(algorithm)?;
        let cost = outcome.solution().expect("there is a path").cost();
        println!("{algorithm:?}: cost {cost}, {} nodes", outcome.stats().generated);
        assert!(cost == 25 || !exact.contains(&algorithm));
    }
    assert!(search().predecessors(back).bidirectional([20], Zero)?.is_optimal());
    assert_eq!(search().all_optimal()?.count(), Some(1));

    let endless = || Search::from_fns(1_u64, |&n| [(2 * n, 1), (2 * n + 1, 1)], |&n| n == 40_000);
    assert!(endless().parallel_idastar(2)?.is_optimal());
    let limits = Limits::new().time(Duration::from_millis(50)).clock(ticking_clock);
    assert_eq!(endless().limits(limits).bfs()?.limit(), Some(Limit::Time));
    Ok(())
}
