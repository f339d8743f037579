//! Putting rows in the order of their times: merging logs, sorting, and allowing for lateness.

pub(crate) mod batch;
pub(crate) mod inflow;
pub(crate) mod merge;
pub(crate) mod reorder;
mod runs;
#[cfg(test)]
mod tests;
