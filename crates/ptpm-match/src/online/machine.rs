//! What one event does to one word: the body of the paper's online algorithm.

use ptpm_poly::template::Ticks;

use super::backlog::{Backlog, FEW_ROWS};
use super::crowd::crowd_of;
use super::queue::Queue;
use super::rules::{ORIGIN, Rules};
use super::step::{Arrival, Scratch};
use super::word::Word;
use crate::error::Halt;

/// Totals over all words.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) row_cells: usize,
    pub(super) peak_row_cells: usize,
    pub(super) origin_cells: usize,
    pub(super) fed: u64,
    pub(super) held_back: u64,
    pub(super) ties: u64,
    pub(super) skipped: u64,
}

/// All that the words share.
#[derive(Debug)]
pub(super) struct Machine<T> {
    pub(super) rules: Rules<T>,
    pub(super) queue: Queue<T>,
    pub(super) scratch: Scratch<T>,
    /// The rows of a trial that belongs to no word: an empty window, a probe, or a chain.
    stray: Vec<T>,
    pub(super) tally: Tally,
}

impl<T: Ticks> Machine<T> {
    pub(super) fn new(rules: Rules<T>) -> Self {
        Self {
            queue: Queue::new(&rules),
            scratch: Scratch::new(0),
            stray: Vec::new(),
            tally: Tally::default(),
            rules,
        }
    }

    #[inline(always)]
    pub(super) fn check_room(&self) -> Result<(), Halt> {
        let cells = self.tally.row_cells + self.tally.origin_cells + self.queue.cells.len();
        if cells > self.scratch.room { Err(Halt::Full) } else { Ok(()) }
    }

