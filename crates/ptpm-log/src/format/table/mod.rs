//! CSV, TSV, and columns between blanks.

pub(crate) mod cells;
pub(crate) mod parser;
mod scan;
