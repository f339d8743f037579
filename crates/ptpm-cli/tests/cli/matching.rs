//! `match`, `min` and `max` in text, and the flags that change what matches.

use crate::common::{LATE, LATE_MATCHES, LOG, Run, ptpm};

fn late(flags: &str) -> Run {
    ptpm(&format!("{flags} {LATE}"), LOG)
}

#[test]
fn every_method_prints_the_same() {
    for flags in ["--algorithm dedicated", "--algorithm reduction", "-s auto", "-s parametric"] {
        assert_eq!(late(&format!("--format text {flags}")).clean(), LATE_MATCHES);
    }
}

#[test]
fn no_match_is_status_1() {
    for (flags, out) in
        [("", ""), ("-q", ""), ("-c", "0\n"), ("--summary", "0 matches\n"), ("max p", "no match\n")]
    {
        let run = late(&format!("{flags} --where 'p >= 18'"));
        assert_eq!(run, Run { status: 1, out: out.into(), err: String::new() });
    }
}

#[test]
fn a_count_is_the_number_alone() {
    assert_eq!(late("--count").clean(), "3\n");
    assert_eq!(late("-c --format json").clean(), "3\n");
}

#[test]
fn max_count_cuts_off_matches_counts_and_summaries() {
    assert_eq!(late("-m 1").clean(), LATE_MATCHES.split_inclusive('\n').next().unwrap());
    assert_eq!(late("--max-count 9").clean(), LATE_MATCHES);
    assert!(late("-m 2 --summary").clean().contains("max p = 11.5"));
    assert_eq!(late("-m 0"), Run { status: 1, out: String::new(), err: String::new() });
    // The last event settles three matches at once.
    assert_eq!(ptpm("-c -m 2 -e 'a+ b'", "a 1\na 2\na 3\nb 4\nc 5\n").clean(), "2\n");
}

#[test]
fn quiet_prints_no_result_and_stops_at_the_first_match() {
    for flags in ["-q", "--quiet --count", "-q --summary", "max p -q"] {
        assert_eq!(ptpm(&format!("{flags} {LATE}"), format!("{LOG}ask 0\n")).clean(), "");
    }
}

#[test]
fn stats_are_of_the_whole_log_even_when_quiet() {
    let run = late("-q --stats --skip none");
    assert_eq!((run.status, &*run.out), (0, ""));
    let expected =
        "events: 6\nequal times: 0\ntrials run: 6\ntrials skipped: 0\npeak configurations: ";
    assert!(run.err.starts_with(expected) && run.err.contains("\npath: "), "{}", run.err);
    assert!(late("-q --stats").err.starts_with("events: 6\nequal times: 0\n"));
    let skipping =
        ptpm("-c --stats -s parametric -e 'a b c'", "a 1\nx 2\nx 3\nx 4\nx 5\nx 6\nx 7\n");
    assert!(skipping.err.contains("trials skipped: ") && !skipping.err.contains("skipped: 0"));
    assert!(late("--stats --algorithm reduction").err.contains("path: reduction"));
}

#[test]
fn each_where_narrows_the_parameters() {
    assert_eq!(
        late("--where 'p >= 10' --where 'p = 12'").clean(),
        "lines 5-6: 17.5 < start <= 20, 38 <= end, p = 12\n"
    );
}

#[test]
fn the_boundary_decides_on_events_at_the_ends() {
    let first = |boundary| late(&format!("-m 1 --boundary {boundary}")).clean();
    assert_eq!(first("closed"), "lines 1-2: 0 <= start <= 1, 4 <= end < 6, p < 3\n");
    assert_eq!(first("open"), "lines 1-2: 0 <= start < 1, 4 < end <= 6, p < 3\n");
    assert_eq!(first("either"), "lines 1-2: 0 <= start <= 1, 4 <= end <= 6, p < 3\n");
}

#[test]
fn letters_reads_monaa_s_expressions() {
    let word = "A 0.5\nB 0.8\nC 1.5\nA 2.0\nB 3.2\nA 3.5\nC 4.6\n";
    for (pattern, count) in
        [("(AB)$", "2\n"), ("(A(B)%(1,20))$", "1\n"), ("((A(B|C))+%(1,20))$", "3\n")]
    {
        assert_eq!(
            ptpm(&format!("-c --letters --boundary open -e {pattern}"), word).clean(),
            count
        );
    }
}

#[test]
fn optima_tell_attained_from_not_attained_and_unbounded() {
    for algorithm in ["dedicated", "reduction"] {
        let optimum = |command| ptpm(&format!("{command} --algorithm {algorithm}"), LOG).clean();
        assert_eq!(
            optimum("max p -e 'ask yes%(>=p)'"),
            "max p = 18 (attained)\n  lines 5-6: 17.5 < start <= 20, 38 <= end, p <= 18\n"
        );
        assert_eq!(
            optimum("min p -e 'ask yes%(<p)'"),
            "min p = 3 (not attained)\n  lines 1-2: 0 <= start <= 1, 4 <= end < 6, 3 < p\n"
        );
        assert!(optimum("max p -e 'ask yes%(<p)'").starts_with("max p is unbounded\n  lines "));
    }
}

#[test]
fn a_summary_has_both_bounds_of_each_parameter() {
    assert_eq!(
        ptpm("--summary -e 'a b%(=p) c%(<q)'", "a 1\nb 3\nc 7\na 8\nb 9\nc 14\n").clean(),
        "2 matches
min p = 1 (attained)
  lines 4-6: 7 < start <= 8, 14 <= end, p = 1, 5 < q
max p = 2 (attained)
  lines 1-3: 0 <= start <= 1, 7 <= end < 8, p = 2, 4 < q
min q = 4 (not attained)
  lines 1-3: 0 <= start <= 1, 7 <= end < 8, p = 2, 4 < q
max q is unbounded
  lines 1-3: 0 <= start <= 1, 7 <= end < 8, p = 2, 4 < q
"
    );
    assert_eq!(ptpm("--summary -e a", "a 1\n").clean(), "1 match\n");
}

#[test]
fn since_and_until_bound_the_windows() {
    let count = |flags| ptpm(&format!("-c -e '$%(>5)' {flags}"), "a 100\na 101\na 109\n").out;
    assert_eq!(count(""), "3\n");
    assert_eq!(count("--since first"), "2\n");
    assert_eq!(count("--since first --until last"), "1\n");
    assert_eq!(
        late("--since 5 --until 18").clean(),
        "lines 3-4: 5 <= start <= 6, 17.5 <= end <= 18, p < 11.5\n"
    );
    late("--since 5 --until 4").fails_with(&["--until is before --since"]);
    late("--since last").fails_with(&["`first`"]);
    late("--until first").fails_with(&["`last`"]);
    late("--until noon").fails_with(&["--until", "noon"]);
}

#[test]
fn a_dated_log_begins_at_its_first_event() {
    let silences = |flags: &str| {
        let log = "2024-03-04T10:00:00Z a\n2024-03-04T10:00:09Z a\n";
        ptpm(&format!("-e '$%(>5)' --until last {flags}"), log).clean()
    };
    let between =
        "no events: 2024-03-04T10:00:00Z < start, start + 5 < end, end < 2024-03-04T10:00:09Z\n";
    assert_eq!(silences(""), between);
    for (since, date) in [("0", "1970-01-01"), ("2024-03-01", "2024-03-01")] {
        let before = format!(
            "no events: {date}T00:00:00Z <= start, start + 5 < end, end < 2024-03-04T10:00:00Z\n"
        );
        assert_eq!(silences(&format!("--since {since}")), before + between);
    }
}
