//! Settled matches, kept as ticks until somebody asks for them.

use std::sync::Arc;

use ptpm_poly::template::Ticks;

use super::records::{TRAILER, TickRecords};
use crate::backend::ENOUGH_RESULTS;
use crate::match_batch::Records;
use crate::online::trial::{
    BOUNDS, Columns, FIRST, Full, ORIGIN, Rules, SHORT_ROW, Stepper, cell_bytes, copy_cells,
};
use crate::online::word::{Cell, Groups, KeyId};
use crate::plan::StateId;

/// The records of matches, in the order in which they are handed over.
#[derive(Debug)]
pub(crate) struct Queue<T> {
    cells: Vec<T>,
    /// The cells before this one have been handed over.
    head: usize,
    /// The number of cells in a record.
    width: usize,
    /// The part of a record that does not come from its row, as it is for the present gap. It is
    /// padded like a row, which makes it quick to copy.
    tail: Vec<T>,
    tail_width: usize,
    /// If matches are only counted, how many wait. They then leave no record.
    counted: Option<u64>,
}

impl<T: Ticks> Queue<T> {
    pub(crate) fn new(rules: &Rules<T>, only_counts: bool) -> Self {
        let width = BOUNDS + rules.plan.slots.bounded + TRAILER;
        let tail_width = width - rules.set_cell();
        let (tail, counted) =
            (vec![rules.infinite(); tail_width.max(SHORT_ROW)], only_counts.then_some(0));
        Self { cells: Vec::new(), head: 0, width, tail, tail_width, counted }
    }

    #[inline(always)]
    pub(crate) fn bytes(&self) -> usize {
        self.cells.len() * cell_bytes::<T>()
    }

    #[inline(always)]
    pub(crate) fn has_enough(&self) -> bool {
        self.cells.len() >= ENOUGH_RESULTS * self.width
    }

    /// A mark to [`undo`](Self::undo) up to.
    #[inline(always)]
    pub(crate) fn mark(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn undo(&mut self, mark: usize) {
        self.cells.truncate(mark);
    }

    /// Drops all matches, and tells how many there were.
    pub(crate) fn discard(&mut self) -> u64 {
        let cells = self.cells.drain(..).len() - std::mem::take(&mut self.head);
        (cells / self.width) as u64 + self.counted.as_mut().map_or(0, std::mem::take)
    }

    /// Takes the first few thousand records out, and shows the key of each to `visit`.
    pub(crate) fn pop(
        &mut self,
        rules: &Rules<T>,
        visit: impl FnMut(KeyId),
    ) -> Option<Box<dyn Records>> {
        let cells = self.cells.get(self.head..).filter(|cells| !cells.is_empty())?;
        let cells = cells[..cells.len().min(2 * ENOUGH_RESULTS * self.width)].to_vec();
        let keys = cells.iter().skip(self.width - 1).step_by(self.width);
        keys.map(|key| KeyId::from_tag(key.tag())).for_each(visit);
        self.head += cells.len();
        if self.head * 2 >= self.cells.len() {
            self.cells.drain(..std::mem::take(&mut self.head));
        }
        let (plan, grid) = (Arc::clone(&rules.plan), rules.grid.clone());
        Some(Box::new(TickRecords { plan, grid, cells }))
    }

    /// If matches are only counted, adds so many and says so.
    pub(crate) fn only_counts(&mut self, count: impl FnOnce() -> usize) -> bool {
        self.counted.as_mut().map(|counted| *counted += count() as u64).is_some()
    }

    /// Adds the only match of a trial, unless it is cut off.
    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        rules: &mut Rules<T>,
        origin: [u64; BOUNDS],
        bounds: impl Iterator<Item = T>,
        [stop, line, key]: [u64; TRAILER - 1],
    ) {
        let at = self.cells.len();
        self.cells.extend(origin.map(T::from_tag));
        self.cells.extend(bounds);
        if rules.is_promising(&self.cells[at + BOUNDS..]) {
            rules.raise_cutoff(&self.cells[at + BOUNDS..]);
            self.cells.extend([0, stop, line, key].map(T::from_tag));
        } else {
            self.cells.truncate(at);
        }
    }

