//! Names for things of other crates, with this crate's error type.

use std::{fmt, str::FromStr};

use puzzles::{Direction, blocks::Grid, tiles::Board};

use crate::{SolveError, error::unsupported};

/// [`runner::Shard`]: jobs K, K + N, K + 2N, … of a batch, written `K/N`. The default is all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shard(runner::Shard);

impl Shard {
    /// Whether the job at `index`, from 1, belongs to it.
    pub fn contains(self, index: u64) -> bool {
        self.0.contains(index)
    }
}

impl FromStr for Shard {
    type Err = SolveError;

    fn from_str(text: &str) -> Result<Self, SolveError> {
        Ok(Self(text.parse()?))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// [`puzzles::Animation`]: a solution as an SVG picture that plays in a browser.
#[derive(Clone, Debug)]
pub struct Animation(puzzles::Animation);

impl Animation {
    /// The picture of up to 50,000 `moves` from `board`.
    pub fn of_tiles(board: &Board, moves: &[Direction]) -> Result<Self, SolveError> {
        puzzles::Animation::of_tiles(board, moves)
            .map(Self)
            .or_else(|error| unsupported(error.to_string()))
    }

    /// The picture of up to 50,000 `moves` of the agent from `grid`.
    pub fn of_blocks(grid: &Grid, moves: &[Direction]) -> Result<Self, SolveError> {
        puzzles::Animation::of_blocks(grid, moves)
            .map(Self)
            .or_else(|error| unsupported(error.to_string()))
    }
}

impl fmt::Display for Animation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
