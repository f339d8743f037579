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

use super::automaton::{Automaton, DONE, ExprEdge, PositionId, START};
use super::checks::{Checks, DurationCheck};
use super::clock_set::ClockSet;
use super::parts::{Departure, Fragment, Position, PositionBuilder};
use super::tree::{BoundId, Construct, LabelId, Symbols, Tree};
use crate::error::{ParseResult, SyntaxFault};
use crate::limits::{MAX_OPEN_DURATIONS, Size};

pub(super) fn compile(tree: &Tree, symbols: &mut Symbols) -> ParseResult<Automaton> {
    let states = vec![Position::default(), Position::default()];
    let mut compiler = PositionBuilder { symbols, states, size: Size::default(), clocks_used: 0 };
    let (pattern, end) = (compiler.part(tree, 0)?, compiler.end());
    compiler.states[START].steps = compiler.then(pattern, end)?.first;

    let states = &compiler.states;
    let edges = states.iter().enumerate().flat_map(|(source, state)| {
        state.steps.iter().cloned().map(move |Departure { label, checks, target }| ExprEdge {
            source,
            target,
            resets: states[target].resets,
            label,
            checks,
        })
    });
    Ok(Automaton { states: states.len(), edges: edges.collect() })
}

impl PositionBuilder<'_> {
    /// Compiles `tree`, whose durations may use the clocks from `clock` up.
    fn part(&mut self, tree: &Tree, clock: usize) -> ParseResult<Fragment> {
        self.size.add(1, tree.at)?;
        let part = match &tree.form {
            Construct::Event(labels) => self.event(labels),
            Construct::End => Ok(self.end()),
            Construct::Sequence(parts) => self.sequence(parts, clock),
            Construct::Either(parts) => self.either(parts, clock),
            Construct::Both(parts) => self.all(parts, clock),
            Construct::Repeat { body, least, most } => self.repeat(body, *least, *most, clock),
            Construct::Timed { body, bounds } => self.timed(body, bounds, clock, tree.at),
        };
        // What makes an automaton too large is the outermost operator that multiplies it.
        let multiplies = matches!(tree.form, Construct::Repeat { .. } | Construct::Both(_));
        part.map(Fragment::tidy)
            .map_err(|fault| if multiplies { fault.moved_to(tree.at) } else { fault })
    }

    fn event(&mut self, labels: &[LabelId]) -> ParseResult<Fragment> {
        self.size.add(labels.len(), 0)?;
        let target = self.add_state(ClockSet::default());
        let first =
            labels.iter().map(|&label| Departure { label, checks: Checks::default(), target });
        let last = vec![(target, Checks::default())];
        Ok(Fragment { first: first.collect(), last, ..Fragment::default() })
    }

    fn end(&mut self) -> Fragment {
        let label = self.symbols.add_label(Label::End);
        let step = Departure { label, checks: Checks::default(), target: DONE };
        Fragment { first: vec![step], ..Fragment::default() }
    }

    /// Lets `next` begin wherever `previous` can end.
    fn link(&mut self, previous: &Fragment, next: &Fragment) -> ParseResult<()> {
        for (state, condition) in &previous.last {
            self.states[*state].resets |= next.fresh;
            for step in &next.first {
                let step = self.guarded(step, condition)?;
                self.states[*state].steps.push(step);
            }
        }
        Ok(())
    }

    fn then(&mut self, mut head: Fragment, mut tail: Fragment) -> ParseResult<Fragment> {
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
        Ok(Fragment { last: tail.last, empty, ..head }.tidy())
    }

    fn sequence(&mut self, parts: &[Tree], clock: usize) -> ParseResult<Fragment> {
        let mut whole = self.part(&parts[0], clock)?;
        for tree in &parts[1..] {
            let next = self.part(tree, clock)?;
            whole = self.then(whole, next)?;
        }
        Ok(whole)
    }

    fn either(&mut self, parts: &[Tree], clock: usize) -> ParseResult<Fragment> {
        parts
            .iter()
            .try_fold(Fragment::default(), |whole, tree| Ok(whole.or(self.part(tree, clock)?)))
    }

    /// The operands of `&` run side by side, so each has clocks of its own.
    fn all(&mut self, parts: &[Tree], clock: usize) -> ParseResult<Fragment> {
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
    ) -> ParseResult<Fragment> {
        let copies = most.unwrap_or(least.max(1));
        let mut whole = Fragment::nothing();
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

    fn timed(
        &mut self,
        body: &Tree,
        bounds: &[BoundId],
        clock: usize,
        at: usize,
    ) -> ParseResult<Fragment> {
        if clock >= MAX_OPEN_DURATIONS {
            let message = format!(
                "the expression is over the limit of {MAX_OPEN_DURATIONS} durations that are \
                 nested or joined by `&`; use fewer"
            );
            return Err(SyntaxFault::new(at, message));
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
        part: Fragment,
        begin: PositionId,
        clock: ClockId,
        bounds: &[BoundId],
    ) -> ParseResult<Fragment> {
        let within: Checks =
            bounds.iter().map(|&bound| DurationCheck { clock: Some(clock), bound }).collect();
        let exit = self.add_state(ClockSet::default());
        let mut exits =
            HashMap::from([(DONE, TimedExit { checks: vec![within.clone()], goes_on: false })]);
        for (state, condition) in &part.last {
            let goes_on = !self.states[*state].steps.is_empty();
            let entry = exits.entry(*state).or_insert(TimedExit { checks: Vec::new(), goes_on });
            entry.checks.push(self.conjoin(condition, &within)?);
        }
        for state in begin..exit {
            let steps = std::mem::take(&mut self.states[state].steps);
            self.states[state].steps = self.redirect(steps, &exits, exit)?;
        }
        let of_nothing = Checks::of_nothing(bounds, self.symbols);
        Ok(Fragment {
            first: self.redirect(part.first, &exits, exit)?,
            fresh: part.fresh.with(clock),
            last: vec![(exit, Checks::default())],
            empty: self.conjoin_all(&part.empty, of_nothing.as_slice())?,
        })
    }

    fn redirect(
        &mut self,
        steps: Vec<Departure>,
        exits: &HashMap<PositionId, TimedExit>,
        exit: PositionId,
    ) -> ParseResult<Vec<Departure>> {
        let mut redirected = Vec::with_capacity(steps.len());
        for step in steps {
            let Some(TimedExit { checks, goes_on }) = exits.get(&step.target) else {
                redirected.push(step);
                continue;
            };
            let target = if step.target == DONE { DONE } else { exit };
            for checks in checks {
                redirected.push(Departure { target, ..self.guarded(&step, checks)? });
            }
            if *goes_on {
                redirected.push(step);
            }
        }
        Ok(redirected)
    }
}

/// A state where a timed part can end.
struct TimedExit {
    /// The part ends there if one of these holds on entering.
    checks: Vec<Checks>,
    /// Whether the part can also read more from there.
    goes_on: bool,
}
