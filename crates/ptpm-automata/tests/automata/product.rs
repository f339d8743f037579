//! The synchronized product.

use ptpm_automata::{
    Boundary, ClockId, Guard, Label, LocationId, ParamId, Product, Pta, PtaBuilder, PtaError,
    TimedWord,
};

use crate::chain;

fn product<const N: usize>(components: [PtaBuilder; N]) -> Pta {
    Product::new(&components.map(|builder| builder.build().unwrap())).unwrap().to_pta()
}

/// The label and the target of each edge from the first location.
fn first_steps(pta: &Pta) -> Vec<(Label, &str)> {
    let name = |id: LocationId| pta.locations()[id.index()].name();
    let edges = pta.edges_from(LocationId::new(0)).iter();
    edges.map(|edge| (edge.label().clone(), name(edge.target()))).collect()
}

#[test]
fn shared_events_are_taken_together_and_others_alone() {
    let pta = product([chain(["a"]), chain(["b"]), chain(["a"])]);
    assert_eq!(first_steps(&pta), [("a".into(), "(1, 0, 1)"), ("b".into(), "(0, 1, 0)")]);
    let accepting = pta.locations().iter().filter(|location| location.is_accepting());
    assert!(accepting.map(|location| location.name()).eq(["(1, 1, 1)"]));
}

#[test]
fn a_component_blocks_the_events_of_its_alphabet() {
    let (mut declared, mut open) = (chain(["b"]), chain(["b"]));
    declared.event("a");
    open.open_alphabet();
    for blocker in [declared, open] {
        assert_eq!(first_steps(&product([chain(["a"]), blocker])), [("b".into(), "(0, 1)")]);
    }
}

#[test]
fn silent_edges_never_synchronize() {
    let pta = product([chain([Label::Silent]), chain([Label::Silent]), chain([Label::Any])]);
    let silent = [(Label::Silent, "(1, 0, 0)"), (Label::Silent, "(0, 1, 0)")];
    assert_eq!(first_steps(&pta), [&silent[..], &[(Label::Any, "(0, 0, 1)")]].concat());
}

#[test]
fn a_wildcard_takes_named_events_with_their_owner_and_the_rest_alone() {
    let pta = product([chain([Label::any_except(["c"])]), chain(["a", "b"])]);
    let rest = Label::any_except(["a", "b", "c"]);
    assert_eq!(first_steps(&pta), [("a".into(), "(1, 1)"), (rest, "(1, 0)")]);
}

#[test]
fn wildcards_together_read_what_both_read() {
    let pta = product([chain([Label::any_except(["a"])]), chain([Label::any_except(["b"])])]);
    assert_eq!(first_steps(&pta), [(Label::any_except(["a", "b"]), "(1, 1)")]);
}

#[test]
fn a_combination_is_read_as_by_an_event_of_one_name() {
    let [only_a, both] = [(&["a"][..], &["b"][..]), (&["a", "b"], &[])]
        .map(|(all, none)| Label::combination(all.iter().copied(), none.iter().copied()).unwrap());
    for other in [only_a.clone(), "a".into(), Label::any_except(["c"])] {
        for pair in [[&only_a, &other], [&other, &only_a]] {
            let pta = product(pair.map(|label| chain([label.clone()])));
            assert_eq!(first_steps(&pta)[0], ("a".into(), "(1, 1)"));
            assert_eq!(pta.edges().iter().filter(|edge| edge.label().reads("a")).count(), 1);
            assert_eq!(pair[0].intersection(pair[1]), Some("a".into()));
        }
        let pta = product([chain([both.clone()]), chain([other.clone()])]);
        assert!(
            !pta.edges()
                .iter()
                .any(|edge| edge.label().reads_set(&["a", "b"]) && !edge.label().is_wildcard())
        );
        assert_eq!(both.intersection(&other), None);
    }
}

#[test]
fn each_pair_of_edges_gives_one_step() {
    let mut either = chain(["a"]);
    either.edge(LocationId::new(0), Label::Any, LocationId::new(0));
    let pta = product([either.clone(), either]);
    let on_a = ["(1, 1)", "(1, 0)", "(0, 1)"].map(|target| ("a".into(), target));
    assert_eq!(first_steps(&pta), [&on_a[..], &[(Label::Any, "(0, 0)")]].concat());
}

#[test]
fn the_end_is_shared_by_those_that_have_it() {
    let pta = product([chain([Label::End]), chain([Label::End]), chain([Label::Any])]);
    assert_eq!(first_steps(&pta), [(Label::End, "(1, 1, 0)"), (Label::Any, "(0, 0, 1)")]);
}

#[test]
fn patterns_that_never_agree_on_the_end_match_nothing() {
    let (mut early, mut late) = (chain([Label::End]), chain([Label::from("a"), Label::End]));
    early.event("a").accepting(LocationId::new(0));
    late.accepting(LocationId::new(0));
    let (word, boundary) = (TimedWord::new(), Boundary::Closed);
    assert!(!product([early, late]).accepts(&word, &0.into(), &1.into(), &[], boundary));
}

#[test]
fn clocks_and_parameters_of_one_name_are_one() {
    let timed = |clocks: &[&str], parameters: &[&str]| {
        let mut builder = Pta::builder();
        let x = clocks.iter().fold(None, |_, name| Some(builder.clock(*name))).unwrap();
        let p = parameters.iter().fold(None, |_, name| Some(builder.parameter(*name))).unwrap();
        let only = builder.location("only");
        builder.initial(only).accepting(only).invariant(only, Guard::le(x, p));
        builder.constrain(Guard::gt(p, 1)).edge(only, "a", only).guard(Guard::gt(x, p)).reset(x);
        builder
    };
    let pta = product([timed(&["x", "y"], &["p"]), timed(&["z", "x"], &["p", "q"])]);
    assert_eq!([pta.clocks().join(" "), pta.parameters().join(" ")], ["x y z", "p q"]);
    let ([x, y], [p, q]) = ([0, 1].map(ClockId::new), [0, 1].map(ParamId::new));
    assert_eq!(*pta.edges()[0].guard(), Guard::gt(y, p).and(Guard::gt(x, q)));
    assert_eq!(pta.edges()[0].resets(), [x, y]);
    assert_eq!(*pta.locations()[0].invariant(), Guard::le(y, p).and(Guard::le(x, q)));
    assert_eq!(*pta.constraint(), Guard::gt(p, 1).and(Guard::gt(q, 1)));

    let clashing = [timed(&["x"], &["p"]), timed(&["p"], &["q"])].map(|one| one.build().unwrap());
    assert_eq!(Product::new(&clashing).unwrap_err(), PtaError::NameClash("p".into()));
}

#[test]
fn every_combination_of_initial_locations_is_initial() {
    let mut both = chain(["a"]);
    both.initial(LocationId::new(1));
    assert_eq!(product([both.clone(), both]).initial_locations().count(), 4);
}
