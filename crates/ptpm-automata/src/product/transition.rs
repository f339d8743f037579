//! Which edges of the components are taken together.

use std::borrow::Cow;

use super::combinations::{Few, combinations};
use super::view::{Component, Product};
use crate::ids::LocationId;
use crate::label::Label;
use crate::pta::Edge;

/// One step of a [`Product`]: an edge of each component that takes part.
#[derive(Debug, Clone)]
pub struct Transition<'a> {
    label: Cow<'a, Label>,
    edges: Few<(usize, &'a Edge)>,
}

impl<'a> Transition<'a> {
    /// What the step reads.
    pub fn label(&self) -> &Label {
        &self.label
    }

    /// Each component that moves, by its position, with its edge. The ids in an edge are the
    /// component's own.
    pub fn edges(&self) -> &[(usize, &'a Edge)] {
        &self.edges
    }
}

/// The edges from which each component that takes part may choose.
type Choices<'a> = Few<Few<(usize, &'a Edge)>>;

impl<'a> Product<'a> {
    /// The steps that leave `locations`, whatever their guards.
    pub fn transitions(&self, locations: &[LocationId]) -> impl Iterator<Item = Transition<'a>> {
        let places = self.components().zip(locations).enumerate();
        let edges = places.flat_map(|(place, (pta, &location))| {
            pta.edges_from(location).iter().map(move |edge| (place, edge))
        });
        let named = edges.filter(|(_, edge)| !edge.label.is_wildcard()).filter_map(|leader| {
            let label = leader.1.label.for_one_name()?;
            let choices = combinations(self.led_by(leader, &label, locations)?);
            Some(choices.map(move |edges| Transition { label: label.clone(), edges }))
        });
        named.flatten().chain(self.wildcard_transitions(locations))
    }

    /// The steps in which `leader`, which reads `label`, is the first edge without a wildcard. Each
    /// step that has such an edge has exactly one first, so none is found twice.
    fn led_by(
        &self,
        leader: (usize, &'a Edge),
        label: &Label,
        locations: &[LocationId],
    ) -> Option<Choices<'a>> {
        let mut choices = Choices::new();
        for (place, (component, &location)) in self.components.iter().zip(locations).enumerate() {
            if place == leader.0 {
                choices.push([leader].into_iter().collect());
            } else if component.takes_part_in(label) {
                choices.push(component.choose(place, location, |own| match label {
                    Label::Event(name) => {
                        (own.is_wildcard() || place > leader.0) && own.reads(name)
                    }
                    _ => place > leader.0 && own == label,
                })?);
            }
        }
        Some(choices)
    }

    /// The steps that are made of wildcards alone. They cannot read an event of a component that
    /// has no wildcard, because that component would have to move too.
    fn wildcard_transitions(
        &self,
        locations: &[LocationId],
    ) -> impl Iterator<Item = Transition<'a>> {
        let choices: Option<Choices<'a>> = (self.components.iter().zip(locations).enumerate())
            .filter(|(_, (component, _))| component.pta.open_alphabet)
            .map(|(place, (component, &at))| component.choose(place, at, Label::is_wildcard))
            .collect();
        let choices = choices.filter(|choices| !choices.is_empty());
        choices.into_iter().flat_map(combinations).map(|edges| {
            let closed = self.components().filter(|pta| !pta.open_alphabet);
            let refused = edges.iter().flat_map(|(_, edge)| edge.label.names());
            let label = Label::any_except(closed.flat_map(|pta| pta.alphabet()).chain(refused));
            Transition { label: Cow::Owned(label), edges }
        })
    }
}

impl<'a> Component<'a> {
    fn takes_part_in(&self, label: &Label) -> bool {
        match label {
            Label::Event(name) => self.pta.open_alphabet || self.pta.alphabet.contains(name),
            _ => *label == Label::End && self.has_end,
        }
    }

    /// The edges from `location` whose label `fits`, if there are any.
    fn choose(
        &self,
        place: usize,
        location: LocationId,
        fits: impl Fn(&Label) -> bool,
    ) -> Option<Few<(usize, &'a Edge)>> {
        let edges = self.pta.edges_from(location).iter().filter(|edge| fits(&edge.label));
        let edges: Few<_> = edges.map(|edge| (place, edge)).collect();
        (!edges.is_empty()).then_some(edges)
    }
}
