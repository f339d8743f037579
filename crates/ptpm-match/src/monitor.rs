//! Matching as the events come.

use std::sync::Arc;

use indexmap::{Equivalent, IndexSet};
use ptpm_automata::{Event, ParamId};
use ptpm_poly::Rational;

use crate::batch::Batch;
use crate::error::Halt;
use crate::matcher::Compiled;
use crate::names::Names;
use crate::online::Online;
use crate::plan::Symbol;
use crate::scope::PARAMETERS;
use crate::{Extreme, Match, MatchError, Matcher, Stats};

/// What a key costs in the table of keys, besides its text.
const KEY_BYTES: usize = 64;

/// Takes the events of one log in order, and hands over each match once it is settled.
///
/// A match is settled when no later event can change it. As a window reaches up to the event
/// after its last, that is when the next event comes, or at [`finish`](Self::finish). To hear of
/// it sooner, tell the monitor the time with [`advance`](Self::advance).
///
/// Together, the matches handed over are always exactly the match set.
#[derive(Debug)]
pub struct Monitor {
    compiled: Arc<Compiled>,
    backend: Backend,
    names: Names,
    /// The symbol of the events to drop, or one that no event has.
    dropped: Symbol,
    /// The key of each word.
    keys: IndexSet<Option<Box<str>>>,
    /// The word of the events that have no key, once there is one and while the run goes on.
    unkeyed: Option<usize>,
    /// The latest advance.
    promised: Rational,
    /// Whether the options need `extent`.
    tracks_extent: bool,
    /// The earliest and the latest time in the log.
    extent: Option<[Rational; 2]>,
    objective: Option<(ParamId, Extreme)>,
    /// Why the run cannot go on.
    stopped: Option<MatchError>,
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "there is one in a monitor, and it is hot")]
enum Backend {
    Online(Online),
    Batch(Batch),
}

/// Hashes like the owned key.
#[derive(Hash)]
struct Key<'a>(Option<&'a str>);

impl Equivalent<Option<Box<str>>> for Key<'_> {
    fn equivalent(&self, key: &Option<Box<str>>) -> bool {
        self.0 == key.as_deref()
    }
}

impl Monitor {
    pub(crate) fn new(Matcher(compiled): &Matcher, objective: Option<(ParamId, Extreme)>) -> Self {
        let options = &compiled.options;
        Self {
            backend: match &compiled.plan {
                Some(plan) => Backend::Online(Online::new(plan, options.max_memory)),
                None => Backend::Batch(Batch::new(options.max_memory)),
            },
            names: Names::new(Arc::clone(compiled)),
            dropped: if options.ignore_others { compiled.alphabet.len() } else { Symbol::MAX },
            keys: IndexSet::new(),
            unkeyed: None,
            promised: Rational::ZERO,
            tracks_extent: options.since_first_event || options.until_last_event,
            extent: None,
            objective,
            stopped: None,
            compiled: Arc::clone(compiled),
        }
    }

