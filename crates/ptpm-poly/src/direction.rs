//! Linear forms in a normal form, so that parallel constraints are seen to be parallel.

use smallvec::SmallVec;

use crate::Rational;

/// Pairs of a variable and its coefficient.
pub(crate) type Terms = SmallVec<[(usize, Rational); 3]>;

/// The left side of a constraint, such as `x0 - 2*x3`.
///
/// Its variables ascend, and its coefficients are coprime integers of which the first is
/// positive. So two parallel constraints have the same direction.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Direction(Terms);

impl Direction {
    /// The direction of a sum of terms, and the factor by which the sum exceeds it. If the terms
    /// cancel, the direction has none and the factor is 1.
    pub(crate) fn of(terms: impl IntoIterator<Item = (usize, Rational)>) -> (Self, Rational) {
        let mut terms: Terms = terms.into_iter().collect();
        terms.sort_unstable_by_key(|term| term.0);
        terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += &later.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        let Some(((_, first), rest)) = terms.split_first() else {
            return (Self(terms), Rational::ONE);
        };
        let gcd = rest.iter().fold(first.abs(), |gcd, term| gcd.gcd(&term.1));
        let factor = if first.is_negative() { -gcd } else { gcd };
        if factor != Rational::ONE {
            terms.iter_mut().for_each(|term| term.1 = term.1.over(&factor));
        }
        (Self(terms), factor)
    }

    /// Each variable that occurs, with its coefficient.
    #[inline]
    pub fn terms(&self) -> &[(usize, Rational)] {
        &self.0
    }

    /// The coefficient of `variable`, which is 0 if it does not occur.
    pub fn coefficient(&self, variable: usize) -> Rational {
        let term = self.0.iter().find(|term| term.0 == variable);
        term.map_or(Rational::ZERO, |term| term.1.clone())
    }

    /// The variable that this direction is, if it has only one.
    #[inline]
    pub fn as_variable(&self) -> Option<usize> {
        match self.terms() {
            [(variable, _)] => Some(*variable),
            _ => None,
        }
    }

    pub(crate) fn scaled(&self, factor: &Rational) -> impl Iterator<Item = (usize, Rational)> {
        self.0.iter().map(move |(variable, coefficient)| (*variable, coefficient * factor))
    }

    /// The value at `point`, or `None` if the point lacks one of the variables.
    pub(crate) fn at(&self, point: &[Rational]) -> Option<Rational> {
        self.0.iter().map(|(variable, factor)| Some(point.get(*variable)? * factor)).sum()
    }
}
