//! Small random systems in three variables.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ptpm_poly::{Constraint, Relation};

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

pub(crate) fn system(most: usize) -> impl Strategy<Value = Vec<Constraint>> {
    use Relation::{Eq, Ge, Gt, Le, Lt};
    let coefficient = prop::sample::select(vec![-2, -1, -1, 0, 0, 0, 1, 1, 2]);
    let relation = prop::sample::select(vec![Lt, Lt, Le, Le, Eq, Ge, Ge, Gt, Gt]);
    let constraint =
        (vec(coefficient, 3), relation, -2..=2).prop_map(|(terms, relation, value)| {
            Constraint::new(terms.into_iter().enumerate(), relation, value)
        });
    vec(constraint, 0..=most)
}
