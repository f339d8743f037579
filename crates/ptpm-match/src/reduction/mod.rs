//! Matching by reduction to reachability synthesis.

use std::ops::Range;

use ptpm_automata::{ParamId, Pta, TimedWord};
use ptpm_poly::Polyhedron;
use ptpm_reach::{Budget, Goal};

use crate::scope::Scope;

/// Why the reduction gave no answer.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReductionError {
    /// The search ran out of budget.
    #[error("the search ran out of budget")]
    Exhausted,
}

/// A log that can be read in several ways.
#[derive(Debug, Clone)]
pub struct UncertainLog;

/// A convex part of the match set, with the events that it covers.
pub(crate) struct Piece {
    pub(crate) events: Range<usize>,
    pub(crate) region: Polyhedron,
}

pub(crate) fn pieces(
    _: &Pta,
    _: &TimedWord,
    _: &Scope,
    _: Budget,
) -> Result<Vec<Piece>, ReductionError> {
    Err(ReductionError::Exhausted)
}

pub(crate) fn optimum(
    _: &Pta,
    _: &TimedWord,
    _: &Scope,
    _: ParamId,
    _: Goal,
    _: Budget,
) -> Result<Option<Piece>, ReductionError> {
    Err(ReductionError::Exhausted)
}

pub(crate) fn uncertain_pieces(
    _: &Pta,
    _: &UncertainLog,
    _: &Scope,
    _: Budget,
) -> Result<Vec<Piece>, ReductionError> {
    Err(ReductionError::Exhausted)
}
