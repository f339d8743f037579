//! Feasibility by the simplex method with bounded variables.
//!
//! This is the variant of Dutertre and de Moura ("A Fast Linear-Arithmetic Solver for DPLL(T)",
//! CAV 2006). Bounds can change while the tableau stays, so the many questions that redundancy
//! and inclusion ask of one system cost a pivot or two each.

use smallvec::SmallVec;

use crate::interval::Side;
use crate::{Bound, Direction, Interval, Rational};

/// `real + epsilon * ε` for an infinitesimal ε, which turns `x < 1` into `x <= 1 - ε`.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Value {
    real: Rational,
    epsilon: Rational,
}

impl Value {
    fn of(bound: &Bound, side: Side) -> Self {
        let inward = if side == Side::Lower { 1 } else { -1 };
        Self { real: bound.value.clone(), epsilon: (inward * i8::from(bound.strict)).into() }
    }

    fn add_multiple(&mut self, factor: &Rational, other: &Self) {
        self.real += &(factor * &other.real);
        if !other.epsilon.is_zero() {
            self.epsilon += &(factor * &other.epsilon);
        }
    }
}

/// A variable of the system, or the value of a direction with several variables.
#[derive(Default)]
struct Unknown {
    value: Value,
    /// The bounds, indexed by [`Side`].
    ends: [Option<Value>; 2],
}

impl Unknown {
    fn end(&self, side: Side) -> Option<&Value> {
        self.ends[side as usize].as_ref()
    }

    fn violated(&self) -> Option<(Side, &Value)> {
        let low = self.end(Side::Lower).filter(|lower| self.value < **lower);
        let high = || self.end(Side::Upper).filter(|upper| self.value > **upper);
        low.map(|end| (Side::Lower, end)).or_else(|| high().map(|end| (Side::Upper, end)))
    }
}

/// A system of directions, each within an interval. They are known by their position.
pub(crate) struct Simplex {
    /// The caller's number of each of the first unknowns.
    variables: SmallVec<[usize; 16]>,
    unknowns: Vec<Unknown>,
    unknown_of_direction: SmallVec<[usize; 16]>,
    /// Row `r` gives `basic[r]` as a combination of the `free` unknowns.
    tableau: Vec<Rational>,
    basic: SmallVec<[usize; 16]>,
    free: SmallVec<[usize; 16]>,
}

