//! The solver, from the outside.

mod batches;
mod every_algorithm;
mod large_boards;
mod pieces;
mod released_names;
mod tables;

use puzzles::tiles::{Board, Goal};

fn goal(kind: &Goal, size: &str) -> Board {
    kind.board(size.parse().unwrap()).unwrap()
}
