//! The saved state of a proof in pieces.

use puzzles::{
    Direction,
    tiles::{Board, Notation},
};
use serde::{Deserialize, Serialize};

use crate::{SolveError, error::unsupported};

/// How far one part of a proof has come. A proof is IDA*, with each iteration cut into the same numbered
/// pieces. Part K of N has pieces K, K + N, K + 2N and so on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    /// Which part this is, from 1.
    pub part: u64,
    /// The number of parts.
    pub parts: u64,
    /// The number of pieces in all parts together, or 0 before the search is cut.
    pub pieces: u64,
    /// No piece of this part has a solution of fewer moves than this.
    pub bound: u32,
    /// So many of its first pieces have none of just that length either.
    pub done: u64,
    /// The letters of the shortest solution that it knows.
    pub best: Option<String>,
}

impl Progress {
    /// Part `part` of `parts`, not yet begun.
    pub fn new(part: u64, parts: u64) -> Self {
        Self { part, parts, pieces: 0, bound: 0, done: 0, best: None }
    }

    /// The share of this part's pieces that the current iteration has searched.
    pub fn share(&self) -> f64 {
        self.done as f64 / self.pieces.div_ceil(self.parts.max(1)).max(1) as f64
    }

    /// The best solution, replayed, since a file may have been changed.
    pub(crate) fn solution(
        &self,
        board: &Board,
        goal: &Board,
    ) -> Result<Option<Vec<Direction>>, SolveError> {
        if !(1..=self.parts).contains(&self.part) {
            return unsupported(format!("a proof has no part {} of {}", self.part, self.parts));
        }
        let Some(letters) = &self.best else { return Ok(None) };
        let (moves, _) = Notation::Blank.read(board, letters);
        if !board.after(&moves).is_ok_and(|end| end == *goal) {
            return unsupported(
                "the saved proof has moves that do not solve its board; name another output",
            );
        }
        Ok(Some(moves))
    }
}
