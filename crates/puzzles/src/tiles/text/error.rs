//! What is wrong with a text.

/// Text that is not a board: the line, and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct TextError {
    line: u64,
    cause: String,
    size_settles: bool,
}

impl TextError {
    pub(super) fn new(line: u64, cause: impl ToString) -> Self {
        Self { line, cause: cause.to_string(), size_settles: false }
    }

    /// The error of a text that has several readings, of different sizes.
    pub(super) fn unsettled(line: u64, cause: String) -> Self {
        Self { line, cause, size_settles: true }
    }

    /// The error of a text that ends at `line` without a board.
    pub(super) fn no_board(line: u64) -> Self {
        Self::new(line.max(1), "there is no board; one looks like 1 2 3/4 0 6/7 5 8")
    }

    /// The line, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The cause, without the line.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// Whether the text has several readings, so that
    /// [`BoardReader::size`](crate::tiles::BoardReader::size) would settle it.
    pub fn needs_size(&self) -> bool {
        self.size_settles
    }
}
