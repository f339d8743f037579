//! When one row makes another needless.

use std::cmp::Ordering;

use ptpm_poly::template::Ticks;

use super::rules::{BOUNDS, ORIGIN, Rules};
use super::sets::StateSets;
use crate::plan::{Bounded, ClockUse};

impl<T: Ticks> Rules<T> {
    /// Whether `outer` matches wherever `inner`, a row of the same trial, does: it has the other's
    /// states, no tighter bound, and clocks that pass every guard that the other's pass.
    ///
    /// If only a measure's furthest value counts, it is enough that it then takes that as far.
    #[inline(always)]
    pub(crate) fn covers(&self, sets: &StateSets, outer: &[T], inner: &[T]) -> bool {
        self.covers_from(BOUNDS, sets, outer, inner)
    }

    /// Whether `earlier` matches whenever `later` does, with the same values of the parameters,
    /// though from its own start. Both have just read the event at `now`.
    pub(crate) fn outdoes(&self, sets: &StateSets, earlier: &[T], later: &[T], now: &T) -> bool {
        self.covers_from(ORIGIN, sets, earlier, later)
            && sets[self.set(later)].start.as_ref().is_none_or(|usage| self.may_move(usage, true))
            && self.has_free_start(earlier, now)
    }

    /// Whether nothing that `row` has read ties `start` to a parameter, or keeps it from being
    /// before any end from `now` on.
    pub(crate) fn has_free_start(&self, row: &[T], now: &T) -> bool {
        let slots = &self.plan.slots;
        // Only under the closed boundary can `start` and `end` both be at an event, and must differ.
        let is_closed = slots.start[0].strict;
        (!is_closed || row[BOUNDS] > slots.start[0].at_with(now, false))
            && slots.coupled.iter().all(|slot| row[BOUNDS + slot] == self.infinite())
    }

    #[inline(always)]
    fn covers_from(&self, cell: usize, sets: &StateSets, outer: &[T], inner: &[T]) -> bool {
        let is_as_good = |(clock, usage): &(usize, ClockUse)| {
            // A later reset is a lesser value.
            match self.clocks(outer)[*clock].cmp(&self.clocks(inner)[*clock]) {
                Ordering::Equal => true,
                Ordering::Greater => self.may_move(usage, false),
                Ordering::Less => self.may_move(usage, true),
            }
        };
        let is_needless =
            |cell| self.measure.is_some_and(|measure| cell == BOUNDS + measure.needless_slot);
        sets.includes(self.set(outer), self.set(inner))
            && sets[self.set(inner)].clocks.iter().all(is_as_good)
            && (cell..self.set_cell()).all(|cell| inner[cell] <= outer[cell] || is_needless(cell))
    }

    /// Whether a clock loses nothing by being greater, or else lesser.
    #[inline(always)]
    fn may_move(&self, usage: &ClockUse, is_upwards: bool) -> bool {
        match if is_upwards { usage.upper } else { usage.lower } {
            Bounded::No => true,
            Bounded::ByMeasure(parameter) => self
                .measure
                .is_some_and(|own| own.parameter == parameter && own.is_upwards == is_upwards),
            Bounded::Yes => false,
        }
    }

    /// Sets each clock of `row` that no guard can tell from a greater one to the greatest that
    /// there is, as if it was reset at time 0. Rows that differed only in that are then equal.
    pub(crate) fn forget_old_resets(&self, sets: &StateSets, row: &mut [T], now: &T) {
        // A clock with only upper bounds is not worth it, since its row dies of age.
        for (clock, usage) in
            sets[self.set(row)].clocks.iter().filter(|clock| clock.1.lower == Bounded::Yes)
        {
            let reset = &mut row[self.set_cell() + 1 + clock];
            let ceiling = usage.ceiling.as_ref().and_then(|value| T::input(value, &self.grid));
            if ceiling.is_some_and(|ceiling| now.minus(reset) > ceiling) {
                *reset = T::ZERO;
            }
        }
    }
}
