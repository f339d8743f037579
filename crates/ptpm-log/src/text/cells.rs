//! Dates in the cells that conditions compare.

use ptpm_poly::Rational;

use crate::error::LogError;
use crate::options::LogOptions;
use crate::time::kind::TimeKind;
use crate::time::marks::DecimalMarks;
use crate::time::reader::TimeReader;

/// Reads cells as dates or times of day, each by itself. Each thread clones its own.
#[derive(Debug, Clone)]
pub struct CellDates {
    usual: TimeReader,
    /// That of the log's times, which knows their format and their zone.
    own: TimeReader,
}

impl CellDates {
    /// The reader for a log with these options.
    ///
    /// # Errors
    /// If their format or zone is at fault.
    pub fn new(options: &LogOptions) -> Result<Self, LogError> {
        Ok(Self { usual: TimeReader::new(&LogOptions::new())?, own: TimeReader::new(options)? })
    }

    /// How numbers are written outside of tables.
    pub fn marks(&self) -> DecimalMarks {
        self.own.marks()
    }

    /// The kind and the seconds of `text`, if it is a date or a time of day.
    pub fn read(&mut self, text: &str) -> Option<(TimeKind, Rational)> {
        let may_be_usual = matches!(
            text.as_bytes(),
            [b'0'..=b'9', _, _, _, b'-' | b'/', _, _, b'-' | b'/', ..]
                | [b'0'..=b'9', b':', ..]
                | [b'0'..=b'9', _, b':', ..]
        );
        let by_format = self.own.has_format().then(|| self.own.read(text).ok()).flatten();
        let stamp = by_format.or_else(|| may_be_usual.then(|| self.usual.read(text).ok())?)?;
        Some((stamp.form().kind()?, self.own.instant(&stamp)))
    }
}
