//! Finding the states that have the same future, or the same past.

use std::collections::{BTreeMap, HashMap};

use super::automaton::{Automaton, Course, DONE, PositionId, START};

/// How many edges the search may look at, for each one that there is, before it gives up.
const EFFORT_PER_EDGE: usize = 32;
/// The effort that is granted however small the automaton.
const LEAST_EFFORT: usize = 1_000_000;

/// The class of each state in the coarsest bisimulation in `direction`, where an edge's action
/// is its label, checks and resets together. Merging a class changes no run's actions.
///
/// Classes are split until all members agree. Only the neighbours of a state that has moved are
/// looked at again, so a long chain takes linear time. The result is `None` if it takes too long.
pub(super) fn classes(automaton: &Automaton, direction: Course) -> Option<Vec<usize>> {
    let mut actions = HashMap::new();
    let mut moves = vec![Vec::new(); automaton.states];
    let mut watchers = vec![Vec::new(); automaton.states];
    for edge in &automaton.edges {
        let (from, to) = edge.ends(direction);
        let unused = actions.len();
        let action = *actions.entry((edge.label, &edge.checks, edge.resets)).or_insert(unused);
        moves[from].push((action, to));
        watchers[to].push(from);
    }

    // A state that shares the future of START may join it, but none shares its past.
    let special = match direction {
        Course::Forward => DONE,
        Course::Backward => START,
    };
    let mut class = vec![0; automaton.states];
    class[special] = 1;
    let mut sizes = vec![automaton.states - 1, 1];
    let mut effort = LEAST_EFFORT + EFFORT_PER_EDGE * automaton.edges.len();
    let mut stale: Vec<PositionId> = (0..automaton.states).collect();
    while !stale.is_empty() {
        let mut splits = BTreeMap::<usize, BTreeMap<_, Vec<PositionId>>>::new();
        for state in stale.drain(..) {
            effort = effort.checked_sub(moves[state].len())?;
            let mut signature: Vec<_> =
                moves[state].iter().map(|&(action, to)| (action, class[to])).collect();
            signature.sort_unstable();
            signature.dedup();
            splits.entry(class[state]).or_default().entry(signature).or_default().push(state);
        }
        for (old, groups) in splits {
            let mut groups: Vec<_> = groups.into_values().collect();
            // A stale state sees a new class, and so differs from the members that are not
            // stale. If there are none, the largest group keeps the class.
            if groups.iter().map(Vec::len).sum::<usize>() == sizes[old] {
                groups.sort_by_key(Vec::len);
                groups.pop();
            }
            for group in groups {
                for &state in &group {
                    class[state] = sizes.len();
                    stale.extend(&watchers[state]);
                }
                sizes[old] -= group.len();
                sizes.push(group.len());
            }
        }
        stale.sort_unstable();
        stale.dedup();
    }
    Some(class)
}
