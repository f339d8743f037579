//! The streaming reader: when it reads, and how it hands records over.

use std::io::Read;
use std::{fmt, mem};

use ptpm_automata::TimedWord;
use ptpm_poly::Rational;

use crate::error::Fault;
use crate::format::Parser;
use crate::record::Rows;
use crate::source::Source;
use crate::{Batch, LogError, LogOptions, Record, TimeKind};

/// Reads a log record by record, in a small buffer.
///
/// It never waits for input while it holds a complete record, so it suits live pipes. It hands
/// over every record before a fault and then the error, which each later call repeats. It does
/// not check that times increase, because that depends on the keys.
pub struct LogReader<R> {
    source: Source<R>,
    parser: Parser,
    rows: Rows,
    /// How many of `rows` have been handed over.
    taken: usize,
    /// With sorting, the records so far, until the log ends.
    unsorted: Option<Rows>,
    /// What comes after `rows`, once no more records do.
    outcome: Option<Result<(), LogError>>,
}

impl<R: Read> LogReader<R> {
    /// A reader that tells everything from the content. [`LogOptions::reader`] makes any other.
    pub fn new(input: R) -> Self {
        LogOptions::new().reader(input)
    }

    pub(crate) fn with_options(input: R, options: &LogOptions) -> Self {
        Self {
            source: Source::new(input),
            parser: Parser::new(options),
            rows: Rows::default(),
            taken: 0,
            unsorted: options.sort.then(Rows::default),
            outcome: None,
        }
    }

    /// The next record, or `None` at the end of the log.
    ///
    /// # Errors
    /// If the input fails or the next record is bad.
    #[inline]
    pub fn next_record(&mut self) -> Result<Option<Record<'_>>, LogError> {
        let found = self.wait()?;
        self.taken += usize::from(found);
        Ok(found.then(|| self.rows.lend(&self.rows.rows[self.taken - 1], self.names())))
    }

    /// The next record, which stays the next. After this, the [kind of time](Self::time_kind) is
    /// known unless the log is empty.
    ///
    /// # Errors
    /// If the input fails or the next record is bad.
    pub fn peek(&mut self) -> Result<Option<Record<'_>>, LogError> {
        Ok(self.wait()?.then(|| self.rows.lend(&self.rows.rows[self.taken], self.names())))
    }

    /// The next few records, at least one, or `None` at the end of the log. This is the fastest
    /// way to read. It waits for input only if no record is at hand, and the batch never waits.
    ///
    /// ```
    /// let mut reader = ptpm_log::LogReader::new("a 1\nb 2\n".as_bytes());
    /// let mut names = String::new();
    /// while let Some(batch) = reader.next_batch()? {
    ///     names.extend(batch.map(|record| record.event().name()));
    /// }
    /// assert_eq!(names, "ab");
    /// # Ok::<(), ptpm_log::LogError>(())
    /// ```
    ///
    /// # Errors
    /// If the input fails or the next record is bad.
    #[inline]
    pub fn next_batch(&mut self) -> Result<Option<Batch<'_>>, LogError> {
        let found = self.wait()?;
        let first = mem::replace(&mut self.taken, self.rows.rows.len());
        Ok(found.then(|| self.rows.batch(first, self.names())))
    }

    /// Whether the next record is at hand. If not, asking for it may wait for input, so this is
    /// the time to flush any output.
    #[inline]
    pub fn is_ready(&mut self) -> bool {
        self.taken < self.rows.rows.len() || self.parse_more()
    }

    /// Reads the rest of the log as one word, whatever the keys.
    ///
    /// # Errors
    /// If the input fails, a record is bad, or a time goes backwards.
    pub fn read_word(&mut self) -> Result<TimedWord, LogError> {
        let mut word = TimedWord::new();
        while let Some(record) = self.next_record()? {
            let (time, line) = (record.event().time().clone(), record.line());
            if word.push(record).is_err()
                && let Some(last) = word.iter().next_back()
            {
                let show = |time: &Rational| {
                    let date = self.time_kind().and_then(|kind| kind.format(time));
                    date.unwrap_or_else(|| time.to_string()).as_str().into()
                };
                let (time, previous) = (show(&time), show(last.time()));
                let previous_line = last.line().unwrap_or(0);
                return Err(Fault::Backwards { time, previous, previous_line }.at(line));
            }
        }
        Ok(word)
    }

    /// The kind of time that the log has, once its first record has been read.
    pub fn time_kind(&self) -> Option<TimeKind> {
        self.parser.times().kind()
    }

    /// Reads `text` as this log's times are read, in their format and unit: for the bounds of a
    /// search. A date like `2024-03-04T10:00:00Z` serves whatever the format of the log's dates.
    ///
    /// # Errors
    /// If `text` is not a time, or not of the log's [kind](Self::time_kind) where that is known.
    pub fn parse_time(&self, text: &str) -> Result<Rational, LogError> {
        self.parser.times().read_bound(text.trim()).map_err(Fault::without_line)
    }

    /// The text that `rows` points into.
    #[inline]
    fn names(&self) -> &str {
        if self.rows.names.is_empty() { self.parser.text() } else { &self.rows.names }
    }

    /// Reads until a record is at hand, or else to the end.
    #[inline]
    fn wait(&mut self) -> Result<bool, LogError> {
        while !self.is_ready() {
            if !self.goes_on()? {
                return Ok(false);
            }
            self.read();
        }
        Ok(true)
    }

    fn goes_on(&self) -> Result<bool, LogError> {
        Ok(self.outcome.clone().transpose()?.is_none())
    }

    fn read(&mut self) {
        if self.outcome.is_none() {
            self.parser.feed(self.source.next());
        }
    }

    #[inline(never)]
    fn parse_more(&mut self) -> bool {
        while self.outcome.is_none() {
            self.rows.clear();
            self.taken = 0;
            self.outcome = self.parser.parse(&mut self.rows);
            let Some(mut all) = self.unsorted.take() else { break };
            let names = self.names();
            for record in self.rows.batch(0, names) {
                let (event, key) = (record.event(), record.key().unwrap_or(""));
                all.push(event.name(), key, event.time().clone(), record.line());
            }
            let starved = self.rows.rows.is_empty();
            self.rows.clear();
            if let Some(Ok(())) = self.outcome {
                all.sort();
                mem::swap(&mut self.rows, &mut all);
            }
            self.unsorted = Some(all);
            if starved {
                break;
            }
        }
        self.taken < self.rows.rows.len()
    }
}

impl<R> fmt::Debug for LogReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LogReader").field("outcome", &self.outcome).finish_non_exhaustive()
    }
}
