//! Uncertain logs whose events come in a known order.

use ptpm_automata::{Guard, Pta, Rational};

use super::UncertainLog;
use crate::reduction::error::ReductionError;

/// Collects the events of an [`UncertainLog`]. Every reading has them in the order in which they
/// are added, even where their intervals overlap.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct UncertainLogBuilder {
    events: Vec<UncertainEvent>,
}

#[derive(Debug, Clone)]
struct UncertainEvent {
    names: Vec<String>,
    earliest: Rational,
    latest: Rational,
}

impl UncertainLogBuilder {
    /// Adds an event whose name and time are known.
    pub fn event(self, name: impl Into<String>, time: impl Into<Rational>) -> Self {
        self.one_of([name], time)
    }

    /// Adds an event that has one of `names`.
    pub fn one_of(
        self,
        names: impl IntoIterator<Item = impl Into<String>>,
        time: impl Into<Rational>,
    ) -> Self {
        let time = time.into();
        self.one_of_between(names, &time, &time)
    }

    /// Adds an event at some time from `earliest` to `latest`, both included.
    pub fn between(
        self,
        name: impl Into<String>,
        earliest: impl Into<Rational>,
        latest: impl Into<Rational>,
    ) -> Self {
        self.one_of_between([name], earliest, latest)
    }

    /// Adds an event that has one of `names`, at some time from `earliest` to `latest`, both
    /// included.
    pub fn one_of_between(
        mut self,
        names: impl IntoIterator<Item = impl Into<String>>,
        earliest: impl Into<Rational>,
        latest: impl Into<Rational>,
    ) -> Self {
        let names = names.into_iter().map(Into::into).collect();
        self.events.push(UncertainEvent {
            names,
            earliest: earliest.into(),
            latest: latest.into(),
        });
        self
    }

    /// The log.
    ///
    /// # Errors
    /// If an event has no name, or no time that is at least 0 and keeps the events in order.
    pub fn build(self) -> Result<UncertainLog, ReductionError> {
        let mut builder = Pta::builder();
        let now = builder.clock("time");
        let mut last = builder.location("0");
        builder.initial(last);
        let mut passed = Rational::ZERO;
        for (UncertainEvent { names, earliest, latest }, number) in self.events.into_iter().zip(1..)
        {
            passed = passed.max(earliest);
            if names.is_empty() || latest < passed {
                return Err(ReductionError::ImpossibleEvent(number));
            }
            let next = builder.location(number.to_string());
            let guard = Guard::ge(now, &passed).and(Guard::le(now, latest));
            for name in names {
                builder.edge(last, name, next).guard(guard.clone());
            }
            last = next;
        }
        builder.accepting(last);
        UncertainLog::from_automaton(&builder.build()?)
    }
}
