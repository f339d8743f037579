//! Logs as people have them. Each form must give what the clean one gives.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::common::{Folder, ptpm};

const CSV: &str = "time,event\n1.5,café\n4,paid\n";

/// Checks that the log has `café` at 1.5 and `paid` at 4, on `lines`, in a file and on standard
/// input.
#[track_caller]
fn reads(log: impl AsRef<[u8]>, flags: &str, lines: &str) {
    let expected = format!("lines {lines}: 0 <= start <= 1.5, 4 <= end, p = 2.5\n");
    let arguments = format!("-e 'café paid%(=p)' {flags}");
    assert_eq!(ptpm(&arguments, &log).clean(), expected);
    assert_eq!(Folder::new().with("log", log).run(&(arguments + " log")).clean(), expected);
}

/// Checks that two times are read as these, and shown so.
#[track_caller]
fn reads_times([first, second]: [&str; 2], flags: &str, [start, end]: [&str; 2]) {
    let log = format!("time,event\n\"{first}\",a\n\"{second}\",b\n");
    let found = ptpm(&format!("-e 'a b' {flags}"), log).clean();
    assert_eq!(found, format!("lines 2-3: start = {start}, {end} <= end\n"));
}

#[test]
fn formats_are_told_by_content() {
    reads("café 1.5\npaid 4", "", "1-2");
    reads("# shop\n\n3/2\tcafé\r\n0.4e1  paid\r\n", "", "3-4");
    reads(CSV, "", "2-3");
    reads(CSV.replace(',', "\t"), "", "2-3");
    reads(
        "{\"ts\": 1.5, \"event\": \"caf\\u00e9\"}\n{\"event\": \"paid\", \"ts\": \"4\"}\n",
        "",
        "1-2",
    );
}

#[test]
fn a_format_may_be_named() {
    reads("café 1.5\npaid 4\n", "--input-format plain", "1-2");
    reads(CSV, "--input-format csv", "2-3");
    ptpm("-e a --input-format jsonl", CSV).fails_with(&["line 1", "JSON"]);
}

#[test]
fn gzip_is_unpacked() {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(CSV.as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    reads(&packed, "", "2-3");
    ptpm("-c -e a", &packed[..packed.len() - 4]).fails_with(&["gzip", "cut off"]);
}

#[test]
fn binary_floats_are_their_shortest_decimals() {
    let word = [&b"A"[..], &0.3_f64.to_le_bytes(), b"B", &2.3_f64.to_le_bytes()].concat();
    for flag in ["-b", "--binary", "--input-format binary"] {
        let found = ptpm(&format!("{flag} -e 'A B%(=p)'"), &word).clean();
        assert_eq!(found, "lines 1-2: 0 <= start <= 0.3, 2.3 <= end, p = 2\n");
    }
}

#[test]
fn columns_go_by_name_number_or_path() {
    let table = "Step,At,Note\ncafé,1.5,x\npaid,4,y\n";
    reads(table, "--event step --time At", "2-3");
    reads(table, "--event 1 --time 2", "2-3");
    reads("EVENT,Timestamp\ncafé,1.5\npaid,4\n", "", "2-3");
    let nested = "{\"a\": {\"b\": \"café\"}, \"at\": 1.5}\n{\"a\": {\"b\": \"paid\"}, \"at\": 4}\n";
    reads(nested, "--event a.b --time at", "1-2");
    ptpm("-e a", "time,event,action\n1,a,b\n")
        .fails_with(&["--event", "`time`, `event`, `action`"]);
}

#[test]
fn json_numbers_keep_every_digit() {
    let log = "{\"event\":\"a\",\"time\":1709546400.000000001}\n{\"event\":\"b\",\"time\":1709546400.000000003}";
    assert!(ptpm("-e 'a b%(=p)'", log).clean().ends_with("p = 0.000000002\n"));
}

#[test]
fn files_read_the_same_however_they_were_saved() {
    let marked = format!("\u{feff}{CSV}");
    reads(&marked, "", "2-3");
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        reads(marked.encode_utf16().flat_map(order).collect::<Vec<_>>(), "", "2-3");
    }
    reads(b"time,event\n1.5,caf\xe9\n4,paid\n", "", "2-3");
    reads(CSV.replace('\n', "\r\n"), "", "2-3");
    reads("time;event\n1,5;café\n4,0;paid\n", "", "2-3");
    reads("time,event,note\n1.5,\"café\",\"two\nlines\"\n4,paid,\n", "", "2-4");
    reads(" time , event \n 1.5 , café \n 4 , paid \n", "", "2-3");
    reads("time,event\n\n1.5,café\n,\n4,paid\n,\n", "", "3-5");
    reads(format!("Sales of the day\n\n{CSV}"), "", "4-5");
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
    let marks = "time,event\n\"1,500\",café\n\"4,000\",paid\n";
    ptpm("-e a", marks).fails_with(&["line 2", "--time-format decimal-comma"]);
    reads(marks, "--time-format decimal-comma", "2-3");
    ptpm("-e a", "time,event\n03/04/2024,a\n").fails_with(&[
        "line 2",
        "03/04/2024",
        "--time-format",
    ]);
}

