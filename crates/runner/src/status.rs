//! How work can end.

use serde::{Deserialize, Serialize};

/// How the work on one instance ended. JSON has `solved`, `unsolvable`, `limit`, `gave-up` and `invalid`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// There is a whole solution, even if a limit cut its improvement short.
    Solved,
    /// It is proven that there is none.
    Unsolvable,
    /// A limit came before a solution, or before the proof that was insisted on.
    #[serde(rename = "limit")]
    Stopped,
    /// An incomplete method, such as a beam, ran dry.
    GaveUp,
    /// The instance could not be read, or the options do not suit it.
    Invalid,
}

impl Status {
    /// A command's exit status: 0 if solved, 1 if unsolvable, 2 if invalid, and 3 after a limit or giving up.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Solved => 0,
            Self::Unsolvable => 1,
            Self::Invalid => 2,
            Self::Stopped | Self::GaveUp => 3,
        }
    }

    /// The one of the two that decides the exit status of a batch: 2 wins over 3, and 3 over 1.
    #[must_use]
    pub fn worse(self, other: Self) -> Self {
        std::cmp::max_by_key(self, other, |status| (*status == Self::Invalid, status.exit_code()))
    }
}

impl From<search_core::Status> for Status {
    fn from(ending: search_core::Status) -> Self {
        match ending {
            search_core::Status::Solved => Self::Solved,
            search_core::Status::Exhausted => Self::Unsolvable,
            search_core::Status::Stopped(_) => Self::Stopped,
            _ => Self::GaveUp,
        }
    }
}
