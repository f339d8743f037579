//! The trials of a block, for a pattern that is a [line](crate::plan::Plan::line), run together.
//!
//! All of them take the same edges, each on its own events, and they end in the order in which
//! they begin. So a row is turned on its side: each bound and clock is a column with a cell for
//! each trial, and each part of a guard is one loop over columns, with no dispatch in it.

use ptpm_poly::template::Ticks;

use super::events::Events;
use super::result::Queue;
use super::trial::{Rules, Stepper};
use crate::plan::{CheckId, Fence, StateId};

/// Where a word stood before the block.
pub(super) struct Preceding<T> {
    pub(super) slot: usize,
    pub(super) count: u64,
    /// The lower bound on the `start` of a window that begins with the block's first event.
    pub(super) earliest_start: T,
}

#[derive(Debug)]
pub(super) struct Lockstep<T> {
    /// The place of each trial's first event.
    firsts: Vec<usize>,
    is_alive: Vec<bool>,
    bounds: Vec<Vec<T>>,
    clocks: Vec<Vec<T>>,
    now: Vec<T>,
    sums: Vec<T>,
    /// Whether the present edge reads each letter, where that has been asked.
    reads: Vec<Option<bool>>,
}

impl<T> Default for Lockstep<T> {
    fn default() -> Self {
        let (firsts, is_alive, bounds, clocks, now, sums, reads) = Default::default();
        Self { firsts, is_alive, bounds, clocks, now, sums, reads }
    }
}

impl<T: Ticks> Lockstep<T> {
    /// Takes from the end of `places` the trials that lie wholly among `events` with an event to
    /// follow, runs them along `line`, and queues their matches.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        (stepper, queue): (&mut Stepper<T>, &mut Queue<T>),
        line: &[StateId],
        (events, lines): (&Events<T>, &[u64]),
        places: &mut Vec<usize>,
        before: &Preceding<T>,
    ) {
        let (rules, length, times) = (&stepper.rules, line.len() - 1, &events.times[..]);
        let later = places.partition_point(|first| first + length >= times.len());
        self.firsts.clear();
        self.firsts.extend(places.drain(later..).rev());
        self.open(rules, times, &before.earliest_start);
        for (depth, state) in line.iter().map(|&id| &rules.plan.states[id]).enumerate() {
            let Some(action) = state.actions.first().filter(|_| self.is_alive.contains(&true))
            else {
                break;
            };
            self.reads.clear();
            self.reads.resize(stepper.sets.letters().len(), None);
            for (is_alive, first) in self.is_alive.iter_mut().zip(&self.firsts) {
                let letter = events.letters[first + depth].index();
                let reads = || state.reading(&stepper.sets.letters()[letter]).next().is_some();
                *is_alive &= *self.reads[letter].get_or_insert_with(reads);
            }
            self.now.clear();
            self.now.extend(self.firsts.iter().map(|first| times[first + depth].clone()));
            action.check.into_iter().for_each(|check| self.pass(rules, check));
            action.resets.iter().for_each(|&clock| self.clocks[clock].clone_from(&self.now));
        }
        let end = &rules.plan.slots.end;
        self.fence(&end[0], &times[length - 1..]);
        self.fence(&end[1], &times[length..]);
        self.pass(rules, rules.plan.states[line[length]].endings[0]);
        if queue.only_counts(|| self.is_alive.iter().filter(|is_alive| **is_alive).count()) {
            return;
        }
        for (trial, &first) in self.firsts.iter().enumerate().filter(|one| self.is_alive[one.0]) {
            let number = before.count + first as u64;
            let [first_line, last_line] =
                [first, first + length - 1].map(|at| lines[events.row(at)]);
            let bounds = self.bounds.iter().map(|column| column[trial].clone());
            let trailer = [number + length as u64, last_line, before.slot as u64];
            queue.push(&mut stepper.rules, [number, first_line], bounds, trailer);
        }
    }

    /// Makes the columns those of trials that have read nothing.
    fn open(&mut self, rules: &Rules<T>, times: &[T], earliest_start: &T) {
        let (trials, slots) = (self.firsts.len(), &rules.plan.slots);
        self.is_alive.clear();
        self.is_alive.resize(trials, true);
        self.clocks.resize_with(rules.plan.clocks, Vec::new);
        self.bounds.resize_with(slots.bounded, Vec::new);
        for (slot, column) in self.bounds.iter_mut().enumerate() {
            column.clear();
            column.resize(trials, rules.first_bound(slot));
        }
        let start = &slots.start;
        for (bound, first) in self.bounds[start[0].slot].iter_mut().zip(&self.firsts) {
            let before = times.get(first.wrapping_sub(1));
            *bound =
                before.map_or(earliest_start.clone(), |time| start[0].at(time)).min(bound.clone());
        }
        self.fence(&start[1], times);
    }

    /// Sets the bound of `fence` by the one of `times` at each trial's first place.
    fn fence(&mut self, fence: &Fence, times: &[T]) {
        for (bound, &first) in self.bounds[fence.slot].iter_mut().zip(&self.firsts) {
            *bound = fence.at(&times[first]);
        }
    }

    /// What [`Rules::passes`] does to one row.
    fn pass(&mut self, rules: &Rules<T>, check: CheckId) {
        let Self { is_alive, bounds, clocks, now, sums, .. } = self;
        let check = &rules.plan.checks[check.0];
        for limit in &check.limits {
            let constant = rules.constant(limit).clone();
            sums.clear();
            sums.extend(now.iter().map(|now| constant.plus(&now.times(&limit.now))));
            for (clock, factor) in &limit.clocks {
                let terms = sums.iter_mut().zip(&clocks[*clock]);
                terms.for_each(|(sum, reset)| *sum = sum.plus(&reset.times(factor)));
            }
            match limit.slot {
                Some(slot) => (bounds[slot].iter_mut().zip(&*sums))
                    .for_each(|(bound, sum)| *bound = sum.clone().min(bound.clone())),
                None => (is_alive.iter_mut().zip(&*sums))
                    .for_each(|(is_alive, sum)| *is_alive &= !sum.is_negative()),
            }
        }
        check.emptiness.mark_empty(bounds, sums, is_alive);
    }
}
