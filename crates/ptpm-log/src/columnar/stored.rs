//! Bytes that any thread can read at any place, as formats with a footer need.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use super::damage::Damage;

/// The most that is taken from a pipe, since all of it has to be held.
const MAX_PIPED_MIB: u64 = 512;

trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// A whole file.
#[derive(Clone)]
pub(super) struct StoredBytes {
    bytes: Arc<Mutex<dyn Seekable>>,
    length: u64,
}

impl StoredBytes {
    /// The length of `file`, if it is a regular one of which just `head` has been read.
    pub(super) fn length_of(mut file: &File, head: &[u8]) -> Option<u64> {
        let metadata = file.metadata().ok().filter(|metadata| metadata.is_file())?;
        (file.stream_position().ok()? == head.len() as u64).then_some(metadata.len())
    }

    pub(super) fn of_file(file: File, length: u64) -> Self {
        Self { bytes: Arc::new(Mutex::new(file)), length }
    }

    pub(super) fn of_stream(input: impl Read) -> Result<Self, Damage> {
        let (mut bytes, most) = (Vec::new(), MAX_PIPED_MIB << 20);
        match input.take(most + 1).read_to_end(&mut bytes).map(|length| length as u64) {
            Ok(length) if length <= most => {
                Ok(Self { bytes: Arc::new(Mutex::new(io::Cursor::new(bytes))), length })
            }
            Err(error) if error.kind() != io::ErrorKind::OutOfMemory => Err(error.into()),
            _ => Err(Damage::Refused(format!(
                "its index is at its end, so from a pipe all of it is held in memory, \
                 up to {MAX_PIPED_MIB} MiB; name the file instead"
            ))),
        }
    }

    pub(super) fn len(&self) -> u64 {
        self.length
    }

    /// So many bytes from `start` on. No memory is taken unless the file has them.
    pub(super) fn read(&self, start: u64, length: u64) -> io::Result<Vec<u8>> {
        if start.checked_add(length).is_none_or(|end| end > self.length) {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(usize::try_from(length).unwrap_or(usize::MAX))?;
        let mut file = self.bytes.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(start))?;
        match (&mut *file).take(length).read_to_end(&mut bytes)? as u64 {
            read if read == length => Ok(bytes),
            _ => Err(io::ErrorKind::UnexpectedEof.into()),
        }
    }

    /// The footer of a file that ends in it, its length in four bytes, and `magic`.
    pub(super) fn footer(&self, magic: &[u8]) -> Result<Vec<u8>, Damage> {
        let tail_length = 4 + magic.len() as u64;
        let end = self.length.saturating_sub(tail_length);
        let tail = self.read(end, tail_length)?;
        let start = match tail.split_first_chunk() {
            Some((length, found)) if found == magic => {
                end.checked_sub(u32::from_le_bytes(*length).into())
            }
            _ => return Err(Damage::broken("its footer is missing")),
        };
        let start = start.ok_or(Damage::broken("its footer claims to be longer than the file"))?;
        Ok(self.read(start, end - start)?)
    }

    /// The bytes from `start` on, as a stream.
    pub(super) fn stream_from(&self, start: u64) -> StoredTail {
        StoredTail { stored: self.clone(), start }
    }
}

/// The rest of a file.
pub(super) struct StoredTail {
    stored: StoredBytes,
    start: u64,
}

impl Read for StoredTail {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.stored.bytes.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.start.min(self.stored.length)))?;
        let read = file.read(buffer)?;
        self.start += read as u64;
        Ok(read)
    }
}
