//! The dedicated, online matcher. This module picks the width of its ticks, and widens them
//! whenever a number does not fit.

mod backlog;
mod block;
mod crowd;
mod engine;
mod lookahead;
mod machine;
mod queue;
mod rescale;
mod rules;
mod sieve;
mod sleep;
mod step;
mod word;

use std::sync::Arc;

use ptpm_automata::Event;
use ptpm_poly::template::{Exact, Normal, Scale};
use ptpm_poly::{Bound, Rational};
use ptpm_reach::Goal;

use crate::Stats;
use crate::error::Halt;
use crate::matches::Found;
use crate::plan::{Plan, Symbol};
pub(crate) use block::Gathered;
use engine::Engine;
use rules::{Cutoff, Rules};

#[derive(Debug)]
pub(crate) struct Online(Width);

#[derive(Debug)]
#[repr(u8)]
enum Width {
    Narrow(Engine<i64>),
    Wide(Engine<i128>),
    Exact(Engine<Exact>),
}

/// Evaluates `$body` with `$engine` bound to the engine, whatever its width.
macro_rules! at_any_width {
    ($width:expr, $engine:ident => $body:expr) => {
        match $width {
            Width::Narrow($engine) => $body,
            Width::Wide($engine) => $body,
            Width::Exact($engine) => $body,
        }
    };
}

/// The same, but widens for `$number` and tries again as long as that does not fit.
macro_rules! widening {
    ($online:ident, $number:expr, $engine:ident => $body:expr) => {
        loop {
            match at_any_width!(&mut $online.0, $engine => $body) {
                Err(Halt::DoesNotFit) => $online.widen($number),
                other => break other,
            }
        }
    };
}

const EXACT_FITS: &str = "exact ticks hold every number";

impl Online {
    pub(crate) fn new(plan: &Arc<Plan>, most_bytes: usize) -> Self {
        let scale =
            plan.slots.constants.iter().map(Bound::value).fold(Scale::ONE, Scale::including);
        let narrow =
            Rules::new(plan, scale).map(|rules| Width::Narrow(Engine::new(rules, most_bytes)));
        let wide =
            || Rules::new(plan, scale).map(|rules| Width::Wide(Engine::new(rules, most_bytes)));
        let exact =
            || Width::Exact(Engine::new(Rules::new(plan, scale).expect(EXACT_FITS), most_bytes));
        Self(narrow.or_else(wide).unwrap_or_else(exact))
    }

    /// Moves to a finer scale if `number` needs one, and else to wider ticks. A scale at least
    /// doubles when it grows, so this happens a bounded number of times in a run.
    #[cold]
    fn widen(&mut self, number: &Rational) {
        let old = at_any_width!(&self.0, engine => engine.machine.rules.scale);
        let scale = old.including(number);
        let rank = match self.0 {
            Width::Narrow(_) => 0,
            Width::Wide(_) => 1,
            Width::Exact(_) => 2,
        };
        let least_rank = rank + usize::from(scale == old);
        self.0 = at_any_width!(&self.0, engine => {
            let narrow = (least_rank == 0).then(|| engine.rescaled(scale).map(Width::Narrow));
            let wide = || (least_rank <= 1).then(|| engine.rescaled(scale).map(Width::Wide))?;
            let exact = || Width::Exact(engine.rescaled(scale).expect(EXACT_FITS));
            narrow.flatten().or_else(wide).unwrap_or_else(exact)
        });
    }

    /// Adds a word in which no window starts before `floor`.
    pub(crate) fn add_word(&mut self, floor: &Rational, key_bytes: usize) -> Result<(), Halt> {
        widening!(self, floor, engine => engine.add_word(floor, key_bytes))
    }

    /// Takes an event, and tells whether any match is waiting to be read.
    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        word: usize,
        symbol: Symbol,
        event: &Event<'_>,
    ) -> Result<bool, Halt> {
        if let Width::Narrow(engine) = &mut self.0 {
            match engine.push(word, symbol, event) {
                Err(Halt::DoesNotFit) => {}
                other => return other,
            }
        }
        self.push_wide(word, symbol, event)
    }

    #[inline(never)]
    fn push_wide(&mut self, word: usize, symbol: Symbol, event: &Event<'_>) -> Result<bool, Halt> {
        widening!(self, event.time(), engine => engine.push(word, symbol, event))
    }

    pub(crate) fn takes_blocks(&self, word: usize) -> bool {
        at_any_width!(&self.0, engine => engine.takes_blocks(word))
    }

    #[inline]
    pub(crate) fn gather<'e>(
        &mut self,
        word: usize,
        events: &mut impl Iterator<Item: Into<Event<'e>>>,
        symbol_of: impl FnMut(&Event<'e>) -> Option<Symbol>,
    ) -> Gathered<'e> {
        at_any_width!(&mut self.0, engine => engine.gather(word, events, symbol_of))
    }

    pub(crate) fn run_block(&mut self, word: usize) -> Option<Result<(), u64>> {
        at_any_width!(&mut self.0, engine => engine.run_block(word))
    }

    /// The time before which no event of `word` may come, and the line that set it, or 0.
    pub(crate) fn horizon(&self, word: usize) -> (Rational, u64) {
        at_any_width!(&self.0, engine => engine.horizon(word))
    }

    pub(crate) fn advance(&mut self, time: &Rational) -> Result<(), Halt> {
        widening!(self, time, engine => engine.advance(time))
    }

    pub(crate) fn finish(&mut self, until: Option<&Rational>) -> Result<(), Halt> {
        widening!(self, until.unwrap_or(&Rational::ZERO), engine => engine.finish(until))
    }

    /// From now on drops whatever cannot take `variable` beyond `best`.
    pub(crate) fn cut_off(&mut self, variable: usize, goal: Goal, best: Option<&Bound>) {
        let normal = Normal::unit(variable, goal == Goal::Maximize);
        let slots =
            at_any_width!(&self.0, engine => engine.machine.rules.plan.slots.template.slots());
        let Some(slot) = slots.iter().position(|slot| *slot.normal() == normal) else { return };
        let multiple = slots[slot].multiple();
        let factor = if goal == Goal::Maximize { multiple.clone() } else { -multiple };
        let bound = best.map(|best| Bound::new(best.value() * factor, best.is_strict()));
        let cutoff = Cutoff { slot, bound };
        while at_any_width!(&mut self.0, engine => engine.machine.rules.cut_off(&cutoff)).is_none()
        {
            self.widen(cutoff.bound.as_ref().map_or(&Rational::ZERO, Bound::value));
        }
    }

    pub(crate) fn pop(&mut self) -> Option<Found> {
        at_any_width!(&mut self.0, engine => engine.pop())
    }

    #[inline(always)]
    pub(crate) fn count(&mut self) -> usize {
        at_any_width!(&mut self.0, engine => engine.count())
    }

    pub(crate) fn stats(&self) -> Stats {
        at_any_width!(&self.0, engine => engine.stats())
    }
}
