//! Every width of ticks, and the fallback, against each other.

use proptest::prelude::*;
use ptpm::{
    Algorithm, Goal, Match, Matcher, Monitor, Pta, Rational, Skip, TimedWord, parse_dot,
    parse_expr, strategies,
};

use crate::common::{check, q, scope};

/// `word` with `extra` added to each time from the event `from` on.
fn delayed(word: &TimedWord, from: usize, extra: &Rational) -> TimedWord {
    let times = word.iter().enumerate().map(|(index, event)| {
        (event.name(), if index < from { event.time().clone() } else { event.time() + extra })
    });
    TimedWord::from_pairs(times).unwrap()
}

/// The matches, which stay queued until the end, so that they are widened too.
fn read_late(monitor: &mut Monitor, word: &TimedWord) -> Vec<Match> {
    for event in word.iter() {
        monitor.push(event).unwrap();
    }
    monitor.finish().unwrap().collect()
}

const AWKWARD: [(&str, &str); 6] = [
    ("0.001", "64-bit"),
    ("1/3", "64-bit"),
    ("1700000000.123456789", "128-bit"),
    ("0.123456789012345678", "128-bit"),
    ("1e50", "big"),
    ("1e-40", "big"),
];

#[test]
fn a_number_that_needs_wider_ticks_in_the_middle_of_a_log_changes_nothing() {
    let cases = (
        strategies::pta(),
        strategies::word(9),
        scope(),
        0..6_usize,
        0..AWKWARD.len(),
        any::<bool>(),
    );
    check(400, 30, cases, |(pta, word, scope, from, awkward, skips)| {
        let (extra, width) = AWKWARD[awkward];
        let word = delayed(&word, from, &q(extra));
        let scope = scope.skip(if skips { Skip::Parametric } else { Skip::None });
        let mut monitor = scope.build(&pta)?.monitor();
        let matches = read_late(&mut monitor, &word);
        prop_assert!(
            word.len() <= from || monitor.stats().path().contains(width),
            "{:?}",
            monitor.stats()
        );
        let reduced = scope.algorithm(Algorithm::Reduction).build(&pta)?.match_set(&word)?;
        prop_assert_eq!(matches.len(), reduced.len());
        prop_assert!(reduced.iter().all(|one| matches.contains(one)));
        Ok(word.len() > from && !matches.is_empty())
    });
}

#[test]
fn sleepers_and_crowds_survive_widening() {
    for text in ["a [^b]* b", "(a [^b]* b)%(<p)", "a ([^b]* b)%(=p)", "(a | a a)* b"] {
        let pta = parse_expr(text).unwrap();
        let word =
            TimedWord::from_pairs((0..30).map(|time| (if time == 29 { "b" } else { "a" }, time)));
        for (extra, _) in AWKWARD {
            let word = delayed(word.as_ref().unwrap(), 20, &q(extra));
            let by =
                |algorithm| Matcher::builder().algorithm(algorithm).build(&pta)?.match_set(&word);
            assert_eq!(
                by(Algorithm::Dedicated).unwrap()[..],
                by(Algorithm::Reduction).unwrap()[..],
                "{text}"
            );
        }
    }
}

#[test]
fn elimination_at_run_time_gives_the_same_text() {
    check(300, 45, (strategies::pta(), strategies::word(7), scope()), |(pta, word, scope)| {
        let mut fallback = scope.clone().eliminate_at_run_time().build(&pta)?.monitor();
        let text = |matches: Vec<Match>| matches.iter().map(Match::to_string).collect::<Vec<_>>();
        let compiled = text(read_late(&mut scope.build(&pta)?.monitor(), &word));
        prop_assert_eq!(&compiled, &text(read_late(&mut fallback, &word)));
        prop_assert!(fallback.stats().path().contains("run-time elimination"));
        Ok(!compiled.is_empty())
    });
}

