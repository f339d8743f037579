//! Compiled templates answer as the general polyhedra do, at every width.

use std::sync::Arc;

use proptest::prelude::*;
use ptpm_poly::template::{Exact, Grid, Normal, Scale, Slot, Template, Ticks};
use ptpm_poly::{Bound, Constraint, Polyhedron, Rational, Relation};

use crate::common::{seeded, system};

/// The constraints as upper bounds on normals.
fn half_spaces(system: &[Constraint]) -> Vec<(Normal, Bound)> {
    let halves = system.iter().flat_map(|constraint| {
        let signs: &[i8] = match constraint.relation() {
            Relation::Lt | Relation::Le => &[1],
            Relation::Eq => &[1, -1],
            Relation::Ge | Relation::Gt => &[-1],
        };
        signs.iter().filter_map(|&sign| {
            let sign = Rational::from(sign);
            let terms = constraint.direction().terms().iter().map(|term| (term.0, &term.1 * &sign));
            let bound = Bound::new(constraint.value() * &sign, constraint.relation().is_strict());
            Some((Normal::of(terms)?.0, bound))
        })
    });
    halves.collect()
}

fn agrees<T: Ticks>(systems: &[Vec<Constraint>; 2], limit: usize) {
    let halves = systems.each_ref().map(|system| half_spaces(system));
    let units = (0..3).flat_map(|variable| [false, true].map(|up| Normal::unit(variable, up)));
    let mut normals = Vec::new();
    for normal in halves.iter().flatten().map(|half| half.0.clone()).chain(units) {
        if !normals.contains(&normal) {
            normals.push(normal);
        }
    }
    let mut slots: Vec<_> = normals.iter().cloned().map(Slot::new).collect();
    slots.iter_mut().step_by(3).for_each(|slot| slot.accommodate(&"2/3".parse().unwrap()));
    let template = Arc::new(Template::new(slots, normals.len(), limit));
    assert_eq!(template.is_compiled(), limit > 0);
    let scale = Scale::ONE.including(&Rational::decimal(1, 1));
    let grid = match T::GREATEST {
        Some(greatest) => Grid::new(greatest, scale, &template.weight(), &Rational::ONE).unwrap(),
        None => Grid::exact(),
    };

    let all: Vec<_> = (0..normals.len()).collect();
    let [first, second] = [0, 1].map(|side| {
        let mut bounds = vec![T::infinite(&grid); normals.len()];
        for (normal, bound) in &halves[side] {
            let slot = normals.iter().position(|other| other == normal).unwrap();
            let value = bound.value() * template.slots()[slot].multiple();
            let bound = T::encode(&Bound::new(value, bound.is_strict()), &grid).unwrap();
            bounds[slot] = bound.min(bounds[slot].clone());
        }
        let proper = systems[side].iter().filter(|one| !one.direction().terms().is_empty());
        let polyhedron: Polyhedron = proper.cloned().collect();
        let is_empty = template.is_empty(&template.emptiness(&all, all.len()), &bounds, &grid);
        assert_eq!(is_empty, polyhedron.is_empty());
        (!is_empty).then_some((bounds, polyhedron))
    });
    let Some((mut bounds, mut polyhedron)) = first else { return };
    if let Some((outer_bounds, outer)) = second {
        assert_eq!(template.includes(&outer_bounds, &bounds, &grid), outer.includes(&polyhedron));
    }
    let mut facets = Default::default();
    template.facets(&mut bounds, &grid, &mut facets);
    polyhedron.minimize();
    assert_eq!(facets.polyhedron().to_string(), polyhedron.to_string());
    for variable in 0..3 {
        assert_eq!(Some(facets.range(variable)), polyhedron.range(variable));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn sums_agree_with_elimination(first in system(5), second in system(1)) {
        let systems = [first, second];
        agrees::<i64>(&systems, 1000);
        agrees::<i128>(&systems, 1000);
        agrees::<Exact>(&systems, 1000);
        agrees::<i64>(&systems, 0);
    }
}

#[test]
fn a_number_off_the_grid_or_too_large_for_it_is_refused() {
    let scale = Scale::ONE.including(&Rational::decimal(1, 2));
    let grid = Grid::new(i64::MAX.into(), scale, &3.into(), &2.into()).unwrap();
    let input = |text: &str| i64::input(&text.parse().unwrap(), &grid);
    assert_eq!(
        input("-1.250").unwrap().decode(&grid),
        Some(Bound::new(Rational::decimal(-125, 2), false))
    );
    assert_eq!([input("0.125"), input("0.0025"), input("1/3"), input("1e15")], [None; 4]);
}
