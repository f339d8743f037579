//! Matches as JSON. The tests of the command cover the rest of their fields.

use ptpm_automata::Event;
use ptpm_automata::columns::{EventBatch, pack_line};
use ptpm_match::{Intake, Matcher};
use ptpm_report::MatchPrinter;
use serde_json::{Value, json};

fn object(key: &[u8], logs: &[&str]) -> Value {
    let mut monitor =
        Matcher::builder().build(&ptpm_syntax::parse_expr("a").unwrap()).unwrap().monitor();
    if logs.len() > 1 {
        monitor.name_logs(logs.iter().map(|&name| name.to_owned()).collect());
    }
    let mut events = EventBatch::new(true);
    events.push(&Event::new("a", 1).at_line(pack_line(logs.len() - 1, 5)), key);
    monitor.feed(&events, &mut 0).unwrap();
    monitor.end().unwrap();
    let mut out = Vec::new();
    MatchPrinter::json().write_batch(&monitor.drain(), &mut out);
    serde_json::from_slice(&out).unwrap()
}

#[test]
fn only_a_key_of_several_columns_is_an_array() {
    assert_eq!(object(b"a,b", &["log"])["key"], json!("a,b"));
    assert_eq!(object(b"a,\"\xff", &["log"])["key"], json!(["a,\"", ""]));
}

#[test]
fn only_with_several_logs_a_match_has_its_file() {
    assert_eq!(object(b"k", &["x.log"]).get("file"), None);
    let found = object(b"k", &["x.log", "y.log"]);
    assert_eq!((&found["file"], &found["lines"]), (&json!("y.log"), &json!([5, 5])));
}
