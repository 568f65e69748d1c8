//! What can go wrong in learning.

use std::{
    io,
    path::{Path, PathBuf},
};

use heuristics::pdb::PdbError;
use puzzles::tiles::BoardError;
use search_core::SearchError;
use storage::Fault;

/// Why labels or a model cannot be made, read or used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LearnError {
    /// A board that does not suit its use.
    #[error(transparent)]
    Board(#[from] BoardError),
    /// The pattern databases among the inputs.
    #[error(transparent)]
    Tables(#[from] PdbError),
    /// A search that failed.
    #[error(transparent)]
    Search(#[from] SearchError),
    /// Settings, data or a model that do not go together.
    #[error("{0}")]
    Unsupported(String),
    /// The loss grew without bound.
    #[error("training diverged in epoch {epoch}; try a lower rate than {rate}")]
    #[non_exhaustive]
    Diverged {
        /// The epoch, from 1.
        epoch: usize,
        /// The learning rate.
        rate: f64,
    },
    /// The caller stopped the work before there was a result.
    #[error("training was stopped before it had made a model")]
    Stopped,
    /// A file that is damaged, of another kind, or from a newer release.
    #[error("{}{}: {cause}", path.display(), line.map(|n| format!(", line {n}")).unwrap_or_default())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// The line, from 1, in a file of labels.
        line: Option<u64>,
        /// What is wrong.
        cause: String,
    },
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

impl LearnError {
    pub(crate) fn at(path: &Path, fault: impl Into<Fault>) -> Self {
        match fault.into() {
            Fault::Io(source) => Self::Io { path: path.into(), source },
            Fault::Line(line, cause) => Self::File { path: path.into(), line: Some(line), cause },
        }
    }

    pub(crate) fn file(path: &Path, cause: impl Into<String>) -> Self {
        Self::File { path: path.into(), line: None, cause: cause.into() }
    }
}

pub(crate) fn unsupported<T>(why: impl Into<String>) -> Result<T, LearnError> {
    Err(LearnError::Unsupported(why.into()))
}
