//! All conditions as one list of operations on columns, in which equal parts are shared.

pub(super) mod blank;
pub(super) mod lower;
pub(super) mod operation;
pub(super) mod run;
