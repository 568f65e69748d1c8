//! Moves as text.

use super::{Board, IllegalMove};
use crate::{Direction, letters};

/// What the text of a move names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// The way that the blank goes: `ULLD`.
    #[default]
    Blank,
    /// The way that the tile goes: `DRRU`.
    Tile,
    /// The number of the tile that slides: `6 5 4 7`.
    Number,
}

/// Why a text is not a sequence of moves on a board.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MoveError {
    /// A word that names no move.
    #[error("move {}, {word:?}, is not a direction (U, D, L, R) or the number of a tile", index + 1)]
    #[non_exhaustive]
    Unknown {
        /// The place of the move, from 0.
        index: usize,
        /// What stands there.
        word: String,
    },
    /// A tile that cannot slide.
    #[error("move {} is tile {tile}, which is not beside the blank", index + 1)]
    #[non_exhaustive]
    NotBeside {
        /// The place of the move, from 0.
        index: usize,
        /// The tile.
        tile: u64,
    },
    /// A move off the board.
    #[error(transparent)]
    Illegal(#[from] IllegalMove),
}

impl MoveError {
    /// The place of the faulty move, from 0.
    pub fn index(&self) -> usize {
        match self {
            Self::Unknown { index, .. } | Self::NotBeside { index, .. } => *index,
            Self::Illegal(illegal) => illegal.index,
        }
    }
}

impl Notation {
    /// The text of `moves`, made from `start`.
    pub fn write(self, start: &Board, moves: &[Direction]) -> Result<String, IllegalMove> {
        let (mut board, mut tiles) = (start.clone(), Vec::new());
        for (index, &direction) in moves.iter().enumerate() {
            let tile = board.slide(direction).ok_or(IllegalMove { index, direction })?;
            tiles.extend((self == Self::Number).then(|| tile.to_string()));
        }
        Ok(match self {
            Self::Blank => letters(moves),
            Self::Tile => moves.iter().map(|way| way.opposite().letter()).collect(),
            Self::Number => tiles.join(" "),
        })
    }

    /// Reads letters, words or tiles' numbers, with any punctuation between them, as moves from
    /// `start`. Returns the legal moves, and the fault that ended them if there is one.
    ///
    /// ```
    /// use puzzles::{letters, tiles::Notation};
    ///
    /// let (moves, fault) = Notation::Blank.read(&"120/453/786".parse()?, "down, 6, D");
    /// assert_eq!(letters(&moves), "DD");
    /// assert_eq!(fault.unwrap().to_string(), "move 3 takes the blank down, off the board");
    /// # Ok::<(), puzzles::tiles::TextError>(())
    /// ```
    pub fn read(self, start: &Board, text: &str) -> (Vec<Direction>, Option<MoveError>) {
        let (mut board, mut moves) = (start.clone(), Vec::new());
        let lines = text.lines().map(|line| line.split('#').next().unwrap_or(line));
        let words =
            lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && arrow(c).is_none()));
        let pieces = words.flat_map(|word| {
            let is_whole = word.parse::<u64>().is_ok() || Direction::from_word(word).is_some();
            word.split_inclusive(move |_| !is_whole)
        });
        for piece in pieces {
            match self.one(&board, piece, moves.len()) {
                Ok(direction) if board.slide(direction).is_some() => moves.push(direction),
                Ok(direction) => {
                    let index = moves.len();
                    return (moves, Some(IllegalMove { index, direction }.into()));
                }
                Err(fault) => return (moves, Some(fault)),
            }
        }
        (moves, None)
    }

    fn one(self, board: &Board, word: &str, index: usize) -> Result<Direction, MoveError> {
        if let Ok(tile) = word.parse() {
            let mut beside = board.size().neighbours(board.blank());
            let found = beside.find(|&(_, cell)| u64::from(board.tiles()[cell]) == tile);
            return found.map(|(way, _)| way).ok_or(MoveError::NotBeside { index, tile });
        }
        let way = Direction::from_word(word).or_else(|| word.chars().next().and_then(arrow));
        let way = way.ok_or_else(|| MoveError::Unknown { index, word: word.into() })?;
        Ok(if self == Self::Tile { way.opposite() } else { way })
    }
}

fn arrow(sign: char) -> Option<Direction> {
    "↑←→↓".chars().zip(Direction::ALL).find(|&(arrow, _)| arrow == sign).map(|(_, way)| way)
}
