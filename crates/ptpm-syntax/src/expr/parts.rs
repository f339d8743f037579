//! What the position automaton is made of while it is being built.

use super::automaton::PositionId;
use super::checks::Checks;
use super::clock_set::ClockSet;
use super::tree::{LabelId, Symbols};
use crate::error::ParseResult;
use crate::limits::Size;

/// An edge without its source. Those that read `$`, and no others, lead to `DONE`.
#[derive(Debug, Clone)]
pub(super) struct Departure {
    pub(super) label: LabelId,
    pub(super) checks: Checks,
    pub(super) target: PositionId,
}

#[derive(Debug, Default)]
pub(super) struct Position {
    pub(super) steps: Vec<Departure>,
    /// The clocks that every edge into the state resets.
    pub(super) resets: ClockSet,
}

/// How the states of a subexpression connect to what surrounds it.
#[derive(Debug, Default)]
pub(super) struct Fragment {
    /// The steps that read its first event.
    pub(super) first: Vec<Departure>,
    /// The clocks that must be 0 at the event before it.
    pub(super) fresh: ClockSet,
    /// The states where it can end before `$`, each with what the parameters must then satisfy.
    pub(super) last: Vec<(PositionId, Checks)>,
    /// The conditions on the parameters, under any one of which it matches no event.
    pub(super) empty: Vec<Checks>,
}

impl Fragment {
    pub(super) fn nothing() -> Self {
        Self::default().optional()
    }

    pub(super) fn optional(self) -> Self {
        Self { empty: vec![Checks::default()], ..self }
    }

    pub(super) fn is_optional(&self) -> bool {
        self.empty.contains(&Checks::default())
    }

    pub(super) fn or(mut self, other: Self) -> Self {
        self.first.extend(other.first);
        self.fresh |= other.fresh;
        self.last.extend(other.last);
        self.empty.extend(other.empty);
        self
    }

    pub(super) fn tidy(mut self) -> Self {
        self.empty.sort_unstable();
        self.empty.dedup();
        if self.is_optional() { self.optional() } else { self }
    }
}

pub(super) struct PositionBuilder<'a> {
    pub(super) symbols: &'a mut Symbols,
    pub(super) states: Vec<Position>,
    pub(super) size: Size,
    /// One more than the greatest clock that the current operand of `&` uses.
    pub(super) clocks_used: usize,
}

impl PositionBuilder<'_> {
    pub(super) fn add_state(&mut self, resets: ClockSet) -> PositionId {
        self.states.push(Position { steps: Vec::new(), resets });
        self.states.len() - 1
    }

    /// The conjunction of the two, counted as a new part of the automaton.
    pub(super) fn conjoin(&mut self, one: &Checks, other: &Checks) -> ParseResult<Checks> {
        self.size.add(1 + one.len() + other.len(), 0)?;
        Ok(one.and(other))
    }

    /// Each of `ones` together with each of `others`.
    pub(super) fn conjoin_all(
        &mut self,
        ones: &[Checks],
        others: &[Checks],
    ) -> ParseResult<Vec<Checks>> {
        let pairs = ones.iter().flat_map(|one| others.iter().map(move |other| (one, other)));
        pairs.map(|(one, other)| self.conjoin(one, other)).collect()
    }

    pub(super) fn guarded(&mut self, step: &Departure, checks: &Checks) -> ParseResult<Departure> {
        Ok(Departure { checks: self.conjoin(&step.checks, checks)?, ..*step })
    }
}
