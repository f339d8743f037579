//! What a search needs from the rows of a log.

/// Whether rows get their names from the event's column.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum EventUse {
    /// Each row has a name there, or is a bad row.
    #[default]
    Required,
    /// The column must exist, but a row that leaves it empty has no name.
    MayBeEmpty,
    /// The column is not looked for, and no row has a name.
    Unread,
}

/// What is read of each row beside its time and its key, and in what portions.
#[derive(Debug, Clone)]
pub struct Wanted {
    /// Whether the event's column is read.
    pub event: EventUse,
    /// Whether the time's column is read. If not, each row has the time 0.
    pub time: bool,
    /// Further columns, by name or path. Each fills the cell column at the same place.
    pub cells: Vec<String>,
    /// Whether the whole text of each row is kept.
    pub whole_lines: bool,
    /// What the key `file` holds in a log that has no such column.
    pub file: Option<String>,
    /// About the most bytes in a chunk. A chunk holds a whole line, however long.
    pub chunk_size: usize,
}

impl Default for Wanted {
    fn default() -> Self {
        // A chunk and its columns stay in the second-level cache.
        let chunk_size = 256 << 10;
        Self {
            event: EventUse::Required,
            time: true,
            cells: vec![],
            whole_lines: false,
            file: None,
            chunk_size,
        }
    }
}
