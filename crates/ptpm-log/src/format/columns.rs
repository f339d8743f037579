//! Finds the columns of the event, the time and the key among the names in a header.

use crate::LogOptions;
use crate::error::{Fault, Shown};

/// The usual names of a column, in lower case and without punctuation. The second group counts
/// only where the header has none of the first.
type UsualNames = [&'static [&'static str]; 2];

const EVENT_NAMES: UsualNames = [
    &["event", "eventname", "eventtype", "action", "activity", "conceptname"],
    &["name", "type", "kind", "label", "op", "operation", "message", "msg"],
];
const TIME_NAMES: UsualNames = [
    &[
        "time",
        "timestamp",
        "ts",
        "datetime",
        "date",
        "eventtime",
        "timeutc",
        "timestamputc",
        "timetimestamp",
    ],
    &["t", "times", "seconds", "epoch", "when", "createdat"],
];

/// The index of the column that `column` gives by its number.
pub(super) fn column_number(column: &str) -> Option<usize> {
    column.parse::<usize>().ok()?.checked_sub(1)
}

/// Where a row has its parts, by index.
#[derive(Debug, Clone)]
pub(super) struct Columns {
    pub(super) event: usize,
    pub(super) time: Vec<usize>,
    pub(super) key: Option<usize>,
}

/// The names of a table's columns, or the paths to the values in a JSON object.
pub(super) struct Header<'a> {
    pub(super) names: &'a [String],
    /// Whether a column can be given by its number.
    pub(super) is_numbered: bool,
}

impl Header<'_> {
    pub(super) fn columns(&self, options: &LogOptions) -> Result<Columns, Fault> {
        let (event, time) = (self.event(options)?, self.time(options)?);
        let key = options.key.as_deref().map(|key| self.find("key", key)).transpose()?;
        Ok(Columns { event, time, key })
    }

    /// For how many of the event and the time there is at least one column.
    pub(super) fn roles(&self, options: &LogOptions) -> usize {
        let results = [self.event(options).map(drop), self.time(options).map(drop)];
        results.iter().filter(|r| matches!(r, Ok(()) | Err(Fault::SeveralColumns { .. }))).count()
    }

    pub(super) fn event(&self, options: &LogOptions) -> Result<usize, Fault> {
        match &options.event {
            Some(wanted) => self.find("event", wanted),
            None => self.find_usual("event", EVENT_NAMES),
        }
    }

    pub(super) fn time(&self, options: &LogOptions) -> Result<Vec<usize>, Fault> {
        match &options.time[..] {
            [] => Ok(vec![self.find_usual("time", TIME_NAMES)?]),
            wanted => wanted.iter().map(|wanted| self.find("time", wanted)).collect(),
        }
    }

    pub(super) fn find(&self, role: &'static str, wanted: &str) -> Result<usize, Fault> {
        let wanted = wanted.trim();
        let found = match column_number(wanted).filter(|_| self.is_numbered) {
            Some(index) => Some(index).filter(|&index| index < self.names.len()),
            None => match self.only(role, |name| name == wanted)? {
                None => self.only(role, |name| name.to_lowercase() == wanted.to_lowercase())?,
                exact => exact,
            },
        };
        let columns = || Shown::list(self.names);
        found.ok_or_else(|| Fault::NoSuchColumn { role, wanted: wanted.into(), columns: columns() })
    }

    fn find_usual(&self, role: &'static str, groups: UsualNames) -> Result<usize, Fault> {
        let bare = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        for group in groups {
            if let Some(index) = self.only(role, |name| group.contains(&bare(name).as_str()))? {
                return Ok(index);
            }
        }
        Err(Fault::NoUsualColumn { role, columns: Shown::list(self.names) })
    }

    /// The column that `fits`, of which there may be one at most.
    fn only(
        &self,
        role: &'static str,
        fits: impl Fn(&str) -> bool,
    ) -> Result<Option<usize>, Fault> {
        let found: Vec<_> = (0..self.names.len()).filter(|&at| fits(&self.names[at])).collect();
        if found.len() < 2 {
            return Ok(found.first().copied());
        }
        let candidates: Vec<_> = found.iter().map(|&at| self.names[at].clone()).collect();
        let (candidates, columns) = (Shown::list(&candidates), Shown::list(self.names));
        Err(Fault::SeveralColumns { role, candidates, columns })
    }
}
