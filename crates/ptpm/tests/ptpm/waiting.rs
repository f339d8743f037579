//! Long words, on which trials are parked, grouped, covered and carried to narrower ticks.

use proptest::prelude::*;
use ptpm::{
    Algorithm, Goal, MatchError, MatchSet, Matcher, Rational, TimedWord, constrain, parse_dot,
    parse_expr,
};

use crate::common::{check, push_all, q, scope, waiting};

/// A word in which `a` is frequent, and `b` and `c` are so rare that trials wait long for them.
fn long_word() -> impl Strategy<Value = TimedWord> {
    let name = prop_oneof![10 => Just("a"), 8 => Just("x"), 2 => Just("b"), 1 => Just("c")];
    let gap = prop::sample::select(vec![0, 1, 1, 1, 2]);
    prop::collection::vec((name, gap), 40..56).prop_map(|events| {
        let timed = events.into_iter().scan(0, |now, (name, gap)| {
            *now += gap;
            Some((name, Rational::decimal(*now * 5, 1)))
        });
        TimedWord::from_pairs(timed).unwrap()
    })
}

#[test]
fn matches_counts_and_advances_agree_with_the_reduction() {
    let advances = prop::collection::vec(prop::bool::weighted(0.1), 56);
    check(60, 40, (waiting(), long_word(), scope(), advances), |(pta, word, scope, advances)| {
        let matcher = scope.build(&pta)?;
        let reduced = scope.algorithm(Algorithm::Reduction).build(&pta)?.match_set(&word)?;
        let matches = matcher.match_set(&word)?;
        prop_assert_eq!([matches.len() as u64, matcher.count(&word)?], [reduced.len() as u64; 2]);
        prop_assert_eq!(&matches, &reduced);
        let (mut monitor, mut parts) = (matcher.monitor(), Vec::new());
        for (place, (event, advances)) in word.iter().zip(advances).enumerate() {
            // The first event is the earliest time of the log.
            if advances && place > 0 {
                parts.extend(monitor.advance(event.time())?);
            }
            parts.extend(monitor.push(event)?);
        }
        parts.extend(monitor.finish()?);
        prop_assert_eq!(&MatchSet::from_iter(parts), &reduced);
        Ok(!reduced.is_empty())
    });
}

#[test]
fn an_optimizer_reports_the_first_match_that_reaches_the_bound() {
    check(400, 25, (waiting(), long_word(), scope()), |(pta, word, scope)| {
        let (matcher, mut all) = (scope.build(&pta)?, Vec::new());
        let mut monitor = matcher.monitor();
        push_all(&mut monitor, word.iter(), &mut all)?;
        all.extend(monitor.finish()?);
        for (name, goal) in
            pta.parameters().iter().flat_map(|p| [(p, Goal::Minimize), (p, Goal::Maximize)])
        {
            let mut expected = ptpm::Extreme::new(name, goal);
            all.iter().for_each(|one| _ = expected.consider(one));
            let found = match goal {
                Goal::Minimize => matcher.minimize(name, &word)?,
                _ => matcher.maximize(name, &word)?,
            };
            prop_assert_eq!(found.optimum(), expected.optimum());
            let events = |extreme: &ptpm::Extreme| extreme.best_match().map(ptpm::Match::events);
            prop_assert_eq!(events(&found), events(&expected));
        }
        Ok(!all.is_empty() && !pta.parameters().is_empty())
    });
}

/// `a` at every second.
fn steady(events: i64) -> impl Iterator<Item = (&'static str, i64)> {
    (0..events).map(|time| ("a", time))
}

#[test]
fn an_earlier_trial_covers_the_later_ones_of_an_optimizer() {
    for text in [
        "a ([^b]* $)%(>p)",
        "a (.* a)%(>p)",
        "a (.* a)%(=p)",
        "(a .* a)%(>p)",
        "a (.* a)%(=p) .* z",
    ] {
        let matcher = Matcher::new(&parse_expr(text).unwrap()).unwrap();
        let mut monitor = matcher.monitor_optimum("p", Goal::Maximize).unwrap();
        push_all(&mut monitor, steady(500), &mut Vec::new()).unwrap();
        assert!(monitor.stats().peak_configurations() < 40, "{text}: {:?}", monitor.stats());
    }
}

