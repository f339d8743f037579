//! Trials as rows of ticks, and what an event does to them.

mod alarms;
mod alike;
mod columns;
mod cover;
mod objective;
mod rules;
mod sets;
mod step;
mod traits;

pub(super) use columns::Columns;
pub(super) use rules::{BOUNDS, FIRST, LINE, ORIGIN, Rules, SHORT_ROW, cell_bytes, copy_cells};
pub(super) use step::{Arrival, Full, LoneStep, Stepper};
pub(super) use traits::Traits;
