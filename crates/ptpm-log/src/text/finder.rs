//! Finds the timestamp of one line.

use std::ops::Range;

use super::dates::{DateText, StampForm};
use super::doubt::{
    begins_alone, continues_clock, ends_alone, ends_in_hex_group, ends_with_day,
    ends_with_labelled_date, holds_date, holds_packed_stamp,
};
use super::fields::{ClockText, ZoneText, count_digits, is_word_byte, trailing_year};
use crate::time::reader::TimeReader;
use crate::time::stamp::{Stamp, StampFields};

/// What all timestamps of a log have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct StampStyle {
    pub(super) form: StampForm,
    /// Whether a signed number after a space is an offset, and not the beginning of the message.
    has_loose_offset: bool,
}

impl StampStyle {
    pub(super) fn of(form: StampForm) -> Self {
        Self { form, has_loose_offset: false }
    }
}

/// What a line shows of its time.
#[derive(Debug)]
pub(super) enum Sighting {
    Found {
        stamp: Stamp,
        style: StampStyle,
        span: Range<usize>,
    },
    /// A time that could be misread, or that the calendar does not have.
    Doubtful,
    Nothing,
}

/// The first timestamp of `line` that has this `style`, or without one any.
#[inline]
pub(super) fn first_stamp(
    line: &str,
    style: Option<StampStyle>,
    reader: &mut TimeReader,
) -> Sighting {
    let bytes = line.as_bytes();
    match style.map(|style| style.form) {
        Some(StampForm::Given) => by_format(bytes, reader),
        Some(StampForm::Seconds) => seconds(line, reader),
        Some(_) => by_clock(bytes, style),
        None if reader.has_format() => by_format(bytes, reader),
        None => match seconds(line, reader) {
            Sighting::Nothing => match by_clock(bytes, None) {
                Sighting::Found { span, .. } if holds_packed_stamp(&bytes[..span.start]) => {
                    Sighting::Doubtful
                }
                Sighting::Nothing if holds_packed_stamp(bytes) => Sighting::Doubtful,
                other => other,
            },
            other => other,
        },
    }
}

/// The timestamp that `text` is. Brackets may stand around it, but nothing that could change its
/// meaning.
pub(crate) fn whole_stamp(
    text: &str,
    style: Option<StampStyle>,
    reader: &mut TimeReader,
) -> Option<Stamp> {
    let Sighting::Found { stamp, span, .. } = first_stamp(text, style, reader) else { return None };
    let mut around = text.bytes().take(span.start).chain(text.bytes().skip(span.end));
    around.all(|byte| !byte.is_ascii_alphanumeric()).then_some(stamp)
}

/// The first place where the format fits without cutting a number or a word in two.
fn by_format(line: &[u8], reader: &mut TimeReader) -> Sighting {
    let joins = |at: usize, is_part: fn(&u8) -> bool| {
        line[..at].last().is_some_and(is_part) && line.get(at).is_some_and(is_part)
    };
    for start in 0..line.len() {
        let is_inside = joins(start, u8::is_ascii_digit)
            || joins(start, u8::is_ascii_lowercase)
            || line[start] & 0xc0 == 0x80
            || joins(start, u8::is_ascii_whitespace);
        if !is_inside
            && let Some((stamp, length)) = reader.read_prefix(&line[start..])
            && !joins(start + length, u8::is_ascii_digit)
        {
            let style = StampStyle::of(StampForm::Given);
            return Sighting::Found { stamp, style, span: start..start + length };
        }
    }
    Sighting::Nothing
}

/// Seconds with a decimal point that begin the line, perhaps in brackets.
fn seconds(line: &str, reader: &mut TimeReader) -> Sighting {
    let bytes = line.as_bytes();
    let (close, number) = match bytes.trim_ascii_start() {
        [b'(', rest @ ..] => (Some(b')'), rest.trim_ascii_start()),
        [b'[', rest @ ..] => (Some(b']'), rest.trim_ascii_start()),
        rest => (None, rest),
    };
    let (start, whole) = (bytes.len() - number.len(), count_digits(number));
    let (1.., [b'.', decimals @ ..]) = (whole, &number[whole..]) else { return Sighting::Nothing };
    let (places, rest) = (count_digits(decimals), &decimals[count_digits(decimals)..]);
    let stands_alone = match (close, rest) {
        (Some(close), [b's', rest @ ..] | rest) => rest.trim_ascii_start().first() == Some(&close),
        (None, [b':' | b',', next, ..]) if next.is_ascii_digit() => rest[0] == b',',
        // `10.30 16:49:06` has a month and a day.
        (None, [b' ', _, _, b':', b'0'..=b'9', ..]) if whole <= 2 && places <= 2 => false,
        (None, [] | [b' ' | b'\t' | b':' | b',' | b';' | b'|', ..]) => true,
        (None, _) => false,
    };
    if places == 0 || !stands_alone {
        return Sighting::Nothing;
    }
    let span = start..bytes.len() - rest.len();
    match reader.read(&line[span.clone()]) {
        Ok(stamp) => Sighting::Found { stamp, style: StampStyle::of(StampForm::Seconds), span },
        Err(_) => Sighting::Doubtful,
    }
}

