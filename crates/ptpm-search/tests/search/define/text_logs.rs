//! Lines as events, and the way of time through them.

use ptpm_log::{LogOptions, TimeUnit};
use ptpm_search::SearchBuilder;

use super::run::{error, incidents, lines, search, spans};

fn times(log: &str, options: LogOptions) -> Vec<String> {
    spans(|| search("a", &["a = /EVENT/"], log).log_options(options.clone())).unwrap()
}

#[test]
fn a_line_without_a_timestamp_takes_the_last_before_it() {
    let log =
        "banner\n10:00:01 x\n10:00:02 y\n  at f\n  EVENT\n10:00:03 EVENT\n10:00:04 z\nEVENT\nEVENT";
    assert_eq!(times(log, LogOptions::new()), ["10:00:02", "10:00:03", "10:00:04", "10:00:04"]);
    for log in ["banner\nEVENT\n10:00:01 x\n", "10:00:00 start\n17/06/09 20:10:40 x\nEVENT\n"] {
        assert!(
            spans(|| search("a", &["a = /EVENT/"], log)).unwrap_err().contains("--time-format")
        );
    }
}

#[test]
fn the_first_event_settles_the_form() {
    let log = "1.5 is the version\n2024-03-04 10:00:00 EVENT\n2.5 EVENT at 11:00:00\n\
               Dec 10 06:55:46 EVENT 2024-03-04 10:00:07 -0100 points\n";
    let expected = ["2024-03-04T10:00:00Z", "2024-03-04T10:00:00Z", "2024-03-04T10:00:07Z"];
    assert_eq!(times(log, LogOptions::new()), expected);
    let (_, searched) = incidents(search("a", &["a = /EVENT/"], log)).unwrap();
    assert_eq!(searched.timestamps().collect::<Vec<_>>(), [("t.log", 2, "2024-03-04 10:00:00")]);
}

#[test]
fn lines_without_a_name_may_hold_anything() {
    let log = "2024-03-04 10:00:05 EVENT\n2024-13-45 99:00:00 \0\n1999-01-01 00:00:00 old\n\n\
               2024-03-04 10:00:06 EVENT\r\n";
    assert_eq!(times(log, LogOptions::new()), ["2024-03-04T10:00:05Z", "2024-03-04T10:00:06Z"]);
    let message = spans(|| search("a", &["a = /2024/"], log)).unwrap_err();
    assert!(message.contains("line 2") && message.contains("2024-13-45"), "{message}");
}

#[test]
fn the_last_timestamp_shows_how_far_time_has_got() {
    let overdue = |end: &str| {
        let log = format!("1.0 open id=a\n8.0 open id=b\n999.0 a stray\n{end} noise\ntrailer\n");
        spans(|| search("open $%(>5)", &[r"open = /open id=(?<id>\w)/"], &log).key("id")).unwrap()
    };
    assert_eq!(overdue("12.0"), ["a 1..6"]);
    assert_eq!(overdue("14.0"), ["a 1..6", "b 8..13"]);
}

#[test]
fn the_year_moves_on_in_lines_that_are_no_events() {
    let days = ["Dec 31", "Jan  1", "Mar  1 EVENT", "Jul  1", "Dec 31", "Jan  1", "Apr  1 EVENT"];
    let line = |day: &&str| format!("{} 10:00:00{} x\n", &day[..6], &day[6..]).repeat(2);
    let mut found = times(&days.iter().map(line).collect::<String>(), LogOptions::new().year(2022));
    found.dedup();
    assert_eq!(found, ["2023-03-01T10:00:00Z", "2024-04-01T10:00:00Z"]);
}

#[test]
fn a_bound_may_be_written_as_the_log_writes_its_times() {
    let log = "Dec 31 23:00:00 EVENT\nJan  1 01:00:00 EVENT\nJan  1 03:00:00 EVENT\n";
    let within =
        || search("a", &["a = /EVENT/"], log).since("Jan 1 00:00:00").until("1971-01-01 02:00");
    assert_eq!(spans(within).unwrap(), ["1971-01-01T01:00:00Z"]);
}

