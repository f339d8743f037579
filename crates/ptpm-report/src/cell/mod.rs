//! One value as bytes: a number, a time, a duration or a text.

pub(crate) mod buffer;
pub(crate) mod duration;
pub(crate) mod number;
pub(crate) mod text;
pub(crate) mod time;
