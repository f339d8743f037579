//! DOT means what it does to Graphviz, and the same once Graphviz has rewritten it.

use ptpm_syntax::{parse_dot, to_dot};

use crate::common::{edges, graph};

fn assert_edges(cases: &[(&str, &[&str])]) {
    for (statements, expected) in cases {
        let pta = parse_dot(&graph(statements)).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(edges(&pta), *expected, "{statements}");
    }
}

#[test]
fn statements_with_the_same_ends_and_key_speak_of_one_edge() {
    assert_edges(&[
        ("a -> b [key=k, label=e]; a -> b [key=k, label=f]", &["a -> b [f]"]),
        (r#"a -> b [key="", label=e]; { a:n -> b [key="", reset=0] }"#, &["a -> b [e, reset=x0]"]),
        ("a -> b [key=k, label=e]; a -> b [key=l, label=f]", &["a -> b [e]", "a -> b [f]"]),
        ("a -> b -> a [key=k, label=e]; b -> a [key=k, label=f]", &["a -> b [e]", "b -> a [f]"]),
        ("a -> b [key=k, label=e]; edge [label=f, reset=0]; a -> b [key=k]", &["a -> b [e]"]),
        ("edge [key=k]; a -> b [label=e]; a -> b [label=f]", &["a -> b [e]", "a -> b [f]"]),
    ]);
}

#[test]
fn a_subgraph_has_the_nodes_of_the_whole_statement() {
    let all = ["a -> a [e]", "a -> b [e]", "b -> a [e]", "b -> b [e]"];
    assert_edges(&[("subgraph s { a } -> subgraph s { b } [label=e]", &all)]);
}

#[test]
fn an_empty_value_is_no_value() {
    assert_edges(&[
        (r#"edge [event=e]; a -> b [event="", label=f]; a -> b"#, &["a -> b [f]", "a -> b [e]"]),
        (r#"edge [all_of=e, except=f]; a -> b [label=g, all_of="", except=""]"#, &["a -> b [g]"]),
        (
            r#"clocks=""; clock_dimensions=""; a -> b [label=e, reset=x0]"#,
            &["a -> b [e, reset=x0]"],
        ),
        (r#"{ graph [clocks="", where=""] a -> b [label=e, constraint=""] }"#, &["a -> b [e]"]),
        (r#"a -> b [label=0, n_constraints="{ }", s_update=""]"#, &["a -> b [0]"]),
    ]);
}

#[test]
fn no_attribute_of_graphviz_is_taken_for_a_slip() {
    let alike = "esep=3, layer=x, layers=x, xlabel=x, len=2, id=x, start=random, constraint=false, \
                 constraint=none, constraint=2, labelURL=x, rects=1, center=1, margin=1, pin=1";
    assert_edges(&[
        (&format!("graph [{alike}] node [{alike}] a -> b [label=e, {alike}]"), &["a -> b [e]"]),
        (&format!("subgraph s {{ graph [{alike}, start=1] a -> b [label=e] }}"), &["a -> b [e]"]),
    ]);
}

#[test]
fn a_line_may_be_continued_within_an_escape() {
    for label in ["\\u{\\\ne9}", "\\u\\\r\n{e\\\n9\\\n}", "\\\n\\u{e9}\\\n"] {
        assert_edges(&[(&format!("a -> b [label=\"{label}\"]"), &["a -> b [é]"])]);
    }
}

#[test]
fn a_file_means_the_same_as_what_graphviz_makes_of_it() {
    let written = r#"digraph g {
        clocks="x"; "a→b" [init=1]; c [match=1]
        "a→b" -> c [label="-.", guard="x≤5"]; "a→b" -> c [label="1–2"]
    }"#;
    let rewritten = "digraph g {\n\tgraph [clocks=x];\n\tnode [label=\"\\N\"];\n\
        \ta→b\t[init=1];\n\tc\t[match=1];\n\ta→b -> c\t[guard=x≤5,\n\t\tlabel=-.];\n\
        \ta→b -> c\t[label=1–2];\n}\n";
    let [written, rewritten] = [written, rewritten].map(|text| to_dot(&parse_dot(text).unwrap()));
    assert_eq!(rewritten, written);
}
