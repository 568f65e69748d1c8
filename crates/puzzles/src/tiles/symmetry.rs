//! The turns and mirrors of a rectangle.

use super::Board;
use crate::{Direction, Size};

/// A way to turn or mirror a grid: first flips, then perhaps an exchange of rows and columns.
/// Moves map along with the cells, so distances between boards are kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Symmetry {
    flips_columns: bool,
    flips_rows: bool,
    transposes: bool,
}

impl Symmetry {
    /// All eight, the identity first. Half of them turn a `WxH` grid into an `HxW` one.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..8).map(|i| Self {
            flips_columns: i & 1 != 0,
            flips_rows: i & 2 != 0,
            transposes: i & 4 != 0,
        })
    }

    /// The symmetry that undoes this one.
    #[must_use]
    pub fn inverse(self) -> Self {
        if !self.transposes {
            return self;
        }
        Self { flips_columns: self.flips_rows, flips_rows: self.flips_columns, ..self }
    }

    /// The size that a grid of `size` gets.
    pub fn size(self, size: Size) -> Size {
        if self.transposes { size.transposed() } else { size }
    }

    /// Where a cell of a grid of `size` goes.
    pub fn cell(self, size: Size, cell: usize) -> usize {
        let (x, y) = size.coordinates(cell);
        let x = if self.flips_columns { size.width() - 1 - x } else { x };
        let y = if self.flips_rows { size.height() - 1 - y } else { y };
        if self.transposes { x * size.height() + y } else { y * size.width() + x }
    }

    /// What becomes of a move.
    pub fn direction(self, direction: Direction) -> Direction {
        use Direction::{Down, Left, Right, Up};
        let flips =
            if matches!(direction, Left | Right) { self.flips_columns } else { self.flips_rows };
        let flipped = if flips { direction.opposite() } else { direction };
        if self.transposes { [Left, Up, Down, Right][flipped as usize] } else { flipped }
    }

    /// `board` with every tile moved to the image of its cell.
    pub fn board(self, board: &Board) -> Board {
        let size = board.size();
        let mut tiles = board.tiles().to_vec();
        (0..size.cells()).for_each(|cell| tiles[self.cell(size, cell)] = board.tiles()[cell]);
        Board::from_permutation(self.size(size), tiles)
    }
}