/// All other forms have a clock, so each colon is tried.
#[inline]
fn by_clock(line: &[u8], style: Option<StampStyle>) -> Sighting {
    let mut from = 0;
    while let Some(colon) = next_colon(line, from) {
        from = colon + 1;
        let Some(clock) = ClockText::around(line, colon) else { continue };
        let before = &line[..clock.start];
        let date = DateText::ending(before).filter(|date| begins_alone(&line[..date.start]));
        let start = date.as_ref().map_or(clock.start, |date| date.start);
        let sighting = match date {
            Some(date) => with_date(line, &clock, &date, style),
            None if style.is_some_and(|style| style.form != StampForm::TimeOfDay) => continue,
            None => without_date(line, &clock, style),
        };
        match sighting {
            Sighting::Nothing => {}
            // Once the form is known, a message may hold what it likes.
            Sighting::Doubtful
                if style.is_some() && line[..start].iter().copied().any(is_word_byte) => {}
            _ => return sighting,
        }
    }
    Sighting::Nothing
}

/// Most lines have one within a few bytes, where a vector search does not pay yet.
#[inline(always)]
fn next_colon(line: &[u8], from: usize) -> Option<usize> {
    let rest = &line[from..];
    let Some(head) = rest.first_chunk::<16>() else {
        return rest.iter().position(|&byte| byte == b':').map(|at| from + at);
    };
    match wide::u8x16::from_array(*head).simd_eq(wide::u8x16::splat(b':')).to_bitmask() {
        0 => memchr::memchr(b':', &rest[16..]).map(|at| from + 16 + at),
        found => Some(from + found.trailing_zeros() as usize),
    }
}

#[inline(always)]
fn with_date(
    line: &[u8],
    clock: &ClockText<'_>,
    date: &DateText,
    style: Option<StampStyle>,
) -> Sighting {
    let (mut form, mut year, mut end) = (date.form, date.year, clock.end);
    let takes_loose = style.is_none_or(|style| style.has_loose_offset)
        && matches!(form, StampForm::Iso | StampForm::Web | StampForm::Ctime);
    let read_zone = |end: &mut usize| {
        let zone = ZoneText::read(&line[*end..]).filter(|zone| takes_loose || !zone.is_loose);
        zone.inspect(|zone| *end += zone.length)
    };
    let mut zone = read_zone(&mut end);
    if form == StampForm::Ctime {
        match trailing_year(&line[end..]) {
            Some((length, value)) => {
                (year, end) = (Some(value), end + length);
                zone = zone.or_else(|| read_zone(&mut end));
            }
            None => form = StampForm::Syslog,
        }
    }
    let (text, rest) = (&line[date.start..end], &line[end..]);
    let has_loose_offset = zone.as_ref().is_some_and(|zone| zone.is_loose);
    // A host may be called `pm`.
    let is_host = form == StampForm::Syslog && rest.get(1).is_some_and(u8::is_ascii_lowercase);
    if style.is_some_and(|style| style.form != form) {
        return Sighting::Nothing;
    } else if continues_clock(rest) && !is_host {
        return Sighting::Doubtful;
    } else if !ends_alone(text, rest) {
        return Sighting::Nothing;
    }
    let could_be_another = match form {
        _ if clock.second.is_none() => form != StampForm::Iso,
        // Only its milliseconds tell that the month comes first.
        StampForm::Logcat => clock.decimals.is_empty(),
        _ if style.is_some() => false,
        StampForm::Syslog => ends_with_day(&line[..date.start]),
        // `-12 degrees` is no offset, but PostgreSQL's `-03 [pid]` is.
        _ => {
            matches!(text, [.., b' ', b'-', _, _]) && !matches!(rest, [b']', ..] | [b' ', b'[', ..])
        }
    };
    let offset = zone.map(|zone| zone.offset);
    let fields =
        StampFields { year, month_and_day: Some(date.month_and_day), offset, ..fields(clock) };
    match Stamp::of_fields(&fields).filter(|stamp| !could_be_another && !stamp.is_negative()) {
        Some(stamp) => {
            let style = StampStyle { form, has_loose_offset };
            Sighting::Found { stamp, style, span: date.start..end }
        }
        None => Sighting::Doubtful,
    }
}

fn without_date(line: &[u8], clock: &ClockText<'_>, style: Option<StampStyle>) -> Sighting {
    let before = &line[..clock.start];
    let zone = ZoneText::read(&line[clock.end..]).filter(|zone| !zone.is_loose);
    let end = clock.end + zone.as_ref().map_or(0, |zone| zone.length);
    let (text, rest) = (&line[clock.start..end], &line[end..]);
    let is_whole = continues_clock(rest) || ends_alone(text, rest);
    // A clock inside a word counts only if the date is the rest of that word.
    let word = before.rsplit(u8::is_ascii_whitespace).next().unwrap_or_default();
    let is_inside = !begins_alone(before) || ends_in_hex_group(before);
    let has_date = || match is_inside {
        true => holds_date(word),
        false => holds_date(before) || ends_with_labelled_date(before),
    };
    if is_whole && has_date() {
        return if style.is_some() { Sighting::Nothing } else { Sighting::Doubtful };
    }
    // More pairs between colons make a MAC address.
    let is_address = matches!(rest, [b':', _, _, b':', ..]);
    if is_inside || !is_whole || is_address || clock.second.is_none() {
        return Sighting::Nothing;
    }
    match Stamp::of_fields(&StampFields { offset: zone.map(|zone| zone.offset), ..fields(clock) }) {
        Some(_) if continues_clock(rest) => Sighting::Doubtful,
        Some(stamp) => {
            let style = StampStyle::of(StampForm::TimeOfDay);
            Sighting::Found { stamp, style, span: clock.start..end }
        }
        None => Sighting::Nothing,
    }
}

#[inline(always)]
fn fields<'a>(clock: &ClockText<'a>) -> StampFields<'a> {
    let &ClockText { hour, minute, second, decimals, .. } = clock;
    StampFields { hour, minute, second: second.unwrap_or(0), decimals, ..StampFields::default() }
}
