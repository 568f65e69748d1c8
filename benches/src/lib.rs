//! What the benchmarks share: their inputs, the peers' programs, and the scoreboard.

pub mod fifteen;
pub mod grids;
pub mod scoreboard;
