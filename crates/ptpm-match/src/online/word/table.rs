//! The words of a log, in slots that can be freed.

use hashbrown::HashTable;
use ptpm_poly::template::Ticks;

use super::one::Word;

/// Up to so many keys, the table has room for four times as many.
const SPARSE_KEYS: usize = 1 << 14;

/// A slot, with enough of its key's hash that the table can grow without looking at the words.
#[derive(Debug, Clone, Copy)]
struct Entry {
    slot: u32,
    hash: u32,
}

/// The hash that the table goes by.
#[inline(always)]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[derive(Debug)]
pub(crate) struct Words<T> {
    /// A vacant slot holds a word without trials.
    slots: Vec<Word<T>>,
    vacant: Vec<u32>,
    /// The slots that are in use, by the hash of their keys.
    table: HashTable<Entry>,
    /// The slot of the events that have no key. It is never freed.
    pub(crate) unkeyed: Option<usize>,
    /// Those of the keys that are too long for their slots.
    key_bytes: usize,
}

impl<T> Default for Words<T> {
    fn default() -> Self {
        let (slots, vacant, table) = Default::default();
        Self { slots, vacant, table, unkeyed: None, key_bytes: 0 }
    }
}

impl<T> std::ops::Index<usize> for Words<T> {
    type Output = Word<T>;

    #[inline(always)]
    fn index(&self, slot: usize) -> &Word<T> {
        &self.slots[slot]
    }
}

impl<T> std::ops::IndexMut<usize> for Words<T> {
    #[inline(always)]
    fn index_mut(&mut self, slot: usize) -> &mut Word<T> {
        &mut self.slots[slot]
    }
}

impl<T: Ticks> Words<T> {
    /// How many are in use.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.table.len()
    }

    /// The slots that are in use, in no order.
    pub(crate) fn in_use(&self) -> impl Iterator<Item = usize> {
        self.table.iter().map(|entry| entry.slot as usize)
    }

    /// The slots whose words may yet have results, ascending. A vacant one is quiet.
    pub(crate) fn not_quiet(&self) -> impl Iterator<Item = usize> {
        (0..self.slots.len()).filter(|&slot| !self.slots[slot].is_quiet)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.slots.capacity() * size_of::<Word<T>>()
            + self.vacant.capacity() * size_of::<u32>()
            + self.table.allocation_size()
            + self.key_bytes
    }

    /// Whether the next word needs a slot that has not been paid for.
    #[inline(always)]
    pub(crate) fn must_grow(&self) -> bool {
        self.vacant.is_empty()
    }

    #[inline(always)]
    pub(crate) fn find(&self, key: &[u8], hash: u64) -> Option<usize> {
        let hash = hash as u32;
        let is_it = |entry: &Entry| {
            entry.hash == hash && are_equal(&self.slots[entry.slot as usize].key, key)
        };
        self.table.find(spread(hash), is_it).map(|entry| entry.slot as usize)
    }

    /// Adds the word of a key that has none, unless all slots are taken.
    #[inline(always)]
    pub(crate) fn add(&mut self, key: &[u8], hash: u64, floor: T, alarm: T) -> Option<usize> {
        let slot = match self.vacant.pop() {
            Some(slot) => slot,
            None => self.grow()?,
        };
        let word = &mut self.slots[slot as usize];
        word.begin(key, hash, floor, alarm);
        self.key_bytes += spilled(word);
        let entry = Entry { slot, hash: hash as u32 };
        self.table.insert_unique(spread(entry.hash), entry, |entry| spread(entry.hash));
        if key.is_empty() {
            self.unkeyed = Some(slot as usize);
        }
        Some(slot as usize)
    }

    /// Adds a slot.
    #[inline(never)]
    fn grow(&mut self) -> Option<u32> {
        let length = self.slots.len();
        // Doubling would ask for far more than a limit on memory may leave.
        if length == self.slots.capacity() {
            self.slots.reserve_exact(1 + length / 8);
        }
        // Keys that come and go leave no tombstones in a table that is mostly empty.
        if length < SPARSE_KEYS {
            self.table.reserve(3 * length, |entry| spread(entry.hash));
        }
        self.slots.push(Word::vacant());
        u32::try_from(length).ok()
    }

    /// Frees the slot of a word that has no trials. It keeps the room for rows.
    #[inline(always)]
    pub(crate) fn free(&mut self, slot: usize) {
        let word = &self.slots[slot];
        self.key_bytes -= spilled(word);
        if let Ok(entry) =
            self.table.find_entry(spread(word.hash as u32), |entry| entry.slot as usize == slot)
        {
            self.vacant.push(entry.remove().0.slot);
        }
    }

    /// The same words in other ticks, if `carry` finds them for each that is in use.
    pub(crate) fn carried<U: Ticks>(
        &self,
        mut carry: impl FnMut(&Word<T>) -> Option<Word<U>>,
    ) -> Option<Words<U>> {
        let mut slots = Vec::new();
        slots.resize_with(self.slots.len(), Word::vacant);
        for slot in self.in_use() {
            slots[slot] = carry(&self.slots[slot])?;
        }
        let (vacant, table) = (self.vacant.clone(), self.table.clone());
        Some(Words { slots, vacant, table, unkeyed: self.unkeyed, key_bytes: self.key_bytes })
    }
}

#[inline(always)]
fn spilled<T>(word: &Word<T>) -> usize {
    if word.key.spilled() { word.key.capacity() + 16 } else { 0 }
}

/// Most keys are compared without a call.
#[inline(always)]
fn are_equal(a: &[u8], b: &[u8]) -> bool {
    let ends = |key: &[u8]| {
        Some([key.first_chunk()?, key.last_chunk()?].map(|end| u64::from_ne_bytes(*end)))
    };
    a.len() == b.len() && if (8..=16).contains(&a.len()) { ends(a) == ends(b) } else { a == b }
}
