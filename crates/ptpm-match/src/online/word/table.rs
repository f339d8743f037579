//! The words of a log, in slots that can be freed.

use ptpm_poly::template::Ticks;

use super::index::SlotIndex;
use super::one::Word;

#[derive(Debug)]
pub(crate) struct Words<T> {
    /// A vacant slot holds a word without trials.
    slots: Vec<Word<T>>,
    vacant: Vec<u32>,
    /// The slots that are in use, by the hash of their keys.
    index: SlotIndex,
    /// The slot of the events that have no key. It is never freed.
    pub(crate) unkeyed: Option<usize>,
    /// Those of the keys that are too long for their slots.
    key_bytes: usize,
}

/// A word that has been found, and can be freed without another search.
pub(crate) struct FoundWord<'a, T> {
    words: &'a mut Words<T>,
    bucket: usize,
    slot: usize,
}

impl<T> FoundWord<'_, T> {
    #[inline(always)]
    pub(crate) fn word(&mut self) -> &mut Word<T> {
        &mut self.words[self.slot]
    }

    /// Frees the slot of a word that has no trials. It keeps the room for rows.
    #[inline(always)]
    pub(crate) fn free(self) {
        self.words.key_bytes -= spilled(&self.words[self.slot]);
        self.words.index.vacate(self.bucket);
        self.words.vacant.push(self.slot as u32);
    }
}

impl<T> Default for Words<T> {
    fn default() -> Self {
        let (slots, vacant, index) = Default::default();
        Self { slots, vacant, index, unkeyed: None, key_bytes: 0 }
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
        self.slots.len() - self.vacant.len()
    }

    /// The slots that are in use, in no order.
    pub(crate) fn in_use(&self) -> impl Iterator<Item = usize> {
        self.index.slots()
    }

    /// The slots whose words may yet have results, ascending. A vacant one is quiet.
    pub(crate) fn not_quiet(&self) -> impl Iterator<Item = usize> {
        (0..self.slots.len()).filter(|&slot| !self.slots[slot].is_quiet)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.slots.capacity() * size_of::<Word<T>>()
            + self.vacant.capacity() * size_of::<u32>()
            + self.index.bytes()
            + self.key_bytes
    }

    /// How many more words have slots that are paid for.
    #[inline(always)]
    pub(crate) fn vacant(&self) -> usize {
        self.vacant.len()
    }

    #[inline(always)]
    fn probe(&self, key: &[u8], hash: u64) -> Result<(usize, usize), usize> {
        self.index.probe(
            hash,
            #[inline(always)]
            |slot| are_equal(&self.slots[slot].key, key),
        )
    }

    /// Makes the keys with these `hashes` quick to look for.
    #[inline(always)]
    pub(crate) fn expect(&self, hashes: impl Iterator<Item = u64>) {
        self.index.warm(hashes);
    }

    #[inline(always)]
    pub(crate) fn find(&self, key: &[u8], hash: u64) -> Option<usize> {
        self.probe(key, hash).ok().map(|(_, slot)| slot)
    }

    #[inline(always)]
    pub(crate) fn entry(&mut self, key: &[u8], hash: u64) -> Option<FoundWord<'_, T>> {
        let (bucket, slot) = self.probe(key, hash).ok()?;
        Some(FoundWord { words: self, bucket, slot })
    }

    /// Adds the word of a key that has none, unless all slots are taken.
    #[inline(always)]
    pub(crate) fn add(&mut self, key: &[u8], hash: u64, floor: T, alarm: T) -> Option<usize> {
        if self.vacant.is_empty() {
            self.grow()?;
        }
        let slot = *self.vacant.last()? as usize;
        let word = self.reuse(key, hash, alarm)?;
        (word.last, word.settled) = (floor.clone(), floor);
        if key.is_empty() {
            self.unkeyed = Some(slot);
        }
        Some(slot)
    }

    /// Adds the word of `key`, if that has none and a slot is vacant. Its times are yet to be set.
    #[inline(always)]
    pub(crate) fn reuse(&mut self, key: &[u8], hash: u64, alarm: T) -> Option<&mut Word<T>> {
        let (bucket, slot) = (self.probe(key, hash).err()?, self.vacant.pop()?);
        let word = &mut self.slots[slot as usize];
        self.index.fill(bucket, hash, slot);
        word.begin(key, hash, alarm);
        self.key_bytes += spilled(word);
        Some(word)
    }

    /// Adds a vacant slot.
    #[inline(never)]
    fn grow(&mut self) -> Option<()> {
        let length = self.slots.len();
        self.vacant.push(u32::try_from(length + 1).ok()? - 1);
        // Doubling would ask for far more than a limit on memory may leave.
        if length == self.slots.capacity() {
            self.slots.reserve_exact(1 + length / 8);
        }
        self.slots.push(Word::vacant());
        self.index.make_room(length + 1);
        Some(())
    }

    /// Frees the word in `slot`.
    #[inline(always)]
    pub(crate) fn free(&mut self, slot: usize) {
        if let Ok((bucket, slot)) = self.index.probe(self.slots[slot].hash, |other| other == slot) {
            FoundWord { words: self, bucket, slot }.free();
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
        let (vacant, index) = (self.vacant.clone(), self.index.clone());
        Some(Words { slots, vacant, index, unkeyed: self.unkeyed, key_bytes: self.key_bytes })
    }
}

#[inline(always)]
fn spilled<T>(word: &Word<T>) -> usize {
    if word.key.spilled() { word.key.len() + 16 } else { 0 }
}

/// Most keys are compared without a call.
#[inline(always)]
pub(crate) fn are_equal(a: &[u8], b: &[u8]) -> bool {
    let ends = |key: &[u8]| {
        Some([key.first_chunk()?, key.last_chunk()?].map(|end| u64::from_ne_bytes(*end)))
    };
    a.len() == b.len() && if (8..=16).contains(&a.len()) { ends(a) == ends(b) } else { a == b }
}