impl Simplex {
    /// A system of distinct directions, none of them bounded yet.
    pub(crate) fn new<'a>(directions: impl Iterator<Item = &'a Direction> + Clone) -> Self {
        let mut variables: SmallVec<[usize; 16]> = SmallVec::new();
        for (variable, _) in directions.clone().flat_map(Direction::terms) {
            if let Err(place) = variables.binary_search(variable) {
                variables.insert(place, *variable);
            }
        }
        let width = variables.len();
        let column = |variable: usize| variables.partition_point(|&other| other < variable);
        let mut tableau = Vec::with_capacity(width * directions.size_hint().0);
        let mut basic = SmallVec::new();
        let unknown_of_direction = directions
            .map(|direction| {
                direction.as_variable().map(column).unwrap_or_else(|| {
                    let row = tableau.len();
                    tableau.resize(row + width, Rational::ZERO);
                    for (variable, coefficient) in direction.terms() {
                        tableau[row + column(*variable)] = coefficient.clone();
                    }
                    basic.push(width + basic.len());
                    width + basic.len() - 1
                })
            })
            .collect();
        let unknowns = (0..width + basic.len()).map(|_| Unknown::default()).collect();
        let free = (0..width).collect();
        Self { variables, unknowns, unknown_of_direction, tableau, basic, free }
    }

    /// Replaces the bounds of a direction with a non-empty interval.
    pub(crate) fn bound(&mut self, direction: usize, interval: &Interval) {
        self.unknowns[self.unknown_of_direction[direction]].ends =
            Side::BOTH.map(|side| interval.end(side).map(|bound| Value::of(bound, side)));
    }

    /// Whether the other directions keep this one inside `bound`. It is left unbounded.
    pub(crate) fn implies(&mut self, direction: usize, side: Side, bound: &Bound) -> bool {
        self.bound(direction, &Interval::beyond(side, bound));
        let implied = !self.is_feasible();
        self.bound(direction, &Interval::default());
        implied
    }

    pub(crate) fn is_feasible(&mut self) -> bool {
        let width = self.free.len();
        for column in 0..width {
            if let Some((_, end)) = self.unknowns[self.free[column]].violated() {
                let mut step = end.clone();
                step.add_multiple(&-Rational::ONE, &self.unknowns[self.free[column]].value);
                self.shift(column, &step);
            }
        }
        // Taking the least unknown in both choices is Bland's rule, which rules out cycles.
        loop {
            let violations = self.basic.iter().enumerate().filter_map(|(row, &unknown)| {
                self.unknowns[unknown].violated().map(|violation| (unknown, row, violation))
            });
            let Some((unknown, row, (side, end))) = violations.min_by_key(|found| found.0) else {
                return true;
            };
            let helps = |&column: &usize| {
                let coefficient = &self.tableau[row * width + column];
                let toward = if coefficient.is_positive() { side.opposite() } else { side };
                let free = &self.unknowns[self.free[column]];
                !coefficient.is_zero() && free.end(toward) != Some(&free.value)
            };
            let Some(column) = (0..width).filter(helps).min_by_key(|&column| self.free[column])
            else {
                return false;
            };
            let inverse = Rational::ONE.over(&self.tableau[row * width + column]);
            let mut step = Value::default();
            step.add_multiple(&inverse, end);
            step.add_multiple(&-&inverse, &self.unknowns[unknown].value);
            self.shift(column, &step);
            self.pivot(row, column, inverse);
        }
    }

    /// Moves a free unknown by `step`, and the basic ones with it.
    fn shift(&mut self, column: usize, step: &Value) {
        self.unknowns[self.free[column]].value.add_multiple(&Rational::ONE, step);
        for (row, &unknown) in self.tableau.chunks(self.free.len()).zip(&self.basic) {
            if !row[column].is_zero() {
                self.unknowns[unknown].value.add_multiple(&row[column], step);
            }
        }
    }

    /// Swaps a basic unknown with a free one, given the inverse of their coefficient.
    fn pivot(&mut self, row: usize, column: usize, inverse: Rational) {
        let width = self.free.len();
        let mut solved: SmallVec<[(usize, Rational); 8]> = SmallVec::new();
        let negated = -&inverse;
        for (other, entry) in self.tableau[row * width..][..width].iter_mut().enumerate() {
            if !entry.is_zero() {
                *entry = if other == column { inverse.clone() } else { &*entry * &negated };
                solved.push((other, entry.clone()));
            }
        }
        for (other, entries) in self.tableau.chunks_mut(width).enumerate() {
            if other != row && !entries[column].is_zero() {
                let factor = std::mem::take(&mut entries[column]);
                solved.iter().for_each(|(place, entry)| entries[*place] += &(&factor * entry));
            }
        }
        std::mem::swap(&mut self.basic[row], &mut self.free[column]);
    }

    /// The point that [`is_feasible`](Self::is_feasible) found, with ε made a power of ten.
    pub(crate) fn point(&self) -> Vec<Rational> {
        let at = |value: &Value, epsilon: &Rational| &value.real + &value.epsilon * epsilon;
        let fits = |unknown: &Unknown, epsilon: &Rational| {
            let value = at(&unknown.value, epsilon);
            unknown.end(Side::Lower).is_none_or(|lower| at(lower, epsilon) <= value)
                && unknown.end(Side::Upper).is_none_or(|upper| value <= at(upper, epsilon))
        };
        let mut epsilon = Rational::ONE;
        while !self.unknowns.iter().all(|unknown| fits(unknown, &epsilon)) {
            epsilon = epsilon * Rational::decimal(1, 1);
        }
        let mut point = vec![Rational::ZERO; self.variables.last().map_or(0, |last| last + 1)];
        for (&variable, unknown) in self.variables.iter().zip(&self.unknowns) {
            point[variable] = at(&unknown.value, &epsilon);
        }
        point
    }
}
