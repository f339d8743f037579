//! What an event, or the passing of time, does to one word: the body of the online algorithm.

use std::sync::Arc;

use ptpm_poly::template::Ticks;

use super::result::{Decider, Queue};
use super::trial::{Arrival, Full, Rules, Stepper, Traits};
use super::word::{Footprint, Tidying, Word, buffer_bytes, tidy};
use crate::backend::{ENOUGH_RESULTS, Purpose};
use crate::compiled::Compiled;
use crate::incident::Pick;

/// All that the words share.
#[derive(Debug)]
pub(super) struct WordMatcher<T> {
    pub(super) stepper: Stepper<T>,
    pub(super) queue: Queue<T>,
    /// There if incidents are wanted. The queue then stays empty.
    pub(super) decider: Option<Decider<T>>,
    tidying: Tidying,
    /// That of all words together.
    pub(super) held: Footprint,
    pub(super) peak_cells: usize,
    /// Whether enough results wait to be handed over.
    has_enough: bool,
    /// The row of the windows that hold no event.
    empty_window: Vec<T>,
}

impl<T: Ticks> WordMatcher<T> {
    pub(super) fn new(compiled: &Arc<Compiled>, rules: Rules<T>, purpose: Purpose) -> Self {
        Self {
            queue: Queue::new(&rules, purpose == Purpose::Count),
            stepper: Stepper::new(rules),
            decider: match purpose {
                Purpose::Incidents(pick) => Some(Decider::new(compiled, pick)),
                _ => None,
            },
            tidying: Tidying {
                earliest_wins: !matches!(
                    purpose,
                    Purpose::Matches | Purpose::Count | Purpose::Incidents(Pick::Each)
                ),
                wakes_to_expire: purpose == Purpose::Incidents(Pick::Longest)
                    || compiled.options.is_in_order,
            },
            has_enough: false,
            held: Footprint::default(),
            peak_cells: 0,
            empty_window: Vec::new(),
        }
    }

    /// Those of the results that wait.
    #[inline(always)]
    pub(super) fn result_bytes(&self) -> usize {
        self.queue.bytes() + self.decider.as_ref().map_or(0, Decider::bytes)
    }

    #[inline(always)]
    pub(super) fn has_enough(&self) -> bool {
        self.has_enough
    }

    /// Takes note of how many results wait, and checks that all fits the room.
    #[inline(always)]
    pub(super) fn check(&mut self) -> Result<(), Full> {
        let (bytes, room) = (self.result_bytes(), self.stepper.room);
        self.has_enough = self.queue.has_enough()
            || self.decider.as_ref().is_some_and(|own| own.incidents.len() >= ENOUGH_RESULTS)
            || bytes > room / 8;
        if self.held.bytes + bytes > room { Err(Full) } else { Ok(()) }
    }

