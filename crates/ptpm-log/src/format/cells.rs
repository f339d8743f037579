//! Splits a row of a table into cells.
//!
//! CSV libraries make something of any input: an open quote swallows the rows below it, and a
//! quote after a space is no quote. Either would be a silent misread, so this splitter is strict
//! about the first and takes the second as it was meant.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr_iter, memchr2};

use super::{MAX_COLUMNS, Place, trim};

/// The separator that stands for any run of spaces and tabs. Such rows have no quoting.
pub(super) const BLANK: u8 = b' ';

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum BadRow {
    /// The text ends before the quote does.
    OpenQuote,
    /// More than spaces follow the closing quote.
    AfterQuote,
    /// It has more than [`MAX_COLUMNS`] cells.
    TooWide,
}

/// The cells of the last row that was split.
#[derive(Debug, Default)]
pub(super) struct Cells(Vec<Cell>);

#[derive(Debug)]
struct Cell {
    range: Range<usize>,
    has_doubled_quotes: bool,
}

impl Cells {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// The content of a cell, which is empty beyond the end of the row.
    #[inline]
    pub(super) fn get<'a>(&self, text: &'a str, column: usize) -> Cow<'a, str> {
        let Some(cell) = self.0.get(column) else { return "".into() };
        let mut content = trim(&text[cell.range.clone()]);
        // Fixed-width exports pad with NUL.
        if content.ends_with('\0') {
            content = trim(content.trim_end_matches('\0'));
        }
        if cell.has_doubled_quotes { content.replace("\"\"", "\"").into() } else { content.into() }
    }

    /// Whether the cells from `column` on hold nothing but spaces.
    #[inline]
    pub(super) fn are_empty_from(&self, text: &str, column: usize) -> bool {
        self.0.iter().skip(column).all(|cell| trim(&text[cell.range.clone()]).is_empty())
    }

    /// Splits the row at `place` and gives the place after it. `text` must end with a line end.
    pub(super) fn split(
        &mut self,
        text: &str,
        place: Place,
        separator: u8,
    ) -> Result<Place, BadRow> {
        self.0.clear();
        let bytes = text.as_bytes();
        let Place { mut offset, mut line } = place;
        loop {
            let is_padding = |byte: u8| byte == b' ' || byte == b'\t' && separator != b'\t';
            let skip_padding =
                |from: usize| from + bytes[from..].iter().take_while(|&&b| is_padding(b)).count();
            let start = skip_padding(offset);
            let mut end = None;
            if separator != BLANK && bytes.get(start) == Some(&b'"') {
                let cell = quoted(bytes, start + 1).ok_or(BadRow::OpenQuote)?;
                let breaks = memchr_iter(b'\n', &bytes[cell.range.clone()]).count();
                let after = skip_padding(cell.range.end + 1);
                if bytes[after] == separator || bytes[after] == b'\n' {
                    (end, line) = (Some(after), line + breaks as u64);
                    self.0.push(cell);
                } else if separator != b'\t' || breaks > 0 {
                    // Most writers of TSV know no quoting, so there the cell stands as it is.
                    return Err(BadRow::AfterQuote);
                }
            }
            let end = end.unwrap_or_else(|| {
                let length = match separator {
                    BLANK => bytes[start..].iter().position(|byte| b" \t\n".contains(byte)),
                    _ => memchr2(separator, b'\n', &bytes[start..]),
                };
                let end = length.map_or(bytes.len(), |length| start + length);
                if separator != BLANK || end > start {
                    self.0.push(Cell { range: start..end, has_doubled_quotes: false });
                }
                end
            });
            if self.0.len() > MAX_COLUMNS {
                return Err(BadRow::TooWide);
            }
            offset = end + 1;
            if bytes.get(end).ok_or(BadRow::OpenQuote)? == &b'\n' {
                return Ok(Place { offset, line: line + 1 });
            }
        }
    }
}

/// The cell whose opening quote is just before `start`.
fn quoted(bytes: &[u8], start: usize) -> Option<Cell> {
    let mut from = start;
    loop {
        let quote = from + memchr(b'"', &bytes[from..])?;
        if *bytes.get(quote + 1)? != b'"' {
            return Some(Cell { range: start..quote, has_doubled_quotes: from > start });
        }
        from = quote + 2;
    }
}
