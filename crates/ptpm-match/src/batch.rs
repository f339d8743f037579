//! The reduction behind a monitor: events are kept, and matched when the log ends.

use std::collections::VecDeque;

use ptpm_automata::{Event, ParamId, TimedWord};
use ptpm_poly::Rational;
use ptpm_reach::Goal;

use crate::error::Halt;
use crate::matcher::Compiled;
use crate::matches::Found;
use crate::scope::Scope;
use crate::{ReductionError, Stats, reduction};

/// What an event is taken to cost, with the location and edge that it becomes.
const EVENT_BYTES: usize = 1024;

#[derive(Debug)]
struct Kept {
    word: TimedWord,
    floor: Rational,
    /// The time before which no event may come, and the line that set it, or 0.
    horizon: (Rational, u64),
}

#[derive(Debug)]
pub(crate) struct Batch {
    words: Vec<Kept>,
    free_bytes: usize,
    stats: Stats,
    pub(crate) found: VecDeque<Found>,
}

impl Batch {
    pub(crate) fn new(free_bytes: usize) -> Self {
        let stats = Stats { path: "reduction to reachability".to_owned(), ..Stats::default() };
        Self { words: Vec::new(), free_bytes, stats, found: VecDeque::new() }
    }

    fn charge(&mut self, bytes: usize) -> Result<(), Halt> {
        self.free_bytes = self.free_bytes.checked_sub(bytes).ok_or(Halt::Full)?;
        Ok(())
    }

    pub(crate) fn add_word(&mut self, floor: &Rational, key_bytes: usize) -> Result<(), Halt> {
        let horizon = (floor.clone(), 0);
        self.words.push(Kept { word: TimedWord::new(), floor: floor.clone(), horizon });
        self.charge(key_bytes + size_of::<Kept>())
    }

    #[inline(never)]
    pub(crate) fn push(&mut self, number: usize, event: &Event<'_>) -> Result<(), Halt> {
        let Kept { word, horizon, .. } = &mut self.words[number];
        let is_tie = word.iter().next_back().is_some_and(|last| last.time() == event.time());
        if *event.time() < horizon.0 || word.push(event.clone()).is_err() {
            return Err(Halt::OutOfOrder);
        }
        *horizon = (event.time().clone(), event.line().unwrap_or(0));
        self.stats.events += 1;
        self.stats.ties += u64::from(is_tie);
        self.charge(EVENT_BYTES)
    }

    pub(crate) fn horizon(&self, number: usize) -> (Rational, u64) {
        self.words[number].horizon.clone()
    }

    pub(crate) fn advance(&mut self, time: &Rational) {
        for kept in self.words.iter_mut().filter(|kept| kept.horizon.0 <= *time) {
            kept.horizon = (time.clone(), 0);
        }
    }

    /// Finds the matches of each word, or the best one of each if there is an objective.
    pub(crate) fn finish(
        &mut self,
        Compiled { pattern, options, .. }: &Compiled,
        until: Option<&Rational>,
        objective: Option<(ParamId, Goal)>,
    ) -> Result<(), ReductionError> {
        for (number, Kept { word, floor, .. }) in self.words.drain(..).enumerate() {
            let scope = Scope {
                boundary: options.scope.boundary,
                since: options.scope.since.iter().chain([&floor]).max().cloned(),
                until: options.scope.until.iter().chain(until).min().cloned(),
            };
            let pieces = match objective {
                Some((parameter, goal)) => Vec::from_iter(reduction::optimum(
                    pattern,
                    &word,
                    &scope,
                    parameter,
                    goal,
                    options.budget,
                )?),
                None => reduction::pieces(pattern, &word, &scope, options.budget)?,
            };
            self.found.extend(pieces.into_iter().map(|piece| {
                let line = |index| word.get(index).and_then(|event| event.line()).unwrap_or(0);
                let lines = [piece.events.start, piece.events.end.saturating_sub(1)].map(line);
                Found { word: number, lines, ..piece.into() }
            }));
        }
        Ok(())
    }

    pub(crate) fn stats(&self) -> Stats {
        self.stats.clone()
    }
}
