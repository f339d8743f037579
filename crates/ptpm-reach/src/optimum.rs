//! Optimal synthesis: the least or greatest value of a parameter that reaches acceptance.

use ptpm_automata::PtaError;
use ptpm_poly::{Constraint, Polyhedron, Rational, Relation, Union};

use crate::{Budget, Hit, Observer, Outcome, Search, ZoneGraph};

/// Which extreme is wanted. These two are all there are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Goal {
    /// The least value.
    Minimize,
    /// The greatest value.
    Maximize,
}

/// The extreme of the values of a parameter. These four cases are all there are.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Optimum {
    /// No value reaches acceptance.
    Unreachable,
    /// This value does, and no better one.
    Attained(Rational),
    /// Values as close to this one as one likes do, but neither it nor a better one.
    NotAttained(Rational),
    /// Values beyond any bound do.
    Unbounded,
}

/// The optimum so far, and the valuations that would improve on it.
struct BestSoFar {
    variable: usize,
    goal: Goal,
    optimum: Optimum,
    better: Union,
}

impl BestSoFar {
    /// Takes the extreme of `valuations`, which must hold one that is better.
    fn improve(&mut self, valuations: &Polyhedron) {
        let range = valuations.range(self.variable).unwrap_or_default();
        let (bound, beyond, up_to) = match self.goal {
            Goal::Minimize => (range.lower(), Relation::Lt, Relation::Le),
            Goal::Maximize => (range.upper(), Relation::Gt, Relation::Ge),
        };
        let half_space = |relation, value: &Rational| {
            Polyhedron::from_iter([Constraint::new([(self.variable, 1)], relation, value)]).into()
        };
        (self.better, self.optimum) = match bound.map(|end| (end.is_strict(), end.value())) {
            None => (Union::new(), Optimum::Unbounded),
            Some((true, value)) => (half_space(up_to, value), Optimum::NotAttained(value.clone())),
            Some((false, value)) => (half_space(beyond, value), Optimum::Attained(value.clone())),
        };
    }
}

impl<O: Observer> Search<'_, O> {
    /// Runs the search for the extreme of the parameter called `name`, and cuts each branch that
    /// cannot improve on the best so far. Also gives the first hit that is as good as any found.
    ///
    /// # Errors
    /// If the model has no such parameter.
    #[expect(clippy::type_complexity, reason = "a name for the pair would say no more")]
    pub fn optimize(
        mut self,
        name: &str,
        goal: Goal,
    ) -> Result<(Outcome<Optimum>, Option<Hit<O::Mark>>), PtaError> {
        let variable = self.graph.model.parameter(name)?.index();
        let better = Polyhedron::universe().into();
        let mut record = BestSoFar { variable, goal, optimum: Optimum::Unreachable, better };
        let mut best = None;
        while let Some(hit) = self.next_within(&record.better) {
            record.improve(&hit.valuations);
            best = Some(hit);
        }
        let under = record.optimum.clone();
        for valuations in self.unexplored() {
            if !record.better.intersection(&valuations.clone().into()).is_empty() {
                record.improve(&valuations);
            }
        }
        let over = record.optimum;
        let is_exact = under == over;
        Ok((if is_exact { Outcome::Exact(under) } else { Outcome::Between { under, over } }, best))
    }
}

impl ZoneGraph<'_> {
    /// The least or greatest value of the parameter called `name` with which an accepting
    /// location can be reached. This often ends where [`synthesize`](Self::synthesize) does not.
    ///
    /// # Errors
    /// If the model has no such parameter.
    pub fn optimize(
        &self,
        name: &str,
        goal: Goal,
        budget: Budget,
    ) -> Result<Outcome<Optimum>, PtaError> {
        Ok(self.search((), budget).optimize(name, goal)?.0)
    }
}
