//! Splits a row of a table into cells.
//!
//! CSV libraries make something of any input: an open quote swallows the rows below it, and a
//! quote after a space is no quote. Either would be a silent misread, so this splitter is strict
//! about the first and takes the second as it was meant.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr_iter, memchr2};

use crate::format::line::{Place, is_bare, trim};
use crate::limits::MAX_COLUMNS;

/// The separator that stands for any run of spaces and tabs. Such rows have no quoting.
pub(crate) const BLANK: u8 = b' ';

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SplitFault {
    /// The text ends before the quote does.
    OpenQuote,
    /// More than spaces follow the closing quote.
    AfterQuote,
    /// It has more cells than any row may.
    TooWide,
}

/// The cells of the last row that was split.
#[derive(Debug, Default)]
pub(crate) struct Cells(Vec<CellSpan>);

#[derive(Debug)]
struct CellSpan {
    range: Range<usize>,
    has_doubled_quotes: bool,
}

impl Cells {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The content of a cell, which is empty beyond the end of the row.
    #[inline]
    pub(crate) fn get<'a>(&self, text: &'a str, column: usize) -> Cow<'a, str> {
        let Some(cell) = self.0.get(column) else { return "".into() };
        let content = unpadded(&text[cell.range.clone()]);
        if cell.has_doubled_quotes { content.replace("\"\"", "\"").into() } else { content.into() }
    }

    /// Whether the cells from `column` on hold nothing but spaces.
    #[inline]
    pub(crate) fn are_empty_from(&self, text: &str, column: usize) -> bool {
        self.0.iter().skip(column).all(|cell| trim(&text[cell.range.clone()]).is_empty())
    }

    /// Splits the row at `place` and gives the place after it. `text` must end with a line end.
    pub(crate) fn split(
        &mut self,
        text: &str,
        place: Place,
        separator: u8,
    ) -> Result<Place, SplitFault> {
        self.split_with(text, place, separator, false, MAX_COLUMNS)
    }

    /// The same for a row that is too wide with more than `most` cells.
    pub(super) fn split_within(
        &mut self,
        text: &str,
        place: Place,
        separator: u8,
        most: usize,
    ) -> Result<Place, SplitFault> {
        self.split_with(text, place, separator, false, most.min(MAX_COLUMNS))
    }

    /// Splits the line at `place`, if there is one, taking a quote that encloses no cell as text.
    pub(crate) fn split_line(&mut self, text: &str, place: Place, separator: u8) -> bool {
        let line = place.line_in(text).map(|(_, next)| &text[..next.offset]);
        line.is_some_and(|line| self.split_with(line, place, separator, true, MAX_COLUMNS).is_ok())
    }

    fn split_with(
        &mut self,
        text: &str,
        place: Place,
        separator: u8,
        is_lenient: bool,
        most: usize,
    ) -> Result<Place, SplitFault> {
        self.0.clear();
        let bytes = text.as_bytes();
        let Place { mut offset, mut line } = place;
        loop {
            let is_padding = |byte: u8| byte == b' ' || byte == b'\t' && separator != b'\t';
            let skip_padding =
                |from: usize| from + bytes[from..].iter().take_while(|&&b| is_padding(b)).count();
            let start = skip_padding(offset);
            let mut end = None;
            let is_quoted = separator != BLANK && bytes.get(start) == Some(&b'"');
            let cell = is_quoted.then(|| quoted(bytes, start + 1)).flatten();
            if is_quoted && cell.is_none() && !is_lenient {
                return Err(SplitFault::OpenQuote);
            }
            if let Some(cell) = cell {
                let breaks = memchr_iter(b'\n', &bytes[cell.range.clone()]).count();
                let after = skip_padding(cell.range.end + 1);
                if bytes[after] == separator || bytes[after] == b'\n' {
                    (end, line) = (Some(after), line + breaks as u64);
                    self.0.push(cell);
                } else if !is_lenient && (separator != b'\t' || breaks > 0) {
                    // Most writers of TSV know no quoting, so there the cell stands as it is.
                    return Err(SplitFault::AfterQuote);
                }
            }
            let end = end.unwrap_or_else(|| {
                let length = match separator {
                    BLANK => bytes[start..].iter().position(|byte| b" \t\n".contains(byte)),
                    _ => memchr2(separator, b'\n', &bytes[start..]),
                };
                let end = length.map_or(bytes.len(), |length| start + length);
                if separator != BLANK || end > start {
                    self.0.push(CellSpan { range: start..end, has_doubled_quotes: false });
                }
                end
            });
            if self.0.len() > most {
                return Err(SplitFault::TooWide);
            }
            offset = end + 1;
            if bytes.get(end).ok_or(SplitFault::OpenQuote)? == &b'\n' {
                return Ok(Place { offset, line: line + 1 });
            }
        }
    }
}

/// The content of a cell without its padding, which in fixed-width exports is NUL.
#[inline(always)]
pub(super) fn unpadded(cell: &str) -> &str {
    #[inline(never)]
    fn trimmed(cell: &str) -> &str {
        trim(trim(cell).trim_end_matches('\0'))
    }
    if is_bare(cell.as_bytes()) { cell } else { trimmed(cell) }
}

/// The cell whose opening quote is just before `start`.
fn quoted(bytes: &[u8], start: usize) -> Option<CellSpan> {
    let mut from = start;
    loop {
        let quote = from + memchr(b'"', &bytes[from..])?;
        if *bytes.get(quote + 1)? != b'"' {
            return Some(CellSpan { range: start..quote, has_doubled_quotes: from > start });
        }
        from = quote + 2;
    }
}
