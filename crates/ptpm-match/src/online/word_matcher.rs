//! What an event, or the passing of time, does to one word: the body of the online algorithm.

use std::sync::Arc;

use ptpm_poly::template::Ticks;

use super::result::{Decider, Queue};
use super::trial::{Arrival, Full, Rules, Stepper, Traits};
use super::word::{Footprint, Word, tidy};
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
    /// Whether a trial is of no interest where an earlier one matches as well.
    earliest_wins: bool,
    /// That of all words together.
    pub(super) held: Footprint,
    pub(super) peak_cells: usize,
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
            earliest_wins: !matches!(
                purpose,
                Purpose::Matches | Purpose::Count | Purpose::Incidents(Pick::Each)
            ),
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
        self.queue.has_enough()
            || self.decider.as_ref().is_some_and(|own| own.incidents.len() >= ENOUGH_RESULTS)
            || self.result_bytes() > self.stepper.room / 8
    }

    /// Ends the runs of `word` that stop before `event`, moves its trials over the event, and
    /// perhaps `begins` one with it.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        word: &mut Word<T>,
        slot: usize,
        (event, line): (&Arrival<T>, u64),
        begins: bool,
    ) -> Result<(), Full> {
        self.accounting(
            word,
            #[inline(always)]
            |this, word| {
                let (now, rules) = (&event.time, &this.stepper.rules);
                if let Some(reserve) = &mut word.reserve {
                    reserve.recent[0] |= event.letter.bit();
                    word.wake(rules, event.letter.bit(), now);
                }
                if word.traits.may_end() || rules.matches_empty_windows {
                    this.close_gap(word, slot, rules.plan.slots.end[1].at(now))?;
                }
                word.traits = this.stepper.step(&mut word.rows, event)?;
                if begins && !word.is_done {
                    let start = &this.stepper.rules.plan.slots.start;
                    let after = match this.decider {
                        Some(_) => start[0].at(now),
                        None => word.earliest_start(&this.stepper.rules),
                    };
                    let origin =
                        [T::from_tag(word.count), T::from_tag(line), after, start[1].at(now)];
                    word.traits |= this.stepper.begin(&mut word.rows, origin, event)?;
                }
                word.pass(1, now, line);
                if let Some(decider) = &mut this.decider {
                    decider.poll(&mut this.stepper, word, now, false);
                }
                tidy(&mut this.stepper, word, now, this.earliest_wins);
                Ok(())
            },
        )
    }

    /// Hands over what is certain of `word` once no event can come before `now`, and gives an
    /// alarm for when more may be.
    pub(super) fn pass_time(
        &mut self,
        word: &mut Word<T>,
        slot: usize,
        now: &T,
    ) -> Result<T, Full> {
        let mut alarm = self.stepper.rules.infinite();
        self.accounting(word, |this, word| {
            word.wake(&this.stepper.rules, 0, now);
            if let Some(decider) = &mut this.decider {
                alarm = decider.poll(&mut this.stepper, word, now, true);
                return Ok(());
            }
            this.close_gap(word, slot, this.stepper.rules.plan.slots.end[1].at(now))?;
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
    pub(super) fn close(
        &mut self,
        word: &mut Word<T>,
        slot: usize,
        until: Option<&T>,
    ) -> Result<(), Full> {
        self.accounting(word, |this, word| {
            let rules = &this.stepper.rules;
            let never = rules.infinite();
            // A trial that is parked with no alarm has no end.
            word.wake(rules, 0, until.unwrap_or(&never.clone().strict_if(true)));
            let upper = until.map_or(never, |until| rules.plan.slots.end[1].at_with(until, false));
            this.close_gap(word, slot, upper)?;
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
    fn close_gap(&mut self, word: &mut Word<T>, slot: usize, upper: T) -> Result<(), Full> {
        let Self { stepper, queue, decider, empty_window, .. } = self;
        if let Some(decider) = decider {
            decider.close_gap(stepper, word, upper);
            return Ok(());
        }
        let end = [word.unsettled(&stepper.rules), upper];
        queue.enter_gap(end, [word.count, word.last_line, slot as u64]);
        queue.accept(stepper, &word.rows, word.reserve.as_ref().map(|reserve| &reserve.groups))?;
        if stepper.rules.matches_empty_windows {
            return accept_empty_window(stepper, queue, word, empty_window);
        }
        Ok(())
    }

    /// Lets `change` change `word`, and keeps the totals right. At the memory limit, the matches
    /// that it has settled are dropped, as they may be only some.
    #[inline(always)]
    fn accounting(
        &mut self,
        word: &mut Word<T>,
        change: impl FnOnce(&mut Self, &mut Word<T>) -> Result<(), Full>,
    ) -> Result<(), Full> {
        let (before, mark) = (word.footprint(&self.stepper.rules), self.queue.mark());
        let outcome = change(self, word);
        let is_idle = word.rows.is_empty()
            && word
                .reserve
                .as_ref()
                .is_none_or(|own| own.parked.is_empty() && own.candidates.is_empty());
        if is_idle {
            word.traits = Traits::NONE;
            word.reserve = None;
        }
        word.is_quiet = is_idle && !self.stepper.rules.matches_empty_windows;
        let after = word.footprint(&self.stepper.rules);
        self.held.cells = self.held.cells + after.cells - before.cells;
        self.held.bytes = self.held.bytes + after.bytes - before.bytes;
        self.peak_cells = self.peak_cells.max(self.held.cells);
        if outcome.is_err() || self.held.bytes + self.result_bytes() > self.stepper.room {
            self.queue.undo(mark);
            return Err(Full);
        }
        Ok(())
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
