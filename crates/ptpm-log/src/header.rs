//! Finds the columns in use among the names that a log has.
#![allow(unused_variables, dead_code)]

use crate::error::Fault;
use crate::options::LogOptions;
use crate::wanted::Wanted;

/// Where a part of the key comes from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum KeyPart {
    Column(usize),
    /// The name of the file.
    Fixed(String),
}

/// Where a row has its parts, as places among the names.
#[derive(Debug, Clone)]
pub(crate) struct Selection {
    /// `None` if it is not read.
    pub(crate) event: Option<usize>,
    /// Several are joined with a space.
    pub(crate) time: Vec<usize>,
    pub(crate) key: Vec<KeyPart>,
    pub(crate) key_names: Vec<String>,
    /// One for each wanted cell.
    pub(crate) cells: Vec<usize>,
}

/// The columns in use among `names`, which may be given by their numbers too.
pub(crate) fn select(
    names: &[String],
    options: &LogOptions,
    wanted: &Wanted,
) -> Result<Selection, Fault> {
    todo!()
}
