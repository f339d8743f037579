//! The paper's logs and results. `PTPM_DATA` names the folder that holds `logs/` and `patterns/`.

use ptpm::{
    Algorithm, Boundary, MatchSet, Matcher, Pta, Skip, TimedWord, match_set, parse_dot, parse_word,
};

use crate::common::every_method;

fn read(file: &str) -> String {
    let folder = std::env::var("PTPM_DATA").expect("PTPM_DATA names the paper's data");
    std::fs::read_to_string(format!("{folder}/{file}")).expect("the paper's data is there")
}

fn load(pattern: &str, log: &str) -> (Pta, TimedWord) {
    let pta = parse_dot(&read(&format!("patterns/{pattern}.dot"))).unwrap();
    (pta, parse_word(&read(&format!("logs/{log}.txt"))).unwrap())
}

fn text(matches: &MatchSet) -> Vec<String> {
    matches.iter().map(ToString::to_string).collect()
}

/// The pattern, the log's size, the matches with and without parameters, and the least `p0`.
const RESULTS: [(&str, u32, u64, Option<u64>, &str); 8] = [
    ("gear", 1000, 379, Some(372), "p0 > 0.12"),
    ("gear", 5000, 1974, Some(1936), "p0 > 0.12"),
    ("gear", 10000, 3816, Some(3754), "p0 > 0.12"),
    ("accel", 1000, 2, Some(0), "p0 >= 6.76"),
    ("accel", 5000, 9, Some(2), "p0 >= 2.2"),
    ("accel", 10000, 13, Some(4), "p0 >= 2.84"),
    ("blowup", 200, 5050, None, "p0 > 0.01"),
    ("blowup", 1000, 125_250, None, "p0 > 0.01"),
];

fn reproduce(builder: &ptpm::MatcherBuilder) {
    for (name, size, count, fixed_count, least) in RESULTS {
        let log = format!("{name}-{size}");
        let (pta, word) = load(name, &log);
        let matcher = builder.build(&pta).unwrap();
        assert_eq!(matcher.count(&word), Ok(count), "{log}");
        assert_eq!(matcher.minimize("p0", &word).unwrap().to_string(), least, "{log}");
        if let Some(count) = fixed_count {
            let (pta, word) = load(&format!("{name}-np"), &log);
            assert_eq!(builder.build(&pta).unwrap().count(&word), Ok(count), "{log}");
        }
    }
}

#[test]
#[ignore = "needs PTPM_DATA"]
fn the_dedicated_matcher_reproduces_the_counts_and_optima() {
    for skip in [Skip::Auto, Skip::NonParametric, Skip::Parametric] {
        reproduce(&Matcher::builder().skip(skip));
    }
}

#[test]
#[ignore = "needs PTPM_DATA"]
fn the_reduction_reproduces_the_counts_and_optima() {
    reproduce(&Matcher::builder().algorithm(Algorithm::Reduction));
}

#[test]
#[ignore = "needs PTPM_DATA"]
fn both_methods_give_the_same_regions_on_the_logs() {
    for (name, log) in [("gear", "gear-1000"), ("accel", "accel-5000"), ("blowup", "blowup-200")] {
        let (pta, word) = load(name, log);
        let reduction = Matcher::builder().algorithm(Algorithm::Reduction).build(&pta).unwrap();
        assert!(
            match_set(&pta, &word).unwrap()[..] == reduction.match_set(&word).unwrap()[..],
            "{log}"
        );
    }
}

#[test]
#[ignore = "needs PTPM_DATA"]
fn the_worked_examples_have_the_papers_regions() {
    for builder in every_method(&Matcher::builder()) {
        let (pta, word) = load("intro", "intro");
        let matcher = builder.build(&pta).unwrap();
        let expected = [
            "lines 5-7: 1.7 < start, start + p0 < 2.8, 4.9 <= end < 5.3, 1.2 < p1",
            "lines 6-8: 2.8 < start, start + p0 < 3.7, 5.3 <= end < 6, 1.2 < p1",
            "lines 7-9: 3.7 < start, start + p0 < 4.9, 6 <= end, 0.7 < p1",
        ];
        assert_eq!(text(&matcher.match_set(&word).unwrap()), expected);
        assert_eq!(matcher.minimize("p1", &word).unwrap().to_string(), "p1 > 0.7");
        assert_eq!(matcher.maximize("p0", &word).unwrap().to_string(), "p0 < 1.2");

        let fixed = pta.fixed("p0", 1).unwrap().fixed("p1", 1).unwrap();
        let open = builder.clone().boundary(Boundary::Open).build(&fixed).unwrap();
        assert_eq!(
            text(&open.match_set(&word).unwrap()),
            ["lines 7-9: 3.7 <= start < 3.9, 6 < end"]
        );

        let (pta, word) = load("running", "running");
        let matches = builder.build(&pta).unwrap().match_set(&word).unwrap();
        assert_eq!(
            text(&matches),
            ["lines 2-3: 0.7 < start < 1, 4.1 < start + p0, 4.1 <= end < 5.1"]
        );
    }
}
