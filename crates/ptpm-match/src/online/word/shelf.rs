//! Words that have given up their slots, packed end to end.
//!
//! In a search for matches every key keeps its word, and the first touch of fresh memory is much of
//! what a key costs. Here a word takes a few cells and its rows, and no allocation.

use std::ops::Range;

use prefetch_index::prefetch_index;
use ptpm_poly::template::Ticks;

use super::one::Word;
use super::place::{MOST_SHELVED_ROWS, Shelved};
use super::room::make_room;
use crate::online::trial::cell_bytes;

/// The cells before a word's rows: its rank, its count, and the line and time of its last event.
const HEAD: usize = 4;

#[derive(Debug)]
pub(super) struct Shelf<T> {
    cells: Vec<T>,
    /// The cells in a row, and those of them that are not padding. Only they are stored.
    pub(super) width: usize,
    bare_width: usize,
    /// The places that have been left, by their number of rows.
    vacant: [Vec<Shelved>; MOST_SHELVED_ROWS + 1],
}

impl<T: Ticks> Shelf<T> {
    pub(super) fn new(width: usize, bare_width: usize) -> Self {
        Self { cells: Vec::new(), width, bare_width, vacant: Default::default() }
    }

    /// An empty one for the same rows in other ticks.
    pub(super) fn alike<U: Ticks>(&self) -> Shelf<U> {
        Shelf::new(self.width, self.bare_width)
    }

    pub(super) fn bytes(&self) -> usize {
        self.cells.capacity() * cell_bytes::<T>()
            + self.vacant.iter().map(Vec::capacity).sum::<usize>() * size_of::<Shelved>()
    }

    #[inline(always)]
    fn range(&self, place: Shelved) -> Range<usize> {
        place.start()..place.start() + HEAD + place.rows() * self.bare_width
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, place: Shelved) {
        let Range { start, end } = self.range(place);
        for cell in [start, start.midpoint(end), end - 1] {
            prefetch_index(&self.cells, cell);
        }
    }

    #[inline(always)]
    fn cells(&self, place: Shelved) -> &[T] {
        &self.cells[self.range(place)]
    }

    #[inline(always)]
    pub(super) fn rank(&self, place: Shelved) -> u64 {
        self.cells(place)[0].tag()
    }

    /// Stores the events and rows of `word`, unless it has too many rows or the shelf is full.
    #[inline(always)]
    pub(super) fn put(&mut self, word: &Word<T>) -> Option<Shelved> {
        let rows = (0..=MOST_SHELVED_ROWS).find(|&rows| rows * self.width == word.rows.len())?;
        let place = match self.vacant[rows].pop() {
            Some(place) => place,
            None => self.append(rows)?,
        };
        let range = self.range(place);
        let (head, mut own) = self.cells[range].split_first_chunk_mut()?;
        let [rank, count, line] = [word.rank, word.count, word.last_line].map(T::from_tag);
        *head = [rank, count, line, word.last.clone()];
        for row in 0..rows {
            let cells = &word.rows[row * self.width..][..self.bare_width];
            own.split_off_mut(..cells.len())?.clone_from_slice(cells);
        }
        Some(place)
    }

    #[inline(always)]
    fn append(&mut self, rows: usize) -> Option<Shelved> {
        let place = Shelved::new(self.cells.len(), rows)?;
        let range = self.range(place);
        make_room(&mut self.cells, range.len());
        self.cells.resize(range.end, T::ZERO);
        Some(place)
    }

    /// Gives the events and rows at `place` to a `word` that has none.
    #[inline(always)]
    pub(super) fn read(&self, place: Shelved, word: &mut Word<T>) {
        if let [rank, count, line, last, rows @ ..] = self.cells(place) {
            (word.rank, word.count) = (rank.tag(), count.tag());
            word.pass(0, last, line.tag());
            for row in 0..place.rows() {
                word.rows.reserve(self.width);
                word.rows.extend_from_slice(&rows[row * self.bare_width..][..self.bare_width]);
                word.rows.resize((row + 1) * self.width, T::ZERO);
            }
        }
    }

    #[inline(always)]
    pub(super) fn vacate(&mut self, place: Shelved) {
        self.vacant[place.rows()].push(place);
    }
}
