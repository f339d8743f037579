//! From a pattern to its states.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use ptpm_automata::{ClockId, Edge, Guard, Label, LocationId, ParamId, Pta};
use ptpm_poly::Polyhedron;

use super::chain::chain_length;
use super::checks::{Moment, Question, Setting};
use super::outlook::Outlook;
use super::simple::simplified;
use super::{Action, Check, ENTRY, Gaps, Plan, Skipping, State};
use crate::error::MOST_TRANSITIONS;
use crate::options::Options;
use crate::skip::{Overlaps, QuickSearch, TABLE_BUDGET};
use crate::{MatchError, Skip};

/// A location, and those of its live clocks that have not been reset.
type Situation = (LocationId, BTreeSet<ClockId>);

struct Compiler<'a> {
    pattern: &'a Pta,
    outlooks: Vec<Outlook>,
    alphabet: &'a IndexSet<Box<str>>,
    clocks: IndexSet<ClockId>,
    situations: IndexSet<Situation>,
    overlaps: Option<Overlaps>,
    is_parametric: bool,
    questions: IndexSet<Question>,
    /// The answer to each question, once they have all been asked.
    checks: Vec<Check>,
    transitions: usize,
}

impl Plan {
    /// Compiles a pattern that has its `$` edges.
    pub(crate) fn new(
        original: &Pta,
        alphabet: &IndexSet<Box<str>>,
        options: &Options,
    ) -> Result<Self, MatchError> {
        let pattern = &simplified(original)?;
        let looks_ahead = matches!(options.skip, Skip::NonParametric | Skip::Parametric);
        let quick_search = looks_ahead.then(|| QuickSearch::new(original)).flatten();
        let mut compiler = Compiler {
            pattern,
            outlooks: Outlook::of_all(pattern),
            alphabet,
            clocks: IndexSet::new(),
            situations: IndexSet::new(),
            overlaps: quick_search.is_some().then(|| Overlaps::new(original, TABLE_BUDGET)),
            is_parametric: options.skip == Skip::Parametric,
            questions: IndexSet::new(),
            checks: Vec::new(),
            transitions: 0,
        };

        // A check depends on the slots of all the others. So the first pass only gathers them.
        compiler.pass()?;
        let setting = Setting {
            scope: &options.scope,
            parameters: pattern.parameters().len(),
            clocks: &compiler.clocks,
            most_circuits: options.most_circuits,
        };
        let (slots, checks) = setting.compile(&compiler.questions);
        compiler.checks = checks;
        let (always, states) = compiler.pass()?;

        let names = || alphabet.iter().map(|name| Some(&**name)).chain([None]);
        let skipping = quick_search.map(|table| Skipping {
            shortest: table.shortest(),
            may_be_last: names().map(|name| table.may_be_last(name)).collect(),
            shift: names().map(|name| table.shift(name)).collect(),
            has_overlap_skips: states.iter().any(|one| one.skips > 0 || !one.escapes.is_empty()),
        });
        Ok(Self {
            symbols: names().count(),
            gaps: (options.skip == Skip::Auto).then(|| Gaps::new(&states)),
            chain: chain_length(&states),
            states: states.into(),
            clocks: compiler.clocks.len(),
            always,
            slots,
            skipping,
        })
    }
}

