//! The arrangements that people solve towards.

use std::fmt;

use super::{Board, BoardError};
use crate::{Direction, Size};

/// A goal, written `last`, `first`, `snail`, or as a board.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Goal {
    /// The tiles in order, then the blank.
    #[default]
    BlankLast,
    /// The blank, then the tiles in order.
    BlankFirst,
    /// The tiles in a clockwise spiral from the top left, with the blank at its end.
    Snail,
    /// This board.
    Given(Board),
}

impl Goal {
    /// The goals that have names.
    pub const USUAL: [Self; 3] = [Self::BlankLast, Self::BlankFirst, Self::Snail];

    /// The goal that has the name `text`.
    pub(super) fn named(text: &str) -> Option<Self> {
        Self::USUAL.into_iter().find(|goal| goal.to_string().eq_ignore_ascii_case(text.trim()))
    }

    /// The goal on a board of `size`. A given board must have that size.
    pub fn board(&self, size: Size) -> Result<Board, BoardError> {
        let cells = size.cells();
        match self {
            Self::BlankLast => Board::new(size, (1..cells).chain([0])),
            Self::BlankFirst => Board::new(size, 0..cells),
            Self::Snail => Board::new(size, spiral(size)),
            Self::Given(board) if board.size() == size => Ok(board.clone()),
            Self::Given(board) => Err(BoardError::OtherSize { board: size, goal: board.size() }),
        }
    }
}

fn spiral(size: Size) -> Vec<usize> {
    use Direction::{Down, Left, Right, Up};
    let mut tiles = vec![0; size.cells()];
    let mut cell = 0;
    let mut tile = 1;
    for direction in [Right, Down, Left, Up].into_iter().cycle() {
        while let Some(next) = size.neighbour(cell, direction).filter(|&next| tiles[next] == 0) {
            (tiles[cell], cell, tile) = (tile, next, tile + 1);
        }
        if tile == size.cells() {
            break;
        }
    }
    tiles
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BlankLast => f.write_str("last"),
            Self::BlankFirst => f.write_str("first"),
            Self::Snail => f.write_str("snail"),
            Self::Given(board) => write!(f, "{board}"),
        }
    }
}
