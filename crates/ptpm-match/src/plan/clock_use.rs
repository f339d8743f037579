//! How guards read a clock, which tells when one of its values is as good as another.

use ptpm_automata::{Atom, ClockId, Edge, ParamId, Pta, Rational, Relation};

/// How the guards ahead of a location read one clock, until it is reset.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct ClockUse {
    /// Whether a greater value may fail a guard that a lesser one passes.
    pub(crate) upper: Upper,
    /// Whether a lesser value may fail a guard that a greater one passes.
    pub(crate) lower: bool,
    /// No guard tells the values above this one apart. There is none where a guard has a
    /// parameter or a second clock.
    pub(crate) ceiling: Option<Rational>,
}

/// The upper bounds on a clock.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Upper {
    None,
    /// Only an equality that [measures](measures) this parameter. A greater value of the clock
    /// passes it too, with a greater value of the parameter.
    Measure(ParamId),
    Other,
}

impl ClockUse {
    /// How `atom` reads each of its clocks.
    pub(super) fn of(atom: &Atom, measures: &[bool]) -> impl Iterator<Item = (ClockId, Self)> {
        let linear = atom.linear();
        let measure = linear.parameters().map(|term| term.0).find(|id| measures[id.index()]);
        linear.clocks().map(move |(clock, factor)| {
            let is_equality = atom.relation() == Relation::Eq;
            let is_upper =
                factor.is_positive() == matches!(atom.relation(), Relation::Lt | Relation::Le);
            let upper = match measure {
                Some(parameter) => Upper::Measure(parameter),
                None if is_upper || is_equality => Upper::Other,
                None => Upper::None,
            };
            let ceiling =
                (-linear.constant()).checked_div(factor).filter(|_| linear.terms().len() == 1);
            (clock, Self { upper, lower: !is_upper || is_equality, ceiling })
        })
    }

    /// Allows for the guards of `other` too. Tells whether that changed anything.
    pub(crate) fn include(&mut self, other: &Self) -> bool {
        let upper = match (self.upper, other.upper) {
            (Upper::None, only) | (only, Upper::None) => only,
            (own, theirs) if own == theirs => own,
            _ => Upper::Other,
        };
        let ceiling = self.ceiling.clone().zip(other.ceiling.clone()).map(|(a, b)| a.max(b));
        let both = Self { upper, lower: self.lower || other.lower, ceiling };
        std::mem::replace(self, both) != *self
    }
}

/// For each parameter, whether it only measures: a run meets it at most once, in an equality by
/// which it rises with one clock, and nothing else keeps it down.
pub(super) fn measures(pattern: &Pta) -> Vec<bool> {
    let measures = |parameter| {
        let factor = |atom: &Atom| {
            atom.linear().parameters().find(|term| term.0 == parameter).map(|term| term.1.clone())
        };
        let is_measure = |atom: &Atom| {
            let rises = |own: Rational| atom.linear().clocks().any(|x| (x.1 * &own).is_negative());
            atom.relation() == Relation::Eq
                && atom.linear().terms().len() == 2
                && factor(atom).is_some_and(rises)
        };
        let is_lower_bound = |atom: &Atom| match (atom.relation(), factor(atom)) {
            (_, None) => true,
            (Relation::Lt | Relation::Le, Some(factor)) => factor.is_negative(),
            (Relation::Gt | Relation::Ge, Some(factor)) => factor.is_positive(),
            (Relation::Eq, _) => false,
        };
        let atoms = |edge: &Edge| -> Vec<_> {
            edge.guard().atoms().iter().filter(|atom| factor(atom).is_some()).cloned().collect()
        };
        let edges: Vec<_> = pattern.edges().iter().filter(|edge| !atoms(edge).is_empty()).collect();
        pattern.constraint().atoms().iter().all(is_lower_bound)
            && edges.iter().all(|edge| matches!(&atoms(edge)[..], [only] if is_measure(only)))
            && {
                let again = pattern.first_goal_ahead(edges.iter().map(|e| e.source()), |_| true);
                edges.iter().all(|edge| again[edge.target().index()].is_none())
            }
    };
    (0..pattern.parameters().len()).map(ParamId::new).map(measures).collect()
}
