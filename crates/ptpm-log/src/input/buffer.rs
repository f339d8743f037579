//! Bytes in transit, in room that is used again.

use std::sync::{Mutex, PoisonError};
use std::{fmt, mem};

/// A queue of bytes. Its room stays initialized, so that reading into it costs no zeroing.
#[derive(Default)]
pub(crate) struct ByteQueue {
    room: Vec<u8>,
    start: usize,
    end: usize,
}

impl From<Vec<u8>> for ByteQueue {
    fn from(room: Vec<u8>) -> Self {
        Self { start: 0, end: room.len(), room }
    }
}

impl ByteQueue {
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.room[self.start..self.end]
    }

    #[cfg(feature = "logs")]
    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.room[self.start..self.end]
    }

    pub(crate) fn len(&self) -> usize {
        self.end - self.start
    }

    /// Drops the first `count` bytes.
    pub(crate) fn consume(&mut self, count: usize) {
        self.start += count;
    }

    /// Keeps the first `length` bytes.
    pub(crate) fn truncate(&mut self, length: usize) {
        self.end = self.start + length;
    }

    /// Room for `size` more bytes, which count once they are [added](Self::add).
    pub(crate) fn spare(&mut self, size: usize) -> &mut [u8] {
        if self.start > 0 && (self.start == self.end || self.room.len() < self.end + size) {
            self.room.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.len());
        }
        if self.room.len() < self.end + size {
            // With some to spare, since a little is left of each read.
            let needed = self.end + size + size / 16;
            self.room.reserve_exact(needed.max(2 * self.end) - self.room.len());
            self.room.resize(needed, 0);
        }
        &mut self.room[self.end..self.end + size]
    }

    pub(crate) fn add(&mut self, count: usize) {
        self.end += count;
    }

    pub(crate) fn extend(&mut self, bytes: &[u8]) {
        self.spare(bytes.len()).copy_from_slice(bytes);
        self.add(bytes.len());
    }

    /// Takes the first `count` bytes away. Whichever is less is copied, they or the rest, but a
    /// few bytes never take a large room with them.
    pub(crate) fn take(&mut self, count: usize, pool: &QueuePool) -> Self {
        if count < self.len() / 2 || count < SMALL {
            let taken = self.bytes()[..count].to_vec();
            self.consume(count);
            return taken.into();
        }
        let mut rest = pool.take();
        rest.extend(&self.bytes()[count..]);
        self.truncate(count);
        mem::replace(self, rest)
    }
}

impl fmt::Debug for ByteQueue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.len())
    }
}

/// Room that is smaller or larger than this is not kept, and nor is more of it.
const SMALL: usize = 16 << 10;
const LARGE: usize = 4 << 20;
const MOST_KEPT: usize = 64;

/// Room that no chunk is using.
#[derive(Debug, Default)]
pub(crate) struct QueuePool(Mutex<Vec<ByteQueue>>);

impl QueuePool {
    /// An empty queue: the last one given back, whose room may still be in the cache.
    pub(crate) fn take(&self) -> ByteQueue {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default()
    }

    pub(crate) fn give_back(&self, queue: ByteQueue) {
        if (SMALL..LARGE).contains(&queue.room.len()) {
            let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let has_room = kept.len() < MOST_KEPT;
            kept.extend(has_room.then_some(ByteQueue { start: 0, end: 0, ..queue }));
        }
    }
}
