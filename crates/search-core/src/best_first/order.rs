//! What makes one waiting node better than another.

use crate::{Cost, Estimate, SearchError, TieBreak, frontier::Entry};

/// The setting that makes the best-first loop one algorithm or another. Each is described at the
/// method of [`Search`](crate::Search) that runs it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Order {
    /// [`bfs`](crate::Search::bfs): the oldest node first.
    Bfs,
    /// [`uniform_cost`](crate::Search::uniform_cost): by g.
    UniformCost,
    /// [`greedy`](crate::Search::greedy): by h.
    Greedy,
    /// [`astar`](crate::Search::astar): by g + h.
    AStar,
    /// [`weighted_astar`](crate::Search::weighted_astar): by g + weight × h.
    WeightedAStar(f64),
    /// [`anytime_astar`](crate::Search::anytime_astar): the same, going on after each solution.
    AnytimeAStar(f64),
}

impl Order {
    #[inline]
    pub(crate) fn check(self) -> Result<(), SearchError> {
        match self {
            Self::WeightedAStar(weight) | Self::AnytimeAStar(weight) => check_weight(weight),
            _ => Ok(()),
        }
    }

    #[inline(always)]
    pub(crate) fn is_informed(self) -> bool {
        !matches!(self, Self::Bfs | Self::UniformCost)
    }

    /// The frontier's entry for a node whose estimate, as a cost, is `h`, and whose g + h is `f`.
    #[inline(always)]
    pub(crate) fn entry<C: Cost, E: Estimate<C>>(
        self,
        ties: TieBreak,
        node: u32,
        [g, h, f]: [C; 3],
        estimate: &E,
    ) -> Entry {
        let real = || estimate.real().max(0.0);
        let key = match self {
            Self::Bfs => return Entry::new(0, node, node),
            Self::AStar if E::FRACTIONAL => (g.to_f64() + real()).key(),
            Self::AStar | Self::UniformCost => f.key(),
            Self::Greedy if E::FRACTIONAL => real().key(),
            Self::Greedy => h.key(),
            Self::WeightedAStar(weight) | Self::AnytimeAStar(weight) => {
                (g.to_f64() + weight * real()).key()
            }
        };
        let tie = match ties {
            TieBreak::Deepest if C::WHOLE => h.key().min(u32::MAX.into()) as u32,
            TieBreak::Deepest => (h.to_f64() as f32).abs().to_bits(),
            TieBreak::Oldest => node,
            TieBreak::Newest => 0,
        };
        Entry::new(key, tie, node)
    }
}

pub(crate) fn check_weight(weight: f64) -> Result<(), SearchError> {
    if weight.is_finite() && weight >= 0.0 {
        return Ok(());
    }
    Err(SearchError::Unsupported(format!("a weight must be a number from 0 up, not {weight}")))
}
