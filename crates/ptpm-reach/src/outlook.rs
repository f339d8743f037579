//! What the graph of one component says about the future of a run, before any search.

use ptpm_automata::{ClockId, Guard, LocationId, Pta, Variable};

/// Facts about each location of a component that hold whatever the other components do.
#[derive(Debug)]
pub(crate) struct Outlook<'a> {
    pub(crate) pta: &'a Pta,
    may_accept: Vec<bool>,
    /// The least location ahead. What lies ahead only shrinks along a run, so this never falls.
    progress: Vec<usize>,
    /// For each clock and location, whether the clock may be read before it is next reset.
    live: Vec<Vec<bool>>,
}

impl<'a> Outlook<'a> {
    pub(crate) fn of(pta: &'a Pta) -> Self {
        let accepting = pta.location_ids().filter(|id| pta.locations()[id.index()].is_accepting());
        let least = pta.first_goal_ahead(pta.location_ids(), |_| true);
        Self {
            pta,
            may_accept: found(&pta.first_goal_ahead(accepting, |_| true)),
            progress: least.into_iter().flatten().map(LocationId::index).collect(),
            live: (0..pta.clocks().len()).map(|clock| live(pta, ClockId::new(clock))).collect(),
        }
    }

    pub(crate) fn may_accept(&self, location: LocationId) -> bool {
        self.may_accept[location.index()]
    }

    pub(crate) fn progress(&self, location: LocationId) -> usize {
        self.progress[location.index()]
    }

    /// For each of the component's clocks, whether its value at `location` may matter.
    pub(crate) fn live_clocks(&self, location: LocationId) -> impl Iterator<Item = bool> {
        self.live.iter().map(move |live| live[location.index()])
    }
}

fn live(pta: &Pta, clock: ClockId) -> Vec<bool> {
    let reads = |guard: &Guard| guard.variables().any(|read| read == Variable::Clock(clock));
    let readers = pta.location_ids().filter(|&id| {
        reads(pta.locations()[id.index()].invariant())
            || pta.edges_from(id).iter().any(|edge| reads(edge.guard()))
    });
    found(&pta.first_goal_ahead(readers, |edge| !edge.resets().contains(&clock)))
}

fn found(goals: &[Option<LocationId>]) -> Vec<bool> {
    goals.iter().map(Option::is_some).collect()
}
