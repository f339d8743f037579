//! A polyhedron as its text needs it: which bounds it has, apart from how large they are.

use super::compiled::Template;
use super::grid::Grid;
use super::ticks::Ticks;
use crate::rational::MAX_PLACES;

/// The bits of a shape that each slot takes.
const SLOT_BITS: u32 = 3;

/// The facets of a polyhedron, with the sizes of their bounds set apart.
#[derive(Debug, Default)]
pub struct Sketch {
    /// Two polyhedra of one template have the same shape if they have the same facets, with the
    /// same relations and signs.
    pub shape: u128,
    /// The digits and places of each bound that is not 0, without its sign. They are in the order
    /// of [`Facets::rows`](super::Facets::rows) and [`Interval::relations`](crate::Interval::relations).
    pub sizes: Vec<(u64, u8)>,
}

impl Template {
    /// Like [`facets`](Self::facets), but it appends the sizes to those of `sketch`. It gives up
    /// unless the bounds are few, and short decimals.
    #[inline]
    pub fn sketch<T: Ticks>(
        &self,
        bounds: &mut [T],
        grid: &Grid,
        sketch: &mut Sketch,
    ) -> Option<()> {
        if !self.is_compiled() || bounds.len() > (u128::BITS / SLOT_BITS) as usize {
            return None;
        }
        self.lift_redundant(bounds, grid);
        let (infinite, mut shape) = (T::infinite(grid), 0);
        for &(_, sides) in &self.directions {
            let mut lower = None;
            for slot in sides.into_iter().flatten() {
                shape <<= SLOT_BITS;
                let bound = &bounds[slot];
                if *bound >= infinite {
                    continue;
                }
                let weak = bound.weak(grid);
                let (digits, places) = weak.as_decimal(grid)?;
                if places > MAX_PLACES || !self.slots[slot].is_unit() {
                    return None;
                }
                // A point has one relation, and so one size.
                if lower.replace(bound).is_some_and(|lower| lower.plus(bound) == T::ZERO) {
                    shape |= 7;
                    continue;
                }
                shape |= (3 + 2 * digits.signum()) as u128 + u128::from(weak != *bound);
                if digits != 0 {
                    sketch.sizes.push((digits.unsigned_abs(), places));
                }
            }
        }
        sketch.shape = shape;
        Some(())
    }
}
