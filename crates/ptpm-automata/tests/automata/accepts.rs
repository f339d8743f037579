//! Concrete acceptance of a window.

use ptpm_automata::Boundary::{self, Closed, Either, Open};
use ptpm_automata::{Guard, Label, LocationId, Pta, TimedWord};

use crate::{chain, q};

/// The boundaries under which `pta` accepts the window of `word`.
fn boundaries(pta: &Pta, word: &[(&str, i32)], [start, end]: [&str; 2]) -> Vec<Boundary> {
    let word = TimedWord::from_pairs(word.iter().copied()).unwrap();
    let accepts = |boundary: &Boundary| pta.accepts(&word, &q(start), &q(end), &[], *boundary);
    [Closed, Open, Either].into_iter().filter(accepts).collect()
}

#[test]
fn the_boundary_decides_on_events_at_the_ends() {
    let pta = chain(["a", "b"]).build().unwrap();
    let at = |window| boundaries(&pta, &[("x", 1), ("a", 2), ("b", 3), ("x", 4)], window);
    assert_eq!(at(["1.5", "3.5"]), [Closed, Open, Either]);
    assert_eq!(at(["2", "3"]), [Closed, Either]);
    assert_eq!(at(["1", "4"]), [Open, Either]);
    assert_eq!(at(["1", "3"]), [Either]);
    assert_eq!(at(["0.5", "3.5"]), []);
    assert_eq!(at(["2.5", "3.5"]), []);
}

#[test]
fn only_either_splits_events_of_equal_time() {
    let pta = chain(["a", "b"]).build().unwrap();
    assert_eq!(boundaries(&pta, &[("x", 1), ("a", 1), ("b", 2)], ["1", "3"]), [Either]);
    assert_eq!(boundaries(&pta, &[("a", 1), ("b", 1)], ["1", "1"]), [Either]);
}

#[test]
fn a_window_may_begin_at_time_zero_but_not_before() {
    let pta = chain(["a"]).build().unwrap();
    assert_eq!(boundaries(&pta, &[("a", 0)], ["0", "1"]), [Closed, Either]);
    assert_eq!(boundaries(&pta, &[("a", 0)], ["-1", "1"]), []);
}

#[test]
fn a_window_may_hold_no_event() {
    let pta = chain([Label::End]).build().unwrap();
    let at = |window| boundaries(&pta, &[("a", 2), ("a", 5)], window);
    assert_eq!(at(["0", "1"]), [Closed, Open, Either]);
    assert_eq!(at(["2", "5"]), [Open, Either]);
    assert_eq!(at(["6", "99"]), [Closed, Open, Either]);
    assert_eq!(at(["1", "3"]), []);
    assert_eq!(at(["4", "3"]), []);
}

#[test]
fn a_wildcard_reads_one_event_and_never_the_end() {
    let pta = chain([Label::Any, Label::any_except(["a"])]).build().unwrap();
    assert_eq!(boundaries(&pta, &[("a", 1), ("z", 2)], ["0", "3"]).len(), 3);
    assert_eq!(boundaries(&pta, &[("z", 1), ("a", 2)], ["0", "3"]), []);
    assert_eq!(boundaries(&pta, &[("z", 1)], ["0", "3"]), []);
}

#[test]
fn an_invariant_holds_from_entry_to_exit() {
    let mut builder = chain(["a"]);
    let x = builder.clock("x");
    builder.invariant(LocationId::new(1), Guard::ge(x, 1).and(Guard::le(x, 3)));
    let pta = builder.build().unwrap();
    assert_eq!(boundaries(&pta, &[("a", 2)], ["1", "4"]).len(), 3);
    assert_eq!(boundaries(&pta, &[("a", 2)], ["1.5", "4"]), []);
    assert_eq!(boundaries(&pta, &[("a", 2)], ["1", "4.5"]), []);
}

#[test]
fn guards_are_read_before_resets_and_with_the_given_parameters() {
    let mut builder = Pta::builder();
    let (x, p) = (builder.clock("x"), builder.parameter("p"));
    let only = builder.location("only");
    builder.initial(only).accepting(only).constrain(Guard::lt(p, 3));
    builder.edge(only, "a", only).guard(Guard::ge(x, p)).reset(x);
    let pta = builder.build().unwrap();
    let accepts = |times: &[i32], values: &[_]| {
        let word = TimedWord::from_pairs(times.iter().map(|&time| ("a", time))).unwrap();
        pta.accepts(&word, &q("0"), &q("9"), values, Closed)
    };
    assert!(accepts(&[3, 5], &[q("2")]));
    assert!(!accepts(&[3, 5], &[q("2.1")]));
    assert!(!accepts(&[4, 8], &[q("3")]));
    assert!(!accepts(&[3, 5], &[q("-1")]));
    assert!(!accepts(&[3, 5], &[]));
}
