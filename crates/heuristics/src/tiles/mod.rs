//! The classic heuristics for sliding tiles. All are consistent, work for any goal and with any
//! [`TileState`], and are updated from the parent's estimate. Each must be made for the goal of
//! the puzzle that it guides.

mod conflict;
mod manhattan;
mod misplaced;
mod walking;

pub use conflict::LinearConflict;
pub use manhattan::Manhattan;
pub use misplaced::Misplaced;
use puzzles::tiles::TileState;
use search_core::Estimate;
pub use walking::{TooLarge, Walked, WalkingDistance};

/// An estimate in moves, held as narrowly as the state `S` allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moves<S: TileState>(S::Count);

impl<S: TileState> Moves<S> {
    #[inline(always)]
    fn new(moves: u32) -> Self {
        Self(S::count(moves))
    }

    #[inline(always)]
    fn plus(&self, change: i32) -> Self {
        Self::new(self.cost().wrapping_add_signed(change))
    }
}

impl<S: TileState> Default for Moves<S> {
    fn default() -> Self {
        Self::new(0)
    }
}

impl<S: TileState> Estimate<u32> for Moves<S> {
    #[inline(always)]
    fn cost(&self) -> u32 {
        self.0.into()
    }
}
