//! Every domain through every algorithm, against breadth-first search.

use heuristics::Gap;
use puzzles::{
    Random,
    blocks::BlocksWorld,
    pancakes::Pancakes,
    tiles::{Board, Goal},
};
use search_core::{Algorithm, Duplicates, Limit, Problem, Search};
use solver::{Answer, HeuristicKind, Method, Options, Solver, Status};

use crate::goal;

/// Each method, and whether it proves its answer.
fn methods() -> Vec<(Method, bool)> {
    use Algorithm::*;
    let exact = [Bfs, IterativeDeepening, UniformCost, AStar, AnytimeAStar(2.0), IdaStar, Rbfs]
        .map(Method::Search);
    let rough = [Dfs, DepthLimited(30), Greedy, WeightedAStar(2.0), Beam(300)].map(Method::Search);
    let exact = exact.into_iter().chain([Method::Auto, Method::Bidirectional]);
    exact.map(|method| (method, true)).chain(rough.map(|method| (method, false))).collect()
}

fn options(method: Method) -> Options {
    let mut options = Options::new();
    (options.method, options.threads) = (method, 2);
    options
}

fn judge(answer: &Answer, optimum: usize, is_exact: bool) {
    assert!(
        answer.lower_bound() as usize <= optimum && optimum <= answer.moves().unwrap().len(),
        "{answer:?}"
    );
    assert!(answer.is_optimal() || !is_exact, "{answer:?}");
}

#[test]
fn every_domain_goes_through_every_algorithm() {
    let (solver, mut random) = (Solver::new(), Random::new(1));
    let world =
        BlocksWorld::new(&"A../.B@/#..".parse().unwrap(), &"B../A../#..".parse().unwrap()).unwrap();
    let steps = Search::new(&world, world.start().clone()).bfs().unwrap().lower_bound() as usize;
    let (pancakes, stack) = (Pancakes::new(7), random.stack(&Pancakes::new(7)));
    let flips = Search::new(pancakes, stack.clone()).bfs().unwrap().lower_bound();
    for (method, is_exact) in methods() {
        for (size, walk) in [("3x3", 16), ("2x4", 15), ("5x4", 10), ("6x5", 9)] {
            // Blind descent does not come back from a large space.
            if walk <= 10
                && matches!(method, Method::Search(Algorithm::Dfs | Algorithm::DepthLimited(_)))
            {
                continue;
            }
            let (goal, mut options) =
                (goal(&Goal::Snail, size), options(Method::Search(Algorithm::Bfs)));
            options.goal = Goal::Snail;
            let board = random.scramble(&goal, walk);
            let optimum = solver.solve(&board, &options).unwrap().lower_bound() as usize;
            options.method = method;
            let answer = solver.solve(&board, &options).unwrap();
            assert_eq!(board.after(answer.moves().unwrap()), Ok(goal), "{method:?}");
            judge(&answer, optimum, is_exact);
        }
        judge(&solver.solve_blocks(&world, &options(method)).unwrap(), steps, is_exact);
        let search = Search::new(pancakes, stack.clone()).heuristic(Gap);
        let outcome = match method {
            Method::Search(algorithm) => search.run(algorithm),
            Method::Bidirectional => search.bidirectional([pancakes.goal()], search_core::Zero),
            _ => search.parallel_idastar(2),
        };
        let (outcome, mut sizes) = (outcome.unwrap(), stack.sizes().to_vec());
        outcome.solution().unwrap().actions().iter().for_each(|&top| sizes[..top.into()].reverse());
        assert!(sizes.is_sorted() && pancakes.is_goal(outcome.solution().unwrap().end()));
        assert!(
            outcome.lower_bound() <= flips && (outcome.is_optimal() || !is_exact),
            "{method:?}"
        );
    }
}

#[test]
fn every_heuristic_and_every_way_to_prune_gives_the_same_optimum() {
    let (solver, mut random, goal) = (Solver::new(), Random::new(2), goal(&Goal::BlankLast, "4x4"));
    let board = random.scramble(&goal, 34);
    let optimum = solver.solve(&board, &Options::new()).unwrap().lower_bound() as usize;
    for guide in
        ["auto", "manhattan", "linear-conflict", "walking-distance", "pdb", "pdb:5-5-5+6-6-3"]
    {
        for (algorithm, duplicates, batch) in [
            (Algorithm::IdaStar, Duplicates::Full, 1),
            (Algorithm::IdaStar, Duplicates::Parent, 16),
            (Algorithm::AStar, Duplicates::Full, 8),
        ] {
            let mut options = options(Method::Search(algorithm));
            (options.heuristic, options.duplicates, options.batch) =
                (guide.parse().unwrap(), duplicates, batch);
            assert_eq!(options.heuristic.to_string(), guide);
            judge(&solver.solve(&board, &options).unwrap(), optimum, true);
        }
    }
}

#[test]
fn insisting_turns_any_answer_into_a_proof() {
    let board: Board = "871602543".parse().unwrap();
    for method in [Method::Rules, Method::Search(Algorithm::Greedy)] {
        let mut options = options(method);
        assert!(!Solver::new().solve(&board, &options).unwrap().is_optimal());
        options.optimal = true;
        judge(&Solver::new().solve(&board, &options).unwrap(), 22, true);
    }
}

#[test]
fn limits_are_kept_and_named() {
    let (solver, board) = (Solver::new(), Random::new(3).board(&goal(&Goal::BlankLast, "4x4")));
    let mut options = Options::new();
    options.max_nodes = Some(500);
    let answer = solver.solve(&board, &options).unwrap();
    assert_eq!(
        (answer.status(), answer.limit(), answer.is_optimal()),
        (Status::Solved, Some(Limit::Nodes), false)
    );
    assert!(answer.stats().generated <= 500);
    options.optimal = true;
    assert_eq!(solver.solve(&board, &options).unwrap().status(), Status::Stopped);
    (options.max_nodes, options.max_memory, options.method) =
        (None, 1 << 20, Method::Search(Algorithm::Bfs));
    assert_eq!(solver.solve(&board, &options).unwrap().limit(), Some(Limit::Memory));
    options.cancel.cancel();
    (options.method, options.optimal) = (Method::Auto, false);
    let answer = solver.solve(&board, &options).unwrap();
    assert_eq!((answer.status(), answer.limit()), (Status::Solved, Some(Limit::Cancelled)));
}

#[test]
fn an_unsolvable_board_costs_no_search_and_names_a_goal_that_it_can_reach() {
    let answer = Solver::new().solve(&"123/804/765".parse().unwrap(), &Options::new()).unwrap();
    assert_eq!((answer.status(), answer.stats().expanded), (Status::Unsolvable, 0));
    assert!(answer.explanation().contains("\"snail\""), "{}", answer.explanation());
}

#[test]
fn a_blocks_world_that_only_search_can_judge_is_exhausted() {
    let world =
        BlocksWorld::new(&"ABC@/#.##".parse().unwrap(), &"CBA./#.##".parse().unwrap()).unwrap();
    let mut options = Options::new();
    for guide in [HeuristicKind::Auto, HeuristicKind::Pdb(None)] {
        options.heuristic = guide;
        assert_eq!(
            Solver::new().solve_blocks(&world, &options).unwrap().status(),
            Status::Unsolvable
        );
    }
}
