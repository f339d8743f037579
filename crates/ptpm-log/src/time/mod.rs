//! Times as logs write them, read as exact seconds.

#[cfg(feature = "logs")]
mod calendar;
pub(crate) mod kind;
pub(crate) mod marks;
mod number;
pub(crate) mod reader;
pub(crate) mod stamp;
#[cfg(feature = "logs")]
mod strftime;

use std::fmt;

use number::Numbers;
pub(crate) use number::{MAX_SHORT_DIGITS, POWERS_OF_TEN};
use ptpm_poly::Rational;

use crate::LogOptions;
use crate::error::Fault;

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
        calendar::format(self, time)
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

/// How much a text is like a time, from least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    Unlike,
    /// It begins as times do but cannot be read.
    Faulty,
    Number,
    /// A date or a time of day, which is not what events are named.
    Clock,
}

/// Reads the times of one log, and holds them to the form of the first.
#[derive(Debug, Clone)]
pub(crate) struct Times {
    kind: Option<TimeKind>,
    numbers: Numbers,
    strftime: Option<String>,
}

impl Times {
    pub(crate) fn new(options: &LogOptions) -> Self {
        let numbers = Numbers::new(options);
        let strftime = options.time_format.clone().filter(|_| !numbers.has_stated_mark());
        Self { kind: None, numbers, strftime }
    }

    pub(crate) fn kind(&self) -> Option<TimeKind> {
        self.kind
    }

    pub(crate) fn in_table(&mut self, separator: u8) {
        self.numbers.in_table(separator);
    }

    /// If digits with at most a point are certain to be read as just that, the places by which
    /// the unit moves the point.
    pub(crate) fn simple_places(&self) -> Option<u8> {
        let simple = self.kind == Some(TimeKind::Number) && !self.numbers.has_stated_mark();
        simple.then(|| self.numbers.unit_places())
    }

    pub(crate) fn read(&mut self, text: &str) -> Result<Rational, Fault> {
        let (kind, time) = self.read_any_kind(text)?;
        match *self.kind.get_or_insert(kind) {
            expected if expected != kind => {
                Err(Fault::MixedTimes { time: text.into(), found: kind, expected })
            }
            _ if time.is_negative() => Err(Fault::Negative(text.into())),
            _ => Ok(time),
        }
    }

    /// Reads a time that a user typed. The forms that need no format serve as well as the log's.
    pub(crate) fn read_bound(&self, text: &str) -> Result<Rational, Fault> {
        self.clone().read(text).or_else(|fault| {
            let mut usual =
                Self { kind: self.kind, numbers: self.numbers.unmarked(), strftime: None };
            usual.read(text).map_err(|_| fault)
        })
    }

    pub(crate) fn likeness(&self, text: &str) -> Likeness {
        let begins_with_digit =
            || text.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit());
        match self.clone().read_any_kind(text) {
            Ok((TimeKind::Number, _)) => Likeness::Number,
            Err(Fault::NeedsFeature(_)) if begins_with_digit() => Likeness::Clock,
            Ok(_) => Likeness::Clock,
            Err(_) if begins_with_digit() => Likeness::Faulty,
            Err(_) => Likeness::Unlike,
        }
    }

    fn read_any_kind(&mut self, text: &str) -> Result<(TimeKind, Rational), Fault> {
        match (&self.strftime, text.as_bytes()) {
            (Some(format), _) => strftime::read(format, text),
            (None, [b'0'..=b'9', b'0'..=b'9', _, _, b'-' | b'/', _, _, b'-' | b'/', ..]) => {
                Ok((TimeKind::Calendar, calendar::read_date(text)?))
            }
            (None, [b'0'..=b'9', b':', ..] | [b'0'..=b'9', b'0'..=b'9', b':', ..]) => {
                Ok((TimeKind::TimeOfDay, calendar::read_time_of_day(text)?))
            }
            (None, _) => Ok((TimeKind::Number, self.numbers.read(text)?)),
        }
    }
}

#[cfg(not(feature = "logs"))]
use calendar as strftime;

/// What stands for the calendar without the feature.
#[cfg(not(feature = "logs"))]
mod calendar {
    use super::{Fault, Rational, TimeKind};

    pub(super) fn read(_format: &str, _text: &str) -> Result<(TimeKind, Rational), Fault> {
        Err(Fault::NeedsFeature("times by a format"))
    }

    pub(super) fn read_date(_text: &str) -> Result<Rational, Fault> {
        Err(Fault::NeedsFeature("dates"))
    }

    pub(super) fn read_time_of_day(_text: &str) -> Result<Rational, Fault> {
        Err(Fault::NeedsFeature("times of day"))
    }

    pub(super) fn format(_kind: TimeKind, _time: &Rational) -> Option<String> {
        None
    }
}
