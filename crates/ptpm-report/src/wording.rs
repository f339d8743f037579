//! The words that messages and results share.

use ptpm_log::TimeKind;
pub use ptpm_log::escape::{clipped, printable, quoted};
use ptpm_poly::Rational;

/// A number of matches, with its noun.
pub fn matches(count: u64) -> String {
    format!("{count} {}", if count == 1 { "match" } else { "matches" })
}

/// A number of incidents, with its noun.
pub fn incidents(count: u64) -> String {
    format!("{count} {}", if count == 1 { "incident" } else { "incidents" })
}

/// `time` as the log would write it, or as a number where no date is equal to it.
pub fn spell_time(kind: TimeKind, time: &Rational) -> String {
    kind.format(time).unwrap_or_else(|| time.to_string())
}
