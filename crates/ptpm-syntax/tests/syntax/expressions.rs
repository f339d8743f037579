//! What expressions mean in particular cases, and the shape of their automata.

use ptpm_automata::Pta;
use ptpm_syntax::{constrain, parse_expr, parse_letters};

use crate::common::{accepts, edges};

fn expr(text: &str) -> Pta {
    parse_expr(text).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn gear_has_the_shape_of_its_dot_file() {
    let expected = ["s0 -> s1 [A, reset=x0]", "s1 -> s2 [B, guard=x0 < p]", "s2 -> done [$]"];
    assert_eq!(edges(&expr("A B%(<p)")), expected);
}

#[test]
fn a_wait_is_one_loop_that_resets_only_if_the_meaning_needs_it() {
    for (text, expected) in [
        ("A [^D]* D", "s1 -> s1 [., except=D]"),
        ("A ([^D]* D)%(=p)", "s1 -> s1 [., except=D]"),
        ("(A [^D]* D)%(=p)", "s1 -> s1 [., except=D]"),
        ("A ([^D]* $)%(>p)", "s1 -> s1 [., except=D]"),
        ("A [^D]* D E%(<p)", "s1 -> s1 [., except=D]"),
        ("A ([^D]*)+ [^D]* D", "s1 -> s1 [., except=D]"),
        ("A ((. | B)* D)%(<5)", "s1 -> s1 [.]"),
        ("A ([^B]* D)%(<p) & A ([^C]* D)%(>q)", "s1 -> s1 [., except=B, C]"),
        // Here the duration is that since the last event of the loop.
        ("A [^D]* D%(<p)", "s1 -> s1 [., except=D, reset=x0]"),
    ] {
        let mut wildcards = edges(&expr(text));
        wildcards.retain(|edge| edge.contains("[."));
        assert_eq!(wildcards, [expected], "{text}");
    }
}

#[test]
fn automata_have_few_locations_edges_and_clocks() {
    for (text, expected) in [
        ("a%(<1) b%(<2) c%(<3)", (5, 4, 1)),
        ("(a%(<1) b)%(<5)", (4, 3, 1)),
        ("(a b%(<1) c)%(<5)", (5, 4, 2)),
        ("(a b)%(<p) & (. .)%(>q)", (4, 3, 1)),
        ("a b%(<p) & (. .)%(>q)", (4, 3, 2)),
        ("a b d | a c d", (5, 5, 0)),
        ("(a | b)* | (a* b*)*", (2, 3, 0)),
        ("(a a)*", (3, 3, 0)),
        ("a%(>=0)", (3, 2, 0)),
        ("a b%(2,1) c | d", (3, 2, 0)),
        ("(a?){1000}", (1002, 2001, 0)),
        ("((a (b a)%[p2,p1)* b)%(<p0) $)%(=p0)", (5, 5, 2)),
    ] {
        let pta = expr(text);
        let size = (pta.locations().len(), pta.edges().len(), pta.clocks().len());
        assert_eq!(size, expected, "{text}: {:#?}", edges(&pta));
    }
}

#[test]
fn both_sides_of_an_and_may_name_one_event() {
    for (text, expected) in [
        ("a & b", &["., all_of=a, b"][..]),
        ("a & [^b]", &["., all_of=a, except=b"]),
        ("[a b] & c", &["., all_of=a, c", "., all_of=b, c"]),
        ("[a b] & [b c]", &["b", "., all_of=a, c"]),
        ("a & . & a", &["a"]),
        ("a & b | a", &["a"]),
        ("a & [^b c] | [^b]", &["., except=b"]),
        // An event with both names is read by the first alone.
        ("a | [^b]", &["a", "., except=b"]),
    ] {
        let expected = expected.iter().map(|label| format!("s0 -> s1 [{label}]"));
        let expected: Vec<_> = expected.chain(["s1 -> done [$]".to_owned()]).collect();
        assert_eq!(edges(&expr(text)), expected, "{text}");
    }
    assert!(!accepts(&expr("a & b"), "a 1", "0 2") && accepts(&expr("a & [^b]"), "a 1", "0 2"));
}

#[test]
fn a_pattern_that_never_matches_keeps_its_parameters_and_events() {
    for text in ["a%(<p) & [^a b]", "[a b]%(p,p)", "(a b)%(<0 - p)"] {
        let pta = expr(text);
        assert_eq!((pta.edges().len(), pta.parameters()), (0, &["p".to_owned()][..]), "{text}");
        assert!(pta.alphabet().eq(["a", "b"]));
        assert!(!accepts(&pta, "", "0 1 0"));
    }
}

#[test]
fn silences_and_empty_windows_match() {
    let word = "a 1, b 2, c 9";
    for (text, point, expected) in [
        ("b $%(>1)", "1.5 3.1", true),
        ("b $%(>1)", "1.5 3", false),
        ("b $%(>1)", "1.5 9", false),
        ("$%(>p)", "0 0.9 0.8", true),
        ("$%(>p)", "2.5 8.5 5.9", true),
        ("$%(>p)", "2.5 8.5 6", false),
        ("$%(>p)", "10 99 88", true),
        ("(a a)*", "3 4", true),
        ("(a a)*", "0 1.5", false),
        ("a*%(<p)", "3 4 0", false),
        ("a*%(<p)", "3 4 0.1", true),
        ("b $%(>1) | a", "0 1", true),
        ("b $%(>1) & .", "2 4", true),
    ] {
        assert_eq!(accepts(&expr(text), word, point), expected, "{text} at {point}");
    }
}

#[test]
fn different_spellings_give_the_same_automaton() {
    for (text, plain) in [
        ("a%(<1ns + 1us + 1µs + 1ms + 1s + 1min + 1h + 1 d)", "a%(<90061.001002001)"),
        ("a%(== 2*(p + 1)/4 - -1e-1)", "a%(=0.5*p + .6)"),
        ("a%(1, inf) b%[1,∞)", "a%(>1) b%(>=1)"),
        ("[a, b] c{,2}", "[a b] c{0,2}"),
        (r#""a" 'b' "\u{e9}""#, "a b é"),
        ("\u{feff}“a b”\u{a0}‘c’%(≤ p − 2×q – 1)\r\n", r#""a b" c%(<=p - 2*q - 1)"#),
        ("a.*b", "a .* b"),
    ] {
        assert_eq!(expr(text), expr(plain), "{text}");
    }
}

#[test]
fn quoted_names_are_taken_literally() {
    let pta = expr(r#""$" "." "GET /" "say \"hi\"" "C:\temp" "a\\b" "“q”""#);
    assert!(pta.alphabet().eq(["$", ".", r"C:\temp", "GET /", r"a\b", "say \"hi\"", "“q”"]));
}

#[test]
fn parameters_come_in_order_of_first_use_and_never_clash_with_clocks() {
    let pta = expr("(a%(<z) b)%[x0, z + s]");
    assert_eq!(pta.parameters(), ["z", "x0", "s"]);
    assert_eq!(pta.clocks(), ["x1"]);
}

#[test]
fn letters_are_events_and_keep_the_usual_precedence() {
    for (letters, words) in [
        ("AB|C", "(A B) | C"),
        ("((A(B|C))+%(1,20))$", "(A (B | C))+%(1,20)"),
        ("A.B[^CD]1%(<max)", "A . B [^C D] 1%(<max)"),
    ] {
        assert_eq!(parse_letters(letters).unwrap(), expr(words));
    }
}

#[test]
fn constraints_narrow_the_parameters_and_keep_them() {
    let pta = constrain(&expr("a b%[p,q]"), "p >= 10, q = 0.2min").unwrap();
    for (point, expected) in [("10 12", true), ("9.9 12", false), ("10 13", false)] {
        assert_eq!(accepts(&pta, "a 1, b 12", &format!("0 20 {point}")), expected, "{point}");
    }
    assert_eq!(constrain(&pta, " ").unwrap(), pta);
}
