//! [`Rational`] from and to text.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::{Rational, Repr, without_zeros};

const MAX_DIGITS: usize = 1000;
const MAX_EXPONENT: u32 = 1000;

/// Why a text is not a [`Rational`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseRationalError {
    /// The text has none of the accepted forms.
    #[error("not a number; write it like 2, 2.5, 1e-3 or 1/3")]
    Malformed,
    /// A fraction has 0 below the line.
    #[error("a fraction cannot have the denominator 0")]
    ZeroDenominator,
    /// The number is too long.
    #[error("the number is over the limit of {MAX_DIGITS} digits; round it")]
    TooManyDigits,
    /// The exponent is too far from 0.
    #[error("the exponent is over the limit of {MAX_EXPONENT} either way; use another unit")]
    ExponentTooLarge,
}

impl FromStr for Rational {
    type Err = ParseRationalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (negative, text) = split_sign(text);
        let value = match text.split_once('/') {
            Some((above, below)) => unsigned(above)?
                .checked_div(&unsigned(below)?)
                .ok_or(ParseRationalError::ZeroDenominator)?,
            None => unsigned(text)?,
        };
        Ok(if negative { -value } else { value })
    }
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn unsigned(text: &str) -> Result<Rational, ParseRationalError> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (shrinks, exponent) = split_sign(exponent);
    let digits = || whole.bytes().chain(fraction.bytes());
    let length = whole.len() + fraction.len();
    if length == 0
        || exponent.is_empty()
        || !digits().chain(exponent.bytes()).all(|byte| byte.is_ascii_digit())
    {
        return Err(ParseRationalError::Malformed);
    }
    if length > MAX_DIGITS {
        return Err(ParseRationalError::TooManyDigits);
    }
    let exponent = exponent.parse::<u32>().ok().filter(|&exponent| exponent <= MAX_EXPONENT);
    let exponent = exponent.ok_or(ParseRationalError::ExponentTooLarge)? as i32;
    let places = fraction.len() as i32 + if shrinks { exponent } else { -exponent };

    let small = || {
        let digits = digits()
            .try_fold(0_i128, |sum, byte| sum.checked_mul(10)?.checked_add((byte - b'0').into()))?;
        let zeros = 10_i128.checked_pow(places.min(0).unsigned_abs())?;
        Some(Rational::decimal(digits.checked_mul(zeros)?, places.max(0).try_into().ok()?))
    };
    Ok(small().unwrap_or_else(|| {
        let digits = digits().fold(BigInt::zero(), |sum, byte| sum * 10 + (byte - b'0'));
        Rational::from_big(
            BigRational::from(digits) * BigRational::from(BigInt::from(10)).pow(-places),
        )
    }))
}

impl Rational {
    /// Writes what [`Display`](fmt::Display) does, without the cost of a formatter.
    #[inline]
    pub fn write_to(&self, out: &mut impl fmt::Write) -> fmt::Result {
        let Repr::Decimal { digits, places } = self.0 else {
            return write_big(out, &self.to_big());
        };
        let (digits, places) = without_zeros(digits, places);
        if digits < 0 {
            out.write_char('-')?;
        }
        write_point(out, itoa::Buffer::new().format(digits.unsigned_abs()), places as usize)
    }
}

/// Writes `digits` with a point before the last `places` of them.
#[inline]
fn write_point(out: &mut impl fmt::Write, digits: &str, places: usize) -> fmt::Result {
    if places == 0 {
        return out.write_str(digits);
    }
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
    out.write_str(if whole.is_empty() { "0" } else { whole })?;
    out.write_char('.')?;
    (fraction.len()..places).try_for_each(|_| out.write_char('0'))?;
    out.write_str(fraction)
}

#[cold]
fn write_big(out: &mut impl fmt::Write, value: &BigRational) -> fmt::Result {
    let twos = value.denom().trailing_zeros().unwrap_or(0) as usize;
    let (mut rest, mut fives) = (value.denom() >> twos, 0);
    while (&rest % 5_u8).is_zero() {
        (rest, fives) = (rest / 5_u8, fives + 1);
    }
    if !rest.is_one() {
        return write!(out, "{value}");
    }
    let places = twos.max(fives);
    let digits = value.numer() * (BigInt::from(10).pow(places as u32) / value.denom());
    if digits < BigInt::zero() {
        out.write_char('-')?;
    }
    write_point(out, &digits.magnitude().to_string(), places)
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.width().is_none() {
            return self.write_to(f);
        }
        f.pad_integral(!self.is_negative(), "", &self.abs().to_string())
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_to(f)
    }
}
