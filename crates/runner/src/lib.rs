//! Running the searches of any domain as a program does: by the name of an algorithm, within the
//! machine's limits, in batches, and with results as text or JSON.
//!
//! With the feature `command`, a function from a line of text to a [`Search`](search_core::Search) is
//! all that a whole command needs. `examples/hanoi.rs` is one.

mod batch;
#[cfg(feature = "command")]
mod command;
mod error;
#[doc(hidden)]
pub mod machine;
#[cfg(feature = "command")]
mod options;
mod settings;
mod status;
mod summary;

pub use batch::{Shard, in_order};
#[cfg(feature = "command")]
pub use command::Command;
pub use error::RunError;
#[cfg(feature = "command")]
pub use options::{LimitOptions, MethodOptions};
// For this workspace's command, and no part of the interface.
#[cfg(feature = "command")]
#[doc(hidden)]
pub use options::{bytes, seconds, weight};
pub use settings::Settings;
pub use status::Status;
pub use summary::Summary;
