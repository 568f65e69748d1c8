//! What can go wrong with pattern databases.

use std::{io, path::PathBuf};

/// Why a partition, a table or a database could not be had.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum PdbError {
    /// The partition makes no sense for the goal, or is beyond a limit.
    #[error("{0}")]
    Partition(String),
    #[error("there is not enough memory for {bytes} bytes of table")]
    OutOfMemory { bytes: u64 },
    /// Tables that this machine cannot build.
    #[error(
        "the tables would take {} MB, and {} MB of memory to build, but only {} MB are free",
        bytes / 1_000_000, needed / 1_000_000, free / 1_000_000
    )]
    TooLarge { bytes: u64, needed: u64, free: u64 },
    /// The callback of [`Table::build`](super::Table::build) said stop.
    #[error("the building of a table was stopped")]
    Stopped,
    #[error("{}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
    /// A file that must not be used.
    #[error("{} is damaged: {cause}", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error("{} has format version {version}, which needs a newer release", path.display())]
    Newer { path: PathBuf, version: u32 },
}
