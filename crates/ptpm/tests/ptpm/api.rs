//! Promises of the interface.

use ptpm::{
    Boundary, Label, Match, MatchError, MatchSet, Matcher, Monitor, Optimum, Pta, match_set,
    parse_expr, parse_letters,
};

use crate::common::{every_method, q, word};

fn matcher(text: &str) -> Matcher {
    Matcher::new(&parse_expr(text).unwrap()).unwrap()
}

#[test]
fn matchers_monitors_and_results_cross_threads() {
    fn crosses<T: Send + Sync + 'static>() {}
    crosses::<(Monitor, Match, MatchSet, ptpm::Error)>();
    let (matcher, word) = (matcher("a"), word("a 1"));
    assert_eq!(
        std::thread::scope(|scope| scope.spawn(|| matcher.count(&word)).join().unwrap()),
        Ok(1)
    );
}

#[test]
fn optima_tell_their_four_cases_apart() {
    let word = word("a 1, b 3, a 4, b 5");
    for builder in every_method(&Matcher::builder()) {
        let most = |text| builder.build(&parse_expr(text).unwrap())?.maximize("p", &word);
        let optimum = |text| most(text).unwrap().optimum();
        assert_eq!(optimum("a b%(=p)"), Optimum::Attained(q("2")));
        assert_eq!(optimum("a b%(>p)"), Optimum::NotAttained(q("2")));
        assert_eq!(optimum("a b%(<p)"), Optimum::Unbounded);
        assert_eq!(optimum("a c%(<p)"), Optimum::Unreachable);
        assert_eq!(most("a b%(=p)").unwrap().best_match().unwrap().events(), 0..2);
        assert_eq!(
            most("a%(<q)").unwrap_err().to_string(),
            "there is no parameter \"p\"; the pattern has q"
        );
    }
}

#[test]
fn match_sets_are_equal_when_their_points_are() {
    let set = |text| match_set(&parse_expr(text).unwrap(), &word("a 5")).unwrap();
    assert_eq!(set("a%(<2) | a%(>=2)").len(), 2);
    assert_eq!(set("a%(<2) | a%(>=2)"), set("a"));
    assert_ne!(set("a%(<2) | a%(>2)"), set("a"));
}

#[test]
fn views_project_onto_the_parameters_and_onto_the_window() {
    let matches = matcher("a b%(=p)").match_set(&word("a 1, b 3, a 4, b 5, a 6, b 8")).unwrap();
    assert_eq!(matches.parameter_values().display(&["p"]).to_string(), "p = 2 or p = 1");
    assert_eq!(
        matches.windows().pieces()[1].display(&["s", "e"]).to_string(),
        "3 < s <= 4, 5 <= e < 6"
    );
}

#[test]
fn a_pattern_that_can_never_match_is_known() {
    for text in ["a%(<0)", "(a%(>2) b)%(<1)", "a & b", "a%(<p) & a%(>p)", "(a $)%(=0)"] {
        assert!(matcher(text).never_matches(), "{text}");
    }
    let either = Matcher::builder().boundary(Boundary::Either);
    assert!(!either.build(&parse_expr("(a $)%(=0)").unwrap()).unwrap().never_matches());
}

#[test]
fn automata_that_are_no_patterns_are_refused() {
    let mut builder = Pta::builder();
    let only = builder.location("only");
    builder.initial(only).accepting(only).edge(only, Label::Silent, only);
    let refusal = |pta: Pta| Matcher::new(&pta).unwrap_err();
    assert_eq!(refusal(builder.clone().build().unwrap()), MatchError::SilentEdge("only".into()));
    builder.parameter("end");
    assert_eq!(refusal(builder.build().unwrap()), MatchError::ReservedName("end".into()));
}

#[test]
fn monaas_examples_have_its_counts() {
    let word = word("A 0.5, B 0.8, C 1.5, A 2.0, B 3.2, A 3.5, C 4.6");
    for (text, count) in [("(AB)$", 2), ("(A(B)%(1,20))$", 1), ("((A(B|C))+%(1,20))$", 3)] {
        let matcher =
            Matcher::builder().boundary(Boundary::Open).build(&parse_letters(text).unwrap());
        assert_eq!(matcher.unwrap().count(&word), Ok(count), "{text}");
    }
}
