//! What can go wrong in a study.

use std::{
    io,
    path::{Path, PathBuf},
};

#[cfg(feature = "studies")]
use heuristics::pdb::PdbError;
#[cfg(feature = "studies")]
use learning::LearnError;
use search_core::SearchError;
#[cfg(feature = "studies")]
use solver::SolveError;
use storage::Fault;

/// Why a study cannot be run, read or reported. A run that hits a limit is no error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StudyError {
    /// A contender failed.
    #[error("{contender}, on instance {instance}: {source}")]
    #[non_exhaustive]
    Contender {
        /// Its name.
        contender: String,
        /// The instance, from 1.
        instance: u64,
        /// What its search said.
        source: SearchError,
    },
    /// The puzzles or tables of a ready-made study.
    #[cfg(feature = "studies")]
    #[error(transparent)]
    Solver(#[from] SolveError),
    /// The networks of a ready-made study.
    #[cfg(feature = "studies")]
    #[error(transparent)]
    Learning(#[from] LearnError),
    /// Settings that do not go together.
    #[error("{0}")]
    Unsupported(String),
    /// [`Execution::cancel`](crate::Execution::cancel) was raised. The folder has what was done.
    #[error("the study was stopped before its last run")]
    Stopped,
    /// A file of runs that is damaged, from a newer release, or of another study.
    #[error("{}{}: {cause}", path.display(), line.map(|n| format!(", line {n}")).unwrap_or_default())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// The line, from 1.
        line: Option<u64>,
        /// What is wrong.
        cause: String,
    },
    /// Reading or writing failed.
    #[error("{}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// The system's error.
        source: io::Error,
    },
}

impl StudyError {
    pub(crate) fn at(path: &Path, fault: impl Into<Fault>) -> Self {
        match fault.into() {
            Fault::Io(source) => Self::Io { path: path.into(), source },
            Fault::Line(line, cause) => Self::File { path: path.into(), line: Some(line), cause },
        }
    }

    pub(crate) fn file(path: &Path, cause: impl Into<String>) -> Self {
        Self::File { path: path.into(), line: None, cause: cause.into() }
    }

    /// For what a ready-made study asks of its own fixed puzzles, which should never be refused.
    #[cfg(feature = "studies")]
    pub(crate) fn set_up(error: impl std::error::Error) -> Self {
        Self::Unsupported(format!("the study could not be set up: {error}"))
    }
}

#[cfg(feature = "studies")]
impl From<PdbError> for StudyError {
    fn from(error: PdbError) -> Self {
        Self::Solver(error.into())
    }
}

/// Refuses a `name` that is no file name on every system.
pub(crate) fn check_name(name: &str) -> Result<(), StudyError> {
    let is_plain = |sign: char| sign.is_alphanumeric() || "-_ ".contains(sign);
    if (1..=100).contains(&name.len()) && name.chars().all(is_plain) {
        return Ok(());
    }
    Err(StudyError::Unsupported(format!(
        "{name:?} becomes a file name, so it needs 1 to 100 letters, digits, spaces, - or _"
    )))
}
