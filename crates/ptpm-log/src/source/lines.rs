//! Gathers bytes into complete lines of UTF-8 that end in `\n`.

use std::mem;

use memchr::{memchr, memchr_iter, memrchr};

#[cfg(feature = "logs")]
use super::encoding::{Utf16, push_windows_1252};
use crate::error::Fault;

pub(crate) const MAX_LINE_MIB: usize = 16;
pub(crate) const MAX_LINE: usize = MAX_LINE_MIB << 20;

/// The bytes that tell the encoding. No record is shorter, so waiting for them holds none back.
const SIGNATURE: usize = 4;

#[derive(Default)]
pub(crate) struct Lines {
    encoding: Encoding,
    /// The line that has not ended yet.
    partial: Vec<u8>,
    /// Whether the last byte was `\r`. It has ended its line, so a `\n` now is no line of its own.
    after_return: bool,
}

#[derive(Default)]
enum Encoding {
    #[default]
    Unknown,
    Utf8,
    #[cfg(feature = "logs")]
    Utf16(Box<Utf16>),
}

impl Lines {
    /// Appends to `text` the lines that `chunk` completes, up to the first fault. `None` is the
    /// end of the input. A chunk must be shorter than [`MAX_LINE`].
    pub(crate) fn push(&mut self, chunk: Option<&[u8]>, text: &mut String) -> Result<(), Fault> {
        let (bytes, last) = (chunk.unwrap_or_default(), chunk.is_none());
        match &mut self.encoding {
            Encoding::Unknown => {
                self.partial.extend(bytes);
                if self.partial.len() < SIGNATURE && !last {
                    return Ok(());
                }
                let head = mem::take(&mut self.partial);
                self.encoding = Encoding::of(&head)?;
                self.push(Some(head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&head)), text)?;
                return if last { self.push(None, text) } else { Ok(()) };
            }
            Encoding::Utf8 => match (memchr(b'\n', bytes), memrchr(b'\n', bytes)) {
                // The lines that lie wholly within the chunk need not be gathered first.
                (Some(first), Some(last)) if memchr(b'\r', bytes).is_none() => {
                    self.push_bytes(&bytes[..=first], text)?;
                    decode(&bytes[first + 1..=last], text)?;
                    self.push_bytes(&bytes[last + 1..], text)?;
                }
                _ => self.push_bytes(bytes, text)?,
            },
            #[cfg(feature = "logs")]
            Encoding::Utf16(decoder) => {
                let (decoded, result) = decoder.decode(bytes, last);
                self.push_bytes(decoded.as_bytes(), text).and(result)?;
            }
        }
        if last && !self.partial.is_empty() {
            self.push_bytes(b"\n", text)?;
        }
        Ok(())
    }

    fn push_bytes(&mut self, bytes: &[u8], text: &mut String) -> Result<(), Fault> {
        let Some(&last) = bytes.last() else { return Ok(()) };
        let old = self.partial.len();
        let mut from = usize::from(self.after_return && bytes[0] == b'\n');
        for at in memchr_iter(b'\r', bytes) {
            self.partial.extend_from_slice(&bytes[from..at]);
            self.partial.push(b'\n');
            from = at + 1 + usize::from(bytes.get(at + 1) == Some(&b'\n'));
        }
        self.partial.extend_from_slice(&bytes[from..]);
        self.after_return = last == b'\r';

        let new = &self.partial[old..];
        if old + memchr(b'\n', new).unwrap_or(new.len()) > MAX_LINE {
            return Err(Fault::LongLine);
        }
        let Some(end) = memrchr(b'\n', new).map(|end| old + end + 1) else { return Ok(()) };
        decode(&self.partial[..end], text)?;
        self.partial.drain(..end);
        Ok(())
    }
}

fn decode(lines: &[u8], text: &mut String) -> Result<(), Fault> {
    match str::from_utf8(lines) {
        Ok(lines) => text.push_str(lines),
        Err(_) => push_windows_1252(lines, text)?,
    }
    Ok(())
}

impl Encoding {
    /// The encoding of a file that begins with `head`.
    fn of(head: &[u8]) -> Result<Self, Fault> {
        let foreign = match head {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                "UTF-32; convert it with `iconv -f UTF-32 -t UTF-8`"
            }
            [0xff, 0xfe, ..] | [1..0x80, 0, 1..0x80, 0, ..] => return Self::utf16(false),
            [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..0x80, ..] => return Self::utf16(true),
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                "a spreadsheet or a zip archive; save it as CSV, or unpack it"
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] => "packed with zstd; pipe it through `zstd -dc`",
            [0xfd, b'7', b'z', b'X', ..] => "packed with xz; pipe it through `xz -dc`",
            _ => return Ok(Self::Utf8),
        };
        Err(Fault::Foreign(foreign))
    }

    #[cfg(feature = "logs")]
    fn utf16(big_endian: bool) -> Result<Self, Fault> {
        Ok(Self::Utf16(Box::new(Utf16::new(big_endian))))
    }

    #[cfg(not(feature = "logs"))]
    fn utf16(_big_endian: bool) -> Result<Self, Fault> {
        Err(Fault::NeedsFeature("UTF-16"))
    }
}

/// Appends the lines before the first that is not UTF-8.
#[cfg(not(feature = "logs"))]
fn push_windows_1252(lines: &[u8], text: &mut String) -> Result<(), Fault> {
    let valid = lines.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    text.push_str(&valid[..valid.rfind('\n').map_or(0, |end| end + 1)]);
    Err(Fault::NeedsFeature("text that is not UTF-8"))
}
