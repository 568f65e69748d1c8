//! Files that survive a kill: written whole, or grown a line at a time.
//!
//! This crate serves the others of its workspace. It is not part of their interface, and may
//! change in any release.

mod journal;
mod whole;

pub use journal::{Fault, Journal, Refusal, read_lines};
pub use whole::write_whole;
