//! Each operation on polyhedra and unions against membership of points.

use crate::common::{seeded, system};
use proptest::collection::vec;
use proptest::prelude::*;
use ptpm_poly::{Constraint, Polyhedron, Rational, Relation, Union};

/// Halves from -1.5 to 1.5. The systems have small whole numbers, so many of these points lie on
/// a face, and the others just beside one.
fn grid() -> impl Iterator<Item = Vec<Rational>> {
    let half = |n: i32| Rational::decimal(5 * (n % 7 - 3), 1);
    (0..343).map(move |n| vec![half(n), half(n / 7), half(n / 49)])
}

fn padded(mut point: Vec<Rational>) -> Vec<Rational> {
    point.resize(3, Rational::ZERO);
    point
}

fn polyhedron(most: usize) -> impl Strategy<Value = Polyhedron> {
    system(most).prop_map(Polyhedron::from_iter)
}

fn union() -> impl Strategy<Value = Union> {
    vec(polyhedron(3), 0..4).prop_map(Union::from_iter)
}

/// Whether `point + distance * step` satisfies the system for some distance. It is enough to try
/// each distance at which a constraint turns, and those just beside them.
fn meets_line(system: &[Constraint], point: &[Rational], step: [i8; 3], forward: bool) -> bool {
    let step = step.map(Rational::from);
    let at = |constraint: &Constraint, point: &[Rational]| -> Rational {
        constraint.direction().terms().iter().map(|(v, factor)| factor * &point[*v]).sum()
    };
    let turns = system.iter().filter_map(|c| (c.value() - at(c, point)).checked_div(&at(c, &step)));
    let near = |turn: Rational| [-1, 0, 1].map(|n| &turn + Rational::decimal(n, 3));
    let distances = turns.chain([Rational::ZERO]).flat_map(near);
    distances.filter(|distance| !forward || !distance.is_negative()).any(|distance| {
        let moved: Vec<_> = point.iter().zip(&step).map(|(x, s)| x + s * &distance).collect();
        system.iter().all(|constraint| constraint.holds_at(&moved))
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn intersection_is_conjunction(a in system(4), b in system(3)) {
        let both = Polyhedron::from_iter(a.clone()).intersection(&b.iter().cloned().collect());
        let listed: Polyhedron = both.constraints().collect();
        for point in grid() {
            let expected = a.iter().chain(&b).all(|constraint| constraint.holds_at(&point));
            prop_assert_eq!((both.contains(&point), listed.contains(&point)), (expected, expected));
        }
    }

    #[test]
    fn a_polyhedron_is_empty_or_has_a_witness(a in polyhedron(8)) {
        let mut shadow = a.clone();
        (0..3).for_each(|variable| shadow.eliminate(variable));
        prop_assert_eq!(a.is_empty(), !shadow.contains(&[]));
        match a.witness() {
            Some(point) => prop_assert!(!a.is_empty() && a.contains(&point)),
            None => prop_assert!(a.is_empty() && !grid().any(|point| a.contains(&point))),
        }
    }

    #[test]
    fn minimizing_keeps_the_points_and_leaves_nothing_implied(a in polyhedron(7)) {
        let mut least = a.clone();
        least.minimize();
        prop_assert!(grid().all(|point| a.contains(&point) == least.contains(&point)));
        prop_assert_eq!(&a, &least);
        for dropped in least.constraints() {
            let rest: Polyhedron = least.constraints().filter(|kept| *kept != dropped).collect();
            prop_assert!(!least.includes(&rest));
        }
    }

    #[test]
    fn elimination_is_existential(a in system(6)) {
        let shadow = Polyhedron::from_iter(a.clone()).project(|variable| variable != 1);
        for point in grid().filter(|point| point[1].is_zero()) {
            prop_assert_eq!(shadow.contains(&point), meets_line(&a, &point, [0, 1, 0], false));
        }
    }

    #[test]
    fn elapsing_adds_the_future(a in system(5)) {
        let mut future = Polyhedron::from_iter(a.clone());
        future.elapse(|variable| variable < 2);
        for point in grid().step_by(3) {
            prop_assert_eq!(future.contains(&point), meets_line(&a, &point, [-1, -1, 0], true));
        }
    }

    #[test]
    fn a_range_holds_the_values_that_some_point_has(a in polyhedron(6)) {
        let range = a.range(0);
        let ends = range.iter().flat_map(|range| range.relations().map(|end| end.1.clone()));
        for end in ends.chain([Rational::ZERO]) {
            for value in [-1, 0, 1].map(|n| &end + Rational::decimal(n, 4)) {
                let mut slice = a.clone();
                slice.add(Constraint::new([(0, 1)], Relation::Eq, &value));
                let inside = range.as_ref().is_some_and(|range| range.contains(&value));
                prop_assert_eq!(inside, slice.witness().is_some());
            }
        }
    }

    #[test]
    fn inclusion_holds_or_has_a_counterexample(a in polyhedron(2), b in polyhedron(6)) {
        let outside = Union::from(b.clone()).difference(&a.clone().into());
        match outside.pieces().first().and_then(Polyhedron::witness).map(padded) {
            Some(point) => prop_assert!(!a.includes(&b) && b.contains(&point) && !a.contains(&point)),
            None => prop_assert!(a.includes(&b) && grid().all(|p| a.contains(&p) || !b.contains(&p))),
        }
    }

    #[test]
    fn renaming_permutes_the_coordinates(a in polyhedron(4)) {
        let mirrored = a.renamed(|variable| 2 - variable);
        for point in grid() {
            let reversed: Vec<_> = point.iter().rev().cloned().collect();
            prop_assert_eq!(a.contains(&point), mirrored.contains(&reversed));
        }
    }

    #[test]
    fn unions_follow_boolean_algebra(a in union(), b in union()) {
        let (only, both) = (a.difference(&b), a.intersection(&b));
        for point in grid() {
            prop_assert_eq!(only.contains(&point), a.contains(&point) && !b.contains(&point));
            prop_assert_eq!(both.contains(&point), a.contains(&point) && b.contains(&point));
        }
        prop_assert_eq!(b.includes(&a), only.is_empty());
        let mut whole = only.clone();
        both.pieces().iter().for_each(|piece| whole.absorb(piece.clone()));
        prop_assert_eq!(whole, a);
    }
}

#[test]
fn two_halves_cover_a_line_only_with_the_point_between_them() {
    let half = |relation| Polyhedron::from_iter([Constraint::new([(0, 1)], relation, 1)]);
    let line = Polyhedron::universe();
    assert!(Union::from_iter([half(Relation::Lt), half(Relation::Ge)]).covers(&line));
    assert!(!Union::from_iter([half(Relation::Lt), half(Relation::Gt)]).covers(&line));
}

#[test]
fn terms_are_written_on_the_side_where_they_are_positive() {
    let text = |terms: [i8; 2], relation, value| {
        let constraint = Constraint::new(terms.into_iter().enumerate(), relation, value);
        Polyhedron::from_iter([constraint]).display(&["x", "y"]).to_string()
    };
    assert_eq!(text([1, -1], Relation::Lt, -1), "x + 1 < y");
    assert_eq!(text([2, -4], Relation::Ge, 1), "2*y + 0.5 <= x");
    assert_eq!(text([-1, 1], Relation::Eq, 0), "x = y");
    assert_eq!(text([-3, 0], Relation::Lt, -1), "1/3 < x");
    assert_eq!(text([0, 0], Relation::Lt, 0), "false");
    assert_eq!(text([0, 0], Relation::Le, 0), "true");
}
