//! `--live` and `--follow`, on the real clock. Each test waits for what must come, and none
//! depends on how soon it does.
#![cfg(unix)]

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::Value;

use crate::common::{Folder, command, ptpm};

const UNPAID: &str = "find -e 'placed ([^paid]* $)%(>0.2)' --key id --format json";
const HEADER: &str = "time,event,id\n";

struct Running {
    child: Child,
    out: Receiver<String>,
    err: Receiver<String>,
}

fn lines_of(stream: Option<impl Read + Send + 'static>) -> Receiver<String> {
    let ((sender, lines), stream) = (mpsc::channel(), BufReader::new(stream.unwrap()));
    std::thread::spawn(move || stream.lines().try_for_each(|line| sender.send(line.unwrap())));
    lines
}

#[track_caller]
fn next(lines: &Receiver<String>) -> String {
    lines.recv_timeout(Duration::from_secs(60)).unwrap()
}

impl Running {
    fn new(folder: &Folder, arguments: &str) -> Self {
        let mut command = command(arguments);
        command.current_dir(folder.path()).stdin(Stdio::piped());
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        Self { out: lines_of(child.stdout.take()), err: lines_of(child.stderr.take()), child }
    }

    fn send(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// Waits for the next incident, which must have this key and first line.
    #[track_caller]
    fn reports(&self, key: &str, line: u64) {
        let row: Value = serde_json::from_str(&next(&self.out)).unwrap();
        assert_eq!((row["id"].as_str(), row["first_line"].as_u64()), (Some(key), Some(line)));
    }

    /// Sends a signal twice, as `timeout` does, and gives the status and the rest of both streams.
    fn end_by(&mut self, signal: &str) -> (Option<i32>, Vec<String>, Vec<String>) {
        Folder::new().shell(&format!("kill -s {signal} {0} {0}", self.child.id()));
        let (out, err) = (self.out.iter().collect(), self.err.iter().collect());
        (self.child.wait().unwrap().code(), out, err)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn a_deadline_passes_while_the_pipe_is_silent() {
    for threads in [1, 2] {
        let mut monitor = Running::new(&Folder::new(), &format!("{UNPAID} --live -j {threads}"));
        monitor.send(&format!("{HEADER}1,placed,a\n1.1,paid,a\n1,placed,b\n"));
        monitor.reports("b", 4);
        monitor.send("nonsense\n1000,placed,c\n");
        assert!(next(&monitor.err).starts_with("warning: skipped a row: standard input: line 5: "));
        monitor.reports("c", 6);
        let total = "warning: skipped 1 bad row in all".to_owned();
        assert_eq!(monitor.end_by("INT"), (Some(0), vec![], vec![total]));
    }
}

#[test]
fn with_a_lateness_any_row_shows_every_key_the_time() {
    let mut monitor = Running::new(&Folder::new(), &format!("{UNPAID} --lateness 5s"));
    monitor.send(&format!("{HEADER}1,placed,a\n2,placed,b\n6.3,paid,c\n"));
    monitor.reports("a", 2);
    monitor.send("2.1,paid,b\n7,placed,d\n99,paid,e\n");
    monitor.reports("d", 6);
}

#[test]
fn a_signal_ends_the_log_and_stats_then_prints() {
    for signal in ["INT", "TERM"] {
        let arguments = "stats -e 'a b' --live --lateness 1h --format csv --percentiles 50";
        let mut monitor = Running::new(&Folder::new(), arguments);
        monitor.send("a 1\nb 3\nb soon\n");
        // The warning shows that the signals are being watched for.
        next(&monitor.err);
        monitor.send("a 4\nb 8\n");
        let (status, out, _) = monitor.end_by(signal);
        assert_eq!((status, &*out[1]), (Some(0), "duration,2,2,2,4,3,6"));
    }
}

#[test]
fn a_file_is_followed_through_rotation_truncation_and_absence() {
    let folder = Folder::new();
    let mut monitor = Running::new(&folder, &format!("{UNPAID} --follow --lateness 50ms log"));
    assert_eq!(next(&monitor.err), "warning: log does not exist; waiting for it");
    let steps = [
        ("printf 'HEADER1000,placed,a\n2000,pla' > log", &[("a", 2)][..]),
        ("echo ced,b >> log", &[("b", 3)]),
        // The writer goes on with the old file for a while, and leaves its last line open.
        (
            "mv log log.1; : > log; sleep 0.1; printf 3000,placed,c >> log.1
             printf 'HEADER4000,placed,d\n' >> log",
            &[("c", 4), ("d", 2)],
        ),
        // The file is as long as it was.
        ("printf 'HEADER5000,placed,e\n' > log", &[("e", 2)]),
        (": > log; sleep 0.1; echo 6000,placed,f >> log", &[("f", 1)]),
        ("rm log; sleep 0.1; printf 'HEADER7000,placed,g\n7000.1,paid,h\n' > log", &[("g", 2)]),
        // This writer does not append, so it leaves a hole where the file was emptied.
        ("exec 3> log; printf %0999d 0 >&3; : > log; echo 8000,placed,i >&3", &[("i", 1)]),
    ];
    for (script, alerts) in steps {
        folder.shell(&script.replace("HEADER", HEADER)).clean();
        alerts.iter().for_each(|&(key, line)| monitor.reports(key, line));
    }
    assert_eq!(monitor.end_by("TERM"), (Some(0), vec![], vec![]));
}

#[test]
fn catching_up_raises_no_false_alarm_and_a_quiet_file_holds_nothing_up() {
    let rows = |name| (0..40_000).map(|key| format!("{key},{name},{key}\n")).collect::<String>();
    let folder = Folder::new()
        .with("orders", format!("{HEADER}{}40000,placed,last\n", rows("placed")))
        .with("payments", format!("{HEADER}{}", rows("paid")))
        .with("quiet", "");
    let arguments = format!("{UNPAID} --follow --lateness 0 orders payments quiet -");
    let mut monitor = Running::new(&folder, &arguments);
    monitor.reports("last", 40_002);
    assert_eq!(monitor.end_by("INT"), (Some(0), vec![], vec![]));
}

#[test]
fn rows_that_were_written_in_order_are_not_late_whichever_file_is_read_first() {
    let folder =
        Folder::new().with("orders", format!("{HEADER}0,placed,x\n")).with("payments", HEADER);
    let mut monitor =
        Running::new(&folder, &format!("{UNPAID} --follow --lateness 99 orders payments"));
    let steps = "echo ${n}000,placed,$n >> orders; echo ${n}000,paid,$n >> payments; sleep 0.003";
    folder.shell(&format!("for n in $(seq 100); do {steps}; done; echo 999999,paid,y >> orders"));
    monitor.reports("x", 2);
    assert_eq!(monitor.end_by("TERM").1, [""; 0]);
}

#[test]
fn the_lines_of_a_raw_log_show_the_time_though_they_are_no_events() {
    let definition = r"-d 'job = /started (?<id>\w+)/'";
    let arguments = format!("find {definition} -e 'job $%(>1h)' --key id --live --format json");
    let mut monitor = Running::new(&Folder::new(), &arguments);
    monitor.send("2024-03-04 10:00:00 started a\n2024-03-04 12:00:00 all is well\n");
    monitor.reports("a", 1);
}

#[test]
fn what_cannot_be_live_is_refused() {
    for flag in ["--live", "--follow"] {
        ptpm(&format!("-e a {flag}"), "").fails_with(&["`find` and `stats`"]);
        ptpm(&format!("find -e a --sort {flag}"), "").fails_with(&["--sort", "--lateness"]);
        ptpm(&format!("find -e a --algorithm reduction {flag}"), "").fails_with(&["reduction"]);
        assert_eq!(ptpm(&format!("find -c -e a {flag}"), "a 1\n").clean(), "1\n");
    }
}
