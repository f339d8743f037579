//! Events that are pushed in bulk give what they give one by one.

use proptest::prelude::*;
use ptpm::{
    Event, Goal, MatchError, Matcher, Monitor, Rational, Skip, TimedWord, parse_expr, strategies,
};

use crate::common::{check, push_all, q, scope, sequence, word};

fn monitor(text: &str) -> Monitor {
    Matcher::new(&parse_expr(text).unwrap()).unwrap().monitor()
}

#[test]
fn each_call_hands_over_what_single_pushes_would_have() {
    let patterns = prop_oneof![strategies::pta(), sequence()];
    // Each run of events is shifted further, which makes the ticks widen between and within calls.
    let shift = prop::sample::select(vec!["0", "0", "0", "0", "0.001", "1/3", "1e17", "1e40"]);
    let runs = prop::collection::vec((strategies::word(12), shift, any::<bool>()), 1..4);
    check(500, 20, (patterns, runs, scope(), any::<bool>()), |(pta, runs, scope, ignores)| {
        let matcher = scope.ignore_others(ignores).build(&pta)?;
        let (mut bulk, mut single, mut now) = (matcher.monitor(), matcher.monitor(), q("0"));
        let (mut found, mut expected) = (Vec::new(), Vec::new());
        for (word, shift, advances) in &runs {
            let events = word.iter().enumerate().map(|(index, event)| {
                let shift = if index < 3 { Rational::ZERO } else { q(shift) };
                Event::new(event.name(), event.time() + &now + shift)
            });
            let events: Vec<_> = events.collect();
            push_all(&mut bulk, events.clone(), &mut found)?;
            for event in events {
                now = event.time().clone();
                expected.extend(single.push(event)?);
            }
            if *advances {
                now += &q("0.5");
                found.extend(bulk.advance(&now)?);
                expected.extend(single.advance(&now)?);
            }
            prop_assert_eq!(&found, &expected);
        }
        found.extend(bulk.finish()?);
        expected.extend(single.finish()?);
        prop_assert_eq!(&found, &expected);
        let [bulk, single] = [bulk.stats(), single.stats()];
        prop_assert_eq!((bulk.events(), bulk.ties()), (single.events(), single.ties()));
        Ok(bulk.trials_skipped() > 0 && !found.is_empty())
    });
}

#[test]
fn a_plain_sequence_run_in_lockstep_gives_what_single_pushes_give() {
    let event = prop::sample::select(vec!["a", "a", "b", ".", "[a b]", "[^c]"]);
    let bound = || {
        let bounds = vec!["", "", "", "%(<2)", "%(>0)", "%(<p)", "%(=2*p)", "%[p - q, p + q]"];
        prop::sample::select(bounds)
    };
    let steps = prop::collection::vec((event, bound()), 1..=3);
    let patterns = (steps, bound(), bound()).prop_map(|(steps, end, all)| {
        let steps: Vec<_> = steps.iter().map(|(event, bound)| format!("{event}{bound}")).collect();
        parse_expr(&format!("({}){all} ${end}", steps.join(" "))).unwrap()
    });
    check(400, 40, (patterns, strategies::word(60), scope(), 0..30_usize), |case| {
        let (pta, word, scope, cut) = case;
        let matcher = scope.build(&pta)?;
        let (mut bulk, mut single) = (matcher.monitor(), matcher.monitor());
        let (mut found, mut expected) = (Vec::new(), Vec::new());
        push_all(&mut bulk, word.iter().take(cut), &mut found)?;
        push_all(&mut bulk, word.iter().skip(cut), &mut found)?;
        word.iter().try_for_each(|event| single.push(event).map(|some| expected.extend(some)))?;
        found.extend(bulk.finish()?);
        expected.extend(single.finish()?);
        prop_assert_eq!(&found, &expected);
        prop_assert_eq!(matcher.count(&word)?, expected.len() as u64);
        Ok(expected.len() > 3)
    });
}

/// Events with gaps of 0 to 3 in no short cycle.
fn long_word(names: &[&str]) -> TimedWord {
    let mut now = 0;
    let events = (0..4000_usize).map(|index| {
        let noise = index.pow(3) % 1009;
        now += noise / 7 % 4;
        (names[noise % names.len()], now)
    });
    TimedWord::from_pairs(events).unwrap()
}

#[test]
fn long_words_give_the_same_matches_in_the_same_order() {
    let word = long_word(&["a", "b", "a", "c"]);
    for text in [
        "a b%(<2) a%(>=1) c?",
        "a%(=0) .%(=1) .%(<=2) .%(>0) b%(<3) $%(>1)",
        "b .{40} b .{9} c",
        "b .{600} c",
        "(b [a c]* b)%(<=p)",
        "a (b c | c b)%(<p) $%(>=p)",
        "a (b c | c) a",
        "a%(<2) (b c?)%(<3)",
        "(a%(<p) b | a b%(<p)) .",
    ] {
        let by = |skip| Matcher::builder().skip(skip).build(&parse_expr(text).unwrap()).unwrap();
        let expected = by(Skip::None).match_set(&word).unwrap();
        assert!(!expected.is_empty(), "{text}");
        assert_eq!(by(Skip::Auto).match_set(&word).unwrap()[..], expected[..], "{text}");
    }
}

