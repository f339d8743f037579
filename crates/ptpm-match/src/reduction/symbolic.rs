//! The pattern as a PTA that picks its own window.

use ptpm_automata::{Boundary, Guard, Label, LocationId, Pta};
use rustc_hash::FxHashSet;

use super::embedding::Embedding;
use super::error::ReductionError;
use super::word::ABSOLUTE_TIME;
use crate::scope::Scope;

/// The names of the first two parameters.
const WINDOW: [&str; 2] = ["start", "end"];

/// The PTA that lets events pass until `start`, follows `pattern` until `end`, and then accepts:
/// the paper's MakeSymbolic.
///
/// Its parameters are `start`, `end` and then the pattern's, and the values with which its
/// product with [`word_to_pta`](super::word_to_pta) accepts are the match set. It reads the time
/// from the clock `x_abs`. A clock or parameter of the pattern whose name is thus taken gets a `_`
/// added. As in any pattern, silent edges are never taken.
///
/// ```
/// use ptpm_automata::{Boundary, Product, Pta, TimedWord};
/// use ptpm_match::{make_symbolic, word_to_pta};
/// use ptpm_reach::{Budget, ZoneGraph};
///
/// let mut builder = Pta::builder();
/// let (before, after) = (builder.location("before"), builder.location("after"));
/// builder.initial(before).accepting(after).edge(before, "alarm", after);
/// let pattern = make_symbolic(&builder.build()?, Boundary::Open)?;
/// let log = word_to_pta(&TimedWord::from_pairs([("alarm", 2), ("reset", 5)])?);
///
/// let windows = ZoneGraph::new(Product::new([&pattern, &log])?).synthesize(Budget::default());
/// let window = windows.under().pieces()[0].display(pattern.parameters()).to_string();
/// assert_eq!(window, "0 <= start < 2, 2 < end <= 5");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the pattern has a parameter called `start` or `end`.
pub fn make_symbolic(pattern: &Pta, boundary: Boundary) -> Result<Pta, ReductionError> {
    let scope = Scope { boundary, ..Scope::default() };
    Ok(Symbolic::new(&pattern.with_end_edges(), &scope, &[])?.pta)
}

/// A symbolic pattern. Its only `$` edge is its last step, taken at a time when the next event of
/// the log would lie outside the window.
pub(super) struct Symbolic {
    pub(super) pta: Pta,
    /// Where it lets the events before the window pass.
    pub(super) waiting: LocationId,
}

impl Symbolic {
    /// The pattern's clocks are kept apart from `log_clocks`, which a product would share.
    pub(super) fn new(
        pattern: &Pta,
        scope: &Scope,
        log_clocks: &[String],
    ) -> Result<Self, ReductionError> {
        if let Some(name) = WINDOW.into_iter().find(|name| pattern.parameter(name).is_ok()) {
            return Err(ReductionError::ReservedName(name.to_owned()));
        }
        let mut builder = Pta::builder();
        let now = builder.clock(ABSOLUTE_TIME);
        let [start, end] = WINDOW.map(|name| builder.parameter(name));
        if let Some(since) = &scope.since {
            builder.constrain(Guard::ge(start, since));
        }
        if let Some(until) = &scope.until {
            builder.constrain(Guard::le(end, until));
        }
        // The order of the steps gives the weak inequalities, so only the strict ones are added.
        let [mut before, mut inside, mut after] = <[Guard; 3]>::default();
        if scope.boundary == Boundary::Closed {
            (before, after) = (Guard::lt(now, start), Guard::gt(now, end));
        } else if scope.boundary == Boundary::Open {
            inside = Guard::gt(now, start).and(Guard::lt(now, end));
        }
        let mut at_end = Guard::equal(now, end);
        if scope.boundary != Boundary::Either {
            at_end = at_end.and(Guard::lt(start, end));
        }

        let mut copy = Embedding::new(builder, pattern, avoiding(pattern, log_clocks));
        let [waiting, ended, matched] =
            ["waiting", "ended", "matched"].map(|name| copy.location(name));
        copy.builder.initial(waiting).edge(waiting, Label::Any, waiting).guard(before);
        copy.start_from(waiting, &Guard::equal(now, start));
        copy.copy_event_edges(&inside);
        copy.end_at(ended, &at_end);
        copy.builder.accepting(matched).edge(ended, Label::End, matched).guard(after);
        Ok(Self { pta: copy.builder.build()?, waiting })
    }
}

/// Renames those clocks and parameters of `pattern` whose names the reduction needs.
fn avoiding<'a>(pattern: &'a Pta, log_clocks: &'a [String]) -> impl FnMut(&str) -> String {
    let needed = log_clocks.iter().map(String::as_str).chain(WINDOW).chain([ABSOLUTE_TIME]);
    let needed: FxHashSet<_> = needed.collect();
    let own = pattern.clocks().iter().chain(pattern.parameters()).map(String::as_str);
    let mut taken: FxHashSet<_> = own.chain(needed.iter().copied()).map(str::to_owned).collect();
    move |name| {
        let mut new = name.to_owned();
        while needed.contains(name) && !taken.insert(new.clone()) {
            new.push('_');
        }
        new
    }
}
