//! Times as logs write them, read as exact seconds.

mod calendar;
pub(crate) mod digits;
pub(crate) mod kind;
pub(crate) mod marks;
pub(crate) mod reader;
mod repeat;
pub(crate) mod stamp;
#[cfg(feature = "logs")]
mod strftime;
#[cfg(feature = "logs")]
mod strftime_check;
pub(crate) mod timeline;
mod zone;
