//! What solving found.

use puzzles::Direction;
use search_core::{Limit, Stats};

use crate::{Progress, Status};

/// The result for one board.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Answer {
    pub(crate) status: Status,
    pub(crate) moves: Option<Vec<Direction>>,
    pub(crate) lower_bound: u32,
    pub(crate) limit: Option<Limit>,
    pub(crate) stats: Stats,
    pub(crate) explanation: String,
    pub(crate) others: Others,
}

/// What only some methods have to report.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Others {
    pub(crate) count: Option<u128>,
    pub(crate) listed: Vec<Vec<Direction>>,
    pub(crate) improvements: Vec<(u32, u32)>,
    /// The state of a proof in pieces, unless it is complete.
    pub(crate) progress: Option<Progress>,
}

impl Answer {
    pub(crate) fn unsolvable(explanation: String) -> Self {
        let status = Status::Unsolvable;
        let stats = Stats::default();
        Self {
            status,
            moves: None,
            lower_bound: 0,
            limit: None,
            stats,
            explanation,
            others: Others::default(),
        }
    }

    /// How it ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The shortest solution found: the ways that the blank, or the agent, moves. There may be
    /// one under [`Status::Stopped`] too, if only its proof is missing.
    pub fn moves(&self) -> Option<&[Direction]> {
        self.moves.as_deref()
    }

    /// Whether the moves are proven shortest.
    pub fn is_optimal(&self) -> bool {
        self.moves().is_some_and(|moves| moves.len() <= self.lower_bound as usize)
    }

    /// The largest number of moves that is proven necessary.
    pub fn lower_bound(&self) -> u32 {
        self.lower_bound
    }

    /// Under [`Method::AllOptimal`](crate::Method::AllOptimal), how many shortest solutions there
    /// are, unless a limit came first.
    pub fn count(&self) -> Option<u128> {
        self.others.count
    }

    /// Under [`Method::AllOptimal`](crate::Method::AllOptimal), as many of them as were asked for.
    pub fn solutions(&self) -> &[Vec<Direction>] {
        &self.others.listed
    }

    /// Under anytime A*, the length of each solution in turn, with the lower bound at that time.
    pub fn improvements(&self) -> &[(u32, u32)] {
        &self.others.improvements
    }

    /// The limit that ended the work.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// The effort of all the searches made, without the building or loading of tables.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// For people: the method that was used, or why the board is unsolvable.
    pub fn explanation(&self) -> &str {
        &self.explanation
    }
}