    /// Turns to the next gap between two events, or part of one, given its bounds on `end`, the
    /// number of the event after it, the line of the one before it, and the number of its key.
    #[inline(always)]
    pub(crate) fn enter_gap(&mut self, end: [T; 2], trailer: [u64; TRAILER - 1]) {
        if let [lower, upper, .., stop, line, key] = &mut self.tail[..self.tail_width] {
            [*lower, *upper] = end;
            [*stop, *line, *key] = trailer.map(T::from_tag);
        }
    }

    /// Adds the matches that `rows` have in the gap, in the order of their first events.
    #[inline(always)]
    pub(crate) fn accept(
        &mut self,
        stepper: &mut Stepper<T>,
        rows: &[T],
        groups: Option<&Groups<T>>,
    ) -> Result<(), Full> {
        // Most words have one row.
        if rows.len() == stepper.rules.width() && groups.is_none() {
            return self.accept_whole(stepper, rows, None).map(drop);
        }
        self.accept_many(stepper, rows, groups)
    }

    #[inline(never)]
    fn accept_many(
        &mut self,
        stepper: &mut Stepper<T>,
        rows: &[T],
        groups: Option<&Groups<T>>,
    ) -> Result<(), Full> {
        let (first, mut next, mut is_shuffled) = (self.cells.len(), 0, false);
        while groups.is_none_or(Groups::is_empty)
            && let cells @ 1.. = Columns::alike(&stepper.rules, &rows[next..])
            && self.accept_alike(stepper, &rows[next..][..cells])
        {
            next += cells;
        }
        while let Some(cells) = stepper.rules.trial_at(rows, next) {
            next = cells.end;
            is_shuffled |= self.accept_whole(stepper, &rows[cells], groups)?;
        }
        if is_shuffled {
            self.sort_from(first, |a, b| a[FIRST].cmp(&b[FIRST]));
        }
        Ok(())
    }

    /// Adds the matches of a `trial` and of its group, and tells if that may have broken the order.
    #[inline(always)]
    fn accept_whole(
        &mut self,
        stepper: &mut Stepper<T>,
        trial: &[T],
        groups: Option<&Groups<T>>,
    ) -> Result<bool, Full> {
        let (mark, pieces) = (self.cells.len(), self.accept_trial(stepper, trial, None));
        if pieces == 0 {
            return Ok(false);
        }
        // A group's own rows admit every start, and each of its origins matches as they do.
        let origins = groups.and_then(|groups| groups.origins(&stepper.rules, trial));
        if let Some(counted) = &mut self.counted {
            *counted += pieces * origins.map_or(1, |origins| origins.len() as u64);
            self.cells.truncate(mark);
        } else if let Some(origins) = origins {
            self.cells.truncate(mark);
            self.accept_group(stepper, trial, origins)?;
            return Ok(true);
        } else if stepper.rules.has_objective() {
            for piece in 0..pieces as usize {
                let record = &self.cells[mark + piece * self.width..][..self.width - TRAILER];
                stepper.rules.raise_cutoff(&record[BOUNDS..]);
            }
        }
        Ok(false)
    }

    /// Adds the matches of `rows` that are [alike](Columns::alike), unless they end in several ways.
    #[inline(never)]
    fn accept_alike(
        &mut self,
        Stepper { rules, sets, columns, .. }: &mut Stepper<T>,
        rows: &[T],
    ) -> bool {
        let endings = &sets[rules.set(rows)].endings[..];
        let &[(ending, state)] = endings else { return endings.is_empty() };
        columns.load(rules, rows, ending);
        for (column, bound) in columns.bounds[rules.plan.slots.stored..].iter_mut().zip(&self.tail)
        {
            column.fill(bound.clone());
        }
        columns.pass(rules, ending);
        if self.only_counts(|| columns.count()) {
            return true;
        }
        for place in columns.living() {
            let record =
                self.open_record(rules, &rows[place * rules.width()..][..rules.width()], state);
            for slot in rules.plan.checks[ending.0].limits.iter().filter_map(|limit| limit.slot) {
                record[BOUNDS + slot] = columns.bounds[slot][place].clone();
            }
        }
        true
    }

    /// Appends the record of `row` for the present gap. It gives all of that but the trailer.
    #[inline(always)]
    fn open_record(&mut self, rules: &Rules<T>, row: &[T], state: StateId) -> &mut [T] {
        let at = self.cells.len();
        copy_cells(&mut self.cells, row);
        self.cells.truncate(at + rules.set_cell());
        copy_cells(&mut self.cells, &self.tail);
        self.cells.truncate(at + self.width);
        let (record, trailer) = self.cells[at..].split_at_mut(self.width - TRAILER);
        trailer[0] = T::from_tag(state as u64);
        record
    }

