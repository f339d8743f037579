//! What can be wrong with definitions before any row is read.

use std::fmt;

use ptpm_log::LogError;
use ptpm_syntax::SyntaxError;

/// The names of a row are the bits of one word.
pub(super) const MAX_DEFINITIONS: usize = u64::BITS as usize;

#[derive(Debug, Clone)]
pub(crate) enum DefineError {
    /// A fault at some place in a definition.
    Syntax(SyntaxError),
    TooMany(usize),
    /// A flag asks a text log for a column that no group gives.
    NoGroup(String),
    Options(LogError),
}

impl fmt::Display for DefineError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax(error) => write!(f, "--define: {error}"),
            Self::TooMany(count) => write!(
                f,
                "{count} definitions are over the limit of {MAX_DEFINITIONS}; join some with `or`, \
                 or take the names from a column with --event"
            ),
            Self::NoGroup(message) => f.write_str(message),
            Self::Options(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for DefineError {}

impl From<SyntaxError> for DefineError {
    fn from(error: SyntaxError) -> Self {
        Self::Syntax(error)
    }
}

impl From<LogError> for DefineError {
    fn from(error: LogError) -> Self {
        Self::Options(error)
    }
}
