//! What the command writes: results as text or JSON, and the streams that they go to.

mod console;
mod escape;
mod json;
mod text;

use std::fmt;

pub(crate) use console::Console;
pub(crate) use escape::{clipped, printable, quoted};
pub(crate) use json::Json;
use ptpm::{Extreme, Match};
pub(crate) use text::{Text, matches};

/// A way to write results. No method ends its last line.
pub(crate) trait Style {
    fn write_match(&self, out: &mut String, found: &Match) -> fmt::Result;

    fn write_extreme(&self, out: &mut String, extreme: &Extreme) -> fmt::Result;

    /// Writes the number of matches, and the least and the greatest bound of each parameter.
    fn write_summary(&self, out: &mut String, count: u64, extremes: &[[Extreme; 2]])
    -> fmt::Result;
}
