//! The results of the paper.

use std::path::Path;

use ptpm_automata::Boundary::{Closed, Open};
use ptpm_automata::{ParamId, Product, Pta, TimedWord};
use ptpm_poly::{Bound, Interval, Union};
use ptpm_reach::{Budget, Goal, ZoneGraph};

use super::patterns::{accel, blowup, gear, intro, running};
use super::{matches, number, scope, show, word};
use crate::reduction::{make_symbolic, optimum, word_to_pta};
use crate::scope::PARAMETERS;

const INTRO: &str = "a 0.5 a 0.9 b 1.3 b 1.7 a 2.8 a 3.7 a 4.9 a 5.3 a 6.0";

/// The values of a parameter in the piece that is best for it.
fn best(pattern: &Pta, word: &TimedWord, parameter: usize, goal: Goal) -> Interval {
    let id = ParamId::new(parameter);
    let piece = optimum(pattern, word, &scope(Closed), id, goal, Budget::default());
    piece.unwrap().unwrap().region.range(PARAMETERS + parameter).unwrap()
}

#[test]
fn the_first_example_has_its_three_matches_and_its_optima() {
    let expected = [
        "4..7: 1.7 < start, start + p < 2.8, 4.9 <= end < 5.3, 0 <= p, 1.2 < q",
        "5..8: 2.8 < start, start + p < 3.7, 5.3 <= end < 6, 0 <= p, 1.2 < q",
        "6..9: 3.7 < start, start + p < 4.9, 6 <= end, 0 <= p, 0.7 < q",
    ];
    assert_eq!(show(&matches(&intro(), &word(INTRO), Closed)), expected);
    assert_eq!(best(&intro(), &word(INTRO), 1, Goal::Minimize).to_string(), "(0.7, inf)");
    assert_eq!(best(&intro(), &word(INTRO), 0, Goal::Maximize).to_string(), "[0, 1.2)");
    let fixed = intro().fixed("p", 1).unwrap().fixed("q", 1).unwrap();
    assert_eq!(show(&matches(&fixed, &word(INTRO), Open)), ["6..9: 3.7 <= start < 3.9, 6 < end"]);
}

#[test]
fn the_running_example_has_its_one_match() {
    let found = matches(&running(), &word("a 0.7 a 2.0 a 4.1"), Closed);
    assert_eq!(show(&found), ["1..3: 0.7 < start < 1, 4.1 < start + p, 4.1 <= end < 5.1"]);
}

#[test]
fn the_public_constructions_give_the_match_set() {
    let parts = [make_symbolic(&intro(), Closed).unwrap(), word_to_pta(&word(INTRO))];
    assert_eq!(parts[0].parameters(), ["start", "end", "p", "q"]);
    let values = ZoneGraph::new(Product::new(&parts).unwrap()).synthesize(Budget::default());
    let pieces = matches(&intro(), &word(INTRO), Closed).into_iter();
    assert_eq!(values.exact(), Some(pieces.map(|piece| piece.region).collect::<Union>()));
}

fn check(pattern: &Pta, log: &str, count: usize, least: &str, is_strict: bool) {
    let folder = std::env::var_os("PTPM_DATA").expect("PTPM_DATA names the folder of the data");
    let path = Path::new(&folder).join("logs").join(log).with_extension("txt");
    let word = word(&std::fs::read_to_string(path).unwrap());
    assert_eq!(matches(pattern, &word, Closed).len(), count, "{log}");
    let range = best(pattern, &word, 0, Goal::Minimize);
    assert_eq!(range.lower(), Some(&Bound::new(number(least), is_strict)), "{log}");
}

#[test]
#[ignore = "needs the paper's logs in PTPM_DATA"]
fn gear_has_its_counts_and_optima() {
    for (log, count) in [("gear-1000", 379), ("gear-5000", 1974), ("gear-10000", 3816)] {
        check(&gear(), log, count, "0.12", true);
    }
}

#[test]
#[ignore = "needs the paper's logs in PTPM_DATA"]
fn accel_has_its_counts_and_optima() {
    check(&accel(), "accel-1000", 2, "6.76", false);
    check(&accel(), "accel-5000", 9, "2.2", false);
    check(&accel(), "accel-10000", 13, "2.84", false);
}

#[test]
#[ignore = "needs the paper's logs in PTPM_DATA"]
fn blowup_has_its_counts_and_optima() {
    check(&blowup(), "blowup-200", 5050, "0.01", true);
    check(&blowup(), "blowup-1000", 125_250, "0.01", true);
}
