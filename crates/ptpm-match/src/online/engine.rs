//! The online matcher at one width: its words, and the life of a run from first event to last.

use ptpm_automata::Event;
use ptpm_poly::Rational;
use ptpm_poly::template::Ticks;

use super::block::Block;
use super::machine::Machine;
use super::rules::Rules;
use super::step::Arrival;
use super::word::Word;
use crate::Stats;
use crate::error::Halt;
use crate::matches::Found;
use crate::plan::Symbol;

/// What a cell of [`Exact`](ptpm_poly::template::Exact) ticks is taken to cost, heap included.
const EXACT_CELL_BYTES: usize = 160;

/// Each call that fails with [`Halt::DoesNotFit`] or [`Halt::OutOfOrder`] has changed nothing.
#[derive(Debug)]
pub(super) struct Engine<T> {
    pub(super) machine: Machine<T>,
    pub(super) words: Vec<Word<T>>,
    pub(super) block: Block<T>,
    /// The bytes that the limit leaves for cells.
    pub(super) free_bytes: usize,
    pub(super) closing: Option<Closing<T>>,
}

/// The end of the log has come, and the words are being closed one by one. With many keys that
/// takes much less memory than queueing all their last matches at once.
#[derive(Debug)]
pub(super) struct Closing<T> {
    pub(super) next_word: usize,
    /// The bound on `end`.
    pub(super) upper: T,
}

impl<T: Ticks> Engine<T> {
    pub(super) fn new(rules: Rules<T>, free_bytes: usize) -> Self {
        let mut engine = Self {
            machine: Machine::new(rules),
            words: Vec::new(),
            block: Block::default(),
            free_bytes,
            closing: None,
        };
        engine.charge(0);
        engine
    }

    fn charge(&mut self, bytes: usize) {
        self.free_bytes = self.free_bytes.saturating_sub(bytes);
        let cell = if T::GREATEST.is_some() { size_of::<T>() } else { EXACT_CELL_BYTES };
        self.machine.scratch.room = self.free_bytes / cell;
    }

    #[inline(always)]
    fn ticks(&self, time: &Rational) -> Result<T, Halt> {
        T::time(time, &self.machine.rules.grid).ok_or(Halt::DoesNotFit)
    }

    pub(super) fn add_word(&mut self, floor: &Rational, key_bytes: usize) -> Result<(), Halt> {
        let plan = &self.machine.rules.plan;
        let word = Word::new(plan, self.ticks(floor)?);
        let held_back = plan.skipping.as_ref().map_or(0, |tables| tables.shortest + 4);
        self.charge(key_bytes + size_of::<Word<T>>() + held_back * size_of::<Arrival<T>>());
        self.words.push(word);
        if self.free_bytes == 0 { Err(Halt::Full) } else { Ok(()) }
    }

    /// Takes an event, and tells whether any match is waiting to be read.
    #[inline(always)]
    pub(super) fn push(
        &mut self,
        number: usize,
        symbol: Symbol,
        event: &Event<'_>,
    ) -> Result<bool, Halt> {
        let event =
            Arrival { symbol, time: self.ticks(event.time())?, line: event.line().unwrap_or(0) };
        let (machine, word) = (&mut self.machine, &mut self.words[number]);
        if event.time < word.settled {
            return Err(Halt::OutOfOrder);
        }
        match word.lookahead {
            None => machine.take(word, number, event, true)?,
            Some(_) => machine.hold_back(word, number, event)?,
        }
        Ok(!machine.queue.is_empty())
    }

    pub(super) fn horizon(&self, number: usize) -> (Rational, u64) {
        let (time, line) = self.words[number].horizon();
        let time = time.decode(&self.machine.rules.grid);
        (time.map(|bound| bound.value().clone()).unwrap_or_default(), line)
    }

    pub(super) fn advance(&mut self, time: &Rational) -> Result<(), Halt> {
        let time = self.ticks(time)?;
        for (number, word) in self.words.iter_mut().enumerate() {
            if time >= *word.horizon().0 {
                self.machine.release(word, number, 0)?;
                self.machine.settle(
                    word,
                    number,
                    self.machine.rules.plan.slots.end[1].at(&time),
                )?;
                (word.settled, word.is_advanced) = (time.clone(), true);
                self.machine.check_room()?;
            }
        }
        Ok(())
    }

    /// Ends the log. No window ends after `until`.
    pub(super) fn finish(&mut self, until: Option<&Rational>) -> Result<(), Halt> {
        let rules = &self.machine.rules;
        let upper = match until {
            Some(until) => rules.plan.slots.end[1].at_with(&self.ticks(until)?, false),
            None => rules.infinite(),
        };
        for (number, word) in self.words.iter_mut().enumerate() {
            self.machine.release(word, number, 0)?;
        }
        self.closing = Some(Closing { next_word: 0, upper });
        self.close_next().transpose()?;
        // Handing over cannot fail. Each later word adds only what its own live state comes to.
        self.machine.scratch.room = usize::MAX;
        Ok(())
    }

    #[inline(never)]
    fn close_next(&mut self) -> Option<Result<(), Halt>> {
        let Closing { next_word, upper } = self.closing.as_mut()?;
        let number = *next_word;
        let word = self.words.get_mut(number)?;
        *next_word += 1;
        Some(self.machine.settle(word, number, upper.clone()))
    }

    pub(super) fn pop(&mut self) -> Option<Found> {
        while self.machine.queue.is_empty() {
            self.close_next()?.ok()?;
        }
        self.machine.queue.pop(&self.machine.rules)
    }

    /// Drops the settled matches, and tells how many there were.
    #[inline(always)]
    pub(super) fn count(&mut self) -> usize {
        let mut count = self.machine.queue.clear();
        while self.closing.is_some() && self.close_next().is_some() {
            count += self.machine.queue.clear();
        }
        count
    }

    pub(super) fn stats(&self) -> Stats {
        let Machine { rules, tally, .. } = &self.machine;
        let method = match rules.plan.slots.template.is_compiled() {
            true => "compiled templates",
            false => "run-time elimination",
        };
        let numbers = match T::GREATEST {
            Some(_) => format!("{}-bit ticks", size_of::<T>() * 8),
            None => "big numbers".to_owned(),
        };
        Stats {
            events: tally.fed + tally.held_back,
            ties: tally.ties,
            trials_run: tally.fed - tally.skipped,
            trials_skipped: tally.skipped,
            peak_configurations: tally.peak_row_cells / rules.width(),
            path: format!("{method}, {numbers}"),
        }
    }
}
