//! A plan at one scale and width: the layout of a row, and what a guard does to one.

use std::ops::Range;
use std::sync::Arc;

use ptpm_poly::template::{Extent, Grid, Scale, Ticks};

use super::objective::{Measure, Objective};
use super::sets::{ENTRY_SET, Move, SetId};
use crate::backend::Purpose;
use crate::compiled::Compiled;

use crate::plan::{CheckId, ENTRY, GapTest, Limit, Plan};

/// A configuration is a *row* of ticks: the number of its first event, that event's line, its
/// bounds, its set of states, and the time at which each clock was reset. The rows that share a
/// first event are a *trial*, and stand together.
pub(crate) const FIRST: usize = 0;
pub(crate) const LINE: usize = 1;
pub(crate) const BOUNDS: usize = 2;
/// A row begins with its *origin*, this many cells that say where it began: the two above and
/// the bounds on `start`.
pub(crate) const ORIGIN: usize = BOUNDS + 2;

/// In place of the set of states, in a row that is about to be removed.
const GONE: u64 = 1 << 62;

/// What a cell is taken to cost. That of big numbers includes their heap.
pub(crate) const fn cell_bytes<T: Ticks>() -> usize {
    if T::GREATEST.is_some() { size_of::<T>() } else { 160 }
}

/// A row that would be shorter is padded to this many cells, as most would.
pub(crate) const SHORT_ROW: usize = 8;

/// Appends a few cells. A short row needs no call for that.
#[inline(always)]
pub(crate) fn copy_cells<T: Ticks>(to: &mut Vec<T>, cells: &[T]) {
    match cells.as_array::<SHORT_ROW>() {
        Some(row) => to.extend_from_slice(row),
        None => to.extend_from_slice(cells),
    }
}

/// Likewise puts one row in the place of another.
#[inline(always)]
pub(super) fn overwrite<T: Ticks>(to: &mut [T], row: &[T]) {
    match (to.as_mut_array::<SHORT_ROW>(), row.as_array()) {
        (Some(to), Some(row)) => *to = row.clone(),
        _ => to.clone_from_slice(row),
    }
}

/// Moves `row`, which follows the cells `done`, back to `write`, unless it is there already.
#[inline(always)]
pub(super) fn close_up<T: Ticks>(done: &mut [T], write: usize, row: &[T]) {
    if write < done.len() {
        overwrite(&mut done[write..write + row.len()], row);
    }
}

#[derive(Debug)]
pub(crate) struct Rules<T> {
    pub(crate) plan: Arc<Plan>,
    pub(crate) scale: Scale,
    pub(crate) grid: Grid,
    constants: Box<[T]>,
    /// The row of a trial that has read nothing, but for its origin. It is as long as any row.
    blank: Box<[T]>,
    /// How many bounds a row has.
    stored: usize,
    /// Whether any values of the parameters are allowed at all.
    pub(crate) is_satisfiable: bool,
    pub(crate) matches_empty_windows: bool,
    objective: Option<Objective>,
    pub(super) measure: Option<Measure>,
    /// No more than the best bound on the objective so far. What implies it cannot improve on it.
    pub(crate) cutoff: Option<T>,
}

impl<T: Ticks> Rules<T> {
    /// The rules, if the plan fits `T` at this scale.
    pub(crate) fn new(compiled: &Compiled, purpose: Purpose, scale: Scale) -> Option<Self> {
        let plan = compiled.plan.as_ref()?;
        let slots = &plan.slots;
        let grid = match T::GREATEST {
            Some(greatest) => Grid::new(greatest, scale, &slots.template.weight(), &slots.spread)?,
            None => Grid::exact(),
        };
        let constants = slots.constants.iter().map(|constant| {
            Some(T::input(constant.value(), &grid)?.strict_if(constant.is_strict()))
        });
        let objective = match purpose {
            Purpose::Optimum(parameter, goal) => Some(Objective::new(plan, parameter, goal)),
            _ => None,
        };
        let mut rules = Self {
            plan: Arc::clone(plan),
            scale,
            constants: constants.collect::<Option<_>>()?,
            grid,
            blank: Box::default(),
            stored: slots.stored,
            is_satisfiable: false,
            matches_empty_windows: false,
            objective,
            measure: Measure::new(plan, purpose, &compiled.roles),
            cutoff: None,
        };
        let mut blank = vec![T::ZERO; SHORT_ROW.max(BOUNDS + slots.stored + 1 + plan.clocks)];
        blank[rules.set_cell()] = T::from_tag(ENTRY_SET.tag());
        let bounds = &mut blank[rules.bound_cells()];
        bounds.fill(rules.infinite());
        let is_satisfiable = rules.passes(plan.always, bounds, &[], &T::ZERO);
        rules.matches_empty_windows = is_satisfiable && !plan.states[ENTRY].endings.is_empty();
        (rules.is_satisfiable, rules.blank) = (is_satisfiable, blank.into());
        Some(rules)
    }

