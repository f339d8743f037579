//! The fast path of dates: one with the same day and the same ending as the one before.
//!
//! Only its clock and its decimals are left to read, each as one 64-bit word.

use super::digits::{POWERS_OF_TEN, ZEROS, are_digits, join_eight};
use super::stamp::{Stamp, StampFields, TimeForm};

/// Where the clock begins and ends in `2024-03-04T10:00:00`.
const CLOCK: usize = 11;
const CLOCK_END: usize = 19;

/// What the last date had around its clock.
#[derive(Debug, Clone, Copy)]
pub(super) struct RepeatedDay {
    /// The day, and the letter or space after it.
    day: [u8; CLOCK],
    /// The offset as it is written, in the highest bytes.
    ending: u64,
    ending_mask: u64,
    ending_length: usize,
    /// The seconds when the clock shows 00:00:00.
    midnight: i64,
    form: TimeForm,
}

#[inline(always)]
fn last_eight(text: &[u8]) -> Option<u64> {
    text.last_chunk().copied().map(u64::from_le_bytes)
}

/// Ones in the highest `count` bytes, for a `count` up to 8.
#[inline(always)]
fn highest(count: usize) -> u64 {
    !u64::MAX.checked_shr(8 * count as u32).unwrap_or(0)
}

impl RepeatedDay {
    /// What may repeat of `text`, all of which is the date with these `fields`.
    pub(super) fn of(text: &[u8], fields: &StampFields<'_>) -> Option<Self> {
        let clock = StampFields { hour: 0, minute: 0, second: 0, decimals: &[], ..*fields };
        let midnight = Stamp::of_fields(&clock)?;
        let decimals = fields.decimals.len() + usize::from(!fields.decimals.is_empty());
        let ending = text.get(CLOCK_END + decimals..)?;
        let is_twelve_hour =
            ending.windows(2).any(|two| matches!(two, b"AM" | b"PM" | b"am" | b"pm"));
        if ending.len() > 8 || is_twelve_hour || text[13] != b':' || text[16] != b':' {
            return None;
        }
        let ending_mask = highest(ending.len());
        Some(Self {
            day: *text.first_chunk()?,
            ending: last_eight(text)? & ending_mask,
            ending_mask,
            ending_length: ending.len(),
            midnight: midnight.whole_seconds()?,
            form: midnight.form(),
        })
    }

    /// The form, digits and places of `text`, if it repeats this day and has at most nine decimals.
    #[inline(always)]
    pub(super) fn read(&self, text: &[u8]) -> Option<(TimeForm, i64, u8)> {
        if text.first_chunk() != Some(&self.day)
            || last_eight(text)? & self.ending_mask != self.ending
        {
            return None;
        }
        let text = text.get(..text.len() - self.ending_length)?;
        read_clock(text, CLOCK_END, self.midnight)
            .map(|(digits, places)| (self.form, digits, places))
    }
}

/// The digits and places of a time of day such as `10:00:00.25`.
#[inline(always)]
pub(super) fn read_time_of_day(text: &[u8]) -> Option<(i64, u8)> {
    read_clock(text, 8, 0)
}

/// The digits and places of the clock that ends at `clock_end` and the decimals after it.
#[inline(always)]
fn read_clock(text: &[u8], clock_end: usize, midnight: i64) -> Option<(i64, u8)> {
    let clock = last_eight(text.get(..clock_end)?)? ^ u64::from_le_bytes(*b"00:00:00");
    // Each field's value is then in the byte of its first digit.
    let pairs = clock.wrapping_mul(10).wrapping_add(clock >> 8).cast_signed();
    let (hour, minute, second) = (pairs & 0xff, pairs >> 24 & 0xff, pairs >> 48 & 0xff);
    let has_colons = clock & u64::from_le_bytes([0, 0, 0xff, 0, 0, 0xff, 0, 0]) == 0;
    if !(are_digits(clock) & has_colons & (hour < 24) & (minute < 60) & (second <= 60)) {
        return None;
    }
    let whole = midnight + hour * 3600 + minute * 60 + second;
    let (first, count) = match text[clock_end..] {
        [] => return Some((whole, 0)),
        [b'.' | b',', first @ b'0'..=b'9', ref rest @ ..] if rest.len() <= 8 => (first, rest.len()),
        _ => return None,
    };
    let rest = (last_eight(text)? ^ ZEROS) & highest(count);
    let tenths = whole * 10 + i64::from(first - b'0');
    let scaled = tenths.checked_mul(POWERS_OF_TEN[count].cast_signed())?;
    let digits = scaled.checked_add(join_eight(rest).cast_signed())?;
    are_digits(rest).then_some((digits, count as u8 + 1))
}
