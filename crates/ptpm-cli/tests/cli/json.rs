//! The fields of the JSON, which are fixed for good.

use serde_json::{Value, json};

use crate::common::{LOG, ptpm};

fn objects(arguments: &str, log: &str) -> Vec<Value> {
    ptpm(&format!("{arguments} --format json"), log).objects()
}

#[test]
fn a_match_has_exactly_these_fields() {
    let bound = |value, strict| json!({"value": value, "strict": strict});
    let expected = json!({
        "events": {"first": 2, "count": 2},
        "lines": [3, 4],
        "constraints": [
            {"terms": {"start": "1"}, "op": ">", "value": "0.5"},
            {"terms": {"start": "1", "p": "3"}, "op": "<", "value": "1.5"},
            {"terms": {"end": "1"}, "op": ">=", "value": "4"},
            {"terms": {"p": "1"}, "op": ">=", "value": "0"},
            {"terms": {"q": "1"}, "op": "=", "value": "2.5"},
        ],
        "ranges": {
            "start": {"lower": bound("0.5", true), "upper": bound("1.5", true)},
            "end": {"lower": bound("4", false), "upper": null},
            "p": {"lower": bound("0", false), "upper": bound("1/3", true)},
            "q": {"lower": bound("2.5", false), "upper": bound("2.5", false)},
        },
    });
    assert_eq!(objects("-e 'a%(>3*p) b%(=q)'", "# log\nx 0.5\na 1.5\nb 4\n"), [expected]);
}

#[test]
fn an_empty_window_lies_at_the_next_event_and_has_no_lines() {
    let [found] = &objects("-e '$%(>5)' --until last", "a 1\na 9\n")[..] else { panic!() };
    assert_eq!(found["events"], json!({"first": 2, "count": 0}));
    assert_eq!(found.get("lines"), Some(&Value::Null));
    let gap = json!({"terms": {"start": "1", "end": "-1"}, "op": "<", "value": "-5"});
    assert!(found["constraints"].as_array().unwrap().contains(&gap), "{found}");
}

#[test]
fn dates_are_seconds_since_the_epoch() {
    let found = objects("-e a", "2024-03-04T10:00:00.25Z a\n");
    assert_eq!(found[0]["ranges"]["start"]["upper"]["value"], "1709546400.25");
}

#[test]
fn an_optimum_is_one_object() {
    let optimum = |value: Option<&str>, attained, found: &Value| {
        [json!({"parameter": "p", "value": value, "attained": attained, "match": found})]
    };
    let (below, at) = ("-e 'ask yes%(<p)'", "-e 'ask yes%(=p)'");
    let (first, last) = (&objects(below, LOG)[0], &objects(at, LOG)[2]);
    assert_eq!(objects(&format!("min p {below}"), LOG), optimum(Some("3"), false, first));
    assert_eq!(objects(&format!("max p {below}"), LOG), optimum(None, false, first));
    assert_eq!(objects(&format!("max p {at}"), LOG), optimum(Some("18"), true, last));
    assert_eq!(objects(&format!("max p {at}"), "ask 1\n"), optimum(None, false, &Value::Null));
}

#[test]
fn a_summary_holds_the_objects_of_min_and_max() {
    for (log, count) in [(LOG, 3), ("ask 1\n", 0)] {
        let [summary, min, max] = ["--summary", "min p", "max p"]
            .map(|command| objects(&format!("{command} -e 'ask yes%(=p)'"), log).remove(0));
        assert_eq!(
            summary,
            json!({"matches": count, "parameters": {"p": {"min": min, "max": max}}})
        );
    }
}

#[test]
fn a_key_comes_back_whole_and_cannot_reach_the_terminal() {
    let key = "a\"b\\c\nd\u{1b}[2J\u{7f}\u{9b}\u{202e}\u{2028}\u{e0041}é😀";
    let log = json!({"event": "a", "time": 1, "id": key}).to_string();
    assert_eq!(objects("-e a --key id", &log)[0]["key"], key);
    for format in ["json", "text"] {
        let out = ptpm(&format!("-e a --key id --format {format}"), &log).clean();
        let is_safe = |letter| matches!(letter, ' '..='~' | 'é' | '😀');
        assert!(out.trim_end().chars().all(is_safe) && out.contains("é😀"), "{out:?}");
    }
}
