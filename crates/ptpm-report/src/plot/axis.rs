//! Which values an axis shows, and where each of them lies.

use ptpm_log::TimeKind;
use ptpm_poly::Rational;

use super::marks::{self, Marks};

/// The least and the greatest of some values.
pub(super) type Span = [Rational; 2];

/// A range of values, whose lower end is below its upper.
#[derive(Debug, Clone)]
pub(super) struct Axis {
    pub(super) span: Span,
    name: String,
    quantity: Quantity,
    spacing: Spacing,
}

/// What the values of an axis are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantity {
    Number,
    Time(TimeKind),
    /// Durations that are known to be in seconds.
    Seconds,
}

#[derive(Debug, Clone)]
enum Spacing {
    Even {
        /// The power of ten that brings the width near 1, where floats are safe.
        scale: Rational,
        scaled_width: f64,
    },
    Logarithmic {
        low: f64,
        width: f64,
        /// Whether 0 has a place of its own, before the lower end.
        has_zero: bool,
    },
}

/// The share of a logarithmic axis that is set aside for 0.
const ROOM_FOR_ZERO: f64 = 0.07;

impl Axis {
    pub(super) fn new(name: &str, span: Span, quantity: Quantity) -> Self {
        let width = &span[1] - &span[0];
        let scale = marks::power_of_ten(-marks::magnitude(&width));
        let scaled_width = (width * &scale).approximate();
        Self {
            span,
            name: name.to_owned(),
            quantity,
            spacing: Spacing::Even { scale, scaled_width },
        }
    }

    /// An axis on which equal factors are equally long. Its `span` is positive.
    pub(super) fn logarithmic(name: &str, span: Span, quantity: Quantity, has_zero: bool) -> Self {
        let [low, high] = span.each_ref().map(logarithm);
        let spacing = Spacing::Logarithmic { low, width: high - low, has_zero };
        Self { span, name: name.to_owned(), quantity, spacing }
    }

    /// Where `value` lies, from 0 at the lower end to 1 at the upper.
    pub(super) fn share(&self, value: &Rational) -> f64 {
        match self.spacing {
            Spacing::Even { ref scale, scaled_width } => {
                ((value - &self.span[0]) * scale).approximate() / scaled_width
            }
            Spacing::Logarithmic { .. } if !value.is_positive() => 0.4 * ROOM_FOR_ZERO,
            Spacing::Logarithmic { low, width, has_zero } => {
                let before = if has_zero { ROOM_FOR_ZERO } else { 0.0 };
                before + (1.0 - before) * (logarithm(value) - low) / width
            }
        }
    }

    /// The title, and at most about `most` marks.
    pub(super) fn marks(&self, most: u8) -> Marks {
        let Self { name, span, quantity, spacing } = self;
        if let Spacing::Logarithmic { has_zero, .. } = *spacing {
            return marks::powers(name, span, most, *quantity == Quantity::Seconds, has_zero);
        }
        let special = match *quantity {
            Quantity::Time(times) => marks::dates(name, span, most, times),
            Quantity::Seconds => marks::durations(name, span, most),
            Quantity::Number => None,
        };
        special.unwrap_or_else(|| marks::numbers(name, span, most))
    }
}

/// The logarithm to base ten of a positive number, which may be beyond the range of floats.
fn logarithm(value: &Rational) -> f64 {
    match value.approximate() {
        near if near.is_normal() => near.log10(),
        _ => {
            let exponent = marks::magnitude(value);
            f64::from(exponent) + (value * marks::power_of_ten(-exponent)).approximate().log10()
        }
    }
}
