//! RFC 3339 and its relatives, from and to exact seconds.
//!
//! The fields are taken apart here because date libraries stop at nine decimals. The calendar
//! itself is jiff's.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};
use ptpm_poly::Rational;

use super::{POWERS_OF_TEN, TimeKind};
use crate::error::Fault;

const EPOCH: Date = Date::constant(1970, 1, 1);
const DAY: i64 = 86_400;

/// The seconds from the Unix epoch to the beginning of `date`.
pub(super) fn midnight(date: Date) -> i64 {
    date.duration_since(EPOCH).as_secs()
}

pub(super) fn read_date(text: &str) -> Result<Rational, Fault> {
    let mut fields = Fields::new(text);
    let time = fields.date_and_time();
    fields.finish(time)
}

pub(super) fn read_time_of_day(text: &str) -> Result<Rational, Fault> {
    let mut fields = Fields::new(text);
    // `10:30` alone could be hours or minutes.
    let time = fields.hours_and_minutes().and_then(|time| Some(time + fields.seconds()?));
    fields.finish(time)
}

/// Reads fields from the left. A method gives `None` where the text has another form.
struct Fields<'a> {
    text: &'a str,
    rest: &'a [u8],
    decimals: &'a [u8],
    in_range: bool,
}

impl<'a> Fields<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, rest: text.as_bytes(), decimals: &[], in_range: true }
    }

    #[inline]
    fn skip(&mut self, any_of: &[u8]) -> Option<u8> {
        let (&first, rest) = self.rest.split_first().filter(|(first, _)| any_of.contains(first))?;
        self.rest = rest;
        Some(first)
    }

    #[inline]
    fn number(&mut self, length: usize, most: i64) -> Option<i64> {
        let (digits, rest) = self.rest.split_at_checked(length)?;
        let value = digits.iter().all(u8::is_ascii_digit).then(|| value(digits))?;
        (self.rest, self.in_range) = (rest, self.in_range && value <= most);
        Some(value)
    }

    fn date_and_time(&mut self) -> Option<i64> {
        let year = self.number(4, 9999)?;
        let mark = self.skip(b"-/")?;
        let month = self.number(2, 12)?;
        self.skip(&[mark])?;
        let date = Date::new(year as i16, month as i8, self.number(2, 31)? as i8);
        self.in_range &= date.is_ok();
        let day = date.map_or(0, midnight);
        if self.rest.is_empty() {
            return Some(day);
        }
        self.skip(b"Tt \t")?;
        while self.skip(b" ").is_some() {}
        let minutes = self.hours_and_minutes()?;
        let seconds = if self.rest.starts_with(b":") { self.seconds()? } else { 0 };
        Some(day + minutes + seconds - self.offset()?)
    }

    #[inline]
    fn hours_and_minutes(&mut self) -> Option<i64> {
        let hours = self.number(2, 23).or_else(|| self.number(1, 9))?;
        self.skip(b":")?;
        Some(hours * 3600 + self.number(2, 59)? * 60)
    }

    /// Reads `:SS` and any decimals. A leap second counts as the first of the next minute.
    #[inline]
    fn seconds(&mut self) -> Option<i64> {
        self.skip(b":")?;
        let seconds = self.number(2, 60)?;
        if self.skip(b".,").is_some() {
            let count = self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
            (self.decimals, self.rest) = self.rest.split_at(count);
            self.decimals.first()?;
        }
        Some(seconds)
    }

    fn offset(&mut self) -> Option<i64> {
        self.skip(b" ");
        if let b"" | b"Z" | b"z" | b"UTC" | b"GMT" = self.rest {
            self.rest = &[];
            return Some(0);
        }
        let sign = if self.skip(b"+-")? == b'-' { -1 } else { 1 };
        let hours = self.number(2, 23)?;
        let has_minutes = self.skip(b":").is_some() || !self.rest.is_empty();
        let minutes = if has_minutes { self.number(2, 59)? } else { 0 };
        Some(sign * (hours * 3600 + minutes * 60))
    }

    /// The time that has `whole` seconds and the decimals that were read.
    #[inline]
    fn finish(&self, whole: Option<i64>) -> Result<Rational, Fault> {
        let whole = whole.filter(|_| self.rest.is_empty());
        let whole = whole.ok_or_else(|| Fault::UnknownTime(self.text.into()))?;
        match self.decimals.len() {
            _ if !self.in_range => Err(Fault::NoSuchTime(self.text.into())),
            places @ ..=18 => {
                let scaled = i128::from(whole) * i128::from(POWERS_OF_TEN[places]);
                Ok(Rational::decimal(scaled + i128::from(value(self.decimals)), places as u8))
            }
            _ => match format!(".{}", self.decimals.escape_ascii()).parse::<Rational>() {
                Ok(fraction) => Ok(fraction + Rational::from(whole)),
                Err(cause) => Err(Fault::BadNumber(self.text.into(), cause)),
            },
        }
    }
}

/// The value of at most 18 digits.
#[inline]
fn value(digits: &[u8]) -> i64 {
    digits.iter().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'))
}

pub(super) fn format(kind: TimeKind, time: &Rational) -> Option<String> {
    let whole = time.floor();
    let fraction = (time - &whole).to_string();
    // What is not `0` or `0.25` is a fraction like `1/3`.
    let decimals = fraction.strip_prefix('0')?;
    let seconds = whole.to_integer::<i64>()?;
    let epoch = DateTime::from_parts(EPOCH, Time::MIN);
    let moment = epoch.checked_add(SignedDuration::from_secs(seconds)).ok()?;
    match kind {
        TimeKind::Calendar if moment.year() >= 0 => Some(format!("{moment}{decimals}Z")),
        TimeKind::TimeOfDay if (0..DAY).contains(&seconds) => {
            Some(format!("{}{decimals}", moment.time()))
        }
        _ => None,
    }
}
