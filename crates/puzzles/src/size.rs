//! The shape of a grid.

use std::{fmt, str::FromStr};

use crate::Direction;

/// A width and a height, written `4x3`. Cells are numbered from 0, row by row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Size {
    width: u32,
    height: u32,
}

/// Why there is no such [`Size`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SizeError {
    /// A side is 0.
    #[error("a board needs at least one row and one column")]
    Empty,
    /// There are more than [`Size::MOST_CELLS`] cells.
    #[error("a board may have at most 65,536 cells, such as 256x256")]
    TooLarge,
    /// The text is not of the form `WxH`.
    #[error("a size is written as width x height, such as 4x4")]
    Malformed,
}

impl Size {
    /// The most cells that a grid may have.
    pub const MOST_CELLS: usize = 1 << 16;

    /// A size, if both sides are at least 1 and there are at most [`MOST_CELLS`](Self::MOST_CELLS).
    pub fn new(width: usize, height: usize) -> Result<Self, SizeError> {
        match width.saturating_mul(height) {
            0 => Err(SizeError::Empty),
            1..=Self::MOST_CELLS => Ok(Self { width: width as u32, height: height as u32 }),
            _ => Err(SizeError::TooLarge),
        }
    }

    /// The number of columns.
    #[inline(always)]
    pub fn width(self) -> usize {
        self.width as usize
    }

    /// The number of rows.
    #[inline(always)]
    pub fn height(self) -> usize {
        self.height as usize
    }

    /// The number of cells.
    #[inline(always)]
    pub fn cells(self) -> usize {
        self.width() * self.height()
    }

    pub(crate) fn transposed(self) -> Self {
        Self { width: self.height, height: self.width }
    }

    /// The column and the row of `cell`.
    #[inline(always)]
    pub fn coordinates(self, cell: usize) -> (usize, usize) {
        ((cell as u32 % self.width) as usize, (cell as u32 / self.width) as usize)
    }

    /// The number of steps between two cells.
    #[inline]
    pub fn distance(self, a: usize, b: usize) -> usize {
        let (a, b) = (self.coordinates(a), self.coordinates(b));
        a.0.abs_diff(b.0) + a.1.abs_diff(b.1)
    }

    /// The cell beside `cell`, unless that is off the grid.
    #[inline]
    pub fn neighbour(self, cell: usize, direction: Direction) -> Option<usize> {
        let column = || self.coordinates(cell).0;
        match direction {
            Direction::Up => cell.checked_sub(self.width()),
            Direction::Left => (column() > 0).then(|| cell - 1),
            Direction::Right => (column() + 1 < self.width()).then_some(cell + 1),
            Direction::Down => Some(cell + self.width()).filter(|&below| below < self.cells()),
        }
    }

    /// The cells beside `cell`, each with the direction to it.
    #[inline]
    pub fn neighbours(self, cell: usize) -> impl Iterator<Item = (Direction, usize)> + Clone {
        Direction::ALL
            .into_iter()
            .filter_map(move |towards| Some((towards, self.neighbour(cell, towards)?)))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}x{}", self.width, self.height))
    }
}

impl FromStr for Size {
    type Err = SizeError;

    /// Reads `4x3`, or `4` for a square.
    fn from_str(text: &str) -> Result<Self, SizeError> {
        let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
        let side = |side: &str| match side.trim() {
            side if side.is_empty() || !side.bytes().all(|b| b.is_ascii_digit()) => {
                Err(SizeError::Malformed)
            }
            side => side.parse().map_err(|_| SizeError::TooLarge),
        };
        Self::new(side(width)?, side(height)?)
    }
}
