//! The position automaton of an expression, which has no silent edges by construction.
//!
//! This is Glushkov's construction, with a clock for each duration. The clock is reset on
//! entering any state from which its part can begin, and read on the part's last edge.
//!
//! The construction keeps this true: in a state where a part can end, each of the part's clocks
//! has just been reset or will not be read before it is. So the parts that follow or repeat it
//! can reset and reuse them.

use std::collections::HashMap;

use ptpm_automata::{ClockId, Label};

use super::automaton::{Automaton, DONE, Edge, START, StateId};
use super::checks::{Check, Checks};
use super::clocks::ClockSet;
use super::tree::{BoundId, Form, LabelId, Symbols, Tree};
use crate::error::{Fault, Parsed};
use crate::limits::{MAX_OPEN_DURATIONS, Size};

/// An edge without its source. Those that read `$`, and no others, lead to [`DONE`].
#[derive(Debug, Clone)]
pub(super) struct Step {
    pub(super) label: LabelId,
    pub(super) checks: Checks,
    pub(super) target: StateId,
}

#[derive(Debug, Default)]
pub(super) struct State {
    pub(super) steps: Vec<Step>,
    /// The clocks that every edge into the state resets.
    pub(super) resets: ClockSet,
}

/// How the states of a subexpression connect to what surrounds it.
#[derive(Debug, Default)]
pub(super) struct Part {
    /// The steps that read its first event.
    pub(super) first: Vec<Step>,
    /// The clocks that must be 0 at the event before it.
    pub(super) fresh: ClockSet,
    /// The states where it can end before `$`, each with what the parameters must then satisfy.
    pub(super) last: Vec<(StateId, Checks)>,
    /// The conditions on the parameters, under any one of which it matches no event.
    pub(super) empty: Vec<Checks>,
}

impl Part {
    fn nothing() -> Self {
        Self::default().optional()
    }

    fn optional(self) -> Self {
        Self { empty: vec![Checks::default()], ..self }
    }

    fn is_optional(&self) -> bool {
        self.empty.contains(&Checks::default())
    }

    fn or(mut self, other: Self) -> Self {
        self.first.extend(other.first);
        self.fresh |= other.fresh;
        self.last.extend(other.last);
        self.empty.extend(other.empty);
        self
    }

    fn tidy(mut self) -> Self {
        self.empty.sort_unstable();
        self.empty.dedup();
        if self.is_optional() { self.optional() } else { self }
    }
}

pub(super) struct Compiler<'a> {
    pub(super) symbols: &'a mut Symbols,
    pub(super) states: Vec<State>,
    pub(super) size: Size,
    /// One more than the greatest clock that the current operand of `&` uses.
    clocks_used: usize,
}

pub(super) fn compile(tree: &Tree, symbols: &mut Symbols) -> Parsed<Automaton> {
    let states = vec![State::default(), State::default()];
    let mut compiler = Compiler { symbols, states, size: Size::default(), clocks_used: 0 };
    let (pattern, end) = (compiler.part(tree, 0)?, compiler.end());
    compiler.states[START].steps = compiler.then(pattern, end)?.first;

    let states = &compiler.states;
    let edges = states.iter().enumerate().flat_map(|(source, state)| {
        state.steps.iter().cloned().map(move |Step { label, checks, target }| Edge {
            source,
            target,
            resets: states[target].resets,
            label,
            checks,
        })
    });
    Ok(Automaton { states: states.len(), edges: edges.collect() })
}

