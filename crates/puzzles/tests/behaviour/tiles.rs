//! Sliding tiles and pancakes.

use std::collections::HashMap;

use puzzles::{
    Random, Size, letters,
    pancakes::{Pancakes, Stack},
    tiles::{Board, Goal, Notation, Packed16, Packed25, SlidingTiles, Symmetry, TileState},
};
use search_core::{Algorithm, Limits, PruneParent, Search, Status};

fn goal(kind: &Goal, size: &str) -> Board {
    kind.board(size.parse().unwrap()).unwrap()
}

fn permutations(count: usize) -> Vec<Vec<usize>> {
    (0..count).fold(vec![vec![]], |shorter, new| {
        let widen = |old: &Vec<usize>, at| [&old[..at], &[new], &old[at..]].concat();
        shorter.iter().flat_map(|old| (0..=new).map(|at| widen(old, at))).collect()
    })
}

#[test]
fn solvability_agrees_with_exhaustive_search() {
    for size in ["1x1", "5x1", "1x4", "2x2", "3x2", "2x3", "4x2", "2x4"] {
        let size: Size = size.parse().unwrap();
        let all: Vec<_> =
            permutations(size.cells()).into_iter().map(|t| Board::new(size, t).unwrap()).collect();
        let odd = Goal::Given(Random::new(1).choose(&all).unwrap().clone());
        for goal in Goal::USUAL.iter().chain([&odd]).map(|goal| goal.board(size).unwrap()) {
            let puzzle = SlidingTiles::<Packed16>::new(&goal).unwrap();
            let reached = Search::new(&puzzle, *puzzle.goal()).explore().unwrap();
            for board in &all {
                let found = reached.distance(&puzzle.state(board).unwrap());
                assert_eq!(board.can_reach(&goal).is_ok(), found.is_some(), "{board} to {goal}");
            }
        }
    }
}

#[test]
fn the_usual_goals_are_as_people_draw_them() {
    assert_eq!(goal(&Goal::Snail, "3x3").to_string(), "1 2 3/8 0 4/7 6 5");
    assert_eq!(goal(&Goal::Snail, "4x2").to_string(), "1 2 3 4/0 7 6 5");
    assert_eq!(goal(&Goal::BlankFirst, "2x2").to_string(), "0 1/2 3");
}

#[test]
fn the_reference_boards_need_their_published_moves() {
    use Goal::{BlankFirst, BlankLast};
    for (text, kind, moves) in [
        ("237/180/654", BlankFirst, Some(17)),
        ("708/461/532", BlankFirst, Some(25)),
        ("576/243/810", BlankFirst, Some(28)),
        ("756/243/810", BlankFirst, None),
        ("312 475 68b", BlankFirst, Some(4)),
        ("125 348 67b", BlankFirst, Some(4)),
        ("3b2 615 748", BlankFirst, Some(5)),
        ("7b2 853 641", BlankFirst, None),
        ("123456780", BlankLast, Some(0)),
        ("123456708", BlankLast, Some(1)),
        ("120453786", BlankLast, Some(2)),
        ("012453786", BlankLast, Some(4)),
        ("871602543", BlankLast, Some(22)),
        ("123456870", BlankLast, None),
    ] {
        let (board, goal) = (text.parse::<Board>().unwrap(), goal(&kind, "3x3"));
        let puzzle = SlidingTiles::<Packed16>::new(&goal).unwrap();
        assert_eq!(board.can_reach(&goal).is_ok(), moves.is_some());
        for algorithm in [Algorithm::Bfs, Algorithm::UniformCost] {
            let outcome =
                Search::new(&puzzle, puzzle.state(&board).unwrap()).run(algorithm).unwrap();
            assert_eq!(outcome.solution().map(|path| path.len()), moves, "{text}");
            match outcome.solution() {
                Some(path) => {
                    assert!(outcome.is_optimal() && board.after(path.actions()) == Ok(goal.clone()))
                }
                None => assert_eq!(
                    (outcome.status(), outcome.stats().expanded),
                    (Status::Exhausted, 181_440)
                ),
            }
        }
    }
}

fn first_layers<S: TileState>(goal: &Board) -> Vec<Vec<Board>> {
    let puzzle = SlidingTiles::<S>::new(goal).unwrap();
    let found = Search::new(&puzzle, puzzle.goal().clone())
        .limits(Limits::new().depth(9))
        .explore()
        .unwrap();
    found.layers().map(|layer| layer.iter().map(|state| puzzle.board(state)).collect()).collect()
}

