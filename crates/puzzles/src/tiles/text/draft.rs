//! Gathering the rows of one board. The tiles of a board are all different, so a row that mostly
//! repeats tiles belongs to the next one.

use rustc_hash::FxHashSet;

use super::{error::TextError, row::Row, shape};
use crate::{Size, SizeError, tiles::Board};

#[derive(Clone, Debug, Default)]
pub(super) struct Draft {
    rows: Vec<Row>,
    /// The tiles so far, without those of a first row that may be a size.
    seen: FxHashSet<String>,
    words: usize,
    tiles: usize,
    /// What the first row says, if it is read as a size.
    header: Option<Size>,
    /// Whether an empty line has come since the last row.
    is_paused: bool,
    /// How many rows an empty line has followed.
    pauses: usize,
}

/// What stands for the tiles of a row when rows are compared.
fn tiles_of(row: &Row, has_header: bool) -> Vec<String> {
    let mut words = row.filled();
    let is_run = matches!((words.next(), words.next()), (Some(word), None) if word.len() >= 3);
    if !has_header && (is_run || row.is_compact()) {
        return row.filled().flat_map(str::chars).take(64).map(String::from).collect();
    }
    row.filled().map(String::from).collect()
}

impl Draft {
    pub(super) fn push(&mut self, row: Row) {
        self.words += row.words.len();
        self.is_paused = false;
        // Past the limit, rows are only counted, so that memory stays bounded.
        if self.words > 2 * Size::MOST_CELLS && !self.rows.is_empty() {
            return;
        }
        if self.rows.is_empty() {
            self.header = shape::header(&row).and_then(Result::ok);
            let is_run = |word: &str| word.len() >= 3 && word.bytes().all(|b| b.is_ascii_digit());
            self.header =
                self.header.filter(|_| !row.filled().any(is_run) || row.filled().count() > 1);
        }
        if self.header.is_none() || !self.rows.is_empty() {
            let tiles = tiles_of(&row, self.header.is_some() && !self.is_small());
            self.tiles += tiles.len();
            self.seen.extend(tiles);
        }
        self.rows.push(row);
    }

    /// Whether the size line is of a board that can be written at one character a tile.
    fn is_small(&self) -> bool {
        self.header.is_some_and(|size| size.cells() <= 36)
    }

    pub(super) fn starts_before(&self, line: u64) -> bool {
        self.rows.first().is_some_and(|row| row.line < line)
    }

    pub(super) fn is_only_a_size(&self) -> bool {
        self.rows.len() == 1 && self.header.is_some()
    }

    /// Whether a leading size binds more tiles than there are yet.
    pub(super) fn awaits_tiles(&self, given: Option<Size>) -> bool {
        let is_sure = self.rows.len() == 1
            || self
                .rows
                .first()
                .is_some_and(|row| row.filled().count() != 2 || self.rows[1].filled().count() != 2);
        let header =
            self.header.filter(|&header| is_sure && given.is_none_or(|given| given == header));
        header.is_some_and(|size| self.tiles < size.cells())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub(super) fn line(&self) -> u64 {
        self.rows.first().map_or(0, |row| row.line)
    }

    /// Takes note of an empty line, and says whether the board may go on after it: whether it is
    /// double-spaced, or its tiles run higher than their number allows.
    pub(super) fn pause(&mut self) -> bool {
        self.pauses += usize::from(!self.is_paused && !self.is_empty());
        let highest = self.seen.iter().filter_map(|tile| tile.parse::<usize>().ok()).max();
        let is_unfinished = highest.is_some_and(|highest| highest > self.tiles);
        let is_double_spaced = self.pauses == self.rows.len();
        self.is_paused =
            !self.is_empty() && (is_double_spaced || self.header.is_none() && is_unfinished);
        self.is_paused
    }

    /// Whether `row` goes on with two square boards that stand side by side.
    pub(super) fn takes_beside(&self, row: &Row) -> bool {
        let width = self.rows.first().map_or(0, |first| first.filled().count());
        width == row.filled().count() && width <= 14 && self.rows.len() < width / 2
    }

    /// The rows as two boards, if each row has the left half of one and the right half of the other.
    pub(super) fn halves(&self, given: Option<Size>) -> Option<[Board; 2]> {
        let half = |side: usize| {
            let rows = self.rows.iter().map(|row| {
                let words: Vec<_> = row.filled().map(String::from).collect();
                let half = words.chunks(words.len().div_ceil(2).max(1)).nth(side);
                half.filter(|_| words.len() % 2 == 0).map(|half| Row::new(half.to_vec(), row.line))
            });
            let board = shape::board(rows.collect::<Option<_>>()?, given).ok()?;
            (board.size().cells() >= 4).then_some(board)
        };
        let repeats_tiles = self.seen.len() < self.tiles;
        (repeats_tiles && self.words <= 2 * Size::MOST_CELLS).then(|| Some([half(0)?, half(1)?]))?
    }

    /// Whether `row` begins another board.
    pub(super) fn is_ended_by(&self, row: &Row, given: Option<Size>) -> bool {
        if self.rows.is_empty() || self.is_only_a_size() {
            return false;
        }
        let is_size = |word: &str| word.contains('x') && word.parse::<Size>().is_ok();
        if row.filled().next().is_some_and(is_size) {
            return true;
        }
        let tiles = tiles_of(row, self.header.is_some() && !self.is_small());
        let repeated = tiles.iter().filter(|&tile| self.seen.contains(tile)).count();
        if self.is_paused {
            return repeated > 0 || row.words.len() != self.rows[0].words.len();
        }
        let is_short = tiles.len() < 3 && self.awaits_tiles(given) && self.rows[1].words.len() < 3;
        let is_whole = self.header.is_some_and(|size| size.cells() == self.tiles);
        self.tiles >= 4 && !is_short && 2 * repeated > tiles.len().min(self.tiles)
            || is_whole && matches!(shape::header(row), Some(Ok(_))) && self.rows[1].words.len() > 2
    }

    /// The board. The one `before` it in the text had that size.
    pub(super) fn finish(
        mut self,
        given: Option<Size>,
        before: Option<Size>,
    ) -> Option<Result<Board, TextError>> {
        let line = self.rows.first()?.line;
        if self.words > 2 * Size::MOST_CELLS {
            return Some(Err(TextError::new(line, SizeError::TooLarge)));
        }
        self.rows.iter().flat_map(Row::filled).next()?;
        // In a numbered list of square boards, one number completes its row to a longer board.
        if let [row] = &mut self.rows[..]
            && given.is_none()
            && before.is_some_and(|size| {
                size.width() == size.height() && size.cells() + 1 == row.words.len()
            })
            && row.words[0].parse() == Ok(row.words.len() - 1)
        {
            row.words.remove(0);
        }
        Some(shape::board(self.rows, given))
    }
}
