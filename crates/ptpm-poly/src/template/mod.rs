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
mod facets;
mod grid;
mod sums;
mod ticks;

use std::sync::Arc;

pub use facets::Facets;
pub use grid::{Grid, Scale};
pub use ticks::{Exact, Factor, Ticks};

use crate::interval::Side;
use crate::polyhedron::removal_order;
use crate::{Bound, Direction, Interval, Polyhedron, Rational};
use sums::Sums;

/// A [`Direction`] or its negation: the outward normal of a half-space.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Normal {
    direction: Direction,
    side: Side,
}

impl Normal {
    /// The normal of a sum of terms, and the positive factor that turns the sum into it. There
    /// is none if the terms cancel.
    pub fn of(terms: impl IntoIterator<Item = (usize, Rational)>) -> Option<(Self, Rational)> {
        let (direction, factor) = Direction::of(terms);
        let side = if factor.is_negative() { Side::Lower } else { Side::Upper };
        let inverse = Rational::ONE.over(&factor.abs());
        (!direction.terms().is_empty()).then_some((Self { direction, side }, inverse))
    }

    /// The normal of the upper bounds on `variable`, or that of its lower bounds.
    pub fn unit(variable: usize, upper: bool) -> Self {
        let side = if upper { Side::Upper } else { Side::Lower };
        Self { direction: Direction::of([(variable, Rational::ONE)]).0, side }
    }

    /// The direction, without the sign.
    pub fn direction(&self) -> &Direction {
        &self.direction
    }
}

/// A whole, positive multiple of a normal. The multiple lets its bounds be whole ticks.
#[derive(Debug, Clone)]
pub struct Slot {
    normal: Normal,
    multiple: Rational,
}

impl Slot {
    /// The slot of `normal` itself.
    pub fn new(normal: Normal) -> Self {
        Self { normal, multiple: Rational::ONE }
    }

    /// Grows the multiple so that its product with `factor` is whole.
    pub fn accommodate(&mut self, factor: &Rational) {
        self.multiple = self.multiple.over(&(factor * &self.multiple).gcd(&Rational::ONE));
    }

    /// What the slot is a multiple of.
    pub fn normal(&self) -> &Normal {
        &self.normal
    }

    /// How many times its normal the slot is.
    pub fn multiple(&self) -> &Rational {
        &self.multiple
    }

    /// The bound on the direction that the finite `bound` on this slot amounts to.
    #[inline(always)]
    fn unscaled<T: Ticks>(&self, bound: &T, grid: &Grid) -> Bound {
        let mut end = bound.finite(grid, self.normal.side == Side::Lower);
        if self.multiple.as_decimal() != Some((1, 0)) {
            end.value = end.value.over(&self.multiple);
        }
        end
    }

    fn interval<T: Ticks>(&self, bound: &T, grid: &Grid) -> Interval {
        let mut interval = Interval::default();
        *interval.end_mut(self.normal.side) =
            (*bound < T::infinite(grid)).then(|| self.unscaled(bound, grid));
        interval
    }
}

/// Slots with whole, positive factors.
type Combination = Box<[(usize, Factor)]>;

/// A compiled test for emptiness. It has no sums if it must eliminate at run time.
#[derive(Debug, Clone, Default)]
pub struct Emptiness(Option<Arc<Sums>>);

/// A compiled test of whether a bound on one slot is implied.
#[derive(Debug, Clone)]
pub struct Implication {
    slot: usize,
    /// Combinations that cancel, where the slot itself stands for its opposite.
    refutations: Option<Arc<Sums>>,
}

/// Slots, with the combinations of them that cancel.
#[derive(Debug)]
pub struct Template {
    slots: Vec<Slot>,
    /// Sorted and distinct, each with its lower and upper slot if those can be bounded.
    directions: Vec<(Direction, [Option<usize>; 2])>,
    removal_order: Vec<usize>,
    /// The minimal sums of `directions` that cancel, unless there are too many.
    circuits: Option<Vec<Direction>>,
    cancelling: Vec<Combination>,
    /// For each slot, the combinations behind its [`Implication`].
    refutations: Vec<Vec<Combination>>,
    implications: Vec<Implication>,
}

