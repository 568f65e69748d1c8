//! A model in search.

use heuristics::{pdb::PatternDatabase, tiles::Manhattan};
use learning::{
    Evaluation,
    tiles::{Bootstrap, Design, Labels, Model},
};
use puzzles::{
    Direction, Random,
    tiles::{Board, Packed16, SlidingTiles},
};
use search_core::{Algorithm, Cancel, Heuristic, Limits, Search};

use crate::{GO_ON, TINY, labels, train};

/// What A* makes of `model`, and of Manhattan distance.
fn beside_manhattan(model: &Model, fresh: &Labels) -> [Evaluation; 2] {
    let (goal, limits) = (fresh.goal(), Limits::new());
    let (puzzle, manhattan) = (SlidingTiles::<Board>::new(goal).unwrap(), Manhattan::new(goal));
    let starts = fresh.iter().map(|(board, moves)| (board.clone(), moves.len() as u32));
    [
        model.evaluate(fresh, 1.0, &limits, PatternDatabase::build).unwrap(),
        Evaluation::of(&puzzle, &manhattan, starts, |search| search.astar()).unwrap(),
    ]
}

#[test]
fn a_tiny_model_trained_from_nothing_beats_manhattan_distance_on_3x3() {
    let fresh = labels(200, 2).without(&TINY.1);
    let [ours, manhattan] = beside_manhattan(&TINY.0, &fresh);
    assert!(fresh.len() > 150 && ours.solved == fresh.len());
    assert!(4.0 * ours.expanded < manhattan.expanded && ours.excess < 0.05, "{ours:?}");
    assert!(ours.mean_error.abs() < 2.0 && manhattan.mean_error < -6.0, "{ours:?}");
    assert_eq!((manhattan.optimal, manhattan.excess, manhattan.overestimates), (1.0, 0.0, 0.0));
}

#[test]
fn bootstrapping_beats_manhattan_distance_without_a_true_label() {
    let (fresh, mut rounds) = (labels(100, 2), Vec::new());
    let mut bootstrap = Bootstrap::new(fresh.goal().size());
    (bootstrap.rounds, bootstrap.boards) = (20, 150);
    bootstrap.design.recipe.optimiser = learning::Optimiser::Adam(64);
    let model =
        bootstrap.run(fresh.goal(), None, PatternDatabase::build, &Cancel::new(), |round| {
            rounds.push(round.walk);
            GO_ON
        });
    let [ours, manhattan] = beside_manhattan(&model.unwrap(), &fresh);
    assert_eq!((rounds.len(), rounds[0], rounds[19]), (20, Some(9), None));
    assert!(3.0 * ours.expanded < manhattan.expanded && ours.excess < 0.1, "{ours:?}");
}

#[test]
fn every_algorithm_takes_a_model_and_none_calls_its_answer_optimal() {
    use Algorithm::*;
    let goal = TINY.0.goal();
    let (puzzle, board) =
        (SlidingTiles::<Packed16>::new(goal).unwrap(), Random::new(3).board(goal));
    let learned = TINY.0.heuristic(goal, PatternDatabase::build).unwrap();
    let search = || {
        Search::new(&puzzle, puzzle.state(&board).unwrap())
            .heuristic(&learned)
            // With time enough, anytime A* would prove its answer without the model, by trying every cheaper path.
            .limits(Limits::new().nodes(20_000))
    };
    let named = [AStar, WeightedAStar(1.5), AnytimeAStar(2.0), Greedy, IdaStar, Rbfs, Beam(20)];
    let others =
        [search().batch(8).astar(), search().batch(8).idastar(), search().parallel_idastar(2)];
    for outcome in named.map(|algorithm| search().run(algorithm)).into_iter().chain(others) {
        let outcome = outcome.unwrap();
        assert_eq!(board.after(outcome.solution().unwrap().actions()).as_ref(), Ok(goal));
        assert!(!outcome.is_optimal());
    }
}

#[test]
fn an_estimate_that_is_carried_along_equals_a_fresh_one() {
    let mut design = Design::new("3x3".parse().unwrap());
    (design.inputs.tables, design.recipe.epochs) = (Some("4-4+3-5".into()), 1);
    let model = train(&design, &labels(20, 1));
    let learned = model.heuristic(model.goal(), PatternDatabase::build).unwrap();
    let (mut board, mut random) = (model.goal().clone(), Random::new(1));
    let mut carried = learned.estimate(&board);
    for way in (0..500).map(|_| *random.choose(&Direction::ALL).unwrap()) {
        let Ok(next) = board.after(&[way]) else { continue };
        (carried, board) = (learned.update(&board, &carried, &way, &next), next);
        learned.finish(&mut (&board, &mut carried));
        assert_eq!(carried.real(), learned.estimate(&board).real());
    }
}
