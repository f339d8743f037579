//! Moving rows over one event.

use ptpm_poly::template::Ticks;

use super::alike::move_alike;
use super::columns::Columns;
use super::rules::{BOUNDS, FIRST, ORIGIN, Rules, cell_bytes, close_up, copy_cells, overwrite};
use super::sets::{ENTRY_SET, StateSets, Step};
use super::traits::Traits;
use crate::letters::Letter;

/// A row is compared with at most this many others of its trial that might cover it. Missing one
/// costs time and no correctness.
const MOST_RIVALS: usize = 16;

/// An event, with its time in ticks.
#[derive(Debug, Clone)]
pub(crate) struct Arrival<T> {
    pub(crate) time: T,
    pub(crate) letter: Letter,
}

/// What has become of the only row of a word.
#[derive(Clone, Copy)]
pub(crate) enum LoneStep {
    /// Time can do nothing to it.
    Waits(Traits),
    /// It has a `$` edge with nothing to test.
    Ends,
    Dies,
}

/// The memory limit is reached.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Full;

/// All that it takes to move rows, whichever word they belong to.
#[derive(Debug)]
pub(crate) struct Stepper<T> {
    pub(crate) rules: Rules<T>,
    pub(crate) sets: StateSets,
    /// The most bytes that rows and results may take.
    pub(crate) room: usize,
    /// Buffers that are kept between events, so that none is allocated.
    pub(super) scratch: [Vec<T>; 3],
    pub(crate) columns: Columns<T>,
}

impl<T: Ticks> Stepper<T> {
    pub(crate) fn new(rules: Rules<T>) -> Self {
        let (scratch, columns) = Default::default();
        Self { sets: StateSets::new(&rules.plan), rules, room: 0, scratch, columns }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.sets.bytes()
            + self.scratch.iter().map(Vec::capacity).sum::<usize>() * cell_bytes::<T>()
    }

    /// Appends the rows of the trial that begins with `event`, and tells their traits.
    #[inline(always)]
    pub(crate) fn begin(
        &mut self,
        rows: &mut Vec<T>,
        origin: [T; ORIGIN],
        event: &Arrival<T>,
    ) -> Result<Traits, Full> {
        let (from, step) = (rows.len(), self.sets.step(event.letter, ENTRY_SET));
        self.rules.open(rows, origin);
        match &self.sets.moves[step.places()] {
            [only] if self.rules.take(only, &mut rows[from..], &event.time) => {
                Ok(self.sets.traits(only.target))
            }
            [] | [_] => {
                rows.truncate(from);
                Ok(Traits::NONE)
            }
            _ => self.branch(rows, from, from, event),
        }
    }

    /// Moves the rows over `event`, and tells their traits after it.
    #[inline(always)]
    pub(crate) fn step(&mut self, rows: &mut Vec<T>, event: &Arrival<T>) -> Result<Traits, Full> {
        // Most words have one row, which has one way to go or none.
        if rows.len() == self.rules.width() {
            let step = self.sets.step(event.letter, self.rules.set(rows));
            if !step.stays && step.moves <= 1 {
                return Ok(match self.sets.moves[step.places()].first() {
                    Some(only) if self.rules.take(only, rows, &event.time) => {
                        self.sets.traits(only.target)
                    }
                    _ => {
                        rows.clear();
                        Traits::NONE
                    }
                });
            }
        }
        self.step_in_place(rows, event)
    }

    /// Moves a word's only `row`, if it can come to nothing but a [`LoneStep`].
    #[inline(always)]
    pub(crate) fn step_lone(&mut self, row: &mut [T], event: &Arrival<T>) -> Option<LoneStep> {
        let set = self.rules.set(row);
        let step = self.sets.step(event.letter, set);
        let waiting = |set| Some(self.sets.traits(set)).filter(|traits| !traits.are_timed());
        let (only, outcome) = match &self.sets.moves[step.places()] {
            [] if step.stays => return waiting(set).map(LoneStep::Waits),
            [] => return Some(LoneStep::Dies),
            [only]
                if self.sets[only.target].ends_surely && (!step.stays || only.check.is_none()) =>
            {
                (only, LoneStep::Ends)
            }
            [only] if !step.stays => (only, LoneStep::Waits(waiting(only.target)?)),
            _ => return None,
        };
        Some(if self.rules.take(only, row, &event.time) { outcome } else { LoneStep::Dies })
    }

    /// The rows move where they lie, until one adds to its trial or may join another row of it.
    #[inline(never)]
    fn step_in_place(&mut self, rows: &mut Vec<T>, event: &Arrival<T>) -> Result<Traits, Full> {
        let width = self.rules.width();
        let (mut read, mut write, mut traits) = (0, 0_usize, Traits::NONE);
        while let Some((before, after)) = rows.split_at_mut_checked(read + width) {
            let (done, row) = before.split_at_mut(read);
            let set = self.rules.set(row);
            let step = self.sets.step(event.letter, set);
            let lives = match step.moves {
                0 => step.stays,
                1 if step.stays && self.moves_onto_next(step, row, after, event) => true,
                1 if !step.stays
                    && after.get(FIRST) != Some(&row[FIRST])
                    && done.get(write.wrapping_sub(width)) != Some(&row[FIRST]) =>
                {
                    let only = &self.sets.moves[step.places().start];
                    let before = write;
                    (read, write) = move_alike(
                        (&self.rules, &mut self.columns),
                        only,
                        rows,
                        (read, write),
                        &event.time,
                    );
                    if write > before {
                        traits |= self.sets.traits(only.target);
                    }
                    continue;
                }
                _ => {
                    traits |= self.branch(rows, read, write, event)?;
                    return Ok(traits);
                }
            };
            if lives {
                close_up(done, write, row);
                write += width;
                traits |= self.sets.traits(set);
            }
            read += width;
        }
        rows.truncate(write);
        Ok(traits)
    }

