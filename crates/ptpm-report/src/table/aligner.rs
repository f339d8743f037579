//! Padding the cells of a table for people, as its lines go by.

use ptpm_log::TimeKind;
use unicode_width::UnicodeWidthStr;

use super::heading::{Content, Heading};
use super::rows::CELL_SEPARATOR;

/// So many rows are measured before the first is written, unless somebody waits for each.
const MEASURED_ROWS: usize = 1000;
/// A wider cell pushes the rest of its own line aside, and leaves the other lines alone.
const WIDEST_COLUMN: usize = 80;
const GAP: usize = 2;

/// Aligns lines of cells. A column is as wide as its widest cell so far, where the first rows all
/// count as come. So the result does not depend on how the lines are cut into pieces.
#[derive(Debug)]
pub(crate) struct Aligner {
    columns: Vec<ColumnWidth>,
    /// The header and the first rows, until enough have been measured.
    held: Vec<u8>,
    held_rows: usize,
    rows_to_hold: usize,
}

#[derive(Debug)]
struct ColumnWidth {
    width: usize,
    is_flush_right: bool,
}

impl Aligner {
    /// For a table that `is_live`, no row is held back. Its columns begin with room for what is
    /// usual: an IP address, a time in milliseconds.
    pub(crate) fn new(headings: &[Heading], header: Vec<u8>, is_live: bool) -> Self {
        let column = |heading: &Heading| {
            let (usual, is_flush_right) = match heading.content {
                Content::Text => (16, false),
                Content::Time(TimeKind::Calendar) => (24, false),
                Content::Time(TimeKind::TimeOfDay) => (12, false),
                Content::Time(_) | Content::Duration(_) => (12, true),
                Content::Count => (0, true),
            };
            ColumnWidth { width: if is_live { usual } else { 0 }, is_flush_right }
        };
        let rows_to_hold = if is_live { 1 } else { MEASURED_ROWS };
        Self {
            columns: headings.iter().map(column).collect(),
            held: header,
            held_rows: 0,
            rows_to_hold,
        }
    }

    /// Takes whole `lines`, and appends those that are ready.
    pub(crate) fn push(&mut self, lines: &[u8], out: &mut Vec<u8>) {
        for line in split_lines(lines) {
            if self.held.is_empty() {
                self.pad(line, out);
                continue;
            }
            self.held.extend_from_slice(line);
            self.held_rows += 1;
            if self.held_rows == self.rows_to_hold {
                self.release(out);
            }
        }
    }

    /// Appends the lines that are held. A header without rows is left out.
    pub(crate) fn release(&mut self, out: &mut Vec<u8>) {
        if self.held_rows == 0 {
            return;
        }
        let held = std::mem::take(&mut self.held);
        split_lines(&held).for_each(|line| self.pad(line, &mut Vec::new()));
        split_lines(&held).for_each(|line| self.pad(line, out));
    }

    /// Widens the columns to the cells of `line`, and appends it.
    fn pad(&mut self, line: &[u8], out: &mut Vec<u8>) {
        let cells = line.strip_suffix(b"\n").unwrap_or(line).split(|&byte| byte == CELL_SEPARATOR);
        // Spaces are written only before a cell, so that no line ends in any.
        let mut spaces = 0;
        for (cell, column) in cells.zip(&mut self.columns) {
            let width =
                if cell.is_ascii() { cell.len() } else { String::from_utf8_lossy(cell).width() };
            if width <= WIDEST_COLUMN {
                column.width = column.width.max(width);
            }
            let room = column.width.saturating_sub(width);
            let (before, after) = if column.is_flush_right { (room, 0) } else { (0, room) };
            out.resize(out.len() + spaces + before, b' ');
            out.extend_from_slice(cell);
            spaces = after + GAP;
        }
        out.push(b'\n');
    }
}

fn split_lines(lines: &[u8]) -> impl Iterator<Item = &[u8]> {
    lines.split_inclusive(|&byte| byte == b'\n')
}
