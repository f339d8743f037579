//! From the hash of a key to its number.
//!
//! Most keys are added, found once and removed. With linear probing in a table that is mostly empty,
//! each of those is one look at one bucket, where hashbrown takes a quarter of the matcher's time.

use std::mem::take;

use prefetch_index::prefetch_index;

/// Up to so many buckets, at most an eighth are in use, and beyond that three quarters.
const SPARSE_BUCKETS: usize = 1 << 16;

/// A number plus one, with enough of its key's hash that the table can grow without the keys.
#[derive(Debug, Clone, Copy, Default)]
struct Bucket {
    next_id: u32,
    hash: u32,
}

#[derive(Debug, Clone)]
pub(super) struct KeyIndex {
    /// Their number is a power of two, and some are always vacant.
    buckets: Vec<Bucket>,
}

impl Default for KeyIndex {
    fn default() -> Self {
        Self { buckets: vec![Bucket::default(); 8] }
    }
}

impl KeyIndex {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.buckets)
    }

    /// The bucket and the number with `hash` that `is_it` accepts.
    #[inline(always)]
    pub(super) fn find(&self, hash: u64, is_it: impl Fn(u32) -> bool) -> Option<(usize, u32)> {
        let (hash, mask) = (hash as u32, self.buckets.len() - 1);
        let mut at = hash as usize & mask;
        loop {
            let bucket = self.buckets[at];
            let id = bucket.next_id.checked_sub(1)?;
            if bucket.hash == hash && is_it(id) {
                return Some((at, id));
            }
            at = (at + 1) & mask;
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, hash: u64) {
        prefetch_index(&self.buckets, hash as u32 as usize & (self.buckets.len() - 1));
    }

    /// Adds a number below `u32::MAX`, for which there is room.
    #[inline(always)]
    pub(super) fn add(&mut self, hash: u64, id: u32) {
        self.put(Bucket { next_id: id + 1, hash: hash as u32 });
    }

    #[inline(always)]
    fn put(&mut self, bucket: Bucket) {
        let mask = self.buckets.len() - 1;
        let mut at = bucket.hash as usize & mask;
        while self.buckets[at].next_id > 0 {
            at = (at + 1) & mask;
        }
        self.buckets[at] = bucket;
    }

    /// Vacates a bucket, and moves up those that were pushed past it.
    #[inline(always)]
    pub(super) fn vacate(&mut self, mut hole: usize) {
        let (buckets, mut at) = (&mut *self.buckets, hole);
        let mask = buckets.len() - 1;
        loop {
            at = (at + 1) & mask;
            let bucket = buckets[at];
            if bucket.next_id == 0 {
                buckets[hole] = Bucket::default();
                return;
            }
            if at.wrapping_sub(bucket.hash as usize) & mask >= at.wrapping_sub(hole) & mask {
                buckets[std::mem::replace(&mut hole, at)] = bucket;
            }
        }
    }

    /// Makes room for one more number than before, which makes so many.
    #[inline(always)]
    pub(super) fn make_room(&mut self, ids: usize) {
        let length = self.buckets.len();
        if ids > if length < SPARSE_BUCKETS { length / 8 } else { length / 4 * 3 } {
            self.double();
        }
    }

    /// Doubles the table in place. Once the buckets that may have wrapped are set aside, no other
    /// moves further than it was, in either half, and so none passes one that has yet to move.
    #[cold]
    fn double(&mut self) {
        let length = self.buckets.len();
        let wrapped = self.buckets.iter_mut().map(take).take_while(|bucket| bucket.next_id > 0);
        let wrapped: Vec<_> = wrapped.collect();
        self.buckets.resize(2 * length, Bucket::default());
        for at in 0..length {
            if let bucket @ Bucket { next_id: 1.., .. } = take(&mut self.buckets[at]) {
                self.put(bucket);
            }
        }
        wrapped.into_iter().for_each(|bucket| self.put(bucket));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn it_holds_what_a_set_holds_however_the_hashes_crowd() {
        // They crowd around the end of the table, so that runs of buckets wrap.
        let hash = |id: u32| (u64::from(id) * 7 % 13).wrapping_sub(6) ^ u64::from(id % 3) << 6;
        let (mut index, mut set, mut state) = (KeyIndex::default(), BTreeSet::new(), 1_u64);
        for ids in (1..=50).flat_map(|ids| [ids; 100]) {
            index.make_room(ids as usize);
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let id = (state >> 33) as u32 % ids;
            let find = |index: &KeyIndex, id| index.find(hash(id), |other| other == id);
            if let Some((at, _)) = find(&index, id) {
                assert!(set.remove(&id));
                index.vacate(at);
            } else {
                assert!(set.insert(id));
                index.add(hash(id), id);
            }
            assert!((0..ids).filter(|&id| find(&index, id).is_some()).eq(set.iter().copied()));
        }
    }
}
