//! Unpacks gzip a bounded piece at a time.

use std::io::{self, Write};

use flate2::write::MultiGzDecoder;

use super::Chunk;
use crate::error::Fault;

/// The decoder is the writing kind, because the reading kind waits for more input while it still
/// holds output.
pub(super) struct Gzip(MultiGzDecoder<Vec<u8>>);

impl Default for Gzip {
    fn default() -> Self {
        Self(MultiGzDecoder::new(Vec::new()))
    }
}

impl Gzip {
    /// Unpacks the front of `packed` and adds its length to `used`. No bytes mark the end.
    pub(super) fn unpack(&mut self, packed: &[u8], used: &mut usize) -> Chunk<'_> {
        let damaged = |error: io::Error| Fault::Gzip(error.into());
        self.0.get_mut().clear();
        if packed.is_empty() {
            return self.0.try_finish().map(|()| None).map_err(damaged);
        }
        match self.0.write(packed).map_err(damaged)? {
            0 => return Err(damaged(io::ErrorKind::InvalidData.into())),
            count => *used += count,
        }
        self.0.flush().map_err(damaged)?;
        Ok(Some(self.0.get_ref()))
    }
}
