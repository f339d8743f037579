//! The reduction against concrete acceptance.

use ptpm_automata::{Boundary, Guard, Label, Pta};
use ptpm_reach::{Budget, Goal};

use super::patterns::{P, X, free, gear, pta};
use super::random::Dice;
use super::{BOUNDARIES, holds, matches, scope, show, word};
use crate::reduction::{Piece, ReductionError, make_symbolic, optimum, pieces};
use crate::scope::{PARAMETERS, Scope};

#[test]
fn the_pieces_hold_exactly_the_accepted_windows() {
    let mut dice = Dice::default();
    let mut accepted = 0;
    for case in 0..600 {
        let (pattern, word) = (dice.pattern(), dice.word(case % 7));
        for boundary in BOUNDARIES {
            let (since, until) = (dice.pick(&[0, 0, 1]).into(), dice.pick(&[9, 9, 3]).into());
            let scope = Scope { boundary, since: Some(since), until: Some(until) };
            let found = pieces(&pattern, &word, &scope, Budget::default()).unwrap();
            for _ in 0..60 {
                let start = dice.half(4);
                let point = [start.clone(), start + dice.half(4), dice.half(3)];
                let [start, end, _] = &point;
                let expected = pattern.accepts(&word, start, end, &point[PARAMETERS..], boundary)
                    && Some(start) >= scope.since.as_ref()
                    && Some(end) <= scope.until.as_ref();
                assert_eq!(holds(&found, &point), expected, "case {case}, {scope:?}, {point:?}");
                accepted += usize::from(expected);
            }
        }
    }
    assert!(accepted > 5000, "only {accepted} points match");
}

/// A key that is least for the piece in which `p` gets furthest towards `goal`.
fn rank(piece: &Piece, goal: Goal) -> impl Ord + std::fmt::Debug + use<> {
    let range = piece.region.range(PARAMETERS).unwrap();
    match goal {
        Goal::Minimize => range.lower().map(|bound| (bound.value().clone(), bound.is_strict())),
        Goal::Maximize => range.upper().map(|bound| (-bound.value(), bound.is_strict())),
    }
}

#[test]
fn the_optimum_is_the_extreme_of_the_match_set() {
    let mut dice = Dice::default();
    for case in 0..600 {
        let (pattern, word, boundary) = (dice.pattern(), dice.word(7), dice.pick(&BOUNDARIES));
        let all = matches(&pattern, &word, boundary);
        for goal in [Goal::Minimize, Goal::Maximize] {
            let best = optimum(&pattern, &word, &scope(boundary), P, goal, Budget::default());
            let best = best.unwrap();
            let extreme = all.iter().map(|piece| rank(piece, goal)).min();
            assert_eq!(best.as_ref().map(|piece| rank(piece, goal)), extreme, "case {case}");
            assert!(best.is_none_or(|best| {
                all.iter().any(|it| it.events == best.events && it.region.includes(&best.region))
            }));
        }
    }
}

#[test]
fn a_piece_goes_only_for_a_larger_one_of_the_same_events() {
    let ends = [Guard::lt(P, 1), Guard::lt(P, 2), Guard::lt(P, 2), Guard::gt(P, 5)];
    let ends = ends.map(|guard| ("1 $ done", guard.and(Guard::equal(X, 0)), None));
    let pattern = pta(1, ends.into_iter().chain([free("0 a 1")]));
    let expected = [
        "0..1: start = 1, end = 1, 0 <= p < 2",
        "0..1: start = 1, end = 1, 5 < p",
        "1..2: start = 1, end = 1, 0 <= p < 2",
        "1..2: start = 1, end = 1, 5 < p",
    ];
    assert_eq!(show(&matches(&pattern, &word("a 1 a 1"), Boundary::Either)), expected);
}

#[test]
fn a_search_that_is_cut_short_is_an_error() {
    let (word, scope, budget) = (word("A 1 B 5 A 6 B 7"), Scope::default(), Budget::new(9));
    let error = ReductionError::Exhausted(budget);
    assert_eq!(pieces(&gear(), &word, &scope, budget).unwrap_err(), error);
    assert_eq!(optimum(&gear(), &word, &scope, P, Goal::Minimize, budget).unwrap_err(), error);
}

/// `a`, and then the end exactly the parameter later.
fn named(clock: &str, parameter: &str) -> Pta {
    let mut builder = Pta::builder();
    let (x, p) = (builder.clock(clock), builder.parameter(parameter));
    let [first, second, third] = ["waiting", "ended", "matched"].map(|name| builder.location(name));
    builder.initial(first).accepting(third).edge(first, "a", second).reset(x);
    builder.edge(second, Label::End, third).guard(Guard::equal(x, p));
    builder.build().unwrap()
}

#[test]
fn a_pattern_may_use_the_names_of_the_reduction() {
    let found = |pattern| show(&matches(&pattern, &word("b 1 a 2 b 4"), Boundary::Closed));
    assert_eq!(found(named("x", "p")).len(), 1);
    for (clock, parameter) in [("x_abs", "x_abs_"), ("start", "x_abs"), ("end", "end_")] {
        assert_eq!(found(named(clock, parameter)), found(named("x", "p")));
    }
    let error = make_symbolic(&named("x", "end"), Boundary::Closed);
    assert_eq!(error, Err(ReductionError::ReservedName("end".into())));
}
