//! From Arrow's arrays to exact numbers and to text.
//!
//! A cell means what it would mean in a table that held its usual text.

mod column;
mod floats;
mod numbers;
mod text;

pub(super) use column::{ArrowColumn, CellType};
pub(super) use numbers::read_numbers;
pub(super) use text::TextCells;
