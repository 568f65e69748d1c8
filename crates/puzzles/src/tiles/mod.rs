//! Sliding tiles: the 8-puzzle, the 15-puzzle, and any other rectangle with any goal.
//!
//! A [`Board`] is what people read and write. [`SlidingTiles`] is the search problem, over the
//! smallest [`TileState`] that fits.

mod board;
mod goal;
mod notation;
mod puzzle;
mod solvable;
mod state;
mod symmetry;
mod text;

pub use board::{Board, BoardError, IllegalMove};
pub use goal::Goal;
pub use notation::{MoveError, Notation};
pub use puzzle::SlidingTiles;
pub use solvable::Unsolvable;
pub(crate) use solvable::is_odd;
pub use state::{Packed16, Packed25, TileState};
pub use symmetry::Symmetry;
pub use text::{BoardReader, Task, TaskReader, TextError};
