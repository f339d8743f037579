//! The attributes that carry meaning, told apart from those for drawing and from slips.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::error::{Fault, Parsed, cite};
use crate::names::Text;

/// What an attribute is attached to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Graph,
    Subgraph,
    Node,
    Edge,
}

impl Owner {
    fn noun(self) -> &'static str {
        match self {
            Self::Graph => "the whole graph",
            Self::Subgraph => "a subgraph",
            Self::Node => "a node",
            Self::Edge => "an edge",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    Clocks,
    Parameters,
    ClockDimensions,
    ParamDimensions,
    Where,
    Events,
    Init,
    Match,
    Invariant,
    Label,
    Event,
    Except,
    Guard,
    Reset,
}

/// Each attribute with its name, its owner, and other words that people use for it.
const KEYS: [(Key, &str, Owner, &[&str]); 14] = [
    (Key::Clocks, "clocks", Owner::Graph, &[]),
    (Key::Parameters, "parameters", Owner::Graph, &["params", "param"]),
    (Key::ClockDimensions, "clock_dimensions", Owner::Graph, &["clock_dim", "clock_dims"]),
    (Key::ParamDimensions, "param_dimensions", Owner::Graph, &["parameter_dimensions"]),
    (Key::Where, "where", Owner::Graph, &["constraint", "constraints"]),
    (Key::Events, "events", Owner::Graph, &["alphabet"]),
    (Key::Init, "init", Owner::Node, &["initial", "start"]),
    (Key::Match, "match", Owner::Node, &["accept", "accepting", "final", "matching"]),
    (Key::Invariant, "invariant", Owner::Node, &["inv"]),
    (Key::Label, "label", Owner::Edge, &[]),
    (Key::Event, "event", Owner::Edge, &[]),
    (Key::Except, "except", Owner::Edge, &["exclude", "not"]),
    (Key::Guard, "guard", Owner::Edge, &["when", "if", "cond", "condition", "constraints"]),
    (Key::Reset, "reset", Owner::Edge, &["update", "assign", "assignment"]),
];

/// Whether Graphviz has this attribute, of those that resemble one of ours.
fn is_for_drawing(name: &str, value: &Text, owner: Owner) -> bool {
    match name {
        "label" => owner != Owner::Edge,
        "start" => owner == Owner::Graph,
        "constraint" => truth(value).is_some(),
        _ => matches!(name, "xlabel" | "layer"),
    }
}

fn resembles(written: &str, name: &str) -> bool {
    let slips = if name.len() > 4 { 2 } else { 1 };
    written.len().abs_diff(name.len()) <= slips && strsim::osa_distance(written, name) <= slips
}

impl Key {
    /// The attribute called `name`, or `None` if it has no bearing on the pattern.
    ///
    /// DOT allows any attribute, so a misspelt one would be dropped without a word. One that
    /// resembles ours, or is ours but in the wrong place, is therefore an error.
    pub(super) fn named(name: &Text, value: &Text, owner: Owner) -> Parsed<Option<Self>> {
        let written = name.as_str();
        if is_for_drawing(written, value, owner) {
            return Ok(None);
        }
        if let Some(&(key, _, home, _)) = KEYS.iter().find(|key| key.1 == written) {
            if home == owner {
                return Ok(Some(key));
            }
            let message = format!("`{written}` belongs on {}, not {}", home.noun(), owner.noun());
            return Err(Fault::new(name.at(), message));
        }
        let lower = written.to_lowercase();
        let similar = KEYS.iter().filter(|(_, name, _, synonyms)| {
            resembles(&lower, name) || synonyms.contains(&lower.as_str())
        });
        let meant = match similar.min_by_key(|key| key.2 != owner) {
            None => return Ok(None),
            Some(_) if lower == "constraint" && owner == Owner::Edge => "guard",
            Some(key) => key.1,
        };
        let message = format!("unknown attribute {}; did you mean `{meant}`?", cite(written));
        Err(Fault::new(name.at(), message))
    }

    /// Whether a second value looks as if it added to the first, which in DOT it replaces.
    pub(super) fn is_list(self) -> bool {
        matches!(self, Self::Guard | Self::Reset | Self::Invariant | Self::Except | Self::Where)
    }
}

fn truth(value: &Text) -> Option<bool> {
    let is = |words: [&str; 3]| words.iter().any(|word| value.as_str().eq_ignore_ascii_case(word));
    if is(["1", "true", "yes"]) { Some(true) } else { is(["0", "false", "no"]).then_some(false) }
}

/// The values of the attributes that carry meaning.
#[derive(Debug, Clone, Default)]
pub(super) struct Attributes(BTreeMap<Key, Rc<Text>>);

impl Attributes {
    pub(super) fn get(&self, key: Key) -> Option<&Text> {
        self.0.get(&key).map(Rc::as_ref)
    }

    pub(super) fn set(&mut self, key: Key, value: Text) {
        self.0.insert(key, Rc::new(value));
    }

    /// Takes every value that `newer` has.
    pub(super) fn update(&mut self, newer: &Self) {
        self.0.extend(newer.0.iter().map(|(key, value)| (*key, Rc::clone(value))));
    }

    /// Whether the attribute is set. Graphviz writes an empty value for one that is not.
    pub(super) fn flag(&self, key: Key) -> Parsed<bool> {
        let Some(value) = self.get(key).filter(|value| !value.as_str().is_empty()) else {
            return Ok(false);
        };
        truth(value).ok_or_else(|| {
            Fault::new(value.at(), format!("expected 0 or 1, found {}", cite(value.as_str())))
        })
    }
}
