//! The model checker, on models whose answers are known.

mod models;
mod optimum;
mod random;
mod synthesis;

use ptpm_automata::{Guard, Variable};
use ptpm_poly::{Polyhedron, Union};

/// The valuations that satisfy any of `guards`, whether or not they are negative.
fn any_of(guards: impl IntoIterator<Item = Guard>) -> Union {
    let number = |variable| match variable {
        Variable::Parameter(id) => id.index(),
        _ => unreachable!("a result has no clocks"),
    };
    guards.into_iter().map(|guard| guard.constraints(number).collect::<Polyhedron>()).collect()
}
