//! Uncertain logs, against their readings one by one.

use ptpm_automata::Boundary::{self, Closed};
use ptpm_automata::{Guard, LocationId, Pta, Rational, TimedWord};
use ptpm_poly::Union;
use ptpm_reach::Budget;

use super::patterns::{P, X, Y, free, gear, pta, untimed};
use super::random::Dice;
use super::{BOUNDARIES, holds, matches, scope, show};
use crate::reduction::{
    Piece, ReductionError, UncertainLog, UncertainLogBuilder, uncertain_pieces,
};
use crate::scope::PARAMETERS;

fn possible(pattern: &Pta, log: &UncertainLog, boundary: Boundary) -> Vec<Piece> {
    uncertain_pieces(pattern, log, &scope(boundary), Budget::default()).unwrap()
}

/// Each word in order that takes one of the options for each event.
fn readings(events: &[Vec<(&'static str, Rational)>]) -> Vec<TimedWord> {
    events.iter().fold(vec![TimedWord::new()], |words, options| {
        let longer = |(word, option): (&TimedWord, &(&str, Rational))| {
            let mut word = word.clone();
            word.push(option.clone()).ok().map(|()| word)
        };
        let pairs = words.iter().flat_map(|word| options.iter().map(move |option| (word, option)));
        pairs.filter_map(longer).collect()
    })
}

#[test]
fn uncertain_names_give_the_union_over_the_readings() {
    let union = |pieces: Vec<Piece>| pieces.into_iter().map(|it| it.region).collect::<Union>();
    let mut dice = Dice::default();
    let mut matching = 0;
    for case in 0..200 {
        let (pattern, boundary) = (dice.pattern(), dice.pick(&BOUNDARIES));
        let (mut log, mut events) = (UncertainLog::builder(), Vec::new());
        for event in dice.word(case % 5).iter() {
            let names = [dice.name(), dice.name()];
            log = log.one_of(names, event.time());
            events.push(names.map(|name| (name, event.time().clone())).to_vec());
        }
        let words = readings(&events);
        let each = words.iter().flat_map(|word| matches(&pattern, word, boundary));
        let found = union(possible(&pattern, &log.build().unwrap(), boundary));
        assert_eq!(found, union(each.collect()), "case {case}");
        matching += usize::from(!found.is_empty());
    }
    assert!(matching > 60, "only {matching} cases match");
}

/// At a point of whole numbers, each guard bounds a difference of two times by a whole number.
/// Three unknown times that fit such bounds can be moved to quarters, so those are enough.
#[test]
fn uncertain_times_give_what_some_reading_accepts() {
    let mut dice = Dice::default();
    let mut accepted = 0;
    for case in 0..150 {
        let (pattern, boundary) = (dice.pattern(), dice.pick(&BOUNDARIES));
        let (mut log, mut events) = (UncertainLog::builder(), Vec::new());
        for place in 0..3 {
            let (name, earliest) = (dice.name(), place / 2 + dice.below(2) as i64);
            let latest = earliest + dice.pick(&[0, 1, 1, 2]);
            log = log.between(name, earliest, latest);
            let quarters = 4 * earliest..=4 * latest;
            events.push(quarters.map(|time| (name, Rational::decimal(25 * time, 2))).collect());
        }
        let (log, words) = (log.build(), readings(&events));
        assert_eq!(log.is_err(), words.is_empty(), "case {case}");
        let Ok(log) = log else { continue };
        let found = possible(&pattern, &log, boundary);
        for _ in 0..25 {
            let start = dice.below(3);
            let point = [start, start + dice.below(4), dice.below(3)].map(Rational::from);
            let ([start, end, _], values) = (&point, &point[PARAMETERS..]);
            let expected = words.iter().any(|it| pattern.accepts(it, start, end, values, boundary));
            assert_eq!(holds(&found, &point), expected, "case {case}, {point:?}");
            accepted += usize::from(expected);
        }
    }
    assert!(accepted > 300, "only {accepted} points match");
}

/// Alice and Bob come in at 10 and 12, but the gate missed who was first. Alice leaves at 15,
/// which follows directly on her entry only if she was second.
#[test]
fn the_building_entrance_matches_in_each_reading() {
    let log = [
        ("0 BobEnter 1", 1),
        ("1 AliceEnter 2", 3),
        ("2 BobLeft 3", 6),
        ("3 AliceLeft 4", 8),
        ("4 BobEnter bob", 10),
        ("bob AliceEnter 6", 12),
        ("4 AliceEnter alice", 10),
        ("alice BobEnter 6", 12),
        ("6 AliceLeft done", 15),
    ];
    let log = pta(0, log.map(|(edge, time)| (edge, Guard::equal(X, time), None)));
    let log = UncertainLog::from_automaton(&log).unwrap();
    let enters = ("0 AliceEnter in", Guard::default(), Some(X));
    let leaves = ("in AliceLeft out", Guard::equal(X, P), None);
    let others = ["in BobEnter in", "in BobLeft in", "out $ done"].map(free);
    let stay = pta(1, [enters, leaves].into_iter().chain(others));
    let expected = [
        "1..4: 1 < start <= 3, 8 <= end < 10, p = 5",
        "4..7: 8 < start <= 10, 15 <= end, p = 5",
        "5..7: 10 < start <= 12, 15 <= end, p = 3",
    ];
    assert_eq!(show(&possible(&stay, &log, Closed)), expected);
}

/// `C` comes at 10 and at least 6 after `B`, so `B` is over by 4, and 3 after `A` at the most.
/// The branch in which `B` comes at once leads nowhere.
#[test]
fn a_match_needs_a_reading_of_the_rest_of_the_log() {
    let mut steps = vec![("0 A 1", Guard::equal(X, 1), None), free("2 D 3")];
    steps.push(("1 B 2", Guard::ge(X, 3), Some(Y)));
    steps.push(("3 C done", Guard::equal(X, 10).and(Guard::ge(Y, 6)), None));
    steps.push(("1 B stuck", Guard::equal(X, 1), None));
    let log = UncertainLog::from_automaton(&pta(0, steps)).unwrap();
    let gap = [("0 A 1", Guard::default(), Some(X)), ("1 B 2", Guard::equal(X, P), None)];
    let found = possible(&pta(1, gap.into_iter().chain([free("2 $ done")])), &log, Closed);
    assert_eq!(found.len(), 1);
    assert_eq!(found[0].region.range(PARAMETERS).unwrap().to_string(), "[2, 3]");
    assert_eq!(found[0].region.range(1).unwrap().to_string(), "[3, 10)");
}

#[test]
fn an_event_may_be_missing_or_unknown_and_time_goes_on_after_the_log() {
    let at = |edge, time| (edge, Guard::equal(X, time), None);
    let log = pta(0, [at("0 A 1", 1), at("1 C 2", 2), free("1 - 2"), at("2 . done", 3)]);
    let mut log = log.to_builder();
    log.invariant(LocationId::new(3), Guard::le(X, 3));
    let log = UncertainLog::from_automaton(&log.build().unwrap()).unwrap();
    assert_eq!(show(&possible(&gear(), &log, Closed)), ["0..2: 0 <= start <= 1, 3 <= end, 2 < p"]);
}

#[test]
fn the_work_on_a_long_log_is_linear() {
    let pair = |log: UncertainLogBuilder, time: i32| {
        log.one_of(["A", "C"], 3 * time).between("B", 3 * time + 1, 3 * time + 2)
    };
    let log = (0..500).fold(UncertainLog::builder(), pair).build().unwrap();
    let found = uncertain_pieces(&gear(), &log, &scope(Closed), Budget::new(10_000));
    assert_eq!(found.unwrap().len(), 500);
}

#[test]
fn an_automaton_that_is_no_log_is_refused() {
    let error = |log: Pta| UncertainLog::from_automaton(&log).unwrap_err();
    let looping = untimed(["0 a 1", "1 b 1", "1 c done"]);
    assert_eq!(error(looping), ReductionError::CyclicLog("1".into()));
    assert!(matches!(error(untimed(["0 a done", "done - 0"])), ReductionError::CyclicLog(_)));
    assert_eq!(error(pta(1, [free("0 a done")])), ReductionError::ParameterInLog("p".into()));
    assert_eq!(error(untimed(["0 $ done"])), ReductionError::EndInLog("0".into()));
    let backwards = [("0 a 1", Guard::gt(X, 2), None), ("1 a done", Guard::le(X, 2), None)];
    assert_eq!(error(pta(0, backwards)), ReductionError::NoReading);
    let cases = (0..300).map(|lead| ("0 a done", Guard::equal(X - Y, lead), None));
    assert!(matches!(error(pta(0, cases)), ReductionError::TangledLog { limit: 256, .. }));
}

#[test]
fn an_event_that_cannot_happen_is_named_by_its_number() {
    let first = || UncertainLog::builder().between("a", 3, 9);
    let nameless = first().one_of([""; 0], 4);
    for log in [nameless, first().event("b", 2), first().between("b", 5, 4)] {
        assert_eq!(log.build().unwrap_err(), ReductionError::ImpossibleEvent(2));
    }
    let negative = UncertainLog::builder().event("a", -1).build();
    assert_eq!(negative.unwrap_err(), ReductionError::ImpossibleEvent(1));
}
