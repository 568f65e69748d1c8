//! The puzzles, held to exhaustive search and to published counts.

mod blocks;
mod tasks;
mod text;
mod tiles;
mod written_forms;
