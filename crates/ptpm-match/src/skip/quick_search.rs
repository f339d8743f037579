//! Skipping by the names of events, in the style of Quick Search.

use ptpm_automata::{Edge, Label, LocationId, Pta};
use rustc_hash::FxHashMap;

use crate::reduction::{is_accepting_end, reads_event};

/// The most events that are looked at. This bounds the look-ahead and the cost of the table.
const MOST_EVENTS: usize = 256;

/// Which names can stand where among the first events of a match.
///
/// Guards are ignored. That can only make the shifts shorter, and the table needs no search.
#[derive(Debug)]
pub(crate) struct QuickSearch {
    shortest: usize,
    named: FxHashMap<String, usize>,
    unnamed: usize,
}

impl QuickSearch {
    /// The table, unless some path of `pattern` accepts without an event, or none accepts.
    pub(crate) fn new(pattern: &Pta) -> Option<Self> {
        let (shortest, last_places) = first_steps(pattern)?;
        // The event at `i + N` stands at place `N - shift` of the trial at `i + shift`.
        let shift = |place: Option<&usize>| place.map_or(shortest + 1, |place| shortest - place);
        let wildcards: Vec<_> = last_places.iter().filter(|entry| entry.0.is_wildcard()).collect();
        let named = pattern.alphabet().map(|name| {
            let readers = wildcards.iter().filter(|(label, _)| label.reads(name));
            let places = readers.map(|reader| reader.1).chain(last_places.get(&Label::from(name)));
            (name.to_owned(), shift(places.max()))
        });
        let unnamed = shift(wildcards.iter().map(|wildcard| wildcard.1).max());
        (shortest > 0).then(|| Self { shortest, named: named.collect(), unnamed })
    }

    /// The paper's N: no match has fewer events. It is at least 1 and at most 256.
    pub(crate) fn shortest(&self) -> usize {
        self.shortest
    }

    /// Whether `event` may be the N-th of a match. If the one at `i + N - 1` may not, no match
    /// begins at `i`. `None` stands for any event that the pattern does not name.
    pub(crate) fn may_be_last(&self, event: Option<&str>) -> bool {
        self.shift(event) == 1
    }

    /// The paper's Δ_QS, from 1 to N + 1: if `event` is at `i + N`, no match begins after `i` and
    /// before `i + shift`. If the word has no event there, none begins after `i` at all.
    pub(crate) fn shift(&self, event: Option<&str>) -> usize {
        *event.and_then(|name| self.named.get(name)).unwrap_or(&self.unnamed)
    }
}

/// N, and for each label the last of the first N places, counted from 0, at which an accepting
/// path can have it.
fn first_steps(pattern: &Pta) -> Option<(usize, FxHashMap<&Label, usize>)> {
    let ends = pattern.edges().iter().filter(|edge| is_accepting_end(pattern, edge));
    let ahead = pattern.first_goal_ahead(ends.map(Edge::source), reads_event);
    let may_match = |id: &LocationId| ahead[id.index()].is_some();
    let mut reached: Vec<_> = pattern.initial_locations().filter(may_match).collect();
    let mut last_places = FxHashMap::default();
    for place in 0..MOST_EVENTS {
        let edges = reached.iter().flat_map(|&id| pattern.edges_from(id));
        if edges.clone().any(|edge| is_accepting_end(pattern, edge)) {
            return Some((place, last_places));
        }
        let steps = edges.filter(|edge| reads_event(edge) && may_match(&edge.target()));
        last_places.extend(steps.clone().map(|edge| (edge.label(), place)));
        reached = steps.map(Edge::target).collect();
        reached.sort_unstable();
        reached.dedup();
    }
    (!reached.is_empty()).then_some((MOST_EVENTS, last_places))
}
