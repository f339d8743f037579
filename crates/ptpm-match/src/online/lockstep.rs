//! The trials of a block, for a pattern that is a [line](crate::plan::Plan::line), run together.
//!
//! All of them take the same edges, each on its own events, and they end in the order in which
//! they begin. So they are the rows of one set of [`Columns`].

use ptpm_poly::template::Ticks;

use super::events::Events;
use super::result::Queue;
use super::trial::{Columns, Rules, Stepper};
use super::word::KeyId;
use crate::plan::{Fence, StateId};

/// Where a word stood before the block.
pub(super) struct Preceding<T> {
    pub(super) key: KeyId,
    pub(super) count: u64,
    /// The lower bound on the `start` of a window that begins with the block's first event.
    pub(super) earliest_start: T,
}

#[derive(Debug)]
pub(super) struct Lockstep<T> {
    /// The place of each trial's first event.
    firsts: Vec<usize>,
    columns: Columns<T>,
    /// For each letter, a verdict that is negative unless the present edge reads it.
    reads: Vec<T>,
}

impl<T> Default for Lockstep<T> {
    fn default() -> Self {
        Self { firsts: Vec::new(), columns: Columns::default(), reads: Vec::new() }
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
            let is_alive = self.columns.living().next().is_some();
            let Some(action) = state.actions.first().filter(|_| is_alive) else { break };
            let Self { firsts, columns, reads } = self;
            let verdict = |names| T::ZERO.strict_if(state.reading(names).next().is_none());
            reads.clear();
            reads.extend(stepper.sets.letters().iter().map(|names| verdict(names)));
            if reads.iter().any(T::is_negative) {
                let (letters, reads) = (&events.letters[depth..], &reads[..]);
                for (verdict, &first) in columns.verdicts.iter_mut().zip(&*firsts) {
                    *verdict = verdict.and(&reads[letters[first].index()]);
                }
            }
            let times = &times[depth..];
            columns.now.iter_mut().zip(&*firsts).for_each(|(now, &at)| *now = times[at].clone());
            action.check.into_iter().for_each(|check| columns.pass(rules, check));
            action.resets.iter().for_each(|&clock| columns.clocks[clock].clone_from(&columns.now));
        }
        let end = &rules.plan.slots.end;
        self.fence(&end[0], &times[length - 1..]);
        self.fence(&end[1], &times[length..]);
        self.columns.pass(rules, rules.plan.states[line[length]].endings[0]);
        if queue.only_counts(|| self.columns.count()) {
            return;
        }
        for trial in self.columns.living() {
            let first = self.firsts[trial];
            let number = before.count + first as u64;
            let [first_line, last_line] =
                [first, first + length - 1].map(|at| lines[events.row(at)]);
            let trailer = [number + length as u64, last_line, before.key.tag()];
            let bounds = self.columns.bounds.iter().map(|column| column[trial].clone());
            queue.push(&mut stepper.rules, [number, first_line], bounds, trailer);
        }
    }

    /// Makes the columns those of trials that have read nothing.
    fn open(&mut self, rules: &Rules<T>, times: &[T], earliest_start: &T) {
        self.columns.open(rules, self.firsts.len());
        for (slot, column) in self.columns.bounds.iter_mut().enumerate() {
            column.fill(rules.first_bound(slot));
        }
        let start = &rules.plan.slots.start;
        for (bound, first) in self.columns.bounds[start[0].slot].iter_mut().zip(&self.firsts) {
            let before = times.get(first.wrapping_sub(1));
            *bound =
                before.map_or(earliest_start.clone(), |time| start[0].at(time)).min(bound.clone());
        }
        self.fence(&start[1], times);
    }

    /// Sets the bound of `fence` by the one of `times` at each trial's first place.
    fn fence(&mut self, fence: &Fence, times: &[T]) {
        for (bound, &first) in self.columns.bounds[fence.slot].iter_mut().zip(&self.firsts) {
            *bound = fence.at(&times[first]);
        }
    }
}