impl Compiler<'_> {
    /// Compiles `tree`, whose durations may use the clocks from `clock` up.
    fn part(&mut self, tree: &Tree, clock: usize) -> Parsed<Part> {
        self.size.add(1, tree.at)?;
        let part = match &tree.form {
            Form::Event(labels) => self.event(labels),
            Form::End => Ok(self.end()),
            Form::Sequence(parts) => self.sequence(parts, clock),
            Form::Either(parts) => self.either(parts, clock),
            Form::Both(parts) => self.all(parts, clock),
            Form::Repeat { body, least, most } => self.repeat(body, *least, *most, clock),
            Form::Timed { body, bounds } => self.timed(body, bounds, clock, tree.at),
        };
        // What makes an automaton too large is the outermost operator that multiplies it.
        let multiplies = matches!(tree.form, Form::Repeat { .. } | Form::Both(_));
        part.map(Part::tidy)
            .map_err(|fault| if multiplies { fault.moved_to(tree.at) } else { fault })
    }

    pub(super) fn add_state(&mut self, resets: ClockSet) -> StateId {
        self.states.push(State { steps: Vec::new(), resets });
        self.states.len() - 1
    }

    /// The conjunction of the two, counted as a new part of the automaton.
    pub(super) fn conjoin(&mut self, one: &Checks, other: &Checks) -> Parsed<Checks> {
        self.size.add(1 + one.len() + other.len(), 0)?;
        Ok(one.and(other))
    }

    /// Each of `ones` together with each of `others`.
    pub(super) fn conjoin_all(
        &mut self,
        ones: &[Checks],
        others: &[Checks],
    ) -> Parsed<Vec<Checks>> {
        let pairs = ones.iter().flat_map(|one| others.iter().map(move |other| (one, other)));
        pairs.map(|(one, other)| self.conjoin(one, other)).collect()
    }

    pub(super) fn guarded(&mut self, step: &Step, checks: &Checks) -> Parsed<Step> {
        Ok(Step { checks: self.conjoin(&step.checks, checks)?, ..*step })
    }

    fn event(&mut self, labels: &[LabelId]) -> Parsed<Part> {
        self.size.add(labels.len(), 0)?;
        let target = self.add_state(ClockSet::default());
        let first = labels.iter().map(|&label| Step { label, checks: Checks::default(), target });
        let last = vec![(target, Checks::default())];
        Ok(Part { first: first.collect(), last, ..Part::default() })
    }

    fn end(&mut self) -> Part {
        let label = self.symbols.add_label(Label::End);
        let step = Step { label, checks: Checks::default(), target: DONE };
        Part { first: vec![step], ..Part::default() }
    }

    /// Lets `next` begin wherever `previous` can end.
    fn link(&mut self, previous: &Part, next: &Part) -> Parsed<()> {
        for (state, condition) in &previous.last {
            self.states[*state].resets |= next.fresh;
            for step in &next.first {
                let step = self.guarded(step, condition)?;
                self.states[*state].steps.push(step);
            }
        }
        Ok(())
    }

    fn then(&mut self, mut head: Part, mut tail: Part) -> Parsed<Part> {
        self.link(&head, &tail)?;
        for condition in &head.empty {
            head.fresh |= tail.fresh;
            for step in &tail.first {
                head.first.push(self.guarded(step, condition)?);
            }
        }
        for skipped in &tail.empty {
            for (state, condition) in &head.last {
                tail.last.push((*state, self.conjoin(condition, skipped)?));
            }
        }
        let empty = self.conjoin_all(&head.empty, &tail.empty)?;
        Ok(Part { last: tail.last, empty, ..head }.tidy())
    }

    fn sequence(&mut self, parts: &[Tree], clock: usize) -> Parsed<Part> {
        let mut whole = self.part(&parts[0], clock)?;
        for tree in &parts[1..] {
            let next = self.part(tree, clock)?;
            whole = self.then(whole, next)?;
        }
        Ok(whole)
    }

    fn either(&mut self, parts: &[Tree], clock: usize) -> Parsed<Part> {
        parts.iter().try_fold(Part::default(), |whole, tree| Ok(whole.or(self.part(tree, clock)?)))
    }

    /// The operands of `&` run side by side, so each has clocks of its own.
    fn all(&mut self, parts: &[Tree], clock: usize) -> Parsed<Part> {
        let used_before = std::mem::replace(&mut self.clocks_used, clock);
        let begin = self.states.len();
        let mut whole = self.part(&parts[0], clock)?;
        for tree in &parts[1..] {
            let next = self.part(tree, self.clocks_used)?;
            whole = self.both(&whole, &next, begin)?.tidy();
        }
        self.clocks_used = self.clocks_used.max(used_before);
        Ok(whole)
    }

    fn repeat(
        &mut self,
        body: &Tree,
        least: usize,
        most: Option<usize>,
        clock: usize,
    ) -> Parsed<Part> {
        let copies = most.unwrap_or(least.max(1));
        let mut whole = Part::nothing();
        // From the back, `e{1,3}` is `e (e e?)?`, whose size is linear in the count.
        for place in (0..copies).rev() {
            let mut copy = self.part(body, clock)?;
            if most.is_none() && place + 1 == copies {
                self.link(&copy, &copy)?;
            }
            if place < least && !copy.is_optional() {
                whole = self.then(copy, whole)?;
            } else {
                // A round that may be left out gains nothing by matching no event.
                copy.empty.clear();
                whole = self.then(copy, whole)?.optional();
            }
        }
        Ok(whole)
    }

    fn timed(&mut self, body: &Tree, bounds: &[BoundId], clock: usize, at: usize) -> Parsed<Part> {
        if clock >= MAX_OPEN_DURATIONS {
            let message = format!(
                "the expression is over the limit of {MAX_OPEN_DURATIONS} durations that are \
                 nested or joined by `&`; use fewer"
            );
            return Err(Fault::new(at, message));
        }
        self.clocks_used = self.clocks_used.max(clock + 1);
        let begin = self.states.len();
        let part = self.part(body, clock + 1)?;
        self.measure(part, begin, ClockId::new(clock), bounds)
    }

    /// Checks `clock` on each step that can be the last of `part`, whose states are those from
    /// `begin` on. Such a step gets a copy that leads to a new state, where alone the part ends.
    fn measure(
        &mut self,
        part: Part,
        begin: StateId,
        clock: ClockId,
        bounds: &[BoundId],
    ) -> Parsed<Part> {
        let within: Checks =
            bounds.iter().map(|&bound| Check { clock: Some(clock), bound }).collect();
        let exit = self.add_state(ClockSet::default());
        let mut exits =
            HashMap::from([(DONE, Exit { checks: vec![within.clone()], goes_on: false })]);
        for (state, condition) in &part.last {
            let goes_on = !self.states[*state].steps.is_empty();
            let entry = exits.entry(*state).or_insert(Exit { checks: Vec::new(), goes_on });
            entry.checks.push(self.conjoin(condition, &within)?);
        }
        for state in begin..exit {
            let steps = std::mem::take(&mut self.states[state].steps);
            self.states[state].steps = self.redirect(steps, &exits, exit)?;
        }
        let of_nothing = Checks::of_nothing(bounds, self.symbols);
        Ok(Part {
            first: self.redirect(part.first, &exits, exit)?,
            fresh: part.fresh.with(clock),
            last: vec![(exit, Checks::default())],
            empty: self.conjoin_all(&part.empty, of_nothing.as_slice())?,
        })
    }

    fn redirect(
        &mut self,
        steps: Vec<Step>,
        exits: &HashMap<StateId, Exit>,
        exit: StateId,
    ) -> Parsed<Vec<Step>> {
        let mut redirected = Vec::with_capacity(steps.len());
        for step in steps {
            let Some(Exit { checks, goes_on }) = exits.get(&step.target) else {
                redirected.push(step);
                continue;
            };
            let target = if step.target == DONE { DONE } else { exit };
            for checks in checks {
                redirected.push(Step { target, ..self.guarded(&step, checks)? });
            }
            if *goes_on {
                redirected.push(step);
            }
        }
        Ok(redirected)
    }
}

/// A state where a timed part can end.
struct Exit {
    /// The part ends there if one of these holds on entering.
    checks: Vec<Checks>,
    /// Whether the part can also read more from there.
    goes_on: bool,
}
