//! The online matcher at one width: its words, the time that they share, and the end of the log.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use ptpm_poly::Rational;
use ptpm_poly::template::Ticks;

use super::events::Events;
use super::lane::Lane;
use super::lockstep::Lockstep;
use super::result::push_number;
use super::skip::Sieve;
use super::trial::{Arrival, Full, Rules, cell_bytes};
use super::word::{FinishedKeys, KeyId, KeySet, WordPlace, Words};
use super::word_matcher::WordMatcher;
use crate::backend::{Halt, Purpose};
use crate::compiled::Compiled;

/// A word is brought into the cache while the one so many before it is closed.
const CLOSED_AHEAD: usize = 8;

/// The parts of an engine that hold no ticks.
#[derive(Debug, Default)]
pub(super) struct Ledger {
    pub(super) finished: FinishedKeys,
    /// The finished keys that have had the one incident that is wanted of them.
    pub(super) done: KeySet,
    pub(super) sieve: Sieve,
    pub(super) memory_limit: usize,
    pub(super) events: u64,
    pub(super) ties: u64,
    pub(super) skipped: u64,
    /// After so many events it is worth trying ticks that fit better.
    pub(super) refit_at: u64,
    /// The slot that was last asked for its word, and how often one has had to be made vacant.
    pub(super) turn: usize,
    pub(super) vacated: usize,
    /// Once the log has ended, the words that are still to be closed, the last first. Closing
    /// them as their results are read takes much less memory than queueing all at once.
    pub(super) unclosed: Vec<KeyId>,
}

#[derive(Debug)]
pub(super) struct Engine<T> {
    pub(super) compiled: Arc<Compiled>,
    pub(super) purpose: Purpose,
    pub(super) matcher: WordMatcher<T>,
    pub(super) words: Words<T>,
    pub(super) ledger: Ledger,
    /// No event of any key may come before this time.
    pub(super) promised: T,
    /// No finished key has got further than this time.
    pub(super) finished_by: T,
    /// Once the log has ended, no window ends after this time.
    pub(super) until: Option<T>,
    /// The alarms of the words, with their slots, from the first advance on. One that is no longer
    /// its word's is passed over.
    alarms: Option<BinaryHeap<Reverse<(T, usize)>>>,
    due: Vec<usize>,
    pub(super) lockstep: Lockstep<T>,
    pub(super) lane: Option<Box<Lane<T>>>,
    /// The rows of a block, and the places of those that are to begin a trial.
    pub(super) block: Option<Box<(Events<T>, Vec<usize>)>>,
}

impl From<Full> for Halt {
    fn from(Full: Full) -> Self {
        Self::Full
    }
}

impl<T: Ticks> Engine<T> {
    pub(super) fn new(compiled: &Arc<Compiled>, rules: Rules<T>, purpose: Purpose) -> Self {
        Self {
            compiled: Arc::clone(compiled),
            purpose,
            words: Words::new(&rules),
            matcher: WordMatcher::new(compiled, rules, purpose),
            ledger: Ledger { memory_limit: compiled.options.max_memory, ..Ledger::default() },
            promised: T::ZERO,
            finished_by: T::ZERO,
            until: None,
            alarms: None,
            due: Vec::new(),
            lockstep: Lockstep::default(),
            lane: None,
            block: None,
        }
    }

    #[inline(always)]
    pub(super) fn rules(&self) -> &Rules<T> {
        &self.matcher.stepper.rules
    }

    #[inline(always)]
    pub(super) fn finds_incidents(&self) -> bool {
        self.matcher.decider.is_some()
    }

    /// Whether all words are shown that time passes, and so need alarms.
    pub(super) fn keeps_time(&self) -> bool {
        self.compiled.options.is_in_order || self.alarms.is_some()
    }

    #[inline]
    pub(super) fn ticks(&self, time: &Rational) -> Result<T, Halt> {
        T::time(time, &self.rules().grid).ok_or_else(|| Halt::DoesNotFit(time.clone()))
    }

