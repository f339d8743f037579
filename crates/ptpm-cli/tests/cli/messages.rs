//! Warnings, notes and errors.

use crate::common::{Folder, LATE, LATE_DOT, LOG, Run, alternating, ptpm};

#[test]
fn a_pattern_that_cannot_match_gets_a_warning() {
    let run = ptpm("-e 'ask yes%(>p)%(<3)' --where 'p >= 3'", LOG);
    assert_eq!((run.status, &*run.out), (1, ""));
    assert!(run.err.starts_with("warning: the pattern can never match"), "{}", run.err);
}

#[test]
fn a_missing_event_gets_a_near_spelling_if_there_is_one() {
    for (event, hint) in [
        ("aprove", "; did you mean `approve`?"),
        ("APPROVE", "; did you mean `approve`?"),
        ("a", "; did you mean `A`?"),
        ("AB", "; to read each letter as an event, pass --letters"),
        ("C", ""),
        ("reject", ""),
    ] {
        let run = ptpm(&format!("-e {event}"), "approve 1\nA 2\nB 3\n");
        assert_eq!(run.err, format!("warning: the log has no event `{event}`{hint}\n"));
    }
    assert_eq!(ptpm("-e 'a b'", "").err, "warning: the log has no events\n");
    let many = ptpm("--letters -e abcdefghijkl", "z 1\n").err;
    assert!(many.lines().count() == 11 && many.contains("2 more"), "{many}");
}

#[test]
fn an_event_that_the_log_spells_in_two_ways_gets_a_warning() {
    for other in ["Café", "café.", "cafe\u{301}", "ｃａｆé", "\u{1b}[32mcafé\u{1b}[0m", "**café**"]
    {
        let run = ptpm("-c -e café --ignore-others", format!("café 1\n{other} 2\n"));
        assert!(run.out == "1\n" && run.err.contains("as well as `café`"), "{other}: {run:?}");
        assert!(ptpm("-e café", format!("{other} 2\n")).err.contains("did you mean"), "{other}");
    }
    assert_eq!(ptpm("-c -e 'a | step1'", "a 1\nA 2\nstep1 3\nstep2 4\n").clean(), "2\n");
}

#[test]
fn an_event_is_not_called_missing_before_the_log_ends() {
    assert_eq!(ptpm("-q -e 'a | z'", "a 1\na 2\nz 3\n").clean(), "");
}

#[test]
fn equal_times_get_one_note_unless_the_boundary_is_either() {
    let log = "x 1\na 1\nb 2\n".to_owned() + &"x 3\n".repeat(50_000);
    for flags in ["", "--boundary open"] {
        let run = ptpm(&format!("-e 'a b' {flags}"), &log);
        assert_eq!((run.status, run.err.lines().count()), (1, 1), "{run:?}");
        assert!(run.err.starts_with("note: ") && run.err.contains("--boundary either"));
        assert!(run.err.contains("ptpm find"));
    }
    let found = ptpm("-e 'a b' --boundary either", &log).clean();
    assert_eq!(found, "lines 2-3: start = 1, 2 <= end <= 3\n");
    assert_eq!(ptpm("-c -e a --key id", "event,time,id\na,1,x\na,1,y\n").clean(), "2\n");
}

#[test]
fn a_time_that_goes_backwards_gives_both_lines() {
    let folder = Folder::new().with("app.log", "2024-03-04 10:00:05 a\n\n2024-03-04 10:00:01 b\n");
    assert_eq!(
        folder.run("-e 'b a' app.log").error(),
        "error: app.log: line 3: the time goes back to 2024-03-04T10:00:01Z from \
         2024-03-04T10:00:05Z on line 1; pass --sort to put the events in order, or \
         --lateness 4s if no row is later than that\n"
    );
    assert!(folder.run("-e 'b a' --sort app.log").clean().starts_with("lines 3-1: "));
}

#[test]
fn the_matches_before_a_bad_row_are_printed_but_no_count_is() {
    let folder = Folder::new().with("app.log", "a 1\nb 2\nb soon\n");
    let Run { status, out, err } = folder.run("-e a app.log");
    assert_eq!((status, &*out), (2, "line 1: 0 <= start <= 1, start < end, 1 <= end < 2\n"));
    assert!(err.starts_with("error: app.log: line 3: ") && err.contains("soon"), "{err}");
    folder.run("-c -e a app.log").fails_with(&["line 3"]);
}

