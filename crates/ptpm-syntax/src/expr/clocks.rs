//! Sharing clocks, as a compiler shares registers.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use ptpm_automata::ClockId;

use super::automaton::{Automaton, Direction};
use super::checks::Check;
use crate::limits::MAX_OPEN_DURATIONS;

const _: () = assert!(MAX_OPEN_DURATIONS <= u128::BITS as usize);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ClockSet(u128);

impl ClockSet {
    pub(super) fn with(self, clock: ClockId) -> Self {
        Self(self.0 | 1 << clock.index())
    }

    pub(super) fn iter(mut self) -> impl Iterator<Item = ClockId> {
        std::iter::from_fn(move || {
            let lowest = ClockId::new(self.0.trailing_zeros() as usize);
            self.0 &= self.0.checked_sub(1)?;
            Some(lowest)
        })
    }

    fn is_empty(self) -> bool {
        self.0 == 0
    }
}

impl FromIterator<ClockId> for ClockSet {
    fn from_iter<I: IntoIterator<Item = ClockId>>(clocks: I) -> Self {
        clocks.into_iter().fold(Self::default(), Self::with)
    }
}

impl BitOr for ClockSet {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for ClockSet {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for ClockSet {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for ClockSet {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// For each state, the clocks that a run from it may read before it resets them.
fn live_clocks(automaton: &Automaton) -> Vec<ClockSet> {
    let mut live = vec![ClockSet::default(); automaton.states];
    automaton.edges.iter().for_each(|edge| live[edge.source] |= edge.reads());
    let incoming = automaton.adjacent(Direction::Backward);
    let mut pending: Vec<_> = (0..automaton.states).collect();
    while let Some(state) = pending.pop() {
        for edge in &incoming[state] {
            let added = live[state] - edge.resets - live[edge.source];
            if !added.is_empty() {
                live[edge.source] |= added;
                pending.push(edge.source);
            }
        }
    }
    live
}

/// Drops the resets that nothing reads, and lets one clock do the work of several.
///
/// All clocks are equal at the start. Two stay equal for as long as both are needed, unless an
/// edge resets one and must keep the other. Any two without such a conflict can be one.
pub(super) fn share(automaton: &mut Automaton) {
    let live = live_clocks(automaton);
    let mut conflicts = [ClockSet::default(); MAX_OPEN_DURATIONS];
    let mut used = ClockSet::default();
    for edge in &mut automaton.edges {
        edge.resets = edge.resets & live[edge.target];
        let kept = live[edge.target] - edge.resets;
        for (these, those) in [(edge.resets, kept), (kept, edge.resets)] {
            these.iter().for_each(|clock| conflicts[clock.index()] |= those);
        }
        used |= edge.reads();
    }

    let mut groups = [ClockSet::default(); MAX_OPEN_DURATIONS];
    let mut renamed = [ClockId::new(0); MAX_OPEN_DURATIONS];
    for clock in used.iter() {
        let clashes = |group: &&ClockSet| !(**group & conflicts[clock.index()]).is_empty();
        let group = groups.iter().take_while(clashes).count();
        groups[group] = groups[group].with(clock);
        renamed[clock.index()] = ClockId::new(group);
    }
    let rename = |clock: ClockId| renamed[clock.index()];
    for edge in &mut automaton.edges {
        edge.resets = edge.resets.iter().map(rename).collect();
        let checks = edge.checks.iter();
        edge.checks =
            checks.map(|check| Check { clock: check.clock.map(rename), ..check }).collect();
    }
}
