//! Single linear constraints.

use std::cmp::Ordering;
use std::fmt;

use crate::{Direction, Rational};

/// How the two sides of a constraint compare. These five are all there are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    /// `<`
    Lt,
    /// `<=`
    Le,
    /// `=`
    Eq,
    /// `>=`
    Ge,
    /// `>`
    Gt,
}

impl Relation {
    /// Whether `left` stands in this relation to `right`.
    pub fn holds(self, left: &Rational, right: &Rational) -> bool {
        match left.cmp(right) {
            Ordering::Less => matches!(self, Self::Lt | Self::Le),
            Ordering::Equal => !self.is_strict(),
            Ordering::Greater => matches!(self, Self::Gt | Self::Ge),
        }
    }

    /// The relation with its sides swapped.
    pub fn reversed(self) -> Self {
        match self {
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Eq => Self::Eq,
            Self::Ge => Self::Le,
            Self::Gt => Self::Lt,
        }
    }

    /// Whether equal sides fail.
    pub fn is_strict(self) -> bool {
        matches!(self, Self::Lt | Self::Gt)
    }

    /// `<`, `<=`, `=`, `>=` or `>`.
    #[inline]
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Eq => "=",
            Self::Ge => ">=",
            Self::Gt => ">",
        }
    }

    /// The relations of which exactly one holds when this one fails.
    fn complement(self) -> &'static [Self] {
        match self {
            Self::Lt => &[Self::Ge],
            Self::Le => &[Self::Gt],
            Self::Eq => &[Self::Lt, Self::Gt],
            Self::Ge => &[Self::Lt],
            Self::Gt => &[Self::Le],
        }
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// A [`Direction`] compared with a number, such as `x0 - 2*x3 < 1.5`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Constraint {
    pub(crate) direction: Direction,
    pub(crate) relation: Relation,
    pub(crate) value: Rational,
}

impl Constraint {
    /// The sum of `terms`, each a variable and its coefficient, compared with `value`. Both
    /// sides are scaled to bring the sum into the normal form of a [`Direction`].
    pub fn new<C: Into<Rational>>(
        terms: impl IntoIterator<Item = (usize, C)>,
        relation: Relation,
        value: impl Into<Rational>,
    ) -> Self {
        let (direction, factor) =
            Direction::of(terms.into_iter().map(|(variable, factor)| (variable, factor.into())));
        let relation = if factor.is_negative() { relation.reversed() } else { relation };
        Self { direction, relation, value: value.into().over(&factor) }
    }

    /// The left side.
    pub fn direction(&self) -> &Direction {
        &self.direction
    }

    /// How the sides compare.
    pub fn relation(&self) -> Relation {
        self.relation
    }

    /// The right side.
    pub fn value(&self) -> &Rational {
        &self.value
    }

    /// Whether the constraint holds at `point`. It fails if the point lacks one of its variables.
    pub fn holds_at(&self, point: &[Rational]) -> bool {
        self.direction.at(point).is_some_and(|left| self.relation.holds(&left, &self.value))
    }

    /// Disjoint constraints that together hold wherever this one fails.
    pub(crate) fn complement(&self) -> impl Iterator<Item = Self> {
        self.relation.complement().iter().map(|&relation| Self { relation, ..self.clone() })
    }
}
