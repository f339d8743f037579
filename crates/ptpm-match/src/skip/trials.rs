//! Two trials on one word as PTAs, whose product shows whether they can overlap.
//!
//! Their clocks and parameters are named apart, because the later trial has its own start and
//! may match with other values. Each goes on to accept any events once it has done its part.

use ptpm_automata::{Guard, Label, LocationId, Pta, PtaError};

use crate::reduction::Embedding;

/// The trial that starts at time 0 and reaches `location`: the paper's A′_ℓ.
pub(super) fn reaching(pattern: &Pta, location: LocationId) -> Result<Pta, PtaError> {
    let (mut copy, rest) = trial(pattern, "earlier");
    copy.copy_initial_locations();
    copy.builder.edge(location, Label::Silent, rest);
    copy.builder.build()
}

/// The trial that lets `shift` events pass and then matches: the paper's A′_+n.
///
/// It may start at the very time of the last of those events, and end at that of the next.
pub(super) fn matching_after(pattern: &Pta, shift: usize) -> Result<Pta, PtaError> {
    let (mut copy, rest) = trial(pattern, "later");
    let mut last = copy.location("passed 0");
    copy.builder.initial(last);
    for passed in 1..=shift {
        let next = copy.location(&format!("passed {passed}"));
        copy.builder.edge(last, Label::Any, next);
        last = next;
    }
    copy.start_from(last, &Guard::default());
    copy.end_at(rest, &Guard::default());
    copy.builder.build()
}

/// The pattern's edges on events, and a location that accepts the rest of the word.
fn trial<'a>(pattern: &'a Pta, prefix: &str) -> (Embedding<'a>, LocationId) {
    let mut copy = Embedding::new(Pta::builder(), pattern, |name| format!("{prefix}_{name}"));
    copy.copy_event_edges(&Guard::default());
    let rest = copy.location("rest");
    copy.builder.accepting(rest).edge(rest, Label::Any, rest);
    (copy, rest)
}
