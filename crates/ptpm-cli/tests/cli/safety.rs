//! No file is lost, no write fails unseen, and no limit ends in a crash.
#![cfg(unix)]

use crate::common::{Folder, LOG, alternating};

const PLOTS: [&str; 2] = ["ptpm plot -e 'ask yes' -o", "ptpm stats -q -e 'ask yes' --plot"];

#[test]
fn a_plot_never_overwrites_an_input() {
    let ways = [
        "./log log",
        "log < log",
        "log /dev/stdin < log",
        "log other log",
        "soft log",
        "log soft",
        "hard log",
        "hard < soft",
        "- log >> hard",
        "/dev/stdout log >> log",
        "/dev/fd/3 log 3>> log",
    ];
    for plot in PLOTS {
        let folder = Folder::new().with("log", LOG).with("other", LOG);
        folder.shell("ln -s log soft && ln log hard").clean();
        for way in ways {
            folder.shell(&format!("{plot} {way}")).fails_with(&["a file that this command reads"]);
        }
        folder.shell(&format!("cat log | {plot} log")).fails_with(&["through the pipe"]);
        assert_eq!(folder.read("log"), LOG);
    }
    let folder = Folder::new().with("log", LOG);
    folder
        .shell("ptpm show -e ask > p.dot; ptpm plot -f - -o p.dot log < p.dot")
        .fails_with(&["reads"]);
}

#[test]
fn a_plot_that_cannot_be_written_leaves_the_old_one_and_nothing_else() {
    for plot in PLOTS {
        let folder = Folder::new().with("log", LOG).with("old.svg", "old");
        folder.shell(&format!("ulimit -f 1; {plot} old.svg log")).fails_with(&["old.svg: "]);
        assert_eq!(folder.shell("ls -A; cat old.svg").clean(), "log\nold.svg\nold");
        folder.shell(&format!("{plot} . log")).fails_with(&["folder"]);
        folder.shell(&format!("{plot} absent/new.svg log")).fails_with(&["absent/new.svg: "]);
    }
}

#[test]
fn a_plot_goes_through_links_pipes_and_descriptors() {
    for plot in PLOTS {
        let folder = Folder::new().with("log", LOG).with("kept.svg", "old");
        let svg = folder.shell(&format!("{plot} - log")).clean();
        for (script, before) in [
            ("PLOT /dev/stdout log", ""),
            ("echo first > out; PLOT /dev/stdout log >> out; cat out", "first\n"),
            ("mkfifo fifo; cat fifo & PLOT fifo log; wait; test -p fifo", ""),
            ("ln -s new.svg link; PLOT link log; test -L link && cat new.svg", ""),
            (
                "chmod 640 kept.svg; PLOT kept.svg log; ls -l kept.svg | cut -c-10; cat kept.svg",
                "-rw-r-----\n",
            ),
        ] {
            let out = folder.shell(&script.replace("PLOT", plot)).clean();
            assert!(out == format!("{before}{svg}"), "{script}");
        }
        // A plot that has no ending of its own is known by its content.
        folder.shell(&format!("cat log | {plot} plain && cat log | {plot} plain")).clean();
    }
}

#[test]
#[cfg(target_os = "linux")]
fn every_failed_write_is_an_error() {
    let folder = Folder::new().with("log", LOG);
    let others =
        ["--help", "-h", "find --help", "help stats", "--version", "completions bash", "show -e a"];
    let searches = [
        "match",
        "-c",
        "--summary",
        "max p",
        "plot -o -",
        "find",
        "find -c",
        "find --format csv",
        "stats",
    ];
    let searches = searches.map(|command| format!("{command} -e 'ask yes%(>p)' log"));
    for command in others.map(String::from).into_iter().chain(searches) {
        for output in ["> /dev/full", "1< /dev/null"] {
            folder
                .shell(&format!("ptpm {command} {output}"))
                .fails_with(&["cannot write the output"]);
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_limits_of_the_process_end_a_run_in_the_usual_error() {
    let rows: String = (0..150_000).map(|key| format!("1,a,{key:0200}\n")).collect();
    let folder = Folder::new().with("keys.csv", format!("time,event,id\n{rows}"));
    for command in ["-c", "find -c", "find -c -j 9", "find -c --sort"] {
        let run =
            folder.shell(&format!("ulimit -d 40000; ptpm {command} -e 'a b' --key id keys.csv"));
        run.fails_with(&["memory limit of", "--max-memory SIZE"]);
    }
    let folder = folder.with("log", alternating(200_000));
    assert_eq!(folder.shell("ulimit -v 250000; ptpm -c -j 64 -e 'a b' log").clean(), "100000\n");
}
