//! Patterns as DOT files.

mod attributes;
mod graph;
mod graphviz;
mod load;
mod tokens;
mod variables;

pub use load::parse_dot;