#[test]
fn units_turn_numbers_into_seconds() {
    for (unit, zeros) in [("ms", ""), ("us", "000"), ("ns", "000000")] {
        let flags = format!("--time-unit {unit} --since 0");
        reads(format!("café 1500{zeros}\npaid 4000{zeros}\n"), &flags, "1-2");
    }
    let found = ptpm("-e a --time-unit ms --since 500", "a 1500\nb 2000\n").clean();
    assert!(found.starts_with("line 1: 0.5 <= start <= 1.5"), "{found}");
}

#[test]
fn dates_are_read_exactly_and_shown_again() {
    let shown = ["2015-07-29T17:41:44.747Z", "2015-07-29T17:41:45.000000000001Z"];
    reads_times(shown, "", shown);
    reads_times(["2015-07-29 17:41:44,747", "2015-07-29T19:41:45.000000000001+02:00"], "", shown);
    reads_times(["9:05:01", "17:41:44.5"], "", ["09:05:01", "17:41:44.5"]);
    let april = ["2024-04-03T00:00:00Z", "2024-04-04T00:00:00Z"];
    reads_times(["03/04/2024", "04/04/2024"], "--time-format %d/%m/%Y", april);
    let split = "Date,Time,Event\n2024-04-03,00:00:00,a\n2024-04-04,00:00:00,b\n";
    assert!(ptpm("-e 'a b%(=p)' --time Date,Time", split).clean().ends_with("p = 86400\n"));
}

const REQUESTS: &str = "\
time,event,id
2024-03-04T10:00:00Z,request,a
2024-03-04T10:00:01Z,request,b
2024-03-04T10:00:01.5Z,heartbeat,
2024-03-04T10:00:02Z,response,a
2024-03-04T10:00:03Z,retry,b
2024-03-04T10:00:05.25Z,response,b
2024-03-04T10:00:04Z,request,c
";

#[test]
fn the_slowest_of_interleaved_requests_is_named_with_its_lines() {
    for algorithm in ["dedicated", "reduction"] {
        let arguments = "max p -e 'request response%(=p)' --key id --ignore-others --algorithm";
        assert_eq!(
            ptpm(&format!("{arguments} {algorithm}"), REQUESTS).clean(),
            "max p = 4.25 (attained)\n  key \"b\", lines 3-7: 2024-03-04T10:00:00Z <= start <= \
             2024-03-04T10:00:01Z, 2024-03-04T10:00:05.25Z <= end, p = 4.25\n"
        );
    }
}

#[test]
fn only_an_ignored_event_may_lack_its_key() {
    ptpm("-c -e request --key id", REQUESTS).fails_with(&[
        "line 4",
        "`heartbeat` has no key",
        "--ignore-others",
    ]);
    ptpm("-c -e heartbeat --key id --ignore-others", REQUESTS)
        .fails_with(&["line 4", "no key", "--key"]);
}

#[test]
fn order_counts_within_a_key() {
    let log = "event,time,id\na,5,x\na,1,y\na,4,x\n";
    ptpm("-c -e a --key id", log).fails_with(&["line 4", "on line 2", "same key", "--sort"]);
}

#[test]
fn sorting_keeps_the_order_of_equal_times() {
    let count = |pattern| {
        ptpm(&format!("-c --sort --boundary either -e '{pattern}'"), "b 2\nc 2\na 1\n").out
    };
    assert_eq!([count("a b c"), count("a c b")], ["1\n", "0\n"]);
}

#[test]
fn other_events_break_a_match_unless_they_are_ignored() {
    let log = "café 1.5\nping 2\npaid 4\n";
    assert_eq!(ptpm("-e 'café paid'", log).status, 1);
    reads(log, "--ignore-others", "1-3");
}
