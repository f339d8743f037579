use std::io::{self, Read};

use proptest::collection::vec;
use proptest::prelude::*;
use ptpm_log::parse_word;

use crate::common::{Pieces, fails, options, read, reads, seeded};

#[test]
fn lines_may_be_padded_blank_commented_and_ended_in_any_way() {
    reads(
        "",
        "\u{feff}# a\n\n  a \t 1 \r\n \r\nb\t2.5\rc 1e1\n\u{feff}é 100/3",
        "3:a@1 5:b@2.5 6:c@10 7:é@100/3",
    );
    reads("", "", "");
    reads("", "# event, time\n\n", "");
    reads("", "# event, time\na 1\n", "2:a@1");
}

#[test]
fn a_name_may_hold_anything_and_spaces_if_it_is_set_off() {
    reads("", "{a} 1\n[b] 2\nf(x,y) 3\n$ 4\n", "1:{a}@1 2:[b]@2 3:f(x,y)@3 4:$@4");
    reads("", "\"GET /\" 1\nPUT /x\t2\n\"#1\" 3\n", "1:GET /@1 2:PUT /x@2 3:#1@3");
    reads("", "1 \"GET /\"\n2\tPUT /x\n", "1:GET /@1 2:PUT /x@2");
    reads("--plain", "a, 1\n", "1:a,@1");
}

#[test]
fn the_first_line_sets_the_order() {
    reads("", "0.5 a\n1 404\n", "1:a@0.5 2:404@1");
    reads("", "time event\n1 404\n", "2:404@1");
    fails("", "a 1\n2 b\n", 2, "`b` is not a number");
}

#[test]
fn two_numbers_are_read_only_where_their_order_is_clear() {
    reads("", "404 1.5\n200 2\n", "1:404@1.5 2:200@2");
    reads("", "1 2\n0 30\n", "1:1@2 2:0@30");
    fails("", "0 404\n10 200\n", 2, "--time 1 or --time 2");
    fails("", "1.5 404\n", 1, "--time 1 or --time 2");
    fails("", "0 404\n1 a\n", 2, "either part");
    reads("--time 1", "0 404\n10 200\n", "1:404@0 2:200@10");
    reads("--event 1", "10 200\n", "1:10@200");
    reads("--plain", "10 200\n", "1:10@200");
}

#[test]
fn long_numbers_and_units_are_exact() {
    let big = "12345678901234567890123456789012345678901234567890";
    reads(
        "",
        format!("a 0.30000000000000004\nb {big}"),
        &format!("1:a@0.30000000000000004 2:b@{big}"),
    );
    reads("--ns", "a 1700000000123456789\nb 2e18\n", "1:a@1700000000.123456789 2:b@2000000000");
}

#[test]
fn a_bad_line_is_an_error_wherever_it_stands() {
    for (line, words) in [
        ("a", "not an event and a time"),
        ("a b 1", "not an event and a time"),
        ("a 1 234", "not an event and a time"),
        ("a x", "`x` is not a number"),
        ("a NaN", "`NaN` is not a number"),
        ("a -1", "negative"),
        ("a 1/0", "denominator 0"),
        ("a 1,5", "--time-format decimal-comma"),
        ("a 03/04", "--time-format"),
        ("a 03/04/2024 10:00:00", "--time-format"),
        ("a 1e999999999", "limit of 1000"),
        ("\0\0\0\0\0a 1", "--binary"),
    ] {
        fails("", line, 1, words);
        fails("", format!("{line}\nb 2\nc 3\n"), 1, words);
        fails("", format!("b 0\nc 0\n{line}\n"), 3, words);
    }
    fails("", format!("a {}", "1".repeat(1001)), 1, "limit of 1000 digits");
}

#[test]
fn an_endless_line_is_refused_at_the_limit() {
    let outcome = read("", b"a 1\n".chain(io::repeat(b'x')));
    assert_eq!(outcome, "1:a@1 ! line 2: the line is over the limit of 16 MiB; shorten it");
}

#[test]
fn a_message_clips_and_escapes_the_log() {
    let error = parse_word(&format!("a \x1b[2J\u{9b}\u{202e}{}", "x".repeat(5000))).unwrap_err();
    assert_eq!(error.line(), Some(1));
    let message = error.message().to_string();
    assert!(message.contains(r"`\u{1b}[2J\u{9b}\u{202e}xxx") && message.len() < 300, "{message}");
}

#[test]
fn a_word_refuses_a_time_that_goes_backwards_and_gives_both_lines() {
    assert_eq!(
        parse_word("a 2\n\nb 1.5\n").unwrap_err().to_string(),
        "line 3: the time `1.5` is before the time `2` on line 1; pass --sort to put the events in order"
    );
}

