//! The breadth-first search that every question is built on.

use std::cell::Cell;
use std::collections::VecDeque;
use std::fmt::Debug;
use std::hash::Hash;

use ptpm_automata::Transition;
use ptpm_poly::{Polyhedron, Union};

use crate::graph::Locations;
use crate::store::{Store, SymbolicState};
use crate::{Budget, ZoneGraph};

/// This many tests of inclusion take about as long as computing a state.
const COMPARISONS_PER_STATE: usize = 4;

/// A zone of up to this size counts as one state. Beyond it, the cost grows with the square.
const USUAL_ZONE: usize = 24;

/// Follows each run of a [`Search`], and keeps a mark of what matters about its past.
///
/// A state is only ever dropped in favour of one with an equal mark, so the search finds all the
/// values of the parameters for each mark. `()` is the observer that notes nothing.
pub trait Observer {
    /// What is kept of a run.
    type Mark: Clone + Debug + Eq + Hash;

    /// The mark of a run that has made no step.
    fn initial(&self) -> Self::Mark;

    /// The mark after `transition`, or `None` to give up the run.
    fn step(&self, mark: &Self::Mark, transition: &Transition<'_>) -> Option<Self::Mark>;
}

impl Observer for () {
    type Mark = ();

    fn initial(&self) {}

    fn step(&self, (): &(), _: &Transition<'_>) -> Option<()> {
        Some(())
    }
}

/// A way to reach acceptance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Hit<M> {
    /// What the [`Observer`] noted on the way.
    pub mark: M,
    /// All the values of the parameters with which the way is open, minimized and not empty.
    pub valuations: Polyhedron,
}

/// A search in progress, which yields the ways to acceptance, shortest first.
///
/// A run is not followed beyond acceptance, where it could only lose values of the parameters.
/// When nothing more comes, [`is_cut_short`](Self::is_cut_short) tells why.
#[derive(Debug)]
pub struct Search<'g, O: Observer = ()> {
    pub(crate) graph: &'g ZoneGraph<'g>,
    observer: O,
    store: Store<O::Mark>,
    hits: VecDeque<Hit<O::Mark>>,
    left: usize,
    /// The zone that was being explored when the budget ran out.
    interrupted: Option<Polyhedron>,
}

impl ZoneGraph<'_> {
    /// Begins a search whose runs `observer` follows.
    #[doc(hidden)]
    pub fn search<O: Observer>(&self, observer: O, budget: Budget) -> Search<'_, O> {
        let (store, hits, left) = (Store::new(), VecDeque::new(), budget.states());
        let mut search = Search { graph: self, observer, store, hits, left, interrupted: None };
        for locations in self.model.initial_locations() {
            if search.left == 0 {
                search.interrupted = Some(self.domain());
                break;
            }
            search.left -= 1;
            if let Some(zone) = self.initial_zone(&locations) {
                search.arrive(locations.into(), search.observer.initial(), zone, 0);
            }
        }
        search
    }
}

impl<O: Observer> Search<'_, O> {
    /// The next hit that has a valuation in `wanted`. The hit comes whole. States and hits
    /// without such a valuation are dropped for good, so `wanted` should only ever shrink.
    pub fn next_within(&mut self, wanted: &Union) -> Option<Hit<O::Mark>> {
        self.next_where(|zone| {
            wanted.pieces().iter().any(|piece| !zone.intersection(piece).is_empty())
        })
    }

    fn next_where(&mut self, is_wanted: impl Fn(&Polyhedron) -> bool) -> Option<Hit<O::Mark>> {
        loop {
            match self.hits.pop_front() {
                Some(hit) if is_wanted(&hit.valuations) => return Some(hit),
                Some(_) => {}
                None if self.is_cut_short() => return None,
                None => {
                    let state = self.store.pop()?;
                    if is_wanted(&state.zone) {
                        self.explore(&state);
                    }
                }
            }
        }
    }

    /// Whether the budget ran out while there was more to explore.
    pub fn is_cut_short(&self) -> bool {
        self.interrupted.is_some()
    }

    /// What is left of the budget.
    pub fn budget(&self) -> Budget {
        Budget::new(self.left)
    }

    /// Sets of valuations that together hold those of every hit that has not been yielded or
    /// dropped, and would come with a larger budget.
    pub fn unexplored(&self) -> impl Iterator<Item = Polyhedron> {
        let zones = self.interrupted.iter().chain(self.store.waiting());
        let hits = self.hits.iter().map(|hit| hit.valuations.clone());
        hits.chain(zones.map(|zone| self.graph.valuations(zone)))
    }

    fn explore(&mut self, state: &SymbolicState<O::Mark>) {
        let graph = self.graph;
        for transition in graph.model.transitions(&state.locations) {
            if self.left == 0 {
                self.interrupted = Some(state.zone.clone());
                return;
            }
            self.spend(1, &state.zone);
            let mut targets = state.locations.clone();
            transition.edges().iter().for_each(|(place, edge)| targets[*place] = edge.target());
            if graph.may_accept(&targets)
                && let Some(mark) = self.observer.step(&state.mark, &transition)
                && let Some(zone) = graph.next_zone(&state.zone, &transition, &targets)
            {
                let compared = self.arrive(targets, mark, zone, state.depth + 1);
                self.spend(compared / COMPARISONS_PER_STATE, &state.zone);
            }
        }
    }

    /// Takes in a new state, and gives the number of others that it was compared with.
    fn arrive(
        &mut self,
        locations: Locations,
        mark: O::Mark,
        zone: Polyhedron,
        depth: usize,
    ) -> usize {
        if self.graph.model.is_accepting(&locations) {
            self.hits.push_back(Hit { mark, valuations: self.graph.valuations(&zone) });
            return 0;
        }
        let (progress, is_replaced) = (self.graph.progress(&locations), Cell::new(false));
        self.store.push(SymbolicState { locations, mark, zone, depth, progress, is_replaced })
    }

    fn spend(&mut self, states: usize, zone: &Polyhedron) {
        let weight = zone.size().div_ceil(USUAL_ZONE).max(1).saturating_pow(2);
        self.left = self.left.saturating_sub(states.saturating_mul(weight));
    }
}

impl<O: Observer> Iterator for Search<'_, O> {
    type Item = Hit<O::Mark>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_where(|_| true)
    }
}
