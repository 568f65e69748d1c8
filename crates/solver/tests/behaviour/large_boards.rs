//! Rules, beams and shortening.

use heuristics::tiles::Manhattan;
use puzzles::{Random, tiles::Goal};
use search_core::{Estimate, Heuristic};
use solver::{AtDepth, Method, Options, Solver};

use crate::goal;

#[test]
fn rules_solve_every_rectangle_and_goal() {
    let (solver, mut random, mut options) = (Solver::new(), Random::new(1), Options::new());
    options.method = Method::Rules;
    for (width, height, round) in (0..64 * 60).map(|i| (1 + i % 8, 1 + i / 8 % 8, i / 64)) {
        let usual = goal(&Goal::USUAL[round % 3], &format!("{width}x{height}"));
        let goal = if round % 2 == 0 { usual } else { random.board(&usual) };
        let board =
            if round % 5 == 0 { random.scramble(&goal, round as u64) } else { random.board(&goal) };
        options.goal = Goal::Given(goal.clone());
        let answer = solver.solve(&board, &options).unwrap();
        assert_eq!(board.after(answer.moves().unwrap()), Ok(goal), "{board}");
    }
}

#[test]
fn rules_take_about_four_times_manhattan_distance() {
    let (goal, mut options) = (goal(&Goal::BlankLast, "60x50"), Options::new());
    let board = Random::new(2).board(&goal);
    options.method = Method::Rules;
    let answer = Solver::new().solve(&board, &options).unwrap();
    assert_eq!(board.after(answer.moves().unwrap()), Ok(goal.clone()));
    assert!(
        answer.moves().unwrap().len() as f64
            <= 4.2 * f64::from(Manhattan::new(&goal).estimate(&board).cost())
    );
}

#[test]
fn a_budget_of_nodes_buys_a_much_shorter_answer_than_rules() {
    let (solver, mut random) = (Solver::new(), Random::new(3));
    for (size, kind) in [("5x5", 2), ("7x7", 0), ("9x8", 2), ("3x14", 1), ("16x15", 0), ("2x9", 2)]
    {
        let (goal, mut options) = (goal(&Goal::USUAL[kind], size), Options::new());
        let board = random.board(&goal);
        (options.goal, options.method) = (Goal::Given(goal.clone()), Method::Rules);
        let by_rules = solver.solve(&board, &options).unwrap().moves().unwrap().len();
        (options.method, options.max_nodes, options.threads) = (Method::Auto, Some(1_500_000), 2);
        // The nodes are the budget here; the default of ten seconds must not come first.
        options.timeout = Some(std::time::Duration::from_secs(600));
        let answer = solver.solve(&board, &options).unwrap();
        assert_eq!(board.after(answer.moves().unwrap()), Ok(goal));
        assert!(answer.stats().generated <= 1_500_000);
        assert!(
            answer.moves().unwrap().len() * 10 < by_rules * 9,
            "{size}: {by_rules} by rules, {answer:?}"
        );
    }
}

#[test]
fn a_large_board_near_its_goal_is_proven() {
    let goal = goal(&Goal::BlankLast, "12x12");
    let mut options = Options::new();
    (options.max_nodes, options.timeout) =
        (Some(3_000_000), Some(std::time::Duration::from_secs(600)));
    let answer = Solver::new().solve(&Random::new(4).scramble(&goal, 24), &options).unwrap();
    assert!(answer.is_optimal() && answer.limit().is_none());
}

#[test]
fn boards_are_drawn_at_their_true_depth() {
    let (solver, options, mut random) = (Solver::new(), Options::new(), Random::new(5));
    for (size, depth) in [("3x3", 31), ("4x4", 0), ("4x4", 41), ("6x6", 20)] {
        let board = AtDepth::new(&solver, size.parse().unwrap(), depth, &options)
            .unwrap()
            .draw(&mut random)
            .unwrap();
        assert_eq!(solver.solve(&board, &options).unwrap().moves().unwrap().len(), depth as usize);
    }
    assert!(AtDepth::new(&solver, "3x3".parse().unwrap(), 32, &options).is_err());
}