#[test]
fn only_the_trials_that_pass_the_guards_on_gaps_are_run() {
    let (mut monitor, mut matches) = (monitor("a a%(>1) a%(<1)"), Vec::new());
    let word = word("z 0, a 1, a 2, a 4, a 4.5, a 6, a 7, a 7.5, z 8, z 9");
    // The scale is settled first, as a change of it would end the block.
    assert_eq!(monitor.push(("z", Rational::decimal(0, 1))).unwrap().count(), 0);
    push_all(&mut monitor, word.iter(), &mut matches).unwrap();
    assert_eq!((matches.len(), matches[0].events()), (1, 3..6));
    assert_eq!(monitor.stats().trials_skipped(), 9);
}

#[test]
fn a_trial_is_skipped_for_an_event_far_ahead_in_its_block() {
    let names = |index: usize| if index % 100 == 99 { "c" } else { "a" };
    let events = (0..2000).map(|index| (if index == 1950 { "b" } else { names(index) }, index));
    let (mut monitor, mut matches) = (monitor("a+ b"), Vec::new());
    push_all(&mut monitor, events, &mut matches).unwrap();
    // Beside those that match, the trials before the end of each 512 events are run.
    assert_eq!((matches.len(), monitor.stats().trials_skipped()), (50, 2000 - 50 - 12 - 24 - 36));
}

#[test]
fn a_clock_that_only_some_edges_reset_is_not_taken_for_a_gap() {
    let matcher = Matcher::new(&parse_expr("a (b* c)%(>3)").unwrap()).unwrap();
    assert_eq!(matcher.count(&word("z 0, a 1, b 3, b 4, c 5, z 6")), Ok(1));
}

#[test]
fn a_refused_event_is_the_last_one_drawn_and_skips_no_trial() {
    for time in [1, -1] {
        let (mut monitor, mut matches) = (monitor("a b"), Vec::new());
        let mut events =
            [("z", 1), ("a", 2), ("b", 3), ("a", 4), ("z", time), ("b", 5)].into_iter();
        assert!(push_all(&mut monitor, &mut events, &mut matches).is_err());
        assert_eq!(matches.len(), 1);
        push_all(&mut monitor, events, &mut matches).unwrap();
        assert_eq!((matches.len(), monitor.finish().unwrap().count()), (1, 1));
    }
    let ignoring = Matcher::builder().ignore_others(true).build(&parse_expr("a").unwrap()).unwrap();
    let outcome = push_all(&mut ignoring.monitor(), [("a", 1), ("z", -1)], &mut Vec::new());
    assert!(matches!(outcome, Err(MatchError::NegativeTime { .. })));
}

#[test]
fn a_failed_callback_finishes_the_monitor() {
    let mut monitor = monitor("a");
    let refusal = MatchError::PatternTooLarge;
    assert_eq!(monitor.push_all([("a", 1), ("a", 2)], |_| Err(refusal.clone())), Err(refusal));
    assert_eq!(monitor.push(("a", 3)).err(), Some(MatchError::Finished));
}

#[test]
fn the_memory_limit_names_its_line_after_the_matches_before_it() {
    let pta = parse_expr("b | a ([^d]* d)%(=p)").unwrap();
    let mut monitor = Matcher::builder().max_memory(16 << 10).build(&pta).unwrap().monitor();
    let name = |line| if line % 10 == 0 { "b" } else { "a" };
    let events = (1..5000).map(|line| Event::new(name(line), line).at_line(line));
    let mut matches = Vec::new();
    let Err(MatchError::MemoryLimit { line: Some(line), .. }) =
        push_all(&mut monitor, events, &mut matches)
    else {
        panic!("the run went on");
    };
    assert!(line > 100);
    assert_eq!(matches.len() as u64, (line - 2) / 10);
}

#[test]
fn an_optimum_that_widens_the_ticks_loses_nothing_of_the_block() {
    let pta = parse_expr("(a [a c]*)%(=7*p) b").unwrap();
    let word = long_word(&["a", "c", "a", "a", "c", "a", "b"]);
    let by = |skip| Matcher::builder().skip(skip).max_memory(32 << 10).build(&pta).unwrap();
    let [mut bulk, mut single] =
        [Skip::Auto, Skip::None].map(|skip| by(skip).monitor_optimum("p", Goal::Maximize).unwrap());
    let (mut found, mut expected) = (Vec::new(), Vec::new());
    push_all(&mut bulk, word.iter(), &mut found).unwrap();
    push_all(&mut single, word.iter(), &mut expected).unwrap();
    assert!(expected.len() > 1);
    assert_eq!(found, expected);
}
