//! Finds where pending bytes can be cut into whole lines, looking at as few of them as it can.

use memchr::{memchr, memchr_iter, memchr2, memrchr, memrchr2};

use super::buffer::ByteQueue;
use crate::limits::MAX_LINE;

/// What the front of some bytes is.
pub(crate) enum Front {
    /// Whole lines of this length.
    Lines(usize),
    /// A line over the limit, the rest of which is dropped as it comes.
    LongLine,
    /// Part of a line, or nothing.
    Unfinished,
}

#[derive(Debug, Default)]
pub(crate) struct LineEnds {
    /// Whether a `\r` by itself is part of its line.
    pub(crate) keeps_returns: bool,
    /// How many of the pending bytes are known to hold no line end.
    searched: usize,
    /// Whether the last byte taken was `\r`. It has ended its line, so a `\n` now is no line.
    after_return: bool,
    is_dropping: bool,
}

impl LineEnds {
    fn first(&self, bytes: &[u8]) -> Option<usize> {
        if self.keeps_returns { memchr(b'\n', bytes) } else { memchr2(b'\n', b'\r', bytes) }
    }

    /// The length of the whole lines in `bytes`.
    pub(crate) fn whole_length(&self, bytes: &[u8]) -> usize {
        let last =
            if self.keeps_returns { memrchr(b'\n', bytes) } else { memrchr2(b'\n', b'\r', bytes) };
        last.map_or(0, |last| last + 1)
    }

    /// Whether the pending bytes begin a line, whatever comes next.
    pub(crate) fn is_at_line_start(&self) -> bool {
        !self.after_return && !self.is_dropping
    }

    /// Drops what belongs to a line that has been dealt with.
    pub(crate) fn tidy(&mut self, pending: &mut ByteQueue) {
        if self.is_dropping {
            let end = self.first(pending.bytes());
            self.drop_front(pending, end.map_or(pending.len(), |end| end + 1));
            self.is_dropping = end.is_none();
        }
        if self.after_return
            && let Some(&first) = pending.bytes().first()
        {
            pending.consume(usize::from(first == b'\n'));
            self.after_return = false;
        }
    }

    /// The front of `pending`: the lines that fit `size`, or else the first.
    pub(crate) fn front(&mut self, pending: &mut ByteQueue, size: usize) -> Front {
        self.tidy(pending);
        let bytes = pending.bytes();
        let first = self.first(&bytes[self.searched..]).map(|end| self.searched + end);
        self.searched = first.unwrap_or(bytes.len());
        match first {
            _ if self.searched > MAX_LINE => {
                self.is_dropping = true;
                Front::LongLine
            }
            Some(first) => {
                Front::Lines(self.whole_length(&bytes[..size.clamp(first + 1, bytes.len())]))
            }
            None => Front::Unfinished,
        }
    }

    /// Notes that these bytes are taken from the front.
    pub(crate) fn note_taken(&mut self, bytes: &[u8]) {
        (self.searched, self.after_return) = (0, !self.keeps_returns && bytes.ends_with(b"\r"));
    }

    pub(crate) fn drop_front(&mut self, pending: &mut ByteQueue, length: usize) {
        self.note_taken(&pending.bytes()[..length]);
        pending.consume(length);
    }

    /// Drops the first `count` lines.
    pub(crate) fn drop_lines(&mut self, pending: &mut ByteQueue, count: u64) {
        for _ in 0..count {
            self.drop_front(
                pending,
                self.first(pending.bytes()).map_or(pending.len(), |end| end + 1),
            );
            self.tidy(pending);
        }
    }
}

/// The length of the most `lines` that hold an even number of quotes, and so probably end a row.
/// If none do, it is that of all.
pub(crate) fn length_outside_quotes(lines: &[u8]) -> usize {
    let is_odd = |bytes| memchr_iter(b'"', bytes).count() % 2 == 1;
    let (mut length, mut is_open) = (lines.len(), is_odd(lines));
    while is_open && let Some(end) = memrchr2(b'\n', b'\r', &lines[..length - 1]) {
        is_open ^= is_odd(&lines[end + 1..length]);
        length = end + 1;
    }
    if is_open { lines.len() } else { length }
}
