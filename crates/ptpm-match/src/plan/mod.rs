//! A pattern compiled for the online matcher.
//!
//! On a concrete word a clock is `now - start` until it is first reset, and a number from then
//! on. A [`State`] is a location together with which of the two each clock is. So in a state,
//! each atom of a guard bounds one fixed direction of `(start, end, parameters)`, and only the
//! bound depends on the log. Those directions are the slots of a [`Template`].

mod chain;
mod checks;
mod compile;
mod gaps;
mod outlook;
mod simple;

use std::sync::Arc;

use ptpm_poly::template::{Emptiness, Factor, Template};
use ptpm_poly::{Bound, Rational};

pub(crate) use gaps::{GapTest, Gaps};
pub(crate) use simple::as_model;

/// An event's place in the pattern's alphabet. All other events share the place after the last.
pub(crate) type Symbol = usize;

/// The state of a trial that has read nothing. It stands for all the initial locations.
pub(crate) const ENTRY: usize = 0;

#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) symbols: usize,
    pub(crate) states: Arc<[State]>,
    /// How many clocks ever hold a number.
    pub(crate) clocks: usize,
    /// What holds in every match, whatever its events.
    pub(crate) always: Check,
    pub(crate) slots: Slots,
    pub(crate) skipping: Option<Skipping>,
    /// There if blocks of events are to be sifted.
    pub(crate) gaps: Option<Gaps>,
    /// The number of events in each match, if the pattern is a [chain].
    pub(crate) chain: Option<usize>,
}

/// The slots of a plan, and what it takes to put bounds on them.
#[derive(Debug)]
pub(crate) struct Slots {
    pub(crate) template: Arc<Template>,
    /// A configuration keeps bounds on this many slots, the first. The first two bound `start`.
    pub(crate) stored: usize,
    /// A match has bounds on this many. The first two after those stored bound `end`.
    pub(crate) bounded: usize,
    /// The stored slots that tie `start` to a parameter.
    pub(crate) coupled: Box<[usize]>,
    /// How the events around `start` bound it, from below and from above.
    pub(crate) start: [Fence; 2],
    /// The same for `end`.
    pub(crate) end: [Fence; 2],
    pub(crate) constants: Box<[Bound]>,
    /// The greatest total of the factors in a bound.
    pub(crate) spread: Rational,
}

/// Turns the time of an event into a bound on one side of `start` or `end`.
#[derive(Debug)]
pub(crate) struct Fence {
    pub(crate) factor: Factor,
    pub(crate) strict: bool,
}

#[derive(Debug, Default)]
pub(crate) struct State {
    /// The symbol of the first entry of `actions`.
    lowest: Symbol,
    /// The edges for a run of symbols, and last those for every other symbol.
    actions: Box<[Box<[Action]>]>,
    /// The guards of the `$` edges.
    pub(crate) endings: Box<[Check]>,
    /// One of these must hold now, if a run from here is ever to be accepted.
    pub(crate) deadlines: Box<[Check]>,
    /// Whether no clock that will be read still counts from `start`.
    pub(crate) is_detached: bool,
    /// When a trial gets here, no match begins within this many events after its first.
    pub(crate) skips: usize,
    /// One more event is skipped for each leading entry in which some check passes.
    pub(crate) escapes: Box<[Box<[Check]>]>,
}

impl State {
    #[inline(always)]
    pub(crate) fn actions(&self, symbol: Symbol) -> &[Action] {
        &self.actions[symbol.wrapping_sub(self.lowest).min(self.actions.len() - 1)]
    }

    fn all_actions(&self) -> impl Iterator<Item = &Action> {
        self.actions.iter().flatten()
    }

    /// Whether `symbol` leaves a configuration here as it is.
    #[inline]
    pub(crate) fn waits_through(&self, symbol: Symbol) -> bool {
        matches!(self.actions(symbol), [action] if action.is_idle)
    }
}

/// An edge that reads an event.
#[derive(Debug, Clone)]
pub(crate) struct Action {
    pub(crate) check: Check,
    /// The clocks that it resets (`true`), and those that it forgets, as none will read them.
    pub(crate) clocks: Arc<[(usize, bool)]>,
    pub(crate) target: usize,
    pub(crate) target_has_endings: bool,
    is_idle: bool,
}

/// A guard: the bounds that it sets, and the test of whether anything is left.
#[derive(Debug, Clone, Default)]
pub(crate) struct Check {
    pub(crate) limits: Arc<[Limit]>,
    pub(crate) emptiness: Emptiness,
}

/// The bound `constant + now * time + the sum of multiples of reset times` on a slot, or on 0.
#[derive(Debug)]
pub(crate) struct Limit {
    pub(crate) slot: Option<usize>,
    /// A place in [`Slots::constants`]. It is what makes the bound strict or weak.
    pub(crate) constant: usize,
    pub(crate) now: Factor,
    pub(crate) clocks: Box<[(usize, Factor)]>,
}

/// The Quick Search tables, by symbol.
#[derive(Debug)]
pub(crate) struct Skipping {
    /// The least number of events in a match, the paper's N.
    pub(crate) shortest: usize,
    pub(crate) may_be_last: Box<[bool]>,
    pub(crate) shift: Box<[usize]>,
    /// Whether any state lets a trial be skipped.
    pub(crate) has_overlap_skips: bool,
}