/// A loop whose trials have one row each. `x0` spans the trial, and `x1` the last gap.
fn one_loop(first_resets: &str, step: &str, end: &str) -> Pta {
    let edges = format!(
        r#"idle -> busy [label="a", reset="{{{first_resets}}}"];
           busy -> busy [label="a", guard="{{{step}}}", reset="{{1}}"];
           busy -> done [label="$", guard="{{{end}}}"];"#
    );
    parse_dot(&format!("digraph {{ idle [init=1]; done [match=1]; {edges} }}")).unwrap()
}

/// The fallback never takes rows together.
#[test]
fn many_trials_in_one_state_are_moved_and_ended_as_each_alone() {
    let one_of = |texts: &'static [&'static str]| prop::sample::select(texts);
    let step = one_of(&[
        "",
        "x0 < p0",
        "x0 <= 3*p0, x1 < p1",
        "x0 < p0, x1 >= p1",
        "x0 < p0, x0 - 9*x1 < 14",
        "x0 <= p0, p0 < 9*x1 + 25",
    ]);
    let end = one_of(&["x0 == p0", "x0 == 3*p0", "x0 > p0, x1 > p1", "x0 > p1 + 9, x1 > 1"]);
    let pattern = (one_of(&["1", "0, 1"]), step, end);
    let origin = one_of(&["0", "0", "1700000000.123456789", "1e50"]);
    let gaps = prop::collection::vec(prop::sample::select(&[0, 1, 1, 1, 2][..]), 26);
    check(
        60,
        50,
        (pattern, origin, gaps, scope()),
        |((resets, step, end), origin, gaps, scope)| {
            let pta = one_loop(resets, step, end);
            let times = gaps.iter().scan(q(origin), |now, gap| {
                *now += &Rational::from(*gap);
                Some(("a", now.clone()))
            });
            let (word, compiled) = (TimedWord::from_pairs(times)?, scope.build(&pta)?);
            let expected = scope.eliminate_at_run_time().build(&pta)?.match_set(&word)?;
            prop_assert_eq!(&compiled.match_set(&word)?[..], &expected[..]);
            prop_assert_eq!(compiled.count(&word)?, expected.len() as u64);
            Ok(expected.iter().any(|one| one.events().len() > 18))
        },
    );
}

#[test]
fn hundreds_of_trials_in_one_state_die_each_at_its_own_time() {
    let pta = one_loop("0, 1", "x0 < 300*x1", "x0 == p0");
    let word = TimedWord::from_pairs((1..=400).map(|time| ("a", time))).unwrap();
    let runs = (0..400).flat_map(|first| (first + 1..=400).map(move |stop| first..stop));
    let found = Matcher::new(&pta).unwrap().match_set(&word).unwrap();
    assert!(found.iter().map(Match::events).eq(runs.filter(|run| run.len() <= 300)));
}

#[test]
fn a_pattern_with_too_many_combinations_falls_back_by_itself() {
    let bounds = (0..6).flat_map(|i| (0..i).map(move |j| format!("a%(<=p{i} + p{j})")));
    let pta = parse_expr(&bounds.collect::<Vec<_>>().join(" ").replacen("<=", "=", 9)).unwrap();
    let word = TimedWord::from_pairs((1..=16).map(|time| ("a", time))).unwrap();
    let mut monitor = Matcher::new(&pta).unwrap().monitor();
    let matches = read_late(&mut monitor, &word);
    assert!(monitor.stats().path().contains("run-time elimination"));
    let reduction = Matcher::builder().algorithm(Algorithm::Reduction).build(&pta).unwrap();
    assert_eq!(matches.len(), 1);
    assert_eq!(matches[..], reduction.match_set(&word).unwrap()[..]);
}

#[test]
fn an_optimum_between_ticks_still_prunes_exactly() {
    let matcher = Matcher::new(&parse_expr("a b%(=3*p)").unwrap()).unwrap();
    let mut monitor = matcher.monitor_optimum("p", Goal::Minimize).unwrap();
    let mut records = Vec::new();
    for event in crate::common::word("a 0, b 2, a 3, b 5, a 6, b 7, a 8, b 9, a 10").iter() {
        records.extend(monitor.push(event).unwrap().map(|one| one.range("p").unwrap().to_string()));
    }
    assert_eq!(records, ["[2/3, 2/3]", "[1/3, 1/3]"]);
}
