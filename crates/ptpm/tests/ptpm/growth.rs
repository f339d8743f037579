//! Live state stays small wherever the pattern allows it, and the results stay right.

use proptest::prelude::*;
use ptpm::{
    Algorithm, Boundary, Goal, Match, MatchError, Matcher, Monitor, TimedWord, parse_dot,
    parse_expr, strategies,
};

use crate::common::{check, q, scope, word};

const EVENTS: usize = 20_000;
const SMALL: usize = 64 << 10;

fn monitor(text: &str, max_memory: usize) -> Monitor {
    Matcher::builder().max_memory(max_memory).build(&parse_expr(text).unwrap()).unwrap().monitor()
}

/// Pushes `names` over and over, one a second, and counts the matches.
fn cycle(monitor: &mut Monitor, names: &[&str]) -> Result<usize, MatchError> {
    names.iter().copied().cycle().zip(0..EVENTS).map(|event| Ok(monitor.push(event)?.count())).sum()
}

#[test]
fn a_deadline_on_a_later_edge_keeps_memory_flat() {
    for text in ["A (.* D)%(<5)", "(A .* D)%(<5)", "A ((. | . .)* B .* D)%(=5)", "A (.* D $)%(<5)"]
    {
        let mut monitor = monitor(text, SMALL);
        assert_eq!(cycle(&mut monitor, &["A", "B", "A"]), Ok(0), "{text}");
        assert!(monitor.stats().peak_configurations() < 200, "{text}: {:?}", monitor.stats());
    }
}

#[test]
fn a_deadline_through_a_bounded_parameter_keeps_memory_flat() {
    let pta = ptpm::constrain(&parse_expr("A (.* D)%(<p)").unwrap(), "p <= 5").unwrap();
    let mut monitor = Matcher::builder().max_memory(SMALL).build(&pta).unwrap().monitor();
    assert_eq!(cycle(&mut monitor, &["A"]), Ok(0));
}

#[test]
fn trials_that_differ_only_in_their_origin_move_as_one() {
    let nondeterministic = r#"digraph { even [init=1]; done [match=1];
        even -> even [label=a]; even -> odd [label=a]; odd -> even [label=a]; even -> done [label=b] }"#;
    for pta in [parse_expr("(a | a a)* b").unwrap(), parse_dot(nondeterministic).unwrap()] {
        let mut monitor = Matcher::new(&pta).unwrap().monitor();
        assert_eq!(cycle(&mut monitor, &["a"]), Ok(0));
        assert_eq!(monitor.push(("b", EVENTS)).unwrap().count(), 0);
        let firsts = monitor.finish().unwrap().map(|one| one.events().start);
        assert!(firsts.eq(0..=EVENTS));
    }
    let mut monitor = monitor("(a a)* b", usize::MAX);
    assert_eq!(cycle(&mut monitor, &["a"]), Ok(0));
    assert!(monitor.stats().peak_configurations() < 20, "{:?}", monitor.stats());
}

#[test]
fn crowds_that_die_give_their_memory_back() {
    let mut names = ["a"; 50];
    names[49] = "c";
    assert_eq!(cycle(&mut monitor("(a a)* b", SMALL), &names), Ok(0));
}

#[test]
fn a_trial_that_sleeps_until_its_timeout_fires_on_time() {
    let mut monitor = monitor("A ([^D]* $)%(=100)", usize::MAX);
    let ends = |settled: Result<Vec<Match>, MatchError>| -> Vec<_> {
        settled.unwrap().iter().map(|one| one.range("end").unwrap().to_string()).collect()
    };
    for time in 0..50 {
        assert!(ends(monitor.push(("A", time)).map(Vec::from_iter)).is_empty());
    }
    assert!(ends(monitor.advance(100).map(Vec::from_iter)).is_empty());
    assert_eq!(ends(monitor.advance(102).map(Vec::from_iter)), ["[100, 100]", "[101, 101]"]);
    assert_eq!(ends(monitor.push(("B", q("102.5"))).map(Vec::from_iter)), ["[102, 102]"]);
    assert_eq!(ends(monitor.push(("B", 104)).map(Vec::from_iter)), ["[103, 103]"]);
    assert_eq!(monitor.finish().unwrap().count(), 46);
}

