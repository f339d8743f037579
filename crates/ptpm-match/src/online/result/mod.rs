//! From the rows of a word to its matches and incidents.

mod decide;
mod point;
mod queue;
mod records;

pub(super) use decide::Decider;
pub(super) use point::push_number;
pub(super) use queue::Queue;
