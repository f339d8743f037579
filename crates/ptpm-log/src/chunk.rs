//! The parallel stage: from the bytes of some whole lines to their rows.
#![allow(unused_variables)]

use crate::error::LogError;
use crate::options::LogFormat;
use crate::rows::Rows;

/// Some whole lines of a log, and the layout that they have. Any thread can parse it.
///
/// When it is dropped, its buffer goes back to the cutter.
#[derive(Debug)]
pub struct Chunk(());

impl Chunk {
    /// The format of its log, unless that is empty or failed before it showed one.
    pub fn format(&self) -> Option<LogFormat> {
        todo!()
    }

    /// The names of the key's columns, as the log spells them.
    pub fn key_names(&self) -> &[String] {
        todo!()
    }

    /// Whether it is the first of a file that follows another. Lines begin at 1 again there.
    pub fn begins_file(&self) -> bool {
        todo!()
    }

    /// Fills `rows`, whose room is used again, with its rows. It is not for the format `Text`.
    pub fn parse(&mut self, rows: &mut Rows) {
        todo!()
    }

    /// Its lines as UTF-8, each with `\n` at its end and no `\r`, and the failure that ends the log
    /// after them, whose line counts from 1 in this chunk. This is for the format `Text`.
    pub fn text(&mut self) -> (&str, Option<LogError>) {
        todo!()
    }
}
