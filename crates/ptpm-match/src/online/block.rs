//! Events that are at hand are taken a block at a time, in three tight loops: one turns them into
//! ticks, one [sifts](super::sieve) them, and one runs the trials that are left.

use ptpm_automata::Event;
use ptpm_poly::template::Ticks;

use super::engine::Engine;
use super::sieve::{Mesh, Sieve};
use super::step::Arrival;
use crate::plan::Symbol;

/// Few enough to stay in the first-level cache.
const MOST_EVENTS: usize = 512;
/// Once the queue has this many cells, its matches are handed over.
const ENOUGH_CELLS: usize = 2048;

/// How a block came to an end.
pub(crate) enum Gathered<'e> {
    Full,
    /// The events ran out.
    All,
    /// This event must be taken by itself. It may be refused, or need wider ticks.
    Before(Event<'e>),
}

#[derive(Debug)]
pub(super) struct Block<T> {
    /// The first `length` are its events. They are in order, and come after those that their word
    /// has taken. The others are room that need not be cleared.
    pub(super) slots: Vec<Arrival<T>>,
    pub(super) length: usize,
    /// How many of them have been taken.
    pub(super) taken: usize,
    /// The places of those that are left and begin a trial, the last first.
    pub(super) trials: Vec<usize>,
    letters: Vec<usize>,
    sieve: Sieve,
}

impl<T> Default for Block<T> {
    fn default() -> Self {
        let (slots, trials, letters) = Default::default();
        Self { slots, length: 0, taken: 0, trials, letters, sieve: Sieve::default() }
    }
}

impl<T: Ticks> Engine<T> {
    /// Only a word that has had an event does, so that each event of a block has one before it.
    pub(super) fn takes_blocks(&self, number: usize) -> bool {
        self.machine.rules.plan.gaps.is_some() && self.words[number].count > 0
    }

    /// Makes the next block of a word from `events`, less those that have no symbol.
    #[inline(never)]
    pub(super) fn gather<'e>(
        &mut self,
        number: usize,
        events: &mut impl Iterator<Item: Into<Event<'e>>>,
        mut symbol_of: impl FnMut(&Event<'e>) -> Option<Symbol>,
    ) -> Gathered<'e> {
        let (grid, slots) = (&self.machine.rules.grid, &mut self.block.slots);
        slots.resize(MOST_EVENTS, Arrival { symbol: 0, time: T::ZERO, line: 0 });
        let (mut latest, mut free) = (self.words[number].settled.clone(), &mut slots[..]);
        let gathered = loop {
            let Some(slot) = free.first_mut() else { break Gathered::Full };
            let Some(event) = events.next().map(Into::into) else { break Gathered::All };
            let Some(symbol) = symbol_of(&event) else { continue };
            match T::time(event.time(), grid) {
                Some(time) if time >= latest => latest = time,
                _ => break Gathered::Before(event),
            }
            *slot = Arrival { symbol, time: latest.clone(), line: event.line().unwrap_or(0) };
            free = &mut free[1..];
        };
        self.block.length = MOST_EVENTS - free.len();
        self.sift(number);
        gathered
    }

    #[inline(never)]
    fn sift(&mut self, number: usize) {
        let Block { slots, length, taken, trials, letters, sieve } = &mut self.block;
        let events = &slots[..*length];
        let (rules, tally) = (&self.machine.rules, &mut self.machine.tally);
        let Some(gaps) = &rules.plan.gaps else { return };
        *taken = 0;
        let ties =
            events.array_windows().filter(|[before, event]| event.time == before.time).count();
        let is_first_tied =
            events.first().is_some_and(|first| first.time == self.words[number].last);
        tally.ties += ties as u64 + u64::from(is_first_tied);
        letters.clear();
        letters.extend(events.iter().map(|event| event.symbol << gaps.tests.len()));
        // No trial that begins in the block asks about the gap before its first event.
        for (bit, test) in gaps.tests.iter().enumerate() {
            let admits = rules.admits(test);
            for (letter, [before, event]) in letters.iter_mut().skip(1).zip(events.array_windows())
            {
                *letter |= usize::from(admits(&event.time.minus(&before.time))) << bit;
            }
        }
        let mesh = Mesh { states: &rules.plan.states, gaps, symbols: rules.plan.symbols };
        sieve.sift(&mesh, letters, trials);
        if !rules.is_satisfiable {
            trials.clear();
        }
        tally.fed += events.len() as u64;
        tally.skipped += (events.len() - trials.len()) as u64;
    }

    /// Takes events of the block until enough matches wait to be read, or gives `None` if no
    /// event is left. The error is the line at which the memory limit was reached.
    #[inline(never)]
    pub(super) fn run_block(&mut self, number: usize) -> Option<Result<(), u64>> {
        let Block { slots, length, taken, trials, .. } = &mut self.block;
        let (machine, word) = (&mut self.machine, &mut self.words[number]);
        let (enough, chain) =
            (ENOUGH_CELLS.min(machine.scratch.room / 8), machine.rules.plan.chain);
        let (events, mut next, mut left) = (&slots[..*length], *taken, &trials[..]);
        events.get(next)?;
        let mut trial = left.last().map_or(events.len(), |&trial| trial);
        loop {
            if word.is_quiet && next < trial {
                word.pass(trial - next, &events[trial - 1]);
                next = trial;
            }
            let Some(event) = events.get(next) else { break };
            let (begins, settled) = (next == trial, machine.queue.cells.len());
            let outcome = match chain.and_then(|length| events[next..].split_at_checked(length)) {
                Some((read, [after, ..])) if word.is_quiet => {
                    machine.run_alone(word, number, read, &after.time)
                }
                _ => machine.feed(word, number, event, begins),
            };
            if outcome.is_err() {
                machine.queue.cells.truncate(settled);
                return Some(Err(event.line));
            }
            word.pass(1, event);
            next += 1;
            if begins {
                left.split_off_last();
                trial = left.last().map_or(events.len(), |&trial| trial);
            }
            if machine.queue.cells.len() > enough {
                break;
            }
        }
        *taken = next;
        trials.truncate(left.len());
        Some(Ok(()))
    }
}
