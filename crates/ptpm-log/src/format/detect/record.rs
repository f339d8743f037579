//! Recognises a record that has no header above it.

use std::cmp::Ordering;

use super::{Detector, Split};
use crate::format::cells::BLANK;
use crate::format::columns::{Columns, column_number};
use crate::format::table::Table;
use crate::format::{Layout, Place};
use crate::time::Likeness;

impl Detector<'_> {
    /// Whether `line` is an event and something that is at `least` so much like a time.
    pub(super) fn is_plain(&self, at: Place, line: &str, least: Likeness) -> bool {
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
    pub(super) fn record(&self, at: Place, line: &str, least: Likeness) -> Option<Layout> {
        if self.is_plain(at, line, least) {
            return self.plain().map(Layout::Plain);
        }
        self.row(at, line, least)
    }

    /// The table without a header in which `line` is a row.
    pub(super) fn row(&self, at: Place, line: &str, least: Likeness) -> Option<Layout> {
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
            Some(Layout::Table(match split.separator {
                BLANK => Table::new(BLANK, columns, needed + 1..=usize::MAX),
                _ => split.table(columns),
            }))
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
                Ordering::Less => free.reverse(),
                Ordering::Equal => return None,
                Ordering::Greater => {}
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
}
