//! Building a [`Pta`], and checking it.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};

use crate::error::PtaError;
use crate::guard::{Guard, Variable};
use crate::ids::{ClockId, LocationId, ParamId};
use crate::label::Label;
use crate::pta::{Edge, Location, Pta, sort_edges};

/// Collects the parts of a [`Pta`]. Declaring a name twice gives the same id.
#[derive(Debug, Clone, Default)]
pub struct PtaBuilder {
    clocks: IndexSet<String>,
    parameters: IndexSet<String>,
    alphabet: BTreeSet<String>,
    open_alphabet: bool,
    needs_single_names: bool,
    constraint: Guard,
    locations: IndexMap<String, Location>,
    edges: Vec<Edge>,
    has_foreign_location: bool,
}

impl PtaBuilder {
    /// The clock called `name`.
    pub fn clock(&mut self, name: impl Into<String>) -> ClockId {
        ClockId::new(self.clocks.insert_full(name.into()).0)
    }

    /// The parameter called `name`.
    pub fn parameter(&mut self, name: impl Into<String>) -> ParamId {
        ParamId::new(self.parameters.insert_full(name.into()).0)
    }

    /// The location called `name`.
    pub fn location(&mut self, name: impl Into<String>) -> LocationId {
        let entry = self.locations.entry(name.into());
        let id = LocationId::new(entry.index());
        entry.or_insert_with_key(|name| Location { name: name.clone(), ..Location::default() });
        id
    }

    /// Puts an event in the alphabet even if no edge names it. In a product, a PTA blocks the
    /// events of its alphabet for which it has no edge.
    pub fn event(&mut self, name: impl Into<String>) -> &mut Self {
        self.alphabet.insert(name.into());
        self
    }

    /// Puts every event in the alphabet, as an edge with a wildcard does. In a product, the PTA
    /// then blocks each event for which it has no edge.
    pub fn open_alphabet(&mut self) -> &mut Self {
        self.open_alphabet = true;
        self
    }

    /// Notes that the edges for events of several names were left out.
    #[doc(hidden)]
    pub fn need_single_names(&mut self) -> &mut Self {
        self.needs_single_names = true;
        self
    }

    /// Lets runs begin at `location`.
    pub fn initial(&mut self, location: LocationId) -> &mut Self {
        self.change(location, |location| location.initial = true)
    }

    /// Accepts the runs that end at `location`.
    pub fn accepting(&mut self, location: LocationId) -> &mut Self {
        self.change(location, |location| location.accepting = true)
    }

    /// Adds `guard` to what must hold while a run stays at `location`.
    pub fn invariant(&mut self, location: LocationId, guard: Guard) -> &mut Self {
        self.change(location, |location| conjoin(&mut location.invariant, guard))
    }

    fn change(&mut self, id: LocationId, change: impl FnOnce(&mut Location)) -> &mut Self {
        match self.locations.get_index_mut(id.index()) {
            Some((_, location)) => change(location),
            None => self.has_foreign_location = true,
        }
        self
    }

    /// Adds `guard`, which may mention only parameters, to what they must satisfy.
    pub fn constrain(&mut self, guard: Guard) -> &mut Self {
        conjoin(&mut self.constraint, guard);
        self
    }

