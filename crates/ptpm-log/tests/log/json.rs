use proptest::collection::vec;
use proptest::prelude::*;
use ptpm_log::stages::Wanted;

use crate::common::{Pieces, fails, read, reads, seeded};
use crate::staged::cut_up;
use crate::streaming::assert_at_once;

#[test]
fn numbers_are_read_from_their_digits() {
    let log = r#"{"ts": 1700000000.123456789123, "event": 404}"#;
    reads("", log, "1:404@1700000000.123456789123");
    reads("--ms", r#"{"Time": "25e2", "Name": "\u00e9\"" }"#, "1:é\"@2.5");
}

#[test]
fn paths_reach_into_objects_and_names_with_dots() {
    let log = r#"{"a": {"b": "x", "c": [{"b": 1}]}, "at": {"s": 1}, "user": {"id": 7}}

        {"at.s": 2, "a.b": "y", "user": null}"#;
    reads("--event a.b --time AT.s --key user.id", log, "1:x@1#7 3:y@2");
    reads("--event a.b.c.d.e.f", r#"{"t":1,"a":{"b":{"c":{"d":{"e":{"f":"x"}}}}}}"#, "1:x@1");
    reads("--time d,c", r#"{"d": "1970-01-02", "c": "00:00:01", "event": "a"}"#, "1:a@86401");
}

#[test]
fn a_key_may_be_missing_from_some_objects_but_not_from_all() {
    let log = "{\"t\":1,\"event\":\"boot\"}\n{\"t\":2,\"event\":\"a\",\"id\":\"x\"}\n";
    reads("--key id", log, "1:boot@1 2:a@2#x");
    assert!(read("--key di", log.as_bytes()).contains("no record has a value for the key `di`"));
}

#[test]
fn a_bad_object_is_an_error_with_its_line() {
    for (line, words) in [
        (r#"{"t": 2}"#, "the event is missing"),
        (r#"{"t": null, "event": "b"}"#, "the time is missing"),
        (r#"{"t": 2, "t": 3, "event": "b"}"#, "`t` comes twice"),
        (r#"{"t": 2, "event": {"name": "b"}}"#, "a dotted path"),
        (r#"{"t": 2, "event": "b",}"#, "trailing comma"),
        (r#"{"t": 2, "event": "b"} {"t": 3, "event": "c"}"#, "trailing characters"),
        (r#"{"t": 1e999999999, "event": "b"}"#, "limit of 1000"),
    ] {
        fails("", format!("{{\"t\": 1, \"event\": \"a\"}}\n{line}\n"), 2, words);
    }
}

#[test]
fn json_in_another_shape_says_what_to_do() {
    fails("", "{\n\"t\": 1, \"event\": \"a\"}\n", 1, "one object a line");
    fails("", "// an export\n{\"t\": 1, \"event\": \"a\"}\n", 1, "stands above JSON");
    fails("", "```\n{\"t\": 1, \"event\": \"a\", \"id\": 2}\n", 1, "stands above JSON");
    fails("--key id", "```\n{\"t\": 1, \"event\": \"a\", \"id\": 2}\n", 1, "stands above JSON");
    fails("", r#"{"t": 1, "what": {"id": 2}}"#, 1, "The columns are `t`, `what.id`");
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let (open, close) = ("{\"x\":".repeat(100_000), "}".repeat(100_000));
    let log = format!("{{\"t\":1,\"event\":\"a\",\"x\":{open}1{close}}}");
    assert_eq!(read("", log.as_bytes()), "1:a@1");
}

#[test]
fn an_array_is_streamed_whatever_its_white_space() {
    reads("", r#"[{"t":1,"op":"a]\"}"},{"t":2,"op":"b","x":[{}]}]"#, "1:a]\"}@1 1:b@2");
    reads(
        "",
        "\u{feff}\r\n[\r\n {\r\n  \"t\": 1,\r\n  \"op\": \"a\"\r\n },\r\n {\"t\": 2, \"op\": \"b\"}\r\n]\r\n",
        "3:a@1 7:b@2",
    );
    reads("", "[]\n[{\"t\":1,\"op\":\"a\"}]\n[{\"t\":2,\"op\":\"b\"}]\n", "2:a@1 3:b@2");
    reads("", " [ ]\n", "");
    assert_at_once("", br#"[{"t":1,"op":"a"}"#, &["1:a@1"]);
}

#[test]
fn an_array_may_be_one_line_longer_than_any_line_may_be() {
    let object = format!(r#"{{"t":1,"op":"a","x":"{}"}}"#, "x".repeat(1 << 20));
    assert_eq!(
        read("", format!("[{}]", vec![object; 17].join(",")).as_bytes()),
        ["1:a@1"; 17].join(" ")
    );
}

#[test]
fn an_array_that_is_cut_off_or_malformed_is_an_error() {
    let log = "[{\"t\":1,\"op\":\"a\"},{\"t\":2,\"op\":\"b\"}]";
    for length in 1..log.len() {
        fails("", &log[..length], 1, "cut off");
    }
    for (rest, words) in [
        (",]", "`]` where an object belongs"),
        (",5]", "`5` where an object belongs"),
        ("{}]", "`{` where a comma or `]` belongs"),
        ("] x", "`x` where the end of the log belongs"),
        (",{\"t\":2,}]", "trailing comma"),
    ] {
        fails("", format!("[{{\"t\":1,\"op\":\"a\"}}\n{rest}"), 2, words);
    }
    fails("", "[\n\n{\"t\":1}]", 3, "no column for the event");
}

/// An object in one of a few shapes, whose values are mostly valid.
fn object() -> impl Strategy<Value = String> {
    let value = || {
        prop_oneof![
            10 => r#""[a-c é]{0,3}"|"x{30,40}"|-?(0|[1-9][0-9]{0,3})(\.[0-9]{1,2})?([eE][+-]?1)?|true|false|null"#,
            2 => r#""(a|\\n|\\"|\\\\|\\u00e9|\\u00g9|\\x|\t|\\|")*"|\[1,"a"\]|\{"b":1\}"#,
            1 => r"[-01.e+]{0,3}|nul|truee",
        ]
    };
    ("[0-9]{1,3}", value(), value(), value(), 0..5).prop_map(|(t, op, b, x, shape)| match shape {
        0 => format!(r#"{{"t": {t}, "x": {x}, "op": {op}}}"#),
        1 => format!(
            r#"{{"t":{t},"a name that is rather long":[{x},{{"op":1}}],"a":{b},"op":{op}}}"#
        ),
        _ => format!(r#"{{"t":{t},"op":{op},"a":{{"b":{b}}},"x":{x}}}"#),
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    /// An object by itself is read by serde_json alone, as no shape has been learnt yet.
    #[test]
    fn objects_that_repeat_a_shape_are_read_as_serde_json_reads_them(objects in vec(object(), 1..30)) {
        let wanted = Wanted { cells: vec!["a.b".into()], ..Wanted::default() };
        let read = |lines: String| {
            let log = format!("{{\"a.b\":0,\"op\":\"first\",\"t\":0}}\n{lines}");
            cut_up("", &wanted, log.as_bytes(), 1 << 16, 0).strip_prefix("1:first@0=0").unwrap().to_owned()
        };
        let alone = objects.iter().enumerate().map(|(index, object)| read("\n".repeat(index) + object));
        prop_assert_eq!(read(objects.join("\n")), alone.collect::<String>());
    }

    #[test]
    fn an_array_has_the_rows_of_its_objects_however_it_is_cut(
        mut objects in vec(object(), 0..30),
        chunk_size in 1..300_usize,
        sizes in vec(1..200_usize, 1..4),
    ) {
        objects.retain(|object| serde_json::from_str::<serde_json::Value>(object).is_ok());
        objects.insert(0, r#"{"t":0,"op":"a"}"#.into());
        let (array, wanted) = (format!("[{}]", objects.join(",\r\n")), Wanted::default());
        prop_assert_eq!(
            cut_up("", &wanted, Pieces(array.as_bytes(), sizes), chunk_size, 2),
            cut_up("", &wanted, objects.join("\n").as_bytes(), 1 << 16, 0)
        );
    }
}
