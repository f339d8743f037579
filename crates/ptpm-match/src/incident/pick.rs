//! Which runs of events are incidents.

/// Which of the runs that match are incidents. A run is one or more consecutive events of a key.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pick {
    /// For every event, the shortest run that begins with it: latencies, gaps, missed deadlines.
    #[default]
    Each,
    /// Going through those by last event and then by first, each that begins after the last
    /// event of the one taken before: one alert a burst.
    Disjoint,
    /// The first of [`Disjoint`](Self::Disjoint), for each key: which users, which hosts.
    First,
    /// The longest run from the earliest event that begins any, and so on after its last event:
    /// episodes, outages, a whole periodic train.
    Longest,
}
