//! The forms in which tables are written.

/// How incidents and statistics are written.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OutputFormat {
    /// An aligned table, for people.
    #[default]
    Text,
    /// Values between commas, under a header.
    Csv,
    /// One flat object a line.
    Json,
}
