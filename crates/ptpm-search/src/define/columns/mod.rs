//! The columns that conditions compute with.

pub(super) mod mixed;
pub(super) mod numbers;
pub(super) mod recall;
pub(super) mod truth;
pub(super) mod values;