    /// Takes the next event of `word`, with which a trial `begins` unless it is skipped.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        word: &mut Word<T>,
        number: usize,
        event: Arrival<T>,
        begins: bool,
    ) -> Result<(), Halt> {
        let begins = begins && self.rules.begins_with[event.symbol];
        if begins || !word.is_quiet {
            self.feed_apart(word, number, &event, begins)?;
        }
        if event.time == word.last && word.count > 0 {
            self.tally.ties += 1;
        }
        self.tally.fed += 1;
        word.pass(1, &event);
        Ok(())
    }

    /// [`feed`](Self::feed) as a call, which keeps the loop of whoever pushes single events small.
    #[inline(never)]
    fn feed_apart(
        &mut self,
        word: &mut Word<T>,
        number: usize,
        event: &Arrival<T>,
        begins: bool,
    ) -> Result<(), Halt> {
        self.feed(word, number, event, begins)
    }

    /// Settles the windows that end before `event`, moves the trials over it, and perhaps begins
    /// one with it.
    #[inline(always)]
    pub(super) fn feed(
        &mut self,
        word: &mut Word<T>,
        number: usize,
        event: &Arrival<T>,
        begins: bool,
    ) -> Result<(), Halt> {
        if word.can_end || self.rules.matches_empty_windows {
            self.settle(word, number, self.rules.plan.slots.end[1].at(&event.time))?;
        }
        let Self { rules, scratch, tally, .. } = self;
        if let Some(backlog) = &mut word.backlog {
            backlog.wake(rules, event.symbol, &mut word.rows);
        }
        let before = word.rows.len();
        word.can_end = rules.step(&mut word.rows, event, scratch)?;
        if begins {
            let origin =
                word.origin(&rules.plan, event.line, rules.plan.slots.start[1].at(&event.time));
            word.can_end |= rules.begin(&mut word.rows, origin, event, scratch)?;
        }
        tally.row_cells = tally.row_cells + word.rows.len() - before;
        tally.peak_row_cells = tally.peak_row_cells.max(tally.row_cells);
        if word.rows.len() >= FEW_ROWS * rules.width() {
            self.tidy(word, event);
        }
        word.is_quiet = word.rows.is_empty() && !self.rules.matches_empty_windows;
        if let Some(backlog) = &word.backlog {
            word.can_end |= backlog.sleepers.has_alarms();
            word.is_quiet &= backlog.sleepers.0.is_empty();
        }
        self.check_room()
    }

    /// Runs the whole of a chain's trial by itself. It begins with the next event of `word`, reads
    /// `events`, and ends before the time `after`.
    #[inline(always)]
    pub(super) fn run_alone(
        &mut self,
        word: &Word<T>,
        number: usize,
        events: &[Arrival<T>],
        after: &T,
    ) -> Result<(), Halt> {
        let Self { rules, queue, stray: row, tally, .. } = self;
        let (Some(first), Some(last)) = (events.first(), events.last()) else { return Ok(()) };
        let slots = &rules.plan.slots;
        row.clear();
        rules.open(row, word.origin(&rules.plan, first.line, slots.start[1].at(&first.time)));
        let (states, row, mut state) = (&rules.plan.states[..], &mut row[..], rules.entry());
        for event in events {
            match state.actions(event.symbol) {
                [action] if rules.take(action, row, &event.time) => state = &states[action.target],
                _ => return Ok(()),
            }
        }
        tally.peak_row_cells = tally.peak_row_cells.max(row.len());
        let end = [slots.end[0].at(&last.time), slots.end[1].at(after)];
        queue.enter_gap(end, [word.count + events.len() as u64, last.line, number as u64]);
        queue.accept(rules, row, None);
        self.check_room()
    }

    /// Adds `event` to those that `word` holds back, and feeds the one that has waited enough.
    #[inline(never)]
    pub(super) fn hold_back(
        &mut self,
        word: &mut Word<T>,
        number: usize,
        event: Arrival<T>,
    ) -> Result<(), Halt> {
        if event.time < *word.horizon().0 {
            return Err(Halt::OutOfOrder);
        }
        if let Some(ahead) = &mut word.lookahead {
            ahead.pending.push_back(event);
            self.tally.held_back += 1;
        }
        let keep = self.rules.plan.skipping.as_ref().map_or(0, |tables| tables.shortest);
        self.release(word, number, keep)
    }

    /// Feeds the events that `word` holds back, until no more than `keep` are left.
    #[inline]
    pub(super) fn release(
        &mut self,
        word: &mut Word<T>,
        number: usize,
        keep: usize,
    ) -> Result<(), Halt> {
        loop {
            let Some(mut ahead) = word.lookahead.take_if(|ahead| ahead.pending.len() > keep) else {
                return Ok(());
            };
            let begins = ahead.begins(&self.rules, word, &mut self.stray, &mut self.scratch)?;
            if let Some(event) = word.lookahead.insert(ahead).pending.pop_front() {
                self.tally.held_back -= 1;
                self.tally.skipped += u64::from(!begins);
                self.take(word, number, event, begins)?;
            }
        }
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
    pub(super) fn settle(
        &mut self,
        word: &mut Word<T>,
        number: usize,
        upper: T,
    ) -> Result<(), Halt> {
        let end = [word.unsettled(&self.rules.plan), upper.clone()];
        self.queue.enter_gap(end, [word.count, word.last_line, number as u64]);
        match &mut word.backlog {
            Some(backlog) if backlog.is_shuffled => {
                backlog.sleepers.ring(&self.rules, &upper, &mut word.rows);
                self.settle_crowded(&word.rows, backlog)?;
            }
            _ => self.queue.accept(&self.rules, &word.rows, None),
        }
        if self.rules.matches_empty_windows {
            self.settle_empty_windows(word);
        }
        Ok(())
    }

    #[inline(never)]
    fn settle_crowded(&mut self, rows: &[T], backlog: &Backlog<T>) -> Result<(), Halt> {
        let first = self.queue.cells.len();
        for trial in self.rules.trials(rows) {
            let (trial, mark) = (&rows[trial], self.queue.cells.len());
            self.queue.accept(&self.rules, trial, None);
            // A crowd's own rows admit every start, so none of its origins matches unless they do.
            if let Some(number) = crowd_of(trial)
                && self.queue.cells.len() > mark
            {
                self.queue.cells.truncate(mark);
                for origin in backlog.crowds.origins[number].chunks_exact(ORIGIN) {
                    self.queue.accept(&self.rules, trial, Some(origin));
                    self.check_room()?;
                }
            }
            self.check_room()?;
        }
        self.queue.sort_from(first);
        Ok(())
    }

    #[inline(never)]
    fn settle_empty_windows(&mut self, word: &Word<T>) {
        // `start` needs no upper bound of its own, as it is not after `end`.
        self.stray.clear();
        self.rules.open(&mut self.stray, word.origin(&self.rules.plan, 0, self.rules.infinite()));
        self.queue.accept(&self.rules, &self.stray, None);
    }
}
