//! Events from data: definitions give names to the rows for which their conditions hold.
//!
//! A [`Definer`] compiles all conditions into one program, which works on a column at a time.
//! What needs no earlier row runs on any thread, in [`LogDefiner::parse`]. The columns that the
//! rest needs travel with the rows as [`Operands`], to the [`History`], which sees the rows of
//! each key in the order of their times.

mod columns;
mod definer;
mod error;
mod history;
mod keys;
mod lines;
mod log;
mod naming;
mod operands;
mod program;
mod regex;
mod sheet;
mod sources;

pub(crate) use definer::Definer;
pub(crate) use history::History;
pub(crate) use log::{Draft, LogDefiner};
pub(crate) use operands::Operands;