    /// Ends the runs of `word` that stop before `event`, moves its trials over the event, and
    /// perhaps `begins` one with it.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        word: &mut Word<T>,
        (event, line): (&Arrival<T>, u64),
        begins: bool,
    ) -> Result<(), Full> {
        let mut has_results = word.traits.may_end() || self.stepper.rules.matches_empty_windows;
        let (now, before) = (&event.time, Before::of(word, &self.queue));
        if let Some(reserve) = &mut word.reserve {
            reserve.recent[0] |= event.letter.bit();
            has_results |= word.wake(&self.stepper.rules, event.letter.bit(), now);
        }
        if has_results {
            let upper = self.stepper.rules.plan.slots.end[1].at(now);
            self.close_gap(word, upper).inspect_err(|_| self.queue.undo(before.queue))?;
        }
        if word.traits.may_change_by(event.letter) {
            word.traits = self.stepper.step(&mut word.rows, event)?;
        }
        if begins && !word.is_done {
            let start = &self.stepper.rules.plan.slots.start;
            let after = match self.decider {
                Some(_) => start[0].at(now),
                None => word.earliest_start(&self.stepper.rules),
            };
            let origin = [T::from_tag(word.count), T::from_tag(line), after, start[1].at(now)];
            word.traits |= self.stepper.begin(&mut word.rows, origin, event)?;
        }
        word.pass(1, now, line);
        if let Some(decider) = &mut self.decider
            && (word.traits.are_timed() || word.reserve.is_some())
        {
            decider.poll(&mut self.stepper, word, now, false);
            has_results = true;
        }
        tidy(&mut self.stepper, word, now, self.tidying);
        self.account(word, before, has_results)
    }

    /// Hands over what is certain of `word` once no event can come before `now`, and gives an
    /// alarm for when more may be.
    pub(super) fn pass_time(&mut self, word: &mut Word<T>, now: &T) -> Result<T, Full> {
        let mut alarm = self.stepper.rules.infinite();
        self.accounting(word, |this, word| {
            word.wake(&this.stepper.rules, 0, now);
            if let Some(decider) = &mut this.decider {
                alarm = decider.poll(&mut this.stepper, word, now, true);
                return Ok(());
            }
            this.close_gap(word, this.stepper.rules.plan.slots.end[1].at(now))?;
            alarm = this.stepper.ends_at(&word.rows, now);
            if this.stepper.rules.matches_empty_windows {
                alarm = this.stepper.ends_at(&this.empty_window, now).min(alarm.clone());
            }
            Ok(())
        })?;
        let parked = word.reserve.as_ref().and_then(|reserve| reserve.parked.alarm());
        Ok(parked.into_iter().cloned().fold(alarm, T::min))
    }

    /// Hands over all that is left of `word`. No window ends after `until`.
    pub(super) fn close(&mut self, word: &mut Word<T>, until: Option<&T>) -> Result<(), Full> {
        self.accounting(word, |this, word| {
            let rules = &this.stepper.rules;
            let never = rules.infinite();
            // A trial that is parked with no alarm has no end.
            word.wake(rules, 0, until.unwrap_or(&never.clone().strict_if(true)));
            let upper = until.map_or(never, |until| rules.plan.slots.end[1].at_with(until, false));
            this.close_gap(word, upper)?;
            word.drop_trials();
            if let Some(decider) = &mut this.decider {
                decider.release(&this.stepper.rules, word);
            }
            Ok(())
        })
    }

    /// Leaves no trial of `word` parked.
    pub(super) fn wake_all(&mut self, word: &mut Word<T>) {
        // The same rows take about the same room, and the next event checks the limit.
        _ = self.accounting(word, |this, word| {
            word.wake(&this.stepper.rules, u64::MAX, &T::ZERO);
            Ok(())
        });
    }

    /// Hands over the results of `word` that end after its last event, up to a bound on `end`.
    #[inline(always)]
    fn close_gap(&mut self, word: &mut Word<T>, upper: T) -> Result<(), Full> {
        let Self { stepper, queue, decider, empty_window, .. } = self;
        if let Some(decider) = decider {
            decider.close_gap(stepper, word, upper);
            return Ok(());
        }
        let end = [word.unsettled(&stepper.rules), upper];
        queue.enter_gap(end, [word.count, word.last_line, word.id.tag()]);
        queue.accept(stepper, &word.rows, word.reserve.as_ref().map(|reserve| &reserve.groups))?;
        if stepper.rules.matches_empty_windows {
            return accept_empty_window(stepper, queue, word, empty_window);
        }
        Ok(())
    }

    /// Lets `change` change `word`, and keeps the totals right.
    fn accounting(
        &mut self,
        word: &mut Word<T>,
        change: impl FnOnce(&mut Self, &mut Word<T>) -> Result<(), Full>,
    ) -> Result<(), Full> {
        let before = Before::of(word, &self.queue);
        change(self, word).inspect_err(|_| self.queue.undo(before.queue))?;
        self.account(word, before, true)
    }

    /// Brings the totals up to date with `word`. At the memory limit, the matches that it has just
    /// settled are dropped, as they may be only some.
    #[inline(always)]
    fn account(
        &mut self,
        word: &mut Word<T>,
        before: Before,
        has_results: bool,
    ) -> Result<(), Full> {
        self.held.cells = self.held.cells + word.rows.len() - before.cells;
        let has_grown = word.rows.capacity() != before.capacity || word.reserve.is_some();
        if has_grown {
            self.account_for_bytes(word, before.capacity);
        }
        self.peak_cells = self.peak_cells.max(self.held.cells);
        let is_idle = word.rows.is_empty() && word.reserve.is_none();
        if is_idle {
            word.traits = Traits::NONE;
        }
        word.is_quiet = is_idle && !self.stepper.rules.matches_empty_windows;
        if has_grown || has_results {
            return self.check().inspect_err(|_| self.queue.undo(before.queue));
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn account_for_bytes(&mut self, word: &mut Word<T>, capacity: usize) {
        let [before, after] = word.account_for_reserve(&self.stepper.rules);
        self.held.cells = self.held.cells + after.cells - before.cells;
        self.held.bytes += after.bytes + buffer_bytes::<T>(word.rows.capacity());
        self.held.bytes -= before.bytes + buffer_bytes::<T>(capacity);
    }
}

/// The sizes of a word's rows and of the queue, before a change.
#[derive(Clone, Copy)]
struct Before {
    cells: usize,
    capacity: usize,
    queue: usize,
}

impl Before {
    #[inline(always)]
    fn of<T: Ticks>(word: &Word<T>, queue: &Queue<T>) -> Self {
        Self { cells: word.rows.len(), capacity: word.rows.capacity(), queue: queue.mark() }
    }
}

#[inline(never)]
fn accept_empty_window<T: Ticks>(
    stepper: &mut Stepper<T>,
    queue: &mut Queue<T>,
    word: &Word<T>,
    row: &mut Vec<T>,
) -> Result<(), Full> {
    let rules = &stepper.rules;
    row.clear();
    // `start` needs no upper bound of its own, as it is not after `end`.
    rules.open(
        row,
        [T::from_tag(word.count), T::ZERO, word.earliest_start(rules), rules.infinite()],
    );
    queue.accept(stepper, row, None)
}
