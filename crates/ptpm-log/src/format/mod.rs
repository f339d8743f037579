//! From the bytes of a log to its records, in each format.

mod binary;
mod cells;
mod columns;
mod detect;
#[cfg(feature = "logs")]
mod json;
mod plain;
mod scan;
mod table;

use memchr::{memchr, memchr_iter};

use crate::error::Fault;
use crate::record::Rows;
use crate::source::{Chunk, Lines};
use crate::time::Times;
use crate::{LogError, LogFormat, LogOptions};

/// The most cells in a row, and the most paths that are listed from a JSON object.
pub(crate) const MAX_COLUMNS: usize = 100_000;

/// Is fed the bytes of a log and parses the records that they complete. It does no I/O.
pub(crate) struct Parser {
    options: LogOptions,
    /// `None` until the format is known.
    layout: Option<Layout>,
    times: Times,
    lines: Lines,
    /// Complete lines, parsed up to `place`.
    text: String,
    place: Place,
    /// How much of `text` has been found not to hold the next record.
    tried: usize,
    /// How the input ended, once it has.
    end: Option<Result<(), Fault>>,
}

enum Layout {
    Plain(plain::Plain),
    Binary(binary::Binary),
    Table(table::Table),
    #[cfg(feature = "logs")]
    Json(json::Json),
}

/// The beginning of a line: its offset in the buffered text, and its number in the file.
#[derive(Debug, Clone, Copy)]
struct Place {
    offset: usize,
    line: u64,
}

impl Place {
    /// The line that begins here, without its end, and the place after it.
    fn line_in(self, text: &str) -> Option<(&str, Self)> {
        let end = self.offset + memchr(b'\n', &text.as_bytes()[self.offset..])?;
        Some((&text[self.offset..end], Self { offset: end + 1, line: self.line + 1 }))
    }
}

/// `text` without the padding that exports leave. Files that were joined have byte-order marks
/// in the middle.
#[inline]
fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => text,
        _ => text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}'),
    }
}

/// Whether a trimmed line is blank or a comment.
fn is_filler(line: &str) -> bool {
    line.is_empty() || line.starts_with('#')
}

impl Parser {
    pub(crate) fn new(options: &LogOptions) -> Self {
        let is_binary = options.format == Some(LogFormat::Binary);
        Self {
            options: options.clone(),
            layout: is_binary.then(|| Layout::Binary(binary::Binary::default())),
            times: Times::new(options),
            lines: Lines::default(),
            text: String::new(),
            place: Place { offset: 0, line: 1 },
            tried: 0,
            end: None,
        }
    }

    pub(crate) fn times(&self) -> &Times {
        &self.times
    }

    /// The text that the rows of a plain log point into, until the next chunk is fed.
    #[inline]
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn feed(&mut self, chunk: Chunk<'_>) {
        self.text.drain(..self.place.offset);
        self.tried = self.tried.saturating_sub(self.place.offset);
        self.place.offset = 0;
        let fed = chunk.and_then(|chunk| {
            match &mut self.layout {
                Some(Layout::Binary(binary)) => binary.push(chunk)?,
                _ => self.lines.push(chunk, &mut self.text)?,
            }
            Ok(chunk.is_none().then_some(()))
        });
        self.end = fed.transpose();
    }

    /// Fills the empty `rows`, and gives the end of the log or its fault if that is what follows
    /// them. With neither rows nor an end, it needs another chunk.
    pub(crate) fn parse(&mut self, rows: &mut Rows) -> Option<Result<(), LogError>> {
        if let Err(fault) = self.parse_rows(rows) {
            return Some(Err(self.explain(fault).at(self.place.line)));
        }
        if rows.is_full() {
            return None;
        }
        self.tried = self.text.len();
        Some(match self.end.clone()? {
            Ok(()) => self.finish(),
            Err(fault) => {
                let unparsed = memchr_iter(b'\n', &self.text.as_bytes()[self.place.offset..]);
                Err(fault.at(self.place.line + unparsed.count() as u64))
            }
        })
    }

    /// On a fault, `place` is where it lies.
    fn parse_rows(&mut self, rows: &mut Rows) -> Result<(), Fault> {
        let Self { options, layout, times, text, place, .. } = self;
        let ended = matches!(self.end, Some(Ok(())));
        if let Some(Layout::Binary(binary)) = layout {
            return binary.parse(options, &mut place.line, times, rows);
        }
        if self.tried == text.len() && !ended {
            return Ok(());
        }
        if layout.is_none() {
            *layout = detect::detect(options, times, text, place, ended)?;
        }
        match layout {
            Some(Layout::Plain(plain)) => plain.parse(text, place, times, rows),
            Some(Layout::Table(table)) => table.parse(text, place, ended, times, rows),
            #[cfg(feature = "logs")]
            Some(Layout::Json(json)) => json.parse(text, place, times, rows),
            Some(Layout::Binary(_)) | None => Ok(()),
        }
    }

    /// A better account of `fault`, where its line suggests one.
    fn explain(&self, fault: Fault) -> Fault {
        let Some((line, _)) = self.place.line_in(&self.text) else { return fault };
        let had_rows = self.times.kind().is_some();
        match self.layout {
            None | Some(Layout::Plain(_)) if line.contains('\0') => Fault::Nul(line.into()),
            Some(Layout::Plain(_) | Layout::Table(_)) if had_rows && detect::is_header(line) => {
                Fault::LateHeader(line.into())
            }
            _ => fault,
        }
    }

    fn finish(&self) -> Result<(), LogError> {
        match &self.layout {
            #[cfg(feature = "logs")]
            Some(Layout::Json(json)) => json.finish().map_err(Fault::without_line),
            _ => Ok(()),
        }
    }
}