#[test]
fn every_state_type_plays_the_same_game() {
    for kind in Goal::USUAL {
        let (small, large) = (goal(&kind, "4x4"), goal(&kind, "5x5"));
        assert_eq!(first_layers::<Packed16>(&small), first_layers::<Board>(&small));
        assert_eq!(first_layers::<Packed25>(&small), first_layers::<Board>(&small));
        assert_eq!(first_layers::<Packed25>(&large), first_layers::<Board>(&large));
        assert!(SlidingTiles::<Packed16>::new(&large).is_err());
    }
}

#[test]
fn random_boards_are_uniform() {
    for (size, boards) in [("2x2", 12), ("3x2", 360), ("1x5", 5)] {
        let (goal, mut random, mut counts) =
            (goal(&Goal::Snail, size), Random::new(3), HashMap::new());
        (0..boards * 400).for_each(|_| *counts.entry(random.board(&goal)).or_insert(0) += 1);
        assert_eq!(counts.len(), boards);
        assert!(
            counts
                .iter()
                .all(|(board, count)| board.can_reach(&goal).is_ok() && (320..480).contains(count))
        );
    }
}

/// `rand` may change its shuffles between versions, and stored runs are resumed by their seeds.
#[test]
fn a_seed_gives_the_same_boards_in_every_release() {
    let goal = goal(&Goal::BlankLast, "4x4");
    assert_eq!(Random::new(1).board(&goal).to_string(), "14 10 9 2/7 1 13 8/11 12 0 3/4 5 6 15");
    let walked = Random::new(1).scramble(&goal, 30);
    assert_eq!(walked.to_string(), "5 7 1 4/9 2 3 8/13 6 11 12/10 0 14 15");
}

#[test]
fn walks_never_turn_back() {
    let goal = goal(&Goal::BlankLast, "3x3");
    let puzzle = SlidingTiles::<Packed16>::new(&goal).unwrap();
    let (reached, mut random) =
        (Search::new(&puzzle, *puzzle.goal()).explore().unwrap(), Random::new(5));
    for _ in 0..100 {
        assert_eq!(reached.distance(&puzzle.state(&random.scramble(&goal, 6)).unwrap()), Some(6));
        assert_eq!(reached.distance(&random.walk(&puzzle, puzzle.goal(), 6)), Some(6));
    }
}

#[test]
fn symmetries_and_notations_keep_the_moves() {
    let (start, moves) = (goal(&Goal::BlankLast, "4x3"), "ULLDRUUR");
    let (moves, fault) = Notation::Blank.read(&start, moves);
    assert_eq!((letters(&moves).as_str(), fault), ("ULLDRUUR", None));
    for symmetry in Symmetry::all() {
        let turned: Vec<_> = moves.iter().map(|&way| symmetry.direction(way)).collect();
        assert_eq!(
            symmetry.board(&start).after(&turned),
            Ok(symmetry.board(&start.after(&moves).unwrap()))
        );
        assert_eq!(symmetry.inverse().board(&symmetry.board(&start)), start);
    }
    for notation in [Notation::Blank, Notation::Tile, Notation::Number] {
        assert_eq!(
            notation.read(&start, &notation.write(&start, &moves).unwrap()),
            (moves.clone(), None)
        );
    }
    assert_eq!(Notation::Number.write(&start, &moves[..3]).unwrap(), "8 7 6");
}

#[test]
fn the_automaton_prunes_nodes_and_no_optimal_path() {
    for size in ["3x2", "2x4", "3x3"] {
        let puzzle = SlidingTiles::<Packed16>::new(&goal(&Goal::BlankLast, size)).unwrap();
        let automaton = puzzle.automaton(12).unwrap();
        let reached =
            Search::new(&puzzle, *puzzle.goal()).limits(Limits::new().depth(21)).explore().unwrap();
        let (mut pruned, mut plain) = (0, 0);
        for state in reached.states().iter().step_by(1 + reached.states().len() / 150) {
            let outcome =
                Search::new(&puzzle, *state).duplicates(&automaton).iterative_deepening().unwrap();
            assert_eq!(Some(outcome.solution().unwrap().cost()), reached.distance(state));
            pruned += outcome.stats().generated;
            plain += Search::new(&puzzle, *state)
                .duplicates(PruneParent)
                .idastar()
                .unwrap()
                .stats()
                .generated;
        }
        assert!(pruned < plain, "{size}: {pruned} against {plain}");
    }
}

#[test]
fn pancake_diameters_are_the_published_ones() {
    // The pancake numbers, sequence A058986 of the OEIS.
    for (count, diameter) in (1..).zip([0, 1, 3, 4, 5, 7, 8, 9]) {
        let puzzle = Pancakes::new(count);
        let reached = Search::new(puzzle, puzzle.goal()).explore().unwrap();
        assert_eq!(reached.layers().len(), diameter + 1);
        assert_eq!(reached.states().len(), (1..=usize::from(count)).product());
    }
    assert!(Stack::new([1, 1]).is_err() && Stack::new([0]).is_err());
}
