//! What keeps the cost of an event from growing with the number of trials.
//!
//! Once a word has several trials they are tidied every few events. Rows that have missed their
//! deadline are dropped, trials that only wait go to sleep, and those that are alike form crowds.

use std::ops::Range;

use ptpm_poly::template::Ticks;

use super::crowd::Crowds;
use super::rules::Rules;
use super::sleep::{Dormitory, Sleepers};
use super::step::{Arrival, Scratch};
use crate::plan::Symbol;

/// A word with fewer rows awake than this is not worth tidying.
pub(super) const FEW_ROWS: usize = 4;
/// The events between one tidying and the next. It doubles each time that little comes of it.
const PERIODS: Range<u32> = 4..64;
/// The state of a row that is about to be removed.
const GONE: u64 = 1 << 62;

/// When to tidy and to sweep next.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Schedule {
    wait: u32,
    period: u32,
    /// Sweeping waits until the backlog has doubled to this many cells, so that it costs a
    /// constant for each.
    sweep_at: usize,
}

#[derive(Debug)]
pub(super) struct Backlog<T> {
    pub(super) sleepers: Sleepers<T>,
    pub(super) crowds: Crowds<T>,
    pub(super) schedule: Schedule,
    /// Whether any trial has slept or joined a crowd, so that the rows may be out of order.
    pub(super) is_shuffled: bool,
}

impl<T: Ticks> Backlog<T> {
    pub(super) fn new() -> Self {
        Self {
            sleepers: Sleepers(Vec::new()),
            crowds: Crowds { origins: Vec::new(), vacant: Vec::new(), cells: 0 },
            schedule: Schedule::default(),
            is_shuffled: false,
        }
    }

    /// Moves the sleepers that `symbol` concerns to `rows`, and lets them go back soon.
    #[inline]
    pub(super) fn wake(&mut self, rules: &Rules<T>, symbol: Symbol, rows: &mut Vec<T>) {
        if self.sleepers.wake(rules, symbol, rows) {
            self.schedule.wait = self.schedule.wait.min(PERIODS.start);
        }
    }

    /// Counts an event after which there were many rows, and tells whether to tidy them now.
    #[inline(always)]
    pub(super) fn is_due(&mut self) -> bool {
        self.schedule.wait = self.schedule.wait.saturating_sub(1);
        self.schedule.wait == 0
    }

    /// Tidies the rows that have just read `event`.
    pub(super) fn tidy(
        &mut self,
        rules: &Rules<T>,
        rows: &mut Vec<T>,
        event: &Arrival<T>,
        Scratch { cells: copy, spans, .. }: &mut Scratch<T>,
    ) {
        let Self { sleepers, crowds, schedule, is_shuffled } = self;
        let before = rows.len();
        rules.drop_late(rows, &event.time, copy);
        spans.clear();
        spans.extend(rules.trials(rows));
        spans.retain(|span| {
            let trial = &mut rows[span.clone()];
            let sleeps = sleepers.admit(rules, trial, event, copy);
            if sleeps {
                rules.mark_gone(trial);
            }
            !sleeps && rules.is_detached(trial)
        });
        crowds.gather(rules, rows, spans);
        rules.compact(rows);
        *is_shuffled |= !(sleepers.0.is_empty() && crowds.origins.is_empty());

        let period = if rows.len() * 8 <= before * 7 { 0 } else { schedule.period * 2 };
        schedule.period = period.clamp(PERIODS.start, PERIODS.end);
        schedule.wait = schedule.period;
        if sleepers.cells() + crowds.cells >= schedule.sweep_at {
            sleepers.sweep(rules, &event.time, copy);
            let all = sleepers.0.iter().map(Dormitory::rows).chain([&rows[..]]);
            crowds.sweep(all.flat_map(|rows| rows.chunks_exact(rules.width())));
            schedule.sweep_at =
                2 * (sleepers.cells() + crowds.cells + rows.len() + FEW_ROWS * rules.width());
        }
    }
}

impl<T: Ticks> Rules<T> {
    /// Removes the rows from which no run can be accepted any more.
    pub(super) fn drop_late(&self, rows: &mut Vec<T>, now: &T, copy: &mut Vec<T>) {
        for row in rows.chunks_exact_mut(self.width()) {
            if !self.would_pass(&self.state(row).deadlines, row, now, copy) {
                self.mark_gone(row);
            }
        }
        self.compact(rows);
    }

    pub(super) fn mark_gone(&self, rows: &mut [T]) {
        rows.chunks_exact_mut(self.width())
            .for_each(|row| row[self.state_cell()] = T::from_tag(GONE));
    }

    fn compact(&self, rows: &mut Vec<T>) {
        let (width, mut write) = (self.width(), 0);
        for read in (0..rows.len()).step_by(width) {
            if rows[read + self.state_cell()].tag() != GONE {
                if write < read {
                    let (done, rest) = rows.split_at_mut(read);
                    done[write..write + width].clone_from_slice(&rest[..width]);
                }
                write += width;
            }
        }
        rows.truncate(write);
    }
}
