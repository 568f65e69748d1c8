//! Proofs in pieces: resumed, shared out and joined.

use puzzles::{
    Random, letters,
    tiles::{Board, Goal},
};
use solver::{Method, Options, Progress, Record, Solver, Status};

/// A board, its optimum by plain IDA*, and a proof of it that begins from the long solution of the rules.
fn task(solver: &Solver, seed: u64, part: u64, parts: u64) -> (Board, usize, Progress) {
    let goal = Goal::BlankLast.board("4x4".parse().unwrap()).unwrap();
    let board = Random::new(seed).scramble(&goal, 60);
    let mut options = Options::new();
    let optimum = solver.solve(&board, &options).unwrap().moves().unwrap().len();
    options.method = Method::Rules;
    let mut progress = Progress::new(part, parts);
    progress.best = solver.solve(&board, &options).unwrap().moves().map(letters);
    (board, optimum, progress)
}

#[test]
fn a_proof_that_is_stopped_again_and_again_ends_at_the_optimum() {
    let solver = Solver::new();
    let (board, optimum, mut progress) = task(&solver, 4, 1, 1);
    let mut options = Options::new();
    options.max_nodes = Some(50_000);
    for stops in 0..100 {
        let answer = solver.prove(&board, &options, progress, |_| ()).unwrap();
        assert!(answer.lower_bound() as usize <= optimum);
        let Some(saved) = Record::new(1, None, Ok(&answer)).proof else {
            assert!(answer.is_optimal(), "{answer:?}");
            assert_eq!(answer.moves().unwrap().len(), optimum);
            assert!(stops > 0, "the limit is too high to stop the proof: {answer:?}");
            return;
        };
        progress = saved;
    }
    panic!("the proof does not advance");
}

#[test]
fn parts_are_optimal_only_all_together() {
    let solver = Solver::new();
    let folder = tempfile::tempdir().unwrap();
    let goal = Goal::BlankLast.board("4x4".parse().unwrap()).unwrap();
    let write = |name: &str, seed, part, parts| {
        let (board, optimum, progress) = task(&solver, seed, part, parts);
        let answer = solver.prove(&board, &Options::new(), progress, |_| ()).unwrap();
        assert!(!answer.is_optimal());
        let record = Record::new(1, Some(board.to_string()), Ok(&answer)).towards(&goal);
        let path = folder.path().join(name);
        std::fs::write(&path, format!("{record}\n{{\"index\":1,\"sta")).unwrap();
        (path, optimum)
    };
    let [(one, optimum), (two, _)] = [write("one", 1, 1, 2), write("two", 1, 2, 2)];
    let whole = &solver::merge(&[&two, &one]).unwrap()[0].1;
    assert!(whole.is_optimal() && whole.moves().unwrap().len() == optimum);
    let half = &solver::merge(&[&one, &one]).unwrap()[0].1;
    assert!(half.status() == Status::Stopped && half.explanation().ends_with(": 2/2"));
    for (other, cause) in
        [(write("third", 1, 2, 3).0, "other parts"), (write("else", 2, 2, 2).0, "another board")]
    {
        assert!(solver::merge(&[&one, &other]).unwrap_err().to_string().contains(cause));
    }
}
