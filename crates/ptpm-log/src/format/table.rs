//! The rows of a table, once its separator and columns are known.

use std::ops::RangeInclusive;

use super::cells::{BLANK, BadRow, Cells};
use super::columns::Columns;
use super::{Place, trim};
use crate::error::{Fault, Shown};
use crate::record::Rows;
use crate::source::MAX_LINE;
use crate::time::Times;

#[derive(Debug)]
pub(super) struct Table {
    pub(super) separator: u8,
    columns: Columns,
    /// How many cells a row may have. A stray separator shifts the cells after it, and this is
    /// the only sign of that.
    widths: RangeInclusive<usize>,
    /// How many empty cells the first row has beyond those, as any other then may.
    spare: usize,
    is_first_row: bool,
    /// Whether the caller named the event's column, and so vouches for what it holds.
    pub(super) is_event_given: bool,
    cells: Cells,
    joined_time: String,
}

impl Table {
    pub(super) fn new(separator: u8, columns: Columns, widths: RangeInclusive<usize>) -> Self {
        let (cells, joined_time) = Default::default();
        Self {
            separator,
            columns,
            widths,
            spare: 0,
            is_first_row: true,
            is_event_given: false,
            cells,
            joined_time,
        }
    }

    pub(super) fn parse(
        &mut self,
        text: &str,
        place: &mut Place,
        ended: bool,
        times: &mut Times,
        rows: &mut Rows,
    ) -> Result<(), Fault> {
        while place.offset < text.len() && !rows.is_full() {
            let start = *place;
            let row = || Shown::from(start.line_in(text).map_or("", |(line, _)| line));
            let next = match self.cells.split(text, start, self.separator) {
                Ok(next) if next.offset - start.offset <= MAX_LINE + 1 => next,
                Err(BadRow::TooWide) => return Err(Fault::WideRow(row())),
                Err(BadRow::AfterQuote) => return Err(Fault::AfterQuote(row())),
                Err(BadRow::OpenQuote) if text.len() - start.offset <= MAX_LINE + 1 => {
                    return if ended { Err(Fault::OpenQuote(row())) } else { Ok(()) };
                }
                Ok(_) | Err(BadRow::OpenQuote) => return Err(Fault::LongQuote(row())),
            };
            // A cell may begin with `#`, so a line with a separator is a row all the same.
            let is_comment = (self.cells.len() == 1 || self.separator == BLANK)
                && trim(&text[start.offset..next.offset]).starts_with('#');
            if !is_comment && !self.cells.are_empty_from(text, 0) {
                self.check_width(text, row)?;
                self.push_row(text, start.line, row, times, rows)?;
            }
            *place = next;
        }
        Ok(())
    }

    fn check_width(&mut self, text: &str, row: impl Fn() -> Shown) -> Result<(), Fault> {
        let (found, least, most) = (self.cells.len(), *self.widths.start(), *self.widths.end());
        // Some writers end each row with a separator, but not the header.
        if self.is_first_row && found > most && self.cells.are_empty_from(text, most) {
            self.spare = found - most;
        }
        self.is_first_row = false;
        let is_padded = || found == most + self.spare && self.cells.are_empty_from(text, most);
        if self.widths.contains(&found) || is_padded() {
            return Ok(());
        }
        Err(Fault::Width { row: row(), found, expected: found.clamp(least, most) })
    }

    fn push_row(
        &mut self,
        text: &str,
        line: u64,
        row: impl Fn() -> Shown,
        times: &mut Times,
        rows: &mut Rows,
    ) -> Result<(), Fault> {
        let cell = |role, column| match self.cells.get(text, column) {
            cell if cell.is_empty() => Err(Fault::Missing { role, row: row() }),
            cell => Ok(cell),
        };
        let time = match self.columns.time[..] {
            [column] => times.read(&cell("time", column)?)?,
            ref columns => {
                self.joined_time.clear();
                for &column in columns {
                    self.joined_time.extend([&cell("time", column)?, " "]);
                }
                times.read(self.joined_time.trim_end())?
            }
        };
        let key = self.columns.key.map(|column| self.cells.get(text, column));
        let event = cell("event", self.columns.event)?;
        // A spreadsheet's sum of the times would pass for a last event.
        if matches!(&*event, "Total" | "TOTAL" | "Grand Total") && !self.is_event_given {
            return Err(Fault::Totals(row()));
        }
        rows.push(&event, &key.unwrap_or_default(), time, line);
        Ok(())
    }
}
