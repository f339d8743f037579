//! What keeps the cost of an event from growing with the number of trials.
//!
//! Once a word has several trials they are tidied every few events. Rows that have missed their
//! deadline are dropped. Trials that wait on an unguarded loop go to sleep until an event comes
//! that matters to them. Trials that differ only in their origin become one *crowd*.

use std::ops::Range;

use ptpm_poly::template::Ticks;
use smallvec::SmallVec;

use super::rules::{BOUNDS, FIRST, ORIGIN, Rules};
use super::step::{Arrival, Scratch};
use crate::plan::Symbol;

/// A word with fewer rows awake than this is not worth tidying.
pub(super) const FEW_ROWS: usize = 4;
/// The events between one tidying and the next. It doubles each time that nothing comes of it.
const PERIODS: Range<u32> = 4..64;
/// A crowd's rows have this plus its number in place of a first event.
const CROWD: u64 = 1 << 62;
/// The state of a row that is about to be removed.
const GONE: u64 = 1 << 62;

/// Sleeping trials whose rows are in the same set of states.
#[derive(Debug)]
pub(super) struct Dormitory<T> {
    pub(super) states: SmallVec<[usize; 2]>,
    pub(super) rows: Vec<T>,
}

/// When to tidy and to sweep next.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Schedule {
    wait: u32,
    period: u32,
    /// The number of cells at which the sleepers are swept and the dead crowds freed.
    sweep_at: usize,
}

#[derive(Debug)]
pub(super) struct Backlog<T> {
    pub(super) dormitories: Vec<Dormitory<T>>,
    /// The origins in each crowd, end to end. The rows of a crowd have `0 <= start` alone.
    pub(super) crowds: Vec<Vec<T>>,
    /// The numbers of the crowds that have no origins.
    pub(super) vacant: Vec<usize>,
    pub(super) origin_cells: usize,
    pub(super) schedule: Schedule,
    /// Whether any trial has slept or joined a crowd, so that the rows may be out of order.
    pub(super) is_shuffled: bool,
}

/// The number of the crowd that `row` belongs to.
#[inline(always)]
pub(super) fn crowd_of<T: Ticks>(row: &[T]) -> Option<usize> {
    row[FIRST].tag().checked_sub(CROWD).map(|number| number as usize)
}

impl<T: Ticks> Backlog<T> {
    pub(super) fn new() -> Self {
        let (dormitories, crowds, vacant, origin_cells, schedule) = Default::default();
        Self { dormitories, crowds, vacant, origin_cells, schedule, is_shuffled: false }
    }

    pub(super) fn sleeping_cells(&self) -> usize {
        self.dormitories.iter().map(|dormitory| dormitory.rows.len()).sum()
    }

