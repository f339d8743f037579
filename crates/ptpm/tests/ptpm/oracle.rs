//! The matcher against the definition of a match.

use proptest::prelude::*;
use ptpm::{Match, Matcher, Rational, TimedWord, strategies};

use crate::common::{check, q};

/// Points on and just beside the faces of a match.
fn near(one: &Match) -> Vec<Vec<Rational>> {
    let witness = one.witness();
    let inside: Vec<_> =
        [witness.start(), witness.end()].into_iter().chain(witness.parameters()).cloned().collect();
    let mut points = vec![inside.clone()];
    for constraint in one.region().constraints() {
        let terms = constraint.direction().terms();
        let left: Rational =
            terms.iter().map(|(variable, factor)| &inside[*variable] * factor).sum();
        for (variable, factor) in terms {
            for nudge in ["-0.01", "0", "0.01"] {
                let mut point = inside.clone();
                point[*variable] +=
                    &((constraint.value() - &left).checked_div(factor).unwrap() + q(nudge));
                points.push(point);
            }
        }
    }
    points
}

/// A point whose window ends on or beside events. It owes nothing to the matcher's answer.
fn on_the_grid(word: &TimedWord, [from, to, nudges, p, other]: [usize; 5]) -> Vec<Rational> {
    let time = |place: usize, nudge: usize| {
        let event = word.get(place % (word.len() + 1)).map(|event| event.time().clone());
        event.unwrap_or_default()
            + q(["0", "0", "-0.25", "0.25", "-0.5", "0.5", "-1", "2"][nudge % 8])
    };
    let mut point = vec![time(from, nudges), time(to, nudges / 8)];
    point.sort();
    point.extend([p, other].map(|value| Rational::from(value % 12) * q("0.25")));
    point
}

#[test]
fn the_match_set_holds_exactly_the_points_that_the_pattern_accepts() {
    let picks = prop::collection::vec(prop::array::uniform5(0..840_usize), 60);
    let cases = (strategies::pta(), strategies::word(6), strategies::boundary(), picks);
    check(1000, 50, cases, |(pta, word, boundary, picks)| {
        let matches = Matcher::builder().boundary(boundary).build(&pta)?.match_set(&word)?;
        let sampled = matches.iter().step_by(matches.len() / 4 + 1).flat_map(near);
        for point in sampled.chain(picks.into_iter().map(|pick| on_the_grid(&word, pick))) {
            let (start, end, parameters) = (&point[0], &point[1], &point[2..]);
            let accepts = pta.accepts(&word, start, end, parameters, boundary);
            prop_assert_eq!(matches.contains(start, end, parameters), accepts, "at {:?}", point);
        }
        Ok(!matches.is_empty())
    });
}

#[test]
fn a_match_is_minimal_distinct_and_knows_its_ranges() {
    let cases = (strategies::pta(), strategies::word(6), strategies::boundary());
    check(500, 50, cases, |(pta, word, boundary)| {
        let matches = Matcher::builder().boundary(boundary).build(&pta)?.match_set(&word)?;
        for (place, one) in matches.iter().enumerate() {
            prop_assert!(!matches[..place].contains(one), "{} comes twice", one);
            let (region, witness) = (one.region(), one.witness());
            prop_assert!(one.contains(witness.start(), witness.end(), witness.parameters()));
            let mut minimal = region.clone();
            minimal.minimize();
            prop_assert_eq!(region.to_string(), minimal.to_string());
            for (variable, name) in one.variables().iter().enumerate() {
                prop_assert_eq!(one.range(name), region.range(variable));
            }
        }
        Ok(!matches.is_empty())
    });
}
