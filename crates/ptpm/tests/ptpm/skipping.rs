//! Skipping changes the work, and never the result.

use proptest::prelude::*;
use ptpm::{
    Algorithm, Match, Matcher, MatcherBuilder, Pta, Skip, Stats, TimedWord, parse_expr, strategies,
};

use crate::common::{check, push_all, scope, sequence, word};

fn run(builder: &MatcherBuilder, skip: Skip, pta: &Pta, word: &TimedWord) -> (Vec<Match>, Stats) {
    let mut monitor = builder.clone().skip(skip).build(pta).unwrap().monitor();
    let mut matches = Vec::new();
    push_all(&mut monitor, word.iter(), &mut matches).unwrap();
    matches.extend(monitor.finish().unwrap());
    (matches, monitor.stats())
}

#[test]
fn every_skip_mode_gives_what_no_skipping_and_the_reduction_give() {
    let patterns = prop_oneof![strategies::pta(), sequence()];
    check(400, 15, (patterns, strategies::word(24), scope()), |(pta, word, scope)| {
        let (expected, _) = run(&scope, Skip::None, &pta, &word);
        let mut skipped = 0;
        for skip in [Skip::Auto, Skip::NonParametric, Skip::Parametric] {
            let (matches, stats) = run(&scope, skip, &pta, &word);
            prop_assert_eq!(&matches, &expected, "{:?}", skip);
            prop_assert_eq!(stats.trials_run() + stats.trials_skipped(), word.len() as u64);
            skipped += stats.trials_skipped();
        }
        let reduced = scope.algorithm(Algorithm::Reduction).build(&pta)?.match_set(&word)?;
        prop_assert_eq!(reduced, expected.iter().cloned().collect());
        Ok(skipped > 0 && !expected.is_empty())
    });
}

#[test]
fn parametric_skipping_runs_fewer_trials_on_only_timing() {
    let pta = parse_expr("a a%(>1) a%(<p)").unwrap();
    let word = word("a 0, a 2, a 2.5, a 4, a 4.5, a 6, a 6.5, a 8, a 8.5, a 10, a 10.5");
    let trials = |skip| run(&Matcher::builder(), skip, &pta, &word).1.trials_run();
    assert_eq!([Skip::None, Skip::NonParametric, Skip::Parametric].map(trials), [11, 11, 7]);
}

#[test]
fn auto_skips_among_events_at_hand_and_holds_no_match_back() {
    let pta = parse_expr("a{20} b").unwrap();
    let name = |time| if time % 100 == 98 { "b" } else { "a" };
    let word = TimedWord::from_pairs((0..1000).map(|time| (name(time), time))).unwrap();
    let (matches, stats) = run(&Matcher::builder(), Skip::Auto, &pta, &word);
    assert!(stats.trials_run() < 50, "{stats:?}");

    let mut live = Matcher::new(&pta).unwrap().monitor();
    let prompt: Vec<_> = word.iter().filter_map(|event| live.push(event).unwrap().next()).collect();
    assert_eq!((prompt.len(), live.stats().trials_skipped()), (10, 0));
    assert_eq!(prompt, matches);
}

#[test]
fn quick_search_jumps_over_events_that_the_pattern_lacks() {
    let word = word("z 1, z 2, z 3, z 4, z 5, z 6, z 7, z 8, a 9, b 10, c 11, z 12");
    let (matches, stats) =
        run(&Matcher::builder(), Skip::NonParametric, &parse_expr("a b c").unwrap(), &word);
    assert_eq!((matches.len(), stats.trials_run(), stats.trials_skipped()), (1, 1, 11));
}
