//! What an edge reads.

use std::collections::BTreeSet;

/// What an edge reads. A string converts to the event of that name, even `"$"` or `"."`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Label {
    /// The event of this name.
    Event(String),
    /// Any event.
    Any,
    /// Any event but these.
    AnyExcept(BTreeSet<String>),
    /// An event that has all of some names and none of some others, as `a & b` and `a & [^b]`
    /// read. Only definitions give an event several names.
    #[non_exhaustive]
    Combination {
        /// The names that it has: one or more.
        all: BTreeSet<String>,
        /// The names that it lacks. With `all`, they are two or more.
        none: BTreeSet<String>,
    },
    /// The end of the window, written `$`.
    End,
    /// Nothing: an internal step, which never synchronizes. Models for reachability may have
    /// them, and patterns may not.
    Silent,
}

impl Label {
    /// Any event but those named.
    pub fn any_except(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let names: BTreeSet<_> = names.into_iter().map(Into::into).collect();
        if names.is_empty() { Self::Any } else { Self::AnyExcept(names) }
    }

    /// Whether the edge can be taken on the event called `name`.
    pub fn reads(&self, name: &str) -> bool {
        self.reads_set(&[name])
    }

    /// Whether the edge can be taken on an event that has just these `names`.
    pub fn reads_set(&self, names: &[impl AsRef<str>]) -> bool {
        let has = |name: &String| names.iter().any(|own| own.as_ref() == name);
        let lacks = |none: &BTreeSet<String>| !names.iter().any(|own| none.contains(own.as_ref()));
        match self {
            Self::Event(name) => has(name),
            Self::AnyExcept(none) => lacks(none),
            Self::Combination { all, none } => all.iter().all(has) && lacks(none),
            _ => *self == Self::Any,
        }
    }

    /// Whether the edge can be taken on events that nobody has named.
    pub fn is_wildcard(&self) -> bool {
        matches!(self, Self::Any | Self::AnyExcept(_))
    }

    /// The label that reads what both read, if there is anything. Silent steps share nothing.
    pub fn intersection(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            (Self::End, Self::End) => Some(Self::End),
            (Self::Event(name), other) | (other, Self::Event(name)) => {
                other.reads(name).then(|| Self::Event(name.clone()))
            }
            _ if self.is_wildcard() && other.is_wildcard() => {
                Some(Self::any_except(self.names().chain(other.names())))
            }
            _ => None,
        }
    }

    /// The events that the label mentions, whether it reads them or refuses them.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let (one, many) = match self {
            Self::Event(name) => (Some(name), [None; 2]),
            Self::AnyExcept(names) => (None, [Some(names), None]),
            Self::Combination { all, none } => (None, [Some(all), Some(none)]),
            _ => (None, [None; 2]),
        };
        one.into_iter().chain(many.into_iter().flatten().flatten()).map(String::as_str)
    }
}

impl From<&str> for Label {
    fn from(name: &str) -> Self {
        Self::Event(name.to_owned())
    }
}

impl From<String> for Label {
    fn from(name: String) -> Self {
        Self::Event(name)
    }
}
