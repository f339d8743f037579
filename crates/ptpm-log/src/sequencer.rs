//! The last, serial stage: all that depends on the rows above.
#![allow(unused_variables)]

use ptpm_poly::Rational;

use crate::chunk::Chunk;
use crate::error::LogError;
use crate::options::LogOptions;
use crate::rows::Rows;
use crate::time::kind::TimeKind;

/// Something about a log that its user should know, though it is no fault.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum LogNote {
    /// All points in its times could as well set off thousands, as in this one.
    PointsMaySetOffThousands(String),
}

impl std::fmt::Display for LogNote {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        todo!()
    }
}

/// Settles the rows of one log, chunk by chunk and in order.
#[derive(Debug)]
pub struct Sequencer(());

impl Sequencer {
    /// The sequencer of the log at place `log` among several, whose lines it packs.
    ///
    /// # Errors
    /// If the options are at fault, as with a zone that is not known.
    pub fn new(options: &LogOptions, log: usize) -> Result<Self, LogError> {
        todo!()
    }

    /// Gives `rows` their true lines and times. `chunk` is what they came from, unless that is a
    /// columnar file. Errors get the line of the file, which is not packed.
    ///
    /// It tells whether rows came, went or changed their cells. That is rare, and whatever was
    /// computed from them must then be computed again.
    pub fn settle(&mut self, chunk: Option<Chunk>, rows: &mut Rows) -> bool {
        todo!()
    }

    /// The kind of time that the log has, once a row is settled.
    pub fn time_kind(&self) -> Option<TimeKind> {
        todo!()
    }

    /// Reads a bound of a search as the log's times are read.
    ///
    /// # Errors
    /// If `text` is not a time, or not of the log's kind.
    pub fn parse_time(&self, text: &str) -> Result<Rational, LogError> {
        todo!()
    }

    /// The notes on the rows so far.
    pub fn notes(&self) -> Vec<LogNote> {
        todo!()
    }
}
