//! Matching as the events come.

mod bulk;
mod extent;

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
use extent::Extent;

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
    extent: Extent,
    objective: Option<(ParamId, Extreme)>,
    /// Why the run cannot go on.
    stopped: Option<MatchError>,
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "there is one in a monitor, and it is hot")]
// A tag of its own is quicker to test than one hidden in a field.
#[repr(u8)]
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
            extent: Extent::default(),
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
        let may_have_any = self.take(None, &event.into())?;
        Ok(Settled { monitor: self, may_have_any })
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
        let may_have_any = self.take_keyed(key, &event.into())?;
        Ok(Settled { monitor: self, may_have_any })
    }

    fn take_keyed(&mut self, key: &str, event: &Event<'_>) -> Result<bool, MatchError> {
        self.take(Some(key), event)
    }

    /// Takes an event, and tells whether any match may be waiting to be read.
    #[inline(always)]
    fn take(&mut self, key: Option<&str>, event: &Event<'_>) -> Result<bool, MatchError> {
        let symbol = self.names.symbol(event.name());
        if symbol == self.dropped {
            return self.ignore(event).map(|()| true);
        }
        let word = match self.unkeyed {
            Some(word) if key.is_none() => word,
            _ => self.word(key, event)?,
        };
        let taken = match &mut self.backend {
            Backend::Online(online) => online.push(word, symbol, event),
            Backend::Batch(batch) => batch.push(word, event).map(|()| false),
        };
        let may_have_any = taken.map_err(|halt| self.refusal(halt, word, event))?;
        if self.tracks_extent {
            self.extent.observe(event.time());
        }
        Ok(may_have_any)
    }

    #[inline(never)]
    pub(crate) fn ignore(&mut self, event: &Event<'_>) -> Result<(), MatchError> {
        self.check_running()?;
        if event.time().is_negative() {
            return Err(too_early(event, (Rational::ZERO, 0)));
        }
        if self.tracks_extent {
            self.extent.observe(event.time());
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
        if *event.time() < self.promised {
            return Err(too_early(event, (self.promised.clone(), 0)));
        }
        self.extent.observe(event.time());
        self.add_word(key, event.line().unwrap_or(0))
    }

    fn add_word(&mut self, key: Option<&str>, line: u64) -> Result<usize, MatchError> {
        let since = self.extent.earliest().filter(|_| self.compiled.options.since_first_event);
        let floor = &since.cloned().unwrap_or_default();
        let bytes = KEY_BYTES + key.map_or(0, str::len);
        let added = match &mut self.backend {
            Backend::Online(online) => online.add_word(floor, bytes),
            Backend::Batch(batch) => batch.add_word(floor, bytes),
        };
        added.map_err(|_| self.overflow(line))?;
        let word = self.keys.insert_full(key.map(Box::from)).0;
        self.unkeyed = self.unkeyed.or(key.is_none().then_some(word));
        Ok(word)
    }

    fn check_running(&self) -> Result<(), MatchError> {
        self.stopped.clone().map_or(Ok(()), Err)
    }

    #[cold]
    fn refusal(&mut self, halt: Halt, word: usize, event: &Event<'_>) -> MatchError {
        match (halt, &self.backend) {
            (Halt::OutOfOrder, Backend::Online(online)) => too_early(event, online.horizon(word)),
            (Halt::OutOfOrder, Backend::Batch(batch)) => too_early(event, batch.horizon(word)),
            _ => self.overflow(event.line().unwrap_or(0)),
        }
    }

    fn overflow(&mut self, line: u64) -> MatchError {
        self.stop(self.memory_limit(line))
    }

    /// The error at the event on `line`, which is 0 if there is none.
    fn memory_limit(&self, line: u64) -> MatchError {
        let line = Some(line).filter(|&line| line > 0);
        MatchError::MemoryLimit { limit: self.compiled.options.max_memory, line }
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
            self.extent.observe(&time);
            if self.keys.is_empty() {
                self.add_word(None, 0)?;
            }
            match &mut self.backend {
                Backend::Online(online) => online.advance(&time).map_err(|_| self.overflow(0))?,
                Backend::Batch(batch) => batch.advance(&time),
            }
            self.promised = time;
        }
        Ok(Settled { monitor: self, may_have_any: true })
    }

    /// Ends the log, and yields the matches that are left.
    ///
    /// # Errors
    /// At the memory limit, if the reduction goes over its budget, and on a second call.
    pub fn finish(&mut self) -> Result<Settled<'_>, MatchError> {
        self.check_running()?;
        // An empty log has no first or last event, and so no window between them.
        if self.keys.is_empty() && (self.extent.latest().is_some() || !self.tracks_extent) {
            self.add_word(None, 0)?;
        }
        let until = self.extent.latest().filter(|_| self.compiled.options.until_last_event);
        let objective = self.objective.as_ref().map(|(id, extreme)| (*id, extreme.goal()));
        match &mut self.backend {
            Backend::Online(online) => online.finish(until).map_err(|_| self.overflow(0))?,
            Backend::Batch(batch) => {
                batch
                    .finish(&self.compiled, until, objective)
                    .map_err(|error| self.stop(error.into()))?;
            }
        }
        self.stop(MatchError::Finished);
        Ok(Settled { monitor: self, may_have_any: true })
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
    pub(crate) fn count(&mut self) -> usize {
        match &mut self.backend {
            Backend::Online(online) if self.objective.is_none() => online.count(),
            _ => std::iter::from_fn(|| self.pop()).count(),
        }
    }

    #[inline(never)]
    pub(crate) fn pop(&mut self) -> Option<Match> {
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

/// The error for an event that comes before a time, given with the line that set it or 0.
fn too_early(event: &Event<'_>, (previous, previous_line): (Rational, u64)) -> MatchError {
    let (time, line) = (event.time().clone(), event.line());
    if time.is_negative() {
        return MatchError::NegativeTime { time, line };
    }
    let previous_line = Some(previous_line).filter(|&line| line > 0);
    MatchError::OutOfOrder { time, line, previous, previous_line }
}

/// The matches that are settled and not yet read, in the order in which their windows end.
///
/// Those that are left unread come with the next call. [`count`](Iterator::count) drops them
/// without building them, which is many times faster.
#[derive(Debug)]
pub struct Settled<'a> {
    monitor: &'a mut Monitor,
    /// Most events settle nothing, and then reading costs one test.
    may_have_any: bool,
}

impl Iterator for Settled<'_> {
    type Item = Match;

    #[inline(always)]
    fn next(&mut self) -> Option<Match> {
        if self.may_have_any { self.monitor.pop() } else { None }
    }

    #[inline(always)]
    fn count(self) -> usize {
        if self.may_have_any { self.monitor.count() } else { 0 }
    }
}
