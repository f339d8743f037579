//! Many rows in the same states, turned on their side.
//!
//! Each bound and clock is a column with a cell for each row, so each part of a guard is one loop
//! over columns, with no dispatch in it.

use ptpm_poly::template::Ticks;

use super::rules::{BOUNDS, FIRST, Rules};
use super::sets::Move;
use crate::online::vectors::vectorized;
use crate::plan::CheckId;

/// Fewer rows are not worth turning on their side.
const LEAST_ROWS: usize = 16;
/// More would not stay in the first-level cache.
const MOST_ROWS: usize = 128;

/// Rows as columns, for a plan whose template is compiled.
#[derive(Debug)]
pub(crate) struct Columns<T> {
    /// One for each slot of a match.
    pub(crate) bounds: Vec<Vec<T>>,
    pub(crate) clocks: Vec<Vec<T>>,
    /// The time at which each row meets the next guard.
    pub(crate) now: Vec<T>,
    /// Negative for each row that has died.
    pub(crate) verdicts: Vec<T>,
    sums: Vec<T>,
}

impl<T> Default for Columns<T> {
    fn default() -> Self {
        let (bounds, clocks, now, verdicts, sums) = Default::default();
        Self { bounds, clocks, now, verdicts, sums }
    }
}

impl<T: Ticks> Columns<T> {
    /// How many cells at the front of `rows` are rows with the same states, each a whole trial. It
    /// is 0 unless it pays to take those together.
    #[inline(always)]
    pub(crate) fn alike(rules: &Rules<T>, rows: &[T]) -> usize {
        let (width, set) = (rules.width(), rules.set_cell());
        // One look at the last that is needed rules out most.
        if rows.get(LEAST_ROWS * width + set).is_none_or(|last| *last != rows[set])
            || rules.has_objective()
            || !rules.plan.slots.template.is_compiled()
        {
            return 0;
        }
        let pairs = rows.chunks_exact(width).zip(rows[width..].chunks_exact(width));
        let count = (pairs.take(MOST_ROWS))
            .take_while(|(row, next)| row[set] == rows[set] && row[FIRST] != next[FIRST])
            .count();
        if count < LEAST_ROWS { 0 } else { count * width }
    }

    /// Makes room for so many rows, which are alive. Their cells are yet to be filled.
    #[inline(always)]
    pub(crate) fn open(&mut self, rules: &Rules<T>, count: usize) {
        self.bounds.resize_with(rules.plan.slots.bounded, Vec::new);
        self.clocks.resize_with(rules.plan.clocks, Vec::new);
        self.verdicts.clear();
        let others = [&mut self.now, &mut self.verdicts, &mut self.sums];
        for column in self.bounds.iter_mut().chain(&mut self.clocks).chain(others) {
            column.resize(count, T::ZERO);
        }
    }

    /// Becomes `rows`, as far as `check` looks at them.
    pub(crate) fn load(&mut self, rules: &Rules<T>, rows: &[T], check: CheckId) {
        let (rows, check) = (rows.chunks_exact(rules.width()), &rules.plan.checks[check.0]);
        self.open(rules, rows.len());
        let load = |column: &mut [T], cell: usize| {
            column.iter_mut().zip(rows.clone()).for_each(|(own, row)| *own = row[cell].clone());
        };
        for &slot in check.slots.iter().filter(|&&slot| slot < rules.plan.slots.stored) {
            load(&mut self.bounds[slot], BOUNDS + slot);
        }
        for &clock in &check.clocks {
            load(&mut self.clocks[clock], rules.set_cell() + 1 + clock);
        }
    }

    /// What [`Rules::take`] does to each of `rows`, but it also changes those that die.
    pub(super) fn take(&mut self, rules: &Rules<T>, edge: &Move, rows: &mut [T], now: &T) {
        let width = rules.width();
        if let Some(check) = edge.check {
            self.load(rules, rows, check);
            self.now.fill(now.clone());
            self.pass(rules, check);
            for slot in rules.plan.checks[check.0].limits.iter().filter_map(|limit| limit.slot) {
                let pairs = rows.chunks_exact_mut(width).zip(&self.bounds[slot]);
                pairs.for_each(|(row, bound)| row[BOUNDS + slot] = bound.clone());
            }
        } else {
            self.open(rules, rows.len() / width);
        }
        let clocks = edge.clocks.iter().map(|&(clock, is_reset)| {
            (rules.set_cell() + 1 + clock, if is_reset { now.clone() } else { T::ZERO })
        });
        for (cell, value) in clocks.chain([(rules.set_cell(), T::from_tag(edge.target.tag()))]) {
            rows.chunks_exact_mut(width).for_each(|row| row[cell] = value.clone());
        }
    }

    /// What [`Rules::passes`] does to one row.
    pub(crate) fn pass(&mut self, rules: &Rules<T>, check: CheckId) {
        let Self { bounds, clocks, now, verdicts, sums } = self;
        let check = &rules.plan.checks[check.0];
        vectorized(
            #[inline(always)]
            || {
                for limit in &check.limits {
                    sums.fill(rules.constant(limit).clone());
                    T::add_multiples(sums, now, &limit.now);
                    for (clock, factor) in &limit.clocks {
                        T::add_multiples(sums, &clocks[*clock], factor);
                    }
                    match limit.slot {
                        Some(slot) => (bounds[slot].iter_mut().zip(&*sums))
                            .for_each(|(bound, sum)| *bound = sum.clone().min(bound.clone())),
                        None => (verdicts.iter_mut().zip(&*sums))
                            .for_each(|(verdict, sum)| *verdict = verdict.and(sum)),
                    }
                }
                check.emptiness.mark_empty(bounds, sums, verdicts);
            },
        );
    }

    /// How many rows are alive.
    pub(crate) fn count(&self) -> usize {
        self.verdicts.iter().map(|verdict| usize::from(!verdict.is_negative())).sum()
    }

    /// The places of the rows that are alive.
    #[inline(always)]
    pub(crate) fn living(&self) -> impl Iterator<Item = usize> {
        self.verdicts.iter().enumerate().filter(|one| !one.1.is_negative()).map(|one| one.0)
    }
}
