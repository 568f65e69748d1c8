//! The puzzles, held to exhaustive search and to published counts.

mod blocks;
mod text;
mod tiles;
