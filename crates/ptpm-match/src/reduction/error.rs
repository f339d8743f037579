//! What can go wrong in the reduction.

use ptpm_automata::PtaError;
use ptpm_reach::Budget;

/// Why the reduction gave no answer, or why a log cannot be used in it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReductionError {
    /// The search needs more than this budget.
    #[error(
        "the reduction used up its budget of {} symbolic states; raise it, or shorten the log",
        .0.states()
    )]
    Exhausted(Budget),
    /// A parameter of the pattern has this name, which stands for an end of the window.
    #[error("the parameter {0:?} has the name of an end of the window; rename it")]
    ReservedName(String),
    /// The automaton of a log has a cycle through the location of this name.
    #[error("the log has a cycle through the location {0:?}; a log is finite, so unroll it")]
    CyclicLog(String),
    /// The automaton of a log has a parameter of this name.
    #[error("the log has the parameter {0:?}; bound its times with numbers")]
    ParameterInLog(String),
    /// The automaton of a log has a `$` edge from the location of this name.
    #[error("the log has a `$` edge from {0:?}; remove it, and make that location accepting")]
    EndInLog(String),
    /// No run of the log's automaton reaches an accepting location.
    #[error("the log has no reading; check that its guards let a run reach an accepting location")]
    NoReading,
    /// The event with this number, counted from 1, has no name or no time that it could have.
    #[error(
        "event number {0} of the log cannot happen; give it a name, and a time that is not \
         negative and not before those of the earlier events"
    )]
    ImpossibleEvent(usize),
    /// The clock values with which a reading can go on from a location fall into too many cases.
    #[error(
        "the log can go on from {location:?} in more than {limit} ways that differ in timing; \
         split the log, or use fewer clocks"
    )]
    #[non_exhaustive]
    TangledLog {
        /// The name of the location.
        location: String,
        /// The most cases that a location may have.
        limit: usize,
    },
    /// An automaton could not be built.
    #[error(transparent)]
    Automaton(#[from] PtaError),
}
