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

/// A record whose name and key stand side by side in some text.
#[derive(Debug)]
pub(crate) struct Row {
    name: Range<usize>,
    key_end: usize,
    time: Rational,
    line: u64,
}

impl Row {
    #[inline]
    pub(crate) fn new(name: Range<usize>, time: Rational, line: u64) -> Self {
        Self { key_end: name.end, name, time, line }
    }

    #[inline]
    pub(crate) fn lend<'a>(&self, text: &'a str) -> Record<'a> {
        let event = Event::new(&text[self.name.clone()], self.time.clone()).at_line(self.line);
        let has_key = self.key_end != self.name.end;
        Record { event, key: if has_key { &text[self.name.end..self.key_end] } else { "" } }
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
}

impl Rows {
    /// Few enough to stay in the first-level cache.
    pub(crate) const CAPACITY: usize = 256;

    pub(crate) fn is_full(&self) -> bool {
        self.rows.len() >= Self::CAPACITY
    }

    pub(crate) fn push(&mut self, name: &str, key: &str, time: Rational, line: u64) {
        let name_range = self.names.len()..self.names.len() + name.len();
        self.names.push_str(name);
        self.names.push_str(key);
        self.rows.push(Row { name: name_range, key_end: self.names.len(), time, line });
    }

    pub(crate) fn clear(&mut self) {
        self.rows.clear();
        self.names.clear();
    }

    pub(crate) fn sort(&mut self) {
        self.rows.sort_by(|a, b| a.time.cmp(&b.time));
    }
}
