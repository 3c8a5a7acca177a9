//! Looking ahead in a compressed file, to find where its blocks end.

use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

use rawzip::{FileReader, RangeReader};

/// The least that one read takes.
const READ: usize = 256 << 10;

/// A range of a file, and the bytes that have been read from its start.
pub(super) struct Window {
    reader: RangeReader<Arc<FileReader>>,
    pub bytes: Vec<u8>,
    /// The offset in the file of the first of `bytes`.
    pub offset: u64,
}

impl Window {
    pub(super) fn new(file: Arc<FileReader>, range: Range<u64>) -> Self {
        Self { offset: range.start, reader: RangeReader::new(file, range), bytes: Vec::new() }
    }

    /// The bytes at `place`, which are read if need be. `None` if the range ends sooner or reading fails.
    pub(super) fn get(&mut self, place: Range<usize>) -> Option<&[u8]> {
        if let Some(missing @ 1..) = place.end.checked_sub(self.bytes.len()) {
            let wanted = (missing.max(READ) as u64).min(self.reader.remaining());
            let start = self.bytes.len();
            self.bytes.resize(start + wanted as usize, 0);
            if self.reader.read_exact(&mut self.bytes[start..]).is_err() {
                self.bytes.truncate(start);
            }
        }
        self.bytes.get(place)
    }

    /// The number that the `len` bytes from `at` on spell, with the least significant first.
    pub(super) fn number(&mut self, at: usize, len: usize) -> Option<usize> {
        Some(self.get(at..at + len)?.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    }

    /// Whether the range ends exactly `len` bytes from here.
    pub(super) fn ends_after(&self, len: usize) -> bool {
        self.offset + len as u64 == self.reader.end_offset()
    }

    /// Removes the first `len` bytes, which have been read, and returns them.
    pub(super) fn take(&mut self, len: usize) -> Vec<u8> {
        self.offset += len as u64;
        let rest = self.bytes.split_off(len);
        std::mem::replace(&mut self.bytes, rest)
    }
}
