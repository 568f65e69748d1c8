//! Moves as text.

use super::{Board, IllegalMove};
use crate::{Direction, letters};

/// What the text of a move names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// The direction in which the blank goes: `ULLD`.
    #[default]
    Blank,
    /// The direction in which the tile goes: `DRRU`.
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
    /// A tile that is said to go another way than into the blank.
    #[error("move {} takes tile {tile} {said}, but the blank is not on that side", index + 1)]
    #[non_exhaustive]
    OtherWay {
        /// The place of the move, from 0.
        index: usize,
        /// The tile.
        tile: u64,
        /// The direction in which it is said to go.
        said: Direction,
    },
    /// A move off the board.
    #[error(transparent)]
    Illegal(#[from] IllegalMove),
}

impl MoveError {
    /// The place of the faulty move, from 0.
    pub fn index(&self) -> usize {
        match self {
            Self::Unknown { index, .. }
            | Self::NotBeside { index, .. }
            | Self::OtherWay { index, .. } => *index,
            Self::Illegal(illegal) => illegal.index,
        }
    }
}

impl Notation {
    /// The text of `moves`, made from `start`.
    pub fn write(self, start: &Board, moves: &[Direction]) -> Result<String, IllegalMove> {
        let mut board = start.clone();
        let mut tiles = Vec::new();
        for (index, &direction) in moves.iter().enumerate() {
            let tile = board.slide(direction).ok_or(IllegalMove { index, direction })?;
            tiles.extend((self == Self::Number).then(|| tile.to_string()));
        }
        Ok(match self {
            Self::Blank => letters(moves),
            Self::Tile => moves.iter().map(|towards| towards.opposite().letter()).collect(),
            Self::Number => tiles.join(" "),
        })
    }

    /// Reads letters, words or tiles' numbers, with any punctuation between them, as moves from
    /// `start`. `R2` is two moves, `7L` is tile 7 going left, and the numbers of a list (`1. up`) are
    /// passed over. Returns the legal moves, and the fault that ended them if there is one.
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
        let mut board = start.clone();
        let mut moves = Vec::new();
        for written in written_moves(text) {
            let times = if let Written::Way(_, times) = written { times } else { 1 };
            for _ in 0..times {
                let index = moves.len();
                match self.direction(&board, &written, index) {
                    Ok(direction) if board.slide(direction).is_some() => moves.push(direction),
                    Ok(direction) => return (moves, Some(IllegalMove { index, direction }.into())),
                    Err(fault) => return (moves, Some(fault)),
                }
            }
        }
        (moves, None)
    }

    /// The direction in which the blank goes in the move at `index`.
    fn direction(
        self,
        board: &Board,
        written: &Written,
        index: usize,
    ) -> Result<Direction, MoveError> {
        match *written {
            Written::Way(towards, _) => {
                Ok(if self == Self::Tile { towards.opposite() } else { towards })
            }
            Written::Tile(tile, said) => {
                let mut beside = board.size().neighbours(board.blank());
                let found = beside.find(|&(_, cell)| u64::from(board.tiles()[cell]) == tile);
                let (towards, _) = found.ok_or(MoveError::NotBeside { index, tile })?;
                match said {
                    Some(said) if said != towards.opposite() => {
                        Err(MoveError::OtherWay { index, tile, said })
                    }
                    _ => Ok(towards),
                }
            }
            Written::Unknown(ref word) => Err(MoveError::Unknown { index, word: word.clone() }),
        }
    }
}

/// A move as it is written.
enum Written {
    /// A direction, and how many times.
    Way(Direction, u64),
    /// A tile, and perhaps the direction in which it goes.
    Tile(u64, Option<Direction>),
    Unknown(String),
}

fn written_moves(text: &str) -> Vec<Written> {
    const FILLER: [&str; 8] =
        ["move", "moves", "slide", "tile", "blank", "step", "then", "solution"];
    let lines =
        text.lines().map(|line| without_list_number(line.split('#').next().unwrap_or(line)));
    let is_gap =
        |sign: char| !sign.is_alphanumeric() && arrow(sign).is_none() && !"^*×".contains(sign);
    let words = lines.flat_map(|line| line.split(is_gap));
    let words = words.filter(|word| !FILLER.iter().any(|filler| filler.eq_ignore_ascii_case(word)));
    let moves: Vec<_> = words.flat_map(moves_of_word).collect();
    // In `7 left, 8 left`, each tile and the direction after it are one move.
    let joined = moves.chunks(2).map(|pair| match *pair {
        [Written::Tile(tile, None), Written::Way(towards, 1)] => {
            Some(Written::Tile(tile, Some(towards)))
        }
        _ => None,
    });
    joined.collect::<Option<_>>().unwrap_or(moves)
}

/// What follows `3.`, `3)` or `Move 3:` at the start of a line that goes on in words.
fn without_list_number(line: &str) -> &str {
    let Some((head, rest)) = line.split_once(['.', ')', ':']) else { return line };
    let number = head.trim_start_matches(|sign: char| sign.is_alphabetic() || sign == ' ');
    let is_numbered = number.parse::<u64>().is_ok() && !rest.contains(['.', ')', ':']);
    if is_numbered && (number.len() < head.trim().len() || rest.contains(char::is_alphabetic)) {
        rest
    } else {
        line
    }
}

/// The moves of a word such as `up`, `ULD`, `R2D3`, `R^2`, `7` or `7L8L`.
fn moves_of_word(word: &str) -> Vec<Written> {
    let names_tiles = word.starts_with(|sign: char| sign.is_ascii_digit());
    let way_of =
        |text: &str| Direction::from_word(text).or_else(|| text.parse().ok().and_then(arrow));
    let mut moves = Vec::new();
    let mut rest = word;
    while !rest.is_empty() {
        let is_number = rest.starts_with(|sign: char| sign.is_ascii_digit());
        let end = rest.find(|sign: char| sign.is_ascii_digit() != is_number).unwrap_or(rest.len());
        let (part, later) = rest.split_at(end);
        rest = later;
        let part =
            if rest.is_empty() { part } else { part.trim_end_matches(['^', '*', '×', 'x']) };
        match (part.parse::<u64>(), way_of(part), moves.last_mut()) {
            (Ok(number), _, Some(Written::Way(_, times))) if !names_tiles => *times = number,
            (Ok(tile), ..) => moves.push(Written::Tile(tile, None)),
            (_, Some(towards), Some(Written::Tile(_, said))) => *said = Some(towards),
            (_, Some(towards), _) => moves.push(Written::Way(towards, 1)),
            _ => moves.extend(part.split_inclusive(|_| true).map(|letter| match way_of(letter) {
                Some(towards) => Written::Way(towards, 1),
                None => Written::Unknown(letter.into()),
            })),
        }
    }
    moves
}

fn arrow(sign: char) -> Option<Direction> {
    "↑←→↓".chars().zip(Direction::ALL).find(|&(arrow, _)| arrow == sign).map(|(_, towards)| towards)
}
