//! The least or greatest value of a parameter, and a match that reaches it.

use std::fmt;

use ptpm_poly::{Bound, Rational};
use ptpm_reach::{Goal, Optimum};

use crate::match_batch::MatchBatch;
use crate::matches::Match;

/// How far a parameter goes in some matches, and the first of them in which it does.
///
/// It prints as the bound that holds in all of them: `p > 0.7`, `p <= 12`, `p is unbounded`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Extreme {
    parameter: String,
    goal: Goal,
    best: Option<(Match, Option<Bound>)>,
}

impl Extreme {
    /// The extreme of `parameter` in no matches yet.
    pub fn new(parameter: impl Into<String>, goal: Goal) -> Self {
        Self { parameter: parameter.into(), goal, best: None }
    }

    /// Takes in one more match, and tells whether the parameter goes further in it than in all
    /// before. A match that lacks the parameter changes nothing.
    pub fn consider(&mut self, candidate: &Match) -> bool {
        let Some(range) = candidate.range(&self.parameter) else { return false };
        let bound = if self.goal == Goal::Minimize { range.lower() } else { range.upper() };
        let is_better = match (&self.best, bound) {
            (Some((_, None)), _) => false,
            (None, _) | (_, None) => true,
            (Some((_, Some(old))), Some(new)) if new.value() == old.value() => {
                old.is_strict() && !new.is_strict()
            }
            (Some((_, Some(old))), Some(new)) => {
                (new.value() < old.value()) == (self.goal == Goal::Minimize)
            }
        };
        if is_better {
            self.best = Some((candidate.clone(), bound.cloned()));
        }
        is_better
    }

    /// Takes in all matches of `batch`, and builds only those that may be the best of them.
    #[doc(hidden)]
    pub fn consider_all(&mut self, batch: &MatchBatch) {
        for contender in batch.contenders(&self.parameter.clone(), self.goal) {
            self.consider(&contender);
        }
    }

    /// The name of the parameter.
    pub fn parameter(&self) -> &str {
        &self.parameter
    }

    /// Whether this is its least or its greatest value.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// The answer: attained, not attained, unbounded, or unreachable if nothing matches.
    pub fn optimum(&self) -> Optimum {
        match &self.best {
            None => Optimum::Unreachable,
            Some((_, None)) => Optimum::Unbounded,
            Some((_, Some(bound))) if bound.is_strict() => {
                Optimum::NotAttained(bound.value().clone())
            }
            Some((_, Some(bound))) => Optimum::Attained(bound.value().clone()),
        }
    }

    /// The bound, attained or not. There is none if nothing matches or nothing bounds it.
    pub fn value(&self) -> Option<&Rational> {
        self.bound().map(Bound::value)
    }

    /// Whether the pattern matches with exactly that value.
    pub fn is_attained(&self) -> bool {
        self.bound().is_some_and(|bound| !bound.is_strict())
    }

    /// A match in which the parameter goes that far, unless nothing matches.
    pub fn best_match(&self) -> Option<&Match> {
        self.best.as_ref().map(|best| &best.0)
    }

    fn bound(&self) -> Option<&Bound> {
        self.best.as_ref()?.1.as_ref()
    }
}

impl fmt::Display for Extreme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, sign) = (&self.parameter, if self.goal == Goal::Minimize { '>' } else { '<' });
        match self.optimum() {
            Optimum::Unreachable => f.write_str("no match"),
            Optimum::Unbounded => write!(f, "{name} is unbounded"),
            Optimum::Attained(value) => write!(f, "{name} {sign}= {value}"),
            Optimum::NotAttained(value) => write!(f, "{name} {sign} {value}"),
        }
    }
}
