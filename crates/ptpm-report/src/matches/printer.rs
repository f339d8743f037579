//! The choice between text and JSON.

use ptpm_log::TimeKind;
use ptpm_match::{Extreme, Match, MatchBatch};

use super::{json, stencil, text};

/// Writes matches, optima and summaries. Each method appends whole lines, which depend on nothing
/// that was written before.
#[derive(Debug, Clone)]
pub struct MatchPrinter(MatchNotation);

#[derive(Debug, Clone, Copy)]
enum MatchNotation {
    Text(TimeKind),
    Json,
}

impl MatchPrinter {
    /// For people, with points in time as a log of this kind writes them.
    pub fn text(times: TimeKind) -> Self {
        Self(MatchNotation::Text(times))
    }

    /// For programs: one object a line, with exact numbers as strings.
    pub fn json() -> Self {
        Self(MatchNotation::Json)
    }

    /// Appends one match.
    #[inline]
    pub fn write(&self, found: &Match, out: &mut Vec<u8>) {
        match self.0 {
            MatchNotation::Text(times) => text::push_match(out, found, times),
            MatchNotation::Json => json::push_match(out, found),
        }
        out.push(b'\n');
    }

    /// Appends each match of `batch`.
    #[doc(hidden)]
    pub fn write_batch(&self, batch: &MatchBatch, out: &mut Vec<u8>) {
        match self.0 {
            MatchNotation::Text(times @ (TimeKind::Number | TimeKind::Calendar)) => {
                let has_dates = times == TimeKind::Calendar;
                stencil::push_lines(out, batch, has_dates, |found, out| self.write(found, out));
            }
            _ => batch.for_each(|found| self.write(found, out)),
        }
    }

    /// Appends the bound of a parameter, and a match that reaches it.
    pub fn write_extreme(&self, extreme: &Extreme, out: &mut Vec<u8>) {
        match self.0 {
            MatchNotation::Text(times) => text::push_extreme(out, extreme, times),
            MatchNotation::Json => json::push_extreme(out, extreme),
        }
        out.push(b'\n');
    }

    /// Appends the number of matches, and the least and the greatest bound of each parameter.
    pub fn write_summary(&self, count: u64, extremes: &[[Extreme; 2]], out: &mut Vec<u8>) {
        match self.0 {
            MatchNotation::Text(times) => text::push_summary(out, count, extremes, times),
            MatchNotation::Json => json::push_summary(out, count, extremes),
        }
        out.push(b'\n');
    }
}