#[test]
fn alarms_out_of_order_and_origins_that_matter_later_are_not_lost() {
    let cases = [
        (
            "a b%(=p) (.* $)%(=p)",
            "a 0, b 50, a 51, b 70, a 71, b 81, a 82, b 83, z 83, z 83, z 83, z 83, z 95, z 99",
        ),
        ("a%(>=p) (a a)* c%(=p)", "a 5, a 5, a 5, a 5, a 5, a 5, a 5, a 5, a 5, a 5, a 5, c 6"),
    ];
    for (text, events) in cases {
        let by = |algorithm| {
            let builder = Matcher::builder().boundary(Boundary::Either).algorithm(algorithm);
            builder.build(&parse_expr(text).unwrap())?.match_set(&word(events))
        };
        let reduced = by(Algorithm::Reduction).unwrap();
        assert!(!reduced.is_empty());
        assert_eq!(by(Algorithm::Dedicated).unwrap()[..], reduced[..], "{text}");
    }
}

#[test]
fn a_configuration_that_another_includes_is_dropped() {
    let mut monitor = monitor("b (a%(<p) | a%(>0))* c", usize::MAX);
    assert_eq!(monitor.push(("b", 0)).unwrap().count(), 0);
    assert!((1..100).all(|step| monitor.push(("a", step * step)).unwrap().count() == 0));
    assert!(monitor.stats().peak_configurations() <= 2, "{:?}", monitor.stats());
}

#[test]
fn an_optimizer_drops_the_trials_that_cannot_improve() {
    for text in ["((a b)+)%(<p)", "a (.* b)%(<p)"] {
        let matcher = Matcher::new(&parse_expr(text).unwrap()).unwrap();
        let mut monitor = matcher.monitor_optimum("p", Goal::Minimize).unwrap();
        assert_eq!(cycle(&mut monitor, &["a", "b"]), Ok(1));
        assert!(monitor.stats().peak_configurations() < 20, "{text}: {:?}", monitor.stats());
    }
}

#[test]
fn the_memory_limit_ends_a_run_whose_state_must_grow() {
    let mut waiting = monitor("A ([^D]* D)%(=p)", SMALL);
    let error = cycle(&mut waiting, &["A"]).unwrap_err();
    assert!(error.to_string().contains("memory limit of 64 KiB"), "{error}");
    assert_eq!(waiting.finish().err(), Some(error.clone()));

    let mut keyed = monitor("A B", SMALL);
    let refusal = (0..EVENTS).find_map(|key| keyed.push_keyed(&key.to_string(), ("C", 0)).err());
    assert_eq!(refusal, Some(error.clone()));

    let word = TimedWord::from_pairs((0..100).map(|time| ("a", time))).unwrap();
    let matcher = Matcher::builder().max_memory(SMALL).build(&parse_expr("a+").unwrap()).unwrap();
    assert_eq!((matcher.count(&word), matcher.match_set(&word).err()), (Ok(5050), Some(error)));
}

#[test]
fn tidying_long_lived_trials_loses_and_repeats_nothing() {
    let head =
        prop::sample::select(vec!["a", "a%(<1)", "a%(>p)", ".", "(a | a a)", "(a%(<1) | a%(>1))"]);
    let wait = prop::sample::select(vec![
        ".*",
        "[^c]*",
        "(. .)*",
        "(a | . b | b)*",
        ".* b [^c]*",
        "(.%(<=2))*",
    ]);
    let tail = prop::sample::select(vec![
        "c",
        "c%(<p)",
        "c a",
        "c $%(=0)",
        "c? $%(>2)",
        "$",
        "$",
        "(c | $)",
    ]);
    let bound = || {
        prop::sample::select(vec!["", "", "", "%(<6)", "%(=p)", "%(>3)", "%(=7)", "%(p + 9, 11]"])
    };
    let patterns =
        (head, wait, tail, bound(), bound()).prop_map(|(head, wait, tail, inner, outer)| {
            format!("({head} ({wait} {tail}){inner}){outer}")
        });
    check(300, 30, (patterns, strategies::word(30), scope()), |(text, word, scope)| {
        let pta = parse_expr(&text)?;
        let mut monitor = scope.build(&pta)?.monitor();
        let mut matches = Vec::new();
        word.iter()
            .try_for_each(|event| monitor.push(event).map(|settled| matches.extend(settled)))?;
        matches.extend(monitor.finish()?);
        prop_assert!(matches.is_sorted_by_key(|one| (one.events().end, one.events().start)));
        let reduced = scope.algorithm(Algorithm::Reduction).build(&pta)?.match_set(&word)?;
        prop_assert_eq!(matches.len(), reduced.len());
        prop_assert_eq!(&reduced, &matches.into_iter().collect());
        Ok(!reduced.is_empty() && monitor.stats().peak_configurations() >= 4)
    });
}
