//! Patterns as text again: DOT that loads, and DOT that draws.

mod dot;
mod graphviz;
mod guard;
mod words;

pub use dot::to_dot;
pub use graphviz::to_graphviz;
