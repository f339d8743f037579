//! Settled matches, kept as ticks until somebody asks for them.

use ptpm_poly::template::Ticks;

use super::rules::{BOUNDS, FIRST, LINE, ORIGIN, Rules};
use crate::matches::Found;

/// After its bounds a record has the number of the event after its last, the line of its last
/// event, and the number of its word.
const TRAILER: usize = 3;

/// Matches in the order in which they are handed over. Each is a *record* of ticks, which begins
/// like the row that it came from.
#[derive(Debug)]
pub(super) struct Queue<T> {
    pub(super) cells: Vec<T>,
    /// The cells before this one have been handed over.
    pub(super) head: usize,
    /// The number of cells in a record.
    pub(super) width: usize,
    /// The part of a record that does not come from its row, as it is for the present gap.
    tail: Vec<T>,
}

impl<T: Ticks> Queue<T> {
    pub(super) fn new(rules: &Rules<T>) -> Self {
        let width = BOUNDS + rules.plan.slots.bounded + TRAILER;
        Self {
            cells: Vec::new(),
            head: 0,
            width,
            tail: vec![rules.infinite(); width - rules.state_cell()],
        }
    }

    /// Turns to the next gap between two events, or part of one, given its bounds on `end`.
    #[inline(always)]
    pub(super) fn enter_gap(&mut self, end: [T; 2], trailer: [u64; TRAILER]) {
        if let [lower, upper, .., stop, line, word] = &mut self.tail[..] {
            [*lower, *upper] = end;
            [*stop, *line, *word] = trailer.map(T::from_tag);
        }
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// Drops all records, and tells how many there were.
    #[inline(always)]
    pub(super) fn clear(&mut self) -> usize {
        let cells = self.cells.len() - std::mem::take(&mut self.head);
        self.cells.clear();
        cells / self.width
    }

    pub(super) fn pop(&mut self, rules: &Rules<T>) -> Option<Found> {
        let record = self.cells.get_mut(self.head..self.head + self.width)?;
        let (first, first_line) = (record[FIRST].tag(), record[LINE].tag());
        let (bounds, trailer) = record[BOUNDS..].split_last_chunk_mut::<TRAILER>()?;
        let [stop, last_line, word] = trailer.each_ref().map(T::tag);
        let facets = rules.plan.slots.template.facets(bounds, &rules.grid);
        self.head += self.width;
        if self.head * 2 >= self.cells.len() {
            self.cells.drain(..std::mem::take(&mut self.head));
        }
        Some(Found {
            word: word as usize,
            events: first..stop,
            lines: [first_line, last_line],
            facets,
        })
    }

    /// Adds the matches that `rows` have in the gap, as if they had begun at `origin`.
    #[inline(always)]
    pub(super) fn accept(&mut self, rules: &Rules<T>, mut rows: &[T], origin: Option<&[T]>) {
        // Where the records of the present trial begin.
        let mut mark = self.cells.len();
        while let Some((row, rest)) = rows.split_at_checked(rules.width()) {
            for ending in &rules.state(row).endings {
                let at = self.cells.len();
                self.cells.extend_from_slice(&row[..rules.state_cell()]);
                self.cells.extend_from_slice(&self.tail);
                let record = &mut self.cells[at..][..self.width - TRAILER];
                if let Some(origin) = origin {
                    record[..ORIGIN].clone_from_slice(origin);
                }
                let bounds = &mut record[BOUNDS..];
                if !(rules.passes(ending, bounds, rules.clocks(row), &T::ZERO)
                    && rules.is_promising(bounds))
                {
                    self.cells.truncate(at);
                } else if at > mark {
                    self.absorb_last(rules, mark);
                }
            }
            if rest.get(FIRST) != Some(&row[FIRST]) {
                mark = self.cells.len();
            }
            rows = rest;
        }
    }

    /// Among the records from `mark` on, drops the last if another includes it, and else those
    /// that it includes.
    #[inline(never)]
    fn absorb_last(&mut self, rules: &Rules<T>, mark: usize) {
        let (width, last) = (self.width, self.cells.len() - self.width);
        let includes = |cells: &[T], outer: usize, inner: usize| {
            let bounds = |at: usize| &cells[at + BOUNDS..at + width - TRAILER];
            rules.plan.slots.template.includes(bounds(outer), bounds(inner), &rules.grid)
        };
        let others = (mark..last).step_by(width);
        if others.clone().any(|other| includes(&self.cells, other, last)) {
            return self.cells.truncate(last);
        }
        for other in others.rev() {
            if includes(&self.cells, self.cells.len() - width, other) {
                self.cells.drain(other..other + width);
            }
        }
    }

    /// Sorts the records from `mark` on by their first event.
    pub(super) fn sort_from(&mut self, mark: usize) {
        let first = |record: &&[T]| record[FIRST].tag();
        if !self.cells[mark..].chunks_exact(self.width).is_sorted_by_key(|record| first(&record)) {
            let unsorted = self.cells.split_off(mark);
            let mut records: Vec<_> = unsorted.chunks_exact(self.width).collect();
            records.sort_by_key(first);
            records.into_iter().for_each(|record| self.cells.extend_from_slice(record));
        }
    }
}
