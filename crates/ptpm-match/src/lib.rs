//! Parametric timed pattern matching.

mod reduction;
mod scope;
mod skip;

pub use reduction::{ReductionError, UncertainLog};
