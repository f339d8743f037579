//! From the hash of a key to its slot.
//!
//! Most keys are added, found once and removed. With linear probing in a table that is mostly empty,
//! each of those is one look at one bucket, where hashbrown takes a quarter of the matcher's time.

/// Up to so many buckets, at most an eighth are in use, and beyond that three quarters.
const SPARSE_BUCKETS: usize = 1 << 16;

/// A slot plus one, with enough of its key's hash that the table can grow without the words.
#[derive(Debug, Clone, Copy, Default)]
struct Bucket {
    slot: u32,
    hash: u32,
}

#[derive(Debug, Clone)]
pub(super) struct SlotIndex {
    /// Their number is a power of two, and some are always vacant.
    buckets: Box<[Bucket]>,
}

impl Default for SlotIndex {
    fn default() -> Self {
        Self { buckets: vec![Bucket::default(); 8].into() }
    }
}

impl SlotIndex {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.buckets)
    }

    /// The slots, in no order.
    pub(super) fn slots(&self) -> impl Iterator<Item = usize> {
        self.buckets.iter().filter_map(|bucket| (bucket.slot as usize).checked_sub(1))
    }

    /// The bucket and the slot with `hash` that `is_it` accepts, or else the bucket for such a slot.
    #[inline(always)]
    pub(super) fn probe(
        &self,
        hash: u64,
        is_it: impl Fn(usize) -> bool,
    ) -> Result<(usize, usize), usize> {
        let (hash, mask) = (hash as u32, self.buckets.len() - 1);
        let mut at = hash as usize & mask;
        loop {
            let bucket = self.buckets[at];
            let slot = (bucket.slot as usize).checked_sub(1).ok_or(at)?;
            if bucket.hash == hash && is_it(slot) {
                return Ok((at, slot));
            }
            at = (at + 1) & mask;
        }
    }

    /// Brings the buckets of `hashes` into the cache, if the table is too large to be there. These
    /// loads wait for memory together, where probes would each wait in turn.
    #[inline(always)]
    pub(super) fn warm(&self, hashes: impl Iterator<Item = u64>) {
        if self.buckets.len() > SPARSE_BUCKETS {
            let slot = |hash| self.buckets[hash as u32 as usize & (self.buckets.len() - 1)].slot;
            std::hint::black_box(hashes.fold(0, |all, hash| all | slot(hash)));
        }
    }

    /// Fills the bucket that a probe for `hash` has just ended at. The slot is below `u32::MAX`.
    #[inline(always)]
    pub(super) fn fill(&mut self, at: usize, hash: u64, slot: u32) {
        self.buckets[at] = Bucket { slot: slot + 1, hash: hash as u32 };
    }

    /// Vacates a bucket, and moves up those that were pushed past it.
    #[inline(always)]
    pub(super) fn vacate(&mut self, mut hole: usize) {
        let (buckets, mut at) = (&mut *self.buckets, hole);
        let mask = buckets.len() - 1;
        loop {
            at = (at + 1) & mask;
            let bucket = buckets[at];
            if bucket.slot == 0 {
                buckets[hole] = Bucket::default();
                return;
            }
            if at.wrapping_sub(bucket.hash as usize) & mask >= at.wrapping_sub(hole) & mask {
                buckets[std::mem::replace(&mut hole, at)] = bucket;
            }
        }
    }

    /// Makes room for one more slot than before, which makes so many.
    pub(super) fn make_room(&mut self, slots: usize) {
        let length = self.buckets.len();
        if slots <= if length < SPARSE_BUCKETS { length / 8 } else { length / 4 * 3 } {
            return;
        }
        let old = std::mem::replace(&mut self.buckets, vec![Bucket::default(); 2 * length].into());
        for bucket in old.into_iter().filter(|bucket| bucket.slot > 0) {
            if let Err(at) = self.probe(bucket.hash.into(), |_| false) {
                self.buckets[at] = bucket;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn it_holds_what_a_set_holds_however_the_hashes_crowd() {
        const SLOTS: u64 = 40;
        // They crowd around the end of the table, so that runs of buckets wrap.
        let hash = |slot: usize| (slot as u64 * 7 % 13).wrapping_sub(6);
        let (mut index, mut set, mut state) = (SlotIndex::default(), BTreeSet::new(), 1_u64);
        (1..=SLOTS as usize).for_each(|slots| index.make_room(slots));
        for _ in 0..5000 {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let slot = ((state >> 33) % SLOTS) as usize;
            match index.probe(hash(slot), |other| other == slot) {
                Ok((at, _)) => {
                    assert!(set.remove(&slot));
                    index.vacate(at);
                }
                Err(at) => {
                    assert!(set.insert(slot));
                    index.fill(at, hash(slot), slot as u32);
                }
            }
            assert_eq!(index.slots().collect::<BTreeSet<_>>(), set);
        }
    }
}
