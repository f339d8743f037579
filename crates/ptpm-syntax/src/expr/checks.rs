//! Guards in the one form that expressions need: durations compared with their bounds.

use ptpm_automata::{ClockId, Guard, Linear, Rational, Relation, Variable};
use ptpm_poly::{Constraint, Polyhedron};

use super::tree::{BoundId, Symbols};

/// The most terms in a guard that is simplified exactly, which is costly for large ones.
const MAX_SIMPLIFIED_TERMS: usize = 32;

/// That a duration meets a bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct DurationCheck {
    /// The clock that holds the duration, or `None` for the 0 of a part that matched no event.
    pub(super) clock: Option<ClockId>,
    pub(super) bound: BoundId,
}

impl DurationCheck {
    fn guard(self, symbols: &Symbols) -> Guard {
        let (relation, value) = symbols.bound(self.bound);
        Guard::compare(self.clock.map(Linear::from).unwrap_or_default(), *relation, value.clone())
    }
}

/// A conjunction, sorted and without repeats.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Checks(Vec<DurationCheck>);

impl FromIterator<DurationCheck> for Checks {
    fn from_iter<I: IntoIterator<Item = DurationCheck>>(checks: I) -> Self {
        let mut checks: Vec<_> = checks.into_iter().collect();
        checks.sort_unstable();
        checks.dedup();
        Self(checks)
    }
}

impl Checks {
    /// What `bounds` ask of a part that matches no event, or `None` if they forbid that.
    pub(super) fn of_nothing(bounds: &[BoundId], symbols: &Symbols) -> Option<Self> {
        let mut checks = Vec::new();
        for &bound in bounds {
            let (relation, value) = symbols.bound(bound);
            if !value.terms().is_empty() {
                checks.push(DurationCheck { clock: None, bound });
            } else if !relation.holds(&Rational::ZERO, value.constant()) {
                return None;
            }
        }
        Some(checks.into_iter().collect())
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = DurationCheck> {
        self.0.iter().copied()
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn and(&self, other: &Self) -> Self {
        self.iter().chain(other.iter()).collect()
    }

    pub(super) fn is_subset(&self, other: &Self) -> bool {
        self.iter().all(|check| other.0.binary_search(&check).is_ok())
    }

    pub(super) fn guard(&self, symbols: &Symbols) -> Guard {
        self.iter().flat_map(|check| check.guard(symbols).atoms().to_vec()).collect()
    }

    /// The conjunction without the checks that others imply, or `None` if it never holds.
    pub(super) fn simplified(&self, symbols: &Symbols) -> Option<Self> {
        let terms = self.iter().map(|check| 1 + symbols.bound(check.bound).1.terms().len());
        if terms.sum::<usize>() > MAX_SIMPLIFIED_TERMS {
            return Some(self.clone());
        }
        let mut variables: Vec<Variable> = self.guard(symbols).variables().collect();
        variables.sort_unstable();
        variables.dedup();
        let number = |variable| variables.partition_point(|other| *other < variable);
        let region = |checks: &Self| -> Polyhedron {
            let signs = (0..variables.len()).map(|v| Constraint::new([(v, 1)], Relation::Ge, 0));
            checks.guard(symbols).constraints(number).chain(signs).collect()
        };
        let whole = region(self);
        if whole.is_empty() {
            return None;
        }
        Some(self.iter().fold(self.clone(), |kept, check| {
            let others = kept.iter().filter(|other| *other != check).collect();
            if whole.includes(&region(&others)) { others } else { kept }
        }))
    }
}
