//! Pipes that stay open, and pipes that close. A fault here shows as a test that never ends.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};

use crate::common::{alternating, command};

fn start(arguments: &str) -> Child {
    let mut command = command(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn send(child: &mut Child, text: &str) {
    child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
}

fn lines(stream: Option<impl Read>) -> impl Iterator<Item = String> {
    BufReader::new(stream.unwrap()).lines().map(Result::unwrap)
}

#[test]
fn a_match_is_printed_while_the_input_stays_open() {
    let forms = [
        ("# plain\n", "EVENT TIME\n"),
        ("event,time\n", "EVENT,TIME\n"),
        ("\n", "{\"event\": \"EVENT\", \"time\": TIME}\n"),
    ];
    for (header, form) in forms {
        let row = |event, time: u8| form.replace("EVENT", event).replace("TIME", &time.to_string());
        let mut child = start("-e 'a b'");
        let mut out = lines(child.stdout.take());
        send(&mut child, &[header, &row("a", 1), &row("b", 2), &row("a", 3)].concat());
        assert_eq!(out.next().unwrap(), "lines 2-3: 0 <= start <= 1, 2 <= end < 3");
        send(&mut child, &(row("b", 4) + &row("c", 5)));
        assert_eq!(out.next().unwrap(), "lines 4-5: 2 < start <= 3, 4 <= end < 5");
        assert!(child.wait().unwrap().success());
        assert_eq!(out.next(), None);
    }
}

#[test]
fn quiet_and_max_count_end_the_run_while_the_input_stays_open() {
    for flag in ["-q", "-m 1", "-c -m 1"] {
        let mut child = start(&format!("{flag} -e a"));
        send(&mut child, "a 1\nb 2\n");
        let _open = child.stdin.take();
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn warnings_and_notes_do_not_wait_for_the_end() {
    let mut child = start("-e 'a%(<1)%(>2)'");
    let mut err = lines(child.stderr.take());
    assert!(err.next().unwrap().starts_with("warning: the pattern can never match"));
    send(&mut child, "a 1\na 1\n");
    assert!(err.next().unwrap().contains("--boundary either"));
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn auto_skips_among_the_lines_at_hand_and_holds_no_match_back() {
    let mut child = start("--stats -e 'a{20} b'");
    let name = |time| if time == 499 { "b" } else { "a" };
    let log: String = (1..=500).map(|time| format!("{} {time}\n", name(time))).collect();
    send(&mut child, &log);
    let mut first = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut first).unwrap();
    assert!(first.starts_with("lines 479-499: "), "{first}");
    let stats = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    let skipped = stats.lines().find_map(|line| line.strip_prefix("trials skipped: ")).unwrap();
    assert!((400..500).contains(&skipped.parse::<u32>().unwrap()), "{stats}");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start("-e '(a b)+'");
    drop(child.stdout.take());
    send(&mut child, &alternating(100));
    let _open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}
