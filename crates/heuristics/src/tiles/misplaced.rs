//! Counting tiles that are out of place.

use puzzles::{
    Direction,
    tiles::{Board, TileState},
};
use search_core::{Heuristic, Promise};

use super::Moves;

/// The number of tiles that are not at home. The blank is no tile.
#[derive(Clone, Debug)]
pub struct Misplaced {
    goal: Board,
}

impl Misplaced {
    /// The heuristic for `goal`.
    pub fn new(goal: &Board) -> Self {
        Self { goal: goal.clone() }
    }
}

impl<S: TileState> Heuristic<S, Direction, u32> for Misplaced {
    type Estimate = Moves<S>;

    fn estimate(&self, state: &S) -> Moves<S> {
        let is_astray = |&cell: &usize| ![0, self.goal.tile(cell)].contains(&state.tile(cell));
        Moves::new((0..self.goal.size().cells()).filter(is_astray).count() as u32)
    }

    fn promise(&self) -> Promise {
        Promise::Consistent
    }

    #[inline]
    fn update(&self, parent: &S, before: &Moves<S>, _: &Direction, child: &S) -> Moves<S> {
        let (from, to) = (child.blank(), parent.blank());
        let is_home = |cell| i32::from(self.goal.tile(cell) == child.tile(to));
        before.plus(is_home(from) - is_home(to))
    }
}
