//! The places where the constructions depart from the paper's.

use ptpm_automata::Boundary::{self, Closed, Either, Open};
use ptpm_automata::{Guard, Pta};

use super::patterns::{X, pta, untimed};
use super::{holds, matches, show, word};

fn found(pattern: &Pta, text: &str, boundary: Boundary) -> Vec<String> {
    show(&matches(pattern, &word(text), boundary))
}

#[test]
fn the_next_event_bounds_the_end() {
    let at = |boundary| found(&untimed(["0 a 1", "1 $ done"]), "b 1 a 2 b 3", boundary);
    assert_eq!(at(Open), ["1..2: 1 <= start < 2, 2 < end <= 3"]);
    assert_eq!(at(Either), ["1..2: 1 <= start <= 2, 2 <= end <= 3"]);
    assert_eq!(at(Closed), ["1..2: 1 < start <= 2, start < end, 2 <= end < 3"]);
}

#[test]
fn a_match_of_the_first_event_has_its_own_start() {
    let pattern = pta(0, [("0 a 1", Guard::gt(X, 1), None), ("1 $ done", Guard::default(), None)]);
    assert_eq!(found(&pattern, "a 3", Closed), ["0..1: 0 <= start < 2, 3 <= end"]);
}

#[test]
fn neither_side_takes_an_event_without_the_other() {
    let pattern = untimed(["0 a 1", "1 b 2", "2 $ done"]);
    assert!(found(&pattern, "a 1 unknown 2 b 3", Closed).is_empty());
    assert!(found(&pattern, "a 1", Closed).is_empty());
    assert!(found(&untimed(["0 . 1", "1 $ done"]), "", Closed).is_empty());
    assert_eq!(found(&pattern, "unknown 1 a 2 b 3", Closed), ["1..3: 1 < start <= 2, 3 <= end"]);
}

#[test]
fn only_either_has_windows_of_no_length() {
    for (boundary, expected) in [(Closed, false), (Open, false), (Either, true)] {
        let found = matches(&untimed(["0 a 0", "0 $ done"]), &word("a 1"), boundary);
        for time in [0, 1, 2] {
            assert_eq!(holds(&found, &[time.into(), time.into()]), expected);
        }
    }
}

#[test]
fn a_window_may_start_at_an_event_at_time_zero() {
    let at = |boundary| found(&untimed(["0 a 1", "1 $ done"]), "a 0", boundary);
    assert_eq!(at(Closed), ["0..1: start = 0, start < end"]);
    assert!(at(Open).is_empty());
}

#[test]
fn only_either_splits_events_of_equal_time() {
    let at = |boundary| found(&untimed(["0 a 1", "1 b 2", "2 $ done"]), "x 1 a 1 b 2", boundary);
    assert!(at(Closed).is_empty() && at(Open).is_empty());
    assert_eq!(at(Either), ["1..3: start = 1, 2 <= end"]);
}

#[test]
fn a_silence_stands_at_the_next_event() {
    let expected = ["0..0: 0 <= start, start < end, end <= 2", "1..1: 2 <= start, start < end"];
    assert_eq!(found(&untimed(["0 $ done"]), "a 2", Open), expected);
}
