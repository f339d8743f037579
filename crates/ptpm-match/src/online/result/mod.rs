//! From the rows of a word to its matches and incidents.

mod decide;
mod output;
mod point;
mod queue;
mod records;
mod region;

pub(super) use decide::Decider;
pub(super) use output::{LoneRun, push_lone_runs, push_number};
pub(super) use queue::Queue;