    pub(super) fn number(&self, time: &T) -> Rational {
        time.finite(&self.rules().grid, false).value().clone()
    }

    /// All but those of rows and results.
    fn other_bytes(&self) -> usize {
        let alarms = self.alarms.as_ref().map_or(0, BinaryHeap::capacity);
        self.words.bytes()
            + self.ledger.finished.bytes()
            + self.ledger.done.bytes()
            + self.matcher.stepper.bytes()
            + alarms * (cell_bytes::<T>() + size_of::<usize>())
    }

    pub(super) fn bytes(&self) -> usize {
        self.other_bytes() + self.matcher.held.bytes + self.matcher.result_bytes()
    }

    /// Works out how much room is left for rows and results, and checks that they fit it.
    pub(super) fn check_room(&mut self) -> Result<(), Full> {
        let room = self.ledger.memory_limit.checked_sub(self.other_bytes()).ok_or(Full)?;
        self.matcher.stepper.room = room;
        self.matcher.check()
    }

    /// Lets the word in `slot` take an event, which is in order.
    #[inline(always)]
    pub(super) fn take_event(
        &mut self,
        slot: usize,
        event: (&Arrival<T>, u64),
        begins: bool,
    ) -> Result<(), Full> {
        let outcome = self.matcher.take(&mut self.words[slot], event, begins);
        self.name_incidents(slot);
        self.watch(slot);
        outcome
    }

    /// Gives the key of the word in `slot` to the incidents that it has just had.
    #[inline(always)]
    pub(super) fn name_incidents(&mut self, slot: usize) {
        if let Some(incidents) = self.matcher.decider.as_mut().map(|own| &mut own.incidents) {
            while incidents.keys.len() < incidents.len() {
                incidents.keys.push(self.words.key(slot));
            }
        }
    }

    /// Makes the next advance look at the word in `slot`, if time can do anything to it. That is
    /// cheaper than working out its alarm after every event.
    #[inline(always)]
    pub(super) fn watch(&mut self, slot: usize) {
        let word = &self.words[slot];
        let is_timeless = !word.traits.are_timed()
            && word.reserve.is_none()
            && !self.rules().matches_empty_windows;
        if !is_timeless && word.alarm > word.settled {
            self.set_alarm(slot, word.settled.clone());
        }
    }

    #[inline(always)]
    fn set_alarm(&mut self, slot: usize, alarm: T) {
        if let Some(alarms) = &mut self.alarms
            && alarm < self.matcher.stepper.rules.infinite()
        {
            if alarms.len() > 64 + 2 * self.words.slots() {
                alarms.retain(|Reverse((time, slot))| self.words[*slot].alarm == *time);
            }
            alarms.push(Reverse((alarm.clone(), slot)));
        }
        self.words[slot].alarm = alarm;
    }

    /// Remembers how far a key without a word has got, unless the order of the log tells that.
    #[inline(always)]
    pub(super) fn note_finished(&mut self, hash: u64, time: T, line: u64) {
        if !self.compiled.options.is_in_order {
            let grid = &self.matcher.stepper.rules.grid;
            self.ledger.finished.note(
                hash,
                line,
                #[inline(always)]
                |times| push_number(times, &time, grid),
            );
            self.finished_by = time.max(self.finished_by.clone());
        }
    }

    /// No event before `now` will come. Only the words whose alarms are due are looked at.
    #[inline(always)]
    pub(super) fn advance(&mut self, now: &T) -> Result<(), Full> {
        if *now < self.promised {
            return Ok(());
        }
        self.promised = now.clone();
        match &self.alarms {
            Some(alarms) if alarms.peek().is_none_or(|Reverse((time, _))| time > now) => Ok(()),
            _ => self.ring(now),
        }
    }

