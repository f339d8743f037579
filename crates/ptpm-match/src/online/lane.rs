//! What waits while the lone rows of a block are taken. It is empty between blocks.

use std::num::NonZero;

use super::result::LoneRun;

/// The most rows that are taken at a time.
pub(super) const MOST_ROWS: usize = u16::MAX as usize - 1;
const CELLS: usize = 4096;

/// An event that opens a row which has not been made.
#[derive(Debug, Clone, Copy)]
pub(super) struct Opening {
    next_place: NonZero<u16>,
    events_before: u16,
}

impl Opening {
    /// That at a `place` below [`MOST_ROWS`].
    #[inline(always)]
    pub(super) fn new(place: usize, events_before: u16) -> Self {
        Self { next_place: NonZero::<u16>::MIN.saturating_add(place as u16), events_before }
    }

    #[inline(always)]
    pub(super) fn place(self) -> usize {
        usize::from(self.next_place.get()) - 1
    }

    pub(super) fn events_before(self) -> u64 {
        self.events_before.into()
    }
}

#[derive(Debug)]
pub(super) struct Lane<T> {
    /// By the hashes of their keys. Where two would share a cell, the earlier gets its row.
    openings: [Option<Opening>; CELLS],
    /// How many there are.
    pub(super) open: usize,
    pub(super) runs: Vec<LoneRun<T>>,
    /// The places of the events after which their keys have no trial.
    pub(super) finished: Vec<usize>,
}

impl<T> Default for Lane<T> {
    fn default() -> Self {
        Self { openings: [None; CELLS], open: 0, runs: Vec::new(), finished: Vec::new() }
    }
}

impl<T> Lane<T> {
    /// Empties the cell of `hash`, which may hold the opening of another key.
    #[inline(always)]
    pub(super) fn take(&mut self, hash: u64) -> Option<Opening> {
        self.openings[hash as usize % CELLS].take().inspect(|_| self.open -= 1)
    }

    /// Fills that cell, which is empty.
    #[inline(always)]
    pub(super) fn put(&mut self, hash: u64, opening: Opening) {
        self.openings[hash as usize % CELLS] = Some(opening);
        self.open += 1;
    }
}
