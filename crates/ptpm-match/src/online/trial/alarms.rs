//! When the passing of time will change what a row can do.
//!
//! A guard fails exactly if one of a few sums is negative, and each sum is the least of some
//! linear functions of the time. So one that is negative now stays so at least until its present
//! slope has brought it to 0, and for ever if that slope is not positive. An *alarm* is such a
//! time. It is never late, and may be early.

use ptpm_poly::template::Ticks;

use super::rules::copy_cells;
use super::step::Stepper;
use crate::letters::Letter;
use crate::plan::CheckId;

/// What is asked of a guard.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Asked {
    /// When an edge on an event opens.
    Opening,
    /// When a `$` edge does.
    Ending,
    /// When the guard stops holding.
    Closing,
}

impl<T: Ticks> Stepper<T> {
    /// Whether `row` would pass `check` at `now`, with something worth having left.
    #[inline]
    pub(crate) fn would_pass(&mut self, check: CheckId, row: &[T], now: &T) -> bool {
        let Self { rules, scratch: [bounds, ..], .. } = self;
        bounds.clear();
        rules.copy_bounds(row, bounds);
        rules.passes(check, bounds, rules.clocks(row), now) && rules.is_promising(bounds)
    }

    /// The deadline at `place` among those of `row`, or among those for `reading` on.
    #[inline(always)]
    fn deadline(&self, row: &[T], reading: bool, place: usize) -> Option<CheckId> {
        let set = &self.sets[self.rules.set(row)];
        if reading { &set.continuations } else { &set.deadlines }.get(place).copied()
    }

    /// Whether some run from `trial` may yet be accepted, perhaps only by `reading` on.
    #[inline]
    pub(crate) fn is_alive(&mut self, trial: &[T], reading: bool, now: &T) -> bool {
        self.rules.rows(trial).any(|row| {
            let may_expire = self.sets.traits(self.rules.set(row)).may_expire();
            if !(reading || may_expire || self.rules.cutoff.is_some()) {
                return true;
            }
            let mut checks = (0..).map_while(|place| {
                let check = self.deadline(row, reading, place)?;
                Some(self.would_pass(check, row, now))
            });
            checks.any(|passes| passes)
        })
    }

    /// About when that stops being so.
    pub(crate) fn expires_at(&mut self, trial: &[T], reading: bool, now: &T) -> T {
        let mut latest = now.clone();
        for row in self.rules.rows(trial) {
            let mut place = 0;
            while let Some(check) = self.deadline(row, reading, place) {
                latest = latest.max(self.alarm(check, Asked::Closing, row, now));
                place += 1;
            }
        }
        latest
    }

    /// An alarm for the first end from `now` on with which `rows` match.
    pub(crate) fn ends_at(&mut self, rows: &[T], now: &T) -> T {
        let mut earliest = self.rules.infinite();
        for row in self.rules.rows(rows) {
            let set = self.rules.set(row);
            for place in 0..self.sets[set].endings.len() {
                let check = self.sets[set].endings[place].0;
                earliest = earliest.min(self.alarm(check, Asked::Ending, row, now));
            }
        }
        earliest
    }

    /// The letters that may change `trial`, as a mask, and an alarm before which no other letter
    /// does and no window of it ends. There is none if one of the `frequent` letters may change it.
    pub(crate) fn rest(&mut self, trial: &[T], frequent: u64, now: &T) -> Option<(u64, T)> {
        let known = self.sets.letters().len().min(Letter::BITS as usize - 1) as u32;
        let (mut concerns, mut alarm) = (u64::MAX << known, self.rules.infinite());
        let letters = |mask: u64| (0..known).map(Letter).filter(move |one| one.bit() & mask != 0);
        for letter in letters(frequent).chain(letters(!frequent)) {
            match self.changes_at(trial, letter, now) {
                later if later > *now => alarm = alarm.min(later),
                _ => concerns |= letter.bit(),
            }
            if concerns & frequent != 0 {
                return None;
            }
        }
        Some((concerns, alarm.min(self.ends_at(trial, now))))
    }

