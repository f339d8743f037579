//! What is remembered of each key.

mod ahead;
mod finished;
mod groups;
mod index;
mod keys;
mod longest;
mod one;
mod parked;
mod place;
mod room;
mod shelf;
mod strip;
mod table;
mod tidy;

pub(super) use ahead::ExpectedKeys;
pub(super) use finished::{FinishedKeys, KeySet};
pub(super) use groups::Groups;
pub(super) use keys::are_equal;
pub(super) use one::{Candidate, Cell, Footprint, Word, buffer_bytes};
pub(super) use place::{KeyId, Shelved, WordPlace};
pub(super) use table::Words;
pub(super) use tidy::{Tidying, tidy};
