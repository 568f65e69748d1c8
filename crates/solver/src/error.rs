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
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum SolveError {
    #[error(transparent)]
    Board(#[from] BoardError),
    #[error(transparent)]
    Search(#[from] SearchError),
    #[error(transparent)]
    Tables(#[from] PdbError),
    #[error(transparent)]
    WalkingDistance(#[from] TooLarge),
    #[error(transparent)]
    Model(#[from] LearnError),
    /// Options that do not go together, or do not suit the puzzle.
    #[error("{0}")]
    Unsupported(String),
    #[error("{}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
}

impl SolveError {
    pub(crate) fn io(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { path: path.into(), source }
    }
}

pub(crate) fn unsupported<T>(why: impl Into<String>) -> Result<T, SolveError> {
    Err(SolveError::Unsupported(why.into()))
}
