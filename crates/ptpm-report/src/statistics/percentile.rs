//! Percentiles, by nearest rank.

use std::fmt;
use std::str::FromStr;

use ptpm_log::escape::quoted;
use ptpm_poly::Rational;

/// A percentile, from 0 to 100. It parses from `99.9` or `p99.9`, and prints as `p99.9`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Percentile(Rational);

/// Why a text is not a [`Percentile`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{} is not a percentile; give a number from 0 to 100, such as 50 or 99.9", quoted(.0))]
pub struct ParsePercentileError(String);

impl Percentile {
    /// Those that are given unless others are asked for.
    pub(crate) fn usual() -> Vec<Self> {
        [50, 90, 95, 99].map(|percent| Self(percent.into())).into()
    }

    /// Its place among `count` values in order, counted from 0: that of the least value which so
    /// many percent of all do not exceed.
    pub(crate) fn place(&self, count: usize) -> usize {
        let share = &self.0 * Rational::decimal(count as i128, 2);
        let rank = -(-share).floor();
        rank.to_integer::<usize>().unwrap_or(count).saturating_sub(1)
    }
}

impl FromStr for Percentile {
    type Err = ParsePercentileError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = text.trim().trim_start_matches(['p', 'P']).trim_end_matches('%');
        let percent = number.parse().ok();
        let percent = percent.filter(|percent| (Rational::ZERO..=100.into()).contains(percent));
        percent.map(Self).ok_or_else(|| ParsePercentileError(text.to_owned()))
    }
}

impl fmt::Display for Percentile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "p{}", self.0)
    }
}
