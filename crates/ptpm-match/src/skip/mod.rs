//! Tables that tell which trials cannot match.

use ptpm_automata::{LocationId, Pta};
use ptpm_poly::Union;
use ptpm_reach::Budget;

/// What the tables of one pattern may cost.
pub(crate) const TABLE_BUDGET: Budget = Budget::new(10_000);

#[derive(Debug)]
pub(crate) struct QuickSearch;

impl QuickSearch {
    pub(crate) fn new(_: &Pta) -> Option<Self> {
        None
    }
    pub(crate) fn shortest(&self) -> usize {
        1
    }
    pub(crate) fn may_be_last(&self, _: Option<&str>) -> bool {
        true
    }
    pub(crate) fn shift(&self, _: Option<&str>) -> usize {
        1
    }
}

#[derive(Debug)]
pub(crate) struct Overlaps;

impl Overlaps {
    pub(crate) fn new(_: &Pta, _: Budget) -> Self {
        Self
    }
    /// Entry `n - 1`: if a configuration of the trial at event `i` is at `location` and admits a
    /// valuation in it, then no match begins at event `i + n`.
    pub(crate) fn escapes(&self, _: LocationId) -> &[Union] {
        &[]
    }
    pub(crate) fn non_parametric(&self, _: LocationId) -> usize {
        1
    }
}
