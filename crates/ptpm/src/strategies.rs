//! Random patterns and words, for property tests with [`proptest`](mod@proptest).
//!
//! Their numbers are small multiples of one half, so that times often fall exactly on the bounds
//! of guards. Which values a seed gives may change between releases.
//!
//! ```
//! use proptest::prelude::*;
//! use ptpm::{Algorithm, Matcher, strategies};
//!
//! proptest!(ProptestConfig::with_cases(20), |(pta in strategies::pta(), word in strategies::word(5))| {
//!     let by = |algorithm| Matcher::builder().algorithm(algorithm).build(&pta)?.match_set(&word);
//!     prop_assert_eq!(by(Algorithm::Dedicated)?, by(Algorithm::Reduction)?);
//! });
//! ```

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;

use crate::automata::{ClockId, Linear, LocationId, ParamId};
use crate::{Boundary, Guard, Label, Pta, Rational, Relation, TimedWord};

/// Any of the boundaries.
pub fn boundary() -> impl Strategy<Value = Boundary> {
    select(&[Boundary::Closed, Boundary::Open, Boundary::Either][..])
}

/// A word of at most `most` events over `a`, `b` and, more rarely, `c`. It may be empty, begin
/// at time 0 and have equal times.
pub fn word(most: usize) -> impl Strategy<Value = TimedWord> {
    let name = select(&["a", "a", "a", "a", "b", "b", "b", "c"][..]);
    vec((name, select(&[0, 0, 1, 1, 2, 2, 3, 5][..])), 0..=most).prop_map(|events| {
        let timed = events.into_iter().scan(0, |now, (name, gap)| {
            *now += gap;
            Some((name, halves(*now)))
        });
        TimedWord::from_pairs(timed).expect("no gap is negative")
    })
}

/// A nondeterministic pattern over `a` and `b`, with the clocks `x` and `y` and the parameters `p`
/// and `q`. It may have loops, wildcards, invariants, equalities, sums of parameters, several
/// initial locations, and `$` edges or none.
pub fn pta() -> impl Strategy<Value = Pta> {
    (1..=4_usize).prop_flat_map(|size| {
        let location = move || (0..size).prop_map(LocationId::new);
        let step = || (label(), guard(), 0..4_usize);
        let parts = (
            vec(step(), size - 1),
            vec((location(), location(), step()), 0..=4),
            vec((location(), location(), guard()), 0..=2),
            weighted(0.25, (location(), atom())),
            (weighted(0.15, location()), weighted(0.15, location())),
            weighted(0.2, constraint()),
        );
        parts.prop_map(move |(spine, others, ends, invariant, (initial, accepting), constraint)| {
            let mut builder = Pta::builder();
            let clocks = ["x", "y"].map(|name| builder.clock(name));
            builder.parameter("p");
            builder.parameter("q");
            let ids: Vec<_> =
                (0..size).map(|index| builder.location(format!("l{index}"))).collect();
            let last = ids[size - 1];
            builder.initial(ids[0]).initial(initial.unwrap_or(ids[0]));
            builder.accepting(last).accepting(accepting.unwrap_or(last));
            builder.constrain(constraint.unwrap_or_default());
            if let Some((location, invariant)) = invariant {
                builder.invariant(location, invariant);
            }
            let spine = ids.windows(2).zip(spine).map(|(pair, step)| (pair[0], pair[1], step));
            for (source, target, (label, guard, resets)) in spine.chain(others) {
                let resets = clocks.into_iter().filter(|clock| resets >> clock.index() & 1 == 1);
                builder.edge(source, label, target).guard(guard).resets(resets);
            }
            for (place, (source, target, guard)) in ends.into_iter().enumerate() {
                let (source, target) = if place == 0 { (last, last) } else { (source, target) };
                builder.edge(source, Label::End, target).guard(guard);
            }
            builder.build().expect("the ids are the builder's own")
        })
    })
}

fn halves(count: i64) -> Rational {
    Rational::decimal(count * 5, 1)
}

fn label() -> impl Strategy<Value = Label> {
    let [a, b] = ["a", "b"].map(Label::from);
    select(vec![
        a.clone(),
        a.clone(),
        a,
        b.clone(),
        b,
        Label::Any,
        Label::Any,
        Label::any_except(["b"]),
    ])
}

fn guard() -> impl Strategy<Value = Guard> {
    let atoms = prop_oneof![3 => vec(atom(), 0), 3 => vec(atom(), 1), 1 => vec(atom(), 2)];
    atoms.prop_map(|atoms| atoms.into_iter().fold(Guard::default(), Guard::and))
}

fn atom() -> impl Strategy<Value = Guard> {
    let [x, y] = [0, 1].map(|index| Linear::from(ClockId::new(index)));
    let plain = select(vec![x.clone(), y.clone()]);
    let mixed =
        select(vec![x.clone() - y.clone(), x.clone() + y.clone(), x.clone() * 2 - y, x * 3]);
    compare(prop_oneof![4 => plain, 1 => mixed], parameters())
}

fn constraint() -> impl Strategy<Value = Guard> {
    let [p, q] = [0, 1].map(ParamId::new);
    compare(select(vec![p.into(), q.into(), p + q, p - q]), Just(Linear::default()))
}

fn parameters() -> impl Strategy<Value = Linear> {
    let [p, q] = [0, 1].map(ParamId::new);
    let none = Linear::default;
    select(vec![none(), none(), none(), p.into(), p.into(), q.into(), p + q, p * 2, p - q])
}

/// `left` compared with `right` plus a constant.
fn compare(
    left: impl Strategy<Value = Linear>,
    right: impl Strategy<Value = Linear>,
) -> impl Strategy<Value = Guard> {
    use Relation::{Eq, Ge, Gt, Le, Lt};
    let constant = select(&[0, 0, 1, 2, 2, 3, 4, 6][..]);
    (left, select(&[Lt, Lt, Le, Le, Eq, Ge, Gt, Gt][..]), right, constant).prop_map(
        |(left, relation, right, constant)| {
            Guard::compare(left, relation, right + halves(constant))
        },
    )
}
