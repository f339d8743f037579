//! Which words have a slot.
//!
//! A search for incidents forgets a key that has no open trial. A match has the number of its first
//! event, so there every word must go on counting, and those that came long ago go to the shelf.

use ptpm_poly::template::Ticks;

use super::engine::Engine;
use super::trial::{Full, Traits};
use super::word::{KeyId, Shelved, WordPlace, buffer_bytes};

/// Once there are so many slots, a word takes that of another. They then stay in the cache.
const FEW_SLOTS: usize = 1 << 12;
/// Among up to so many keys, one that comes back adds a slot, since all may then get one.
const MOST_SLOTS: usize = 1 << 17;
/// There is at most one slot for so many bytes of the memory limit, unless more words need theirs.
const BYTES_FOR_A_SLOT: usize = 1 << 14;
/// The limit is checked whenever so many slots have been made vacant.
const CHECKING_PERIOD: usize = 64;
/// A word without trials keeps room for at most so many cells.
const KEPT_CELLS: usize = 64;

impl<T: Ticks> Engine<T> {
    /// The slot of the word of `key`, if it has a word.
    #[inline(always)]
    pub(super) fn find_word(&mut self, key: &[u8], hash: u64) -> Result<Option<usize>, Full> {
        match self.words.find(key, hash) {
            Some(id) => self.slot_of(id),
            None => Ok(None),
        }
    }

    /// The slot of the word of `id`, which is taken from the shelf if it is there.
    #[inline(always)]
    pub(super) fn slot_of(&mut self, id: KeyId) -> Result<Option<usize>, Full> {
        match self.words.keys.place(id) {
            WordPlace::Slot(slot) => Ok(Some(slot as usize)),
            WordPlace::Shelf(place) => self.unshelve(id, place).map(Some),
            WordPlace::Nowhere => Ok(None),
        }
    }

    /// Adds the word of a key that has none. No window of it starts before `floor`.
    #[inline(always)]
    pub(super) fn add_word(&mut self, key: &[u8], hash: u64, floor: T) -> Result<usize, Full> {
        self.vacate_slot(FEW_SLOTS)?;
        let rules = &self.matcher.stepper.rules;
        let slot = self.words.add(key, hash, rules.infinite()).ok_or(Full)?;
        let word = &mut self.words[slot];
        (word.last, word.settled) = (floor.clone(), floor);
        word.is_quiet = !rules.matches_empty_windows;
        Ok(slot)
    }

    #[inline(never)]
    fn unshelve(&mut self, id: KeyId, place: Shelved) -> Result<usize, Full> {
        self.vacate_slot(if self.words.keys.len() > MOST_SLOTS { FEW_SLOTS } else { MOST_SLOTS })?;
        let (rules, sets) = (&self.matcher.stepper.rules, &self.matcher.stepper.sets);
        let (slot, capacity) = self.words.unshelve(id, place, rules.infinite()).ok_or(Full)?;
        let word = &mut self.words[slot];
        word.traits = Traits::NONE;
        rules.rows(&word.rows).for_each(|row| word.traits |= sets.traits(rules.set(row)));
        word.is_quiet = word.rows.is_empty() && !rules.matches_empty_windows;
        if word.rows.capacity() != capacity {
            self.matcher.account_for_bytes(word, capacity);
        }
        self.watch(slot);
        Ok(slot)
    }

    /// Sees to it that a slot is vacant, by shelving a word if there are `enough`.
    #[inline(always)]
    pub(super) fn vacate_slot(&mut self, enough: usize) -> Result<(), Full> {
        if self.words.vacant() > 0 {
            return Ok(());
        }
        let enough = (self.compiled.options.max_memory / BYTES_FOR_A_SLOT).clamp(1, enough);
        let slots = self.words.slots();
        if slots < enough || self.finds_incidents() || self.shelve_next().is_none() {
            self.words.grow().ok_or(Full)?;
        }
        self.ledger.vacated += 1;
        if self.ledger.vacated % CHECKING_PERIOD == 1 { self.check_room() } else { Ok(()) }
    }

    /// Shelves the word whose turn it is, unless that would lose something. The shelf has no
    /// alarms, nor how far time has been shown to a word, but neither matters to a quiet one.
    #[inline(always)]
    fn shelve_next(&mut self) -> Option<()> {
        // Turns go downwards, so that new slots cannot keep them from coming round.
        let slot = self.ledger.turn.checked_sub(1).unwrap_or(self.words.slots() - 1);
        self.ledger.turn = slot;
        let word = &self.words[slot];
        let has_alarm = self.keeps_time() && word.alarm < self.rules().infinite();
        let loses_nothing = word.is_quiet || !(word.is_advanced || has_alarm);
        (word.has_key && word.reserve.is_none() && loses_nothing).then_some(())?;
        self.words.shelve(slot)
    }

    /// Gives back what the word in `slot` no longer needs, if it has a key and no open trial.
    #[inline(always)]
    pub(super) fn release(&mut self, slot: usize) {
        let (finds_incidents, never) = (self.finds_incidents(), self.rules().infinite());
        let word = &mut self.words[slot];
        if !word.rows.is_empty() || word.reserve.is_some() || !word.has_key {
            return;
        }
        if finds_incidents {
            word.alarm = never;
            let (is_done, time, line) = (word.is_done, word.settled.clone(), word.settled_line());
            let hash = self.words.free(slot);
            if is_done {
                self.ledger.done.add(self.words.key(slot), hash);
            }
            self.note_finished(hash, time, line);
        } else if word.rows.capacity() > KEPT_CELLS {
            let rows = std::mem::take(&mut word.rows);
            self.matcher.held.bytes -= buffer_bytes::<T>(rows.capacity());
        }
    }
}
