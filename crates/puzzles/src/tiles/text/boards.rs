//! The boards of a text, whatever their labels say.

use std::{io::Read, str::FromStr};

use super::{assembler::Entry, entries::Entries, error::TextError};
use crate::{
    Size,
    tiles::{Board, Goal},
};

/// Reads the boards of a text one at a time, in constant memory. A faulty board is an error in
/// its place, and the boards after it are still read. A text without any board is one error.
///
/// It knows grids, flat lists, rows split by `/`, nested brackets, CSV, one character a tile (in
/// hex or beyond), drawn boxes, a leading size, comments, titles, numbered lists and the usual
/// signs for the blank, in any encoding that [`Lines`](crate::Lines) knows. Brackets may nest 8 deep. A goal is
/// one more board here; [`TaskReader`](super::TaskReader) pairs goals with their starts.
///
/// ```
/// use puzzles::tiles::BoardReader;
///
/// let text = "# two boards\n1 2 _\n4 5 3\n\n[[1, 2], [2, 0]]";
/// let boards: Vec<_> = BoardReader::new(text.as_bytes()).collect();
/// assert_eq!(boards[0].as_ref().unwrap().to_string(), "1 2 0/4 5 3");
/// assert_eq!(boards[1].as_ref().unwrap_err().line(), 5);
/// ```
#[derive(Debug)]
pub struct BoardReader<'a> {
    entries: Entries<'a>,
    found_any: bool,
}

impl<'a> BoardReader<'a> {
    /// A reader of `source`, which needs no buffer of its own.
    pub fn new(source: impl Read + Send + 'a) -> Self {
        Self { entries: Entries::new(source), found_any: false }
    }

    /// Says what size every board has, for texts that do not show it.
    #[must_use]
    pub fn size(mut self, size: impl Into<Option<Size>>) -> Self {
        self.entries.size = size.into();
        self
    }

    /// The one board of the text; an error if there are more.
    pub fn only(mut self) -> Result<Board, TextError> {
        let board = self.next().unwrap_or_else(|| Err(TextError::no_board(self.entries.line)))?;
        match self.next() {
            None => Ok(board),
            Some(_) => Err(TextError::new(self.entries.line, "there is more than one board")),
        }
    }
}

impl Iterator for BoardReader<'_> {
    type Item = Result<Board, TextError>;

    fn next(&mut self) -> Option<Self::Item> {
        let board = self.entries.find_map(|entry| match entry {
            Entry::Board { board, .. } => Some(board),
            _ => None,
        });
        let is_first = !std::mem::replace(&mut self.found_any, true);
        board.or_else(|| is_first.then(|| Err(TextError::no_board(self.entries.line))))
    }
}

impl FromStr for Board {
    type Err = TextError;

    fn from_str(text: &str) -> Result<Self, TextError> {
        BoardReader::new(text.as_bytes()).only()
    }
}

impl FromStr for Goal {
    type Err = TextError;

    fn from_str(text: &str) -> Result<Self, TextError> {
        Self::named(text).map_or_else(|| text.parse().map(Self::Given), Ok)
    }
}
