//! Matches, optima and summaries as lines.

mod json;
pub(crate) mod printer;
mod stencil;
mod text;
