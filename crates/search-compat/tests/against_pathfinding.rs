//! Both crates on the same seeded random graphs.

use std::collections::HashSet;

use ordered_float::OrderedFloat;
use pathfinding::prelude as theirs;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use search_compat::prelude as ours;

const NODES: u8 = 10;
const GOAL: u8 = NODES - 1;

/// Edges with loops, parallel edges and dead ends.
#[derive(Debug)]
struct Graph(Vec<(u8, u8, u32)>);

fn graphs(least_cost: u32) -> impl Iterator<Item = Graph> {
    (0..1500).map(move |seed| {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let edge = |_| {
            (
                rng.random_range(0..NODES),
                rng.random_range(0..NODES),
                rng.random_range(least_cost..5),
            )
        };
        Graph((0..8 + seed % 25).map(edge).collect())
    })
}

impl Graph {
    fn out(&self, node: u8) -> Vec<(u8, u32)> {
        self.0.iter().filter(|edge| edge.0 == node).map(|edge| (edge.1, edge.2)).collect()
    }

    fn into(&self, node: u8) -> Vec<(u8, u32)> {
        self.0.iter().filter(|edge| edge.1 == node).map(|edge| (edge.0, edge.2)).collect()
    }

    fn next(&self, node: u8) -> Vec<u8> {
        self.out(node).into_iter().map(|step| step.0).collect()
    }

    /// An estimate that is admissible, but not consistent.
    fn estimate(&self, node: u8) -> u32 {
        let truth = theirs::dijkstra(&node, |&n| self.out(n), is_goal).map_or(7, |found| found.1);
        truth / (1 + u32::from(node % 3))
    }

    /// The cost of a path; it panics if there is no such path.
    fn replay(&self, path: &[u8]) -> u32 {
        let step = |pair: &[u8]| {
            self.out(pair[0]).iter().filter(|step| step.0 == pair[1]).map(|step| step.1).min()
        };
        path.windows(2).map(|pair| step(pair).unwrap()).sum()
    }

    fn checked_cost(&self, found: Option<(Vec<u8>, u32)>) -> Option<u32> {
        let (path, cost) = found?;
        assert_eq!((path[0], path[path.len() - 1], self.replay(&path)), (0, GOAL, cost));
        assert_eq!(path.iter().collect::<HashSet<_>>().len(), path.len());
        Some(cost)
    }

    fn checked_length(&self, path: Option<Vec<u8>>) -> Option<usize> {
        path.inspect(|path| _ = self.replay(path)).map(|path| path.len())
    }
}

fn is_goal(&node: &u8) -> bool {
    node == GOAL
}

#[test]
fn cheapest_paths_cost_the_same() {
    for graph in graphs(0) {
        let out = |&node: &u8| graph.out(node);
        let estimate = |&node: &u8| graph.estimate(node);
        let expected = theirs::dijkstra(&0, out, is_goal).map(|found| found.1);
        for found in [
            ours::astar(&0, out, estimate, is_goal),
            ours::fringe(&0, out, estimate, is_goal),
            ours::idastar(&0, out, estimate, is_goal),
            ours::dijkstra(&0, out, is_goal),
            ours::dijkstra_bidirectional(&0, &GOAL, out, |&node| Graph::into(&graph, node)),
        ] {
            assert_eq!(graph.checked_cost(found), expected, "{graph:?}");
        }
        let real = |node: &u8| {
            out(node).into_iter().map(|(next, cost)| (next, OrderedFloat(f64::from(cost) / 10.0)))
        };
        let costs = [ours::dijkstra(&0, real, is_goal), theirs::dijkstra(&0, real, is_goal)];
        let [ours, theirs] = costs.map(|found| found.map(|found| found.1));
        assert_eq!(ours, theirs);
    }
}

#[test]
fn the_bags_hold_the_same_paths() {
    for graph in graphs(1) {
        let out = |&node: &u8| graph.out(node);
        let bags = [
            ours::astar_bag_collect(&0, out, |&node| graph.estimate(node), is_goal),
            theirs::astar_bag_collect(&0, out, |_| 0, is_goal),
        ];
        let [ours, theirs] = bags.map(|bag| {
            let (mut paths, cost) = bag?;
            paths.sort();
            Some((paths, cost))
        });
        assert_eq!(ours, theirs, "{graph:?}");
    }
}

