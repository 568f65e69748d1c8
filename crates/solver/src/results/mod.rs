//! Answers as they are stored: a line of JSON, a file of such lines, and the parts of a proof.

mod file;
mod merge;
mod progress;
mod record;

pub use file::ResultsFile;
pub use merge::merge;
pub use progress::Progress;
pub use record::Record;
