//! Definitions, which name the rows of a log by conditions on their cells.
//!
//! This module serves the other crates of ptpm, and is not part of the stable interface.

mod parse;
mod phrase;
mod tokens;
mod tree;

pub use parse::parse_definition;
pub use tree::{Arithmetic, Comparator, Condition, Definition, Operand, Spanned};
