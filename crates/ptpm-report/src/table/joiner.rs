//! Making one table of the pieces that several threads have written.

use std::io::{self, Write};

use super::aligner::Aligner;
use super::rows::TableWriter;
use crate::format::OutputFormat;

/// Joins the pieces of a table, in order. It adds the header, and aligns the table for people.
#[derive(Debug)]
pub struct Joiner {
    aligner: Option<Aligner>,
    /// What waits to be written: the header of CSV, or aligned lines.
    ready: Vec<u8>,
}

impl Joiner {
    pub(crate) fn new(rows: &TableWriter, is_live: bool) -> Self {
        if rows.format != OutputFormat::Text {
            return Self { aligner: None, ready: rows.header() };
        }
        let aligner = Aligner::new(&rows.headings, rows.header(), is_live);
        Self { aligner: Some(aligner), ready: Vec::new() }
    }

    /// Takes the next piece, and writes all that is ready. An empty piece is enough to get the
    /// header of CSV.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn join(&mut self, piece: &[u8], out: &mut (impl Write + ?Sized)) -> io::Result<()> {
        let Some(aligner) = &mut self.aligner else {
            self.write_ready(out)?;
            return out.write_all(piece);
        };
        aligner.push(piece, &mut self.ready);
        self.write_ready(out)
    }

    /// Writes all that is still held.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn finish(&mut self, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
        if let Some(aligner) = &mut self.aligner {
            aligner.release(&mut self.ready);
        }
        self.write_ready(out)
    }

    fn write_ready(&mut self, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
        let written = out.write_all(&self.ready);
        self.ready.clear();
        written
    }
}
