//! Reachability synthesis and emptiness.

use ptpm_poly::Union;

use crate::{Budget, Outcome, ZoneGraph};

impl ZoneGraph<'_> {
    /// The values of the parameters with which an accepting location can be reached: EFsynth.
    ///
    /// There is a piece for each way that was found, and one piece may include another.
    pub fn synthesize(&self, budget: Budget) -> Outcome<Union> {
        let mut search = self.search((), budget);
        let under: Union = search.by_ref().map(|hit| hit.valuations).collect();
        if !search.is_cut_short() {
            return Outcome::Exact(under);
        }
        let over = under.pieces().iter().cloned().chain(search.unexplored()).collect();
        Outcome::Between { under, over }
    }

    /// Whether an accepting location can be reached with any values of the parameters at all.
    /// The search stops at the first way there.
    pub fn is_reachable(&self, budget: Budget) -> Outcome<bool> {
        let mut search = self.search((), budget);
        match search.next() {
            None if search.is_cut_short() => Outcome::Between { under: false, over: true },
            hit => Outcome::Exact(hit.is_some()),
        }
    }
}
