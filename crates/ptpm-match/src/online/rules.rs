//! A plan at one scale and width: what an edge does to one configuration.

use std::ops::Range;
use std::sync::Arc;

use ptpm_poly::Bound;
use ptpm_poly::template::{Grid, Implication, Scale, Ticks};

use crate::plan::{Action, Check, ENTRY, Fence, GapTest, Plan, State};

/// A configuration is a *row* of ticks: the number of its first event, that event's line, its
/// bounds, its state, and the time at which each clock was reset. The rows that share a first
/// event are a *trial*, and stand together.
pub(super) const FIRST: usize = 0;
pub(super) const LINE: usize = 1;
pub(super) const BOUNDS: usize = 2;
/// A row begins with its *origin*, this many cells that say where it began: the two above and
/// the bounds on `start`.
pub(super) const ORIGIN: usize = BOUNDS + 2;

/// The best bound on a slot so far. Whatever implies it cannot improve on it.
#[derive(Debug, Clone)]
pub(super) struct Cutoff {
    pub(super) slot: usize,
    pub(super) bound: Option<Bound>,
}

#[derive(Debug)]
struct Pruning<T> {
    bound: T,
    for_rows: Implication,
    for_matches: Implication,
}

#[derive(Debug)]
pub(super) struct Rules<T> {
    pub(super) plan: Arc<Plan>,
    pub(super) scale: Scale,
    pub(super) grid: Grid,
    constants: Box<[T]>,
    /// The row of a trial that has read nothing, but for its origin. It is as long as any row.
    blank: Box<[T]>,
    /// What the plan says, kept where it takes one load to read.
    states: Arc<[State]>,
    stored: usize,
    /// Whether any values of the parameters are allowed at all.
    pub(super) is_satisfiable: bool,
    /// Whether a trial can begin with each symbol.
    pub(super) begins_with: Box<[bool]>,
    pub(super) matches_empty_windows: bool,
    pub(super) cutoff: Option<Cutoff>,
    pruning: Option<Pruning<T>>,
}

impl<T: Ticks> Rules<T> {
    /// The rules, if the plan fits `T` at this scale.
    pub(super) fn new(plan: &Arc<Plan>, scale: Scale) -> Option<Self> {
        let slots = &plan.slots;
        let grid = Grid::new::<T>(scale, &slots.template.weight(), &slots.spread)?;
        let constants = slots.constants.iter().map(|constant| {
            Some(T::input(constant.value(), &grid)?.strict_if(constant.is_strict()))
        });
        let mut rules = Self {
            plan: Arc::clone(plan),
            scale,
            constants: constants.collect::<Option<_>>()?,
            grid,
            blank: Box::default(),
            states: Arc::clone(&plan.states),
            stored: slots.stored,
            is_satisfiable: false,
            begins_with: Box::default(),
            matches_empty_windows: false,
            cutoff: None,
            pruning: None,
        };
        let mut blank = vec![T::ZERO; BOUNDS + slots.stored + 1 + plan.clocks];
        blank[rules.state_cell()] = T::from_tag(ENTRY as u64);
        let bounds = &mut blank[rules.bound_cells()];
        bounds.fill(rules.infinite());
        let is_satisfiable = rules.passes(&plan.always, bounds, &[], &T::ZERO);
        let begins_with = |symbol| is_satisfiable && !plan.states[ENTRY].actions(symbol).is_empty();
        rules.begins_with = (0..plan.symbols).map(begins_with).collect();
        rules.matches_empty_windows = is_satisfiable && !plan.states[ENTRY].endings.is_empty();
        (rules.is_satisfiable, rules.blank) = (is_satisfiable, blank.into());
        Some(rules)
    }

    /// Drops from now on what cannot improve on `cutoff`, if that fits the grid.
    pub(super) fn cut_off(&mut self, cutoff: &Cutoff) -> Option<()> {
        let bound = match &cutoff.bound {
            Some(bound) => T::encode(bound, &self.grid)?,
            None => self.infinite(),
        };
        let slots = &self.plan.slots;
        let test = |among| slots.template.implication(cutoff.slot, among);
        self.pruning = Some(match self.pruning.take() {
            Some(pruning) => Pruning { bound, ..pruning },
            None => {
                Pruning { bound, for_rows: test(slots.stored), for_matches: test(slots.bounded) }
            }
        });
        self.cutoff = Some(cutoff.clone());
        Some(())
    }

    #[inline(always)]
    pub(super) fn infinite(&self) -> T {
        T::infinite(&self.grid)
    }

    /// The number of cells in a row.
    #[inline(always)]
    pub(super) fn width(&self) -> usize {
        self.blank.len()
    }

    #[inline(always)]
    pub(super) fn state_cell(&self) -> usize {
        BOUNDS + self.stored
    }

    #[inline(always)]
    pub(super) fn bound_cells(&self) -> Range<usize> {
        BOUNDS..self.state_cell()
    }

