//! The worked examples of the paper.

use ptpm_automata::Boundary::{Closed, Open};
use ptpm_automata::{ParamId, Product, Pta, TimedWord};
use ptpm_poly::{Interval, Union};
use ptpm_reach::{Budget, Goal, ZoneGraph};

use super::patterns::{intro, running};
use super::{matches, scope, show, word};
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
