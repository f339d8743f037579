//! Reading DOT.

use ptpm_automata::{Boundary, Guard, Label, Pta, Rational, TimedWord};
use ptpm_syntax::{parse_dot, parse_expr};

use crate::common::{accepts, edges, graph};

fn load(statements: &str) -> Pta {
    parse_dot(&graph(statements)).unwrap_or_else(|error| panic!("{error}"))
}

const NUMBERED: &str = r#"// Two steps.
digraph G {
  graph [param_dimensions=2, clock_dimensions=2];
  1 [init=1][match=0];
  2 [init=0][match=0]
  3 [init=0, match=1];
  1->2 [label=a][reset="{0, 1}"];
  2 -> 3 [label="$", guard="{x0 == p0, x1 > 2 * p0 - 1}"];
}
"#;

#[test]
fn a_file_with_numbered_variables_loads_as_written() {
    let mut builder = Pta::builder();
    let [x0, x1] = ["x0", "x1"].map(|name| builder.clock(name));
    let [p0, _] = ["p0", "p1"].map(|name| builder.parameter(name));
    let [one, two, three] = ["1", "2", "3"].map(|name| builder.location(name));
    builder.initial(one).accepting(three).edge(one, "a", two).resets([x0, x1]);
    builder.edge(two, Label::End, three).guard(Guard::equal(x0, p0).and(Guard::gt(x1, p0 * 2 - 1)));
    assert_eq!(parse_dot(NUMBERED), Ok(builder.build().unwrap()));
}

#[test]
fn a_file_loads_the_same_however_it_was_saved() {
    for text in [
        format!("\u{feff}{NUMBERED}"),
        NUMBERED.replace('\n', "\r\n"),
        NUMBERED.replace('\n', "\r"),
        NUMBERED.replace(' ', "\u{a0}"),
        NUMBERED.replace(' ', "\t"),
        NUMBERED.replace("=\"", "=“").replace('"', "”"),
        NUMBERED.replace('"', "'"),
        NUMBERED.replace('-', "–"),
        NUMBERED.replace("->", "→").replace('-', "−"),
        NUMBERED.replace("digraph", "strict DiGraph"),
        NUMBERED.replace("p0, x1", "p0, \\\r\nx\" /* and */ + \"1"),
    ] {
        assert_eq!(parse_dot(&text), parse_dot(NUMBERED), "{text}");
    }
}

