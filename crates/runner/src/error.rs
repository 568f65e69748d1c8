//! Options that cannot be carried out.

/// What is wrong with an option, and what to give instead.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct RunError(String);

pub(crate) fn refuse<T>(why: impl Into<String>) -> Result<T, RunError> {
    Err(RunError(why.into()))
}