    #[inline(never)]
    fn ring(&mut self, now: &T) -> Result<(), Full> {
        if self.alarms.is_none() {
            self.start_alarms()?;
        }
        let (never, mut due) = (self.rules().infinite(), std::mem::take(&mut self.due));
        let (words, alarms) = (&mut self.words, self.alarms.get_or_insert_default());
        while alarms.peek().is_some_and(|Reverse((time, _))| time <= now) {
            if let Some(Reverse((time, slot))) = alarms.pop()
                && words[slot].alarm == time
            {
                words[slot].alarm = never.clone();
                due.push(slot);
            }
        }
        due.sort_unstable_by_key(|&slot| (words[slot].rank, words[slot].id));
        for slot in due.drain(..) {
            if self.words[slot].settled > *now {
                self.set_alarm(slot, self.words[slot].settled.clone());
            } else {
                self.pass_time(slot, now, true)?;
            }
        }
        self.due = due;
        Ok(())
    }

    /// Collects the alarms of all words. Those on the shelf have none until they leave it.
    #[cold]
    fn start_alarms(&mut self) -> Result<(), Full> {
        let (words, never) = (&self.words, self.rules().infinite());
        let all = words.in_use().map(|slot| Reverse((words[slot].alarm.clone(), slot)));
        self.alarms = Some(all.filter(|Reverse((time, _))| *time < never).collect());
        for id in self.words.keys.ids() {
            if self.may_have_results(id) {
                self.slot_of(id)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn may_have_results(&self, id: KeyId) -> bool {
        self.words.is_busy(id) || self.rules().matches_empty_windows
    }

    /// Shows the word in `slot` that time has got to `now`. Unless that `is_promised`, it binds the
    /// word's later events only if some trial has ended on the strength of it.
    pub(super) fn pass_time(
        &mut self,
        slot: usize,
        now: &T,
        is_promised: bool,
    ) -> Result<(), Full> {
        let (word, before) = (&mut self.words[slot], self.matcher.held.cells);
        let outcome = self.matcher.pass_time(word, now);
        self.name_incidents(slot);
        let (word, alarm) = (&mut self.words[slot], outcome?);
        if is_promised || self.matcher.held.cells != before {
            (word.settled, word.is_advanced) = (now.clone(), true);
        }
        self.set_alarm(slot, alarm);
        self.release(slot);
        Ok(())
    }

    /// Ends the log, and closes the first word.
    pub(super) fn finish(&mut self, until: Option<T>) -> Result<(), Full> {
        self.check_room()?;
        let ids = self.words.keys.ids().rev();
        self.ledger.unclosed = ids.filter(|&id| self.may_have_results(id)).collect();
        // Otherwise each key got a new number with its first event.
        if self.finds_incidents()
            || self.rules().matches_empty_windows
            || self.words.unkeyed.is_some()
        {
            self.ledger.unclosed.sort_unstable_by_key(|&id| Reverse((self.words.rank(id), id)));
        }
        if self.words.keys.len() > self.words.slots() {
            // The words from the shelf take turns in it.
            self.vacate_slot(1)?;
        }
        self.until = until;
        self.close_next().transpose()?;
        // Handing over cannot fail. Each later word adds only what its own trials come to.
        (self.matcher.stepper.room, self.ledger.memory_limit) = (usize::MAX, usize::MAX);
        Ok(())
    }

    /// Closes the next word, if the log has ended and one is left.
    pub(super) fn close_next(&mut self) -> Option<Result<(), Full>> {
        let id = self.ledger.unclosed.pop()?;
        if let Some(&later) = self.ledger.unclosed.iter().nth_back(CLOSED_AHEAD) {
            self.words.prefetch(later);
        }
        Some(self.close(id))
    }

    #[inline(always)]
    fn close(&mut self, id: KeyId) -> Result<(), Full> {
        let Some(slot) = self.slot_of(id)? else { return Ok(()) };
        let outcome = self.matcher.close(&mut self.words[slot], self.until.as_ref());
        self.name_incidents(slot);
        if self.words[slot].has_key {
            self.words.leave(slot, WordPlace::Nowhere);
        }
        outcome
    }
}