    /// Takes the next event, such as `("request", 5)`, and yields the matches that it settles.
    ///
    /// # Errors
    /// If its time is negative or has passed. The monitor then goes on as if it had not come.
    /// At the memory limit and after `finish`, the run is over and every call fails.
    #[inline(always)]
    pub fn push<'e>(&mut self, event: impl Into<Event<'e>>) -> Result<Settled<'_>, MatchError> {
        self.take(None, &event.into())?;
        Ok(Settled(self))
    }

    /// Takes the next event of `key`. The events of each key are a word of their own, with its
    /// own order and numbering, and its matches carry the key.
    ///
    /// # Errors
    /// As [`push`](Self::push).
    #[inline]
    pub fn push_keyed<'e>(
        &mut self,
        key: &str,
        event: impl Into<Event<'e>>,
    ) -> Result<Settled<'_>, MatchError> {
        self.take_keyed(key, &event.into())?;
        Ok(Settled(self))
    }

    fn take_keyed(&mut self, key: &str, event: &Event<'_>) -> Result<(), MatchError> {
        self.take(Some(key), event)
    }

    #[inline(always)]
    fn take(&mut self, key: Option<&str>, event: &Event<'_>) -> Result<(), MatchError> {
        let symbol = self.names.symbol(event.name());
        if symbol == self.dropped {
            self.check(event, &(Rational::ZERO, 0))?;
        } else {
            let word = match self.unkeyed {
                Some(word) if key.is_none() => word,
                _ => self.word(key, event)?,
            };
            let taken = match &mut self.backend {
                Backend::Online(online) => online.push(word, symbol, event),
                Backend::Batch(batch) => batch.push(word, event),
            };
            if let Err(halt) = taken {
                return self.refuse(halt, word, event);
            }
        }
        if self.tracks_extent {
            self.observe(event.time());
        }
        Ok(())
    }

    /// The word of `key`, which is added if `event` is its first.
    #[inline(never)]
    fn word(&mut self, key: Option<&str>, event: &Event<'_>) -> Result<usize, MatchError> {
        self.check_running()?;
        if let Some(word) = self.keys.get_index_of(&Key(key)) {
            return Ok(word);
        }
        self.check(event, &(self.promised.clone(), 0))?;
        self.observe(event.time());
        self.add_word(key)
    }

    fn add_word(&mut self, key: Option<&str>) -> Result<usize, MatchError> {
        let floor = match &self.extent {
            Some([earliest, _]) if self.compiled.options.since_first_event => earliest,
            _ => &Rational::ZERO,
        };
        let bytes = KEY_BYTES + key.map_or(0, str::len);
        let added = match &mut self.backend {
            Backend::Online(online) => online.add_word(floor, bytes),
            Backend::Batch(batch) => batch.add_word(floor, bytes),
        };
        added.map_err(|_| self.overflow())?;
        let word = self.keys.insert_full(key.map(Box::from)).0;
        self.unkeyed = self.unkeyed.or(key.is_none().then_some(word));
        Ok(word)
    }

    fn observe(&mut self, time: &Rational) {
        match &mut self.extent {
            Some([_, latest]) if *time >= *latest => *latest = time.clone(),
            Some([earliest, _]) if *time < *earliest => *earliest = time.clone(),
            Some(_) => {}
            None => self.extent = Some([time.clone(), time.clone()]),
        }
    }

    fn check_running(&self) -> Result<(), MatchError> {
        self.stopped.clone().map_or(Ok(()), Err)
    }

    /// Checks that `event` may follow a time and its line.
    fn check(
        &self,
        event: &Event<'_>,
        (previous, line): &(Rational, u64),
    ) -> Result<(), MatchError> {
        match event.time() {
            time if time >= previous => self.check_running(),
            time if time.is_negative() => {
                Err(MatchError::NegativeTime { time: time.clone(), line: event.line() })
            }
            time => Err(MatchError::OutOfOrder {
                time: time.clone(),
                line: event.line(),
                previous: previous.clone(),
                previous_line: Some(*line).filter(|&line| line > 0),
            }),
        }
    }

    #[cold]
    fn refuse(&mut self, halt: Halt, word: usize, event: &Event<'_>) -> Result<(), MatchError> {
        match (halt, &self.backend) {
            (Halt::OutOfOrder, Backend::Online(online)) => self.check(event, &online.horizon(word)),
            (Halt::OutOfOrder, Backend::Batch(batch)) => self.check(event, &batch.horizon(word)),
            _ => Err(self.overflow()),
        }
    }

    fn overflow(&mut self) -> MatchError {
        self.stop(MatchError::MemoryLimit { limit: self.compiled.options.max_memory })
    }

    fn stop(&mut self, error: MatchError) -> MatchError {
        self.unkeyed = None;
        self.stopped.insert(error).clone()
    }

    /// Promises that no event before `time` will come, under any key, and yields the parts of
    /// matches that this settles. That is how a timeout fires when nothing arrives.
    ///
    /// The rest of such a match comes later, as another match with the same events. A time that
    /// has already passed settles nothing. The cost grows with the number of keys.
    ///
    /// # Errors
    /// At the memory limit, and after `finish`.
    pub fn advance(&mut self, time: impl Into<Rational>) -> Result<Settled<'_>, MatchError> {
        self.check_running()?;
        let time = time.into();
        if time >= self.promised {
            self.observe(&time);
            if self.keys.is_empty() {
                self.add_word(None)?;
            }
            match &mut self.backend {
                Backend::Online(online) => online.advance(&time).map_err(|_| self.overflow())?,
                Backend::Batch(batch) => batch.advance(&time),
            }
            self.promised = time;
        }
        Ok(Settled(self))
    }

    /// Ends the log, and yields the matches that are left.
    ///
    /// # Errors
    /// At the memory limit, if the reduction goes over its budget, and on a second call.
    pub fn finish(&mut self) -> Result<Settled<'_>, MatchError> {
        self.check_running()?;
        // An empty log has no first or last event, and so no window between them.
        if self.keys.is_empty() && (self.extent.is_some() || !self.tracks_extent) {
            self.add_word(None)?;
        }
        let latest = self.extent.as_ref().map(|[_, latest]| latest);
        let until = latest.filter(|_| self.compiled.options.until_last_event);
        let objective = self.objective.as_ref().map(|(id, extreme)| (*id, extreme.goal()));
        match &mut self.backend {
            Backend::Online(online) => online.finish(until).map_err(|_| self.overflow())?,
            Backend::Batch(batch) => {
                batch
                    .finish(&self.compiled, until, objective)
                    .map_err(|error| self.stop(error.into()))?;
            }
        }
        self.stop(MatchError::Finished);
        Ok(Settled(self))
    }

    /// The optimum among the matches handed over so far, if this monitor came from
    /// [`Matcher::monitor_optimum`].
    pub fn extreme(&self) -> Option<&Extreme> {
        self.objective.as_ref().map(|(_, extreme)| extreme)
    }

    /// What the run has done so far.
    pub fn stats(&self) -> Stats {
        match &self.backend {
            Backend::Online(online) => online.stats(),
            Backend::Batch(batch) => batch.stats(),
        }
    }

    /// The events that the pattern names and the log has not had, in sorted order.
    pub fn missing_events(&self) -> impl Iterator<Item = &str> {
        self.names.missing()
    }

    /// The first few thousand events that the log has had and the pattern does not name, in
    /// sorted order. A missing event may be a misspelling of one of them.
    pub fn other_events(&self) -> impl Iterator<Item = &str> {
        self.names.others()
    }

    #[inline(never)]
    fn pop(&mut self) -> Option<Match> {
        loop {
            let found = match &mut self.backend {
                Backend::Online(online) => online.pop()?,
                Backend::Batch(batch) => batch.found.pop_front()?,
            };
            let key = self.keys[found.word].clone();
            let found = found.named(&self.compiled.variables, key);
            let Some((id, extreme)) = &mut self.objective else { return Some(found) };
            if extreme.consider(&found) {
                if let Backend::Online(online) = &mut self.backend {
                    online.cut_off(PARAMETERS + id.index(), extreme.goal(), extreme.bound());
                }
                return Some(found);
            }
        }
    }
}

/// The matches that are settled and not yet read, in the order in which their windows end.
///
/// Those that are left unread come with the next call. [`count`](Iterator::count) drops them
/// without building them, which is many times faster.
#[derive(Debug)]
pub struct Settled<'a>(&'a mut Monitor);

impl Iterator for Settled<'_> {
    type Item = Match;

    #[inline(always)]
    fn next(&mut self) -> Option<Match> {
        match &self.0.backend {
            Backend::Online(online) if !online.may_have_matches() => None,
            _ => self.0.pop(),
        }
    }

    #[inline(always)]
    fn count(self) -> usize {
        match &mut self.0.backend {
            Backend::Online(online) if self.0.objective.is_none() => online.count(),
            _ => self.fold(0, |count, _| count + 1),
        }
    }
}
