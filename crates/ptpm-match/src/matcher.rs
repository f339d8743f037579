//! A compiled pattern, and the questions that it answers about a whole log.

use std::sync::Arc;

use indexmap::IndexSet;
use ptpm_automata::{Label, Pta, TimedWord};
use ptpm_reach::{Budget, Goal, Outcome, ZoneGraph};

use crate::matches::Found;
use crate::options::Options;
use crate::plan::{Plan, as_model};
use crate::scope::WINDOW;
use crate::{
    Algorithm, Extreme, MatchError, MatchSet, MatcherBuilder, Monitor, Settled, UncertainLog,
    reduction,
};

/// What a match in a [`MatchSet`] is taken to cost.
const MATCH_BYTES: usize = 512;
/// Enough to explore any pattern that a person would write, in a few milliseconds.
const EMPTINESS_BUDGET: Budget = Budget::new(500);

/// A pattern, compiled once for any number of logs and threads. Clones share it.
#[derive(Debug, Clone)]
pub struct Matcher(pub(crate) Arc<Compiled>);

#[derive(Debug)]
pub(crate) struct Compiled {
    /// It has its `$` edges.
    pub(crate) pattern: Pta,
    pub(crate) options: Options,
    pub(crate) variables: Arc<[String]>,
    /// The place of each name is its symbol.
    pub(crate) alphabet: IndexSet<Box<str>>,
    /// The reduction has none.
    pub(crate) plan: Option<Arc<Plan>>,
}

/// All windows of `word`, and all values of the parameters, with which `pattern` matches.
///
/// # Errors
/// As [`Matcher::new`] and [`Matcher::match_set`].
pub fn match_set(pattern: &Pta, word: &TimedWord) -> Result<MatchSet, MatchError> {
    Matcher::new(pattern)?.match_set(word)
}

impl Matcher {
    /// Compiles `pattern` with the default options.
    ///
    /// # Errors
    /// As [`MatcherBuilder::build`].
    pub fn new(pattern: &Pta) -> Result<Self, MatchError> {
        Self::builder().build(pattern)
    }

    /// Begins a matcher with other options.
    pub fn builder() -> MatcherBuilder {
        MatcherBuilder::default()
    }

    pub(crate) fn with_options(pattern: &Pta, options: Options) -> Result<Self, MatchError> {
        if let Some(name) = pattern.parameters().iter().find(|name| WINDOW.contains(&name.as_str()))
        {
            return Err(MatchError::ReservedName(name.clone()));
        }
        if let Some(edge) = pattern.edges().iter().find(|edge| *edge.label() == Label::Silent) {
            let source = &pattern.locations()[edge.source().index()];
            return Err(MatchError::SilentEdge(source.name().to_owned()));
        }
        let pattern = pattern.with_end_edges();
        // Names in order of use keep the symbols of one state close together.
        let names = pattern.edges().iter().flat_map(|edge| edge.label().names());
        let alphabet = names.chain(pattern.alphabet()).map(Box::from).collect();
        let plan = match options.algorithm {
            Algorithm::Dedicated => Some(Arc::new(Plan::new(&pattern, &alphabet, &options)?)),
            Algorithm::Reduction => None,
        };
        let variables =
            WINDOW.map(String::from).into_iter().chain(pattern.parameters().to_vec()).collect();
        Ok(Self(Arc::new(Compiled { pattern, options, variables, alphabet, plan })))
    }

    /// The names of the variables of a match: `start`, `end`, and then the parameters.
    pub fn variables(&self) -> &[String] {
        &self.0.variables
    }

    /// Whether the pattern is known to match no log at all. The question is undecidable, so
    /// `false` may also mean that a short search could not tell.
    pub fn never_matches(&self) -> bool {
        let Compiled { pattern, options, .. } = &*self.0;
        as_model(pattern, options.scope.boundary).is_ok_and(|model| {
            ZoneGraph::new(&model).is_reachable(EMPTINESS_BUDGET) == Outcome::Exact(false)
        })
    }

