//! The short way to a timestamp that differs from the last one only in its seconds.

use std::ops::Range;

use super::dates::StampForm;
use super::doubt::continues_clock;
use super::fields::{ClockText, ZoneText};
use crate::time::stamp::{Stamp, TimeForm};

/// The most decimals with which a minute's seconds surely fit an integer.
const MOST_PLACES: usize = 15;

/// A line whose timestamp is known, apart from the seconds.
#[derive(Debug)]
pub(super) struct KnownMinute<'a> {
    /// All of the line before the seconds.
    head: &'a [u8],
    mark: u8,
    places: usize,
    /// The zone.
    tail: &'a [u8],
    form: TimeForm,
    /// The beginning of the minute, at the scale of `places`.
    digits: i64,
}

impl<'a> KnownMinute<'a> {
    /// That of `line`, whose `stamp` has this `form` and stands at `span`.
    pub(super) fn of(
        line: &'a [u8],
        form: StampForm,
        span: &Range<usize>,
        stamp: &Stamp,
    ) -> Option<Self> {
        // A weekday, which is a letter at the fifth place too, would let a year follow.
        let ends_with_zone = match form {
            StampForm::Syslog => !line[span.start + 4].is_ascii_alphabetic(),
            _ => !matches!(form, StampForm::Ctime | StampForm::Seconds | StampForm::Given),
        };
        // With no colon before it, nothing else in the head can turn out to be a timestamp.
        let colon =
            memchr::memchr(b':', line).filter(|colon| ends_with_zone && span.contains(colon))?;
        let clock = ClockText::around(line, colon).filter(|clock| clock.second.is_some())?;
        let (digits, places) = stamp.seconds().as_decimal()?;
        let (head, rest) = line.split_at(colon + 4);
        let minute = Self {
            head,
            mark: rest.get(2).copied().unwrap_or(0),
            places: Some(clock.decimals.len())
                .filter(|&own| own == usize::from(places) && own <= MOST_PLACES)?,
            tail: line.get(clock.end..span.end)?,
            form: stamp.form(),
            digits,
        };
        Some(Self { digits: digits - minute.seconds(rest)?.0, ..minute })
    }

    /// The seconds that `text` begins with, at its scale, and what follows them.
    #[inline(always)]
    fn seconds<'t>(&self, text: &'t [u8]) -> Option<(i64, &'t [u8])> {
        let [tens @ b'0'..=b'5', ones @ b'0'..=b'9', ref rest @ ..] = *text else { return None };
        let whole = i64::from((tens - b'0') * 10 + (ones - b'0'));
        if self.places == 0 {
            return Some((whole, rest));
        }
        let (decimals, rest) = rest.strip_prefix(&[self.mark])?.split_at_checked(self.places)?;
        let push = |sum: i64, digit: &u8| {
            digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0'))
        };
        Some((decimals.iter().try_fold(whole, push)?, rest))
    }

    /// The timestamp of `line`, if it is in this minute and plainly ends where the known one does.
    #[inline(always)]
    pub(super) fn read(&self, line: &[u8]) -> Option<Stamp> {
        let (seconds, rest) = self.seconds(line.strip_prefix(self.head)?)?;
        let (tail, rest) = rest.split_at_checked(self.tail.len())?;
        let has_ended = match rest {
            [] | [b']' | b'"' | b'\t' | b'|', ..] => true,
            [b' ', ..] => !continues_clock(rest) && ZoneText::read(rest).is_none(),
            _ => false,
        };
        let digits =
            self.digits.checked_add(seconds).filter(|_| has_ended && tail.iter().eq(self.tail))?;
        Some(Stamp::decimal(self.form, digits, self.places as u8))
    }
}
