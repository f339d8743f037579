//! Sharing clocks, as a compiler shares registers.

use ptpm_automata::ClockId;

use super::automaton::{Automaton, Course};
use super::checks::DurationCheck;
use super::clock_set::ClockSet;
use crate::limits::MAX_OPEN_DURATIONS;

/// For each state, the clocks that a run from it may read before it resets them.
fn live_clocks(automaton: &Automaton) -> Vec<ClockSet> {
    let mut live = vec![ClockSet::default(); automaton.states];
    automaton.edges.iter().for_each(|edge| live[edge.source] |= edge.reads());
    let incoming = automaton.adjacent(Course::Backward);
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
            checks.map(|check| DurationCheck { clock: check.clock.map(rename), ..check }).collect();
    }
}
