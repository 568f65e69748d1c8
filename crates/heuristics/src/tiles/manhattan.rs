//! Manhattan distance.

use puzzles::{
    Direction, Size,
    tiles::{Board, TileState},
};
use search_core::{Heuristic, Promise};

use super::Moves;

/// The sum of each tile's steps from home.
///
/// ```
/// use heuristics::tiles::Manhattan;
/// use search_core::{Estimate, Heuristic};
///
/// let manhattan = Manhattan::new(&"012/345/678".parse()?);
/// let board: puzzles::tiles::Board = "237/180/654".parse()?;
/// assert_eq!(manhattan.estimate(&board).cost(), 15);
/// # Ok::<(), puzzles::tiles::TextError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Manhattan {
    pub(super) size: Size,
    /// The column and row of each tile's home.
    pub(super) homes: Vec<(usize, usize)>,
    /// For small boards: the change, by the blank's cell, its direction and the tile that slides.
    changes: Box<[[[i8; 32]; 4]; 32]>,
}

impl Manhattan {
    /// The heuristic for `goal`.
    pub fn new(goal: &Board) -> Self {
        let size = goal.size();
        let homes = goal.cells().into_iter().map(|cell| size.coordinates(cell)).collect();
        let mut manhattan = Self { size, homes, changes: Box::new([[[0; 32]; 4]; 32]) };
        let cells = if size.cells() <= 32 { size.cells() } else { 0 };
        for (blank, tile) in (0..cells).flat_map(|blank| (0..cells).map(move |tile| (blank, tile)))
        {
            for direction in Direction::ALL {
                manhattan.changes[blank][direction as usize][tile] =
                    manhattan.work_out(blank, direction, tile) as i8;
            }
        }
        manhattan
    }

    fn work_out(&self, blank: usize, direction: Direction, tile: usize) -> i32 {
        let (x, y) = self.size.coordinates(blank);
        let home = self.homes[tile];
        let is_nearer = match direction {
            Direction::Up => home.1 >= y,
            Direction::Left => home.0 >= x,
            Direction::Right => home.0 <= x,
            Direction::Down => home.1 <= y,
        };
        if is_nearer { -1 } else { 1 }
    }

    /// The change when the blank leaves `blank` by `direction`, and `tile` takes its place.
    #[inline(always)]
    pub(super) fn change<S: TileState>(
        &self,
        blank: usize,
        direction: Direction,
        tile: usize,
    ) -> i32 {
        if S::MOST_CELLS <= 32 {
            self.changes[blank % 32][direction as usize][tile % 32].into()
        } else {
            self.work_out(blank, direction, tile)
        }
    }
}

impl<S: TileState> Heuristic<S, Direction, u32> for Manhattan {
    type Estimate = Moves<S>;

    fn estimate(&self, state: &S) -> Moves<S> {
        let steps = |cell| {
            let (x, y) = self.size.coordinates(cell);
            let home = self.homes[state.tile(cell)];
            (x.abs_diff(home.0) + y.abs_diff(home.1)) as u32
        };
        Moves::new((0..self.size.cells()).filter(|&cell| state.tile(cell) != 0).map(steps).sum())
    }

    fn promise(&self) -> Promise {
        Promise::Consistent
    }

    #[inline(always)]
    fn update(&self, parent: &S, before: &Moves<S>, &direction: &Direction, _: &S) -> Moves<S> {
        // Reading the tile from the parent does not have to wait for the child to be made.
        let blank = parent.blank();
        let width = self.size.width() as isize;
        let cell = blank.wrapping_add_signed([-width, -1, 1, width][direction as usize]);
        before.plus(self.change::<S>(blank, direction, parent.tile(cell)))
    }
}
