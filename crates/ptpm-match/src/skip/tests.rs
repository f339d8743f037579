//! The tables against the paper's values, and against matches found without skipping.

use ptpm_automata::Relation::{Eq, Ge, Gt, Le, Lt};
use ptpm_automata::{Boundary, Guard, Label, LocationId, Pta, TimedWord};
use ptpm_reach::Budget;

use super::{Overlaps, QuickSearch, TABLE_BUDGET};
use crate::reduction::Embedding;
use crate::reduction::tests::patterns::{
    P, X, Y, accel, blowup, free, gear, only_timing, pta, running, untimed,
};
use crate::reduction::tests::random::Dice;
use crate::reduction::tests::{matches, number};
use crate::scope::PARAMETERS;

/// The non-parametric shift at a location, and its entries.
fn row(pattern: &Pta, location: usize, budget: Budget) -> (usize, Vec<String>) {
    let (table, location) = (Overlaps::new(pattern, budget), LocationId::new(location));
    let entries = table.escapes(location).iter().map(|entry| {
        let pieces = entry.pieces().iter().map(|piece| piece.display(&["p"]).to_string());
        pieces.collect::<Vec<_>>().join(" or ")
    });
    (table.non_parametric(location), entries.collect())
}

#[test]
fn the_second_gear_shifts_accel_by_three() {
    let table = QuickSearch::new(&accel()).unwrap();
    assert_eq!(table.shortest(), 5);
    let names = [Some("A"), Some("B"), Some("C"), Some("D"), Some("F"), None];
    assert_eq!(names.map(|name| table.shift(name)), [4, 3, 2, 1, 1, 6]);
    assert_eq!(names.map(|name| table.may_be_last(name)), [false, false, false, true, true, false]);
}

#[test]
fn quick_search_needs_an_event_in_every_match() {
    assert!(QuickSearch::new(&untimed(["0 a 0", "0 $ done"])).is_none());
    assert!(QuickSearch::new(&untimed(["0 a 0", "1 $ done"])).is_none());
    assert!(QuickSearch::new(&untimed(["0 a done", "done $ 0"])).is_none());
}

#[test]
fn wildcards_shift_the_events_that_they_read_and_dead_ends_shift_none() {
    let mut builder = untimed(["0 a 1", "2 b 3", "3 $ done", "2 c stuck"]).to_builder();
    builder.edge(LocationId::new(1), Label::any_except(["a", "d"]), LocationId::new(2));
    let table = QuickSearch::new(&builder.build().unwrap()).unwrap();
    let names = [Some("a"), Some("b"), Some("c"), Some("d"), None];
    assert_eq!(names.map(|name| table.shift(name)), [3, 1, 2, 4, 2]);
}

#[test]
fn a_long_pattern_has_a_bounded_look_ahead_and_few_entries() {
    let edges: Vec<_> = (0..300).map(|place| format!("{place} e{place} {}", place + 1)).collect();
    let pattern = pta(0, edges.iter().map(|edge| free(edge)).chain([free("300 $ done")]));
    let table = QuickSearch::new(&pattern).unwrap();
    assert_eq!(
        [table.shortest(), table.shift(Some("e0")), table.shift(Some("e299"))],
        [256, 256, 257]
    );
    let pattern = pta(0, edges[..20].iter().map(|edge| free(edge)).chain([free("20 $ done")]));
    assert_eq!(row(&pattern, 20, Budget::new(100_000)).0, 17);
}

/// The second `a` came less than `p - 1` after the first, and a match from it needs more than 1.
#[test]
fn the_running_example_shifts_by_two_at_two() {
    assert_eq!(row(&running(), 2, TABLE_BUDGET), (1, vec!["0 <= p <= 2".into()]));
}

/// The last gap was below `p`, and a match one event later needs it above 1.
#[test]
fn only_timing_skips_further_with_parameters_than_without() {
    assert_eq!(row(&only_timing(), 3, TABLE_BUDGET), (1, vec!["0 <= p <= 1".into()]));
}

#[test]
fn names_alone_can_rule_a_trial_out() {
    assert_eq!(row(&gear(), 2, TABLE_BUDGET), (2, vec!["0 <= p".into()]));
    assert_eq!(row(&blowup(), 2, TABLE_BUDGET).0, 2);
    let table = Overlaps::new(&accel(), TABLE_BUDGET);
    let shift = |name| {
        let place = accel().locations().iter().position(|location| location.name() == name);
        table.non_parametric(LocationId::new(place.unwrap()))
    };
    assert_eq!(["0", "1", "2", "3", "4"].map(shift), [1, 1, 2, 3, 4]);
    assert_eq!(shift("h4"), 1, "F A B C D F holds two matches");
}

/// Three `a`, with gaps that `first` and `second` bound.
fn gaps<const N: usize>(first: [Guard; N], second: Guard) -> Pta {
    let before = [("0 a 1", Guard::default(), Some(X))];
    let first = first.map(|guard| ("1 a 2", guard, Some(X)));
    pta(1, before.into_iter().chain(first).chain([("2 a 3", second, None), free("3 $ done")]))
}