#[test]
fn the_grammar_of_dot_is_followed() {
    for (statements, expected) in [
        ("a -> c -> b [label=e]", &["a -> c [e]", "c -> b [e]"][..]),
        ("{a c} -> b, a [label=e]", &["a -> b [e]", "a -> a [e]", "c -> b [e]", "c -> a [e]"]),
        ("edge [label=e] a -> b; a -> b [label=f]", &["a -> b [e]", "a -> b [f]"]),
        (
            "edge [label=e]; subgraph { edge [label=f] a -> a } a -> b",
            &["a -> a [f]", "a -> b [e]"],
        ),
        ("subgraph s { edge [label=e] c } subgraph s { a -> b }", &["a -> b [e]"]),
        (r#"edge [guard="x0 < 1"] a -> b [label=e guard=""]"#, &["a -> b [e]"]),
        ("# one\n/* two\n */ a:p:n -> b:s [label=<e>;] // three", &["a -> b [e]"]),
        ("-1.5 -> .5 [label=-2]", &["-1.5 -> .5 [-2]"]),
        (
            "rankdir=LR; label=<<b>x</b>>; a [label=\"x > 1\", shape=box] { rank=same; label=s }
             a -> b [label=e, xlabel=f, constraint=false, color=red, texlbl=g]",
            &["a -> b [e]"],
        ),
    ] {
        assert_eq!(edges(&load(statements)), expected, "{statements}");
    }
}

#[test]
fn node_defaults_apply_to_the_nodes_named_after_them() {
    let pta = load("c; { node [init=1] c; d } e; f [match=1]; f [match=0, init=true]");
    let flags = pta.locations().iter().map(|at| (at.is_initial(), at.is_accepting()));
    let expected = [(1, 0), (0, 1), (0, 0), (1, 0), (0, 0), (1, 0)];
    assert!(flags.eq(expected.map(|(initial, accepting)| (initial == 1, accepting == 1))));
}

#[test]
fn variables_that_are_not_declared_are_numbered_from_zero() {
    let pta = load(r#"a -> b [label=e, guard="x1 < p2", reset=2]"#);
    assert_eq!(pta.clocks(), ["x0", "x1", "x2"]);
    assert_eq!(pta.parameters(), ["p0", "p1", "p2"]);
}

#[test]
fn names_chains_invariants_and_wildcards_have_their_meaning() {
    let pta = load(
        r#"a -> c [label="GET /", reset="x, 1"]
           c [invariant="y <= 4500ms"]
           c -> c [label=".", except="done, 'not found'"]
           c -> b [label=done, guard="q <= x < 2*p && x - y = 0"]
           clocks="x, y"; parameters="p, q"; where="q >= 0.5""#,
    );
    for (word, point, expected) in [
        ("GET / 1, other 2, done 3", "0 9 1.1 2", true),
        ("GET / 1, other 2, done 3", "0 9 1 2", false),
        ("GET / 1, other 2, done 3", "0 9 9 2.1", false),
        ("GET / 1, other 2, done 3", "0 9 9 0.4", false),
        ("GET / 1, not found 2, done 3", "0 9 9 1", false),
        ("GET / 1, done 5.5", "0 9 9 1", true),
        ("GET / 1, done 5.6", "0 9 9 1", false),
    ] {
        assert_eq!(accepts(&pta, word, point), expected, "{word} at {point}");
    }
}

fn paper_file(name: &str) -> String {
    let folder = std::env::var("PTPM_DATA").expect("PTPM_DATA names the paper's data");
    std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
}

#[test]
#[ignore = "needs the paper's data in PTPM_DATA"]
fn the_patterns_of_the_paper_load_and_their_expressions_have_their_shape() {
    for (name, expression) in [
        ("gear", "A B%(<p0)"),
        ("only-timing", "a a%(>1) a%(<p0)"),
        ("intro", "a%(>p0) a%(<p1) a%(<p1)"),
        ("running", "(a%(>1) a)%(<p0) $%(<1)"),
    ] {
        let file = parse_dot(&paper_file(&format!("patterns/{name}.dot"))).unwrap();
        assert_eq!(file.edges(), parse_expr(expression).unwrap().edges(), "{name}");
    }
    for (name, parameters) in [("gear", 1), ("accel", 1), ("blowup", 3), ("only-timing", 1)] {
        for (suffix, parameters) in [("", parameters), ("-np", 0)] {
            let pta = parse_dot(&paper_file(&format!("patterns/{name}{suffix}.dot"))).unwrap();
            assert_eq!(pta.parameters().len(), parameters);
        }
    }
}

#[test]
#[ignore = "needs the paper's data in PTPM_DATA"]
fn the_expression_for_accel_accepts_the_windows_that_its_file_does() {
    let file = parse_dot(&paper_file("patterns/accel.dot")).unwrap();
    let expression =
        "(F A B C D | A F B C D | A B F C D | A B C F D)%(<=p) $%(>1) | (A B C D)%(<=p) (F $)%(>1)";
    let expression = parse_expr(expression).unwrap();
    let log = paper_file("logs/accel-10000.txt");
    let events = log.lines().filter_map(|line| line.split_once(char::is_whitespace));
    let events: Vec<(_, Rational)> =
        events.map(|(name, time)| (name, time.trim().parse().unwrap())).collect();
    let margin: Rational = "0.001".parse().unwrap();
    let mut matches = 0;
    for window in events.windows(6) {
        let word = TimedWord::from_pairs(window.iter().cloned()).unwrap();
        let (start, end) = (&window[0].1, &window[5].1 - &margin);
        for p in [3, 1000] {
            let [expected, found] = [&file, &expression]
                .map(|pta| pta.accepts(&word, start, &end, &[p.into()], Boundary::Closed));
            assert_eq!(found, expected);
            matches += usize::from(found);
        }
    }
    assert!(matches >= 13);
}
