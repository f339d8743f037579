//! From the rows of a block to the events of its words.

use ptpm_automata::columns::{NumberColumn, hash_key};
use ptpm_poly::Rational;
use ptpm_poly::template::{Grid, Ticks};

use super::engine::Engine;
use super::skip::look_ahead;
use super::trial::{Arrival, Full};
use crate::backend::{Block, Halt, Purpose};
use crate::incident::Pick;
use crate::letters::Letter;

/// The time in `row`, if it is not negative and fits the grid.
#[inline(always)]
fn ticks_at<T: Ticks>(times: &NumberColumn, row: usize, grid: &Grid) -> Option<T> {
    match times {
        NumberColumn::Decimal { places, digits } => T::decimal(digits[row], *places, grid),
        NumberColumn::Exact(values) => {
            T::time(values[row].as_ref().filter(|time| !time.is_negative())?, grid)
        }
    }
}

impl<T: Ticks> Engine<T> {
    /// Takes rows from `*next` on, until the block ends or enough results wait.
    pub(super) fn take_block(&mut self, block: &Block<'_>, next: &mut usize) -> Result<(), Halt> {
        self.matcher.stepper.sets.know(block.letters);
        self.check_room()?;
        let mut stop = block.stop;
        if block.batch.keys.is_none() && stop - *next > 1 && !self.tells_time_by_rows(block) {
            // The row at which that stops may be refused, or need wider ticks.
            stop = stop.min(self.take_ahead(block, next)?.map_or(0, |row| row + 1));
        }
        while *next < stop {
            self.take_row(block, *next)?;
            *next += 1;
            if self.matcher.has_enough() {
                break;
            }
        }
        Ok(())
    }

    /// Whether the rows of `block` must each show that time has passed.
    fn tells_time_by_rows(&self, block: &Block<'_>) -> bool {
        self.compiled.options.is_in_order
            || (self.has_timeouts() && block.letter_of.contains(&Letter::NONE))
    }

    /// Whether time alone can decide an incident.
    #[inline(always)]
    fn has_timeouts(&self) -> bool {
        self.purpose == Purpose::Incidents(Pick::Longest)
            || (self.finds_incidents() && self.rules().plan.is_end_timed)
    }

    /// The time of `row`, or why it cannot be taken.
    #[inline(always)]
    fn time_of(&self, block: &Block<'_>, row: usize) -> Result<T, Halt> {
        ticks_at(&block.batch.times, row, &self.rules().grid).map_or_else(
            #[cold]
            || self.ticks(&Self::not_negative(block, row)?),
            Ok,
        )
    }

    fn not_negative(block: &Block<'_>, row: usize) -> Result<Rational, Halt> {
        let time = block.batch.times.get(row).unwrap_or_default();
        if time.is_negative() { Err(Halt::TooEarly(Rational::ZERO, 0)) } else { Ok(time) }
    }

    #[inline(always)]
    fn take_row(&mut self, block: &Block<'_>, row: usize) -> Result<(), Halt> {
        let (key, hash) = match &block.batch.keys {
            Some(keys) => (keys.get(row), keys.hash(row)),
            None => (&[][..], hash_key(&[])),
        };
        let letter = block.letter(row);
        if letter == Letter::NONE {
            return self.pass_row(block, row, key, hash);
        }
        let (time, line) = (self.time_of(block, row)?, block.batch.lines[row]);
        if self.compiled.options.is_in_order {
            self.advance(&time)?;
        }
        let slot = self.words.find(key, hash);
        if time < self.promised || slot.is_some_and(|slot| time < self.words[slot].settled) {
            self.check_order(slot, &time)?;
        }
        let stepper = &mut self.matcher.stepper;
        let mut begins = stepper.sets.begins(letter) && stepper.rules.is_satisfiable;
        if slot.is_none() && self.finds_incidents() && !key.is_empty() {
            if time < self.finished_by {
                self.check_finished(hash, &time)?;
            }
            begins &= !self.ledger.done.contains(key, hash);
            if !begins {
                self.ledger.events += 1;
                self.note_finished(hash, time, line);
                return Ok(());
            }
        }
        let slot = self.word_for_events(slot, key, hash, block)?;
        let word = &mut self.words[slot];
        self.ledger.ties += u64::from(time == word.last && word.count > 0);
        self.ledger.events += 1;
        if begins || !word.is_quiet {
            self.take_event(slot, (&Arrival { time, letter, row: 0 }, line), begins)?;
            self.release(slot);
        } else {
            word.pass(1, &time, line);
        }
        Ok(())
    }

