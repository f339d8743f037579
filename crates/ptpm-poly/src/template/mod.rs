//! Polyhedra whose directions are known in advance, so that elimination is done once.
//!
//! A [`Template`] is a list of *slots*, each the left side of an inequality. A polyhedron over
//! it is one upper bound per slot, in [`Ticks`]. By Farkas's lemma, such a polyhedron is empty
//! exactly when the bounds of some slots that cancel sum to less than 0. The template lists
//! these cancelling combinations once, and emptiness, implication and redundancy become sums.
//!
//! This module serves `ptpm-match`. It shows integer widths and layouts, so it is not part of
//! the stable interface.

mod circuits;
mod compiled;
mod extent;
mod facets;
mod grid;
mod sketch;
mod slot;
mod sums;
mod ticks;

pub use compiled::{Emptiness, Implication, Template};
pub use facets::Facets;
pub use grid::{Grid, Scale};
pub use sketch::Sketch;
pub use slot::{Normal, Slot};
pub use ticks::{Exact, Extent, Factor, Ticks};
