//! `find` and `stats`, and the flags for keys, definitions and several logs.

use serde_json::{Value, json};

use crate::common::{Folder, LOG, Run, ptpm};

/// These fields of each object that the run prints.
#[track_caller]
fn fields(run: Run, names: &[&str]) -> Value {
    assert_eq!((run.status, &*run.err), (0, ""));
    let row = |object: &Value| names.iter().map(|name| object[name].clone()).collect::<Value>();
    run.objects().iter().map(row).collect()
}

#[test]
fn find_has_three_formats_and_both_algorithms() {
    for algorithm in ["dedicated", "reduction"] {
        let find =
            |flags| ptpm(&format!("find -e 'ask yes%(>10)' --algorithm {algorithm} {flags}"), LOG);
        assert_eq!(
            find("--format csv").clean(),
            "start,end,duration,events,first_line,last_line\n6,17.5,11.5,2,3,4\n20,38,18,2,5,6\n"
        );
        assert_eq!(fields(find("--format json"), &["duration"]), json!([[11.5], [18]]));
        let table = find("").clean();
        assert!(table.lines().count() == 3 && table.contains("duration"), "{table}");
        assert_eq!([find("-c"), find("-c -m 1"), find("-q")].map(Run::clean), ["2\n", "1\n", ""]);
    }
}

#[test]
fn no_incident_is_status_1_with_a_header_or_counts_of_0() {
    let run = |command| ptpm(&format!("{command} -e 'ask yes%(>99)'"), LOG);
    let header = "start,end,duration,events,first_line,last_line\n";
    assert_eq!(run("find --format csv"), Run { status: 1, out: header.into(), err: String::new() });
    assert_eq!((run("find -c").out, run("find --format json").out), ("0\n".into(), String::new()));
    let stats = run("stats --format json");
    assert_eq!((stats.status, &stats.objects()[0]["count"]), (1, &json!(0)));
    ptpm("find -e '$%(>5)'", LOG).fails_with(&[". $%(>p)"]);
}

#[test]
fn the_log_s_end_bounds_a_deadline_unless_that_is_lifted() {
    let count = |flags| ptpm(&format!("find -c -e 'yes $%(>1)' {flags}"), LOG).clean();
    let flags = ["", "--until last", "--until inf", "--until 10", "--since 10", "--since first"];
    assert_eq!(flags.map(count), ["2\n", "2\n", "3\n", "1\n", "1\n", "2\n"]);
}

#[test]
fn each_pick_has_its_name() {
    let log = "a 1\na 2\na 3\na 4\na 50\na 51\n";
    let count = |pick| ptpm(&format!("find -c -e 'a a%(<5)+' --pick {pick}"), log).clean();
    assert_eq!(["each", "disjoint", "first", "longest"].map(count), ["4\n", "3\n", "1\n", "2\n"]);
}

#[test]
fn the_incidents_before_an_error_are_written_but_no_statistics_are() {
    let log = format!("{LOG}ask soon\n");
    let run = ptpm("find -e 'ask yes'", &log);
    assert_eq!((run.status, run.out.lines().count()), (2, 4), "{run:?}");
    ptpm("stats -e 'ask yes'", &log).fails_with(&["line 7"]);
}

#[test]
fn stats_take_percentiles_keys_and_a_plot() {
    let folder = Folder::new().with("t.csv", "time,event,id\n0,a,x\n1,a,y\n2,b,x\n7,b,y\n");
    let stats = |flags| folder.run(&format!("stats -e 'a b' --format json t.csv {flags}"));
    let chosen = stats("--key id --percentiles 50,99.9 --plot t.svg");
    assert_eq!(fields(chosen, &["p50", "p99.9", "p90", "mean"]), json!([[2, 6, null, 4]]));
    assert!(folder.read("t.svg").contains("2 incidents in t.csv"));
    assert_eq!(stats("--key id --percentiles 50,99.9 --plot -").clean(), folder.read("t.svg"));
    assert_eq!(fields(stats("--key id --by-key"), &["id", "max"]), json!([["x", 2], ["y", 6]]));
    stats("--by-key").fails_with(&["--key"]);
    stats("--percentiles 101").fails_with(&["--percentiles"]);
}

#[test]
fn a_key_may_have_several_columns() {
    let log = "time,event,unit,site\n0,down,1,A\n1,down,1,B\n3,up,1,A\n9,up,1,B\n";
    for key in ["--key unit,site", "--key unit --key site", "--key 3 --key 4"] {
        let found = ptpm(&format!("find -e 'down up' --format json {key}"), log);
        assert_eq!(fields(found, &["unit", "site", "end"]), json!([["1", "A", 3], ["1", "B", 9]]));
        let matched = ptpm(&format!("-e 'down up' --format json {key}"), log);
        assert_eq!(fields(matched, &["key"]), json!([[["1", "A"]], [["1", "B"]]]));
    }
}

