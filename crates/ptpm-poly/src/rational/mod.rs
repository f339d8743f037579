//! Exact numbers: their representation, order and conversions.

mod arithmetic;
mod text;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

pub use text::ParseRationalError;

/// The most decimal places that [`Repr::Decimal`] holds: `10^18` is the last power in an `i64`.
pub(crate) const MAX_PLACES: u8 = 18;

/// `POWERS_OF_TEN[n]` is `10^n`.
pub(crate) const POWERS_OF_TEN: [i64; MAX_PLACES as usize + 1] = {
    let mut powers = [1; MAX_PLACES as usize + 1];
    let mut n = 1;
    while n < powers.len() {
        powers[n] = powers[n - 1] * 10;
        n += 1;
    }
    powers
};

/// An exact rational number of any size.
///
/// It parses from `2`, `2.5`, `1e-3` or `1/3`, and prints as a decimal where one exists. There
/// is no `/` operator, because it could panic: use [`checked_div`](Self::checked_div).
///
/// ```
/// # use ptpm_poly::Rational;
/// let q = |text: &str| text.parse::<Rational>().unwrap();
/// assert_eq!(q("2.3") - q("0.3"), q("2"));
/// assert_eq!((q("1/3") + q("0.5")).to_string(), "5/6");
/// ```
#[derive(Clone)]
pub struct Rational(Repr);

/// A value takes the first variant that can hold it.
#[derive(Clone)]
enum Repr {
    /// `digits / 10^places`. Logs are written in decimals, and in this form they are read, added
    /// and printed without a gcd. Trailing zeros are allowed.
    Decimal {
        digits: i64,
        /// As wide as the denominator below, since padding here makes every move of a number stall.
        places: u32,
    },
    /// In lowest terms.
    Fraction {
        numerator: i64,
        denominator: u32,
    },
    Big(Box<BigRational>),
}

impl Rational {
    /// The number 0.
    pub const ZERO: Self = Self::integer(0);
    /// The number 1.
    pub const ONE: Self = Self::integer(1);

    const fn integer(digits: i64) -> Self {
        Self(Repr::Decimal { digits, places: 0 })
    }

    /// `digits / 10^places`: a count of nanoseconds is `Rational::decimal(count, 9)` seconds.
    #[inline]
    pub fn decimal(digits: impl Into<i128>, places: u8) -> Self {
        let digits = digits.into();
        match i64::try_from(digits) {
            Ok(digits) if places <= MAX_PLACES => {
                Self(Repr::Decimal { digits, places: places.into() })
            }
            _ => Self::long_decimal(digits, places),
        }
    }

    /// Becomes `digits / 10^places` and says so, if both numbers are short decimals.
    #[inline(always)]
    pub(crate) fn overwrite_decimal(&mut self, new_digits: i64, new_places: u8) -> bool {
        let (Repr::Decimal { digits, places }, ..=MAX_PLACES) = (&mut self.0, new_places) else {
            return false;
        };
        (*digits, *places) = (new_digits, new_places.into());
        true
    }

    #[cold]
    fn long_decimal(digits: i128, places: u8) -> Self {
        if places > 0 && digits % 10 == 0 {
            return Self::decimal(digits / 10, places - 1);
        }
        match 10_i128.checked_pow(places.into()) {
            Some(power) => Self::reduce(digits, power),
            None => {
                Self::from_big(BigRational::new(digits.into(), BigInt::from(10).pow(places.into())))
            }
        }
    }

    /// `numerator / denominator`, or `None` if the denominator is 0.
    pub fn fraction(numerator: impl Into<Self>, denominator: impl Into<Self>) -> Option<Self> {
        numerator.into().checked_div(&denominator.into())
    }

    /// `numerator / denominator`, for a positive denominator.
    pub(crate) fn reduce(numerator: i128, denominator: i128) -> Self {
        if let (Ok(numerator), Ok(denominator)) =
            (i64::try_from(numerator), i64::try_from(denominator))
        {
            let gcd = numerator.gcd(&denominator);
            return Self::from_coprime((numerator / gcd).into(), (denominator / gcd).into());
        }
        let gcd = numerator.gcd(&denominator);
        Self::from_coprime(numerator / gcd, denominator / gcd)
    }

    fn from_coprime(numerator: i128, denominator: i128) -> Self {
        Self::small(numerator, denominator).unwrap_or_else(|| {
            Self(Repr::Big(Box::new(BigRational::new_raw(numerator.into(), denominator.into()))))
        })
    }

    /// A fraction in lowest terms on machine integers, if it fits them.
    fn small(numerator: i128, denominator: i128) -> Option<Self> {
        let numerator = i64::try_from(numerator).ok()?;
        let denominator = i64::try_from(denominator).ok()?;
        let decimal = || {
            let (mut rest, mut fives) = (denominator >> denominator.trailing_zeros(), 0);
            while rest % 5 == 0 {
                (rest, fives) = (rest / 5, fives + 1);
            }
            let places = denominator.trailing_zeros().max(fives) as usize;
            let power = POWERS_OF_TEN.get(places).filter(|_| rest == 1)?;
            let digits = numerator.checked_mul(power / denominator)?;
            Some(Repr::Decimal { digits, places: places as u32 })
        };
        let fraction =
            || Some(Repr::Fraction { numerator, denominator: denominator.try_into().ok()? });
        decimal().or_else(fraction).map(Self)
    }

