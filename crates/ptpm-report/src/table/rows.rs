//! From columns to lines. Each line depends on its own row alone.

use ptpm_automata::columns::NumberColumn;
use ptpm_log::TimeKind;

use super::cells::ColumnCells;
use super::heading::{Content, Heading};
use crate::cell::buffer::push_first;
use crate::cell::duration::readable;
use crate::cell::number::{finite, push_decimal, push_exact, push_integer};
use crate::cell::text::{push_csv, push_json, push_shown};
use crate::cell::time::TimeWriter;
use crate::format::OutputFormat;

/// What stands between the cells of a table for people, until they are aligned.
pub(crate) const CELL_SEPARATOR: u8 = b'\t';

/// Writes the rows of one table.
#[derive(Debug, Clone)]
pub(crate) struct RowWriter {
    pub(crate) headings: Vec<Heading>,
    pub(crate) format: OutputFormat,
    /// What goes before the cell of each column.
    openings: Vec<Opening>,
}

/// A few bytes that every row repeats.
#[derive(Debug, Clone)]
struct Opening {
    /// The first of them, padded, which are mostly all.
    head: [u8; 16],
    length: usize,
    rest: Vec<u8>,
}

impl Opening {
    fn new(format: OutputFormat, place: usize, name: &str) -> Self {
        let mut text = Vec::new();
        match format {
            OutputFormat::Json => {
                text.push(if place == 0 { b'{' } else { b',' });
                push_json(&mut text, name.as_bytes());
                text.push(b':');
            }
            _ if place == 0 => {}
            OutputFormat::Csv => text.push(b','),
            OutputFormat::Text => text.push(CELL_SEPARATOR),
        }
        let head = std::array::from_fn(|place| text.get(place).copied().unwrap_or(0));
        let length = text.len().min(head.len());
        Self { head, length, rest: text.split_off(length) }
    }

    #[inline(always)]
    fn push(&self, out: &mut Vec<u8>) {
        push_first(out, &self.head, self.length);
        if !self.rest.is_empty() {
            out.extend_from_slice(&self.rest);
        }
    }
}

