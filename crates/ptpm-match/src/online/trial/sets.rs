//! Sets of states, and their steps, made as the log asks for them.
//!
//! Runs of one trial that have the same clocks and bounds are one row with a set of states, as in
//! the lazy DFA of a regex engine. Edges that test the same guard and reset the same clocks are
//! then one move, and an event that leaves a set as it is costs one look-up.

use std::collections::BTreeMap;
use std::ops::{Index, Range};
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::traits::Traits;
use crate::letters::{Letter, Letters, NameId};
use crate::plan::{CheckId, ClockUse, ENTRY, Plan, StateId};

/// Past this size no more sets of several states are made, and each state gets a row of its own.
/// The steps have as much again, and are then forgotten and found anew.
const MOST_BYTES: usize = 8 << 20;

/// A place in [`StateSets`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SetId(usize);

/// The set that holds just the entry.
pub(super) const ENTRY_SET: SetId = SetId(0);

impl SetId {
    #[inline(always)]
    pub(super) fn from_tag(tag: u64) -> Self {
        Self(tag as usize)
    }

    #[inline(always)]
    pub(super) fn tag(self) -> u64 {
        self.0 as u64
    }
}

/// What the [states](crate::plan::State) of a set have between them.
#[derive(Debug, Default)]
pub(crate) struct StateSet {
    /// A bit for each state, which some share.
    signature: u64,
    /// Each with the last state that has it.
    pub(crate) endings: Box<[(CheckId, StateId)]>,
    pub(crate) deadlines: Box<[CheckId]>,
    pub(crate) continuations: Box<[CheckId]>,
    pub(crate) clocks: Box<[(usize, ClockUse)]>,
    pub(crate) start: Option<ClockUse>,
    /// Whether a `$` edge of it has nothing to test.
    pub(crate) ends_surely: bool,
}

/// The edges from a set that have one guard and the same resets.
#[derive(Debug)]
pub(crate) struct Move {
    pub(super) check: Option<CheckId>,
    /// The clocks that it resets (`true`), and those that it forgets, as none will read them.
    pub(super) clocks: Box<[(usize, bool)]>,
    pub(super) target: SetId,
}

/// What one letter does to a row in one set. If it neither stays nor moves, it dies.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Step {
    is_known: bool,
    /// Whether the row also remains as it is.
    pub(super) stays: bool,

    first_move: u32,
    pub(super) moves: u32,
}

impl Step {
    /// The places of its moves. They hold until the next step is asked for.
    #[inline(always)]
    pub(super) fn places(self) -> Range<usize> {
        self.first_move as usize..(self.first_move + self.moves) as usize
    }
}

#[derive(Debug)]
pub(crate) struct StateSets {
    plan: Arc<Plan>,
    sets: IndexMap<Box<[StateId]>, StateSet, FxBuildHasher>,
    /// Those of each set. A letter counts as changing it until its step is known.
    traits: Vec<Traits>,
    /// The names of each letter.
    letters: Vec<Box<[NameId]>>,
    /// By letter and then by set.
    steps: Vec<Vec<Step>>,
    pub(super) moves: Vec<Move>,
    unions: FxHashMap<[SetId; 2], SetId>,
    set_bytes: usize,
    step_bytes: usize,
}

impl Index<SetId> for StateSets {
    type Output = StateSet;

    #[inline(always)]
    fn index(&self, id: SetId) -> &StateSet {
        &self.sets[id.0]
    }
}

impl StateSets {
    pub(crate) fn new(plan: &Arc<Plan>) -> Self {
        let (sets, traits, letters, steps, moves, unions) = Default::default();
        let plan = Arc::clone(plan);
        let mut all =
            Self { plan, sets, traits, letters, steps, moves, unions, set_bytes: 0, step_bytes: 0 };
        all.intern(&[ENTRY]);
        all
    }

    pub(crate) fn bytes(&self) -> usize {
        self.set_bytes + self.step_bytes
    }

    /// Takes note of the letters that are new.
    #[inline]
    pub(crate) fn know(&mut self, letters: &Letters) {
        for letter in letters.iter().skip(self.letters.len()) {
            self.letters.push(letters.ids(letter).into());
            self.steps.push(Vec::new());
        }
    }

    pub(crate) fn letters(&self) -> &[Box<[NameId]>] {
        &self.letters
    }

    #[inline(always)]
    pub(crate) fn traits(&self, id: SetId) -> Traits {
        self.traits[id.0]
    }

    pub(crate) fn states(&self, id: SetId) -> &[StateId] {
        self.sets.get_index(id.0).map_or(&[], |(states, _)| states)
    }

    /// Whether a trial can begin with `letter`, guards apart.
    #[inline(always)]
    pub(crate) fn begins(&mut self, letter: Letter) -> bool {
        self.step(letter, ENTRY_SET).moves > 0
    }

    /// The move that `letter` begins a trial with, and the traits after it, if there is just one,
    /// which has no guard and cannot end.
    #[inline(always)]
    pub(crate) fn lone_opening(&mut self, letter: Letter) -> Option<(&Move, Traits)> {
        let step = self.step(letter, ENTRY_SET);
        let [only @ Move { check: None, .. }] = &self.moves[step.places()] else { return None };
        Some((only, self.traits(only.target))).filter(|(_, traits)| !traits.may_end())
    }

    /// Whether a [lone opening](Self::lone_opening) by `first` and then `second` is an incident,
    /// whatever their times.
    pub(crate) fn end_surely(&mut self, first: Letter, second: Letter) -> bool {
        let Some(set) = self.lone_opening(first).map(|(only, _)| only.target) else { return false };
        let step = self.step(second, set);
        matches!(self.moves[step.places()], [Move { check: None, target, .. }] if self[target].ends_surely)
    }

