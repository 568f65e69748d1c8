//! Sliding tiles.

use heuristics::{
    check,
    pdb::{Partition, PatternDatabase},
    tiles::{LinearConflict, Manhattan, Misplaced, WalkingDistance},
};
use proptest::{prelude::*, test_runner::RngSeed};
use puzzles::{
    Direction, Random,
    tiles::{Board, Goal, Packed16, Packed25, SlidingTiles, TileState},
};
use rayon::prelude::*;
use search_core::{
    Estimate, FnHeuristic, Heuristic, Limits, Max, Memoized, Promise, PruneParent, Search, Weighted,
};

fn goal(kind: &str, size: &str) -> Board {
    kind.parse::<Goal>().unwrap().board(size.parse().unwrap()).unwrap()
}

fn database(partition: &str, goal: &Board) -> PatternDatabase {
    PatternDatabase::build(&Partition::parse(partition, goal).unwrap().with_reflections()).unwrap()
}

fn keeps_its_promise<S: TileState>(
    puzzle: &SlidingTiles<S>,
    heuristic: &(impl Heuristic<S, Direction, u32> + Sync),
    truth: &[(S, u32)],
) {
    assert_eq!(heuristic.promise(), Promise::Consistent);
    truth.par_chunks(1000).for_each(|truth| {
        check::admissible(puzzle, heuristic, truth).unwrap();
        check::consistent(puzzle, heuristic, truth.iter().map(|known| &known.0)).unwrap();
    });
}

fn all_keep_their_promises<S: TileState>(goal: &Board, partition: &str, truth: &[(S, u32)]) {
    let (puzzle, manhattan) = (SlidingTiles::<S>::new(goal).unwrap(), Manhattan::new(goal));
    let (conflict, tables) = (LinearConflict::new(goal), database(partition, goal));
    let some = || truth.iter().step_by(7).map(|known| &known.0);
    keeps_its_promise(&puzzle, &Misplaced::new(goal), truth);
    keeps_its_promise(&puzzle, &manhattan, truth);
    keeps_its_promise(&puzzle, &conflict, truth);
    keeps_its_promise(&puzzle, &tables, truth);
    check::dominates(&puzzle, &manhattan, &Misplaced::new(goal), some()).unwrap();
    check::dominates(&puzzle, &conflict, &manhattan, some()).unwrap();
    check::dominates(&puzzle, &tables, &manhattan, some()).unwrap();
    if goal.size().cells() <= 16 {
        let walking = WalkingDistance::new(goal).unwrap();
        keeps_its_promise(&puzzle, &walking, truth);
        check::dominates(&puzzle, &walking, &manhattan, some()).unwrap();
    }
    let combined = Max(Weighted::new(&tables, 0.75).unwrap(), Memoized::new(&conflict, 100));
    keeps_its_promise(&puzzle, &combined, &truth[..truth.len().min(5000)]);
}

fn exhaustively(goal: &Board, partition: &str) {
    let puzzle = SlidingTiles::<Packed16>::new(goal).unwrap();
    let truth = check::true_costs(&puzzle, [*puzzle.goal()], Limits::new()).unwrap();
    all_keep_their_promises(goal, partition, &truth);
}

#[test]
fn admissible_on_every_small_board() {
    for kind in ["last", "first", "snail"] {
        for (size, partition) in
            [("2x2", "2-1"), ("3x2", "2-3"), ("2x4", "3-4+5-2"), ("5x1", "2-2"), ("1x4", "3")]
        {
            exhaustively(&goal(kind, size), partition);
        }
    }
    exhaustively(&goal("3 0 5 1/7 2 6 4", "4x2"), "1,7,3/2,4/5,6");
}

#[test]
fn admissible_on_every_3x3_board() {
    exhaustively(&goal("last", "3x3"), "4-4");
    exhaustively(&goal("snail", "3x3"), "3-5");
    exhaustively(&goal("8 0 3/1 6 2/5 7 4", "3x3"), "1,2,3,4,5,6/7,8");
}

#[test]
fn admissible_on_every_5x2_board() {
    exhaustively(&goal("first", "5x2"), "4-5");
}

fn along_optimal_paths<S: TileState>(goal: &Board, partition: &str, walk: u64) {
    let (puzzle, mut random) = (SlidingTiles::<S>::new(goal).unwrap(), Random::new(4));
    let mut truth = Vec::new();
    for _ in 0..12 {
        let search = Search::new(&puzzle, puzzle.state(&random.scramble(goal, walk)).unwrap());
        let outcome =
            search.heuristic(Manhattan::new(goal)).duplicates(PruneParent).idastar().unwrap();
        truth.extend(check::costs_along(&puzzle, outcome.solution().unwrap()));
    }
    assert!(truth.len() > 6 * walk as usize);
    all_keep_their_promises(goal, partition, &truth);
}

#[test]
fn admissible_along_optimal_paths_on_larger_boards() {
    along_optimal_paths::<Packed16>(&goal("last", "4x4"), "6-6-3+5-5-5", 50);
    along_optimal_paths::<Packed16>(&goal("snail", "4x4"), "5-5-5", 50);
    along_optimal_paths::<Packed16>(&goal("first", "5x3"), "4-5-5", 40);
    along_optimal_paths::<Packed25>(&goal("snail", "5x5"), "4-4-4-4-4-4", 36);
    along_optimal_paths::<Board>(&goal("last", "4x6"), "3-4-4-4-4-4", 30);
}

