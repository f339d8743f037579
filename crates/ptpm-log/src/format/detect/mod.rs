//! Tells a log's format from its first lines.
//!
//! A header decides, and the lines above it are a title. Where the lines at hand have no header
//! and the first reads as a record, that decides at once, so that a live input is not held up.
//! Without a header no line is passed over: a first line that is no record is a fault.

mod header;
mod record;

use std::cmp::Reverse;

use super::cells::{BLANK, Cells};
use super::columns::{Columns, Header, column_number};
use super::plain::Plain;
use super::table::Table;
use super::{Layout, Place, is_filler, trim};
use crate::error::Fault;
use crate::time::{Likeness, Times};
use crate::{LogFormat, LogOptions};

/// How many lines are searched for a header, from the first that is neither blank nor a comment.
const MAX_HEADER_SEARCH: u64 = 100;
/// How many bytes may stand above a header. The search starts over as lines arrive.
const MAX_TITLE: usize = 64 << 10;
/// In order of trust: cells often hold a comma, and seldom a tab.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', BLANK];

/// The layout of `text`, or `None` if that takes more lines. It moves `place` to the first
/// record, or to the fault.
pub(super) fn detect(
    options: &LogOptions,
    times: &mut Times,
    text: &str,
    place: &mut Place,
    ended: bool,
) -> Result<Option<Layout>, Fault> {
    // The last comment stays, since it may be the header.
    while let Some((line, next)) = place.line_in(text)
        && is_filler(trim(line))
        && next.line_in(text).is_some_and(|(line, _)| is_filler(trim(line)))
    {
        *place = next;
    }
    let mut layout = Detector { options, times, text, top: *place }.layout(place, ended)?;
    if let Some(Layout::Table(table)) = &mut layout {
        if !cfg!(feature = "logs") {
            return Err(Fault::NeedsFeature("a table"));
        }
        times.in_table(table.separator);
        table.is_event_given = options.event.is_some();
    }
    Ok(layout)
}

/// Whether `line` has the usual names for an event and a time.
pub(super) fn is_header(line: &str) -> bool {
    let (options, text) = (&LogOptions::new(), &format!("{line}\n"));
    let top = Place { offset: 0, line: 1 };
    Detector { options, times: &Times::new(options), text, top }.header(top, false).is_some()
}

struct Detector<'a> {
    options: &'a LogOptions,
    times: &'a Times,
    text: &'a str,
    top: Place,
}

/// A line as one separator splits it.
struct Split {
    separator: u8,
    cells: Vec<String>,
    next: Place,
}

impl Split {
    fn header(&self) -> Header<'_> {
        Header { names: &self.cells, is_numbered: true }
    }

    /// The number of cells before the empty ones at the end.
    fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    fn table(&self, columns: Columns) -> Table {
        Table::new(self.separator, columns, self.filled()..=self.cells.len())
    }
}

impl<'a> Detector<'a> {
    fn layout(&self, place: &mut Place, ended: bool) -> Result<Option<Layout>, Fault> {
        let Some((first, line)) = self.lines().next() else { return Ok(None) };
        if self.options.format.map_or_else(|| is_json(line), |f| f == LogFormat::JsonLines) {
            *place = first;
            #[cfg(feature = "logs")]
            return Ok(Some(Layout::Json(super::json::Json::new(self.options, line)?)));
            #[cfg(not(feature = "logs"))]
            return Err(Fault::NeedsFeature("JSON Lines"));
        }
        if let (Some(LogFormat::Plain), Some(plain)) = (self.options.format, self.plain()) {
            return Ok(Some(Layout::Plain(plain)));
        }

        let first_record = self.record(first, line, Likeness::Number);
        let mut plain_run = 0;
        let stray = line;
        for (at, line) in self.lines() {
            // Split at its commas, an object could pass for a header.
            if self.options.format.is_none() && first_record.is_none() && is_json(line) {
                *place = first;
                return Err(Fault::AboveJson(stray.into()));
            }
            if let Some(split) = self.header(at, first_record.is_none()) {
                return self.below_header(at, &split, place).map(Some);
            }
            plain_run = if self.is_plain(at, line, Likeness::Number) { plain_run + 1 } else { 0 };

            if plain_run == 2 {
                break;
            }
        }
        if !matches!(first_record, Some(Layout::Plain(_)))
            && let Some(table) = self.below_comment(first)
        {
            *place = first;
            return Ok(Some(Layout::Table(table)));
        }
        let is_hopeless = ended
            || plain_run == 2
            || self.all_lines().any(|(at, _)| at.line + 1 == first.line + MAX_HEADER_SEARCH)
            || self.text.len() - first.offset > MAX_TITLE;
        if first_record.is_none() && !is_hopeless {
            return Ok(None);
        }
        *place = first;
        first_record.map_or_else(|| self.likeliest_fault(line, plain_run > 0, place), Ok).map(Some)
    }

