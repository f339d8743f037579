//! The states that a search has met: those that wait their turn, and those that may come again.

use std::cell::Cell;
use std::collections::{BTreeMap, VecDeque};
use std::hash::Hash;
use std::rc::Rc;

use ptpm_poly::Polyhedron;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::graph::Locations;

/// A symbolic state.
#[derive(Debug)]
pub(crate) struct SymbolicState<M> {
    pub(crate) locations: Locations,
    pub(crate) mark: M,
    pub(crate) zone: Polyhedron,
    /// The number of steps from an initial state.
    pub(crate) depth: usize,
    /// A number that depends on the locations alone, and that no step lowers.
    pub(crate) progress: usize,
    /// Whether a larger state will be explored in its place.
    pub(crate) is_replaced: Cell<bool>,
}

/// States with the same locations and mark, none of which includes another.
type Rivals<M> = SmallVec<[Rc<SymbolicState<M>>; 1]>;

/// The states of one degree of progress.
#[derive(Debug)]
struct Layer<M> {
    waiting: usize,
    states: FxHashMap<(Locations, M), Rivals<M>>,
}

/// A breadth-first queue that refuses each state that an earlier one includes.
///
/// A layer is freed once every waiting state has more progress, since nothing can lead back to
/// it. So a search along an acyclic component holds only a moving front.
#[derive(Debug)]
pub(crate) struct Store<M> {
    queue: VecDeque<Rc<SymbolicState<M>>>,
    layers: BTreeMap<usize, Layer<M>>,
}

impl<M: Clone + Eq + Hash> Store<M> {
    pub(crate) fn new() -> Self {
        Self { queue: VecDeque::new(), layers: BTreeMap::new() }
    }

    /// Queues `state` unless it is known. Gives the number of states that it was compared with.
    pub(crate) fn push(&mut self, state: SymbolicState<M>) -> usize {
        let new_layer = || Layer { waiting: 0, states: FxHashMap::default() };
        let layer = self.layers.entry(state.progress).or_insert_with(new_layer);
        let rivals = layer.states.entry((state.locations.clone(), state.mark.clone())).or_default();
        if let Some(place) = rivals.iter().rposition(|rival| rival.zone.includes(&state.zone)) {
            return rivals.len() - place;
        }
        let compared = rivals.len();
        rivals.retain(|rival| {
            let is_included = state.zone.includes(&rival.zone);
            // A shallower state keeps its turn. Otherwise a loop that yields ever larger states
            // could put off for good what lies beyond them.
            rival.is_replaced.set(is_included && rival.depth == state.depth);
            !is_included
        });
        let state = Rc::new(state);
        rivals.push(Rc::clone(&state));
        layer.waiting += 1;
        self.queue.push_back(state);
        compared
    }

    /// The next state to explore. All successors of the one before must have been pushed.
    pub(crate) fn pop(&mut self) -> Option<Rc<SymbolicState<M>>> {
        while let Some(layer) = self.layers.first_entry().filter(|layer| layer.get().waiting == 0) {
            layer.remove();
        }
        loop {
            let state = self.queue.pop_front()?;
            self.layers.entry(state.progress).and_modify(|layer| layer.waiting -= 1);
            if !state.is_replaced.get() {
                return Some(state);
            }
        }
    }

    /// The zones that have yet to be explored.
    pub(crate) fn waiting(&self) -> impl Iterator<Item = &Polyhedron> {
        self.queue.iter().filter(|state| !state.is_replaced.get()).map(|state| &state.zone)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn state(progress: usize) -> SymbolicState<()> {
        let (locations, zone, is_replaced) = Default::default();
        SymbolicState { locations, mark: (), zone, depth: progress, progress, is_replaced }
    }

    #[test]
    fn states_that_cannot_come_again_are_freed() {
        let mut store = Store::new();
        store.push(state(0));
        for progress in 1..100 {
            store.pop().unwrap();
            store.push(state(progress));
            assert_eq!(store.layers.len(), 2);
        }
    }
}
