//! Large patterns load, and those beyond a limit are refused by its name.

use ptpm_automata::Pta;
use ptpm_syntax::{SyntaxError, parse_dot, parse_expr};

use crate::common::graph;

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[track_caller]
fn assert_over(outcome: Result<Pta, SyntaxError>, limit: &str) {
    let error = outcome.map(drop).unwrap_err();
    assert!(error.message().contains(&format!("limit of {limit}")), "{error}");
}

#[test]
fn nesting_is_limited_before_the_stack_is() {
    let shapes: [fn(usize) -> Result<Pta, SyntaxError>; 9] = [
        |depth| parse_expr(&nested("(", "a", ")", depth)),
        |depth| parse_expr(&nested("(a ", "a", ")", depth)),
        |depth| parse_expr(&nested("(a & ", "a", ")", depth)),
        |depth| parse_expr(&nested("(a | ", "a", ")", depth)),
        |depth| parse_expr(&nested("", "a", "*", depth)),
        |depth| parse_expr(&nested("(", "a", ")?", depth)),
        |depth| parse_expr(&format!("a%(<{})", nested("(", "p", ")", depth))),
        |depth| parse_dot(&graph(&nested("{", "a", "}", depth - 1))),
        |depth| {
            parse_dot(&graph(&format!("edge [label=e] {}", nested("a -> {", "", "}", depth - 1))))
        },
    ];
    on_a_small_stack(move || {
        for shape in shapes {
            shape(250).unwrap();
            assert_over(shape(251), "250 levels");
            assert_over(shape(100_000), "250 levels");
        }
    });
}

#[test]
fn long_flat_patterns_need_no_stack() {
    on_a_small_stack(|| {
        for (text, locations) in [
            ("a ".repeat(30_000), 30_002),
            (numbered(30_000, |n| format!("e{n} | ")) + "a", 3),
            (nested("a & ", "a", "", 30_000), 3),
            (format!("a%(<{}1)", "-".repeat(30_000)), 3),
            ("(a b%(<p)){10000}".to_owned(), 20_002),
            ("a{0,10000} b".to_owned(), 10_003),
        ] {
            assert_eq!(parse_expr(&text).unwrap().locations().len(), locations);
        }
        let chain = graph(&(numbered(30_000, |n| format!("{n} -> ")) + "b [label=e]"));
        assert_eq!(parse_dot(&chain).unwrap().edges().len(), 30_000);
    });
}

#[test]
fn counts_and_numbers_are_limited() {
    assert_over(parse_expr("a{10001}"), "10000 repetitions");
    assert_over(parse_expr("a{1,99999999999999999999999}"), "10000 repetitions");
    assert_over(parse_expr("a%(<1e999999999)"), "1000 either way");
    assert_over(parse_expr("a%(<1e900*1e900*p)"), "1000 digits");
    assert_over(parse_expr("a%(<1e900 + 1e-900)"), "1000 digits");
}

#[test]
fn clocks_and_parameters_are_limited() {
    let parameters = |count| parse_expr(&numbered(count, |n| format!("a%(<p{n})")));
    assert_eq!(parameters(256).unwrap().parameters().len(), 256);
    assert_over(parameters(257), "256 parameters");
    let durations = |depth| parse_expr(&nested("", "a", "%(<p)", depth));
    assert_eq!(durations(128).unwrap().clocks().len(), 1);
    assert_over(durations(129), "128 durations");
    assert_over(parse_expr(&nested("a%(<1) & ", "a", "", 129)), "128 durations");
    for (statement, limit) in [
        (r#"a [invariant="x999999999 < 1"]"#, "256 clocks"),
        (r#"a [invariant="p99999999999999999999999 < 1"]"#, "256 parameters"),
        ("a -> b [label=e, reset=256]", "256 clocks"),
        ("param_dimensions=99999999999999999999999", "256 parameters"),
        (&format!("clocks=\"{}\"", numbered(257, |n| format!("c{n},"))), "256 clocks"),
    ] {
        assert_over(parse_dot(&graph(statement)), limit);
    }
}

#[test]
fn a_pattern_that_is_too_large_for_several_names_is_compiled_for_one() {
    let in_any_order = |count| numbered(count, |n| format!(".* e{n} .* & ")) + ".*";
    assert!(!parse_expr(&in_any_order(4)).unwrap().needs_single_names());
    let large = parse_expr(&in_any_order(9)).unwrap();
    assert!(large.needs_single_names() && large.edges().len() < 3000);
}

#[test]
fn the_compiled_size_is_limited() {
    for text in [
        "((a{1000}){1000}){1000}".to_owned(),
        "((a{0}){10000}){10000}".to_owned(),
        numbered(30, |n| format!(".* e{n} .* & ")) + ".*",
        numbered(40, |n| format!("(a*%(<p{n}) | b*%(<q{n}))")),
        format!("\"{}\"{{10000}}", "a".repeat(100_000)),
    ] {
        assert_over(parse_expr(&text), "1000000 parts");
    }
    let nodes = numbered(2000, |n| format!("{n} "));
    assert_over(parse_dot(&graph(&format!("{{{nodes}}} -> {{{nodes}}}"))), "1000000 parts");
}
