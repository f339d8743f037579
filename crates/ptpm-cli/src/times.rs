//! Times as the user types and reads them: `--since`, `--until` and dates.

use ptpm::log::{LogReader, TimeKind};
use ptpm::{MatcherBuilder, Rational};

use crate::args::LogArgs;
use crate::failure::{Failure, Fallible};
use crate::input::Input;

/// How the times of one log are written.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Times(TimeKind);

impl Times {
    /// The reader must have come to its first record, if there is one.
    pub(crate) fn of(reader: &LogReader<Input>) -> Self {
        Self(reader.time_kind().unwrap_or(TimeKind::Number))
    }

    /// Whether they are dates or times of day.
    pub(crate) fn are_dated(self) -> bool {
        self.0 != TimeKind::Number
    }

    /// `time` as a date or a time of day, if the log has those and one is equal to it.
    #[inline]
    pub(crate) fn date(self, time: &Rational) -> Option<String> {
        if self.are_dated() { self.0.format(time) } else { None }
    }

    pub(crate) fn spell(self, time: &Rational) -> String {
        self.date(time).unwrap_or_else(|| time.to_string())
    }
}

/// Reads the value of `flag` as the log's own times are read.
pub(crate) fn parse(flag: &str, text: &str, reader: &LogReader<Input>) -> Fallible<Rational> {
    // Zero is the origin of every kind of time, and the short way to lift a bound.
    if text == "0" {
        return Ok(Rational::ZERO);
    }
    reader.parse_time(text).map_err(|error| Failure::at(flag, error))
}

/// Applies `--since` and `--until`.
pub(crate) fn bound_windows(
    mut builder: MatcherBuilder,
    args: &LogArgs,
    reader: &LogReader<Input>,
) -> Fallible<MatcherBuilder> {
    let default = Times::of(reader).are_dated().then_some("first");
    let mut earliest = Rational::ZERO;
    builder = match args.since.as_deref().or(default) {
        None => builder,
        Some("first") => builder.since_first_event(),
        Some("last") => return Err(Failure::new("--since takes a time or `first`, not `last`")),
        Some(text) => {
            earliest = parse("--since", text, reader)?;
            builder.since(&earliest)
        }
    };
    match args.until.as_deref() {
        None => Ok(builder),
        Some("last") => Ok(builder.until_last_event()),
        Some("first") => Err(Failure::new("--until takes a time or `last`, not `first`")),
        Some(text) => match parse("--until", text, reader)? {
            latest if latest < earliest => {
                Err(Failure::new("--until is before --since; swap them"))
            }
            latest => Ok(builder.until(latest)),
        },
    }
}