    /// The time before which no event of the word in `slot` may come, and its line or 0.
    pub(super) fn horizon(&self, slot: Option<usize>) -> (&T, u64) {
        match slot.map(|slot| &self.words[slot]) {
            Some(word) if word.count > 0 && word.settled >= self.promised => {
                (&word.settled, word.settled_line())
            }
            _ => (&self.promised, 0),
        }
    }

    #[cold]
    fn check_order(&self, slot: Option<usize>, time: &T) -> Result<(), Halt> {
        let (horizon, line) = self.horizon(slot);
        if time < horizon { Err(Halt::TooEarly(self.number(horizon), line)) } else { Ok(()) }
    }

    #[inline(never)]
    fn check_finished(&mut self, hash: u64, time: &T) -> Result<(), Halt> {
        match self.ledger.finished.get(hash) {
            Some((last, line)) if self.number(time) < last => Err(Halt::TooEarly(last, line)),
            _ => Ok(()),
        }
    }

    /// The slot of a key that has an event in `block`. It is made ready if that is its first.
    #[inline(always)]
    fn word_for_events(
        &mut self,
        slot: Option<usize>,
        key: &[u8],
        hash: u64,
        block: &Block<'_>,
    ) -> Result<usize, Halt> {
        if let Some(slot) = slot.filter(|&slot| self.words[slot].count > 0) {
            return Ok(slot);
        }
        let floor = if self.finds_incidents() { T::ZERO } else { self.ticks(block.floor)? };
        let slot = match slot {
            Some(slot) => slot,
            None => self.add_word(key, hash, floor.clone())?,
        };
        let word = &mut self.words[slot];
        word.rank = self.ledger.events;
        if !word.is_advanced {
            (word.last, word.settled) = (floor.clone(), floor);
        }
        Ok(slot)
    }

    /// Takes a row that is no event. It shows that its key exists, and how far time has got.
    #[inline(never)]
    fn pass_row(
        &mut self,
        block: &Block<'_>,
        row: usize,
        key: &[u8],
        hash: u64,
    ) -> Result<(), Halt> {
        if self.compiled.options.is_in_order {
            return Ok(self.advance(&self.time_of(block, row)?)?);
        }
        Self::not_negative(block, row)?;
        if self.rules().matches_empty_windows {
            if !key.is_empty() && self.words.find(key, hash).is_none() {
                let slot = self.add_word(key, hash, self.ticks(block.floor)?)?;
                self.watch(slot);
            }
        } else if self.has_timeouts()
            && let Some(slot) = self.words.find(key, hash)
        {
            let (now, word) = (self.time_of(block, row)?, &self.words[slot]);
            if word.alarm <= now && word.settled <= now {
                self.pass_time(slot, &now, false)?;
            }
        }
        Ok(())
    }

