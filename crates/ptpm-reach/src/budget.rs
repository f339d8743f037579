//! How far a search may go, and what it can then say.

/// The number of symbolic states that a search may compute before it gives up.
///
/// States that turn out empty or known count too. One that is unusually costly, because it has
/// very many constraints or must be compared with very many others, counts as several. So the
/// budget bounds time as well as memory. The default is ten million.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Budget(usize);

impl Budget {
    /// A budget of this many states.
    pub const fn new(states: usize) -> Self {
        Self(states)
    }

    /// The number of states.
    pub const fn states(self) -> usize {
        self.0
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self(10_000_000)
    }
}

/// What a search found out. An answer is exact or it is not, so there are no other cases.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Outcome<T> {
    /// The answer.
    Exact(T),
    /// The budget ran out, and the answer lies between these two.
    Between {
        /// The answer if nothing that was left unexplored leads to acceptance.
        under: T,
        /// The answer if all of it does.
        over: T,
    },
}

impl<T> Outcome<T> {
    /// The answer, if it is known.
    pub fn exact(self) -> Option<T> {
        match self {
            Self::Exact(answer) => Some(answer),
            Self::Between { .. } => None,
        }
    }

    /// What is certainly reached.
    pub fn under(&self) -> &T {
        let (Self::Exact(under) | Self::Between { under, .. }) = self;
        under
    }

    /// What may be reached. Nothing beyond it is.
    pub fn over(&self) -> &T {
        let (Self::Exact(over) | Self::Between { over, .. }) = self;
        over
    }
}
