//! Runs each case in `cases.txt` with every method.

use ptpm::{Boundary, Matcher, parse_expr};

use crate::common::{every_method, word};

#[test]
fn every_method_prints_the_expected_matches() {
    let boundaries =
        [("closed:", Boundary::Closed), ("open:", Boundary::Open), ("either:", Boundary::Either)];
    for case in include_str!("cases.txt").replace('\r', "").split("\n\n").skip(1) {
        let lines: Vec<_> = case.lines().collect();
        let [purpose, pattern, events, results @ ..] = &lines[..] else { panic!("{case}") };
        let (pta, word, mut checked) = (parse_expr(pattern).unwrap(), word(events), 0);
        for (prefix, boundary) in boundaries {
            let expected: Vec<_> =
                results.iter().filter_map(|line| line.strip_prefix(prefix)).collect();
            checked += expected.len();
            let builders = every_method(&Matcher::builder().boundary(boundary));
            for builder in builders.iter().filter(|_| !expected.is_empty()) {
                let matches = builder.build(&pta).unwrap().match_set(&word).unwrap();
                let found: String = matches.iter().map(|one| format!(" {one}")).collect();
                assert_eq!(found, expected.concat(), "{purpose}: {builder:?}");
            }
        }
        assert!(checked > 0 && checked == results.len(), "{purpose}");
    }
}
