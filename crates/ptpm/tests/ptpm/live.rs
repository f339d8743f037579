//! Monitors: advances, rejected events and keys.

use proptest::prelude::*;
use ptpm::{
    Event, MatchError, MatchSet, Matcher, MatcherBuilder, Monitor, Rational, Settled, Skip,
    TimedWord, parse_expr, strategies,
};

use crate::common::{check, every_method, q};

fn monitor(builder: &MatcherBuilder, text: &str) -> Monitor {
    builder.build(&parse_expr(text).unwrap()).unwrap().monitor()
}

fn text(settled: Result<Settled<'_>, MatchError>) -> Vec<String> {
    settled.unwrap().map(|one| one.to_string()).collect()
}

#[test]
fn any_split_into_pushes_and_advances_gives_the_same_set() {
    let advances = prop::collection::vec(prop::collection::vec(-1..=4, 0..=2), 9);
    let cases =
        (strategies::pta(), strategies::word(8), strategies::boundary(), advances, any::<bool>());
    check(500, 30, cases, |(pta, word, boundary, advances, skips)| {
        let skip = if skips { Skip::Parametric } else { Skip::Auto };
        let matcher = Matcher::builder().boundary(boundary).skip(skip).build(&pta)?;
        let (mut monitor, mut parts, mut last) = (matcher.monitor(), Vec::new(), Rational::ZERO);
        for (event, quarters) in word.iter().map(Some).chain([None]).zip(advances) {
            let next = event.as_ref().map_or(&last + q("3"), |event| event.time().clone());
            for quarter in quarters {
                let time = &last + (&next - &last) * Rational::decimal(quarter * 25, 2);
                parts.extend(monitor.advance(time)?);
            }
            parts.extend(match event {
                Some(event) => monitor.push(event)?,
                None => monitor.finish()?,
            });
            last = next;
        }
        prop_assert!((0..parts.len()).all(|place| !parts[..place].contains(&parts[place])));
        let (parts, whole) = (MatchSet::from_iter(parts), matcher.match_set(&word)?);
        prop_assert_eq!(&parts, &whole);
        Ok(parts.len() > whole.len())
    });
}

#[test]
fn each_key_is_matched_as_a_word_of_its_own() {
    let cases = (strategies::pta(), strategies::word(12), prop::collection::vec(0..2_usize, 12));
    check(200, 50, cases, |(pta, word, keys)| {
        let (matcher, names) = (Matcher::new(&pta)?, ["left", "right"]);
        let (mut monitor, mut matches) = (matcher.monitor(), Vec::new());
        let mut words = [TimedWord::new(), TimedWord::new()];
        for (event, key) in word.iter().zip(keys) {
            words[key].push(event.clone())?;
            matches.extend(monitor.push_keyed(names[key], event)?);
        }
        matches.extend(monitor.finish()?);
        for (name, word) in names.into_iter().zip(words).filter(|pair| !pair.1.is_empty()) {
            let own: MatchSet =
                matches.iter().filter(|one| one.key() == Some(name)).cloned().collect();
            prop_assert_eq!(own, matcher.match_set(&word)?);
        }
        Ok(!matches.is_empty())
    });
}

#[test]
fn a_timeout_fires_when_nothing_arrives() {
    let mut monitor = monitor(&Matcher::builder(), "request $%(>5)");
    assert!(text(monitor.push(("request", 1))).is_empty());
    assert!(text(monitor.advance(6)).is_empty());
    assert_eq!(text(monitor.advance(7)), ["event 1: 0 <= start <= 1, 6 < end < 7"]);
    assert_eq!(text(monitor.push(("reply", 9))), ["event 1: 0 <= start <= 1, 7 <= end < 9"]);
    assert!(text(monitor.finish()).is_empty());
}

#[test]
fn a_rejected_event_leaves_the_monitor_usable() {
    for builder in every_method(&Matcher::builder()) {
        let mut monitor = monitor(&builder, "a b");
        let mut refusal = |event| monitor.push(event).err().map(|error| error.to_string());
        let at = |name, time, line| Event::new(name, q(time)).at_line(line);
        assert!(refusal(at("a", "-1", 1)).unwrap().starts_with("line 1: the time -1 is negative"));
        assert_eq!(refusal(at("a", "2", 2)), None);
        assert_eq!(
            refusal(at("c", "1.5", 3)).unwrap(),
            "line 3: the time goes back to 1.5 from 2 on line 2; sort the events by time"
        );
        assert_eq!(refusal(at("b", "3", 4)), None);
        assert!(text(monitor.advance(3)).is_empty());
        assert!(matches!(monitor.push_keyed("new", ("a", 2)), Err(MatchError::OutOfOrder { .. })));
        assert_eq!(text(monitor.finish()), ["lines 2-4: 0 <= start <= 2, 3 <= end"]);
        assert_eq!(monitor.push(("a", 9)).err(), Some(MatchError::Finished));
    }
}

#[test]
fn the_first_and_last_event_of_the_whole_log_bound_each_key() {
    let builder = Matcher::builder().ignore_others(true).since_first_event().until_last_event();
    for builder in every_method(&builder) {
        let mut monitor = monitor(&builder, "request $%(>5)");
        for (key, name, time) in
            [("x", "noise", 10), ("y", "request", 12), ("z", "request", 3), ("x", "noise", 20)]
        {
            assert!(text(monitor.push_keyed(key, (name, time))).is_empty());
        }
        let expected = [
            r#"key "y", event 1: 10 <= start <= 12, 17 < end <= 20"#,
            r#"key "z", event 1: start = 3, 8 < end <= 20"#,
        ];
        assert_eq!(text(monitor.finish()), expected);
    }
}

#[test]
fn a_monitor_knows_its_ties_and_the_names_that_never_came() {
    for builder in every_method(&Matcher::builder()) {
        let mut monitor = monitor(&builder, "a login b");
        for event in [("a", 0), ("Login", 0), ("z", 1), ("a", 1)] {
            assert!(text(monitor.push(event)).is_empty());
        }
        assert!(text(monitor.finish()).is_empty());
        assert_eq!((monitor.stats().events(), monitor.stats().ties()), (4, 2));
        assert!(monitor.missing_events().eq(["b", "login"]));
        assert!(monitor.other_events().eq(["Login", "z"]));
    }
}
