//! Parametric timed pattern matching: in which windows of a log, and for which values of its
//! parameters, does a pattern occur?
//!
//! This crate has both methods of Waga, André and Hasuo, "Parametric Timed Pattern Matching",
//! ACM TOSEM 32(1), 2023: the online algorithm with its skipping, and the reduction to
//! reachability synthesis. The `ptpm` crate adds parsers for patterns and logs.
//!
//! ```
//! use ptpm_automata::{Guard, Pta, TimedWord};
//! use ptpm_match::match_set;
//!
//! let mut builder = Pta::builder();
//! let (x, p) = (builder.clock("x"), builder.parameter("p"));
//! let [idle, asked, answered] = ["idle", "asked", "answered"].map(|name| builder.location(name));
//! builder.initial(idle).accepting(answered);
//! builder.edge(idle, "request", asked).reset(x);
//! builder.edge(asked, "approve", answered).guard(Guard::gt(x, p));
//!
//! let word = TimedWord::from_pairs([("request", 1), ("approve", 12)])?;
//! let matches = match_set(&builder.build()?, &word)?;
//! assert_eq!(matches[0].to_string(), "events 1-2: 0 <= start <= 1, 12 <= end, p < 11");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod batch;
mod compiled;
mod error;
mod extreme;
mod finder;
mod incident;
mod incident_monitor;
mod intake;
mod key;
mod matcher;
mod matches;
mod monitor;
mod names;
mod online;
mod options;
mod plan;
mod reduction;
mod run;
mod scope;
mod set;
mod skip;
mod stats;

pub use error::MatchError;
pub use extreme::Extreme;
pub use finder::{Finder, FinderBuilder, find};
#[doc(hidden)]
pub use incident::IncidentBatch;
pub use incident::{Incident, Pick};
pub use incident_monitor::{IncidentMonitor, Incidents};
#[doc(hidden)]
pub use intake::Intake;
pub use matcher::{Matcher, match_set};
pub use matches::{Match, Witness};
pub use monitor::{Monitor, Settled};
pub use options::{Algorithm, MatcherBuilder, Skip};
pub use reduction::{
    ReductionError, UncertainLog, UncertainLogBuilder, make_symbolic, word_to_pta,
};
#[doc(hidden)]
pub use run::MatchBatch;
pub use set::MatchSet;
pub use stats::Stats;
