//! Random products with cycles, against a search over whole-number times.
//!
//! When every guard compares one clock weakly with a whole number, a location that can be
//! reached at all can be reached with whole delays.

use std::collections::HashSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use ptpm_automata::{ClockId, Guard, Label, LocationId, Product, Pta, Relation, Variable};
use ptpm_reach::{Budget, ZoneGraph};

use crate::models::P;

/// Above every bound, so clocks may stop here.
const CEILING: usize = 7;

fn guard(most: usize) -> impl Strategy<Value = Guard> {
    let relation = prop::sample::select(vec![Relation::Le, Relation::Eq, Relation::Ge]);
    let atom = (0..2_usize, relation, 0..2, 0..3).prop_map(|(clock, relation, factor, value)| {
        Guard::compare(ClockId::new(clock), relation, P * factor + value)
    });
    vec(atom, 0..=most).prop_map(|atoms| atoms.into_iter().fold(Guard::default(), Guard::and))
}

fn component(own_clock: &'static str) -> impl Strategy<Value = Pta> {
    let label = prop::sample::select(vec!["a".into(), "b".into(), Label::Silent, Label::Any]);
    let edge = (0..3_usize, label, 0..3_usize, guard(2), 0..5_usize);
    (vec(edge, 4..8), guard(1)).prop_map(move |(edges, invariant)| {
        let mut builder = Pta::builder();
        let clocks = [builder.clock("shared"), builder.clock(own_clock)];
        builder.parameter("p");
        let at = ["0", "1", "2"].map(|name| builder.location(name));
        builder.initial(at[0]).accepting(at[2]).invariant(at[1], invariant);
        for (source, label, target, guard, reset) in edges {
            let edge = builder.edge(at[source], label, at[target]);
            edge.guard(guard).resets(clocks.get(reset).copied());
        }
        builder.build().unwrap()
    })
}

fn accepts_with_whole_delays(pta: &Pta, p: usize) -> bool {
    let holds = |guard: &Guard, clocks: [usize; 3]| {
        guard.holds(|variable| match variable {
            Variable::Clock(clock) => clocks[clock.index()].into(),
            _ => p.into(),
        })
    };
    let mut pending = vec![(LocationId::new(0), [0; 3])];
    let mut seen = HashSet::new();
    while let Some((at, clocks)) = pending.pop() {
        let location = &pta.locations()[at.index()];
        if !holds(location.invariant(), clocks) || !seen.insert((at, clocks)) {
            continue;
        }
        if location.is_accepting() {
            return true;
        }
        pending.push((at, clocks.map(|value| CEILING.min(value + 1))));
        for edge in pta.edges_from(at).iter().filter(|edge| holds(edge.guard(), clocks)) {
            let mut after = clocks;
            edge.resets().iter().for_each(|clock| after[clock.index()] = 0);
            pending.push((edge.target(), after));
        }
    }
    false
}

#[test]
fn synthesis_agrees_with_a_search_over_whole_times() {
    let mut runner = TestRunner::deterministic();
    let (mut exact, mut depend_on_p) = (0, 0);
    for _ in 0..500 {
        let parts = [component("x"), component("y")].new_tree(&mut runner).unwrap().current();
        let product = Product::new(&parts).unwrap();
        let whole = product.to_pta();
        let outcome = ZoneGraph::new(product).synthesize(Budget::new(500));
        let answers = [0, 1, 2, 3, 4].map(|p| {
            let accepts = accepts_with_whole_delays(&whole, p);
            assert!(accepts || !outcome.under().contains(&[p.into()]), "p = {p} in {parts:?}");
            assert!(!accepts || outcome.over().contains(&[p.into()]), "p = {p} in {parts:?}");
            accepts
        });
        depend_on_p += usize::from(answers.contains(&true) && answers.contains(&false));
        exact += usize::from(outcome.exact().is_some());
    }
    assert!(exact > 400 && depend_on_p > 20, "{exact} are exact and {depend_on_p} depend on p");
}