    /// The trimmed lines that are searched, without blank ones and comments.
    fn lines(&self) -> impl Iterator<Item = (Place, &'a str)> {
        let lines = self.all_lines().skip_while(|(_, line)| is_filler(line));
        let mut first = None;
        lines
            .take(MAX_HEADER_SEARCH as usize)
            .take_while(move |(at, _)| at.offset - *first.get_or_insert(at.offset) <= MAX_TITLE)
            .filter(|(_, line)| !is_filler(line))
    }

    fn all_lines(&self) -> impl Iterator<Item = (Place, &'a str)> {
        let (text, mut place) = (self.text, self.top);
        std::iter::from_fn(move || {
            let (line, next) = place.line_in(text)?;
            Some((std::mem::replace(&mut place, next), trim(line)))
        })
    }

    /// Every way in which the format lets the row at `at` fall into several cells.
    fn splits(&self, at: Place) -> impl Iterator<Item = Split> {
        let allowed = |&separator: &u8| match self.options.format {
            Some(LogFormat::Plain) => separator == BLANK,
            Some(_) => separator != BLANK,
            None => true,
        };
        SEPARATORS.into_iter().filter(allowed).filter_map(move |separator| {
            let mut row = Cells::default();
            let next = row.split(self.text, at, separator).ok()?;
            let cell = |column| row.get(self.text, column).into_owned();
            let cells = || (0..row.len()).map(cell).collect();
            (row.len() > 1).then(|| Split { separator, cells: cells(), next })
        })
    }

    fn likeness(&self, split: &Split, columns: &[usize]) -> Likeness {
        let mut times = self.times.clone();
        times.in_table(split.separator);
        let cells: Vec<_> = columns.iter().map(|&column| split.cells[column].as_str()).collect();
        times.likeness(&cells.join(" "))
    }

    fn given_columns(&self) -> impl Iterator<Item = &String> {
        self.options.event.iter().chain(&self.options.time).chain(&self.options.key)
    }

    fn has_named_column(&self) -> bool {
        self.given_columns().any(|column| column_number(column).is_none())
    }

    fn plain(&self) -> Option<Plain> {
        Plain::new(self.options).filter(|_| self.options.format != Some(LogFormat::Csv))
    }

    /// What is wrong with a log that has no header and whose first line, at `place`, is no
    /// record. A layout that it gives will fail on that line with a more exact message.
    fn likeliest_fault(
        &self,
        line: &str,
        has_plain: bool,
        place: &mut Place,
    ) -> Result<Layout, Fault> {
        let first = *place;
        let has_time = |split: &Split| {
            (0..split.cells.len()).any(|column| self.likeness(split, &[column]) >= Likeness::Number)
        };
        let splits = || {
            let lines = self.lines();
            let splits = lines.flat_map(|(at, _)| self.splits(at).map(move |split| (at, split)));
            splits.filter(|(_, split)| split.separator != BLANK && split.filled() > 1)
        };
        // The line that comes nearest to being a header, and what it lacks.
        let nearest = splits()
            .filter(|(_, split)| !has_time(split))
            .filter_map(|(at, split)| {
                let fault = split.header().columns(self.options).err()?;
                Some((split.header().roles(self.options), split.filled(), at, fault))
            })
            .min_by_key(|&(roles, width, ..)| Reverse((roles, width)));
        if nearest.as_ref().is_none_or(|&(roles, ..)| roles == 0) {
            // Where the time's column is given, whatever stands there is meant as a time.
            let is_given = !self.options.time.is_empty();
            let given = || self.row(first, line, Likeness::Unlike).filter(|_| is_given);
            if let Some(layout) = self.record(first, line, Likeness::Faulty).or_else(given) {
                return Ok(layout);
            }
            // A line that does read as plain was refused for being like a row, and would not fail.
            if let Some(plain) = self.plain()
                && (has_plain || splits().next().is_none())
                && plain.best_reading(line, self.times).1 < Likeness::Number
            {
                return Ok(Layout::Plain(plain));
            }
        }
        if let Some((.., at, fault)) = nearest {
            *place = at;
            return Err(fault);
        }
        Err(Fault::NoHeader(line.into()))
    }
}

/// Whether `line` begins a JSON object or an array of them. An event may be named `{a}`.
fn is_json(line: &str) -> bool {
    let begins = |open, inner: &[char]| {
        let rest = line.strip_prefix(open).map(str::trim_start);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(inner))
    };
    begins('{', &['"', '\'']) || begins('[', &['{']) || line == "{}"
}
