//! A model checker for parametric timed automata: with which values of the parameters can a PTA,
//! or a product of PTAs, reach an accepting location?
//!
//! The question is undecidable, so every search has a [`Budget`], and its [`Outcome`] says
//! whether the answer is exact.
//!
//! ```
//! use ptpm_automata::{Guard, Pta};
//! use ptpm_reach::{Budget, Goal, Optimum, Outcome, ZoneGraph};
//!
//! // Work that takes more than 3 must be done by a deadline.
//! let mut builder = Pta::builder();
//! let (x, deadline) = (builder.clock("x"), builder.parameter("deadline"));
//! let (busy, done) = (builder.location("busy"), builder.location("done"));
//! builder.initial(busy).accepting(done).invariant(busy, Guard::le(x, deadline));
//! builder.edge(busy, "finish", done).guard(Guard::gt(x, 3));
//! let pta = builder.build()?;
//!
//! let graph = ZoneGraph::new(&pta);
//! let values = graph.synthesize(Budget::default()).exact().expect("the search ends");
//! assert_eq!(values.pieces()[0].display(&["deadline"]).to_string(), "3 < deadline");
//! let least = graph.optimize("deadline", Goal::Minimize, Budget::default())?;
//! assert_eq!(least, Outcome::Exact(Optimum::NotAttained(3.into())));
//! # Ok::<(), ptpm_automata::PtaError>(())
//! ```

mod budget;
mod graph;
mod optimum;
mod outlook;
mod search;
mod store;
mod synthesis;

pub use budget::{Budget, Outcome};
pub use graph::ZoneGraph;
pub use optimum::{Goal, Optimum};
// These let `ptpm-match` follow the runs of a search. They are not part of the stable interface.
#[doc(hidden)]
pub use search::{Hit, Observer, Search};
