//! Names whose things live in other crates keep their types here.

use solver::{Animation, Shard, SolveError};

#[test]
fn their_errors_are_the_solvers() {
    assert!(matches!("3/2".parse::<Shard>(), Err(SolveError::Unsupported(_))));
    let shard: Shard = "2/3".parse().unwrap();
    assert!(shard.contains(5) && !shard.contains(6) && shard.to_string() == "2/3");

    let game = solver::play::Game::new(0);
    let off_the_board = Animation::of_tiles(game.board(), &[puzzles::Direction::Up]);
    assert!(matches!(off_the_board, Err(SolveError::Unsupported(why)) if why.contains("move 1")));
}
