//! Moving configurations over one event.

use ptpm_poly::template::Ticks;

use super::rules::{BOUNDS, FIRST, ORIGIN, Rules};
use crate::error::Halt;
use crate::plan::Symbol;

/// A row is compared with at most this many others that might include it. Missing one costs
/// time and no correctness.
const MOST_RIVALS: usize = 16;

/// An event, with its time in ticks.
#[derive(Debug, Clone)]
pub(super) struct Arrival<T> {
    pub(super) symbol: Symbol,
    pub(super) time: T,
    /// 0 if it has none.
    pub(super) line: u64,
}

/// Buffers that are kept between events, so that none is allocated.
#[derive(Debug)]
pub(super) struct Scratch<T> {
    pub(super) cells: Vec<T>,
    successors: Vec<T>,
    pub(super) spans: Vec<std::ops::Range<usize>>,
    /// The most cells that the rows of one word may take.
    pub(super) room: usize,
}

impl<T> Scratch<T> {
    pub(super) fn new(room: usize) -> Self {
        Self { cells: Vec::new(), successors: Vec::new(), spans: Vec::new(), room }
    }
}

impl<T: Ticks> Rules<T> {
    /// Appends the rows of the trial that begins with `event`. Tells whether one of them is in a
    /// state with a `$` edge.
    #[inline(always)]
    pub(super) fn begin(
        &self,
        rows: &mut Vec<T>,
        origin: [T; ORIGIN],
        event: &Arrival<T>,
        scratch: &mut Scratch<T>,
    ) -> Result<bool, Halt> {
        let from = rows.len();
        self.open(rows, origin);
        match self.entry().actions(event.symbol) {
            [action] if self.take(action, &mut rows[from..], &event.time) => {
                Ok(action.target_has_endings)
            }
            [_] => {
                rows.truncate(from);
                Ok(false)
            }
            _ => self.branch(rows, from, from, event, scratch),
        }
    }

    /// Moves the rows over `event`. Tells whether one of them is then in a state with a `$` edge.
    ///
    /// As long as each trial is one row with one edge to take, they move where they lie.
    #[inline(always)]
    pub(super) fn step(
        &self,
        rows: &mut Vec<T>,
        event: &Arrival<T>,
        scratch: &mut Scratch<T>,
    ) -> Result<bool, Halt> {
        let width = self.width();
        let (mut read, mut write, mut can_end) = (0, 0, false);
        while let Some((before, after)) = rows.split_at_mut_checked(read + width) {
            let (done, row) = before.split_at_mut(read);
            match self.state(row).actions(event.symbol) {
                [] => {}
                [action] if after.get(FIRST) != Some(&row[FIRST]) => {
                    if self.take(action, row, &event.time) {
                        if write < read {
                            done[write..write + width].clone_from_slice(row);
                        }
                        write += width;
                        can_end |= action.target_has_endings;
                    }
                }
                _ => return Ok(self.branch(rows, read, write, event, scratch)? || can_end),
            }
            read += width;
        }
        rows.truncate(write);
        Ok(can_end)
    }

    /// Moves the rows from `read` on along all their edges, and puts the results from `write` on.
    #[inline(never)]
    fn branch(
        &self,
        rows: &mut Vec<T>,
        read: usize,
        write: usize,
        event: &Arrival<T>,
        Scratch { cells, successors, spans, room }: &mut Scratch<T>,
    ) -> Result<bool, Halt> {
        cells.clear();
        cells.extend(rows.drain(read..));
        rows.truncate(write);
        let mut can_end = false;
        for trial in self.trials(cells) {
            successors.clear();
            spans.clear();
            for row in cells[trial].chunks_exact(self.width()) {
                for action in self.state(row).actions(event.symbol) {
                    let at = successors.len();
                    successors.extend_from_slice(row);
                    if self.take(action, &mut successors[at..], &event.time) {
                        spans.push(at..successors.len());
                        can_end |= action.target_has_endings;
                    } else {
                        successors.truncate(at);
                    }
                }
                if rows.len() + successors.len() > *room {
                    return Err(Halt::Full);
                }
            }
            let key = |span: &std::ops::Range<usize>| {
                let (bounds, place) = successors[span.clone()].split_at(self.state_cell());
                (place, &bounds[BOUNDS..])
            };
            spans.sort_unstable_by(|a, b| key(b).cmp(&key(a)));
            self.append_distinct(rows, spans.iter().map(|span| &successors[span.clone()]));
        }
        Ok(can_end)
    }

    /// Appends the rows of one trial, less those that an earlier one includes. They come sorted
    /// by state and clocks, and then with the looser bounds first.
    fn append_distinct<'a>(&self, rows: &mut Vec<T>, sorted: impl Iterator<Item = &'a [T]>)
    where
        T: 'a,
    {
        let (trial, split) = (rows.len(), self.state_cell());
        for row in sorted {
            let is_included = (rows[trial..].rchunks_exact(self.width()).take(MOST_RIVALS))
                .take_while(|kept| kept[split..] == row[split..])
                .any(|kept| self.bound_cells().all(|cell| row[cell] <= kept[cell]));
            if !is_included {
                rows.extend_from_slice(row);
            }
        }
    }
}
