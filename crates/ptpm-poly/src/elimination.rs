//! Fourier-Motzkin elimination, and the operations that are built on it.

use crate::interval::Side;
use crate::{Direction, Interval, Polyhedron, Rational};

/// How far a sweep carries each point.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Forward,
    BothWays,
}

/// How fast `direction` changes when all of `variables` grow together.
fn joint_slope(direction: &Direction, variables: impl Fn(usize) -> bool) -> Rational {
    let moving = direction.terms().iter().filter(|term| variables(term.0));
    moving.map(|term| term.1.clone()).sum()
}

impl Polyhedron {
    /// Frees `variable`: keeps each point for which some value of it lies inside.
    pub fn eliminate(&mut self, variable: usize) {
        self.sweep(|direction| direction.coefficient(variable), Reach::BothWays);
    }

    /// Adds each point that is reached by letting all of `variables` grow by the same amount.
    /// When they are clocks, this lets time pass.
    pub fn elapse(&mut self, variables: impl Fn(usize) -> bool) {
        self.sweep(|direction| joint_slope(direction, &variables), Reach::Forward);
    }

    /// Adds each point that is reached by moving all of `variables` by the same amount, up or
    /// down. Of their values, only the differences are kept.
    #[doc(hidden)]
    pub fn slide(&mut self, variables: impl Fn(usize) -> bool) {
        self.sweep(|direction| joint_slope(direction, &variables), Reach::BothWays);
    }

    /// The shadow on the variables that `keep` accepts, without redundant constraints. The
    /// variables keep their numbers.
    #[must_use]
    pub fn project(&self, keep: impl Fn(usize) -> bool) -> Self {
        let mut shadow = self.clone();
        loop {
            let terms = shadow.rows.iter().flat_map(|row| row.0.terms());
            let mut doomed: Vec<_> = terms.map(|term| term.0).filter(|&v| !keep(v)).collect();
            doomed.sort_unstable();
            doomed.dedup();
            match doomed.into_iter().min_by_key(|&variable| shadow.elimination_cost(variable)) {
                Some(variable) => shadow.eliminate(variable),
                None => break,
            }
        }
        shadow.minimize();
        shadow
    }

    /// The values that `variable` takes, or `None` if the polyhedron is empty.
    pub fn range(&self, variable: usize) -> Option<Interval> {
        let mut shadow = self.project(|other| other == variable);
        (!shadow.known_empty).then(|| shadow.rows.pop().map(|row| row.1).unwrap_or_default())
    }

    /// How many constraints eliminating `variable` would create.
    fn elimination_cost(&self, variable: usize) -> usize {
        let mut count = [0, 0];
        for (direction, interval) in &self.rows {
            let coefficient = direction.coefficient(variable);
            if coefficient.is_zero() {
                continue;
            }
            if interval.as_point().is_some() {
                return 0;
            }
            for side in Side::BOTH.into_iter().filter(|&side| interval.end(side).is_some()) {
                count[usize::from((side == Side::Upper) == coefficient.is_positive())] += 1;
            }
        }
        count[0] * count[1]
    }

    /// Moves every point along a vector, given how fast each direction changes along it.
    ///
    /// Scaled to slope 1, each row bounds the distance moved. Such a distance exists exactly
    /// when the rows agree in pairs, and the difference of two rows no longer mentions it.
    fn sweep(&mut self, slope: impl Fn(&Direction) -> Rational, reach: Reach) {
        let before = self.rows.len();
        let moving: Vec<_> = self
            .rows
            .extract_if(.., |row| !slope(&row.0).is_zero())
            .map(|(direction, interval)| {
                let scale = Rational::ONE.over(&slope(&direction));
                (interval.scaled(&scale), direction, scale)
            })
            .collect();
        // An equality fixes the distance, so it alone need be paired with the others.
        let equalities = (0..moving.len()).filter(|&row| moving[row].0.as_point().is_some());
        let pivot = equalities.min_by_key(|&row| moving[row].1.terms().len());
        let minus_one = -Rational::ONE;
        for (row, (interval, direction, scale)) in moving.iter().enumerate() {
            if pivot.is_some_and(|pivot| pivot != row) {
                continue;
            }
            let (negated, negated_scale) = (interval.scaled(&minus_one), -scale);
            for (other, (theirs, their_direction, their_scale)) in moving.iter().enumerate() {
                if other > row || (pivot.is_some() && other < row) {
                    let difference = theirs.plus(&negated);
                    if !difference.is_unbounded() {
                        let terms = their_direction.scaled(their_scale);
                        self.add_sum(terms.chain(direction.scaled(&negated_scale)), difference);
                    }
                }
            }
            if reach == Reach::Forward {
                self.add_sum(direction.scaled(scale), interval.half(Side::Lower));
            }
        }
        if self.rows.len() > before {
            self.minimize();
        }
    }
}
