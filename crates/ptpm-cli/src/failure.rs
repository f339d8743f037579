//! Why a command ends early.

use std::fmt::Display;
use std::io;

use ptpm::search::SearchError;

#[derive(Debug)]
pub(crate) enum Failure {
    /// An error, in the words that the user sees.
    Told(String),
    /// Nobody reads the output any more, which needs no words.
    ClosedPipe,
}

pub(crate) type Fallible<T> = Result<T, Failure>;

impl Failure {
    pub(crate) fn new(message: impl Display) -> Self {
        Self::Told(message.to_string())
    }

    /// An error in a file or in the value of a flag.
    pub(crate) fn at(place: impl Display, cause: impl Display) -> Self {
        Self::new(format_args!("{place}: {cause}"))
    }
}

/// An error of the system that names no place is one of standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::at("cannot write the output", error),
        }
    }
}

impl From<SearchError> for Failure {
    fn from(error: SearchError) -> Self {
        Self::new(error)
    }
}

impl From<ptpm::Error> for Failure {
    fn from(error: ptpm::Error) -> Self {
        match error {
            ptpm::Error::Io(error) => error.into(),
            error => Self::new(error),
        }
    }
}
