//! A finished polyhedron that is cheap to make and to read.

use std::sync::Arc;

use super::compiled::Template;
use super::grid::Grid;
use super::ticks::Ticks;
use crate::{Direction, Interval, Polyhedron, Rational};

/// A non-empty polyhedron without redundant constraints. One that came from a [`Template`]
/// shares its directions, and becomes a [`Polyhedron`] only on request.
#[derive(Debug, Clone)]
pub struct Facets(Form);

#[derive(Debug, Clone)]
enum Form {
    /// The place of each bounded direction in a compiled template, ascending.
    Shared(Arc<Template>, Vec<(usize, Interval)>),
    Own(Polyhedron),
}

impl Template {
    /// Makes `facets` the polyhedron within satisfiable `bounds`, in the room that it has. The
    /// bounds that others imply are lifted in place, by the rules of [`Polyhedron::minimize`].
    pub fn facets<T: Ticks>(self: &Arc<Self>, bounds: &mut [T], grid: &Grid, facets: &mut Facets) {
        if !self.is_compiled() {
            let mut polyhedron = self.polyhedron(bounds, grid);
            polyhedron.minimize();
            return *facets = polyhedron.into();
        }
        self.lift_redundant(bounds, grid);
        if !matches!(&facets.0, Form::Shared(own, _) if Arc::ptr_eq(own, self)) {
            let rows = Vec::with_capacity(self.directions.len().min(8));
            facets.0 = Form::Shared(Arc::clone(self), rows);
        }
        let Form::Shared(_, rows) = &mut facets.0 else { return };
        let mut count = 0;
        for (place, &(_, [lower, upper])) in self.directions.iter().enumerate() {
            let (lower, upper) = (bounded(lower, bounds, grid), bounded(upper, bounds, grid));
            if lower.is_none() && upper.is_none() {
                continue;
            }
            if count == rows.len() {
                rows.push(Default::default());
            }
            let (own_place, interval) = &mut rows[count];
            (*own_place, count) = (place, count + 1);
            for (end, slot) in [(&mut interval.lower, lower), (&mut interval.upper, upper)] {
                match slot {
                    Some(slot) => self.slots[slot].unscale_into(end, &bounds[slot], grid),
                    None => *end = None,
                }
            }
        }
        rows.truncate(count);
    }

    #[inline(always)]
    pub(super) fn lift_redundant<T: Ticks>(&self, bounds: &mut [T], grid: &Grid) {
        for &place in &self.removal_order {
            let [lower, upper] = self.directions[place].1;
            let (lower, upper) = (bounded(lower, bounds, grid), bounded(upper, bounds, grid));
            let implied = (self.redundant(lower, bounds), self.redundant(upper, bounds));
            if implied.0.is_some() != implied.1.is_some()
                && let (Some(lower), Some(upper)) = (lower, upper)
                && self.is_equality(lower, upper, bounds, grid)
            {
                continue;
            }
            for slot in implied.0.into_iter().chain(implied.1) {
                bounds[slot] = T::infinite(grid);
            }
        }
    }

    /// `slot`, if nothing beyond its finite bound satisfies the other bounds.
    #[inline(always)]
    fn redundant<T: Ticks>(&self, slot: Option<usize>, bounds: &mut [T]) -> Option<usize> {
        let slot = slot?;
        let sums = self.implications[slot].refutations.as_deref()?;
        bounds[slot] = bounds[slot].complement();
        let is_redundant = sums.any_negative(|slot| &bounds[slot]);
        bounds[slot] = bounds[slot].complement();
        is_redundant.then_some(slot)
    }

    fn is_equality<T: Ticks>(&self, lower: usize, upper: usize, bounds: &[T], grid: &Grid) -> bool {
        if self.slots[lower].is_unit() && self.slots[upper].is_unit() {
            let is_weak = bounds[lower].weak(grid) == bounds[lower];
            return is_weak && bounds[lower].plus(&bounds[upper]) == T::ZERO;
        }
        let end = |slot: usize| self.slots[slot].unscaled(&bounds[slot], grid);
        end(lower) == end(upper)
    }
}

/// `slot`, if its bound is finite.
#[inline(always)]
fn bounded<T: Ticks>(slot: Option<usize>, bounds: &[T], grid: &Grid) -> Option<usize> {
    slot.filter(|&slot| bounds[slot] < T::infinite(grid))
}

impl Facets {
    /// Each bounded direction with its bounds, sorted.
    #[inline]
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (&Direction, &Interval)> {
        let count = match &self.0 {
            Form::Shared(_, rows) => rows.len(),
            Form::Own(polyhedron) => polyhedron.rows.len(),
        };
        (0..count).map(|index| match &self.0 {
            Form::Shared(template, rows) => (&template.directions[rows[index].0].0, &rows[index].1),
            Form::Own(polyhedron) => (&polyhedron.rows[index].0, &polyhedron.rows[index].1),
        })
    }

    /// The same points as a general polyhedron.
    pub fn polyhedron(&self) -> Polyhedron {
        let rows = self.rows().map(|(direction, interval)| (direction.clone(), interval.clone()));
        Polyhedron { rows: rows.collect(), known_empty: false }
    }

    /// Whether `point` lies inside.
    pub fn contains(&self, point: &[Rational]) -> bool {
        self.rows().all(|(direction, interval)| {
            direction.at(point).is_some_and(|value| interval.contains(&value))
        })
    }

    /// The values that `variable` takes.
    pub fn range(&self, variable: usize) -> Interval {
        let mut rows =
            self.rows().filter(|row| row.0.terms().iter().any(|term| term.0 == variable));
        if let (Some((direction, interval)), None) = (rows.next(), rows.next())
            && direction.as_variable().is_some()
        {
            // Nothing ties it to another variable.
            return interval.clone();
        }
        let eliminated = || self.polyhedron().range(variable).unwrap_or_default();
        self.compiled_range(variable).unwrap_or_else(eliminated)
    }

    /// By duality, each end of the range is given by some circuit through the variable.
    fn compiled_range(&self, variable: usize) -> Option<Interval> {
        let Form::Shared(template, rows) = &self.0 else { return None };
        let place =
            template.directions.iter().position(|one| one.0.as_variable() == Some(variable))?;
        let interval = |place| rows.iter().find(|row| row.0 == place).map(|row| &row.1);
        let mut range = interval(place).cloned().unwrap_or_default();
        // Most circuits have a direction without bounds, and one word rules out nearly all those.
        let bounded = rows.iter().fold(0_u64, |bits, row| bits | 1 << (row.0 % 64));
        for terms in template.expressions(place, |other| bounded >> (other % 64) & 1 == 1)? {
            let scaled = terms.map(|(other, factor)| Some(interval(other)?.scaled(&factor)));
            let total = scaled.reduce(|sum, term| Some(sum?.plus(&term?)));
            range.intersect(total.flatten().unwrap_or_default());
        }
        Some(range)
    }
}

/// The polyhedron must be non-empty and minimized.
impl From<Polyhedron> for Facets {
    fn from(polyhedron: Polyhedron) -> Self {
        Self(Form::Own(polyhedron))
    }
}

/// All points.
impl Default for Facets {
    fn default() -> Self {
        Polyhedron::universe().into()
    }
}