    /// A monitor for one log, which takes events one by one.
    pub fn monitor(&self) -> Monitor {
        Monitor::new(self, None)
    }

    /// A monitor that hands over only the matches that take `parameter` further than all before
    /// them, so that the last is the optimum. It drops the trials that can no longer do so.
    ///
    /// # Errors
    /// If the pattern has no such parameter.
    pub fn monitor_optimum(&self, parameter: &str, goal: Goal) -> Result<Monitor, MatchError> {
        let id = self.0.pattern.parameter(parameter)?;
        Ok(Monitor::new(self, Some((id, Extreme::new(parameter, goal)))))
    }

    /// Every match in `word`.
    ///
    /// # Errors
    /// If the matches or the open trials go over the memory limit, or the reduction over its
    /// budget.
    pub fn match_set(&self, word: &TimedWord) -> Result<MatchSet, MatchError> {
        let (mut matches, limit) = (Vec::new(), self.0.options.max_memory);
        run(&mut self.monitor(), word, |settled| {
            matches.extend(settled.take((limit / MATCH_BYTES + 1) - matches.len()));
            if matches.len() > limit / MATCH_BYTES {
                Err(MatchError::MemoryLimit { limit, line: None })
            } else {
                Ok(())
            }
        })?;
        Ok(matches.into_iter().collect())
    }

    /// The number of matches in `word`. None of them is built.
    ///
    /// # Errors
    /// If the open trials go over the memory limit, or the reduction over its budget.
    pub fn count(&self, word: &TimedWord) -> Result<u64, MatchError> {
        let mut count = 0;
        run(&mut self.monitor(), word, |settled| {
            count += settled.count() as u64;
            Ok(())
        })?;
        Ok(count)
    }

    /// The least value of `parameter` with which the pattern matches in `word`, and where.
    ///
    /// # Errors
    /// If the pattern has no such parameter, and as [`count`](Self::count).
    pub fn minimize(&self, parameter: &str, word: &TimedWord) -> Result<Extreme, MatchError> {
        self.optimize(parameter, Goal::Minimize, word)
    }

    /// The greatest value of `parameter` with which the pattern matches in `word`, and where.
    ///
    /// # Errors
    /// As [`minimize`](Self::minimize).
    pub fn maximize(&self, parameter: &str, word: &TimedWord) -> Result<Extreme, MatchError> {
        self.optimize(parameter, Goal::Maximize, word)
    }

    fn optimize(
        &self,
        parameter: &str,
        goal: Goal,
        word: &TimedWord,
    ) -> Result<Extreme, MatchError> {
        let mut monitor = self.monitor_optimum(parameter, goal)?;
        run(&mut monitor, word, |settled| {
            settled.for_each(drop);
            Ok(())
        })?;
        Ok(monitor.extreme().cloned().unwrap_or_else(|| Extreme::new(parameter, goal)))
    }

    /// What matches in at least one reading of `log`. This always uses the reduction.
    ///
    /// # Errors
    /// If the search goes over its budget, or the matcher was built to ignore other events or to
    /// bound windows by the first or last event.
    pub fn match_uncertain(&self, log: &UncertainLog) -> Result<MatchSet, MatchError> {
        let Compiled { pattern, options, variables, .. } = &*self.0;
        let unsupported = [
            (options.ignore_others, "ignore_others"),
            (options.since_first_event, "since_first_event"),
            (options.until_last_event, "until_last_event"),
        ];
        if let Some((_, name)) = unsupported.into_iter().find(|option| option.0) {
            return Err(MatchError::NeedsCertainLog(name));
        }
        let pieces = reduction::uncertain_pieces(pattern, log, &options.scope, options.budget)?;
        Ok(pieces.into_iter().map(|piece| Found::from(piece).named(variables, None)).collect())
    }
}

fn run(
    monitor: &mut Monitor,
    word: &TimedWord,
    mut take: impl FnMut(Settled<'_>) -> Result<(), MatchError>,
) -> Result<(), MatchError> {
    monitor.push_all(word.iter(), &mut take)?;
    take(monitor.finish()?)
}
