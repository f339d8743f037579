//! Carrying a running engine over to another scale or width.

use ptpm_poly::Rational;
use ptpm_poly::template::{Scale, Ticks};

use super::engine::Engine;
use super::result::Queue;
use super::trial::Rules;
use super::word::{Cell, Words};
use crate::plan::Plan;

/// The least scale that fits the constants of `plan`.
pub(super) fn scale_of(plan: &Plan) -> Scale {
    plan.slots.constants.iter().fold(Scale::ONE, |scale, bound| scale.including(bound.value()))
}

/// The parts of an engine that hold ticks.
struct Carried<U> {
    words: Words<U>,
    queue: Queue<U>,
    cutoff: Option<U>,
    until: Option<U>,
    promised: U,
    finished_by: U,
}

impl<T: Ticks> Engine<T> {
    /// The least scale that fits all that the engine holds.
    pub(super) fn needed_scale(&mut self) -> Scale {
        let (mut scale, grid) = (scale_of(&self.rules().plan), self.rules().grid.clone());
        self.carried(0_i64, &mut |cell, _| {
            scale = cell.decode(&grid).map_or(scale, |bound| scale.just_including(bound.value()));
            Some(0)
        });
        scale
    }

    /// The rules on ticks of type `U` at `scale`, if they fit `number`.
    pub(super) fn rules_for<U: Ticks>(&self, scale: Scale, number: &Rational) -> Option<Rules<U>> {
        let rules = Rules::<U>::new(&self.compiled, self.purpose, scale)?;
        U::time(number, &rules.grid).map(|_| rules)
    }

    /// The same engine under `rules`, if all that it holds fits them. This one is then spent.
    pub(super) fn rescaled<U: Ticks>(&mut self, mut rules: Rules<U>) -> Option<Engine<U>> {
        let (old, grid) = (self.rules().grid.clone(), &rules.grid);
        let carried =
            self.carried(rules.infinite(), &mut |cell, kind| match (cell.decode(&old), kind) {
                (None, _) => Some(U::infinite(grid)),
                (Some(time), Cell::Time) => U::input(time.value(), grid),
                (Some(bound), Cell::Bound) => U::encode(&bound, grid),
            })?;
        rules.cutoff = carried.cutoff;
        let mut new = Engine::new(&self.compiled, rules, self.purpose);
        (new.words, new.matcher.queue, new.until) = (carried.words, carried.queue, carried.until);
        (new.promised, new.finished_by) = (carried.promised, carried.finished_by);
        new.ledger = std::mem::take(&mut self.ledger);
        std::mem::swap(&mut new.matcher.stepper.sets, &mut self.matcher.stepper.sets);
        if let Some((new, old)) = new.matcher.decider.as_mut().zip(self.matcher.decider.as_mut()) {
            std::mem::swap(&mut new.incidents, &mut old.incidents);
        }
        new.matcher.held.cells = new.words.cells();
        for slot in new.words.in_use().collect::<Vec<_>>() {
            new.matcher.account_for_bytes(&mut new.words[slot], 0);
        }
        new.matcher.peak_cells = self.matcher.peak_cells;
        Some(new)
    }

    /// Alarms lie between ticks, so they are not carried: all trials are woken, and all words due.
    fn carried<U: Ticks>(
        &mut self,
        infinite: U,
        carry: &mut impl FnMut(&T, Cell) -> Option<U>,
    ) -> Option<Carried<U>> {
        for slot in self.words.in_use().collect::<Vec<_>>() {
            self.matcher.wake_all(&mut self.words[slot]);
            self.watch(slot);
        }
        let rules = self.rules();
        let mut optional = |cell: &Option<T>, kind| match cell {
            Some(cell) => carry(cell, kind).map(Some),
            None => Some(None),
        };
        Some(Carried {
            cutoff: optional(&rules.cutoff, Cell::Bound)?,
            until: optional(&self.until, Cell::Time)?,
            promised: carry(&self.promised, Cell::Time)?,
            finished_by: carry(&self.finished_by, Cell::Time)?,
            queue: self.matcher.queue.carried(infinite, carry)?,
            words: self.words.carried(|word| word.carried(rules, carry))?,
        })
    }
}