#[test]
fn sorting_is_stable_and_keeps_the_lines() {
    reads("--sort", "c 2\nb 1\na 1.0\nd 1/3\n", "4:d@1/3 2:b@1 3:a@1 1:c@2");
    fails("--sort", "c 2\nb 1\nx\n", 3, "not an event");
    let log: String = (0..20_000).map(|index| format!("e{index} {}\n", index % 7)).collect();
    let word = options("--sort").reader(log.as_bytes()).read_word().unwrap();
    let mut lines: Vec<u64> = (1..=20_000).collect();
    lines.sort_by_key(|line| (line - 1) % 7);
    assert!(word.iter().map(|event| event.line().unwrap()).eq(lines));
    assert!(word.iter().all(|event| event.name() == format!("e{}", event.line().unwrap() - 1)));
}

#[test]
fn among_names_of_one_letter_any_other_line_is_read_as_it_is_alone() {
    let usual = "a 10.5\n".repeat(30);
    let names = ["", " ", "\t", "\0", "\x01", "#", "\"", "7", "é", "ab", "a b", "a ", "\n", "a\n"];
    for (name, rest) in
        names.iter().flat_map(|name| [" 11", "\t11", " ", "", " 11 "].map(|rest| (name, rest)))
    {
        let log = format!("{usual}{name}{rest}\n{usual}").into_bytes();
        assert_eq!(read("", &log[..]), read("", Pieces(&log, vec![1])), "{name:?} {rest:?}");
    }
}

fn line() -> impl Strategy<Value = (String, String, String, String)> {
    let name = prop_oneof![8 => "[a-c]", 4 => "[a-z0-9./]{1,45}", 2 => "[a!#\"é\u{a0}\u{feff}\x01\x7f]{0,3}"];
    let time = prop_oneof![
        60 => "[0-9]{1,7}(\\.[0-9]{0,3})?",
        30 => "[0-9]{1,20}",
        30 => "[0-9]{0,11}\\.[0-9]{1,19}",
        5 => "922337203685477580[6-9]",
        2 => "[0-9.e/:,-]{0,5}",
    ];
    let gap = prop_oneof![20 => "[ \t]", 1 => "[ \t]{2}"];
    let end = prop_oneof![20 => "\n", 2 => " ?\r?\n\n?"];
    (name, gap, time, end)
}

/// Times that have as many digits before the point, with a few that nearly do.
fn alike_times() -> impl Strategy<Value = Vec<String>> {
    (1..=19_usize, 0..=19_usize).prop_flat_map(|(whole, places)| {
        let places = places.min(20 - whole);
        let like = |regex: String| prop::string::string_regex(&regex).unwrap();
        let time = prop_oneof![
            30 => like(format!("[0-9]{{{whole}}}\\.[0-9]{{0,{places}}}")),
            5 => like(format!("[0-9]{{{whole}}}")),
            1 => like(format!("[0-9]{{{},{}}}(\\.[0-9])?", whole - 1, whole + 2)),
            1 => like(format!("[0-9]{{{}}}[/:.,e][/:.,0-9][/:.0-9]?", whole - 1)),
        ];
        vec(time, 20..60)
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn times_of_one_shape_are_read_as_each_alone(times in alike_times(), time_first: bool) {
        let line = |time: &str| if time_first { format!("{time} a\n") } else { format!("a {time}\n") };
        let log: String = ["0", "0"].into_iter().chain(times.iter().map(String::as_str)).map(line).collect();
        prop_assert_eq!(read("", log.as_bytes()), read("", Pieces(log.as_bytes(), vec![1])));
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    /// The fast path needs many bytes after a line, so reads of one byte never reach it.
    #[test]
    fn the_fast_and_the_general_path_agree_however_the_input_is_cut(
        lines in vec(line(), 0..25),
        time_first: bool,
        flags in prop::sample::select(vec!["", "--ms", "--ns"]),
        sizes in vec(1..400_usize, 1..4),
    ) {
        let margin = format!("#{}\n", "-".repeat(100));
        let mut log = format!("{}\n{margin}", if time_first { "0 a\n0 a" } else { "a 0\na 0" });
        for (name, gap, time, end) in &lines {
            log.extend(if time_first { [time, gap, name, end] } else { [name, gap, time, end] }.map(String::as_str));
        }
        let log = (log + &margin).into_bytes();
        let general = read(flags, Pieces(&log, vec![1]));
        prop_assert_eq!(&read(flags, &log[..]), &general);
        prop_assert_eq!(&read(flags, Pieces(&log, sizes)), &general);
    }
}
