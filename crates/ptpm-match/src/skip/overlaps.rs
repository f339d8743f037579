//! Skipping by what a trial has seen, in the style of Knuth, Morris and Pratt.
//!
//! The paper's V(ℓ, n) is the set of valuations v for which some word both leads a trial to ℓ
//! under v and has a match `n` events later, under any valuation at all. So one run to ℓ under
//! one v outside V(ℓ, n) shows that the word has no such match.

use ptpm_automata::{LocationId, Product, Pta, PtaError};
use ptpm_poly::{Constraint, Polyhedron, Relation, Union};
use ptpm_reach::{Budget, ZoneGraph};

use super::trials;

/// What the tables of one pattern may cost. Most need far less, but a search may never end.
pub(crate) const TABLE_BUDGET: Budget = Budget::new(5_000);

/// The most trials that one configuration can rule out.
const MOST_ENTRIES: usize = 16;

/// The most pieces in an entry. Others are dropped, which only forgoes skips.
const MOST_PIECES: usize = 4;

/// One search may spend this fraction of what is left, since it may never end.
const SHARE: usize = 8;

/// Building this many locations and edges takes about as long as computing a state.
const PARTS_PER_STATE: usize = 4;

/// For each location, the later trials that a run to it rules out.
#[derive(Debug)]
pub(crate) struct Overlaps {
    rows: Vec<RuledOut>,
}

#[derive(Debug, Default)]
struct RuledOut {
    escapes: Vec<Union>,
    /// How many of the first entries hold every valuation.
    certain: usize,
}

impl Overlaps {
    /// The tables, as far as `budget` goes for all searches together. Short shifts come first.
    pub(crate) fn new(pattern: &Pta, budget: Budget) -> Self {
        let mut rows: Vec<_> = pattern.location_ids().map(|_| RuledOut::default()).collect();
        // Each entry is sound by itself, so whatever is there when the work stops can be used.
        _ = Searches { pattern, left: budget.states() }.fill(&mut rows);
        Self { rows }
    }

    /// Entry `n - 1` is a set of valuations outside V(`location`, n), in which variable `k` is
    /// parameter `k`. There are at most 16 entries, of one to four non-empty pieces each.
    ///
    /// Suppose that the trial at event `i` has a run to `location`, of any number of events, under
    /// some valuation in entry `n - 1`. Then no match begins at event `i + n`, under any
    /// valuation. So it is enough that a configuration's constraints *meet* one of the pieces.
    /// Each entry stands alone, and may be met by another valuation or configuration.
    ///
    /// The run must be real: every guard on it holds, as does every invariant up to the entry to
    /// `location`, and the constraint on the parameters. A configuration may thus have been
    /// narrowed, but not widened.
    pub(crate) fn escapes(&self, location: LocationId) -> &[Union] {
        &self.rows[location.index()].escapes
    }

    /// The paper's non-parametric Δ′_KMP, from 1 to 17: if the trial at event `i` has a run to
    /// `location`, no match begins after `i` and before `i +` this. The entries of
    /// [`escapes`](Self::escapes) for those trials hold every non-negative valuation.
    pub(crate) fn non_parametric(&self, location: LocationId) -> usize {
        self.rows[location.index()].certain + 1
    }
}

/// The searches for one pattern, which share a budget.
struct Searches<'a> {
    pattern: &'a Pta,
    left: usize,
}

/// What a search shows a model not to accept.
struct Refused {
    valuations: Union,
    is_everything: bool,
}

impl Searches<'_> {
    /// Lengthens each row until a shift that it cannot rule out. `None` if the budget ends first.
    fn fill(&mut self, rows: &mut [RuledOut]) -> Option<()> {
        let mut growing: Vec<_> = self.pattern.location_ids().map(|id| (id, None)).collect();
        for shift in 1..=MOST_ENTRIES {
            let later = self.build(|pattern| trials::matching_after(pattern, shift))?;
            for (location, known) in std::mem::take(&mut growing) {
                let (earlier, unreached) = known.or_else(|| self.reach(location))?;
                if unreached.is_everything {
                    continue;
                }
                let refused = self.refused(Product::new([&earlier, &later]).ok()?);
                // No configuration meets a piece in which the location cannot be reached.
                let pieces = refused.valuations.pieces().iter();
                let useful = pieces.filter(|piece| !unreached.valuations.covers(piece));
                let entry: Union = useful.cloned().collect();
                if !entry.is_empty() {
                    let row = &mut rows[location.index()];
                    row.certain += usize::from(refused.is_everything && row.certain + 1 == shift);
                    row.escapes.push(entry);
                    growing.push((location, Some((earlier, unreached))));
                }
            }
            if growing.is_empty() {
                break;
            }
        }
        Some(())
    }

    /// The trial that reaches `location`, and valuations with which it cannot.
    fn reach(&mut self, location: LocationId) -> Option<(Pta, Refused)> {
        let earlier = self.build(|pattern| trials::reaching(pattern, location))?;
        let unreached = self.refused(Product::from(&earlier));
        Some((earlier, unreached))
    }

    /// Pays for a copy of the pattern, and makes it.
    fn build(&mut self, make: impl FnOnce(&Pta) -> Result<Pta, PtaError>) -> Option<Pta> {
        self.left = self.left.checked_sub(self.cost_of_copy())?;
        make(self.pattern).ok()
    }

    fn cost_of_copy(&self) -> usize {
        (self.pattern.locations().len() + self.pattern.edges().len()).div_ceil(PARTS_PER_STATE)
    }

    /// Valuations of the first component's parameters with which `model` certainly does not
    /// accept, whatever the values of any others.
    fn refused(&mut self, model: Product<'_>) -> Refused {
        let own = self.pattern.parameters().len();
        let non_negative = |parameter| Constraint::new([(parameter, 1)], Relation::Ge, 0);
        let valuations = (0..own).map(non_negative).collect::<Polyhedron>().into();
        let mut refused = Refused { valuations, is_everything: true };
        let graph = ZoneGraph::new(model);
        let share = self.left / SHARE;
        let mut search = graph.search((), Budget::new(share));
        // Only states that could still shrink the set are explored, which ends most cycles.
        while let Some(hit) = search.next_within(&refused.valuations) {
            refused.remove(&hit.valuations, own);
        }
        for valuations in search.unexplored() {
            if refused.valuations.is_empty() {
                break;
            }
            refused.remove(&valuations, own);
        }
        self.left -= share - search.budget().states();
        refused
    }
}

impl Refused {
    /// Takes out what `accepted` allows for the first `own` parameters.
    fn remove(&mut self, accepted: &Polyhedron, own: usize) {
        let rest = self.valuations.difference(&accepted.project(|variable| variable < own).into());
        self.valuations = rest.pieces().iter().take(MOST_PIECES).cloned().collect();
        self.is_everything = false;
    }
}