#[test]
fn several_logs_are_merged_with_ties_in_the_order_of_the_arguments() {
    let folder = Folder::new().with("one", "a 1\na 5\n").with("two", "event,time\nb,1\nb,7\n");
    let find = |rest| folder.feed(&format!("find --format json {rest}"), "b 1\n");
    let columns = ["start", "file", "first_line", "last_line"];
    let both = json!([[1, "one", 1, 2], [5, "one", 2, 3]]);
    assert_eq!(fields(find("-e 'a b' one two"), &columns), both);
    assert_eq!(fields(find("-e 'a b' -i one -i two"), &columns), both);
    assert_eq!(fields(find("-e 'a b' two one"), &columns), json!([[5, "one", 2, 3]]));
    assert_eq!(fields(find("-e 'b a' - one"), &["file"]), json!([["standard input"]]));
    let apart = find("-e '. .' --key file one two");
    assert_eq!(fields(apart, &["file", "duration"]), json!([["one", 4], ["two", 6]]));
    find("-e a - -").fails_with(&["twice"]);
    find("-e a one absent").fails_with(&["absent: "]);
}

const RAW: &str = "\
Mar 30 23:00:00 gate: opened for kim
Mar 31 03:00:00 gate: opened for lee
Mar 31 03:00:30 gate: closed for lee
Mar 31 09:00:00 cron: tick
";
const GATE: &str =
    r"-d 'in = /opened for (?<who>\w+)/' -d 'out = /closed for (?<who>\w+)/' --key who";

#[test]
fn a_raw_log_is_read_with_its_year_its_zone_and_its_last_timestamp() {
    let flags = "--year 2024 --timezone Europe/Berlin --format json";
    let found = ptpm(&format!("find {GATE} -e 'in ([^out]* $)%(>8h)' {flags}"), RAW);
    assert_eq!(fields(found, &["who", "end"]), json!([["kim", "2024-03-31T06:00:00Z"]]));
    let stats = ptpm(&format!("find -c {GATE} -e 'in out' --stats"), RAW).err;
    assert!(
        stats.ends_with("taken for the time: `Mar 30 23:00:00` on line 1 of standard input\n"),
        "{stats}"
    );
}

#[test]
fn a_definition_that_never_held_gets_one_warning() {
    for command in ["find -c", "match -c"] {
        let run =
            ptpm(&format!("{command} {GATE} -d 'ban = /banned (?<who>.+)/' -e 'in | ban'"), RAW);
        assert_eq!(run.err, "warning: the definition of `ban` never held\n");
    }
}

#[test]
fn held_values_follow_the_order_of_the_times() {
    let log = "time,level,valve\n9,,1\n0,20,0\n5,70,\n";
    let found =
        ptpm("find -d 'on = level > 50 and valve = 1' --hold --sort -e on --format json", log);
    assert_eq!(fields(found, &["start", "first_line"]), json!([[9, 2]]));
}

#[test]
fn bad_rows_are_reported_ten_times_and_then_counted() {
    let rows: String = (1..=120).map(|time| format!("{time},a,x\nsoon,a,x\n")).collect();
    let log = format!("time,event,id\n{rows}121,a,\n3,a,x\n122,a,x\n");
    for command in ["find -c", "match -c"] {
        let run = ptpm(&format!("{command} -e a --key id --skip-bad-rows"), &log);
        assert_eq!((run.status, &*run.out), (0, "121\n"));
        let lines: Vec<_> = run.err.lines().collect();
        assert!(lines[0].starts_with("warning: skipped a row: standard input: line 3: "));
        assert!(lines[9].contains("line 21: ") && lines[9].contains("`soon`"), "{}", run.err);
        let counts =
            ["warning: skipped 100 bad rows so far", "warning: skipped 122 bad rows in all"];
        assert_eq!(lines[10..], counts);
    }
    ptpm("find -e a --skip-bad-rows --key absent", &log).fails_with(&["`absent`"]);
}

#[test]
fn a_log_that_is_sorted_by_key_raises_no_false_alarm() {
    let log = "time,event,id\n0,ask,x\n900,yes,x\n1,ask,y\n2,yes,y\n";
    let find = |flags| ptpm(&format!("find -c -e 'ask ([^yes]* $)%(>60)' --key id {flags}"), log);
    assert_eq!(find("").clean(), "1\n");
    find("--lateness 1min").fails_with(&["line 4", "on line 3", "--lateness 899s"]);
    assert_eq!(find("--lateness 899s").clean(), "1\n");
    for wrong in ["--lateness -1", "--lateness soon", "--lateness 5m"] {
        find(wrong).fails_with(&["--lateness"]);
    }
}

#[test]
fn the_values_that_stats_keeps_count_against_the_memory_limit() {
    let log: String = (1..60_000_u64).map(|step| format!("a {}\n", step * step)).collect();
    let run = |command| ptpm(&format!("{command} -e 'a a' --max-memory 200K"), &log);
    run("stats").fails_with(&["the results that are kept", "200 KiB", "--max-memory"]);
    assert_eq!(run("find -c").clean(), "59998\n");
}