    /// Adds an edge, to which the result can add a guard and resets.
    pub fn edge(
        &mut self,
        source: LocationId,
        label: impl Into<Label>,
        target: LocationId,
    ) -> EdgeBuilder<'_> {
        let (guard, resets) = Default::default();
        EdgeBuilder(self.edges.push_mut(Edge {
            source,
            label: label.into(),
            target,
            guard,
            resets,
        }))
    }

    /// The PTA.
    ///
    /// # Errors
    /// If it lacks an initial or an accepting location, has a bad or ambiguous name, uses an id
    /// from elsewhere, or constrains a clock outside a guard.
    pub fn build(self) -> Result<Pta, PtaError> {
        self.check_names()?;
        self.check_ids()?;
        if !self.locations.values().any(Location::is_initial) {
            return Err(PtaError::NoInitialLocation);
        }
        if !self.locations.values().any(Location::is_accepting) {
            return Err(PtaError::NoAcceptingLocation);
        }
        let Self { mut alphabet, mut edges, .. } = self;
        let first_edges = sort_edges(&mut edges, self.locations.len());
        for name in edges.iter().flat_map(|edge| edge.label.names()) {
            if !alphabet.contains(name) {
                alphabet.insert(name.to_owned());
            }
        }
        Ok(Pta {
            clocks: self.clocks.into_iter().collect(),
            parameters: self.parameters.into_iter().collect(),
            alphabet,
            open_alphabet: self.open_alphabet || edges.iter().any(|edge| edge.label.is_wildcard()),
            needs_single_names: self.needs_single_names,
            constraint: self.constraint,
            locations: self.locations.into_values().collect(),
            edges,
            first_edges,
        })
    }

    fn check_names(&self) -> Result<(), PtaError> {
        let is_identifier = |name: &str| {
            name.starts_with(|first: char| first.is_alphabetic() || first == '_')
                && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
        };
        if let Some(name) = self.clocks.union(&self.parameters).find(|name| !is_identifier(name)) {
            return Err(PtaError::BadName(name.clone()));
        }
        match self.clocks.intersection(&self.parameters).next() {
            Some(name) => Err(PtaError::NameClash(name.clone())),
            None => Ok(()),
        }
    }

    fn check_ids(&self) -> Result<(), PtaError> {
        let is_own = |variable| match variable {
            Variable::Clock(id) => id.index() < self.clocks.len(),
            Variable::Parameter(id) => id.index() < self.parameters.len(),
        };
        let foreign = |place: String| Err(PtaError::ForeignId(place));
        if self.has_foreign_location {
            return foreign("a call of `initial`, `accepting` or `invariant`".to_owned());
        }
        for (name, location) in &self.locations {
            if !location.invariant.variables().all(is_own) {
                return foreign(format!("the invariant of {name:?}"));
            }
        }
        for (edge, number) in self.edges.iter().zip(1..) {
            let resets = edge.resets.iter().map(|&clock| Variable::Clock(clock));
            if edge.source.max(edge.target).index() >= self.locations.len()
                || !edge.guard.variables().chain(resets).all(is_own)
            {
                return foreign(format!("edge number {number}"));
            }
        }
        self.constraint.variables().try_for_each(|variable| match variable {
            _ if !is_own(variable) => foreign("the constraint on the parameters".to_owned()),
            Variable::Clock(id) => {
                Err(PtaError::ClockInConstraint(self.clocks[id.index()].clone()))
            }
            Variable::Parameter(_) => Ok(()),
        })
    }
}

fn conjoin(guard: &mut Guard, more: Guard) {
    *guard = std::mem::take(guard).and(more);
}

/// The edge that [`PtaBuilder::edge`] has just added.
#[derive(Debug)]
pub struct EdgeBuilder<'a>(&'a mut Edge);

impl EdgeBuilder<'_> {
    /// Adds `guard` to what must hold when the edge is taken.
    pub fn guard(self, guard: Guard) -> Self {
        conjoin(&mut self.0.guard, guard);
        self
    }

    /// Makes the edge set `clock` to 0.
    pub fn reset(self, clock: ClockId) -> Self {
        if let Err(place) = self.0.resets.binary_search(&clock) {
            self.0.resets.insert(place, clock);
        }
        self
    }

    /// Makes the edge set each of `clocks` to 0.
    pub fn resets(self, clocks: impl IntoIterator<Item = ClockId>) -> Self {
        clocks.into_iter().fold(self, Self::reset)
    }
}

impl Pta {
    /// Begins a new PTA.
    pub fn builder() -> PtaBuilder {
        PtaBuilder::default()
    }

    /// The PTA whose parameters must also satisfy `guard`.
    ///
    /// # Errors
    /// If the guard mentions a clock, or a parameter that the PTA lacks.
    pub fn constrained(&self, guard: Guard) -> Result<Self, PtaError> {
        let mut builder = self.to_builder();
        builder.constrain(guard);
        builder.build()
    }

    /// A builder that holds this PTA, with the same ids, for adding to it.
    pub fn to_builder(&self) -> PtaBuilder {
        let named = |location: &Location| (location.name.clone(), location.clone());
        PtaBuilder {
            clocks: self.clocks.iter().cloned().collect(),
            parameters: self.parameters.iter().cloned().collect(),
            alphabet: self.alphabet.clone(),
            open_alphabet: self.open_alphabet,
            needs_single_names: self.needs_single_names,
            constraint: self.constraint.clone(),
            locations: self.locations.iter().map(named).collect(),
            edges: self.edges.clone(),
            has_foreign_location: false,
        }
    }
}
