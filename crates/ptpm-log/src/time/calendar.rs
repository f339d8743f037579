//! RFC 3339 and its relatives, taken apart into their fields.
//!
//! That is done here because date libraries stop at nine decimals. The calendar itself is jiff's.

use super::stamp::StampFields;

/// The spaces beyond ASCII that programs put into a time.
pub(super) const ODD_SPACES: [&str; 3] = ["\u{a0}", "\u{202f}", "\u{2009}"];

/// The fields of the date that `text` begins with, and its length. It may lack its time of day.
pub(super) fn date(text: &[u8]) -> Option<(StampFields<'_>, usize)> {
    let mut cursor = FieldCursor { rest: text, fields: StampFields::default() };
    cursor.day()?;
    cursor.attempt(|cursor| {
        cursor.skip(b"Tt\t").map(drop).or_else(|| cursor.spaces())?;
        cursor.spaces();
        cursor.hours_and_minutes()?;
        if cursor.rest.starts_with(b":") {
            cursor.attempt(FieldCursor::seconds);
        }
        cursor.ending();
        Some(())
    });
    Some((cursor.fields, text.len() - cursor.rest.len()))
}

/// The same for a time of day. It needs its seconds, as `10:30` could be hours or minutes.
pub(super) fn time_of_day(text: &[u8]) -> Option<(StampFields<'_>, usize)> {
    let mut cursor = FieldCursor { rest: text, fields: StampFields::default() };
    cursor.hours_and_minutes()?;
    cursor.seconds()?;
    cursor.ending();
    Some((cursor.fields, text.len() - cursor.rest.len()))
}

/// Reads fields from the left. A method gives `None` where the text has another form.
#[derive(Clone, Copy)]
struct FieldCursor<'a> {
    rest: &'a [u8],
    fields: StampFields<'a>,
}

impl FieldCursor<'_> {
    /// Reads a part that may be absent, and takes nothing unless all of it is there.
    #[inline(always)]
    fn attempt(&mut self, part: impl FnOnce(&mut Self) -> Option<()>) -> bool {
        let mut ahead = *self;
        part(&mut ahead).map(|()| *self = ahead).is_some()
    }

    #[inline(always)]
    fn skip(&mut self, any_of: &[u8]) -> Option<u8> {
        let (&first, rest) = self.rest.split_first().filter(|(first, _)| any_of.contains(first))?;
        self.rest = rest;
        Some(first)
    }

    #[inline(always)]
    fn word(&mut self, any_of: &[&str]) -> Option<()> {
        self.rest = any_of.iter().find_map(|word| self.rest.strip_prefix(word.as_bytes()))?;
        Some(())
    }

    /// Reads at least one space.
    #[inline]
    fn spaces(&mut self) -> Option<()> {
        let length = self.rest.len();
        while self.skip(b" ").is_some() || self.word(&ODD_SPACES).is_some() {}
        (self.rest.len() < length).then_some(())
    }

    fn ends_word(&self) -> Option<()> {
        (!self.rest.first().is_some_and(u8::is_ascii_alphanumeric)).then_some(())
    }

    #[inline(always)]
    fn digits(&mut self, count: usize) -> Option<u8> {
        let (digits, rest) = self.rest.split_at_checked(count)?;
        digits.iter().all(u8::is_ascii_digit).then(|| self.rest = rest)?;
        Some(digits.iter().fold(0, |sum, digit| sum * 10 + (digit - b'0')))
    }

    #[inline]
    fn day(&mut self) -> Option<()> {
        self.fields.year = Some(i16::from(self.digits(2)?) * 100 + i16::from(self.digits(2)?));
        let mark = self.skip(b"-/")?;
        let month = self.digits(2)?;
        self.skip(&[mark])?;
        self.fields.month_and_day = Some((month, self.digits(2)?));
        Some(())
    }

    #[inline]
    fn hours_and_minutes(&mut self) -> Option<()> {
        self.fields.hour = self.digits(2).or_else(|| self.digits(1))?;
        self.skip(b":")?;
        self.fields.minute = self.digits(2)?;
        Some(())
    }

    /// Reads `:SS` and any decimals.
    #[inline]
    fn seconds(&mut self) -> Option<()> {
        self.skip(b":")?;
        self.fields.second = self.digits(2)?;
        if let [b'.' | b',', rest @ ..] = self.rest
            && let count @ 1.. = rest.iter().take_while(|byte| byte.is_ascii_digit()).count()
        {
            (self.fields.decimals, self.rest) = rest.split_at(count);
        }
        Some(())
    }

    /// Reads what may follow the clock: the half of the day, and the offset.
    fn ending(&mut self) {
        if !self.rest.is_empty() {
            self.attempt(Self::half_of_day);
            if !self.attempt(Self::offset) {
                self.attempt(Self::utc);
            }
        }
    }

    fn half_of_day(&mut self) -> Option<()> {
        self.spaces();
        let is_late = matches!(self.rest, [b'P' | b'p', ..]);
        self.word(&["AM", "PM", "am", "pm"]).filter(|()| (1..=12).contains(&self.fields.hour))?;
        self.fields.hour = self.fields.hour % 12 + if is_late { 12 } else { 0 };
        self.ends_word()
    }

    fn utc(&mut self) -> Option<()> {
        self.spaces();
        self.word(&["Z", "z", "UTC", "GMT"])?;
        self.fields.offset = Some(0);
        // In `GMT+1` more follows, which is not read.
        self.ends_word().filter(|()| !matches!(self.rest, [b'+' | b'-', b'0'..=b'9', ..]))
    }

    fn offset(&mut self) -> Option<()> {
        self.spaces();
        let is_named = self.word(&["UTC", "GMT"]).is_some();
        let sign = if self.skip(b"+-")? == b'-' { -1 } else { 1 };
        let hours = self.digits(2).or_else(|| self.digits(1).filter(|_| is_named))?;
        let minutes = match self.rest {
            [b':', b'0'..=b'9', ..] => self.skip(b":").and(self.digits(2))?,
            _ => self.digits(2).unwrap_or(0),
        };
        self.fields.offset = Some(sign * (i32::from(hours) * 3600 + i32::from(minutes) * 60));
        self.ends_word().filter(|()| hours < 24 && minutes < 60)
    }
}

/// Whether `rest`, which follows an offset, only names its zone: ` CET` as Go writes it, or
/// `[Europe/Paris]` as Java does.
pub(super) fn is_zone_name(rest: &[u8]) -> bool {
    match rest {
        [b' ', name @ ..] => {
            (3..=5).contains(&name.len()) && name.iter().all(u8::is_ascii_uppercase)
        }
        [b'[', name @ .., b']'] => {
            name.iter().all(|b| b.is_ascii_alphanumeric() || b"/_+-".contains(b))
        }
        _ => false,
    }
}
