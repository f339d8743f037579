//! Optimal synthesis.

use ptpm_automata::{Guard, Pta, PtaError};
use ptpm_reach::Goal::{Maximize, Minimize};
use ptpm_reach::Optimum::{Attained, NotAttained, Unbounded, Unreachable};
use ptpm_reach::Outcome::{Between, Exact};
use ptpm_reach::{Budget, Optimum, Outcome, ZoneGraph};

use crate::any_of;
use crate::models::{P, choice, whole_numbers};

fn extremes(pta: &Pta, states: usize) -> [Outcome<Optimum>; 2] {
    let graph = ZoneGraph::new(pta);
    [Minimize, Maximize].map(|goal| graph.optimize("p", goal, Budget::new(states)).unwrap())
}

fn open(low: i32, high: i32) -> Guard {
    Guard::gt(P, low).and(Guard::lt(P, high))
}

#[test]
fn the_four_kinds_of_optimum_are_told_apart() {
    let strict = [1, 7].map(|value| Exact(NotAttained(value.into())));
    assert_eq!(extremes(&choice(|_| [open(3, 4), open(1, 2), open(5, 7)]), 9), strict);
    let endless = [Exact(Attained(0.into())), Exact(Unbounded)];
    assert_eq!(extremes(&choice(|x| [Guard::le(x, P)]), 9), endless);
    assert_eq!(extremes(&choice(|_| [open(2, 1)]), 9), [Exact(Unreachable), Exact(Unreachable)]);
}

#[test]
fn attaining_a_bound_improves_on_approaching_it() {
    let (inside, ends) = (open(1, 2), Guard::ge(P, 1).and(Guard::le(P, 2)));
    for guards in [[inside.clone(), ends.clone()], [ends, inside]] {
        let attained = [1, 2].map(|value| Exact(Attained(value.into())));
        assert_eq!(extremes(&choice(|_| guards.clone()), 9), attained);
    }
}

/// After the fourth tick `p >= 4`, which cannot beat 3. No cut helps the maximum.
#[test]
fn cutting_branches_ends_a_search_that_would_not_end() {
    let pta = whole_numbers().constrained(Guard::gt(P, 2)).unwrap();
    let [least, greatest] = extremes(&pta, usize::from(u8::MAX));
    assert_eq!(least, Exact(Attained(3.into())));
    assert!(matches!(greatest, Between { under: Attained(_), over: Unbounded }));
    let endless = ZoneGraph::new(&pta).optimize("p", Minimize, Budget::new(usize::MAX));
    assert_eq!(endless, Ok(least));
}

#[test]
fn a_search_that_is_cut_short_says_how_good_the_rest_might_be() {
    let pta = whole_numbers().constrained(Guard::gt(P, 9)).unwrap();
    assert_eq!(extremes(&pta, 5)[0], Between { under: Unreachable, over: NotAttained(9.into()) });
}

#[test]
fn the_best_hit_comes_whole() {
    let pta = choice(|_| [open(3, 4), open(1, 9)]);
    let graph = ZoneGraph::new(&pta);
    let (_, best) = graph.search((), Budget::default()).optimize("p", Minimize).unwrap();
    assert_eq!(any_of([open(1, 9)]), best.unwrap().valuations.into());
}

#[test]
fn an_unknown_parameter_is_an_error() {
    let outcome = ZoneGraph::new(&whole_numbers()).optimize("x", Minimize, Budget::default());
    assert!(matches!(outcome, Err(PtaError::UnknownParameter { .. })));
}
