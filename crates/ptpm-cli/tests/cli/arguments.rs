//! Where the pattern and the log come from, and the commands that read no log.

use crate::common::{Folder, LATE, LATE_DOT, LATE_MATCHES, LOG, ptpm};

#[test]
fn the_log_is_an_argument_a_flag_or_standard_input() {
    let folder = Folder::new().with("app.log", LOG);
    for place in ["app.log", "-i app.log", "--input app.log"] {
        assert_eq!(folder.run(&format!("{LATE} {place}")).clean(), LATE_MATCHES);
        assert_eq!(folder.run(&format!("match {place} {LATE}")).clean(), LATE_MATCHES);
    }
    for place in ["", "-", "-i -", "-i stdin"] {
        assert_eq!(ptpm(&format!("{LATE} {place}"), LOG).clean(), LATE_MATCHES);
    }
    folder.run("-e ask -i app.log app.log").fails_with(&["--input", "LOG"]);
}

#[test]
fn only_the_first_argument_is_a_command() {
    let folder = Folder::new().with("min", LOG).with("match", LOG).with("help", LOG);
    for arguments in ["-c -e ask min", "-c -e ask help", "match match -c -e ask", "./min -c -e ask"]
    {
        assert_eq!(folder.run(arguments).clean(), "3\n", "{arguments}");
    }
    assert!(folder.run(&format!("min p {LATE} min")).clean().starts_with("min p = 0 "));
}

#[test]
fn a_command_in_the_wrong_place_is_told_where_it_goes() {
    Folder::new().run("-e ask plot").fails_with(&["plot: ", "the command goes first"]);
}

#[test]
fn parammonaa_s_command_lines_work() {
    let folder = Folder::new().with("pta.dot", LATE_DOT).with("word.txt", LOG);
    let expected = LATE_MATCHES.replace("p <", "p0 <");
    for flags in ["-s parametric", "--skip=non-parametric -a -r", "-s none -F", "-arF"] {
        assert_eq!(folder.feed(&format!("{flags} -f pta.dot"), LOG).clean(), expected);
    }
    let long = "--ascii --rational --float --automaton pta.dot --input word.txt";
    assert_eq!(folder.run(long).clean(), expected);
    assert_eq!(folder.run("-qf pta.dot -i word.txt").clean(), "");
}

#[test]
fn a_pattern_file_may_be_in_any_encoding_of_a_log() {
    let windows = format!("\u{feff}{}", LATE_DOT.replace('\n', "\r\n"));
    let wide: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.into_bytes(), wide] {
        assert_eq!(Folder::new().with("p.dot", bytes).feed("-c -f p.dot", LOG).clean(), "3\n");
    }
}

#[test]
fn what_show_prints_loads_again() {
    let dot = ptpm(&format!("show {LATE} --where 'p > 11'"), "").clean();
    assert_eq!(ptpm(&format!("show --as dot {LATE} --where 'p > 11'"), "").clean(), dot);
    assert_eq!(Folder::new().with("log", LOG).feed("-c -f - log", &dot).clean(), "2\n");
    ptpm("-f -", dot).fails_with(&["name the log's file"]);
}

#[test]
fn show_labels_edges_for_graphviz() {
    let drawing = ptpm(&format!("show --as graphviz {LATE}"), "").clean();
    assert!(drawing.contains(r#"label="yes\nx0 > p""#) && !drawing.contains("guard="), "{drawing}");
}

#[test]
fn there_must_be_one_pattern() {
    ptpm("--count", LOG).fails_with(&["-e EXPR", "-f FILE"]);
    ptpm("-e ask -f p.dot", LOG).fails_with(&["--expression", "--automaton"]);
    ptpm("--letters -f p.dot", LOG).fails_with(&["--letters"]);
}

#[test]
fn help_is_grouped_and_has_examples() {
    for command in ["", "find", "stats", "match", "min", "max", "plot"] {
        let help = ptpm(&format!("{command} --help"), "").clean();
        for heading in ["Pattern:", "Log:", "Method:", "Output:", "Examples:"] {
            assert!(help.contains(&format!("\n{heading}\n")), "{help}");
        }
    }
    ptpm("", "").fails_with(&["Usage:"]);
}

#[test]
fn the_version_is_the_crate_s() {
    assert_eq!(ptpm("--version", "").clean(), concat!("ptpm ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(ptpm(&format!("completions {shell}"), "").clean().contains("ignore-others"));
    }
}
