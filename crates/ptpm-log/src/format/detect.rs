//! Tells a log's format from its first lines.
//!
//! A header decides, and the lines above it are a title. Where the lines at hand have no header
//! and the first reads as a record, that decides at once, so that a live input is not held up.
//! Without a header no line is passed over: a first line that is no record is a fault.

use super::cells::{BLANK, Cells};
use super::columns::{Columns, Header, column_number};
use super::plain::Plain;
use super::table::Table;
use super::{Layout, Place, is_filler, trim};
use crate::error::Fault;
use crate::record::Rows;
use crate::source::MAX_LINE;
use crate::time::{Likeness, Times};
use crate::{LogFormat, LogOptions};

/// How many lines are searched for a header, not counting blank ones and comments.
const MAX_HEADER_SEARCH: usize = 100;
/// How many cells of a line are looked at as names.
const MAX_COLUMNS: usize = 100_000;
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
    let layout = Detector { options, times, text, top: *place }.layout(place, ended)?;
    if let Some(Layout::Table(table)) = &layout {
        if !cfg!(feature = "logs") {
            return Err(Fault::NeedsFeature("a table"));
        }
        times.in_table(table.separator);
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
        let (mut searched, mut plain_run) = (0, 0);
        for (at, line) in self.lines().take(MAX_HEADER_SEARCH) {
            if let Some(split) = self.header(at, first_record.is_none()) {
                return self.below_header(at, &split, place).map(Some);
            }
            plain_run = if self.is_plain(at, line, Likeness::Number) { plain_run + 1 } else { 0 };
            searched += 1;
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
            || searched == MAX_HEADER_SEARCH
            || self.text.len() - first.offset > MAX_LINE;
        if first_record.is_none() && !is_hopeless {
            return Ok(None);
        }
        *place = first;
        first_record.map_or_else(|| self.likeliest_fault(line, plain_run > 0, place), Ok).map(Some)
    }

    /// The trimmed lines that are neither blank nor comments.
    fn lines(&self) -> impl Iterator<Item = (Place, &'a str)> {
        self.all_lines().filter(|(_, line)| !is_filler(line))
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
            (2..=MAX_COLUMNS).contains(&row.len()).then(|| Split {
                separator,
                cells: cells(),
                next,
            })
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

    /// The line at `at`, if it has columns for the event and the time. Where the time's column
    /// is given by number, any word in it can be its name, but only if `may_be_unnamed`.
    fn header(&self, at: Place, may_be_unnamed: bool) -> Option<Split> {
        let numbers: Option<Vec<_>> = self.options.time.iter().map(|c| column_number(c)).collect();
        let numbers = numbers.filter(|numbers| !numbers.is_empty());
        let is_numbered = self.options.event.as_deref().and_then(column_number).is_some();
        self.splits(at).find(|split| {
            let is_name = |&column: &usize| {
                let cell = split.cells[column].to_lowercase();
                cell.starts_with(|c: char| c.is_alphabetic() || "@_".contains(c))
                    && !["nan", "na", "n/a", "null", "none", "inf", "infinity"].contains(&&*cell)
            };
            // A title is words too, so these need more to show for being a header.
            let is_credible =
                split.separator != BLANK || self.has_named_column() || split.cells.len() == 2;
            is_credible
                && split.header().roles(self.options) == 2
                && numbers.as_ref().is_none_or(|numbers| {
                    (may_be_unnamed && split.separator != BLANK || !is_numbered)
                        && numbers.iter().all(is_name)
                        && self.likeness(split, numbers) == Likeness::Unlike
                })
        })
    }

    fn below_header(&self, at: Place, split: &Split, place: &mut Place) -> Result<Layout, Fault> {
        *place = at;
        let columns = split.header().columns(self.options)?;
        // Sorting a file moves its header down, and the rows above must not pass for a title.
        let above = self.all_lines().take_while(|(line, _)| line.offset < at.offset).last();
        if let Some((above, line)) = above.filter(|(_, line)| !is_filler(line))
            && self.is_row(above, split.table(columns.clone()))
        {
            *place = above;
            return Err(Fault::RowAboveHeader(line.into()));
        }
        *place = split.next;
        Ok(Layout::Table(split.table(columns)))
    }

    /// The table whose header is a comment such as `# time,event`, just above its `first` row.
    fn below_comment(&self, first: Place) -> Option<Table> {
        let split = self.header(self.top, false).filter(|_| self.top.offset < first.offset)?;
        let columns = split.header().columns(self.options).ok()?;
        self.is_row(first, split.table(columns.clone())).then(|| split.table(columns))
    }

    fn is_row(&self, mut at: Place, mut table: Table) -> bool {
        let end = at.line_in(self.text).map_or(at.offset, |(_, next)| next.offset);
        let (mut times, mut rows) = (self.times.clone(), Rows::default());
        times.in_table(table.separator);
        table.parse(&self.text[..end], &mut at, true, &mut times, &mut rows).is_ok()
            && !rows.rows.is_empty()
    }

    fn plain(&self) -> Option<Plain> {
        Plain::new(self.options).filter(|_| self.options.format != Some(LogFormat::Csv))
    }

    /// Whether `line` is an event and something that is at `least` so much like a time.
    fn is_plain(&self, at: Place, line: &str, least: Likeness) -> bool {
        let Some(plain) = self.plain() else { return false };
        let (name, likeness) = plain.best_reading(line, self.times);
        // `a, 1` and `a,2024-03-04 10:00:00` also split at their space.
        let is_row = |split: Split| {
            split.separator != BLANK
                && name.as_bytes().contains(&split.separator)
                && (0..split.cells.len()).any(|c| self.likeness(&split, &[c]) >= Likeness::Number)
        };
        likeness >= least && !self.splits(at).any(is_row)
    }

    /// The layout in which `line` is a record that needs no header.
    fn record(&self, at: Place, line: &str, least: Likeness) -> Option<Layout> {
        if self.is_plain(at, line, least) {
            return self.plain().map(Layout::Plain);
        }
        if self.has_named_column() {
            return None;
        }
        // In `a 1,5` and `a;1,5` the comma may be a decimal mark.
        let has_decimal_comma = line.contains([' ', '\t', ';', '|'])
            && line.split_once(',').is_some_and(|(before, after)| {
                before.ends_with(|c: char| c.is_ascii_digit())
                    && after.starts_with(|c: char| c.is_ascii_digit())
            });
        let are_given = self.options.event.is_some() && !self.options.time.is_empty();
        self.splits(at).find_map(|split| {
            let is_doubtful =
                split.separator == BLANK || split.separator == b',' && has_decimal_comma;
            let columns = self.unnamed_columns(&split).filter(|_| are_given || !is_doubtful)?;
            if self.likeness(&split, &columns.time) < least {
                return None;
            }
            // Between blanks the last column is often a message of any number of words.
            let needed =
                columns.time.iter().chain(&columns.key).fold(columns.event, |a, &b| a.max(b));
            let most = if split.separator == BLANK { usize::MAX } else { split.cells.len() };
            let least = if split.separator == BLANK { needed + 1 } else { split.filled() };
            Some(Layout::Table(Table::new(split.separator, columns, least..=most)))
        })
    }

    /// The columns of a row without a header: those given by number, and what that leaves.
    fn unnamed_columns(&self, split: &Split) -> Option<Columns> {
        let index = |column: &String| column_number(column).filter(|&at| at < split.cells.len());
        let given: Vec<_> = self.given_columns().map(index).collect::<Option<_>>()?;
        let mut free: Vec<_> = (0..split.filled()).filter(|at| !given.contains(at)).collect();
        let mut time: Vec<_> = self.options.time.iter().filter_map(index).collect();
        let event = self.options.event.as_ref().and_then(index);
        if let (None, [], &[a, b]) = (event, &time[..], &free[..]) {
            match self.likeness(split, &[a]).cmp(&self.likeness(split, &[b])) {
                std::cmp::Ordering::Less => free.reverse(),
                std::cmp::Ordering::Equal => return None,
                std::cmp::Ordering::Greater => {}
            }
        }
        let missing = usize::from(event.is_none()) + usize::from(time.is_empty());
        if missing > 0 && missing != free.len() {
            return None;
        }
        if time.is_empty() {
            time.push(free.remove(0));
        }
        let event = event.or(free.first().copied())?;
        Some(Columns { event, time, key: self.options.key.as_ref().and_then(index) })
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
            let lines = self.lines().take(MAX_HEADER_SEARCH);
            let splits = lines.flat_map(|(at, _)| self.splits(at).map(move |split| (at, split)));
            splits.filter(|(_, split)| split.separator != BLANK && split.filled() > 1)
        };
        let nearly_header =
            splits().filter(|(_, split)| !has_time(split)).min_by_key(|(_, split)| {
                std::cmp::Reverse((split.header().roles(self.options), split.filled()))
            });
        let has_role = |split: &Split| split.header().roles(self.options) > 0;
        if !nearly_header.as_ref().is_some_and(|(_, split)| has_role(split)) {
            if let Some(layout) = self.record(first, line, Likeness::Faulty) {
                return Ok(layout);
            }
            if let Some(plain) = self.plain().filter(|_| has_plain || splits().next().is_none()) {
                // The line may read as plain, and have been refused for being like a row.
                if plain.best_reading(line, self.times).1 < Likeness::Number {
                    return Ok(Layout::Plain(plain));
                }
            }
        }
        if let Some((at, split)) = nearly_header
            && let Err(fault) = split.header().columns(self.options)
        {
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
