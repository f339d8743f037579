//! Which events of a block can begin a match, found by reading the block backwards.
//!
//! Call a state *viable* at an event if some path from it reads that event and those after it, up
//! to a `$` edge or to the end of the block. Of the guards only the gap tests count, so no state
//! that leads to a match is missed. The viable states at one event follow from those at the next,
//! which makes a finite automaton. Its table is filled in as the log asks for it.

use indexmap::IndexSet;

use crate::plan::{ENTRY, Gaps, State, Symbol};

/// The cells of the table and of the sets together.
const MOST_CELLS: usize = 1 << 20;
/// The states and edges that may be looked at for each event, to fill in the table.
const WORK_PER_EVENT: usize = 8;
const BLANK: u32 = u32::MAX;
/// The row of the set of all states, which is sound anywhere.
const ALL: usize = 1;

#[derive(Debug, Default)]
pub(super) struct Sieve {
    sets: IndexSet<Box<[bool]>>,
    /// A row for each set, which tells for each letter where the row of the set before that letter
    /// begins. A row has room to spare, so that it begins at an odd place exactly if its set has
    /// the entry.
    table: Vec<u32>,
    /// What may still be spent on the table. While this is a debt, a blank cell reads as `ALL`.
    credit: isize,
}

/// What the sieve is made from.
pub(super) struct Mesh<'a> {
    pub(super) states: &'a [State],
    pub(super) gaps: &'a Gaps,
    pub(super) symbols: usize,
}

impl Mesh<'_> {
    fn row_length(&self) -> usize {
        (self.symbols << self.gaps.tests.len()).next_multiple_of(2) + 2
    }

    /// The symbol, and the bits of the gap tests that passed, in a letter.
    fn split(&self, letter: usize) -> (Symbol, usize) {
        (letter >> self.gaps.tests.len(), letter % (1 << self.gaps.tests.len()))
    }
}

impl Sieve {
    /// Makes `trials` the places of the events with which a match may begin, the last first. An
    /// event's *letter* is its symbol, followed by a bit for each gap test that it passes.
    pub(super) fn sift(&mut self, mesh: &Mesh<'_>, letters: &[usize], trials: &mut Vec<usize>) {
        if self.sets.is_empty() {
            self.row_of(mesh, vec![true; mesh.states.len()].into());
        }
        self.credit = self.credit.saturating_add_unsigned(letters.len() * WORK_PER_EVENT);
        trials.resize(letters.len(), 0);
        let (places, mut table) = (&mut trials[..], &self.table[..]);
        let (mut row, mut count) = (ALL, 0);
        for (place, &letter) in letters.iter().enumerate().rev() {
            let cell = table[row + letter] as usize;
            // One test serves for the bounds and for a blank cell.
            if cell < table.len() {
                row = cell;
            } else {
                row = self.learn(mesh, row, letter);
                table = &self.table;
            }
            // Without a branch, as it could not be predicted.
            places[count] = place;
            count += row % 2;
        }
        trials.truncate(count);
    }

    #[cold]
    #[inline(never)]
    fn learn(&mut self, mesh: &Mesh<'_>, row: usize, letter: usize) -> usize {
        if self.credit < 0 {
            return ALL;
        }
        let (after, (symbol, passed)) = (&self.sets[row / mesh.row_length()], mesh.split(letter));
        let viable = mesh.states.iter().enumerate().map(|(index, state)| {
            let actions = state.actions(symbol);
            self.credit = self.credit.saturating_sub_unsigned(1 + actions.len());
            // Empty windows are settled apart from the trials.
            (index != ENTRY && !state.endings.is_empty())
                || (actions.iter())
                    .any(|one| after[one.target] && mesh.gaps.needed(index, one) & !passed == 0)
        });
        let viable = viable.collect();
        let before = self.row_of(mesh, viable);
        self.table[row + letter] = before as u32;
        before
    }

    /// Where the row of `set` begins. It is added if there is room, and else widened to `ALL`.
    fn row_of(&mut self, mesh: &Mesh<'_>, set: Box<[bool]>) -> usize {
        let has_entry = usize::from(set[ENTRY]);
        let index = match self.sets.get_index_of(&set) {
            Some(index) => index,
            None if self.table.len() + self.sets.len() * set.len() > MOST_CELLS => return ALL,
            None => {
                self.table.resize(self.table.len() + mesh.row_length(), BLANK);
                self.sets.insert_full(set).0
            }
        };
        index * mesh.row_length() + has_entry
    }
}
