use crate::common::{fails, read, reads};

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