    /// Takes the rows of a block without keys, and begins only the trials that the events after
    /// them leave a chance. Gives the row that it has stopped at, unless enough results wait.
    #[inline(never)]
    fn take_ahead(&mut self, block: &Block<'_>, next: &mut usize) -> Result<Option<usize>, Halt> {
        let (mut events, mut trials) = std::mem::take(&mut self.block);
        let (first, mut taken) = (*next, 0);
        let stop = self.gather(block, first, &mut events);
        let mut outcome = Ok(());
        if !events.is_empty() {
            let slot = self.word_for_events(self.words.unkeyed, &[], hash_key(&[]), block)?;
            self.choose_trials(block, slot, &events, &mut trials)?;
            let word = &self.words[slot];
            let (chosen, is_first_tied) =
                (trials.len(), word.count > 0 && word.last == events[0].time);
            let lines = &block.batch.lines[first..];
            outcome = self.run(slot, (&events, lines), &mut trials, &mut taken);
            let ties = events[..taken].array_windows().filter(|[a, b]| a.time == b.time).count();
            self.ledger.ties += ties as u64 + u64::from(is_first_tied && taken > 0);
            self.ledger.events += taken as u64;
            self.ledger.skipped += (taken - (chosen - trials.len())) as u64;
        }
        *next = events.get(taken).map_or(stop, |event| first + event.row as usize);
        let is_through = taken == events.len();
        self.block = (events, trials);
        outcome?;
        Ok(is_through.then_some(stop))
    }

    /// Makes `events` those of the rows from `first` on, while they fit the grid and are in order.
    /// Gives the row after them.
    #[inline(never)]
    fn gather(&self, block: &Block<'_>, first: usize, events: &mut Vec<Arrival<T>>) -> usize {
        let (grid, mut latest) = (&self.rules().grid, self.horizon(self.words.unkeyed).0.clone());
        events.resize(block.stop - first, Arrival { time: T::ZERO, letter: Letter::NONE, row: 0 });
        let (mut count, mut stop) = (0, block.stop);
        for row in first..block.stop {
            let letter = block.letter(row);
            match ticks_at(&block.batch.times, row, grid) {
                Some(_) if letter == Letter::NONE => continue,
                Some(time) if time >= latest => latest = time,
                _ => {
                    stop = row;
                    break;
                }
            }
            events[count] = Arrival { time: latest.clone(), letter, row: (row - first) as u32 };
            count += 1;
        }
        events.truncate(count);
        stop
    }

    /// Makes `trials` the places of the events that are to begin one, the last first.
    fn choose_trials(
        &mut self,
        block: &Block<'_>,
        slot: usize,
        events: &[Arrival<T>],
        trials: &mut Vec<usize>,
    ) -> Result<(), Full> {
        let stepper = &mut self.matcher.stepper;
        let plan = std::sync::Arc::clone(&stepper.rules.plan);
        trials.clear();
        match (&plan.gaps, &plan.quick_search) {
            _ if !stepper.rules.is_satisfiable => {}
            (Some(gaps), _) => self.ledger.sieve.sift(stepper, gaps, events, trials),
            (_, Some(table)) => {
                look_ahead(stepper, table, block.letters, (&self.words[slot], events), trials)?;
            }
            _ => trials.extend((0..events.len()).rev()),
        }
        Ok(())
    }

    /// Lets the word in `slot` take `events`, until they run out or enough results wait.
    #[inline(never)]
    fn run(
        &mut self,
        slot: usize,
        (events, lines): (&[Arrival<T>], &[u64]),
        trials: &mut Vec<usize>,
        taken: &mut usize,
    ) -> Result<(), Full> {
        let (matcher, word) = (&mut self.matcher, &mut self.words[slot]);
        let line = |event: &Arrival<T>| lines[event.row as usize];
        let (mut next, mut outcome) = (0, Ok(()));
        loop {
            let trial = trials.last().map_or(events.len(), |&trial| trial);
            if word.is_quiet && next < trial {
                word.pass(trial - next, &events[trial - 1].time, line(&events[trial - 1]));
                next = trial;
            }
            let Some(event) = events.get(next) else { break };
            let begins = next == trial;
            outcome = matcher.take(word, slot, (event, line(event)), begins);
            if outcome.is_err() {
                break;
            }
            trials.truncate(trials.len() - usize::from(begins));
            next += 1;
            if matcher.has_enough() {
                break;
            }
        }
        *taken = next;
        self.watch(slot);
        outcome
    }
}