    /// An alarm for when `letter` may first change `trial`.
    fn changes_at(&mut self, trial: &[T], letter: Letter, now: &T) -> T {
        let mut alarm = self.rules.infinite();
        for row in self.rules.rows(trial) {
            if !self.sets.traits(self.rules.set(row)).may_change_by(letter) {
                continue;
            }
            let step = self.sets.step(letter, self.rules.set(row));
            let mut stays = step.stays;
            for place in step.places() {
                let edge = &self.sets.moves[place];
                let is_loop = edge.target == self.rules.set(row) && edge.clocks.is_empty();
                let only_tests = |check: CheckId| {
                    self.rules.plan.checks[check.0].limits.iter().all(|limit| limit.slot.is_none())
                };
                let change = match edge.check {
                    // A loop under an invariant leaves the row as it is, while that holds.
                    Some(check) if !stays && is_loop && only_tests(check) => {
                        stays = self.would_pass(check, row, now);
                        self.alarm(check, Asked::Closing, row, now)
                    }
                    check => match check.map(|one| self.alarm(one, Asked::Opening, row, now)) {
                        Some(opens) if opens > *now => opens,
                        _ if stays && self.adds_nothing(trial, row, place) => continue,
                        _ => now.clone(),
                    },
                };
                alarm = alarm.min(change);
            }
            if !stays || alarm <= *now {
                return now.clone();
            }
        }
        alarm
    }

    /// Whether a row of `trial` covers what the move at `place` makes of `row`, at any time.
    fn adds_nothing(&mut self, trial: &[T], row: &[T], place: usize) -> bool {
        let Self { rules, sets, scratch: [moved, ..], .. } = self;
        let edge = &sets.moves[place];
        moved.clear();
        copy_cells(moved, row);
        let [set, clocks @ ..] = &mut moved[rules.set_cell()..] else { return false };
        // The guard can only make the row less. A reset after all others stands for any.
        rules.arrive(edge, set, clocks, &rules.infinite());
        rules.rows(trial).any(|own| rules.covers(sets, own, moved))
    }

    fn alarm(&mut self, check: CheckId, asked: Asked, row: &[T], now: &T) -> T {
        let Self { rules, scratch: [_, bounds, slopes], .. } = self;
        let (slots, check, one) = (&rules.plan.slots, &rules.plan.checks[check.0], T::from_tag(1));
        let never = rules.infinite();
        let mut alarm = if asked == Asked::Closing { never.clone() } else { now.clone() };
        let mut allow_for = |sum: T, slope: T| {
            let time = match (asked, sum.is_negative()) {
                (Asked::Closing, true) => now.clone(),
                (Asked::Closing, false) if slope.is_negative() => {
                    now.plus(&sum.complement().delay(&T::ZERO.minus(&slope)))
                }
                (_, false) => return,
                (_, true) if slope > T::ZERO => now.plus(&sum.delay(&slope)),
                (_, true) => never.clone(),
            };
            if (time < alarm) == (asked == Asked::Closing) {
                alarm = time;
            }
        };
        bounds.clear();
        rules.copy_bounds(row, bounds);
        slopes.clear();
        slopes.resize(bounds.len(), T::ZERO);
        for fence in slots.end.iter().filter(|_| asked == Asked::Ending) {
            bounds[fence.slot] = fence.at_with(now, false);
            slopes[fence.slot] = one.times(&fence.factor);
        }
        for limit in &check.limits {
            let (bound, slope) =
                (rules.bound(limit, rules.clocks(row), now), one.times(&limit.now));
            match limit.slot {
                None => allow_for(bound, slope),
                // What closes a guard is a bound that falls, even if it is not yet the tightest.
                Some(slot)
                    if bound < bounds[slot]
                        || (asked == Asked::Closing && slope < slopes[slot]) =>
                {
                    (bounds[slot], slopes[slot]) = (bound, slope);
                }
                Some(_) => {}
            }
        }
        slots.template.trends(&check.emptiness, [bounds, slopes], &rules.grid, allow_for);
        alarm.min(never)
    }
}
