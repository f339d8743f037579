//! Questions about a PTA's graph that ignore time.

use crate::ids::LocationId;
use crate::pta::{Edge, Pta};

impl Pta {
    /// For each location, the first of `goals` to which some path leads, if any does. A path
    /// may be empty, uses only the edges that `follow` accepts, and ignores guards.
    ///
    /// The time is linear in the size of the PTA and the number of goals.
    #[doc(hidden)]
    pub fn first_goal_ahead(
        &self,
        goals: impl IntoIterator<Item = LocationId>,
        follow: impl Fn(&Edge) -> bool,
    ) -> Vec<Option<LocationId>> {
        // The edges into a location form a list, from `last_into` through `previous`.
        let mut last_into = vec![None; self.locations.len()];
        let mut previous = vec![None; self.edges.len()];
        for (place, edge) in self.edges.iter().enumerate().filter(|(_, edge)| follow(edge)) {
            previous[place] = last_into[edge.target.index()].replace(place);
        }
        let mut ahead = vec![None; self.locations.len()];
        let mut pending = Vec::new();
        for goal in goals {
            pending.push(goal.index());
            while let Some(location) = pending.pop() {
                if let Some(slot @ None) = ahead.get_mut(location) {
                    *slot = Some(goal);
                    let into = std::iter::successors(last_into[location], |&edge| previous[edge]);
                    pending.extend(into.map(|edge| self.edges[edge].source.index()));
                }
            }
        }
        ahead
    }
}
