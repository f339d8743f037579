//! Numbers as plain decimals, eight digits at a time.

use ptpm_poly::Rational;

use super::buffer::{Append, push_text};

/// A number that has no finite decimal is rounded to so many places.
const ROUNDED_PLACES: u8 = 12;
const EIGHT_DIGITS: u64 = 100_000_000;
/// Turns each byte from the value of a digit into its character.
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// Each power of ten that a column of decimals can have as its scale.
pub(crate) const POWERS_OF_TEN: [u64; 19] = {
    let (mut powers, mut exponent) = ([1; 19], 1);
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// The digits of each value below `10^4`, one in each byte, with the first in the lowest.
static FOUR_DIGITS: [u32; 10_000] = {
    let (mut table, mut value) = ([0; 10_000], 0);
    while value < 10_000 {
        table[value as usize] =
            (value / 1000) | (value / 100 % 10) << 8 | (value / 10 % 10) << 16 | (value % 10) << 24;
        value += 1;
    }
    table
};

/// The same for a value below `10^8`.
#[inline(always)]
fn spread(value: u64) -> u64 {
    let [high, low] = [value as u32 / 10_000, value as u32 % 10_000];
    u64::from(FOUR_DIGITS[high as usize]) | u64::from(FOUR_DIGITS[low as usize]) << 32
}

#[inline(always)]
fn push_digits(out: &mut impl Append, digits: u64, count: u32) {
    out.push_first(&(digits | ZEROS).to_le_bytes(), count as usize);
}

#[inline(always)]
pub(crate) fn push_integer(out: &mut impl Append, value: u64) {
    if value < 10 {
        return out.push_byte(b'0' + value as u8);
    }
    if value < EIGHT_DIGITS {
        return push_leading_group(out, value);
    }
    let head = value / EIGHT_DIGITS;
    if head < EIGHT_DIGITS {
        push_leading_group(out, head);
    } else {
        push_leading_group(out, head / EIGHT_DIGITS);
        push_digits(out, spread(head % EIGHT_DIGITS), 8);
    }
    push_digits(out, spread(value % EIGHT_DIGITS), 8);
}

/// Appends a positive value below `10^8`.
#[inline(always)]
fn push_leading_group(out: &mut impl Append, value: u64) {
    let digits = spread(value);
    let zeros = digits.trailing_zeros() / 8;
    push_digits(out, digits >> (8 * zeros), 8 - zeros);
}

/// Appends the point and the decimals of `fraction / 10^places`, unless that is 0.
#[inline(always)]
pub(crate) fn push_fraction(out: &mut impl Append, mut fraction: u64, places: u8) {
    if fraction == 0 {
        return;
    }
    out.push_byte(b'.');
    let mut places = usize::from(places);
    while places > 8 {
        places -= 8;
        let (head, rest) = (fraction / POWERS_OF_TEN[places], fraction % POWERS_OF_TEN[places]);
        if rest == 0 {
            (fraction, places) = (head, 8);
        } else {
            push_digits(out, spread(head), 8);
            fraction = rest;
        }
    }
    let digits = spread(fraction * POWERS_OF_TEN[8 - places]);
    push_digits(out, digits, 8 - digits.leading_zeros() / 8);
}

/// Appends `digits / 10^places`.
#[inline(always)]
pub(crate) fn push_decimal(out: &mut impl Append, digits: i64, places: u8) {
    if digits < 0 {
        out.push_byte(b'-');
    }
    push_size(out, digits.unsigned_abs(), places);
}

/// Appends `size / 10^places`.
#[inline(always)]
pub(crate) fn push_size(out: &mut impl Append, size: u64, places: u8) {
    if places == 0 {
        return push_integer(out, size);
    }
    let unit = POWERS_OF_TEN[usize::from(places)];
    let (whole, fraction) = if size < unit { (0, size) } else { (size / unit, size % unit) };
    push_integer(out, whole);
    push_fraction(out, fraction, places);
}

/// Appends `value` as it prints: a decimal, or a fraction where there is none.
#[inline]
pub(crate) fn push_exact(out: &mut Vec<u8>, value: &Rational) {
    match value.as_decimal() {
        Some((digits, places)) => push_decimal(out, digits, places),
        None => push_text(out, |out| value.write_to(out)),
    }
}

/// `value` if it has a finite decimal, and otherwise the nearest number with twelve places.
pub(crate) fn finite(value: &Rational) -> Rational {
    if has_finite_decimal(value) {
        return value.clone();
    }
    nearest_count(value, ROUNDED_PLACES) * Rational::decimal(1, ROUNDED_PLACES)
}

/// The whole number nearest to `value * 10^places`, for at most 18 places.
pub(crate) fn nearest_count(value: &Rational, places: u8) -> Rational {
    let unit = POWERS_OF_TEN[usize::from(places)];
    let on_integers = || {
        let (numerator, denominator) = value.lowest_terms()?;
        let scaled = numerator.checked_mul(unit.into())?.checked_add(denominator / 2)?;
        Some(scaled.div_euclid(denominator).into())
    };
    on_integers()
        .unwrap_or_else(|| (value * Rational::from(unit) + Rational::decimal(5, 1)).floor())
}

fn has_finite_decimal(value: &Rational) -> bool {
    if value.as_decimal().is_some() {
        return true;
    }
    let Some((_, denominator)) = value.lowest_terms() else {
        return !value.to_string().contains('/');
    };
    let mut rest = denominator >> denominator.trailing_zeros();
    while rest % 5 == 0 {
        rest /= 5;
    }
    rest == 1
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn only_a_number_without_a_finite_decimal_is_rounded() {
        for (value, expected) in [
            ("2/3", "0.666666666667"),
            ("-1/3", "-0.333333333333"),
            ("1/3e20", "0"),
            ("1/1048576", "0.00000095367431640625"),
            ("1e-50", "0.00000000000000000000000000000000000000000000000001"),
            ("2e40/3", "6666666666666666666666666666666666666666.666666666667"),
        ] {
            assert_eq!(finite(&value.parse().unwrap()).to_string(), expected);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20_000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default()
        })]
        #[test]
        fn a_decimal_is_written_as_a_rational_prints(
            digits: i64, shift in 0..64, zeros in 0..19_usize, places in 0..=18_u8,
        ) {
            let digits = digits >> shift;
            let digits = digits - digits % POWERS_OF_TEN[zeros] as i64;
            let mut out = Vec::new();
            push_decimal(&mut out, digits, places);
            prop_assert_eq!(out, Rational::decimal(digits, places).to_string().into_bytes());
        }
    }
}
