//! Trials that wait on an unguarded loop, set aside so that they cost nothing per event.
//!
//! A sleeper wakes on an event that is more to it than that loop. If it has a `$` edge, it also
//! wakes at its *alarm*: the earliest time at which a window of it can end.

use std::collections::VecDeque;

use ptpm_poly::Rational;
use ptpm_poly::template::Ticks;
use smallvec::SmallVec;

use super::rules::Rules;
use super::step::Arrival;
use crate::plan::Symbol;
use crate::scope::END;

/// Sleeping trials whose rows are in the same set of states.
#[derive(Debug)]
pub(super) struct Dormitory<T> {
    pub(super) states: SmallVec<[usize; 2]>,
    pub(super) rows: Vec<T>,
    /// The cells before this one belong to trials that their alarms have woken.
    pub(super) head: usize,
    /// If its trials have alarms, one for each, never descending.
    pub(super) alarms: Option<VecDeque<Rational>>,
}

impl<T> Dormitory<T> {
    pub(super) fn rows(&self) -> &[T] {
        &self.rows[self.head..]
    }
}

#[derive(Debug)]
pub(super) struct Sleepers<T>(pub(super) Vec<Dormitory<T>>);

impl<T: Ticks> Sleepers<T> {
    pub(super) fn cells(&self) -> usize {
        self.0.iter().map(|dormitory| dormitory.rows().len()).sum()
    }

    pub(super) fn has_alarms(&self) -> bool {
        self.0.iter().any(|dormitory| dormitory.alarms.is_some() && !dormitory.rows().is_empty())
    }

    /// Copies `trial` in and says so, if it only waited through `event` and has no match at hand.
    pub(super) fn admit(
        &mut self,
        rules: &Rules<T>,
        trial: &[T],
        event: &Arrival<T>,
        copy: &mut Vec<T>,
    ) -> bool {
        let rows = || trial.chunks_exact(rules.width());
        if !rows().all(|row| rules.state(row).waits_through(event.symbol)) {
            return false;
        }
        let alarm = rows().filter_map(|row| rules.earliest_end(row, &event.time, copy)).min();
        if alarm
            .as_ref()
            .is_some_and(|alarm| alarm <= event.time.finite(&rules.grid, false).value())
        {
            return false;
        }
        let mut states: SmallVec<_> =
            rows().map(|row| row[rules.state_cell()].tag() as usize).collect();
        states.dedup();
        let suits =
            |one: &Dormitory<T>| one.states == states && one.alarms.is_some() == alarm.is_some();
        let dormitory = match self.0.iter().position(suits) {
            Some(place) => &mut self.0[place],
            None => {
                let alarms = alarm.is_some().then(VecDeque::new);
                self.0.push_mut(Dormitory { states, rows: Vec::new(), head: 0, alarms })
            }
        };
        dormitory.rows.extend_from_slice(trial);
        if let Some((alarms, alarm)) = dormitory.alarms.as_mut().zip(alarm) {
            // Waking too early is harmless, and it keeps the alarms in order.
            for later in alarms.iter_mut().rev().take_while(|other| **other > alarm) {
                later.clone_from(&alarm);
            }
            alarms.push_back(alarm);
        }
        true
    }

    /// Moves the sleepers that `symbol` concerns to the front of `rows`. Tells if there were any.
    #[inline]
    pub(super) fn wake(&mut self, rules: &Rules<T>, symbol: Symbol, rows: &mut Vec<T>) -> bool {
        let mut any = false;
        for dormitory in &mut self.0 {
            let waits = |state: &usize| rules.plan.states[*state].waits_through(symbol);
            if !dormitory.rows().is_empty() && !dormitory.states.iter().all(waits) {
                dormitory.rows.drain(..std::mem::take(&mut dormitory.head));
                dormitory.rows.append(rows);
                std::mem::swap(&mut dormitory.rows, rows);
                dormitory.alarms.iter_mut().for_each(VecDeque::clear);
                any = true;
            }
        }
        any
    }

    /// Moves to `rows` the sleepers whose alarms lie within `upper`, a bound on `end`.
    pub(super) fn ring(&mut self, rules: &Rules<T>, upper: &T, rows: &mut Vec<T>) {
        let multiple = rules.plan.slots.end[1].factor.value();
        for Dormitory { rows: asleep, head, alarms, .. } in &mut self.0 {
            let Some(alarms) = alarms else { continue };
            let upper = upper.decode(&rules.grid);
            let is_due = |alarm: &mut Rational| {
                upper.as_ref().is_none_or(|end| &*alarm * multiple <= *end.value())
            };
            while alarms.pop_front_if(is_due).is_some() {
                let cells = rules.trials(&asleep[*head..]).next().unwrap_or_default().len();
                rows.extend_from_slice(&asleep[*head..][..cells]);
                *head += cells;
            }
            if *head * 2 > asleep.len() {
                asleep.drain(..std::mem::take(head));
            }
        }
    }

    /// Drops the rows that have missed their deadlines. A trial with an alarm has not.
    pub(super) fn sweep(&mut self, rules: &Rules<T>, now: &T, copy: &mut Vec<T>) {
        self.0.retain_mut(|dormitory| {
            if dormitory.alarms.is_none() {
                rules.drop_late(&mut dormitory.rows, now, copy);
            }
            !dormitory.rows().is_empty()
        });
    }
}

impl<T: Ticks> Rules<T> {
    /// The earliest time from `now` on at which `row` can take a `$` edge, if there is one.
    fn earliest_end(&self, row: &[T], now: &T, copy: &mut Vec<T>) -> Option<Rational> {
        let slots = &self.plan.slots;
        let earliest = self.state(row).endings.iter().filter_map(|ending| {
            self.copy_bounds(row, copy);
            copy[slots.stored] = slots.end[0].at_with(now, false);
            self.passes(ending, copy, self.clocks(row), &T::ZERO).then(|| {
                let ends = slots.template.facets(copy, &self.grid).range(END);
                ends.lower().map(|bound| bound.value().clone()).unwrap_or_default()
            })
        });
        earliest.min()
    }
}
