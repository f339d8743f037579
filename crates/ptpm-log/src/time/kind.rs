pub use super::TimeKind;
