//! The choice between a plot of matches with one axis and one with two.

use ptpm_match::Match;

use super::canvas::Caption;
use super::profile::{PlotError, Profile};
use super::reach::PlotAxis;
use super::regions::Regions;

/// Gathers matches, and then draws them. The view is known only when all have come.
#[derive(Debug)]
pub struct MatchPlot(Picture);

#[derive(Debug)]
enum Picture {
    Profile(Box<Profile>),
    Regions(Box<Regions>),
}

impl MatchPlot {
    /// Shows how many matches admit each value of one variable.
    pub fn profile(axis: PlotAxis, max_memory: usize) -> Self {
        Self(Picture::Profile(Profile::new(axis, max_memory).into()))
    }

    /// Shows each match as a region of the plane. If they do not fit in `max_memory` bytes, a
    /// random sample is drawn.
    pub fn regions(axes: [PlotAxis; 2], max_memory: usize) -> Self {
        Self(Picture::Regions(Regions::new(axes, max_memory).into()))
    }

    /// Takes in one more match.
    ///
    /// # Errors
    /// If a profile outgrows its memory.
    pub fn add(&mut self, found: &Match) -> Result<(), PlotError> {
        match &mut self.0 {
            Picture::Profile(profile) => profile.add(found)?,
            Picture::Regions(regions) => regions.add(found),
        }
        Ok(())
    }

    /// The text of the SVG file.
    pub fn draw(&self, caption: &Caption) -> String {
        match &self.0 {
            Picture::Profile(profile) => profile.draw(caption),
            Picture::Regions(regions) => regions.draw(caption),
        }
    }
}