impl Compiler<'_> {
    fn pass(&mut self) -> Result<(Check, Vec<State>), MatchError> {
        self.transitions = 0;
        for entry in self.pattern.initial_locations() {
            self.situations.insert((entry, self.outlooks[entry.index()].live.clone()));
        }
        let always = self.ask(self.pattern.constraint().clone(), ENTRY, Moment::Always);
        let mut states = Vec::new();
        while states.len() < self.situations.len() {
            states.push(self.state(states.len())?);
        }
        Ok((always, states))
    }

    fn ask(&mut self, guard: Guard, state: usize, moment: Moment) -> Check {
        let unreset = self.situations[state].1.clone();
        let question = Question { guard, unreset, moment, is_first: state == ENTRY };
        self.checks.get(self.questions.insert_full(question).0).cloned().unwrap_or_default()
    }

    fn spend(&mut self, transitions: usize) -> Result<(), MatchError> {
        self.transitions += transitions;
        if self.transitions > MOST_TRANSITIONS { Err(MatchError::PatternTooLarge) } else { Ok(()) }
    }

    fn state(&mut self, index: usize) -> Result<State, MatchError> {
        let location = self.situations[index].0;
        let edges = self.pattern.edges_from(location).iter();
        let (ends, reads): (Vec<_>, Vec<_>) = edges
            .filter(|edge| !self.outlooks[edge.target().index()].is_hopeless())
            .partition(|edge| *edge.label() == Label::End);
        let symbols = |edge: &Edge| -> Vec<_> {
            edge.label().names().filter_map(|name| self.alphabet.get_index_of(name)).collect()
        };
        let reads: Vec<_> = reads.into_iter().map(|edge| (edge, symbols(edge))).collect();
        let named = || reads.iter().flat_map(|read| read.1.iter().copied());
        let lowest = named().min().unwrap_or(0);
        let entries = named().max().map_or(1, |highest| highest - lowest + 2);
        self.spend(entries + ends.len())?;

        let mut actions = vec![Vec::new(); entries];
        for (edge, mut symbols) in reads {
            if edge.label().is_wildcard() {
                symbols.sort_unstable();
                let is_read = |symbol: &usize| symbols.binary_search(symbol).is_err();
                symbols = (lowest..lowest + entries).filter(is_read).collect();
            }
            self.spend(symbols.len())?;
            let action = self.action(index, edge);
            symbols.into_iter().for_each(|symbol| actions[symbol - lowest].push(action.clone()));
        }
        let endings = ends.iter().map(|edge| self.ask(edge.guard().clone(), index, Moment::End));
        let mut state = State {
            lowest,
            actions: actions.into_iter().map(Vec::into_boxed_slice).collect(),
            endings: endings.collect(),
            is_detached: self.situations[index].1.is_empty(),
            ..State::default()
        };
        if index != ENTRY {
            state.deadlines =
                self.aside(index, self.outlooks[location.index()].deadlines().collect());
            self.add_skips(index, &mut state);
        }
        Ok(state)
    }

    fn aside(&mut self, state: usize, guards: Vec<Guard>) -> Box<[Check]> {
        guards.into_iter().map(|guard| self.ask(guard, state, Moment::Aside)).collect()
    }

    fn action(&mut self, source: usize, edge: &Edge) -> Action {
        let [before, after] =
            [edge.source(), edge.target()].map(|id| &self.outlooks[id.index()].live);
        let unreset = &self.situations[source].1;
        let resets = edge.resets().iter().filter(|clock| after.contains(clock));
        let forgotten = before.difference(after).filter(|clock| !unreset.contains(clock));
        let clocks = resets.map(|clock| (clock, true)).chain(forgotten.map(|clock| (clock, false)));
        let clocks =
            clocks.map(|(clock, reset)| (self.clocks.insert_full(*clock).0, reset)).collect();
        let unreset = unreset.intersection(after).filter(|clock| !edge.resets().contains(clock));
        let target = self.situations.insert_full((edge.target(), unreset.copied().collect())).0;

        let mut action = Action {
            check: self.ask(edge.guard().clone(), source, Moment::Event),
            clocks,
            target,
            target_has_endings: self.outlooks[edge.target().index()].has_endings,
            is_idle: target == source && edge.guard().atoms().is_empty(),
        };
        action.is_idle &= action.clocks.is_empty();
        action
    }

    fn add_skips(&mut self, index: usize, state: &mut State) {
        let Some(overlaps) = &self.overlaps else { return };
        let location = self.situations[index].0;
        state.skips = overlaps.non_parametric(location).saturating_sub(1);
        if self.is_parametric {
            let beyond = overlaps.escapes(location).iter().skip(state.skips);
            let guards: Vec<Vec<_>> = beyond
                .take_while(|valuations| !valuations.is_empty())
                .map(|valuations| valuations.pieces().iter().map(as_guard).collect())
                .collect();
            state.escapes = guards.into_iter().map(|guards| self.aside(index, guards)).collect();
        }
    }
}

/// A set of valuations as a guard on the parameters.
fn as_guard(valuations: &Polyhedron) -> Guard {
    Guard::from_polyhedron(valuations, |variable| ParamId::new(variable).into())
}