impl Template {
    /// Compiles distinct slots. Only the first `bounded` ever have a bound, and the others are
    /// there to be asked about. With more than `limit` circuits, every question is answered by
    /// elimination at run time.
    pub fn new(slots: Vec<Slot>, bounded: usize, limit: usize) -> Self {
        let mut sorted: Vec<_> = slots.iter().map(|slot| slot.normal.direction.clone()).collect();
        sorted.sort_unstable();
        sorted.dedup();
        let mut sides = vec![[None; 2]; sorted.len()];
        let place = |slot: &Slot| sorted.partition_point(|other| *other < slot.normal.direction);
        for (index, slot) in slots.iter().enumerate().take(bounded) {
            sides[place(slot)][slot.normal.side as usize] = Some(index);
        }
        let places: Vec<_> = slots.iter().map(place).collect();
        let mut template = Self {
            slots,
            removal_order: removal_order(sorted.iter()),
            circuits: circuits::find(&sorted, limit),
            directions: sorted.into_iter().zip(sides).collect(),
            cancelling: Vec::new(),
            refutations: Vec::new(),
            implications: Vec::new(),
        };
        template.cancelling = template.cancelling_combinations();
        template.refutations = (places.into_iter().enumerate())
            .map(|(slot, place)| template.refute(slot, place))
            .collect();
        template.implications =
            (0..template.slots.len()).map(|slot| template.implication(slot, bounded)).collect();
        template
    }

    /// The slots, as they were given.
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// Whether questions are answered by sums, rather than by elimination at run time.
    pub fn is_compiled(&self) -> bool {
        self.circuits.is_some()
    }

    /// The greatest total of the factors in any sum that the template takes.
    pub fn weight(&self) -> Rational {
        let total = |terms: &Combination| terms.iter().map(|term| term.1.value().clone()).sum();
        self.cancelling
            .iter()
            .chain(self.refutations.iter().flatten())
            .map(total)
            .fold(Rational::ONE, Ord::max)
    }

    /// The test for bounds on the first `among` slots that were satisfiable until those on
    /// `changed`, which may be any slots, were tightened.
    pub fn emptiness(&self, changed: &[usize], among: usize) -> Emptiness {
        let relevant = self.cancelling.iter().filter(|terms| {
            terms.iter().all(|term| term.0 < among || changed.contains(&term.0))
                && terms.iter().any(|term| changed.contains(&term.0))
        });
        Emptiness((self.is_compiled() || changed.is_empty()).then(|| Sums::new(relevant).into()))
    }

    /// The test of what bounds on the first `among` slots imply for `slot`.
    pub fn implication(&self, slot: usize, among: usize) -> Implication {
        let usable = self.refutations[slot]
            .iter()
            .filter(|terms| terms.iter().all(|term| term.0 < among || term.0 == slot));
        Implication { slot, refutations: self.is_compiled().then(|| Sums::new(usable).into()) }
    }

    /// Whether no point satisfies `bounds`.
    #[inline(always)]
    pub fn is_empty<T: Ticks>(&self, test: &Emptiness, bounds: &[T], grid: &Grid) -> bool {
        match &test.0 {
            Some(sums) => sums.any_negative(|slot| &bounds[slot]),
            None => self.is_empty_by_elimination(bounds, grid),
        }
    }

    #[cold]
    #[inline(never)]
    fn is_empty_by_elimination<T: Ticks>(&self, bounds: &[T], grid: &Grid) -> bool {
        self.polyhedron(bounds, grid).is_empty()
    }

    /// Whether satisfiable `bounds` imply `bound` on the slot of the test.
    #[inline]
    pub fn implies<T: Ticks>(
        &self,
        test: &Implication,
        bound: &T,
        bounds: &[T],
        grid: &Grid,
    ) -> bool {
        if bounds.get(test.slot).unwrap_or(&T::infinite(grid)) <= bound {
            return true;
        }
        let Some(sums) = &test.refutations else {
            let (mut half_space, slot) = (Polyhedron::universe(), &self.slots[test.slot]);
            half_space.add_row(slot.normal.direction.clone(), slot.interval(bound, grid));
            return half_space.includes(&self.polyhedron(bounds, grid));
        };
        let beyond = bound.complement();
        sums.any_negative(|slot| if slot == test.slot { &beyond } else { &bounds[slot] })
    }

    /// Whether every point within satisfiable `inner` lies within `outer`.
    pub fn includes<T: Ticks>(&self, outer: &[T], inner: &[T], grid: &Grid) -> bool {
        outer.iter().zip(&self.implications).all(|(own, test)| self.implies(test, own, inner, grid))
    }

    #[cold]
    fn polyhedron<T: Ticks>(&self, bounds: &[T], grid: &Grid) -> Polyhedron {
        let mut polyhedron = Polyhedron::universe();
        for (slot, bound) in self.slots.iter().zip(bounds) {
            polyhedron.add_row(slot.normal.direction.clone(), slot.interval(bound, grid));
        }
        polyhedron
    }
}
