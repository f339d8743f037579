//! What one event does to one word: the body of the paper's online algorithm.

use ptpm_poly::template::Ticks;

use super::backlog::{Backlog, FEW_ROWS, crowd_of};
use super::queue::{Gap, Queue};
use super::rules::{ORIGIN, Rules};
use super::step::{Arrival, Scratch};
use super::word::Word;
use crate::error::Halt;
use crate::plan::ENTRY;

/// Totals over all words.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) row_cells: usize,
    pub(super) peak_row_cells: usize,
    pub(super) origin_cells: usize,
    pub(super) ties: u64,
    pub(super) skipped: u64,
}

/// All that the words share.
#[derive(Debug)]
pub(super) struct Machine<T> {
    pub(super) rules: Rules<T>,
    pub(super) queue: Queue<T>,
    pub(super) scratch: Scratch<T>,
    /// The rows of a trial that belongs to no word: an empty window, or a probe.
    stray: Vec<T>,
    matches_empty_windows: bool,
    pub(super) tally: Tally,
}

impl<T: Ticks> Machine<T> {
    pub(super) fn new(rules: Rules<T>) -> Self {
        Self {
            queue: Queue::new(&rules),
            scratch: Scratch::new(0),
            stray: Vec::new(),
            matches_empty_windows: rules.is_satisfiable
                && !rules.plan.states[ENTRY].endings.is_empty(),
            tally: Tally::default(),
            rules,
        }
    }

    #[inline(always)]
    pub(super) fn check_room(&self) -> Result<(), Halt> {
        let cells = self.tally.row_cells + self.tally.origin_cells + self.queue.cells.len();
        if cells > self.scratch.room { Err(Halt::Full) } else { Ok(()) }
    }

    /// Settles the windows that end before `event`, moves the trials over it, and perhaps begins
    /// one with it.
    #[inline(always)]
    pub(super) fn feed(
        &mut self,
        word: &mut Word<T>,
        number: usize,
        event: Arrival<T>,
        begins: bool,
    ) -> Result<(), Halt> {
        if word.can_end || self.matches_empty_windows {
            self.settle(word, number, self.rules.plan.slots.end[1].at(&event.time))?;
        }
        let Self { rules, scratch, tally, .. } = self;
        if let Some(backlog) = &mut word.backlog {
            backlog.wake(rules, event.symbol, &mut word.rows);
        }
        let before = word.rows.len();
        word.can_end = rules.step(&mut word.rows, 0, &event, scratch)?;
        if begins
            && rules.is_satisfiable
            && !rules.plan.states[ENTRY].actions(event.symbol).is_empty()
        {
            let origin =
                word.origin(&rules.plan, event.line, rules.plan.slots.start[1].at(&event.time));
            let from = word.rows.len();
            rules.open(&mut word.rows, origin);
            word.can_end |= rules.step(&mut word.rows, from, &event, scratch)?;
        }
        tally.row_cells = tally.row_cells + word.rows.len() - before;
        tally.peak_row_cells = tally.peak_row_cells.max(tally.row_cells);
        tally.ties += u64::from((event.time == word.last) & (word.count > 0));
        if word.rows.len() >= FEW_ROWS * rules.width() {
            self.tidy(word, &event);
        }
        word.count += 1;
        (word.last, word.last_line) = (event.time.clone(), event.line);
        (word.settled, word.is_advanced) = (event.time, false);
        self.check_room()
    }

    /// Feeds the events that `word` holds back, until no more than `keep` are left.
    #[inline(never)]
    pub(super) fn release(
        &mut self,
        word: &mut Word<T>,
        number: usize,
        keep: usize,
    ) -> Result<(), Halt> {
        let Some(mut ahead) = word.lookahead.take() else { return Ok(()) };
        while ahead.pending.len() > keep {
            let Some(tables) = &self.rules.plan.skipping else { break };
            let begins =
                ahead.begins(&self.rules, tables, word, &mut self.stray, &mut self.scratch)?;
            self.tally.skipped += u64::from(!begins);
            if let Some(event) = ahead.pending.pop_front() {
                self.feed(word, number, event, begins)?;
            }
        }
        word.lookahead = Some(ahead);
        Ok(())
    }

    #[inline(never)]
    fn tidy(&mut self, word: &mut Word<T>, event: &Arrival<T>) {
        if word.backlog.get_or_insert_with(|| Box::new(Backlog::new())).is_due() {
            let before = word.cells();
            if let Some(backlog) = &mut word.backlog {
                backlog.tidy(&self.rules, &mut word.rows, event, &mut self.scratch);
            }
            let after = word.cells();
            self.tally.row_cells = self.tally.row_cells + after.0 - before.0;
            self.tally.origin_cells = self.tally.origin_cells + after.1 - before.1;
        }
    }

    /// Queues the matches of `word` that have not been handed over, up to the bound on `end`.
    #[inline(always)]
    pub(super) fn settle(&mut self, word: &Word<T>, number: usize, upper: T) -> Result<(), Halt> {
        let gap = Gap {
            end: [word.unsettled(&self.rules.plan), upper],
            trailer: [word.count, word.last_line, number as u64],
        };
        if let Some(backlog) = &word.backlog {
            self.settle_crowded(&word.rows, backlog, &gap)?;
        } else {
            for trial in self.rules.trials(&word.rows) {
                self.queue.accept(&self.rules, &word.rows[trial], None, &gap);
            }
        }
        if self.matches_empty_windows {
            self.settle_empty_windows(word, &gap);
        }
        Ok(())
    }

    #[inline(never)]
    fn settle_crowded(
        &mut self,
        rows: &[T],
        backlog: &Backlog<T>,
        gap: &Gap<T>,
    ) -> Result<(), Halt> {
        let first = self.queue.cells.len();
        for trial in self.rules.trials(rows) {
            let (trial, mark) = (&rows[trial], self.queue.cells.len());
            self.queue.accept(&self.rules, trial, None, gap);
            // A crowd's own rows admit every start, so none of its origins matches unless they do.
            if let Some(number) = crowd_of(trial)
                && self.queue.cells.len() > mark
            {
                self.queue.cells.truncate(mark);
                for origin in backlog.crowds[number].chunks_exact(ORIGIN) {
                    self.queue.accept(&self.rules, trial, Some(origin), gap);
                    self.check_room()?;
                }
            }
            self.check_room()?;
        }
        self.queue.sort_from(first);
        Ok(())
    }

    #[inline(never)]
    fn settle_empty_windows(&mut self, word: &Word<T>, gap: &Gap<T>) {
        // `start` needs no upper bound of its own, as it is not after `end`.
        self.stray.clear();
        self.rules.open(&mut self.stray, word.origin(&self.rules.plan, 0, self.rules.infinite()));
        self.queue.accept(&self.rules, &self.stray, None, gap);
    }
}
