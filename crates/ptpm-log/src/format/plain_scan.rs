//! The fast path of plain logs: a name, one space or tab, and a short decimal, in either order.
//!
//! It settles only lines that the general path would read in the same way, and leaves it all the
//! others, faults included. One look at 64 bytes gives bit masks of their blanks and digits. The
//! lines among them are then found by popping bits, so none waits for the one before it.

use std::ops::Range;

use multiversion::multiversion;
use ptpm_automata::columns::{NumberColumn, Symbol};
use wide::bytemuck::cast;
use wide::{i16x8, i32x8, u8x16};

use super::line::{Place, trim};
use super::writer::RowWriter;
use crate::time::digits::{MAX_SHORT_DIGITS, POWERS_OF_TEN, push_scaled};
use crate::vectors::at_most;

/// Digits are loaded backwards from their end, in two vectors and a byte for the point.
const BEHIND: usize = 33;

/// How many events are gathered before they go to the columns.
const RUN: usize = 256;

/// The symbols of the names that are one byte long, by that byte.
pub(super) type LetterSymbols = [Option<Symbol>; 256];

/// The 64 bytes that are looked at, after the [`BEHIND`] bytes before them.
#[derive(Clone, Copy)]
struct Window<'a>(&'a [u8; BEHIND + 64]);

/// Parses lines from `place` on, until one needs the general path. That
/// includes the first and last few of `text`, which leave no room for a window.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
#[inline(never)]
pub(super) fn scan<const TIME_FIRST: bool>(
    text: &str,
    place: &mut Place,
    unit_places: u8,
    letters: &mut LetterSymbols,
    writer: &mut RowWriter<'_>,
) {
    let mut run = EventRun {
        symbols: [Symbol::default(); RUN],
        digits: [0; RUN],
        count: 0,
        places: 0,
        line: place.line,
    };
    let mut offset = place.offset;
    while let Some(bytes) = text.as_bytes().get(offset.wrapping_sub(BEHIND)..)
        && let Some(window) = bytes.first_chunk().map(Window)
    {
        let (mut blanks, others) = window.masks();
        let mut start = 0;
        // Each line has two blanks: the gap and its end.
        while let later @ 1.. = blanks & blanks.wrapping_sub(1) {
            let gap = blanks.trailing_zeros() as usize % 64;
            let end = later.trailing_zeros() as usize;
            let (before, after) = (start..gap, gap + 1..end);
            let (name, time) = if TIME_FIRST { (after, before) } else { (before, after) };
            if matches!(window.at(gap), b' ' | b'\t')
                && window.at(end) == b'\n'
                && let Some((digits, places)) = window.decimal(time, others)
                && let Some(symbol) = match letters[usize::from(window.at(name.start))] {
                    Some(symbol) if name.end == name.start + 1 => Some(symbol),
                    _ => symbol_of(text, offset + name.start..offset + name.end, letters, writer),
                }
            {
                run.push(symbol, digits, places + unit_places, writer);
                (start, blanks) = (end + 1, later & (later - 1));
            } else {
                break;
            }
        }
        if start == 0 {
            break;
        }
        offset += start;
    }
    run.flush(writer);
    *place = Place { offset, line: run.line };
}

/// Events on consecutive lines whose times have one scale. Gathering them here first spares each
/// the checks of the growing columns.
struct EventRun {
    symbols: [Symbol; RUN],
    digits: [i64; RUN],
    count: usize,
    places: u8,
    /// The line of the first.
    line: u64,
}

impl EventRun {
    /// Adds an event. The run begins anew if it is full, or if the time does not fit its scale.
    #[inline(always)]
    fn push(&mut self, symbol: Symbol, digits: i64, places: u8, writer: &mut RowWriter<'_>) {
        // Always scaling is quicker than a branch, as many logs leave out the zeros at the end.
        let zeros = usize::from(self.places).wrapping_sub(places.into());
        let power = POWERS_OF_TEN[..MAX_SHORT_DIGITS].get(zeros).filter(|_| self.count < RUN);
        let scaled = power.and_then(|power| digits.checked_mul(power.cast_signed()));
        if scaled.is_none() {
            self.flush(writer);
            self.places = places;
        }
        let at = self.count % RUN;
        (self.symbols[at], self.digits[at]) = (symbol, scaled.unwrap_or(digits));
        self.count += 1;
    }

    #[inline(never)]
    fn flush(&mut self, writer: &mut RowWriter<'_>) {
        let end = self.line + self.count as u64;
        writer.rows.push_lines(self.line..end);
        let batch = &mut writer.rows.batch;
        batch.symbols.extend_from_slice(&self.symbols[..self.count]);
        let own = &self.digits[..self.count];
        match &mut batch.times {
            NumberColumn::Decimal { places, digits } if *places == self.places => {
                digits.extend_from_slice(own)
            }
            times => own.iter().for_each(|&digits| push_scaled(times, digits, self.places)),
        }
        (self.count, self.line) = (0, end);
    }
}