#[test]
fn lines_that_are_no_events_tell_the_hour_that_comes_twice() {
    let clocks = ["02:10:00 EVENT", "02:55:00 x", "02:05:00 x", "02:40:00 EVENT"];
    let log: String = clocks.iter().map(|rest| format!("2024-10-27 {rest}\n")).collect();
    let expected = ["2024-10-27T00:10:00Z", "2024-10-27T01:40:00Z"];
    let zone = "Europe/Berlin";
    assert_eq!(times(&log, LogOptions::new().timezone(zone)), expected);
    assert_eq!(
        times(&log.replacen("EVENT", "x", 1), LogOptions::new().timezone(zone)),
        expected[1..]
    );
}

#[test]
fn the_group_time_goes_before_the_timestamp() {
    let with = |regex: &str, log: &str, options: LogOptions| {
        spans(|| search("a $%(>0)", &[&format!("a = /{regex}/")], log).log_options(options.clone()))
            .unwrap()
    };
    let log = "Dec 10 06:55:46 t=1500\nDec 10 06:55:47 t=2500\nDec 10 06:55:48 other\n";
    assert_eq!(
        with(r"t=(?<time>\d+)", log, LogOptions::new().time_unit(TimeUnit::Milliseconds)),
        ["1.5"]
    );
    assert_eq!(with(r"^(?<time>.{15}) t=2", log, LogOptions::new()), ["1970-12-10T06:55:47Z"]);
    assert_eq!(with(r"t=(?<at>\d+)", log, LogOptions::new().time_columns(["at"])), ["1500"]);
}

#[test]
fn groups_are_columns_of_their_line() {
    let log = "header\n1.0 cpu=a temp=70\n2.0 cpu=b temp=75\n3.0 fan on\n4.0 cpu=a temp=80\n\
               5.0 cpu=a temp=20\n6.0 cpu=a temp=90\n";
    let hot = r"hot = /cpu=(?<cpu>\w) temp=(?<t>\d+)/ and rises(t > 50)";
    assert_eq!(
        spans(|| search("hot cool", &[hot, "cool = falls(t > 50)"], log).key("cpu")).unwrap(),
        ["a 1..5"]
    );
    assert_eq!(lines(search("hot", &[hot], log)), [2, 7]);
    assert_eq!(lines(search("hot", &[hot], log).key("file,cpu")), [2, 3, 7]);
    assert_eq!(lines(search("gap", &["gap = falls(/temp/)"], log)), [4]);
    assert_eq!(lines(search("other", &["other = not /temp|head/"], log)), [4]);
    let by_group = LogOptions::new().event_column("cpu");
    assert_eq!(lines(search("b a", &[hot], log).log_options(by_group)), [3]);
}

#[test]
fn lines_that_no_regex_matches_count_where_a_condition_looks_back() {
    let log =
        "1.5 is the version\n10:00:01 busy\n10:00:02:999 idle\n10:00:03 busy\n10:00:04 idle\n";
    let edges = ["on = rises(/busy/)", "off = falls(/busy/)"];
    assert_eq!(
        spans(|| search("on off", &edges, log)).unwrap(),
        ["10:00:01", "10:00:03..10:00:04"]
    );
    let log = "1.0 idle\n2.0 busy\n3.0 busy\n4.0 idle\n";
    assert_eq!(spans(|| search("a", &["a = changes(/busy/)"], log)).unwrap(), ["2", "4"]);
    assert_eq!(spans(|| search("a", &["a = rises(not /busy/)"], log)).unwrap(), ["1", "4"]);
}

#[test]
fn a_match_never_spans_lines() {
    let log = "1.0 begin\n2.0 end\n3.0 begin end\n";
    for regex in [r"begin\s.*end", "(?s)begin.*end", "begin[^x]+end", r"\A3.*d\z"] {
        assert_eq!(lines(search("a", &[&format!("a = /{regex}/")], log)), [3], "{regex}");
    }
}

#[test]
fn a_regex_without_the_key_is_refused_before_the_log_is_read() {
    let keyed = |other: &str, key: &str| -> SearchBuilder {
        search("a b", &[r"a = /open (?<user>\w+)/", other], "").key(key)
    };
    for other in ["b = /close/", r"b = /close (?<user>\w+)/ or /quit/"] {
        let message = error(keyed(other, "user"));
        assert!(message.contains("no group `user`") && message.contains('^'), "{message}");
    }
    assert!(error(keyed(r"b = /close (?<user>\w+)/", "usr")).contains("did you mean `user`"));
    assert!(incidents(keyed(r"b = /close (?<user>\w+)/ and not /test/", "user")).is_ok());
}
