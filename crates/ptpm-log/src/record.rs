//! Records as they are lent to callers, and as they wait to be.

use std::ops::Range;

use ptpm_automata::Event;
use ptpm_poly::Rational;

/// One event of a log, on loan from a [`LogReader`](crate::LogReader).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Record<'a> {
    event: Event<'a>,
    key: &'a str,
}

impl<'a> Record<'a> {
    /// The event, with its line.
    #[inline]
    pub fn event(&self) -> &Event<'a> {
        &self.event
    }

    /// The line of the original file on which the record begins, counted from 1. In a binary
    /// word it is the number of the record.
    #[inline]
    pub fn line(&self) -> u64 {
        self.event.line().unwrap_or(0)
    }

    /// The value in the [key column](crate::LogOptions::key_column).
    ///
    /// It is `None` without a key column, and also where this record leaves the column empty, as
    /// unrelated events do. Whether that is a fault depends on whether the event matters.
    #[inline]
    pub fn key(&self) -> Option<&'a str> {
        Some(self.key).filter(|key| !key.is_empty())
    }
}

impl<'a> From<Record<'a>> for Event<'a> {
    #[inline]
    fn from(record: Record<'a>) -> Self {
        record.event
    }
}

/// Records that a [`LogReader`](crate::LogReader) had at hand. It does not give them again.
#[derive(Debug, Clone)]
pub struct Batch<'a> {
    rest: std::slice::Iter<'a, Row>,
    rows: &'a Rows,
    text: &'a str,
}

impl<'a> Iterator for Batch<'a> {
    type Item = Record<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Record<'a>> {
        Some(self.rows.lend(self.rest.next()?, self.text))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rest.size_hint()
    }
}

impl ExactSizeIterator for Batch<'_> {}

/// The most places of a short time. With [`i64`] digits, such a decimal is built without a call.
pub(crate) const MAX_SHORT_PLACES: u8 = 18;

/// A record whose name and key stand side by side in some text.
///
/// It holds no [`Rational`], because moving one that was just built stalls the processor for
/// longer than it takes to parse a line.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Row {
    start: usize,
    name_end: usize,
    key_end: usize,
    line: u64,
    /// The digits of a short time, or else the index of the time in [`Rows::times`].
    digits: i64,
    /// Above [`MAX_SHORT_PLACES`] if the time is not short.
    places: u8,
}

impl Row {
    /// The record without a key at `digits / 10^places`, for at most [`MAX_SHORT_PLACES`].
    #[inline]
    pub(crate) fn short(name: Range<usize>, digits: i64, places: u8, line: u64) -> Self {
        Self { start: name.start, name_end: name.end, key_end: name.end, line, digits, places }
    }
}

/// Records that have been parsed.
///
/// Parsing some hundreds at a time keeps the parser's loop and the caller's apart, each with the
/// registers to itself, and compiles the parsers only once.
#[derive(Debug, Default)]
pub(crate) struct Rows {
    pub(crate) rows: Vec<Row>,
    /// The names and keys. A plain log leaves it empty and points into its own text.
    pub(crate) names: String,
    times: Vec<Rational>,
}

impl Rows {
    /// Few enough to stay in the first-level cache.
    pub(crate) const CAPACITY: usize = 256;

    pub(crate) fn is_full(&self) -> bool {
        self.rows.len() >= Self::CAPACITY
    }

    /// Adds a record with copies of its name and key.
    pub(crate) fn push(&mut self, name: &str, key: &str, time: Rational, line: u64) {
        let start = self.names.len();
        self.names.push_str(name);
        self.names.push_str(key);
        self.push_at(start..start + name.len(), key.len(), time, line);
    }

    /// Adds a record whose name, followed by its key, is already in the text.
    pub(crate) fn push_at(&mut self, name: Range<usize>, key: usize, time: Rational, line: u64) {
        let (start, name_end, digits) = (name.start, name.end, self.times.len() as i64);
        self.rows.push(Row {
            start,
            name_end,
            key_end: name_end + key,
            line,
            digits,
            places: u8::MAX,
        });
        self.times.push(time);
    }

    pub(crate) fn batch<'a>(&'a self, first: usize, text: &'a str) -> Batch<'a> {
        Batch { rest: self.rows[first..].iter(), rows: self, text }
    }

    #[inline(always)]
    pub(crate) fn lend<'a>(&self, row: &Row, text: &'a str) -> Record<'a> {
        let name = &text[row.start..row.name_end];
        // This cannot panic, so it costs nothing where the key is not read.
        let key = text.get(row.name_end..row.key_end).unwrap_or_default();
        Record { event: Event::new(name, self.time(row)).at_line(row.line), key }
    }

    #[inline(always)]
    fn time(&self, row: &Row) -> Rational {
        match row.places {
            ..=MAX_SHORT_PLACES => Rational::decimal(row.digits, row.places),
            _ => self.times[row.digits as usize].clone(),
        }
    }

    pub(crate) fn clear(&mut self) {
        self.rows.clear();
        self.names.clear();
        self.times.clear();
    }

    /// Sorts rows that were added with their times, keeping the order of equal ones.
    pub(crate) fn sort(&mut self) {
        self.rows.sort_by_key(|row| &self.times[row.digits as usize]);
    }
}
