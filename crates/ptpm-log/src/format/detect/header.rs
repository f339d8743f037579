//! Recognises a header, and the table below it.

use super::{Detector, Split};
use crate::error::Fault;
use crate::format::cells::BLANK;
use crate::format::columns::column_number;
use crate::format::plain::Plain;
use crate::format::table::Table;
use crate::format::{Layout, Place, is_filler};
use crate::record::Rows;
use crate::time::Likeness;

impl Detector<'_> {
    /// The line at `at`, if it has columns for the event and the time. Where the time's column
    /// is given by number, any word in it can be its name, but only if `may_be_unnamed`.
    pub(super) fn header(&self, at: Place, may_be_unnamed: bool) -> Option<Split> {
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

    pub(super) fn below_header(
        &self,
        at: Place,
        split: &Split,
        place: &mut Place,
    ) -> Result<Layout, Fault> {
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
        Ok(match (split.separator, split.cells.len(), &columns.time[..], columns.key) {
            (BLANK, 2, &[time], None) => Layout::Plain(Plain::below_header(time == 0)),
            _ => Layout::Table(split.table(columns)),
        })
    }

    /// The table whose header is a comment such as `# time,event`, just above its `first` row.
    pub(super) fn below_comment(&self, first: Place) -> Option<Table> {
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
}