/// A column, with the way to write it settled for a whole batch.
enum ColumnWriter<'a> {
    Decimals(&'a [i64], u8),
    Times(&'a [i64], u8, TimeWriter),
    Other(&'a ColumnCells<'a>, Content),
}

impl<'a> ColumnWriter<'a> {
    fn new(cells: &'a ColumnCells<'a>, content: Content, format: OutputFormat) -> Self {
        let ColumnCells::Numbers(NumberColumn::Decimal { places, digits }) = cells else {
            return Self::Other(cells, content);
        };
        match content {
            Content::Time(TimeKind::Number) => Self::Decimals(digits, *places),
            Content::Time(kind) => Self::Times(digits, *places, TimeWriter::new(kind)),
            _ if has_units(content, format) => Self::Other(cells, content),
            _ => Self::Decimals(digits, *places),
        }
    }

    #[inline(always)]
    fn push(&mut self, out: &mut Vec<u8>, row: usize, format: OutputFormat) {
        match self {
            Self::Decimals(digits, _) | Self::Times(digits, ..)
                if digits[row] == NumberColumn::EMPTY =>
            {
                push_empty(out, format);
            }
            Self::Decimals(digits, places) => push_decimal(out, digits[row], *places),
            Self::Times(digits, places, times) => {
                if !push_time(out, format, |out| times.push_decimal(out, digits[row], *places)) {
                    push_decimal(out, digits[row], *places);
                }
            }
            Self::Other(ColumnCells::Texts(texts), _) => {
                push_cell_text(out, texts.get(row), format)
            }
            Self::Other(ColumnCells::Counts(counts), _) => match counts.get(row) {
                Some(count) => push_integer(out, count),
                None => push_empty(out, format),
            },
            Self::Other(ColumnCells::Numbers(numbers), content) => {
                push_any_number(out, numbers, row, *content, format);
            }
        }
    }
}

/// Only dates and times of day are known to be in seconds.
fn has_units(content: Content, format: OutputFormat) -> bool {
    format == OutputFormat::Text
        && matches!(content, Content::Duration(kind) if kind != TimeKind::Number)
}

#[inline(never)]
fn push_any_number(
    out: &mut Vec<u8>,
    numbers: &NumberColumn,
    row: usize,
    content: Content,
    format: OutputFormat,
) {
    let Some(value) = numbers.get(row) else { return push_empty(out, format) };
    let value = finite(&value);
    match content {
        Content::Time(kind)
            if push_time(out, format, |out| TimeWriter::new(kind).push_finite(out, &value)) => {}
        _ if has_units(content, format) => out.extend_from_slice(readable(&value).as_bytes()),
        _ => push_exact(out, &value),
    }
}

/// Appends what `write` writes, as a string where that is JSON, and tells whether it wrote.
#[inline(always)]
fn push_time(
    out: &mut Vec<u8>,
    format: OutputFormat,
    write: impl FnOnce(&mut Vec<u8>) -> bool,
) -> bool {
    if format != OutputFormat::Json {
        return write(out);
    }
    out.push(b'"');
    let is_written = write(out);
    if is_written {
        out.push(b'"');
    } else {
        out.pop();
    }
    is_written
}

#[inline(always)]
fn push_cell_text(out: &mut Vec<u8>, text: &[u8], format: OutputFormat) {
    match format {
        OutputFormat::Text => push_shown(out, text),
        OutputFormat::Csv => push_csv(out, text),
        OutputFormat::Json => push_json(out, text),
    }
}

fn push_empty(out: &mut Vec<u8>, format: OutputFormat) {
    match format {
        OutputFormat::Text => out.push(b'-'),
        OutputFormat::Csv => {}
        OutputFormat::Json => out.extend_from_slice(b"null"),
    }
}

impl RowWriter {
    pub(crate) fn new(headings: Vec<Heading>, format: OutputFormat) -> Self {
        let places = headings.iter().enumerate();
        let openings = places.map(|(place, heading)| Opening::new(format, place, &heading.name));
        Self { openings: openings.collect(), headings, format }
    }

    /// The line with the names of the columns. JSON has none.
    pub(crate) fn header(&self) -> Vec<u8> {
        let mut line = Vec::new();
        if self.format != OutputFormat::Json {
            for (opening, heading) in self.openings.iter().zip(&self.headings) {
                opening.push(&mut line);
                push_cell_text(&mut line, heading.name.as_bytes(), self.format);
            }
            line.push(b'\n');
        }
        line
    }

    /// Appends so many `rows` of `columns`, which has one entry for each heading.
    pub(crate) fn write(&self, columns: &[ColumnCells<'_>], rows: usize, out: &mut Vec<u8>) {
        // Each arm gets a loop of its own, in which the format is a constant.
        match self.format {
            OutputFormat::Text => self.write_as(OutputFormat::Text, columns, rows, out),
            OutputFormat::Csv => self.write_as(OutputFormat::Csv, columns, rows, out),
            OutputFormat::Json => self.write_as(OutputFormat::Json, columns, rows, out),
        }
    }

    #[inline(always)]
    fn write_as(
        &self,
        format: OutputFormat,
        columns: &[ColumnCells<'_>],
        rows: usize,
        out: &mut Vec<u8>,
    ) {
        let writers = columns.iter().zip(&self.headings);
        let writers =
            writers.map(|(cells, heading)| ColumnWriter::new(cells, heading.content, format));
        let mut writers: Vec<_> = self.openings.iter().zip(writers).collect();
        let before = out.len();
        for row in 0..rows {
            for (opening, writer) in &mut writers {
                opening.push(out);
                writer.push(out, row, format);
            }
            out.extend_from_slice(if format == OutputFormat::Json { b"}\n" } else { b"\n" });
            if row == 0 {
                // Most rows are about as long as the first.
                out.reserve(((out.len() - before).min(256) + 16) * (rows - 1));
            }
        }
    }
}