/// The symbol of the text at `range`, unless it is empty, a comment, quoted or padded.
#[inline(always)]
fn symbol_of(
    text: &str,
    range: Range<usize>,
    letters: &mut LetterSymbols,
    writer: &mut RowWriter<'_>,
) -> Option<Symbol> {
    let symbol =
        match (writer.known_symbol(range.start, range.len()), &text.as_bytes()[range.clone()]) {
            // An earlier line may have had the name in quotes.
            (Some(symbol), &[first, .., last]) if is_inner(first) && is_inner(last) => {
                return Some(symbol);
            }
            _ => bare_symbol(text, range.clone(), writer)?,
        };
    if let [letter] = text.as_bytes()[range] {
        letters[usize::from(letter)] = Some(symbol);
    }
    Some(symbol)
}

/// Whether a name may begin or end with `byte` without being a comment or quoted.
#[inline(always)]
fn is_inner(byte: u8) -> bool {
    byte > b'#'
}

#[inline(never)]
fn bare_symbol(text: &str, range: Range<usize>, writer: &mut RowWriter<'_>) -> Option<Symbol> {
    let name = &text[range.clone()];
    let is_bare = !name.is_empty()
        && trim(name) == name
        && !name.starts_with(['#', '"'])
        && !name.ends_with('"');
    is_bare.then(|| writer.add_symbol(name, range.start))
}

impl Window<'_> {
    #[inline(always)]
    fn at(self, index: usize) -> u8 {
        self.0[BEHIND + index % 64]
    }

    /// One bit for each byte that is a space or a control, and one for each that is not a digit.
    #[inline(always)]
    fn masks(self) -> (u64, u64) {
        let at_most = |bytes, top| at_most(bytes, top).to_bitmask();
        let (mut blanks, mut digits) = (0, 0);
        for from in [0, 16, 32, 48] {
            let bytes = load(self.0, BEHIND + from);
            blanks |= u64::from(at_most(bytes, b' ')) << from;
            digits |= u64::from(at_most(bytes - u8x16::splat(b'0'), 9)) << from;
        }
        (blanks, !digits)
    }

    /// The digits and places of the decimal at `time`. `others` marks all but the digits.
    #[inline(always)]
    fn decimal(self, time: Range<usize>, others: u64) -> Option<(i64, u8)> {
        // The blank after the time is no digit, so each count stops there at the latest.
        let others = others >> (time.start % 64);
        let (whole, length) = (others.trailing_zeros() as usize, time.end - time.start);
        let (count, after_point, places) = if whole == length {
            (length, length, 0)
        } else if self.at(time.start + whole) == b'.'
            && (others & others.wrapping_sub(1)).trailing_zeros() as usize == length
        {
            (length - 1, length - 1 - whole, length - 1 - whole)
        } else {
            return None;
        };
        if !(1..=MAX_SHORT_DIGITS).contains(&count) {
            return None;
        }
        // The digits before the point lie one byte further back than their rank says.
        let sixteen = |skipped: usize| {
            let from = BEHIND + time.end % 64 - skipped - 16;
            let last = |count: usize| load(&LAST, 16 + count % 32 - skipped);
            let joined = last(after_point).bitselect(load(self.0, from), load(self.0, from - 1));
            value(joined & last(count) & u8x16::splat(0x0f))
        };
        let high = if count > 16 { sixteen(16) * POWERS_OF_TEN[16] } else { 0 };
        Some(((high + sixteen(0)).try_into().ok()?, places as u8))
    }
}

/// The vector at `16 + n` in this has ones in its last `n` bytes, for `n` from -16 on.
static LAST: [u8; 64] = {
    let mut bytes = [0; 64];
    let mut index = 32;
    while index < bytes.len() {
        bytes[index] = 0xff;
        index += 1;
    }
    bytes
};

#[inline(always)]
fn load(bytes: &[u8], from: usize) -> u8x16 {
    bytes[from..].first_chunk().map_or(u8x16::splat(0), |bytes| u8x16::from_array(*bytes))
}

/// The value of sixteen digits. Each step joins neighbours: into twos, fours and eights.
#[inline(always)]
fn value(digits: u8x16) -> u64 {
    let weights = |first: i16| i16x8::from_array([first, 1, first, 1, first, 1, first, 1]);
    // The high byte of this product is ten times the first digit plus the second.
    let twos: i16x8 = (cast::<_, i16x8>(digits) * i16::from_ne_bytes([1, 10])) >> 8;
    let fours = twos.dot(weights(100));
    let fours = i16x8::from_i32x8_saturate(cast::<_, i32x8>([fours, fours]));
    let [first, second, ..] = fours.dot(weights(10_000)).to_array();
    u64::from(first.cast_unsigned()) * POWERS_OF_TEN[8] + u64::from(second.cast_unsigned())
}
