//! Studies, from the outside.

mod files;
mod pages;
mod runs;
mod threads;

use std::sync::atomic::{AtomicUsize, Ordering};

use experiments::{Results, Run, Study};
use search_core::{Limits, Search};

/// Reaching numbers from 1 by adding 1 or doubling: 24 runs, which are counted in `made`.
fn doubling(made: &AtomicUsize) -> Study<'_, u32> {
    let reach = move |goal: u32, limits| {
        made.fetch_add(1, Ordering::Relaxed);
        let steps = move |&at: &u32| {
            [(at + 1, 1), (at * 2, 1)].into_iter().filter(move |step| step.0 <= goal)
        };
        Search::from_fns(1, steps, move |&at| at == goal).limits(limits)
    };
    Study::new("doubling")
        .instances(1, [5, 6, 7])
        .instances(2, [16, 17, 5000])
        .contender("BFS", move |&goal, limits| reach(goal, limits).bfs())
        .random_contender("DFS", 3, move |&goal, limits, seed| {
            reach(goal, limits).shuffle(seed).dfs()
        })
        .limits(Limits::new().nodes(200))
}

fn timeless(results: &Results) -> Vec<Run> {
    let mut runs = results.runs().to_vec();
    runs.iter_mut().for_each(|run| run.seconds = 0.0);
    runs
}