/// The second gap is `p`, and is the first of the next trial. So V is `p < 1 or 2 < p < 3`.
#[test]
fn what_lies_between_the_pieces_of_a_union_escapes() {
    let first = [Guard::lt(X, 1), Guard::gt(X, 2).and(Guard::lt(X, 3))];
    let table = Overlaps::new(&gaps(first, Guard::equal(X, P)), TABLE_BUDGET);
    let entry = &table.escapes(LocationId::new(3))[0];
    let escapes = ["0.5", "1", "2", "2.5", "3"].map(|value| entry.contains(&[number(value)]));
    assert_eq!(escapes, [false, true, true, false, true]);
}

/// With one valuation, no gap could be both above `p` and below it.
#[test]
fn the_later_match_may_use_another_valuation() {
    let pattern = gaps([Guard::gt(X, P)], Guard::lt(X, P));
    assert_eq!(row(&pattern, 3, TABLE_BUDGET), (1, vec![]));
}

/// On `a 1, a 1, a 1` a match starts at the very time of the event before it.
#[test]
fn equal_times_let_trials_overlap() {
    let at_once = |edge| (edge, Guard::equal(X, 0), None);
    let pattern = pta(0, [at_once("0 a 1"), at_once("1 a 2"), free("2 $ done")]);
    assert_eq!(row(&pattern, 2, TABLE_BUDGET), (1, vec![]));
}

/// A match needs thirty ticks, which a small budget does not get to.
#[test]
fn what_a_search_did_not_explore_rules_nothing_out() {
    let tick = ("0 a 0", Guard::equal(X, 1), Some(X));
    let end = ("0 $ done", Guard::ge(Y, 30).and(Guard::equal(X, 0)), None);
    let pattern = pta(0, [tick, end]);
    for states in (0..200).step_by(10) {
        assert_eq!(row(&pattern, 0, Budget::new(states)), (1, vec![]));
    }
}

/// The events at which a match of `pattern` begins.
fn beginnings(pattern: &Pta, word: &TimedWord) -> Vec<usize> {
    matches(pattern, word, Boundary::Either).iter().map(|piece| piece.events.start).collect()
}

#[test]
fn quick_search_skips_no_match() {
    let mut dice = Dice::default();
    let mut skipped = 0;
    for case in 0..500 {
        let (pattern, word) = (dice.pattern(), dice.word(12));
        let Some(table) = QuickSearch::new(&pattern) else { continue };
        let name = |place| word.get(place).map(|event| event.name());
        let begins = beginnings(&pattern, &word);
        for &first in &begins {
            let last = name(first + table.shortest() - 1);
            assert!(last.is_some() && table.may_be_last(last), "case {case}");
        }
        for trial in 0..word.len() - table.shortest() {
            let ruled_out = trial + 1..trial + table.shift(name(trial + table.shortest()));
            assert!(!begins.iter().any(|first| ruled_out.contains(first)), "case {case}");
            skipped += if begins.is_empty() { 0 } else { ruled_out.len() };
        }
    }
    assert!(skipped > 300, "only {skipped} trials are skipped");
}

/// The pattern whose matches are the runs of `pattern` to `location`.
fn runs_to(pattern: &Pta, location: LocationId) -> Pta {
    let mut copy = Embedding::new(Pta::builder(), pattern, str::to_owned);
    copy.copy_initial_locations();
    copy.copy_event_edges(&Guard::default());
    copy.builder.accepting(location);
    copy.builder.build().unwrap().with_end_edges()
}

/// A pattern in which only the gaps between events tell trials apart.
fn rhythm(dice: &mut Dice) -> Pta {
    let mut gap = |edge| {
        let (relation, bound) = (dice.pick(&[Lt, Le, Eq, Ge, Gt]), dice.pick(&[P + 0, 1.into()]));
        (edge, Guard::compare(X, relation, bound), dice.pick(&[Some(X), Some(X), None]))
    };
    pta(1, ["0 . 1", "1 . 2", "2 . 3"].map(&mut gap).into_iter().chain([free("3 $ done")]))
}

#[test]
fn overlaps_skip_no_match_on_any_budget() {
    let mut dice = Dice::default();
    let (mut certain, mut parametric) = (0, 0);
    for case in 0..800 {
        let pattern = if case % 4 == 0 { rhythm(&mut dice) } else { dice.pattern() };
        let word = dice.word(16);
        let table = Overlaps::new(&pattern, Budget::new(dice.pick(&[60, 150, 1000, 1000])));
        let begins = beginnings(&pattern, &word);
        for location in pattern.location_ids().filter(|_| !begins.is_empty()) {
            let entries = table.escapes(location);
            for run in matches(&runs_to(&pattern, location), &word, Boundary::Either) {
                for (entry, shift) in entries.iter().zip(1..) {
                    let is_met = entry.pieces().iter().any(|piece| {
                        !piece.renamed(|k| PARAMETERS + k).intersection(&run.region).is_empty()
                    });
                    let is_certain = shift < table.non_parametric(location);
                    assert!(is_met || !is_certain, "case {case}");
                    assert!(
                        !is_met || !begins.contains(&(run.events.start + shift)),
                        "case {case}"
                    );
                    certain += usize::from(is_certain);
                    parametric += usize::from(is_met && !is_certain);
                }
            }
        }
    }
    assert!(certain > 100 && parametric > 10, "only {certain} and {parametric} are skipped");
}