#[test]
fn a_later_reset_covers_an_earlier_one_under_upper_bounds() {
    let pta = parse_expr("b (.* a)%(<1000) (.* c)%(<1000)").unwrap();
    let mut monitor = Matcher::new(&pta).unwrap().monitor();
    push_all(&mut monitor, [("b", 0)].into_iter().chain(steady(500)), &mut Vec::new()).unwrap();
    assert_eq!(monitor.stats().peak_configurations(), 2);
}

#[test]
fn a_count_takes_a_group_at_once_and_queues_nothing() {
    let word = TimedWord::from_pairs(steady(20_000)).unwrap();
    let matcher = Matcher::builder().max_memory(1 << 20);
    let matcher = matcher.build(&parse_expr("a (.* a)%(>100)").unwrap()).unwrap();
    assert_eq!(matcher.count(&word), Ok(19_899 * 19_900 / 2));
}

#[test]
fn a_clock_at_its_greatest_constant_is_not_yet_beyond_it() {
    // Rows are tidied between two events of one time, when some clock is exactly 1.
    let names = (0..40).flat_map(|time| ["a", "x", "b"].map(|name| (name, time)));
    let matcher = Matcher::builder().boundary(ptpm::Boundary::Either);
    let matcher = matcher.build(&parse_expr("a (.* b)%(>1)").unwrap()).unwrap();
    assert_eq!(matcher.count(&TimedWord::from_pairs(names).unwrap()), Ok(38 * 39 / 2));
}

#[test]
fn a_trial_parked_under_an_invariant_or_a_bounded_parameter_wakes_in_time() {
    let invariant = r#"digraph { i [init=1]; w [invariant="x0 <= 60"]; m [match=1];
        i -> w [label=a, reset=x0]; w -> w [label="."]; w -> m [label=b] }"#;
    let bounded = constrain(&parse_expr("a (.* b)%(=p)").unwrap(), "140 <= p").unwrap();
    let word = TimedWord::from_pairs(steady(200).chain([("b", 200)])).unwrap();
    let count = |pta| Matcher::new(&pta)?.count(&word);
    assert_eq!([parse_dot(invariant).unwrap(), bounded].map(count), [Ok(60), Ok(61)]);
}

#[test]
fn a_pattern_with_very_many_sets_of_states_still_matches() {
    let mut bits = 1_u64;
    let names = (0..30_000).map(|time| {
        bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (if time == 0 { "s" } else { ["a", "b"][(bits >> 63) as usize] }, time)
    });
    let word = TimedWord::from_pairs(names).unwrap();
    let expected = word.iter().take(30_000 - 24).filter(|event| event.name() == "a").count();
    let matcher = Matcher::builder().max_memory(32 << 20);
    let matcher = matcher.build(&parse_expr("s .* a .{24}").unwrap()).unwrap();
    assert_eq!(matcher.count(&word), Ok(expected as u64));
}

#[test]
fn ticks_are_narrowed_again_once_nothing_needs_their_width() -> Result<(), MatchError> {
    let mut monitor = Matcher::new(&parse_expr("a (.* a)%(<3)").unwrap())?.monitor();
    let mut matches = Vec::new();
    matches.extend(monitor.push(("a", q("1e-50")))?);
    assert!(monitor.stats().path().contains("big numbers"));
    push_all(&mut monitor, steady(6000).skip(1), &mut matches)?;
    assert!(monitor.stats().path().contains("64-bit"), "{:?}", monitor.stats());
    matches.extend(monitor.finish()?);
    assert_eq!(matches.len(), 2 * 6000 - 3 + 1);
    Ok(())
}

#[test]
fn a_key_whose_events_are_all_ignored_has_its_silence() {
    let builder = Matcher::builder().ignore_others(true).until(100);
    for algorithm in [Algorithm::Dedicated, Algorithm::Reduction] {
        let pta = parse_expr("([^beat]* $)%(>60)").unwrap();
        let mut monitor = builder.clone().algorithm(algorithm).build(&pta).unwrap().monitor();
        for (key, name, time) in [("B", "noise", 1), ("A", "beat", 50), ("", "noise", 99)] {
            assert_eq!(monitor.push_keyed(key, (name, time)).unwrap().count(), 0);
        }
        let keys: Vec<_> =
            monitor.finish().unwrap().map(|one| one.key().map(str::to_owned)).collect();
        assert_eq!(keys, ["B", ""].map(|key| Some(key.to_owned())));
    }
}
