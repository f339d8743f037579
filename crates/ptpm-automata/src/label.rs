//! What an edge reads.

use std::borrow::Cow;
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

    /// The plainest label for the events that have `all` of some names and `none` of some others,
    /// unless a name is among both.
    pub fn combination(
        all: impl IntoIterator<Item = impl Into<String>>,
        none: impl IntoIterator<Item = impl Into<String>>,
    ) -> Option<Self> {
        let mut all: BTreeSet<_> = all.into_iter().map(Into::into).collect();
        let none: BTreeSet<_> = none.into_iter().map(Into::into).collect();
        match (all.len(), none.len()) {
            (0, _) => Some(Self::any_except(none)),
            (1, 0) => all.pop_first().map(Self::Event),
            _ => all.is_disjoint(&none).then_some(Self::Combination { all, none }),
        }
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

    /// The label that reads the events of one name that both read, if there are any. Silent steps
    /// share nothing.
    pub fn intersection(&self, other: &Self) -> Option<Self> {
        self.conjunction(other)?.for_one_name().map(Cow::into_owned)
    }

    /// The same where an event may have several names, so that `a` and `b` have `a & b` in common.
    #[doc(hidden)]
    pub fn conjunction(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            (Self::End, Self::End) => Some(Self::End),
            (Self::End | Self::Silent, _) | (_, Self::End | Self::Silent) => None,
            _ => Self::combination(
                self.required().chain(other.required()),
                self.refused().chain(other.refused()),
            ),
        }
    }

    /// Whether it reads every event that `other` does, whatever names that has.
    #[doc(hidden)]
    pub fn covers(&self, other: &Self) -> bool {
        let [(all, none), (their_all, their_none)] = [self, other].map(Self::sides);
        let is_subset =
            |own: SomeNames<'_>, theirs: SomeNames<'_>| own.iter().all(|name| theirs.has(name));
        match (self, other) {
            (Self::End | Self::Silent, _) | (_, Self::End | Self::Silent) => self == other,
            _ => is_subset(all, their_all) && is_subset(none, their_none),
        }
    }

    /// What it comes to if every event has one name, unless it then reads nothing.
    pub(crate) fn for_one_name(&self) -> Option<Cow<'_, Self>> {
        let Self::Combination { all, .. } = self else { return Some(Cow::Borrowed(self)) };
        all.iter().find(|name| self.reads(name)).map(|name| Cow::Owned(name.as_str().into()))
    }

    /// The names that an event must have.
    #[doc(hidden)]
    pub fn required(&self) -> impl Iterator<Item = &str> {
        self.sides().0.iter()
    }

    /// The names that an event must lack.
    #[doc(hidden)]
    pub fn refused(&self) -> impl Iterator<Item = &str> {
        self.sides().1.iter()
    }

    fn sides(&self) -> (SomeNames<'_>, SomeNames<'_>) {
        let (one, all, none) = match self {
            Self::Event(name) => (Some(name), None, None),
            Self::AnyExcept(none) => (None, None, Some(none)),
            Self::Combination { all, none } => (None, Some(all), Some(none)),
            _ => (None, None, None),
        };
        (SomeNames(one, all), SomeNames(None, none))
    }

    /// The events that the label mentions, whether it reads them or refuses them.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.required().chain(self.refused())
    }
}

/// One name, a set of them, or none.
#[derive(Clone, Copy)]
struct SomeNames<'a>(Option<&'a String>, Option<&'a BTreeSet<String>>);

impl<'a> SomeNames<'a> {
    fn iter(self) -> impl Iterator<Item = &'a str> {
        self.0.into_iter().chain(self.1.into_iter().flatten()).map(String::as_str)
    }

    fn has(self, name: &str) -> bool {
        self.0.is_some_and(|own| own == name) || self.1.is_some_and(|names| names.contains(name))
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