    /// Moves the sleepers that `symbol` concerns to the front of `rows`.
    #[inline]
    pub(super) fn wake(&mut self, rules: &Rules<T>, symbol: Symbol, rows: &mut Vec<T>) {
        for dormitory in &mut self.dormitories {
            let waits = |state: &usize| rules.plan.states[*state].waits_through(symbol);
            if !dormitory.rows.is_empty() && !dormitory.states.iter().all(waits) {
                dormitory.rows.append(rows);
                std::mem::swap(&mut dormitory.rows, rows);
                self.schedule.wait = self.schedule.wait.min(PERIODS.start);
            }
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
        scratch: &mut Scratch<T>,
    ) {
        let before = rows.len();
        rules.drop_late(rows, &event.time, &mut scratch.cells);
        let spans = &mut scratch.spans;
        spans.clear();
        spans.extend(rules.trials(rows));
        spans.retain(|span| {
            let trial = &mut rows[span.clone()];
            !self.put_to_sleep(rules, trial, event.symbol) && rules.is_detached(trial)
        });
        self.gather(rules, rows, spans);
        self.is_shuffled |= !(self.dormitories.is_empty() && self.crowds.is_empty());
        rules.compact(rows);

        let period = if rows.len() * 8 <= before * 7 { 0 } else { self.schedule.period * 2 };
        self.schedule.period = period.clamp(PERIODS.start, PERIODS.end);
        self.schedule.wait = self.schedule.period;
        if self.sleeping_cells() + self.origin_cells >= self.schedule.sweep_at {
            self.sweep(rules, rows, &event.time, &mut scratch.cells);
        }
    }

    fn put_to_sleep(&mut self, rules: &Rules<T>, trial: &mut [T], symbol: Symbol) -> bool {
        let rows = || trial.chunks_exact(rules.width());
        if !rows().all(|row| rules.state(row).waits_through(symbol)) {
            return false;
        }
        let mut states: SmallVec<_> =
            rows().map(|row| row[rules.state_cell()].tag() as usize).collect();
        states.dedup();
        match self.dormitories.iter_mut().find(|dormitory| dormitory.states == states) {
            Some(dormitory) => dormitory.rows.extend_from_slice(trial),
            None => self.dormitories.push(Dormitory { states, rows: trial.to_vec() }),
        }
        rules.mark_gone(trial);
        true
    }

    /// Makes crowds of those among the `trials` that are equal but for their origins.
    fn gather(&mut self, rules: &Rules<T>, rows: &mut [T], trials: &mut [Range<usize>]) {
        let order = |rows: &[T], a: &Range<usize>, b: &Range<usize>| {
            let essence = |span: &Range<usize>| {
                rows[span.clone()].chunks_exact(rules.width()).map(|row| &row[ORIGIN..])
            };
            essence(a).cmp(essence(b))
        };
        trials.sort_unstable_by(|a, b| order(rows, a, b).then(a.start.cmp(&b.start)));
        let mut host = 0..0;
        for trial in trials {
            if order(rows, &host, trial).is_ne() {
                host = trial.clone();
                continue;
            }
            let number = self.as_crowd(rules, &mut rows[host.clone()]);
            let guest = &mut rows[trial.clone()];
            match crowd_of(guest) {
                Some(other) => {
                    let mut origins = std::mem::take(&mut self.crowds[other]);
                    if origins.len() > self.crowds[number].len() {
                        std::mem::swap(&mut origins, &mut self.crowds[number]);
                    }
                    self.crowds[number].append(&mut origins);
                    self.vacant.push(other);
                }
                None => self.enlist(number, guest),
            }
            rules.mark_gone(guest);
        }
    }

    fn enlist(&mut self, number: usize, trial: &[T]) {
        self.crowds[number].extend_from_slice(&trial[..ORIGIN]);
        self.origin_cells += ORIGIN;
    }

    /// The number of the crowd that `trial` is, after making it one if it was not.
    fn as_crowd(&mut self, rules: &Rules<T>, trial: &mut [T]) -> usize {
        crowd_of(trial).unwrap_or_else(|| {
            let number = self.vacant.pop().unwrap_or(self.crowds.len());
            self.crowds.resize_with(self.crowds.len().max(number + 1), Vec::new);
            self.enlist(number, trial);
            let anywhere = [T::from_tag(CROWD + number as u64), T::ZERO, T::ZERO, rules.infinite()];
            for row in trial.chunks_exact_mut(rules.width()) {
                row[..ORIGIN].clone_from_slice(&anywhere);
            }
            number
        })
    }

    /// Drops the sleepers that are late, and frees the crowds that have no rows. This happens
    /// each time that the backlog has doubled, so it costs a constant for each cell.
    fn sweep(&mut self, rules: &Rules<T>, awake: &[T], now: &T, copy: &mut Vec<T>) {
        self.dormitories.retain_mut(|dormitory| {
            rules.drop_late(&mut dormitory.rows, now, copy);
            !dormitory.rows.is_empty()
        });
        let mut is_alive = vec![false; self.crowds.len()];
        let all = self.dormitories.iter().map(|dormitory| &dormitory.rows[..]).chain([awake]);
        for number in all.flat_map(|rows| rows.chunks_exact(rules.width())).filter_map(crowd_of) {
            is_alive[number] = true;
        }
        for (number, origins) in self.crowds.iter_mut().enumerate() {
            if !is_alive[number] && !origins.is_empty() {
                self.origin_cells -= std::mem::take(origins).len();
                self.vacant.push(number);
            }
        }
        let cells = self.sleeping_cells() + self.origin_cells + awake.len();
        self.schedule.sweep_at = 2 * (cells + FEW_ROWS * rules.width());
    }
}

impl<T: Ticks> Rules<T> {
    /// Whether nothing that `trial` has read or will read ties `start` to anything else.
    fn is_detached(&self, trial: &[T]) -> bool {
        trial.chunks_exact(self.width()).all(|row| {
            self.state(row).is_detached
                && row[..ORIGIN] == trial[..ORIGIN]
                && self.plan.slots.coupled.iter().all(|slot| row[BOUNDS + slot] == self.infinite())
        })
    }

    fn drop_late(&self, rows: &mut Vec<T>, now: &T, copy: &mut Vec<T>) {
        for row in rows.chunks_exact_mut(self.width()) {
            if !self.would_pass(&self.state(row).deadlines, row, now, copy) {
                self.mark_gone(row);
            }
        }
        self.compact(rows);
    }

    fn mark_gone(&self, rows: &mut [T]) {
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
