//! Building and changing a PTA.

use ptpm_automata::{ClockId, Guard, Label, LocationId, ParamId, Pta, PtaBuilder, PtaError};

use crate::chain;

fn error(change: impl FnOnce(&mut PtaBuilder)) -> PtaError {
    let mut builder = chain(["a"]);
    change(&mut builder);
    builder.build().unwrap_err()
}

#[test]
fn a_pta_needs_an_initial_and_an_accepting_location() {
    let mut builder = Pta::builder();
    let only = builder.location("only");
    assert_eq!(builder.clone().build(), Err(PtaError::NoInitialLocation));
    builder.initial(only);
    assert_eq!(builder.build(), Err(PtaError::NoAcceptingLocation));
}

#[test]
fn names_must_be_spellable_and_unambiguous() {
    for name in ["", "2x", "x y", "x-y"] {
        assert_eq!(error(|builder| _ = builder.clock(name)), PtaError::BadName(name.into()));
        assert_eq!(error(|builder| _ = builder.parameter(name)), PtaError::BadName(name.into()));
    }
    let clash = error(|builder| _ = (builder.clock("x"), builder.parameter("x")));
    assert_eq!(clash, PtaError::NameClash("x".into()));
}

#[test]
fn a_foreign_id_is_refused_wherever_it_stands() {
    const OWN: LocationId = LocationId::new(0);
    const FOREIGN: LocationId = LocationId::new(2);
    let changes: [fn(&mut PtaBuilder); 7] = [
        |builder| _ = builder.initial(FOREIGN),
        |builder| _ = builder.edge(OWN, "a", FOREIGN),
        |builder| _ = builder.edge(FOREIGN, "a", OWN),
        |builder| _ = builder.edge(OWN, "a", OWN).reset(ClockId::new(0)),
        |builder| _ = builder.edge(OWN, "a", OWN).guard(Guard::lt(ParamId::new(0), 1)),
        |builder| _ = builder.invariant(OWN, Guard::lt(ClockId::new(0), 1)),
        |builder| _ = builder.constrain(Guard::lt(ParamId::new(0), 1)),
    ];
    for change in changes {
        assert!(matches!(error(change), PtaError::ForeignId(_)));
    }
}

/// `a` when `x < p + 2*q`, with `p` replaced by a number if one is given.
fn bounded(p: Option<i32>) -> Pta {
    let mut builder = chain(["b"]);
    let x = builder.clock("x");
    let p = p.map_or_else(|| builder.parameter("p") + 0, Into::into);
    let bound = p + builder.parameter("q") * 2;
    builder.edge(LocationId::new(0), "a", LocationId::new(1)).guard(Guard::lt(x, bound.clone()));
    builder.invariant(LocationId::new(0), Guard::le(x, bound));
    builder.build().unwrap()
}

#[test]
fn fixing_a_parameter_renumbers_the_later_ones() {
    assert_eq!(bounded(None).fixed("p", 3), Ok(bounded(Some(3))));
}

#[test]
fn a_negative_fixed_value_admits_nothing() {
    assert!(!bounded(None).fixed("p", -1).unwrap().constraint().holds(|_| 5.into()));
}

#[test]
fn an_unknown_parameter_is_answered_with_the_known_ones() {
    let message = bounded(None).fixed("r", 1).unwrap_err().to_string();
    assert_eq!(message, "there is no parameter \"r\"; the pattern has p, q");
}

#[test]
fn constraints_add_up_and_may_not_mention_clocks() {
    let (low, high) = (Guard::ge(ParamId::new(0), 1), Guard::lt(ParamId::new(1), 2));
    let pta = bounded(None).constrained(low.clone()).unwrap().constrained(high.clone()).unwrap();
    assert_eq!(*pta.constraint(), low.and(high));
    let timed = pta.constrained(Guard::lt(ClockId::new(0), 1));
    assert_eq!(timed, Err(PtaError::ClockInConstraint("x".into())));
}

#[test]
fn end_edges_are_added_once() {
    let pta = chain(["a"]).build().unwrap().with_end_edges();
    let labels = |at| pta.edges_from(LocationId::new(at)).iter().map(|edge| edge.label().clone());
    let labels: Vec<Vec<_>> = (0..4).map(|at| labels(at).collect()).collect();
    assert_eq!(labels, [vec!["a".into()], vec![Label::End], vec![], vec![]]);
    assert_eq!(pta.with_end_edges(), pta);
}

#[test]
fn each_location_gets_the_first_goal_that_lies_ahead() {
    let pta = chain(["a", "b", "c"]).build().unwrap();
    let [zero, one, two] = [0, 1, 2].map(LocationId::new);
    let ahead = pta.first_goal_ahead([one, two, zero], |_| true);
    assert_eq!(ahead, [Some(one), Some(one), Some(two), None]);
    let without_a = pta.first_goal_ahead([two], |edge| !edge.label().reads("a"));
    assert_eq!(without_a, [None, Some(two), Some(two), None]);
}