    /// Takes the one move of a `row` that also stays, if that adds no row: if it fails, or if it
    /// covers or is covered by the next of the `later` rows, which only stays.
    #[inline(always)]
    fn moves_onto_next(
        &mut self,
        step: Step,
        row: &[T],
        later: &mut [T],
        event: &Arrival<T>,
    ) -> bool {
        let Self { rules, sets, scratch: [moved, ..], .. } = self;
        moved.clear();
        copy_cells(moved, row);
        if !rules.take(&sets.moves[step.places().start], moved, &event.time) {
            return true;
        }
        let Some(next) = later.get_mut(..row.len()) else { return false };
        if next[FIRST] != row[FIRST] || sets.traits(rules.set(next)).may_change_by(event.letter) {
            return false;
        }
        // With other states it might not stay, and would be moved over this event again.
        if rules.set(next) == rules.set(moved) && rules.covers(sets, moved, next) {
            overwrite(next, moved);
            return true;
        }
        rules.covers(sets, next, moved)
    }

    /// Moves the rows from `read` on along all their edges, and puts the results from `write` on.
    #[inline(never)]
    fn branch(
        &mut self,
        rows: &mut Vec<T>,
        read: usize,
        write: usize,
        event: &Arrival<T>,
    ) -> Result<Traits, Full> {
        let (mut old, width) = (std::mem::take(&mut self.scratch[0]), self.rules.width());
        old.clear();
        old.extend(rows.drain(read..));
        rows.truncate(write);
        let (mut traits, mut trial, mut next) = (Traits::NONE, write, 0);
        // The rows of the first trial that have stayed are already in their place.
        while rows.get(trial.wrapping_sub(width)) == old.get(FIRST) {
            trial -= width;
        }
        while let Some(cells) = self.rules.trial_at(&old, next) {
            next = cells.end;
            let (before, old_rows) = (rows.len() - trial + cells.len(), &old[cells]);
            // Rows that stay have been compared with each other before.
            for row in self.rules.rows(old_rows) {
                if self.sets.step(event.letter, self.rules.set(row)).stays {
                    traits |= self.sets.traits(self.rules.set(row));
                    copy_cells(rows, row);
                }
            }
            for row in self.rules.rows(old_rows) {
                let step = self.sets.step(event.letter, self.rules.set(row));
                for place in step.places() {
                    let (at, edge) = (rows.len(), &self.sets.moves[place]);
                    copy_cells(rows, row);
                    if self.rules.take(edge, &mut rows[at..], &event.time) {
                        traits |= self.sets.traits(edge.target);

                        self.absorb_last(rows, trial);
                    } else {
                        rows.truncate(at);
                    }
                }
                if rows.len() * cell_bytes::<T>() > self.room {
                    return Err(Full);
                }
            }
            let (after, many) = (rows.len() - trial, MOST_RIVALS * width);
            if after > many && (after - 1) / many > before.saturating_sub(1) / many {
                self.absorb_all(rows, trial);
            }
            trial = rows.len();
        }
        self.scratch[0] = old;
        Ok(traits)
    }

    /// Compares the last row with those before it in its trial, which begins at `trial`. It is
    /// dropped if one covers it, joins one that differs only in its states, and else drops those
    /// that it covers.
    #[inline(always)]
    fn absorb_last(&mut self, rows: &mut Vec<T>, trial: usize) {
        let Self { rules, sets, .. } = self;
        let (width, set_cell) = (rules.width(), rules.set_cell());
        let mut last = rows.len() - width;
        let (mut at, earliest) = (last, trial.max(last.saturating_sub(MOST_RIVALS * width)));
        while at > earliest {
            at -= width;
            let (before, row) = rows.split_at_mut(last);
            let kept = &mut before[at..at + width];
            if rules.covers(sets, kept, row) {
                return rows.truncate(last);
            }
            if rules.covers(sets, row, kept) {
                rows.drain(at..at + width);
                last -= width;
            } else if (BOUNDS..width).rev().all(|cell| kept[cell] == row[cell] || cell == set_cell)
                && let Some(both) = sets.union(rules.set(kept), rules.set(row))
            {
                kept[set_cell] = T::from_tag(both.tag());
                return rows.truncate(last);
            }
        }
    }

    /// The same for a trial of many rows. Sorting brings the rivals together.
    #[cold]
    fn absorb_all(&mut self, rows: &mut Vec<T>, trial: usize) {
        let (cells, set_cell) = (rows.split_off(trial), self.rules.set_cell());
        let mut sorted: Vec<_> = self.rules.rows(&cells).collect();
        sorted.sort_unstable_by_key(|row| (&row[set_cell + 1..], &row[..=set_cell]));
        for row in sorted.into_iter().rev() {
            copy_cells(rows, row);
            self.absorb_last(rows, trial);
        }
    }
}
