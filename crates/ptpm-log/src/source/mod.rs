//! From an input to complete lines of UTF-8: unpacking, decoding and line ends.
//!
//! Each stage is handed bytes and gives back what it can. None pulls from the one before it,
//! which is how a live input is never waited on while there is something to hand over.

#[cfg(feature = "logs")]
mod encoding;
#[cfg(feature = "logs")]
mod gzip;
mod lines;

use std::io::{ErrorKind, Read};
use std::ops::Range;

pub(crate) use lines::{Lines, MAX_LINE, MAX_LINE_MIB};

use crate::LogError;
use crate::error::Fault;

/// The size of a read: what a pipe holds.
const BLOCK: usize = 64 << 10;
const GZIP_MAGIC: [u8; 3] = [0x1f, 0x8b, 0x08];

/// Some bytes of a log, perhaps none, or `None` at its end.
pub(crate) type Chunk<'a> = Result<Option<&'a [u8]>, Fault>;

/// The bytes of an input, unpacked if they are gzip.
pub(crate) struct Source<R> {
    input: R,
    block: Box<[u8]>,
    unused: Range<usize>,
    ended: bool,
    packing: Packing,
}

enum Packing {
    Unknown,
    None,
    #[cfg(feature = "logs")]
    Gzip(Box<gzip::Gzip>),
}

impl<R: Read> Source<R> {
    pub(crate) fn new(input: R) -> Self {
        let block = vec![0; BLOCK].into();
        Self { input, block, unused: 0..0, ended: false, packing: Packing::Unknown }
    }

    /// The next chunk, after at most one read.
    pub(crate) fn next(&mut self) -> Chunk<'_> {
        let unknown = matches!(self.packing, Packing::Unknown);
        if self.unused.is_empty() {
            self.unused = 0..0;
        }
        if !self.ended && (unknown || self.unused.is_empty()) {
            match self.input.read(&mut self.block[self.unused.end..]) {
                Ok(0) => self.ended = true,
                Ok(count) => self.unused.end += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(Some(&[])),
                Err(error) => return Err(Fault::Io(error.into())),
            }
        }
        let bytes = &self.block[self.unused.clone()];
        if unknown {
            if bytes.len() < GZIP_MAGIC.len() && !self.ended {
                return Ok(Some(&[]));
            }
            self.packing = match bytes.starts_with(&GZIP_MAGIC) {
                #[cfg(feature = "logs")]
                true => Packing::Gzip(Box::default()),
                #[cfg(not(feature = "logs"))]
                true => return Err(Fault::NeedsFeature("gzip")),
                false => Packing::None,
            };
        }
        #[cfg(feature = "logs")]
        if let Packing::Gzip(gzip) = &mut self.packing {
            return gzip.unpack(bytes, &mut self.unused.start);
        }
        self.unused = 0..0;
        Ok(Some(bytes).filter(|bytes| !bytes.is_empty()))
    }
}

/// Decodes a small text file as logs are decoded: UTF-8 with or without a byte-order mark, and
/// with the feature `logs` also UTF-16 and Windows-1252. Every line ends in `\n` afterwards.
///
/// ```
/// assert_eq!(ptpm_log::decode_text(b"\xEF\xBB\xBFa b\r\n")?, "a b\n");
/// # Ok::<(), ptpm_log::LogError>(())
/// ```
///
/// # Errors
/// If the bytes are in none of these encodings, or a line is over the limit of length.
pub fn decode_text(bytes: &[u8]) -> Result<String, LogError> {
    let (mut lines, mut text) = (Lines::default(), String::new());
    let mut chunks = bytes.chunks(BLOCK).map(Some).chain([None]);
    match chunks.try_for_each(|chunk| lines.push(chunk, &mut text)) {
        Ok(()) => Ok(text),
        Err(fault) => Err(fault.at(text.lines().count() as u64 + 1)),
    }
}
