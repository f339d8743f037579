//! What is remembered of each key.

mod finished;
mod groups;
mod index;
mod longest;
mod one;
mod parked;
mod strip;
mod table;
mod tidy;

pub(super) use finished::{FinishedKeys, KeySet};
pub(super) use groups::Groups;
pub(super) use one::{Candidate, Cell, Footprint, Word, buffer_bytes};
pub(super) use table::{Words, are_equal};
pub(super) use tidy::{Tidying, tidy};
