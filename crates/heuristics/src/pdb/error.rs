//! What can go wrong with pattern databases.

use std::{io, path::PathBuf};

/// Why a partition, a table or a database could not be had.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PdbError {
    /// The partition makes no sense for the goal, or is beyond a limit.
    #[error("{0}")]
    Partition(String),
    /// The system refused the memory for a table.
    #[error("there is not enough memory for {bytes} bytes of table")]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the tables.
        bytes: u64,
    },
    /// Tables that this machine cannot build.
    #[error(
        "the tables would take {} MB, and {} MB of memory to build, but only {} MB are free",
        bytes / 1_000_000, needed / 1_000_000, free / 1_000_000
    )]
    TooLarge {
        /// The size of the tables.
        bytes: u64,
        /// The bytes that building takes.
        needed: u64,
        /// The bytes that are free.
        free: u64,
    },
    /// The callback of [`Table::build`](super::Table::build) said stop.
    #[error("the building of a table was stopped")]
    Stopped,
    /// Reading or writing failed.
    #[error("{}: {source}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's error.
        source: io::Error,
    },
    /// A file that must not be used.
    #[error("{} is damaged: {cause}", path.display())]
    #[non_exhaustive]
    Damaged {
        /// The file.
        path: PathBuf,
        /// What is wrong.
        cause: String,
    },
    /// A file from a later release.
    #[error("{} has format version {version}, which needs a newer release", path.display())]
    #[non_exhaustive]
    Newer {
        /// The file.
        path: PathBuf,
        /// Its version.
        version: u32,
    },
}
