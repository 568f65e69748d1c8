//! The choices that apply to every algorithm.

use search_core::{Duplicates, Problem, Search, TieBreak};

/// The settings of a [`Search`] other than its algorithm and its limits, as one value. Each field is the
/// method of that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Which repeated states are noticed.
    pub duplicates: Duplicates,
    /// How ties are broken.
    pub ties: TieBreak,
    /// Whether states are reopened, if not as the algorithm usually does.
    pub reopen: Option<bool>,
    /// How many nodes are expanded at a time.
    pub batch: usize,
    /// The seed of a random order of children.
    pub shuffle: Option<u64>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            duplicates: Duplicates::default(),
            ties: TieBreak::default(),
            reopen: None,
            batch: 1,
            shuffle: None,
        }
    }
}

impl Settings {
    /// `search` with these settings.
    pub fn apply<P: Problem, H, O>(
        self,
        search: Search<P, H, Duplicates, O>,
    ) -> Search<P, H, Duplicates, O> {
        let search = search.duplicates(self.duplicates).ties(self.ties).batch(self.batch);
        let search = self.reopen.into_iter().fold(search, Search::reopen);
        self.shuffle.into_iter().fold(search, Search::shuffle)
    }
}
