//! Skipping: events are held back until it is known whether a match can begin with them.
//!
//! The paper runs one trial after another and jumps. On a stream all trials move together, so
//! here the same skip values decide which trials are begun at all.

use std::collections::VecDeque;

use ptpm_poly::template::Ticks;

use super::rules::Rules;
use super::step::{Arrival, Scratch};
use super::word::Word;
use crate::error::Halt;

/// How many events a trial is run ahead to find its KMP-style skip value.
const MOST_PROBED: usize = 16;

#[derive(Debug)]
pub(super) struct Lookahead<T> {
    /// At most one more than the shortest match has.
    pub(super) pending: VecDeque<Arrival<T>>,
    /// No match begins between the last trial and the event with this number.
    pub(super) next_trial: u64,
}

impl<T: Ticks> Lookahead<T> {
    pub(super) fn new() -> Self {
        Self { pending: VecDeque::new(), next_trial: 0 }
    }

    /// Whether to begin a trial with the first pending event, which is the next of `word`.
    #[inline]
    pub(super) fn begins(
        &mut self,
        rules: &Rules<T>,
        word: &Word<T>,
        rows: &mut Vec<T>,
        scratch: &mut Scratch<T>,
    ) -> Result<bool, Halt> {
        if word.count < self.next_trial {
            return Ok(false);
        }
        let Some(tables) = &rules.plan.skipping else { return Ok(true) };
        let Some(beyond) = self.pending.get(tables.shortest) else { return Ok(true) };
        let mut shift = tables.shift[beyond.symbol];
        let may_match = tables.may_be_last[self.pending[tables.shortest - 1].symbol];
        if may_match && tables.has_overlap_skips {
            shift = shift.max(1 + self.probe(rules, word, rows, scratch)?);
        }
        self.next_trial = word.count + shift as u64;
        Ok(may_match)
    }

    /// Runs the next trial ahead, and tells how many trials after it cannot match.
    fn probe(
        &self,
        rules: &Rules<T>,
        word: &Word<T>,
        rows: &mut Vec<T>,
        scratch: &mut Scratch<T>,
    ) -> Result<usize, Halt> {
        rows.clear();
        let before = rules.plan.slots.start[1].at(&self.pending[0].time);
        rules.open(rows, word.origin(&rules.plan, 0, before));
        let mut most = 0;
        for event in self.pending.iter().take(MOST_PROBED) {
            rules.step(rows, event, scratch)?;
            if rows.is_empty() {
                break;
            }
            for row in rows.chunks_exact(rules.width()) {
                let state = rules.state(row);
                let escapes = (state.escapes.iter()).take_while(|checks| {
                    rules.would_pass(checks, row, &event.time, &mut scratch.cells)
                });
                most = most.max(state.skips + escapes.count());
            }
        }
        Ok(most)
    }
}