#[test]
fn one_table_of_all_tiles_is_exact() {
    let goal = goal("snail", "3x3");
    let (puzzle, tables) = (SlidingTiles::<Packed16>::new(&goal).unwrap(), database("8", &goal));
    for (state, cost) in check::true_costs(&puzzle, [*puzzle.goal()], Limits::new()).unwrap() {
        assert_eq!(tables.estimate(&state).cost(), cost);
    }
    let unsolvable = Search::new(&puzzle, puzzle.state(&"213/804/765".parse().unwrap()).unwrap());
    assert_eq!(
        unsolvable.heuristic(&tables).astar().unwrap().status(),
        search_core::Status::Exhausted
    );
}

#[test]
fn the_reference_boards_have_their_published_estimates() {
    let goal = goal("first", "3x3");
    for (text, misplaced, manhattan) in [
        ("237/180/654", 7, 15),
        ("708/461/532", 8, 17),
        ("576/243/810", 7, 18),
        ("102/345/678", 1, 1),
    ] {
        let board: Board = text.parse().unwrap();
        assert_eq!(Misplaced::new(&goal).estimate(&board).cost(), misplaced);
        assert_eq!(Manhattan::new(&goal).estimate(&board).cost(), manhattan);
    }
}

#[test]
fn linear_conflict_counts_tiles_that_must_leave() {
    let extra = |board: Board| {
        let goal = Goal::BlankLast.board(board.size()).unwrap();
        LinearConflict::new(&goal).estimate(&board).cost()
            - Manhattan::new(&goal).estimate(&board).cost()
    };
    assert_eq!(extra("312/456/780".parse().unwrap()), 2);
    assert_eq!(extra("321/456/780".parse().unwrap()), 4);
    let long_row = [3, 2, 1].into_iter().chain(4..140).chain([0]);
    assert_eq!(extra(Board::new("70x2".parse().unwrap(), long_row).unwrap()), 4);
}

#[test]
fn the_kit_catches_a_linear_conflict_that_counts_pairs() {
    let goal = goal("last", "3x3");
    let (puzzle, manhattan) =
        (SlidingTiles::<Packed16>::new(&goal).unwrap(), Manhattan::new(&goal));
    let by_pairs = FnHeuristic::new(Promise::Admissible, |state: &Packed16| {
        let in_conflict = |&(a, b): &(usize, usize)| {
            let homes = state.tile(a).checked_sub(1).zip(state.tile(b).checked_sub(1));
            homes.is_some_and(|(x, y)| {
                x > y
                    && ([b, x, y].iter().all(|c| c / 3 == a / 3)
                        || [b, x, y].iter().all(|c| c % 3 == a % 3))
            })
        };
        let pairs = (0..9).flat_map(|a| (a + 1..9).map(move |b| (a, b))).filter(in_conflict);
        manhattan.estimate(state).cost() + 2 * pairs.count() as u32
    });
    let truth = check::true_costs(&puzzle, [*puzzle.goal()], Limits::new()).unwrap();
    let fault = check::admissible(&puzzle, &by_pairs, &truth).unwrap_err();
    assert!(fault.to_string().contains("but the true cost is"), "{fault}");
    let states = || truth.iter().map(|known| &known.0);
    assert!(check::consistent(&puzzle, &by_pairs, states()).is_err());
    assert!(check::dominates(&puzzle, &manhattan, &by_pairs, states()).is_err());
}

#[test]
fn goals_that_differ_by_names_or_symmetry_share_their_tables() {
    let patterns =
        |name: &str, kind, size| Partition::parse(name, &goal(kind, size)).unwrap().patterns();
    assert_eq!(patterns("7-8", "first", "4x4"), patterns("7-8", "last", "4x4"));
    assert_eq!(patterns("3-4", "last", "4x2"), patterns("3-4", "5 0/7 6/1 3/2 4", "2x4"));
    assert_eq!(patterns("6-6-6-6", "last", "5x5").len(), 2);
    for (name, goal) in [
        ("6-6-3", goal("last", "4x4")),
        ("3-5", goal("snail", "3x3")),
        ("5-6", goal("last", "4x3")),
    ] {
        let plain = Partition::parse(name, &goal).unwrap();
        let reflected = plain.clone().with_reflections();
        assert_eq!(reflected.patterns(), plain.patterns());
        assert_eq!(reflected == plain, goal.size().width() != goal.size().height());
        assert_eq!(Partition::parse(&reflected.to_string(), &goal).unwrap(), reflected);
    }
}

#[test]
fn senseless_partitions_are_refused() {
    for (text, cause) in [
        ("7-7", "hold 14 tiles"),
        ("1,2/2,3", "tile 2 is listed twice"),
        ("1,16", "no tile 16"),
        ("15", "GB"),
        ("big", "no partition"),
        ("0-7-8", "not 0"),
    ] {
        let error = Partition::parse(text, &goal("last", "4x4")).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert!(Partition::parse("7-7-7-7-7", &goal("last", "6x6")).is_err());
    assert!(WalkingDistance::new(&goal("last", "5x5")).is_err());
    assert!(["5x3", "6x2"].iter().all(|size| WalkingDistance::new(&goal("last", size)).is_ok()));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn admissible_and_consistent_for_any_size_and_goal(width in 1..9_usize, height in 1..9_usize, seed: u64) {
        let mut random = Random::new(seed);
        let goal = random.board(&goal("last", &format!("{width}x{height}")));
        let (puzzle, board) = (SlidingTiles::<Board>::new(&goal)?, random.scramble(&goal, seed % 200));
        // A walk is no shorter than the optimum, so it bounds every admissible estimate.
        check::admissible(&puzzle, &LinearConflict::new(&goal), &[(board.clone(), (seed % 200) as u32)])?;
        check::consistent(&puzzle, &LinearConflict::new(&goal), [&board])?;
        check::consistent(&puzzle, &Manhattan::new(&goal), [&board])?;
    }
}
