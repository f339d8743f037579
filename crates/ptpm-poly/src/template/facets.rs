//! A finished polyhedron that is cheap to make and to read.

use std::sync::Arc;

use super::Template;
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

impl Facets {
    pub(super) fn over(template: Arc<Template>, rows: Vec<(usize, Interval)>) -> Self {
        Self(Form::Shared(template, rows))
    }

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
        for terms in template.expressions(place)? {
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
