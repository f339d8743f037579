//! What can be wrong with a columnar log as a whole.

use std::cell::Cell;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use arrow_schema::ArrowError;
use parquet::errors::ParquetError;

use crate::error::LogError;
use crate::escape::{clipped, printable};

/// The most characters that a message repeats of a decoder's own words.
const SHOWN_CHARACTERS: usize = 300;

/// Why the rest of a log cannot be decoded.
#[derive(Debug, Clone, thiserror::Error)]
pub(super) enum Damage {
    /// The bytes contradict the format or one another.
    #[error("{0}")]
    Broken(String),
    /// The bytes may well be sound. The text says what to do.
    #[error("{0}")]
    Refused(String),
}

impl Damage {
    pub(super) fn broken(cause: impl ToString) -> Self {
        Self::Broken(cause.to_string())
    }

    /// `Ok` if `holds`, and else the data is broken as `cause` says.
    pub(super) fn unless(holds: bool, cause: &str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::broken(cause)) }
    }

    /// The error for a log in the format of this name.
    pub(super) fn in_format(&self, format: &str) -> LogError {
        let cause = printable(&clipped(&self.to_string(), SHOWN_CHARACTERS));
        let message = match self {
            Self::Broken(_) => {
                format!("the {format} data is damaged or cut off ({cause}); copy or write it again")
            }
            Self::Refused(_) => format!("cannot read the {format} data: {cause}"),
        };
        LogError::new(None, message)
    }
}

impl From<io::Error> for Damage {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::broken("it ends too early"),
            _ => Self::Refused(error.to_string()),
        }
    }
}

impl From<ArrowError> for Damage {
    fn from(error: ArrowError) -> Self {
        Self::broken(error)
    }
}

impl From<ParquetError> for Damage {
    fn from(error: ParquetError) -> Self {
        match error {
            ParquetError::General(cause) | ParquetError::EOF(cause) => Self::Broken(cause),
            ParquetError::NYI(cause) => Self::Refused(cause),
            other => Self::broken(other),
        }
    }
}

thread_local! {
    static IS_DECODING: Cell<bool> = const { Cell::new(false) };
}

/// Runs a decoder of another crate, some of which panic on bytes that make no sense.
///
/// Such a panic is a fault of the log, so it is not printed. All others reach the hook that the
/// program had. The caller must not use a decoder again after it has failed.
pub(super) fn guarded<T>(decode: impl FnOnce() -> Result<T, Damage>) -> Result<T, Damage> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_DECODING.get() {
                usual(info);
            }
        }));
    });
    let was_decoding = IS_DECODING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_DECODING.set(was_decoding);
    outcome.unwrap_or_else(|_| Err(Damage::broken("its parts do not fit together")))
}
