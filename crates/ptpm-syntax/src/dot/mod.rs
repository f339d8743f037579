//! Patterns as DOT files.

mod attributes;
mod graph;
mod tokens;
mod variables;

use std::collections::HashMap;

use ptpm_automata::{ClockId, Guard, Label, Pta, PtaError};

use self::attributes::{Attributes, Key};
use self::graph::Graph;
use self::variables::Variables;
use crate::error::{Fault, Parsed, SyntaxError, cite};
use crate::limits::Size;
use crate::names::{Spelling, Text, events};

/// Reads a pattern from DOT. The files of ParamMONAA and MONAA load unchanged.
///
/// | on | attributes |
/// | --- | --- |
/// | graph | `clocks`, `parameters`, `clock_dimensions`, `param_dimensions`, `where`, `events` |
/// | node | `init`, `match`, `invariant` |
/// | edge | `label` (an event, `"."` or `"$"`), `event`, `except`, `guard`, `reset` |
///
/// Attributes for drawing are ignored.
///
/// ```
/// let pta = ptpm_syntax::parse_dot(
///     r#"digraph {
///         clocks = "x"; parameters = "deadline"
///         idle [init=1]; late [match=1]
///         idle -> asked [label=request, reset=x]
///         asked -> late [label=".", guard="x > deadline"]
///     }"#,
/// )?;
/// assert_eq!(pta.parameters(), ["deadline"]);
/// # Ok::<(), ptpm_syntax::SyntaxError>(())
/// ```
///
/// # Errors
/// If the text is not DOT, does not describe an automaton, misspells one of the attributes
/// above, or is over a limit on size.
pub fn parse_dot(text: &str) -> Result<Pta, SyntaxError> {
    graph::parse(text).and_then(|graph| automaton(&graph)).map_err(|fault| fault.locate(text))
}

fn automaton(graph: &Graph) -> Parsed<Pta> {
    let mut builder = Pta::builder();
    let mut values = Values::new(Variables::declared(&graph.attributes)?);
    let mut locations = Vec::new();
    for (name, attributes) in &graph.nodes {
        let location = builder.location(name);
        locations.push(location);
        if attributes.flag(Key::Init)? {
            builder.initial(location);
        }
        if attributes.flag(Key::Match)? {
            builder.accepting(location);
        }
        builder.invariant(location, values.guard(attributes.get(Key::Invariant))?);
    }
    for edge in &graph.edges {
        let label = values.label(&edge.attributes, edge.at)?;
        builder
            .edge(locations[edge.source], label, locations[edge.target])
            .guard(values.guard(edge.attributes.get(Key::Guard))?)
            .resets(values.resets(edge.attributes.get(Key::Reset))?);
    }
    builder.constrain(values.guard(graph.attributes.get(Key::Where))?);
    for name in graph.attributes.get(Key::Events).map(names).transpose()?.unwrap_or_default() {
        builder.event(name);
    }
    values.variables.declare_in(&mut builder);
    builder.build().map_err(|error| match (&error, graph.attributes.get(Key::Where)) {
        (PtaError::NoInitialLocation, _) => {
            Fault::new(graph.at, "there is no initial location; give a node `init=1`")
        }
        (PtaError::NoAcceptingLocation, _) => {
            Fault::new(graph.at, "there is no accepting location; give a node `match=1`")
        }
        (PtaError::ClockInConstraint(_), Some(text)) => Fault::new(text.at(), error.to_string()),
        _ => Fault::new(graph.at, error.to_string()),
    })
}

fn names(text: &Text) -> Parsed<Vec<String>> {
    text.read(|cursor| {
        let names = events(cursor, Spelling::Words)?;
        cursor.expect_end("an event, in single quotes if it has other signs than letters")?;
        Ok(names)
    })
}

/// Reads the values of attributes, each only once however many edges share it as a default.
struct Values {
    variables: Variables,
    size: Size,
    guards: Cache<Guard>,
    resets: Cache<Vec<ClockId>>,
    exceptions: Cache<Label>,
}

/// What has been read from the texts at some offsets.
struct Cache<T>(HashMap<usize, T>);

impl<T: Clone> Cache<T> {
    fn get(&mut self, text: &Text, read: impl FnOnce(&Text) -> Parsed<T>) -> Parsed<T> {
        if let Some(known) = self.0.get(&text.at()) {
            return Ok(known.clone());
        }
        Ok(self.0.entry(text.at()).or_insert(read(text)?).clone())
    }
}

impl Values {
    fn new(variables: Variables) -> Self {
        Self {
            variables,
            size: Size::default(),
            guards: Cache(HashMap::new()),
            resets: Cache(HashMap::new()),
            exceptions: Cache(HashMap::new()),
        }
    }

    fn guard(&mut self, text: Option<&Text>) -> Parsed<Guard> {
        let Some(text) = text else { return Ok(Guard::default()) };
        let guard = self.guards.get(text, |text| self.variables.guard(text))?;
        self.size.add_guard(&guard, text.at())?;
        Ok(guard)
    }

    fn resets(&mut self, text: Option<&Text>) -> Parsed<Vec<ClockId>> {
        let Some(text) = text else { return Ok(Vec::new()) };
        let resets = self.resets.get(text, |text| self.variables.resets(text))?;
        self.size.add(resets.len(), text.at())?;
        Ok(resets)
    }

    fn label(&mut self, attributes: &Attributes, at: usize) -> Parsed<Label> {
        let written = attributes.get(Key::Label).map(Text::as_str);
        let mut label = match (attributes.get(Key::Event), written) {
            (Some(name), _) => name.as_str().into(),
            (None, Some("$")) => Label::End,
            (None, Some(".")) => Label::Any,
            (None, None | Some("")) => {
                let message = "this edge reads no event; expected a `label`: a name, \".\" for \
                               any event or \"$\" for the end";
                return Err(Fault::new(at, message));
            }
            (None, Some(name)) => name.into(),
        };
        if let Some(text) = attributes.get(Key::Except).filter(|text| !text.as_str().is_empty()) {
            if label != Label::Any {
                let message = format!("`except` needs {} on its edge", cite(r#"label=".""#));
                return Err(Fault::new(text.at(), message));
            }
            label = self.exceptions.get(text, |text| names(text).map(Label::any_except))?;
        }
        self.size.add_label(&label, at)?;
        Ok(label)
    }
}
