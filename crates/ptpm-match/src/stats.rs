//! What a run has done.

/// What a [`Monitor`](crate::Monitor) has done so far.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Stats {
    pub(crate) events: u64,
    pub(crate) ties: u64,
    pub(crate) trials_run: u64,
    pub(crate) trials_skipped: u64,
    pub(crate) peak_configurations: usize,
    pub(crate) path: String,
}

impl Stats {
    /// The events taken, without those that were ignored or rejected.
    pub fn events(&self) -> u64 {
        self.events
    }

    /// The events that had the same time as the one before them under the same key.
    pub fn ties(&self) -> u64 {
        self.ties
    }

    /// The events at which the dedicated algorithm tried to begin a match.
    pub fn trials_run(&self) -> u64 {
        self.trials_run
    }

    /// The events at which skipping had shown that none begins.
    pub fn trials_skipped(&self) -> u64 {
        self.trials_skipped
    }

    /// The most configurations that were live at once. Trials that move together count once.
    pub fn peak_configurations(&self) -> usize {
        self.peak_configurations
    }

    /// The path that the computation takes, in words that are meant for people and may change.
    pub fn path(&self) -> &str {
        &self.path
    }
}