    #[inline(always)]
    pub(super) fn state(&self, row: &[T]) -> &State {
        &self.states[row[self.state_cell()].tag() as usize]
    }

    #[inline(always)]
    pub(super) fn entry(&self) -> &State {
        &self.states[ENTRY]
    }

    #[inline(always)]
    pub(super) fn clocks<'a>(&self, row: &'a [T]) -> &'a [T] {
        &row[self.state_cell() + 1..]
    }

    /// The cells of each trial among `rows`.
    #[inline(always)]
    pub(super) fn trials<'a>(
        &self,
        rows: &'a [T],
    ) -> impl Iterator<Item = Range<usize>> + use<'a, T> {
        let (width, mut end) = (self.width(), 0);
        std::iter::from_fn(move || {
            let (start, first) = (end, rows.get(end + FIRST)?);
            end += width;
            while rows.get(end + FIRST) == Some(first) {
                end += width;
            }
            Some(start..end)
        })
    }

    /// Appends the row of a trial that has read nothing.
    #[inline(always)]
    pub(super) fn open(&self, rows: &mut Vec<T>, [first, line, after, before]: [T; ORIGIN]) {
        let at = rows.len();
        rows.extend_from_slice(&self.blank);
        let origin = &mut rows[at..at + ORIGIN];
        (origin[FIRST], origin[LINE], origin[BOUNDS + 1]) = (first, line, before);
        tighten(&mut origin[BOUNDS], after);
    }

    /// Tightens `bounds` by a guard at the time `now`, and tells whether any point is left.
    #[inline(always)]
    pub(super) fn passes(&self, check: &Check, bounds: &mut [T], clocks: &[T], now: &T) -> bool {
        for limit in check.limits.iter() {
            let mut bound = self.constants[limit.constant].plus(&now.times(&limit.now));
            for (clock, factor) in &limit.clocks {
                bound = bound.plus(&clocks[*clock].times(factor));
            }
            match limit.slot {
                Some(slot) => tighten(&mut bounds[slot], bound),
                None if bound.is_negative() => return false,
                None => {}
            }
        }
        !self.plan.slots.template.is_empty(&check.emptiness, bounds, &self.grid)
    }

    /// Tells which gaps pass `test`.
    #[inline(always)]
    pub(super) fn admits<'a>(&'a self, test: &'a GapTest) -> impl Fn(&T) -> bool + 'a {
        let constant = self.constants[test.constant].clone();
        move |gap| !constant.plus(&gap.times(&test.factor)).is_negative()
    }

    /// Whether the bounds of a row or of a match may improve on the cutoff.
    #[inline(always)]
    pub(super) fn is_promising(&self, bounds: &[T]) -> bool {
        self.pruning.as_ref().is_none_or(|pruning| !self.is_cut_off(pruning, bounds))
    }

    #[inline(never)]
    fn is_cut_off(&self, pruning: &Pruning<T>, bounds: &[T]) -> bool {
        let test =
            if bounds.len() == self.stored { &pruning.for_rows } else { &pruning.for_matches };
        self.plan.slots.template.implies(test, &pruning.bound, bounds, &self.grid)
    }

    /// Moves `row` along an edge, and tells whether it lives.
    #[inline(always)]
    pub(super) fn take(&self, action: &Action, row: &mut [T], now: &T) -> bool {
        let (bounds, rest) = row[BOUNDS..].split_at_mut(self.stored);
        let [state, clocks @ ..] = rest else { return false };
        if !(self.passes(&action.check, bounds, clocks, now) && self.is_promising(bounds)) {
            return false;
        }
        *state = T::from_tag(action.target as u64);
        for &(clock, is_reset) in action.clocks.iter() {
            clocks[clock] = if is_reset { now.clone() } else { T::ZERO };
        }
        true
    }

    /// Makes `copy` the bounds of `row`, with room for those of a match.
    pub(super) fn copy_bounds(&self, row: &[T], copy: &mut Vec<T>) {
        copy.clear();
        copy.extend_from_slice(&row[self.bound_cells()]);
        copy.resize(self.plan.slots.bounded, self.infinite());
    }

    /// Whether `row` would pass one of `checks` with something worth having left.
    pub(super) fn would_pass(
        &self,
        checks: &[Check],
        row: &[T],
        now: &T,
        copy: &mut Vec<T>,
    ) -> bool {
        checks.iter().any(|check| {
            self.copy_bounds(row, copy);
            self.passes(check, copy, self.clocks(row), now) && self.is_promising(copy)
        })
    }
}

#[inline(always)]
pub(super) fn tighten<T: Ticks>(bound: &mut T, other: T) {
    *bound = std::mem::replace(bound, T::ZERO).min(other);
}

impl Fence {
    #[inline(always)]
    pub(super) fn at<T: Ticks>(&self, time: &T) -> T {
        self.at_with(time, self.strict)
    }

    #[inline(always)]
    pub(super) fn at_with<T: Ticks>(&self, time: &T, strict: bool) -> T {
        time.times(&self.factor).strict_if(strict)
    }
}
