//! Appending to a buffer of bytes.

use std::fmt;

/// What short cells are appended to.
pub(crate) trait Append {
    /// Appends the first `length` of `bytes`. A copy of a fixed size is a few instructions, where
    /// one of any size is a call.
    fn push_first<const N: usize>(&mut self, bytes: &[u8; N], length: usize);

    #[inline(always)]
    fn push_byte(&mut self, byte: u8) {
        self.push_first(&[byte], 1);
    }
}

impl Append for Vec<u8> {
    #[inline(always)]
    fn push_first<const N: usize>(&mut self, bytes: &[u8; N], length: usize) {
        let end = self.len() + length;
        self.extend_from_slice(bytes);
        self.truncate(end);
    }
}

/// The bytes of a [`LinePage`] that are filled before it is flushed.
const PAGE: usize = 4096;
/// How much may be appended to a page after [`LinePage::make_room`].
pub(crate) const ROOM: usize = 192;

pub(crate) type LinePageBytes = [u8; 2 * PAGE + ROOM];

/// A buffer before a vector. Its length stays in a register, where that of a vector is stored and
/// loaded again around every write.
pub(crate) struct LinePage<'a> {
    bytes: &'a mut LinePageBytes,
    length: usize,
    out: &'a mut Vec<u8>,
}

impl<'a> LinePage<'a> {
    #[inline(always)]
    pub(crate) fn new(bytes: &'a mut LinePageBytes, out: &'a mut Vec<u8>) -> Self {
        Self { bytes, length: 0, out }
    }

    #[inline(always)]
    pub(crate) fn make_room(&mut self) {
        if self.length >= PAGE {
            self.flush();
        }
    }

    /// Moves all to the vector, and gives that for writing what may be long.
    #[inline(always)]
    pub(crate) fn flush(&mut self) -> &mut Vec<u8> {
        self.out.extend_from_slice(&self.bytes[..std::mem::take(&mut self.length)]);
        self.out
    }

    #[inline(always)]
    pub(crate) fn push_slice(&mut self, bytes: &[u8]) {
        self.next(bytes.len()).copy_from_slice(bytes);
        self.length += bytes.len();
    }

    /// The remainder changes nothing, but shows the compiler that no bound needs a check.
    #[inline(always)]
    fn next(&mut self, count: usize) -> &mut [u8] {
        &mut self.bytes[self.length % (2 * PAGE)..][..count]
    }
}

impl Append for LinePage<'_> {
    #[inline(always)]
    fn push_first<const N: usize>(&mut self, bytes: &[u8; N], length: usize) {
        self.next(N).copy_from_slice(bytes);
        self.length += length;
    }
}

/// Appends what `write` writes as text.
#[inline(always)]
pub(crate) fn push_text(out: &mut Vec<u8>, write: impl FnOnce(&mut Utf8<'_>) -> fmt::Result) {
    // Only the writer could fail, and it does not.
    let _ = write(&mut Utf8(out));
}

/// A buffer of bytes that takes text.
pub(crate) struct Utf8<'a>(pub(crate) &'a mut Vec<u8>);

impl fmt::Write for Utf8<'_> {
    #[inline(always)]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // Most are the names of variables, and copying a few bytes is quicker than a call.
        match *text.as_bytes() {
            [a] => self.0.push(a),
            [a, b] => self.0.extend_from_slice(&[a, b]),
            [a, b, c] => self.0.extend_from_slice(&[a, b, c]),
            [a, b, c, d] => self.0.extend_from_slice(&[a, b, c, d]),
            [a, b, c, d, e] => self.0.extend_from_slice(&[a, b, c, d, e]),
            ref bytes => self.0.extend_from_slice(bytes),
        }
        Ok(())
    }

    #[inline(always)]
    fn write_char(&mut self, letter: char) -> fmt::Result {
        if letter.is_ascii() {
            self.0.push(letter as u8);
            return Ok(());
        }
        self.write_str(letter.encode_utf8(&mut [0; 4]))
    }
}
