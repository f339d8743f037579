//! Tests of reading logs. Those of the feature `logs` run with `--all-features`.

mod binary;
mod common;
#[cfg(feature = "logs")]
mod encodings;
#[cfg(feature = "logs")]
mod json;
mod plain;
mod streaming;
#[cfg(feature = "logs")]
mod tables;
#[cfg(feature = "logs")]
mod times;
#[cfg(not(feature = "logs"))]
mod without_feature;
