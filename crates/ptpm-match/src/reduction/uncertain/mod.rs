//! Logs that can be read in several ways.

mod builder;
mod completion;

use ptpm_automata::{Guard, Label, Pta};

pub use builder::UncertainLogBuilder;

use super::embedding::Embedding;
use super::error::ReductionError;

/// A log that can be read in several ways, because some names or times are not known.
///
/// A window matches in it if it matches in at least one reading of the whole log.
///
/// ```
/// use ptpm_match::UncertainLog;
///
/// let log = UncertainLog::builder()
///     .event("alarm", 1)
///     .one_of(["alice enters", "bob enters"], 4)
///     .between("door closes", 4, 9)
///     .build()?;
/// # Ok::<(), ptpm_match::ReductionError>(())
/// ```
#[derive(Debug, Clone)]
pub struct UncertainLog {
    /// The log's automaton, changed so that it accepts only by a `$`, which it can take wherever
    /// the rest of a reading is possible. A match thus need not be followed to the end of the log.
    pub(super) automaton: Pta,
}

impl UncertainLog {
    /// Begins a log whose events come in a known order.
    pub fn builder() -> UncertainLogBuilder {
        UncertainLogBuilder::default()
    }

    /// The log whose readings are the timed words that `automaton` accepts, with all clocks at 0
    /// at time 0. A silent edge reads no event, so it can stand for one that may not have
    /// happened, and a wildcard stands for an event of unknown name.
    ///
    /// # Errors
    /// If the automaton has a cycle, a parameter or a `$` edge, or accepts nothing. Also if the
    /// clock values with which it can go on from one location make more than 256 convex cases.
    pub fn from_automaton(automaton: &Pta) -> Result<Self, ReductionError> {
        if let Some(name) = automaton.parameters().first() {
            return Err(ReductionError::ParameterInLog(name.clone()));
        }
        if let Some(edge) = automaton.edges().iter().find(|edge| *edge.label() == Label::End) {
            let source = &automaton.locations()[edge.source().index()];
            return Err(ReductionError::EndInLog(source.name().to_owned()));
        }
        let completions = completion::guards(automaton)?;
        let may_begin =
            |guard: &Guard| guard.holds(|_| 0.into()) && automaton.constraint().holds(|_| 0.into());
        if !automaton.initial_locations().any(|id| completions[id.index()].iter().any(may_begin)) {
            return Err(ReductionError::NoReading);
        }

        // The prefix keeps the clocks from being called `start` or `end`.
        let mut copy = Embedding::new(Pta::builder(), automaton, |name| format!("log_{name}"));
        let [over, read] = ["over", "read"].map(|name| copy.location(name));
        copy.copy_initial_locations();
        copy.copy_edges(|_| true, &Guard::default());
        copy.builder.accepting(read).edge(over, Label::End, read);
        for (id, guards) in automaton.location_ids().zip(completions) {
            if automaton.locations()[id.index()].is_accepting() {
                // Once a reading is over, no invariant holds time back.
                copy.builder.edge(id, Label::Silent, over);
                continue;
            }
            for guard in guards {
                let guard = copy.guard(&guard, &[]);
                copy.builder.edge(id, Label::End, read).guard(guard);
            }
        }
        Ok(Self { automaton: copy.builder.build()? })
    }
}
