//! The kinds of time that a log can have, and how each is written.

use std::fmt;

use ptpm_poly::Rational;

/// What the times of a log are. All times of one log are of one kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TimeKind {
    /// Numbers.
    Number,
    /// Dates, read as seconds since 1970-01-01T00:00:00Z.
    Calendar,
    /// Times without a date, read as seconds since midnight.
    TimeOfDay,
}

impl TimeKind {
    /// `time` as a date like `2024-03-04T10:00:00.25Z` or a time of day like `10:00:00.25`.
    ///
    /// It never rounds. It is `None` for a time that no such text is equal to, such as a third of
    /// a second or an hour past the day's end, for [`Number`](Self::Number), and without the
    /// feature `logs`.
    pub fn format(self, time: &Rational) -> Option<String> {
        format(self, time)
    }
}

/// The kind as a message names it, such as "a date".
impl fmt::Display for TimeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Number => "a number",
            Self::Calendar => "a date",
            Self::TimeOfDay => "a time of day",
        })
    }
}

#[cfg(feature = "logs")]
fn format(kind: TimeKind, time: &Rational) -> Option<String> {
    let whole = time.floor();
    let fraction = (time - &whole).to_string();
    // What is not `0` or `0.25` is a fraction like `1/3`.
    let decimals = fraction.strip_prefix('0')?;
    let since = jiff::SignedDuration::from_secs(whole.to_integer()?);
    let epoch = jiff::civil::datetime(1970, 1, 1, 0, 0, 0, 0);
    let moment = epoch.checked_add(since).ok()?;
    match kind {
        TimeKind::Calendar if moment.year() >= 0 => Some(format!("{moment}{decimals}Z")),
        TimeKind::TimeOfDay if moment.date() == epoch.date() => {
            Some(format!("{}{decimals}", moment.time()))
        }
        _ => None,
    }
}

#[cfg(not(feature = "logs"))]
fn format(_kind: TimeKind, _time: &Rational) -> Option<String> {
    None
}
