//! Times as dates in UTC, or as times of day.

use std::ops::Range;

use jiff::Timestamp;
use jiff::tz::Offset;
use ptpm_log::TimeKind;
use ptpm_poly::Rational;

use super::buffer::Append;
use super::number::{POWERS_OF_TEN, push_exact, push_fraction};

const DAY: i64 = 86_400;
/// A time of day has two digits for its hours, which go on counting after midnight.
const LAST_CLOCK_SECOND: i64 = 100 * 3600 - 1;

/// Writes times of one kind and one scale. It remembers the last second, which the next time
/// often shares.
#[derive(Debug, Clone)]
pub(crate) struct TimeWriter {
    kind: TimeKind,
    places: u8,
    second: Option<i64>,
    /// The digits of the times within that second.
    within: Range<i64>,
    /// That second as `2024-03-04T10:00:00` or as `10:00:00`.
    text: [u8; 24],
    length: usize,
}

impl TimeWriter {
    pub(crate) fn new(kind: TimeKind, places: u8) -> Self {
        Self { kind, places, second: None, within: 0..0, text: [0; 24], length: 0 }
    }

    /// Gets ready for the time that has these digits, and tells whether it can be written.
    #[inline(always)]
    pub(crate) fn prepare(&mut self, digits: i64) -> bool {
        self.within.contains(&digits) || self.prepare_another_second(digits).is_some()
    }

    /// Appends the time for which it is ready.
    #[inline(always)]
    pub(crate) fn push(&self, out: &mut impl Append, digits: i64) {
        out.push_first(&self.text, self.length);
        push_fraction(out, digits.abs_diff(self.within.start), self.places);
        out.push_first(b"Z", usize::from(self.kind == TimeKind::Calendar));
    }

    /// The text of any `time` that has a finite decimal, if it can be written.
    pub(crate) fn spell(kind: TimeKind, time: &Rational) -> Option<Vec<u8>> {
        let mut text = Vec::with_capacity(64);
        if let Some((digits, places)) = time.as_decimal()
            && let mut writer = Self::new(kind, places)
            && writer.prepare(digits)
        {
            writer.push(&mut text, digits);
            return Some(text);
        }
        let (whole, mut writer) = (time.floor(), Self::new(kind, 0));
        writer.turn_to(whole.to_integer()?)?;
        text.push_first(&writer.text, writer.length);
        push_exact(&mut text, &(time - whole));
        // The 0 before the point.
        text.remove(writer.length);
        text.push_first(b"Z", usize::from(kind == TimeKind::Calendar));
        Some(text)
    }

    #[inline(never)]
    fn prepare_another_second(&mut self, digits: i64) -> Option<()> {
        let unit = POWERS_OF_TEN[usize::from(self.places)] as i64;
        let first = digits.checked_sub(digits.rem_euclid(unit))?;
        self.turn_to(digits.div_euclid(unit))?;
        self.within = first..first.saturating_add(unit);
        Some(())
    }

    fn turn_to(&mut self, second: i64) -> Option<()> {
        let (clock, of_day) = match self.kind {
            TimeKind::Calendar => {
                if self.second.is_none_or(|last| last.div_euclid(DAY) != second.div_euclid(DAY)) {
                    self.turn_to_day(second)?;
                }
                (11, second.rem_euclid(DAY))
            }
            TimeKind::TimeOfDay if (0..=LAST_CLOCK_SECOND).contains(&second) => (0, second),
            _ => return None,
        };
        let [[a, b], [c, d], [e, f]] = [of_day / 3600, of_day / 60 % 60, of_day % 60].map(pair);
        (self.second, self.length) = (Some(second), clock + 8);
        self.text[clock..self.length].copy_from_slice(&[a, b, b':', c, d, b':', e, f]);
        Some(())
    }

    fn turn_to_day(&mut self, second: i64) -> Option<()> {
        // A timestamp ends before the last day of 9999 does, so that day is reached from its eve.
        let eve = Timestamp::from_second(second.div_euclid(DAY).checked_sub(1)?.checked_mul(DAY)?);
        let date = Offset::UTC.to_datetime(eve.ok()?).date().tomorrow().ok()?;
        let year = Some(i64::from(date.year())).filter(|year| *year >= 0)?;
        let [[a, b], [c, d], [e, f], [g, h]] =
            [year / 100, year % 100, date.month().into(), date.day().into()].map(pair);
        self.text[..11].copy_from_slice(&[a, b, c, d, b'-', e, f, b'-', g, h, b'T']);
        Some(())
    }
}

fn pair(value: i64) -> [u8; 2] {
    [value / 10, value % 10].map(|digit| b'0' + digit as u8)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn written(writer: &mut TimeWriter, digits: i64) -> Option<String> {
        let mut out = Vec::new();
        writer.prepare(digits).then(|| writer.push(&mut out, digits))?;
        String::from_utf8(out).ok()
    }

    #[test]
    fn dates_end_where_those_of_the_log_do() {
        let mut writer = TimeWriter::new(TimeKind::Calendar, 0);
        for edge in [-62_167_219_200, 0, 253_402_300_800, i64::MAX - 1, i64::MIN + 1] {
            for second in edge - 1..=edge + 1 {
                let expected = TimeKind::Calendar.format(&second.into());
                assert_eq!(written(&mut writer, second), expected);
            }
        }
    }

    #[test]
    fn a_time_of_day_counts_on_after_midnight() {
        let mut writer = TimeWriter::new(TimeKind::TimeOfDay, 3);
        assert_eq!(written(&mut writer, 36_000_250).unwrap(), "10:00:00.25");
        assert_eq!(written(&mut writer, 86_700_000).unwrap(), "24:05:00");
        assert_eq!(written(&mut writer, 360_000_000), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default()
        })]
        #[test]
        fn a_date_does_not_depend_on_the_one_before(
            mut digits in 0..1_i64 << 52,
            steps in prop::collection::vec((any::<i32>(), 0..32), 30),
            places in 3..=12_u8,
        ) {
            let mut writer = TimeWriter::new(TimeKind::Calendar, places);
            for (step, shift) in steps {
                digits += i64::from(step >> shift);
                let expected = TimeKind::Calendar.format(&Rational::decimal(digits, places));
                prop_assert_eq!(written(&mut writer, digits), expected);
            }
        }
    }
}
