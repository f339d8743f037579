//! The events of keys that have one row at a time, in a search for incidents without parameters.
//!
//! That is how most keys of most logs live: a request opens a row, and its response ends it. Such
//! an event needs no alarm, no tidying and no region, and the incidents can be written a column at
//! a time. It leaves its word as the general way would, so the two can take turns at any row.

use ptpm_automata::columns::KeyColumn;
use ptpm_poly::template::Ticks;

use super::engine::Engine;
use super::events::Events;
use super::result::{LoneRun, push_lone_runs};
use super::trial::{Arrival, BOUNDS, FIRST, LINE, LoneStep};
use crate::letters::Letter;

/// The key of a row, with its hash.
type HashedKey<'a> = (&'a [u8], u64);

impl<T: Ticks> Engine<T> {
    /// Whether the run is one for [`take_lone`](Self::take_lone).
    pub(super) fn takes_lone_rows(&self) -> bool {
        self.matcher.decider.as_ref().is_some_and(|decider| decider.forgets_keys_at_once())
            && self.rules().is_satisfiable
            && !(self.rules().plan.is_end_timed || self.keeps_time())
    }

    /// Takes `events` from `place` on, and gives the place of the first that needs more.
    #[inline(never)]
    pub(super) fn take_lone(
        &mut self,
        (events, keys, lines): (&Events<T>, &KeyColumn, &[u64]),
        place: usize,
    ) -> usize {
        let (first, earliest) = (events.row(place), self.promised.clone());
        let (times, mut runs) = (&events.times[place..], std::mem::take(&mut self.lone_runs));
        let (letters, own_lines) =
            (&events.letters[place..][..times.len()], &lines[first..][..times.len()]);
        let (mut key_rows, mut taken) = (keys.iter_from(first), 0);
        while let Some(time) = times.get(taken)
            && let Some(key) = key_rows.next()
        {
            let event = Arrival { time: time.clone(), letter: letters[taken] };
            if event.letter != Letter::NONE {
                if key.0.is_empty() || *time < self.finished_by || *time < earliest {
                    break;
                }
                let outcome = if self.matcher.stepper.sets.begins(event.letter) {
                    self.open_lone(key, &event, own_lines[taken])
                } else {
                    self.move_lone(key, &event, (first + taken, own_lines[taken]), &mut runs)
                };
                if outcome.is_none() {
                    break;
                }
                self.ledger.events += 1;
            }
            taken += 1;
        }
        if let Some(decider) = self.matcher.decider.as_mut().filter(|_| !runs.is_empty()) {
            let grid = &self.matcher.stepper.rules.grid;
            push_lone_runs(&mut decider.incidents, &runs, (keys, lines), grid);
            runs.clear();
            // A block adds few results, and the next one checks the limit.
            _ = self.matcher.check();
        }
        self.lone_runs = runs;
        place + taken
    }

    /// Gives a key that has no word the row that `event` begins, in a slot that has room for it.
    #[inline(always)]
    fn open_lone(&mut self, (key, hash): HashedKey, event: &Arrival<T>, line: u64) -> Option<()> {
        let (stepper, now) = (&mut self.matcher.stepper, &event.time);
        let (opening, traits) = stepper.sets.lone_opening(event.letter)?;
        let rules = &stepper.rules;
        let alarm = if traits.may_expire() { now.clone() } else { rules.infinite() };
        let word = self.words.reuse(key, hash, rules.width(), alarm)?;
        (word.rank, word.traits, word.is_quiet) = (self.ledger.events, traits, false);
        word.pass(1, now, line);
        let start = &rules.plan.slots.start;
        let origin = [T::from_tag(0), T::from_tag(line), start[0].at(now), start[1].at(now)];
        rules.open(&mut word.rows, origin);
        rules.take(opening, &mut word.rows, now);
        self.matcher.held.cells += rules.width();
        self.matcher.peak_cells = self.matcher.peak_cells.max(self.matcher.held.cells);
        Some(())
    }

    /// Moves the row of a key over an `event` that begins none.
    #[inline(always)]
    fn move_lone(
        &mut self,
        (key, hash): HashedKey,
        event: &Arrival<T>,
        (row, line): (usize, u64),
        runs: &mut Vec<LoneRun<T>>,
    ) -> Option<()> {
        let (stepper, now) = (&mut self.matcher.stepper, &event.time);
        if let Some(mut found) = self.words.entry(key, hash) {
            let word = found.word();
            let is_lone = word.rows.len() == stepper.rules.width() && word.reserve.is_none();
            if !is_lone || word.traits.may_end() || *now < word.settled {
                return None;
            }
            let step = stepper.step_lone(&mut word.rows, event)?;
            self.ledger.ties += u64::from(*now == word.last);
            match step {
                LoneStep::Waits(traits) => {
                    word.traits = traits;
                    word.pass(1, now, line);
                    return Some(());
                }
                LoneStep::Ends => runs.push(LoneRun {
                    times: [word.rows[BOUNDS + 1].clone(), now.clone()],
                    events: word.count + 1 - word.rows[FIRST].tag(),
                    first_line: word.rows[LINE].tag(),
                    last_row: row,
                }),
                LoneStep::Dies => {}
            }
            word.drop_trials();
            (word.is_quiet, word.alarm) = (true, stepper.rules.infinite());
            self.matcher.held.cells -= stepper.rules.width();
            found.free();
        }
        self.note_finished(hash, now.clone(), line);
        Some(())
    }
}