    #[inline(never)]
    fn accept_group(
        &mut self,
        stepper: &Stepper<T>,
        trial: &[T],
        origins: &[[T; ORIGIN]],
    ) -> Result<(), Full> {
        origins.iter().try_for_each(|origin| {
            self.accept_trial(stepper, trial, Some(origin));
            if self.bytes() > stepper.room { Err(Full) } else { Ok(()) }
        })
    }

    /// Adds the matches of one trial, as if it had begun at `origin`, and tells how many there are.
    #[inline(always)]
    fn accept_trial(
        &mut self,
        Stepper { rules, sets, .. }: &Stepper<T>,
        trial: &[T],
        origin: Option<&[T; ORIGIN]>,
    ) -> u64 {
        let (mark, mut pieces) = (self.cells.len(), 0);
        for row in rules.rows(trial) {
            for &(ending, state) in &sets[rules.set(row)].endings {
                let at = self.cells.len();
                let record = self.open_record(rules, row, state);
                if let Some(origin) = origin {
                    record[..ORIGIN].clone_from_slice(origin);
                }
                let bounds = &mut record[BOUNDS..];
                if !(rules.passes(ending, bounds, rules.clocks(row), &T::ZERO)
                    && rules.is_promising(bounds))
                {
                    self.cells.truncate(at);
                } else {
                    pieces = if at > mark { self.absorb_last(rules, mark) } else { 1 };
                }
            }
        }
        if pieces > 1 {
            // The order of the rows depends on when they were tidied, and this one does not.
            let state = self.width - TRAILER;
            self.sort_from(mark, |a, b| (&b[state], &b[..state]).cmp(&(&a[state], &a[..state])));
        }
        pieces
    }

    /// Among the records from `mark` on, drops the last if another includes it, and else those
    /// that it includes. Tells how many are left.
    #[inline(never)]
    fn absorb_last(&mut self, rules: &Rules<T>, mark: usize) -> u64 {
        let (width, last) = (self.width, self.cells.len() - self.width);
        let includes = |cells: &[T], outer: usize, inner: usize| {
            let bounds = |at: usize| &cells[at + BOUNDS..at + width - TRAILER];
            rules.plan.slots.template.includes(bounds(outer), bounds(inner), &rules.grid)
        };
        let others = (mark..last).step_by(width);
        if others.clone().any(|other| includes(&self.cells, other, last)) {
            self.cells.truncate(last);
        } else {
            for other in others.rev() {
                if includes(&self.cells, self.cells.len() - width, other) {
                    self.cells.drain(other..other + width);
                }
            }
        }
        ((self.cells.len() - mark) / width) as u64
    }

    #[inline(never)]
    fn sort_from(&mut self, mark: usize, order: impl Fn(&[T], &[T]) -> std::cmp::Ordering) {
        if !self.cells[mark..].chunks_exact(self.width).is_sorted_by(|a, b| order(a, b).is_le()) {
            let unsorted = self.cells.split_off(mark);
            let mut records: Vec<_> = unsorted.chunks_exact(self.width).collect();
            records.sort_by(|a, b| order(a, b));
            records.into_iter().for_each(|record| copy_cells(&mut self.cells, record));
        }
    }

    /// The same queue in other ticks, if `carry` finds them for each cell.
    pub(crate) fn carried<U: Ticks>(
        &self,
        infinite: U,
        carry: &mut impl FnMut(&T, Cell) -> Option<U>,
    ) -> Option<Queue<U>> {
        let cells = self.cells[self.head..].iter().zip((0..self.width).cycle());
        let cells = cells.map(|(cell, place)| match place {
            _ if (BOUNDS..self.width - TRAILER).contains(&place) => carry(cell, Cell::Bound),
            _ => Some(U::from_tag(cell.tag())),
        });
        let (cells, tail) = (cells.collect::<Option<_>>()?, vec![infinite; self.tail.len()]);
        Some(Queue {
            cells,
            head: 0,
            width: self.width,
            tail,
            tail_width: self.tail_width,
            counted: self.counted,
        })
    }
}
