//! Which events of a block can begin a match. Both methods stand beside the engine: they give it
//! the places at which to begin trials, the last first, and it takes every event all the same.

mod lookahead;
mod sieve;

pub(super) use lookahead::look_ahead;
pub(super) use sieve::Sieve;