    #[inline(always)]
    pub(super) fn step(&mut self, letter: Letter, set: SetId) -> Step {
        loop {
            match self.steps[letter.index()].get(set.0) {
                Some(&step) if step.is_known => return step,
                _ => self.learn(letter, set),
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn learn(&mut self, letter: Letter, set: SetId) {
        if self.step_bytes > MOST_BYTES {
            self.steps.fill_with(Vec::new);
            (self.moves, self.unions, self.step_bytes) = Default::default();
        }
        let (plan, names) = (Arc::clone(&self.plan), self.letters[letter.index()].clone());
        let mut targets = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        for action in self.states(set).iter().flat_map(|&state| plan.states[state].reading(&names))
        {
            targets.entry((action.check, &action.resets)).or_default().push(action.target);
        }
        let first_move = self.moves.len() as u32;
        let mut step = Step { is_known: true, stays: false, first_move, moves: 0 };
        for ((check, resets), mut states) in targets {
            states.sort_unstable();
            states.dedup();
            let parts = if self.has_room_for(&states) { states.len() } else { 1 };
            for target in states.chunks(parts) {
                let target = self.intern(target);
                if target == set && check.is_none() && resets.is_empty() {
                    step.stays = true;
                } else {
                    self.moves.push(self.edge(set, check, resets, target));
                    step.moves += 1;
                }
            }
        }
        if step.stays && step.moves == 0 {
            self.traits[set.0].keep_through(letter);
        }
        let steps = &mut self.steps[letter.index()];
        let added = (set.0 + 1).saturating_sub(steps.len());
        self.step_bytes += added * size_of::<Step>() + step.moves as usize * 2 * size_of::<Move>();
        steps.resize(steps.len() + added, Step::default());
        steps[set.0] = step;
    }

    fn edge(&self, from: SetId, check: Option<CheckId>, resets: &[usize], target: SetId) -> Move {
        let kept = |set: SetId| self[set].clocks.iter().map(|clock| clock.0);
        let is_kept = |clock: &usize| kept(target).any(|other| other == *clock);
        let forgotten = kept(from).filter(|clock| !is_kept(clock)).map(|clock| (clock, false));
        let clocks = resets.iter().map(|&clock| (clock, true)).chain(forgotten).collect();
        Move { check, clocks, target }
    }

    fn has_room_for(&self, states: &[StateId]) -> bool {
        self.set_bytes < MOST_BYTES || self.sets.contains_key(states)
    }

    /// The set of these states, which are sorted and distinct.
    fn intern(&mut self, states: &[StateId]) -> SetId {
        if let Some(known) = self.sets.get_index_of(states) {
            return SetId(known);
        }
        let (mut set, mut endings) = (StateSet::default(), IndexMap::new());
        let mut clocks = BTreeMap::<_, ClockUse>::new();
        for (&id, state) in states.iter().map(|id| (id, &self.plan.states[*id])) {
            set.signature |= 1 << (id % 64);
            endings.extend(state.endings.iter().map(|&ending| (ending, id)));
            for (place, usage) in &state.clocks {
                clocks.entry(*place).or_insert_with(|| usage.clone()).include(usage);
            }
            if let Some(usage) = &state.start {
                set.start.get_or_insert_with(|| usage.clone()).include(usage);
            }
        }
        let members = || states.iter().map(|&id| &self.plan.states[id]);
        set.deadlines = distinct(members().flat_map(|state| &state.deadlines));
        set.continuations = distinct(members().flat_map(|state| &state.continuations));
        (set.endings, set.clocks) = (endings.into_iter().collect(), clocks.into_iter().collect());
        let has_limits = |check: &CheckId| !self.plan.checks[check.0].limits.is_empty();
        set.ends_surely = !set.endings.iter().all(|(check, _)| has_limits(check));
        self.traits
            .push(Traits::of_set(!set.endings.is_empty(), set.deadlines.iter().all(has_limits)));
        self.set_bytes += 2 * size_of::<StateSet>()
            + size_of_val(states)
            + size_of_val(&*set.endings)
            + size_of_val(&*set.deadlines)
            + size_of_val(&*set.clocks);
        SetId(self.sets.insert_full(states.into(), set).0)
    }

    /// The states of both sets, if there is room for that set.
    #[inline]
    pub(super) fn union(&mut self, a: SetId, b: SetId) -> Option<SetId> {
        if let Some(known) = (a == b).then_some(a).or_else(|| self.unions.get(&[a, b]).copied()) {
            return Some(known);
        }
        let states = distinct(self.states(a).iter().chain(self.states(b)));
        let union = self.has_room_for(&states).then(|| self.intern(&states))?;
        if self.step_bytes <= MOST_BYTES {
            self.step_bytes += 6 * size_of::<SetId>();
            self.unions.insert([a, b], union);
        }
        Some(union)
    }

    /// Whether `outer` has every state of `inner`.
    #[inline(always)]
    pub(super) fn includes(&self, outer: SetId, inner: SetId) -> bool {
        let has_all = || {
            let outer = self.states(outer);
            self.states(inner).iter().all(|state| outer.binary_search(state).is_ok())
        };
        outer == inner || (self[inner].signature & !self[outer].signature == 0 && has_all())
    }
}

fn distinct<'a, T: Ord + Copy + 'a>(items: impl Iterator<Item = &'a T>) -> Box<[T]> {
    let mut items: Vec<_> = items.copied().collect();
    items.sort_unstable();
    items.dedup();
    items.into()
}
