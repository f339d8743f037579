//! Regexes, searched in cells and across whole chunks of lines.

pub(super) mod compiled;
mod sequence;
mod shape;
#[cfg(test)]
mod tests;