#[test]
fn unweighted_searches_agree() {
    for graph in graphs(1) {
        let next = |&node: &u8| graph.next(node);
        let before =
            |&node: &u8| Graph::into(&graph, node).into_iter().map(|step| step.0).collect();
        let expected = theirs::bfs(&0, next, is_goal);
        assert_eq!(ours::bfs(&0, next, is_goal), expected);
        assert_eq!(ours::iddfs(0, next, is_goal), theirs::iddfs(0, next, is_goal));
        let both_ways = ours::bfs_bidirectional(&0, &GOAL, next, before);
        assert_eq!(graph.checked_length(both_ways), graph.checked_length(expected.clone()));
        assert_eq!(ours::bfs_loop(&0, next), theirs::bfs_loop(&0, next));
        assert_eq!(graph.checked_length(ours::dfs(0, next, is_goal)).is_some(), expected.is_some());

        let starts = || [&0, &1, &2].into_iter();
        assert_eq!(
            graph.checked_length(ours::bfs(
                search_compat::NodeRefs::from_iter(starts()),
                next,
                is_goal
            )),
            graph.checked_length(theirs::bfs(
                pathfinding::NodeRefs::from_iter(starts()),
                next,
                is_goal
            )),
        );
        assert_eq!(
            graph
                .checked_length(ours::bfs_loop(search_compat::NodeRefs::from_iter(starts()), next)),
            graph
                .checked_length(theirs::bfs_loop(pathfinding::NodeRefs::from_iter(starts()), next)),
        );
    }
}

#[test]
fn reachable_nodes_come_in_the_same_order() {
    for graph in graphs(0) {
        let next = |&node: &u8| graph.next(node);
        assert!(ours::bfs_reach(0, next).eq(theirs::bfs_reach(0, next)), "{graph:?}");
        assert!(ours::dfs_reach(0, next).eq(theirs::dfs_reach(0, next)), "{graph:?}");
        let mut deep = ours::dfs_reach(0, next);
        for left in (0..ours::dfs_reach(0, next).count()).rev() {
            deep.next();
            assert!((left.min(1)..=left).contains(&deep.remaining_nodes_low_bound()));
        }
        let out = |&node: &u8| graph.out(node);
        let costs = ours::dijkstra_reach(&0, out).map(|item| item.total_cost);
        assert!(costs.eq(theirs::dijkstra_reach(&0, out).map(|item| item.total_cost)));
    }
}

#[test]
fn distance_maps_agree() {
    for graph in graphs(0) {
        let out = |&node: &u8| graph.out(node);
        let (found, expected) = (ours::dijkstra_all(&0, out), theirs::dijkstra_all(&0, out));
        assert_eq!(found.len(), expected.len());
        for (node, (_, cost)) in &expected {
            assert_eq!(
                (found[node].1, graph.replay(&ours::build_path(node, &found))),
                (*cost, *cost)
            );
        }
        let (partial, stop) = ours::dijkstra_partial(&0, out, is_goal);
        assert_eq!(stop, theirs::dijkstra_partial(&0, out, is_goal).1);
        assert!(partial.iter().all(|(node, (_, cost))| expected[node].1 == *cost));
        assert!(stop.is_none_or(|goal| partial.contains_key(&goal)));
    }
}

/// The costs of all loopless paths that continue `path` to the goal.
fn enumerate(graph: &Graph, path: &[u8]) -> Vec<u32> {
    let end = path[path.len() - 1];
    if end == GOAL {
        return vec![graph.replay(path)];
    }
    let onward: HashSet<_> =
        graph.next(end).into_iter().filter(|next| !path.contains(next)).collect();
    onward.into_iter().flat_map(|next| enumerate(graph, &[path, &[next]].concat())).collect()
}

#[test]
fn the_k_shortest_paths_are_those_of_enumeration() {
    for graph in graphs(1) {
        let out = |&node: &u8| graph.out(node);
        let found = ours::yen(&0, out, is_goal, 6);
        assert_eq!(found.iter().collect::<HashSet<_>>().len(), found.len());
        let costs: Vec<_> =
            found.into_iter().filter_map(|path| graph.checked_cost(Some(path))).collect();
        let mut expected = enumerate(&graph, &[0]);
        expected.sort_unstable();
        expected.truncate(6);
        assert_eq!(costs, expected, "{graph:?}");
        // Where costs tie, `pathfinding` may skip a path and give a dearer one in its place.
        let peers = theirs::yen(&0, out, is_goal, 6);
        assert!(
            peers.len() <= costs.len()
                && peers.iter().zip(&costs).all(|(path, &cost)| cost <= path.1)
        );
    }
}

#[test]
fn iddfs_needs_neither_clone_nor_hash() {
    #[derive(Debug, PartialEq, Eq)]
    struct Bare(u32);
    let path = ours::iddfs(Bare(1), |n| [Bare(n.0 + 1), Bare(n.0 * 3)], |n| n.0 == 4);
    assert_eq!(path, Some(vec![Bare(1), Bare(3), Bare(4)]));
}

#[test]
#[should_panic = "less than zero"]
fn a_negative_cost_is_named() {
    ours::dijkstra(&0, |&n| [(n + 1, -1)], |&n| n == 3);
}