#[test]
fn a_fault_in_a_pattern_has_its_place_and_a_caret() {
    ptpm("-e 'a b%(<p*q)'", LOG).fails_with(&["not linear", "\n  a b%(<p*q)\n         ^\n"]);
    ptpm(&format!("{LATE} --where 'q > 1'"), LOG).fails_with(&["--where: ", "has p", "^"]);
    ptpm(&format!("min q {LATE}"), LOG).fails_with(&["\"q\"", "has p"]);
    let folder = Folder::new().with("p.dot", "digraph {\n a [init=1]\n a -> ;\n}");
    folder.run("-f p.dot").fails_with(&["error: p.dot: line 3", "^"]);
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    ptpm("-e a absent.log", "").fails_with(&["error: absent.log: "]);
    ptpm("-f absent.dot", "").fails_with(&["error: absent.dot: "]);
    ptpm("-e a .", "").fails_with(&["error: .: "]);
}

#[test]
fn a_limit_names_the_flag_that_raises_it() {
    let (growing, log) = ("-c -e 'a (.* c)%(=p)'", alternating(20_000) + "c 20001\n");
    for (size, shown) in [("64k", "64 KiB"), ("0.125MiB", "128 KiB"), ("65536", "64 KiB")] {
        ptpm(&format!("{growing} --max-memory {size}"), &log).fails_with(&[
            "line ",
            shown,
            "--max-memory SIZE",
        ]);
    }
    assert_eq!(ptpm(&format!("{growing} --max-memory 1GB"), &log).clean(), "10000\n");
    ptpm("-e a --max-memory lots", "").fails_with(&["500M"]);
    ptpm(&format!("{LATE} --algorithm reduction --budget 3"), LOG)
        .fails_with(&["of 3 ", "--budget N"]);
    ptpm("-e a", "a 1e999999999\n").fails_with(&["line 1", "exponent"]);
}

#[test]
fn no_message_passes_on_a_control_character() {
    let near = ptpm("-e approve", "approve\u{1b} 1\n");
    let bad_row = ptpm("-e a", "a 1\nb \u{1b}[2J\n");
    let keyless = ptpm("-e a --key id", "event,time,id\na,1,x\n\u{9b}2J,2,\n");
    for run in [near, bad_row, keyless, ptpm("-e a \u{1b}[2J", "")] {
        assert!(
            run.err.contains("\\u{") && !run.err.trim_end().contains(char::is_control),
            "{run:?}"
        );
    }
}

#[test]
fn a_flag_that_takes_the_place_of_another_gets_a_warning() {
    let folder = Folder::new().with("p.dot", LATE_DOT).with("log", "at,what\n1,ask\n2,yes\n");
    for (flags, flag) in [
        ("-e no --expression ask", "-e"),
        ("-f absent.dot -f p.dot", "-f"),
        ("-e ask --event 1", "--event"),
        ("-e ask --time 2", "--time"),
        ("-e ask --since 5 --since 0", "--since"),
        ("-e ask --time-unit ms --time-unit s", "--time-unit"),
    ] {
        for command in ["", "match", "find"] {
            let run = folder.run(&format!("{command} -c {flags} --event what --time at log"));
            let warning = format!("warning: {flag} is given more than once, and only the last");
            assert!(run.out == "1\n" && run.err.starts_with(&warning), "{flags}: {run:?}");
            assert_eq!(run.err.lines().count(), 1);
        }
    }
    assert_eq!(
        ptpm("-c -c -e ask -e ask --format json --format text -j 1 -j 2", LOG).clean(),
        "3\n"
    );
}

#[test]
fn an_ignored_event_that_would_end_a_silence_gets_a_note() {
    let log = "time,event,id\n1,noise,x\n2,open,x\n3,chat,y\n4,close,x\n9000,open,x\n";
    let run =
        |command, pattern| ptpm(&format!("{command} -e '{pattern}' --key id --ignore-others"), log);
    for command in ["match -c", "find -c", "stats"] {
        let note = run(command, "open $%(>1h)").err;
        assert!(note.starts_with("note: --ignore-others dropped `close`, so"), "{note}");
        for awaiting in ["open ([^close]* $)%(>1)", "open (close | $%(>1))", "open open%(>1h)"] {
            run(command, awaiting).clean();
        }
    }
    assert!(run("match -c", "$%(>1h)").err.contains("`chat`, `close`, `noise`"));
    // Nothing was reported, so nothing was reported falsely.
    assert_eq!(run("find -c", "open $%(>1d)").err, "");
}

#[test]
fn the_notes_of_a_log_are_printed() {
    let run = ptpm("find -c -e 'a b'", "time;event\n1.000;a\n2.500;b\n");
    assert!(run.out == "1\n" && run.err.starts_with("note: ") && run.err.contains("--time-format"));
}
