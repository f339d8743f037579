//! Appending to a buffer of bytes.

use std::fmt;

/// Appends the first `length` of `bytes`. A copy of a fixed size is a few instructions, where one
/// of any size is a call.
#[inline(always)]
pub(crate) fn push_first<const N: usize>(out: &mut Vec<u8>, bytes: &[u8; N], length: usize) {
    let end = out.len() + length;
    out.extend_from_slice(bytes);
    out.truncate(end);
}

/// Appends what `write` writes as text.
#[inline(always)]
pub(crate) fn push_text(out: &mut Vec<u8>, write: impl FnOnce(&mut Utf8<'_>) -> fmt::Result) {
    // Only the writer could fail, and it does not.
    let _ = write(&mut Utf8(out));
}

/// A buffer of bytes that takes text.
pub(crate) struct Utf8<'a>(&'a mut Vec<u8>);

impl fmt::Write for Utf8<'_> {
    #[inline(always)]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.extend_from_slice(text.as_bytes());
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
