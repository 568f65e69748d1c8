//! Boards from text. Each step uses only those before it:
//!
//! 1. `forms` cuts each line into pieces, such as rows and titles, by a list of rules. `brackets`
//!    and `table` hold the two rules that reach over several lines, and the crate's `label` reads the titles.
//! 2. `assembler` gathers the rows of one board in a `draft`.
//! 3. `shape`, `blanks` and `numbers` turn those rows into a board.
//! 4. `entries` deals with numbers that stand before the first board.
//! 5. `boards` gives the boards out, or `tasks` pairs starts with goals.

mod assembler;
mod blanks;
mod boards;
mod brackets;
mod draft;
mod entries;
mod error;
mod forms;
mod numbers;
mod row;
mod shape;
mod table;
mod tasks;

pub use boards::BoardReader;
pub use error::TextError;
pub use tasks::{Task, TaskReader};
