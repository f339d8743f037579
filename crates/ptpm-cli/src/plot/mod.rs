//! Pictures of a match set, as SVG.
//!
//! Projection and clipping are exact. A number becomes a float only as a share of its axis, so
//! times since the epoch and numbers beyond the range of `f64` draw like any others.

mod axis;
mod canvas;
mod geometry;
mod outline;
mod profile;
mod raster;
mod regions;
mod ticks;

pub(crate) use axis::Variable;
pub(crate) use canvas::Caption;
pub(crate) use profile::Profile;
use ptpm::Match;
pub(crate) use regions::Regions;

use crate::failure::Fallible;

/// Gathers matches, and then draws them. The view is known only when all have come.
pub(crate) trait Plot {
    fn add(&mut self, found: &Match) -> Fallible<()>;

    /// The text of the SVG file.
    fn draw(&self, caption: Caption) -> String;
}
