//! Incidents as lines of text, CSV or JSON.

use ptpm_match::IncidentBatch;

use super::columns::IncidentColumns;
use crate::format::OutputFormat;
use crate::table::joiner::Joiner;
use crate::table::rows::RowWriter;

/// Writes incidents. Any thread may turn a batch into a piece, and one [`Joiner`] makes a table
/// of the pieces. The table does not depend on how the incidents were cut into batches.
#[derive(Debug, Clone)]
pub struct IncidentPrinter {
    columns: IncidentColumns,
    rows: RowWriter,
}

impl IncidentPrinter {
    /// A printer of incidents that have these columns.
    pub fn new(columns: &IncidentColumns, format: OutputFormat) -> Self {
        Self { columns: columns.clone(), rows: RowWriter::new(columns.headings(), format) }
    }

    /// Appends the incidents of `batch` to a piece.
    pub fn write_batch(&self, batch: &IncidentBatch, piece: &mut Vec<u8>) {
        self.rows.write(&self.columns.cells(batch), batch.len(), piece);
    }

    /// What joins the pieces. To fit the columns of a table for people it holds back the first
    /// thousand rows, unless the table `is_live` and somebody waits for each.
    pub fn joiner(&self, is_live: bool) -> Joiner {
        Joiner::new(&self.rows, is_live)
    }
}
