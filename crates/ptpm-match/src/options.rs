//! The choices that a [`Matcher`] is built with.

use ptpm_automata::{Boundary, Pta};
use ptpm_poly::Rational;
use ptpm_reach::Budget;

use crate::incident::Pick;
use crate::scope::Scope;
use crate::{MatchError, Matcher};

/// The paper's two methods. They give the same set of points.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The online algorithm. It streams, and is by far the faster.
    #[default]
    Dedicated,
    /// Reachability synthesis on the product of the pattern and the log. It holds the whole log,
    /// and hands over nothing before the end.
    Reduction,
}

/// Whether the dedicated algorithm looks ahead, to skip the trials that cannot match. It never
/// changes the result.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Skip {
    /// Whichever is fastest. It looks ahead only among the events that are already at hand, in a
    /// word or in [`Monitor::push_all`](crate::Monitor::push_all), and so holds no match back.
    #[default]
    Auto,
    /// A trial begins at every event.
    None,
    /// Quick Search, and KMP-style skip values that hold for all values of the parameters. A
    /// match is held back for as many events as the shortest match has.
    NonParametric,
    /// The same, with KMP-style values that use what a trial has learnt about the parameters.
    Parametric,
}

#[derive(Debug, Clone)]
pub(crate) struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) skip: Skip,
    pub(crate) scope: Scope,
    pub(crate) since_first_event: bool,
    pub(crate) until_last_event: bool,
    pub(crate) ignore_others: bool,
    /// The names that definitions give. With any, an event may have several names.
    pub(crate) defined: Vec<String>,
    /// There if incidents are asked for, rather than matches.
    pub(crate) pick: Option<Pick>,
    pub(crate) is_in_order: bool,
    pub(crate) max_memory: usize,
    pub(crate) budget: Budget,
    pub(crate) most_circuits: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            skip: Skip::default(),
            scope: Scope::default(),
            since_first_event: false,
            until_last_event: false,
            ignore_others: false,
            defined: Vec::new(),
            pick: None,
            is_in_order: false,
            max_memory: 2 << 30,
            budget: Budget::default(),
            // About here the sums come to cost as much as the simplex method.
            most_circuits: 1000,
        }
    }
}

/// Configures a [`Matcher`].
///
/// ```
/// # use ptpm_match::{Matcher, Skip};
/// # use ptpm_automata::{Boundary, Pta};
/// # let mut builder = Pta::builder();
/// # let idle = builder.location("idle");
/// # builder.initial(idle).accepting(idle);
/// # let pta = builder.build()?;
/// let matcher = Matcher::builder().boundary(Boundary::Open).until(100).build(&pta)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct MatcherBuilder(Options);

impl MatcherBuilder {
    /// The method. The default is [`Algorithm::Dedicated`].
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self(Options { algorithm, ..self.0 })
    }

    /// The kind of skipping. The default is [`Skip::Auto`].
    pub fn skip(self, skip: Skip) -> Self {
        Self(Options { skip, ..self.0 })
    }

    /// Which events belong to a window. The default is [`Boundary::Closed`].
    pub fn boundary(mut self, boundary: Boundary) -> Self {
        self.0.scope.boundary = boundary;
        self
    }

    /// Keeps the windows with `time <= start`.
    pub fn since(mut self, time: impl Into<Rational>) -> Self {
        self.0.scope.since = Some(time.into());
        self
    }

    /// Keeps the windows with `end <= time`.
    pub fn until(mut self, time: impl Into<Rational>) -> Self {
        self.0.scope.until = Some(time.into());
        self
    }

    /// Keeps the windows that start at the log's first event or later, so that the time before
    /// the log began is no silence.
    ///
    /// Ignored events and advances count as part of the log. With keys, the bound for a key is
    /// the earliest time in the log up to that key's first event.
    pub fn since_first_event(self) -> Self {
        Self(Options { since_first_event: true, ..self.0 })
    }

    /// Keeps the windows that end at the log's last event or earlier, so that the time after the
    /// log was cut off is no silence. Ignored events, other keys and advances count.
    pub fn until_last_event(self) -> Self {
        Self(Options { until_last_event: true, ..self.0 })
    }

    /// Whether to drop the events that the pattern does not name, as if the log lacked them.
    pub fn ignore_others(self, ignore_others: bool) -> Self {
        Self(Options { ignore_others, ..self.0 })
    }

    /// About how many bytes a run may hold in open trials, keys and matches, before it ends with
    /// [`MatchError::MemoryLimit`]. The default is 2 GiB.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self(Options { max_memory: bytes, ..self.0 })
    }

    /// How far the reduction may search.
    pub fn budget(self, budget: Budget) -> Self {
        Self(Options { budget, ..self.0 })
    }

    /// Says that an event may have several names, and that these are never ignored.
    #[doc(hidden)]
    pub fn defined(self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        Self(Options { defined: names.into_iter().map(Into::into).collect(), ..self.0 })
    }

    /// Takes the path of patterns that have too many cancelling combinations, for tests of it.
    #[doc(hidden)]
    pub fn eliminate_at_run_time(self) -> Self {
        Self(Options { most_circuits: 0, ..self.0 })
    }

    /// Compiles `pattern`.
    ///
    /// # Errors
    /// If it has a silent edge or a parameter called `start` or `end`, or is too large.
    pub fn build(&self, pattern: &Pta) -> Result<Matcher, MatchError> {
        Matcher::with_options(pattern, self.0.clone())
    }
}
