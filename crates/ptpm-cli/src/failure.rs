//! Why a command ends early.

use std::fmt::Display;

/// An error in the words that the user sees, or a closed pipe, which needs none.
#[derive(Debug)]
pub(crate) struct Failure(Option<Box<str>>);

pub(crate) type Fallible<T> = Result<T, Failure>;

impl Failure {
    /// Nobody reads the output any more.
    pub(crate) const CLOSED_PIPE: Self = Self(None);

    pub(crate) fn new(message: impl Display) -> Self {
        Self(Some(message.to_string().into()))
    }

    /// An error in a file or in the value of a flag.
    pub(crate) fn at(place: impl Display, cause: impl Display) -> Self {
        Self::new(format_args!("{place}: {cause}"))
    }

    pub(crate) fn message(&self) -> Option<&str> {
        self.0.as_deref()
    }
}

/// Text is only ever formatted into a `String`, which cannot fail. This lets `?` say so.
impl From<std::fmt::Error> for Failure {
    fn from(error: std::fmt::Error) -> Self {
        Self::new(error)
    }
}
