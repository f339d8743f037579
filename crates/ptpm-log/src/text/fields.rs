//! What stands around the first colon of a timestamp: its clock, and its zone.

/// `H:MM`, and perhaps seconds and decimals. Its numbers may be out of range.
pub(super) struct ClockText<'a> {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) hour: u8,
    pub(super) minute: u8,
    pub(super) second: Option<u8>,
    pub(super) decimals: &'a [u8],
}

/// The value of two digits.
#[inline(always)]
pub(super) fn pair(tens: u8, ones: u8) -> Option<u8> {
    let (tens, ones) = (tens.wrapping_sub(b'0'), ones.wrapping_sub(b'0'));
    (tens < 10 && ones < 10).then(|| tens * 10 + ones)
}

/// The value of the four digits of a year.
#[inline(always)]
pub(super) fn year([a, b, c, d]: [u8; 4]) -> Option<i16> {
    Some(i16::from(pair(a, b)?) * 100 + i16::from(pair(c, d)?))
}

#[inline(always)]
pub(super) fn count_digits(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

#[inline(always)]
pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

#[inline(always)]
fn ends_word(rest: &[u8]) -> bool {
    !rest.first().copied().is_some_and(is_word_byte)
}

impl<'a> ClockText<'a> {
    /// The clock whose first colon is at `colon`.
    #[inline(always)]
    pub(super) fn around(line: &'a [u8], colon: usize) -> Option<Self> {
        let (start, hour) = match line[..colon] {
            [.., b'0'..=b'9', b'0'..=b'9', b'0'..=b'9'] => return None,
            [.., tens @ b'0'..=b'9', ones] => (colon - 2, pair(tens, ones)?),
            [.., ones] => (colon - 1, pair(b'0', ones)?),
            [] => return None,
        };
        let [_, tens, ones, ref rest @ ..] = line[colon..] else { return None };
        let (minute, end) = (pair(tens, ones)?, colon + 3);
        let mut clock = Self { start, end, hour, minute, second: None, decimals: &[] };
        if let [b':', tens, ones, ref rest @ ..] = *rest
            && let Some(second) = pair(tens, ones)
        {
            (clock.second, clock.end) = (Some(second), end + 3);
            if let [b'.' | b',', b'0'..=b'9', ..] = rest {
                clock.decimals = &rest[1..][..count_digits(&rest[1..])];
                clock.end += 1 + clock.decimals.len();
            }
        }
        Some(clock)
    }
}

/// A zone that is written after a clock.
pub(super) struct ZoneText {
    pub(super) length: usize,
    /// The seconds by which the clock is ahead of UTC.
    pub(super) offset: i32,
    /// Whether it is a number after a space, which could as well begin the message.
    pub(super) is_loose: bool,
}

impl ZoneText {
    /// The zone that `text` begins with.
    #[inline(always)]
    pub(super) fn read(text: &[u8]) -> Option<Self> {
        let space = usize::from(text.first() == Some(&b' '));
        let (length, offset, is_number) = match &text[space..] {
            [b'Z' | b'z', rest @ ..] if ends_word(rest) => (1, 0, false),
            [b'U', b'T', b'C', rest @ ..] | [b'G', b'M', b'T', rest @ ..] if ends_word(rest) => {
                let (length, offset) = match rest {
                    &[sign @ (b'+' | b'-'), hours @ b'0'..=b'9', ref rest @ ..]
                        if ends_word(rest) && !rest.starts_with(b":") =>
                    {
                        (2, signed(sign, hours - b'0', 0))
                    }
                    _ => numeric_offset(rest).unwrap_or((0, 0)),
                };
                (3 + length, offset, false)
            }
            rest => numeric_offset(rest).map(|(length, offset)| (length, offset, true))?,
        };
        let is_loose = is_number && space == 1;
        let is_on_earth = offset.abs() <= 14 * 3600 && offset % (15 * 60) == 0;
        (!is_loose || is_on_earth).then_some(Self { length: space + length, offset, is_loose })
    }
}

/// The length and the seconds of `+01`, `-0400` or `+05:30`.
#[inline]
fn numeric_offset(text: &[u8]) -> Option<(usize, i32)> {
    let [sign @ (b'+' | b'-'), tens, ones, ref rest @ ..] = *text else { return None };
    let (length, minutes) = match *rest {
        [b':', tens @ b'0'..=b'9', ones, ..] => (6, pair(tens, ones)?),
        [tens @ b'0'..=b'9', ones, ..] => (5, pair(tens, ones)?),
        _ => (3, 0),
    };
    let hours = pair(tens, ones).filter(|&hours| hours < 24 && minutes < 60)?;
    let is_longer = matches!(text[length..], [b'.' | b':', b'0'..=b'9', ..]);
    (ends_word(&text[length..]) && !is_longer).then(|| (length, signed(sign, hours, minutes)))
}

fn signed(sign: u8, hours: u8, minutes: u8) -> i32 {
    (i32::from(hours) * 3600 + i32::from(minutes) * 60) * if sign == b'-' { -1 } else { 1 }
}

/// The length and the value of the year that ends a ctime date, as in ` 2005` or ` CET 2005`.
pub(super) fn trailing_year(text: &[u8]) -> Option<(usize, i16)> {
    let name = text.strip_prefix(b" ")?.iter().take_while(|byte| byte.is_ascii_uppercase()).count();
    let skipped = if (3..=5).contains(&name) { 1 + name } else { 0 };
    match text[skipped..] {
        [b' ', a @ (b'1' | b'2'), b, c, d, ref rest @ ..] if ends_word(rest) => {
            Some((skipped + 5, year([a, b, c, d])?))
        }
        _ => None,
    }
}