    fn from_big(value: BigRational) -> Self {
        let small = || Self::small(value.numer().to_i128()?, value.denom().to_i128()?);
        small().unwrap_or_else(|| Self(Repr::Big(Box::new(value))))
    }

    fn to_big(&self) -> BigRational {
        match &self.0 {
            Repr::Big(value) => (**value).clone(),
            Repr::Fraction { numerator, denominator } => {
                BigRational::new_raw((*numerator).into(), (*denominator).into())
            }
            Repr::Decimal { digits, places } => {
                BigRational::new((*digits).into(), POWERS_OF_TEN[*places as usize].into())
            }
        }
    }

    /// A numerator and a positive denominator of at most 64 bits each, perhaps not in lowest
    /// terms. Their products cannot overflow.
    #[inline]
    fn parts(&self) -> Option<(i128, i128)> {
        match self.0 {
            Repr::Decimal { digits, places } => {
                Some((digits.into(), POWERS_OF_TEN[places as usize].into()))
            }
            Repr::Fraction { numerator, denominator } => {
                Some((numerator.into(), denominator.into()))
            }
            Repr::Big(_) => None,
        }
    }

    /// The number as `digits / 10^places`, if it is stored that way.
    #[inline]
    #[doc(hidden)]
    pub fn as_decimal(&self) -> Option<(i64, u8)> {
        match self.0 {
            Repr::Decimal { digits, places } => Some((digits, places as u8)),
            _ => None,
        }
    }

    /// The numerator and the positive denominator in lowest terms, if both fit.
    #[doc(hidden)]
    pub fn lowest_terms(&self) -> Option<(i128, i128)> {
        if let Repr::Big(value) = &self.0 {
            return value.numer().to_i128().zip(value.denom().to_i128());
        }
        let (numerator, denominator) = self.parts()?;
        let gcd = numerator.gcd(&denominator);
        Some((numerator / gcd, denominator / gcd))
    }

    /// How the number compares with 0.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Repr::Decimal { digits: numerator, .. } | Repr::Fraction { numerator, .. } => {
                numerator.cmp(&0)
            }
            Repr::Big(value) if value.is_negative() => Ordering::Less,
            Repr::Big(_) => Ordering::Greater,
        }
    }

    /// Whether the number is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.sign().is_eq()
    }

    /// Whether the number is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    /// Whether the number is above 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        self.sign().is_gt()
    }

    /// The number as a machine integer, if it is whole and fits `T`.
    pub fn to_integer<T: TryFrom<i128>>(&self) -> Option<T> {
        let (numerator, denominator) = self.lowest_terms()?;
        T::try_from(numerator).ok().filter(|_| denominator == 1)
    }

    /// The float nearest to the number. It is infinite beyond the range of `f64`.
    #[inline]
    pub fn approximate(&self) -> f64 {
        match self.parts() {
            // Floats hold both parts exactly, so only the division rounds.
            Some((numerator, denominator)) if numerator.abs() <= 1 << f64::MANTISSA_DIGITS => {
                numerator as i64 as f64 / denominator as i64 as f64
            }
            Some((numerator, denominator)) => {
                num_rational::Ratio::new_raw(numerator, denominator).to_f64().unwrap_or(f64::NAN)
            }
            None => self.to_big().to_f64().unwrap_or(f64::NAN),
        }
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.as_decimal(), other.as_decimal()) {
            (Some((a, a_places)), Some((b, b_places))) if a_places == b_places => a.cmp(&b),
            _ => self.cross_multiply(other),
        }
    }
}

impl Rational {
    fn cross_multiply(&self, other: &Self) -> Ordering {
        match (self.parts(), other.parts()) {
            (Some((a, b)), Some((c, d))) => (a * d).cmp(&(c * b)),
            _ => {
                let (a, b) = (self.to_big(), other.to_big());
                (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
            }
        }
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Rational {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Rational {}

impl Hash for Rational {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Repr::Decimal { digits, places } => without_zeros(*digits, *places).hash(state),
            Repr::Fraction { numerator, denominator } => (numerator, denominator).hash(state),
            Repr::Big(value) => (value.numer(), value.denom()).hash(state),
        }
    }
}

#[inline]
fn without_zeros(mut digits: i64, mut places: u32) -> (i64, u32) {
    while places > 0 && digits % 10 == 0 {
        (digits, places) = (digits / 10, places - 1);
    }
    (digits, places)
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Rational {
            #[inline]
            fn from(value: $integer) -> Self {
                Self::decimal(value as i128, 0)
            }
        }
    )*};
}
from_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 usize);

impl From<&Rational> for Rational {
    #[inline]
    fn from(value: &Rational) -> Self {
        value.clone()
    }
}

/// The duration in seconds.
impl From<std::time::Duration> for Rational {
    fn from(duration: std::time::Duration) -> Self {
        // A duration has fewer than 2^94 nanoseconds.
        Self::decimal(duration.as_nanos() as i128, 9)
    }
}
