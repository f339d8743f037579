//! EFsynth and emptiness.

use ptpm_automata::{Guard, Label, Product, Pta, Rational, Transition};
use ptpm_reach::{Budget, Observer, Outcome, ZoneGraph};

use crate::any_of;
use crate::models::{P, Q, choice, fischer_lock, fischer_process, whole_numbers};

const AMPLE: Budget = Budget::new(10_000);

/// Both processes get in only if one writes after the other has entered. It saw the lock free
/// no later than the other's write, so its own comes at most `p` after that, while the other
/// enters more than `q` after. Hence `q < p`. Then it does happen: both see the lock free at 0,
/// one writes at 0 and enters at `p`, and the other then writes and waits.
#[test]
fn fischer_fails_exactly_when_the_wait_is_shorter_than_a_write() {
    let parts = [fischer_process(1), fischer_process(2), fischer_lock()];
    let product = Product::new(&parts).unwrap();
    let broken = Outcome::Exact(any_of([Guard::ge(Q, 0).and(Guard::lt(Q, P))]));
    assert_eq!(ZoneGraph::new(&product.to_pta()).synthesize(AMPLE), broken);
    assert_eq!(ZoneGraph::new(product).synthesize(AMPLE), broken);
}

#[test]
fn emptiness_tells_a_safe_fischer_from_an_unsafe_one() {
    for (guard, is_broken) in [(Guard::ge(Q, P), false), (Guard::equal(Q + 1, P), true)] {
        let first = fischer_process(1).constrained(guard).unwrap();
        let parts = [first, fischer_process(2), fischer_lock()];
        let graph = ZoneGraph::new(Product::new(&parts).unwrap());
        assert_eq!(graph.is_reachable(AMPLE), Outcome::Exact(is_broken));
    }
}

/// Some time in (p, 1] exists when `p < 1`, and some time in [3, p] when `3 <= p`.
#[test]
fn a_result_need_not_be_convex() {
    let pta =
        choice(|x| [Guard::gt(x, P).and(Guard::le(x, 1)), Guard::ge(x, 3).and(Guard::le(x, P))]);
    let expected = any_of([Guard::ge(P, 0).and(Guard::lt(P, 1)), Guard::ge(P, 3)]);
    assert_eq!(ZoneGraph::new(&pta).synthesize(AMPLE), Outcome::Exact(expected));
}

/// The first state, then a stop and a tick for each whole number: seven states find 0, 1 and 2,
/// and leave the state after the third tick, whose invariant needs `p >= 3`.
#[test]
fn a_search_that_does_not_end_is_bounded_from_both_sides() {
    let found = [0, 1, 2].map(|whole| Guard::equal(P, whole));
    let under = any_of(found.clone());
    let over = any_of(found.into_iter().chain([Guard::ge(P, 3)]));
    let outcome = ZoneGraph::new(&whole_numbers()).synthesize(Budget::new(7));
    assert_eq!(outcome, Outcome::Between { under, over });
}

#[test]
fn every_budget_keeps_the_answer_between_its_bounds() {
    let pta = whole_numbers();
    let half = Rational::decimal(5, 1);
    for states in 0..40 {
        let outcome = ZoneGraph::new(&pta).synthesize(Budget::new(states));
        for whole in (0..30).map(Rational::from) {
            assert!(!outcome.under().contains(&[&whole + &half]));
            assert!(outcome.over().contains(&[whole]));
        }
        assert_eq!(outcome.exact(), None);
    }
}

#[test]
fn emptiness_is_unknown_until_a_way_is_found() {
    let pta = whole_numbers().constrained(Guard::ge(P, 20)).unwrap();
    let is_reachable = |states| ZoneGraph::new(&pta).is_reachable(Budget::new(states));
    assert_eq!(is_reachable(10), Outcome::Between { under: false, over: true });
    assert_eq!(is_reachable(1000), Outcome::Exact(true));
}

/// The difference between `time` and `x` grows with each tick, but nothing reads it by then.
#[test]
fn a_clock_that_will_not_be_read_again_does_not_keep_a_search_going() {
    let mut builder = Pta::builder();
    let (x, time, p) = (builder.clock("x"), builder.clock("time"), builder.parameter("p"));
    let [first, ticking, done] = ["first", "ticking", "done"].map(|name| builder.location(name));
    builder.initial(first).accepting(done).invariant(ticking, Guard::le(x, 1));
    builder.edge(first, "go", ticking).guard(Guard::equal(time, 5)).reset(x);
    builder.edge(ticking, "tick", ticking).guard(Guard::equal(x, 1)).reset(x);
    builder.edge(ticking, "stop", done).guard(Guard::gt(x, p));
    let outcome = ZoneGraph::new(&builder.build().unwrap()).synthesize(Budget::new(10));
    assert_eq!(outcome, Outcome::Exact(any_of([Guard::ge(P, 0).and(Guard::lt(P, 1))])));
}

/// Each round gives a larger state at `exit` before the last one has had its turn.
#[test]
fn ever_larger_states_do_not_put_off_what_lies_beyond_them() {
    let mut builder = Pta::builder();
    let (x, time, p) = (builder.clock("x"), builder.clock("time"), builder.parameter("p"));
    let [ticking, exit, done] = ["ticking", "exit", "done"].map(|name| builder.location(name));
    builder.initial(ticking).accepting(done).invariant(ticking, Guard::le(x, 1));
    builder.edge(ticking, "tick", ticking).guard(Guard::equal(x, 1)).reset(x);
    builder.edge(ticking, "leave", exit).guard(Guard::le(p, time));
    builder.edge(exit, Label::Silent, done);
    let outcome = ZoneGraph::new(&builder.build().unwrap()).is_reachable(Budget::new(100));
    assert_eq!(outcome, Outcome::Exact(true));
}

/// Counts the steps of a run, and gives it up after three.
struct Steps;

impl Observer for Steps {
    type Mark = u8;

    fn initial(&self) -> u8 {
        0
    }

    fn step(&self, steps: &u8, _: &Transition<'_>) -> Option<u8> {
        (*steps < 3).then_some(steps + 1)
    }
}

#[test]
fn equal_states_with_different_marks_are_all_explored() {
    let mut builder = choice(|_| [Guard::default()]).to_builder();
    let before = builder.location("before");
    builder.edge(before, "again", before);
    let pta = builder.build().unwrap();
    let graph = ZoneGraph::new(&pta);
    assert_eq!(graph.search((), AMPLE).count(), 1);
    assert!(graph.search(Steps, AMPLE).map(|hit| hit.mark).eq([1, 2, 3]));
}
