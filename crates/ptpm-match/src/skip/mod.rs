//! Tables that tell which trials cannot match.
//!
//! The trial at event `i` looks for the matches whose events begin at `i`, with an empty window
//! just before `i` among them. The tables depend on the pattern alone, and hold for every
//! boundary: they are made for `either`, whose matches include those of the others.

mod overlaps;
mod quick_search;
#[cfg(test)]
mod tests;
mod trials;

pub(crate) use overlaps::{Overlaps, TABLE_BUDGET};
pub(crate) use quick_search::QuickSearch;
