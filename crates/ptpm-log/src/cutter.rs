//! The first, serial stage: from an input to chunks.
#![allow(unused_variables)]

use std::fs::File;
use std::io::Read;

use crate::chunk::Chunk;
use crate::error::LogError;
use crate::options::{LogFormat, LogOptions};
use crate::wanted::Wanted;

/// What a [`Cutter`] has to give.
#[derive(Debug)]
pub enum Cut {
    /// The next chunk. A fault of the input travels in one too, so that it comes in its turn.
    Chunk(Chunk),
    /// Nothing, until it has read more or is told that the input has ended.
    NeedsInput,
    /// The input is Parquet or Arrow IPC, and these bytes of it have been taken. `End` follows.
    Columnar(LogFormat, Vec<u8>),
    /// Nothing more.
    End,
}

/// Unpacks an input, detects its layout once, and cuts it into chunks.
#[derive(Debug)]
pub struct Cutter(());

impl Cutter {
    /// A cutter for one log.
    ///
    /// # Errors
    /// If the options are at fault, whatever the log holds.
    pub fn new(options: &LogOptions, wanted: &Wanted) -> Result<Self, LogError> {
        todo!()
    }

    /// What comes next. It never reads and never waits.
    pub fn cut(&mut self) -> Cut {
        todo!()
    }

    /// Reads once, after [`Cut::NeedsInput`], and tells whether the input had anything to give.
    /// If not, call [`end`](Self::end), or try again later on a file that grows.
    pub fn read(&mut self, input: &mut dyn Read) -> bool {
        todo!()
    }

    /// Like [`read`](Self::read), for a file that is not followed. Where it can, it leaves the
    /// reading to the threads that parse the chunks.
    pub fn read_file(&mut self, file: &File) -> bool {
        todo!()
    }

    /// Says that the input has ended, so that its last line counts even without a line end.
    pub fn end(&mut self) {
        todo!()
    }

    /// Says, after [`Cut::NeedsInput`], that what is read from here on is another file with the
    /// same layout, which may repeat the header. A half-written last line is dropped.
    pub fn begin_file(&mut self) {
        todo!()
    }
}
