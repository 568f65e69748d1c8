//! Boards from text: lines become rows, rows are gathered into drafts, and a draft becomes a board.

mod draft;
mod meaning;
mod rows;

use std::{collections::VecDeque, io::Read, str::FromStr};

use draft::Draft;
use rows::{Piece, Splitter};

use super::Board;
use crate::{Lines, Size};

/// Text that is not a board: the line, and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct TextError {
    line: u64,
    cause: String,
    size_settles: bool,
}

impl TextError {
    fn new(line: u64, cause: impl ToString) -> Self {
        Self { line, cause: cause.to_string(), size_settles: false }
    }

    /// The line, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The cause, without the line.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// Whether the text has several readings, so that [`BoardReader::size`] would settle it.
    pub fn needs_size(&self) -> bool {
        self.size_settles
    }
}

/// Reads the boards of a text one at a time, in constant memory. A faulty board is an error in
/// its place, and the boards after it are still read. A text without any board is one error.
///
/// It knows grids, flat lists, rows split by `/`, nested brackets, CSV, one character a tile (in
/// hex or beyond), drawn boxes, a leading size, comments, titles, numbered lists and the usual
/// signs for the blank, in any encoding that [`Lines`] knows. Brackets may nest 8 deep.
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
    lines: Lines<'a>,
    size: Option<Size>,
    splitter: Splitter,
    draft: Draft,
    ready: VecDeque<Result<Board, TextError>>,
    line: u64,
    last_size: Option<Size>,
    found_any: bool,
    ended: bool,
}

impl<'a> BoardReader<'a> {
    /// A reader of `source`, which needs no buffer of its own.
    pub fn new(source: impl Read + Send + 'a) -> Self {
        Self {
            lines: Lines::new(source),
            size: None,
            splitter: Splitter::default(),
            draft: Draft::default(),
            ready: VecDeque::new(),
            line: 0,
            last_size: None,
            found_any: false,
            ended: false,
        }
    }

    /// Says what size every board has, for texts that do not show it.
    #[must_use]
    pub fn size(self, size: impl Into<Option<Size>>) -> Self {
        Self { size: size.into(), ..self }
    }

    /// The one board of the text; an error if there are more.
    pub fn only(mut self) -> Result<Board, TextError> {
        let board = self.next().unwrap_or_else(|| Err(self.nothing()))?;
        match self.next() {
            None => Ok(board),
            Some(_) => Err(TextError::new(self.line, "there is more than one board")),
        }
    }

    fn nothing(&self) -> TextError {
        TextError::new(self.line.max(1), "there is no board; one looks like 1 2 3/4 0 6/7 5 8")
    }

    fn finish_draft(&mut self) {
        let board = std::mem::take(&mut self.draft).finish(self.size, self.last_size);
        self.last_size = board
            .as_ref()
            .and_then(|board| board.as_ref().ok())
            .map(Board::size)
            .or(self.last_size);
        self.ready.extend(board);
    }

    fn take(&mut self, piece: Piece) {
        match piece {
            Piece::Row(row) => {
                if self.draft.is_ended_by(&row, self.size) {
                    self.finish_draft();
                }
                self.draft.push(row);
            }
            Piece::Whole(rows) => {
                if !self.draft.is_only_a_size() {
                    self.finish_draft();
                }
                rows.into_iter().for_each(|row| self.draft.push(row));
                self.finish_draft();
            }
            Piece::Gap if self.draft.awaits_tiles(self.size) => {}
            Piece::Gap if self.draft.pause() => {}
            Piece::Title if self.draft.is_only_a_size() => {}
            Piece::Gap | Piece::Title | Piece::End => self.finish_draft(),
            Piece::Fault(fault) => {
                // Rows from the line of the fault on are part of the faulty board.
                if self.draft.starts_before(fault.line) {
                    self.finish_draft();
                }
                self.draft = Draft::default();
                self.ready.push_back(Err(fault));
            }
        }
    }
}

impl Iterator for BoardReader<'_> {
    type Item = Result<Board, TextError>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() && !self.ended {
            let pieces = match self.lines.next() {
                Some(Ok(text)) => {
                    self.line += 1;
                    self.splitter.split(&text, self.line)
                }
                Some(Err(error)) => {
                    vec![Piece::End, Piece::Fault(TextError::new(self.line + 1, error))]
                }
                None => {
                    self.ended = true;
                    self.splitter.close().into_iter().chain([Piece::End]).collect()
                }
            };
            pieces.into_iter().for_each(|piece| self.take(piece));
        }
        let is_first = !std::mem::replace(&mut self.found_any, true);
        self.ready.pop_front().or_else(|| is_first.then(|| Err(self.nothing())))
    }
}

impl FromStr for Board {
    type Err = TextError;

    fn from_str(text: &str) -> Result<Self, TextError> {
        BoardReader::new(text.as_bytes()).only()
    }
}
