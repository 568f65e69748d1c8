//! What can go wrong in solving.

use std::{io, path::PathBuf};

use heuristics::{pdb::PdbError, tiles::TooLarge};
use learning::LearnError;
use puzzles::tiles::BoardError;
use search_core::SearchError;

/// A request that cannot be carried out. An unsolvable board or a limit is no error: see
/// [`Status`](crate::Status).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// A board that does not suit the goal.
    #[error(transparent)]
    Board(#[from] BoardError),
    /// A search that failed.
    #[error(transparent)]
    Search(#[from] SearchError),
    /// Pattern databases that cannot be had.
    #[error(transparent)]
    Tables(#[from] PdbError),
    /// A board that is too large for walking distance.
    #[error(transparent)]
    WalkingDistance(#[from] TooLarge),
    /// A model that cannot be read, or does not suit the board.
    #[error(transparent)]
    Learning(#[from] LearnError),
    /// Options that do not go together, or do not suit the puzzle.
    #[error("{0}")]
    Unsupported(String),
    /// Reading or writing failed.
    #[error("{}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's error.
        source: io::Error,
    },
}

impl SolveError {
    pub(crate) fn io(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { path: path.into(), source }
    }
}

impl From<runner::RunError> for SolveError {
    fn from(error: runner::RunError) -> Self {
        Self::Unsupported(error.to_string())
    }
}

pub(crate) fn unsupported<T>(why: impl Into<String>) -> Result<T, SolveError> {
    Err(SolveError::Unsupported(why.into()))
}
