//! What several tests share.

use proptest::test_runner::{Config, RngSeed, TestRunner};
use ptpm_match::IncidentBatch;
use ptpm_poly::Rational;
use ptpm_report::{IncidentColumns, IncidentPrinter, OutputFormat, Statistics};

pub(crate) const FORMATS: [OutputFormat; 3] =
    [OutputFormat::Text, OutputFormat::Csv, OutputFormat::Json];

pub(crate) fn runner(cases: u32) -> TestRunner {
    let rng_seed = RngSeed::Fixed(7);
    TestRunner::new(Config { cases, rng_seed, failure_persistence: None, ..Config::default() })
}

pub(crate) fn q(text: &str) -> Rational {
    text.parse().unwrap()
}

/// An incident of two events, with the one parameter `p`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    pub(crate) key: Vec<String>,
    pub(crate) start: Rational,
    pub(crate) duration: Rational,
    pub(crate) p: Option<Rational>,
    pub(crate) line: u64,
}

/// An incident on lines 1 and 2. An empty `p` is none.
pub(crate) fn row(key: &[&str], start: &str, duration: &str, p: &str) -> Row {
    let key = key.iter().map(|&part| part.to_owned()).collect();
    Row { key, start: q(start), duration: q(duration), p: p.parse().ok(), line: 1 }
}

pub(crate) fn batch(rows: &[Row]) -> IncidentBatch {
    let mut batch = IncidentBatch { parameters: vec![Default::default()], ..Default::default() };
    for row in rows {
        batch.keys.push_parts(&row.key);
        batch.start.push(&row.start);
        batch.end.push(&(&row.start + &row.duration));
        batch.duration.push(&row.duration);
        match &row.p {
            Some(value) => batch.parameters[0].push(value),
            None => batch.parameters[0].push_empty(),
        }
        batch.events.push(2);
        batch.first_lines.push(row.line);
        batch.last_lines.push(row.line + u64::from(row.line > 0));
    }
    batch
}

/// The table of `rows`, which come in batches of this `size`.
pub(crate) fn printed_in(
    columns: &IncidentColumns,
    format: OutputFormat,
    rows: &[Row],
    size: usize,
    is_live: bool,
) -> String {
    let printer = IncidentPrinter::new(columns, format);
    let (mut joiner, mut out) = (printer.joiner(is_live), Vec::new());
    for rows in rows.chunks(size) {
        let mut piece = Vec::new();
        printer.write_batch(&batch(rows), &mut piece);
        joiner.join(&piece, &mut out).unwrap();
    }
    joiner.finish(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

pub(crate) fn printed(columns: &IncidentColumns, format: OutputFormat, rows: &[Row]) -> String {
    printed_in(columns, format, rows, usize::MAX, false)
}

/// `statistics` with `rows` added, three at a time.
pub(crate) fn filled(mut statistics: Statistics, rows: &[Row]) -> Statistics {
    rows.chunks(3).for_each(|rows| statistics.add_batch(&batch(rows)));
    statistics
}

pub(crate) fn written(statistics: &mut Statistics, format: OutputFormat) -> String {
    let mut out = Vec::new();
    statistics.write(format, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}
