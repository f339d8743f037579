//! Arithmetic on [`Rational`]: decimals first, then 128-bit fractions, then big integers.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use num_integer::Integer;
use num_rational::BigRational;

use super::{POWERS_OF_TEN, Rational};

impl Rational {
    /// `self + sign * other`, where `sign` is 1 or -1.
    #[inline]
    fn add_signed(&self, other: &Self, sign: i8) -> Self {
        let (Some((a, a_places)), Some((b, b_places))) = (self.as_decimal(), other.as_decimal())
        else {
            return self.add_fractions(other, sign);
        };
        let places = a_places.max(b_places);
        let align = |digits: i64, own: u8| {
            i128::from(digits) * i128::from(POWERS_OF_TEN[usize::from(places - own)])
        };
        Self::decimal(align(a, a_places) + i128::from(sign) * align(b, b_places), places)
    }

    fn add_fractions(&self, other: &Self, sign: i8) -> Self {
        match (self.parts(), other.parts()) {
            (Some((a, b)), Some((c, d))) => Self::reduce(a * d + i128::from(sign) * c * b, b * d),
            _ if sign > 0 => Self::from_big(self.to_big() + other.to_big()),
            _ => Self::from_big(self.to_big() - other.to_big()),
        }
    }

    #[inline]
    fn multiply(&self, other: &Self) -> Self {
        match (self.as_decimal(), other.as_decimal()) {
            (Some((a, a_places)), Some((b, b_places))) => {
                Self::decimal(i128::from(a) * i128::from(b), a_places + b_places)
            }
            _ => self.multiply_fractions(other),
        }
    }

    fn multiply_fractions(&self, other: &Self) -> Self {
        match (self.parts(), other.parts()) {
            (Some((a, b)), Some((c, d))) => Self::reduce(a * c, b * d),
            _ => Self::from_big(self.to_big() * other.to_big()),
        }
    }

    /// `self / divisor`, or `None` if the divisor is 0.
    #[inline]
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self.over(divisor))
    }

    /// `self / divisor`, for a divisor that is not 0.
    pub(crate) fn over(&self, divisor: &Self) -> Self {
        match (self.parts(), divisor.parts()) {
            (_, Some((1, 1))) => self.clone(),
            (_, Some((-1, 1))) => -self,
            (Some((a, b)), Some((c, d))) => Self::reduce(a * d * c.signum(), b * c.abs()),
            _ => Self::from_big(self.to_big() / divisor.to_big()),
        }
    }

    /// The distance from 0.
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The greatest whole number that is not above `self`.
    pub fn floor(&self) -> Self {
        match self.parts() {
            Some((numerator, denominator)) => numerator.div_euclid(denominator).into(),
            None => Self::from_big(self.to_big().floor()),
        }
    }

    /// The greatest number of which both are whole multiples; 0 if both are 0.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        match (self.parts(), other.parts()) {
            (Some((1 | -1, 1)), Some((_, 1))) | (Some((_, 1)), Some((1 | -1, 1))) => Self::ONE,
            (Some((a, b)), Some((c, d))) => Self::reduce((a * d).gcd(&(c * b)), b * d),
            _ => {
                let (a, b) = (self.to_big(), other.to_big());
                Self::from_big(BigRational::new(a.numer().gcd(b.numer()), a.denom().lcm(b.denom())))
            }
        }
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident, |$a:ident, $b:ident| $body:expr) => {
        operator!($operator, $method, $a, $b, $body, Rational, Rational);
        operator!($operator, $method, $a, $b, $body, Rational, &Rational);
        operator!($operator, $method, $a, $b, $body, &Rational, Rational);
        operator!($operator, $method, $a, $b, $body, &Rational, &Rational);
    };
    ($operator:ident, $method:ident, $a:ident, $b:ident, $body:expr, $left:ty, $right:ty) => {
        impl $operator<$right> for $left {
            type Output = Rational;
            #[inline]
            fn $method(self, other: $right) -> Rational {
                let ($a, $b): (&Rational, &Rational) = (&self, &other);
                $body
            }
        }
    };
}
operator!(Add, add, |a, b| a.add_signed(b, 1));
operator!(Sub, sub, |a, b| a.add_signed(b, -1));
operator!(Mul, mul, |a, b| a.multiply(b));

impl AddAssign<&Rational> for Rational {
    #[inline]
    fn add_assign(&mut self, other: &Rational) {
        *self = self.add_signed(other, 1);
    }
}

impl SubAssign<&Rational> for Rational {
    #[inline]
    fn sub_assign(&mut self, other: &Rational) {
        *self = self.add_signed(other, -1);
    }
}

impl Neg for &Rational {
    type Output = Rational;
    #[inline]
    fn neg(self) -> Rational {
        match self.as_decimal() {
            Some((digits, places)) => Rational::decimal(-i128::from(digits), places),
            None => Rational::ZERO.add_fractions(self, -1),
        }
    }
}

impl Neg for Rational {
    type Output = Rational;
    #[inline]
    fn neg(self) -> Rational {
        -&self
    }
}

impl Sum for Rational {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |sum, term| sum + term)
    }
}
