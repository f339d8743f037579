//! Reads the time of one row.
#![allow(unused_variables)]

use super::stamp::Stamp;
use crate::error::LogError;
use crate::options::LogOptions;

/// Reads times in the format and the unit of some options. Each thread clones its own.
#[derive(Debug, Clone)]
pub struct TimeReader(());

impl TimeReader {
    /// The reader for these options.
    ///
    /// # Errors
    /// If their format could misread a time.
    pub fn new(options: &LogOptions) -> Result<Self, LogError> {
        todo!()
    }

    /// The time that all of `text` is: a number, a date or a time of day, or what the format says.
    ///
    /// # Errors
    /// If it is none. The error has no line yet.
    pub fn read(&mut self, text: &str) -> Result<Stamp, LogError> {
        todo!()
    }

    /// The time that `text` begins with, and its length: what the format says, or without one a
    /// date with a time, such as `2015-07-29 17:41:44,747`. It does not look at what follows.
    pub fn read_prefix(&mut self, text: &[u8]) -> Option<(Stamp, usize)> {
        todo!()
    }

    /// Whether times are read by strftime codes.
    pub fn has_format(&self) -> bool {
        todo!()
    }
}
