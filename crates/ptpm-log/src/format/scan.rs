//! The fast path of plain logs: a name, one space or tab, and a short decimal, in either order.
//!
//! It settles only lines that the general path would read in the same way, and leaves it all the
//! others, faults included. One look at a window of bytes gives bit masks of the line's blanks
//! and digits, so nothing loops over bytes, and lines of uneven length cost no branch.

use ptpm_poly::Rational;
use wide::u8x16;

use super::Place;
use crate::record::{Row, Rows};
use crate::time::{MAX_SHORT_DIGITS, POWERS_OF_TEN};

/// The longest line, and room to load eight digits from any place in it.
type Window = [u8; 64 + 32];

/// Parses lines from `place` on, until `rows` is full or a line needs the general path. That
/// includes the last few of `text`, which leave no room for a window.
#[inline(never)]
pub(super) fn scan<const TIME_FIRST: bool>(
    text: &[u8],
    place: &mut Place,
    unit_places: u8,
    rows: &mut Vec<Row>,
) {
    let Place { mut offset, mut line } = *place;
    // A vector of its own keeps its length in a register.
    let mut filled = std::mem::take(rows);
    while filled.len() < Rows::CAPACITY
        && let Some(window) = text.get(offset..).and_then(<[u8]>::first_chunk)
        && let Some(found) = Line::of::<TIME_FIRST>(window)
    {
        let name = offset + found.name.0..offset + found.name.1;
        let time = Rational::decimal(found.digits, found.places + unit_places);
        filled.push(Row::new(name, time, line));
        offset += found.length;
        line += 1;
    }
    (*rows, *place) = (filled, Place { offset, line });
}

struct Line {
    name: (usize, usize),
    digits: u64,
    places: u8,
    length: usize,
}

impl Line {
    #[inline(always)]
    fn of<const TIME_FIRST: bool>(window: &Window) -> Option<Self> {
        // Most lines end within the first lane.
        let (mut blanks, mut others) = masks(window, 0);
        for lane in 1..4 {
            if blanks & blanks.wrapping_sub(1) != 0 {
                break;
            }
            let (more_blanks, more_others) = masks(window, lane);
            (blanks, others) = (blanks | more_blanks, others | more_others);
        }
        let second = blanks & blanks.wrapping_sub(1);
        if second == 0 {
            return None;
        }
        let (gap, end) = (blanks.trailing_zeros() as usize % 64, second.trailing_zeros() as usize);
        let (name, time) =
            if TIME_FIRST { ((gap + 1, end), (0, gap)) } else { ((0, gap), (gap + 1, end)) };
        let is_plain = matches!(window[gap], b' ' | b'\t')
            && window[end] == b'\n'
            && name.0 < name.1
            && is_inner(window[name.0])
            && is_inner(window[name.1 - 1]);
        if !is_plain {
            return None;
        }

        // The blank after the time is no digit, so both counts stop there at the latest.
        let others = others >> (time.0 % 64);
        let whole = others.trailing_zeros() as usize % 64;
        let length = time.1 - time.0;
        let mut digits = value(window, time.0, whole)?;
        let mut places = 0;
        if whole != length {
            places = length - whole - 1;
            let is_decimal = window[(time.0 + whole) % 64] == b'.'
                && (others & (others - 1)).trailing_zeros() as usize == length
                && whole + places <= MAX_SHORT_DIGITS;
            if !is_decimal {
                return None;
            }
            digits = digits * POWERS_OF_TEN[places] + value(window, time.0 + whole + 1, places)?;
        }
        Some(Self { name, digits, places: places as u8, length: end + 1 })
    }
}

/// Whether a name may begin or end with `byte` without being a comment, quoted or padded.
#[inline(always)]
fn is_inner(byte: u8) -> bool {
    byte.cast_signed() > b'#'.cast_signed()
}

/// One bit for each byte of a lane that is a space or a control, and one for each but the digits.
#[inline(always)]
fn masks(window: &Window, lane: usize) -> (u64, u64) {
    let bytes = u8x16::from_array(window.as_chunks().0[lane]);
    let at_most = |bytes: u8x16, most| bytes.min(u8x16::splat(most)).simd_eq(bytes).to_bitmask();
    let blanks = at_most(bytes, b' ');
    let others = at_most(bytes - u8x16::splat(b'0'), 9) ^ 0xffff;
    (u64::from(blanks) << (16 * lane), u64::from(others) << (16 * lane))
}

/// The value of the `count` digits from `start`, if there are some and not too many.
#[inline(always)]
fn value(window: &Window, start: usize, count: usize) -> Option<u64> {
    const EIGHT: u64 = POWERS_OF_TEN[8];
    let part = |from: usize, count: usize| up_to_eight(window, start % 64 + from, count);
    match count {
        1..=8 => Some(part(0, count)),
        9..=16 => Some(part(0, count - 8) * EIGHT + part(count - 8, 8)),
        17..=MAX_SHORT_DIGITS => {
            Some((part(0, count - 16) * EIGHT + part(count - 16, 8)) * EIGHT + part(count - 8, 8))
        }
        _ => None,
    }
}

/// The value of one to eight digits. The shift drops what follows them and pads them with
/// leading zeros. Each product then joins neighbours: into twos, fours and all eight.
#[inline(always)]
fn up_to_eight(window: &Window, start: usize, count: usize) -> u64 {
    let bytes = window[start..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
    let ones = (bytes << (64 - 8 * count)) & 0x0f0f_0f0f_0f0f_0f0f;
    let twos = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}
