//! Incidents as lines of text, CSV or JSON.

use ptpm_match::{Incident, IncidentBatch};

use super::columns::IncidentColumns;
use crate::format::OutputFormat;
use crate::table::joiner::Joiner;
use crate::table::rows::TableWriter;

/// Writes incidents. Any thread may turn some into a piece, and one [`Joiner`] makes a table
/// of the pieces. The table does not depend on how the incidents were cut into pieces.
///
/// ```
/// use ptpm_log::{TimeKind, parse_word};
/// use ptpm_report::{IncidentColumns, IncidentPrinter, OutputFormat};
///
/// let pattern = ptpm_syntax::parse_expr("request approve%(>p)")?;
/// let incidents = ptpm_match::find(&pattern, &parse_word("request 1\napprove 12.5\n")?)?;
/// let columns = IncidentColumns::new(["p"], TimeKind::Number);
/// let printer = IncidentPrinter::new(&columns, OutputFormat::Csv);
/// let (mut piece, mut out) = (Vec::new(), Vec::new());
/// incidents.iter().for_each(|incident| printer.write(incident, &mut piece));
/// let mut joiner = printer.joiner(false);
/// joiner.join(&piece, &mut out)?;
/// joiner.finish(&mut out)?;
/// assert_eq!(out, b"start,end,duration,p,events,first_line,last_line\n1,12.5,11.5,11.5,2,1,2\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct IncidentPrinter {
    columns: IncidentColumns,
    rows: TableWriter,
}

impl IncidentPrinter {
    /// A printer of incidents that have these columns.
    pub fn new(columns: &IncidentColumns, format: OutputFormat) -> Self {
        Self { columns: columns.clone(), rows: TableWriter::new(columns.headings(), format) }
    }

    /// Appends one incident to a piece.
    pub fn write(&self, incident: &Incident, piece: &mut Vec<u8>) {
        self.write_batch(&self.columns.batch_of(incident), piece);
    }

    /// Appends the incidents of `batch`, straight from their columns.
    #[doc(hidden)]
    pub fn write_batch(&self, batch: &IncidentBatch, piece: &mut Vec<u8>) {
        self.rows.write(&self.columns.cells(batch), batch.len(), piece);
    }

    /// What joins the pieces. To fit the columns of a table for people it holds back the first
    /// thousand rows, unless the table `is_live` and somebody waits for each.
    pub fn joiner(&self, is_live: bool) -> Joiner {
        Joiner::new(&self.rows, is_live)
    }
}