    #[inline(always)]
    pub(crate) fn infinite(&self) -> T {
        T::infinite(&self.grid)
    }

    /// The number of cells in a row.
    #[inline(always)]
    pub(crate) fn width(&self) -> usize {
        self.blank.len()
    }

    /// The same without the padding.
    pub(crate) fn bare_width(&self) -> usize {
        self.set_cell() + 1 + self.plan.clocks
    }

    #[inline(always)]
    pub(crate) fn set_cell(&self) -> usize {
        BOUNDS + self.stored
    }

    #[inline(always)]
    pub(crate) fn bound_cells(&self) -> Range<usize> {
        BOUNDS..self.set_cell()
    }

    #[inline(always)]
    pub(crate) fn set(&self, row: &[T]) -> SetId {
        SetId::from_tag(row[self.set_cell()].tag())
    }

    #[inline(always)]
    pub(crate) fn clocks<'a>(&self, row: &'a [T]) -> &'a [T] {
        &row[self.set_cell() + 1..]
    }

    /// The rows in `cells`.
    #[inline(always)]
    pub(crate) fn rows<'a>(
        &self,
        mut cells: &'a [T],
    ) -> impl Iterator<Item = &'a [T]> + use<'a, T> {
        // Unlike `chunks_exact`, this needs no division.
        let width = self.width();
        std::iter::from_fn(move || cells.split_off(..width))
    }

    /// The cells of the trial that begins at `start` in `rows`, if there is one.
    #[inline(always)]
    pub(crate) fn trial_at(&self, rows: &[T], start: usize) -> Option<Range<usize>> {
        let (first, mut end) = (rows.get(start + FIRST)?, start + self.width());
        while rows.get(end + FIRST) == Some(first) {
            end += self.width();
        }
        Some(start..end)
    }

    /// The cells of each trial among `rows`.
    #[inline(always)]
    pub(crate) fn trials<'a>(&'a self, rows: &'a [T]) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        std::iter::from_fn(move || self.trial_at(rows, end).inspect(|trial| end = trial.end))
    }

    /// Appends the row of a trial that has read nothing.
    #[inline(always)]
    pub(crate) fn open(&self, rows: &mut Vec<T>, [first, line, after, before]: [T; ORIGIN]) {
        let at = rows.len();
        copy_cells(rows, &self.blank);
        let origin = &mut rows[at..at + ORIGIN];
        (origin[FIRST], origin[LINE], origin[BOUNDS + 1]) = (first, line, before);
        tighten(&mut origin[BOUNDS], after);
    }

    pub(crate) fn mark_gone(&self, rows: &mut [T]) {
        let sets = rows.iter_mut().skip(self.set_cell()).step_by(self.width());
        sets.for_each(|set| *set = T::from_tag(GONE));
    }

    /// Removes the rows that are marked as gone.
    pub(crate) fn remove_gone(&self, rows: &mut Vec<T>) {
        let (width, mut read, mut write) = (self.width(), 0, 0);
        while let Some((done, row)) = rows.get_mut(..read + width).map(|up| up.split_at_mut(read)) {
            if row[self.set_cell()].tag() != GONE {
                close_up(done, write, row);
                write += width;
            }
            read += width;
        }
        rows.truncate(write);
    }

    /// The bound on `slot` of a trial that has read nothing, but for its origin.
    pub(crate) fn first_bound(&self, slot: usize) -> T {
        self.blank[self.bound_cells()].get(slot).map_or_else(|| self.infinite(), T::clone)
    }

    #[inline(always)]
    pub(crate) fn constant(&self, limit: &Limit) -> &T {
        &self.constants[limit.constant]
    }

    /// The bound that `limit` sets at the time `now`.
    #[inline(always)]
    pub(super) fn bound(&self, limit: &Limit, clocks: &[T], now: &T) -> T {
        let bound = self.constant(limit).plus(&now.times(&limit.now));
        let add = |sum: T, (clock, factor): &(usize, _)| sum.plus(&clocks[*clock].times(factor));
        match &limit.clocks[..] {
            [only] => add(bound, only),
            all => all.iter().fold(bound, add),
        }
    }

    /// Tightens `bounds` by a guard at the time `now`, and tells whether any point is left.
    #[inline(always)]
    pub(crate) fn passes(&self, check: CheckId, bounds: &mut [T], clocks: &[T], now: &T) -> bool {
        let check = &self.plan.checks[check.0];
        for limit in &check.limits {
            let bound = self.bound(limit, clocks, now);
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
    pub(crate) fn admits<'a>(&'a self, test: &'a GapTest) -> impl Fn(&T) -> bool + 'a {
        let constant = self.constants[test.constant].clone();
        move |gap| !constant.plus(&gap.times(&test.factor)).is_negative()
    }

    /// Whether the bounds of a row or of a match may improve on the cutoff.
    #[inline(always)]
    pub(crate) fn is_promising(&self, bounds: &[T]) -> bool {
        self.cutoff.as_ref().is_none_or(|cutoff| !self.implies(cutoff, bounds))
    }

    #[inline(never)]
    fn implies(&self, cutoff: &T, bounds: &[T]) -> bool {
        let Some(Objective { for_rows, for_matches, .. }) = &self.objective else { return false };
        let test = if bounds.len() == self.stored { for_rows } else { for_matches };
        self.plan.slots.template.implies(test, cutoff, bounds, &self.grid)
    }

    #[inline(always)]
    pub(crate) fn has_objective(&self) -> bool {
        self.objective.is_some()
    }

    /// In an optimizer, moves the cutoff up to what the bounds of a match reach.
    #[inline(always)]
    pub(crate) fn raise_cutoff(&mut self, bounds: &[T]) {
        if let Some(Objective { slot, .. }) = self.objective
            && let Extent::At(bound) | Extent::Beyond(bound) =
                self.plan.slots.template.extent(slot, bounds, &self.grid)
        {
            self.cutoff = self.cutoff.take().max(Some(bound));
        }
    }

    /// Moves `row`, and tells whether it lives.
    #[inline(always)]
    pub(crate) fn take(&self, edge: &Move, row: &mut [T], now: &T) -> bool {
        let (bounds, rest) = row[BOUNDS..].split_at_mut(self.stored);
        let [set, clocks @ ..] = rest else { return false };
        if let Some(check) = edge.check
            && !(self.passes(check, bounds, clocks, now) && self.is_promising(bounds))
        {
            return false;
        }
        self.arrive(edge, set, clocks, now);
        true
    }

    #[inline(always)]
    pub(super) fn arrive(&self, edge: &Move, set: &mut T, clocks: &mut [T], now: &T) {
        *set = T::from_tag(edge.target.tag());
        for &(clock, is_reset) in &edge.clocks {
            clocks[clock] = if is_reset { now.clone() } else { T::ZERO };
        }
    }

    /// Appends the bounds of `row`, with room for those of a match.
    #[inline(always)]
    pub(crate) fn copy_bounds(&self, row: &[T], copy: &mut Vec<T>) {
        let length = copy.len() + self.plan.slots.bounded;
        copy.extend_from_slice(&row[self.bound_cells()]);
        copy.resize(length, self.infinite());
    }
}

#[inline(always)]
fn tighten<T: Ticks>(bound: &mut T, other: T) {
    *bound = std::mem::replace(bound, T::ZERO).min(other);
}
