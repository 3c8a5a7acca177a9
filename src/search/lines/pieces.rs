//! A text of lines, read piece by piece.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::Result;
use crate::error::InFile;
use crate::input::Source;
use crate::search::stream::Stream;

/// A piece stays in the second-level cache between being read and being scanned. The size is also
/// that of GNU grep's reads, so both take a file to be binary from the same place on.
pub(in crate::search) const PIECE: usize = 96 << 10;

/// Follows a piece, so that a scanner can read past the end without copying.
pub(super) const SLACK: usize = 4 << 10;

pub(in crate::search) struct Pieces {
    reader: Reader,
    /// The length of a plain file when it was opened.
    size: Option<u64>,
    /// The text has CR alone for its line ends, which are turned into LF.
    cr_ends_lines: bool,
    /// In such a text of unknown size, a CR at the end of a piece waits for the byte after it.
    held_cr: AtomicBool,
}

enum Reader {
    /// Read at offsets, by any number of threads.
    Plain { file: File, start: u64, name: PathBuf },
    /// Read in order. Pieces are filled, so that their edges do not depend on timing.
    InOrder(Mutex<Stream>),
    /// Read in order, a piece being whatever has arrived.
    Live(Mutex<Stream>),
}

/// How many bytes a read gave, and whether the file ends with them.
pub(in crate::search) struct Portion {
    pub len: usize,
    pub end: Option<Result<()>>,
}

impl Pieces {
    /// `stream` is called unless the source is a large regular file.
    pub(in crate::search) fn new(
        source: Source,
        live: bool,
        cr_ends_lines: bool,
        stream: impl FnOnce(Source) -> io::Result<Stream>,
    ) -> Result<Self> {
        let size = source.size_hint();
        let reader = match source.plain() {
            Some((file, range)) if size > Some(PIECE as u64) => {
                let name = source.name().to_owned();
                Reader::Plain { file: file.try_clone().in_file(&name)?, start: range.start, name }
            }
            _ if live => Reader::Live(stream(source)?.into()),
            _ => Reader::InOrder(stream(source)?.into()),
        };
        Ok(Self { reader, size, cr_ends_lines, held_cr: false.into() })
    }

    /// The number of pieces, if they can be read in any order.
    pub(in crate::search) fn count(&self) -> Option<u64> {
        Some(self.size?.div_ceil(PIECE as u64).max(1))
    }

    /// Reads piece `index` into `buffer`, which has [`PIECE`] bytes.
    pub(in crate::search) fn read(&self, index: u64, buffer: &mut [u8]) -> Portion {
        if !self.cr_ends_lines {
            return self.read_bytes(index, buffer);
        }
        buffer[0] = b'\r';
        let held = usize::from(self.held_cr.swap(false, Relaxed));
        let mut portion = self.read_bytes(index, &mut buffer[held..]);
        portion.len += held;
        // What follows the piece, if that decides about its last byte.
        let mut after = [0];
        if portion.end.is_none() && buffer[..portion.len].ends_with(b"\r") {
            if let Reader::Plain { file, start, .. } = &self.reader {
                // The next piece reports a failure.
                let _ = read_at(file, &mut after, start + (index + 1) * PIECE as u64);
            } else {
                self.held_cr.store(true, Relaxed);
                portion.len -= 1;
                after = *b"\r";
            }
        }
        for at in 0..portion.len {
            if buffer[at] == b'\r' && *buffer[..portion.len].get(at + 1).unwrap_or(&after[0]) != b'\n' {
                buffer[at] = b'\n';
            }
        }
        portion
    }

    fn read_bytes(&self, index: u64, buffer: &mut [u8]) -> Portion {
        let offset = index * PIECE as u64;
        let len = self.size.map_or(buffer.len(), |size| (size - offset).min(PIECE as u64) as usize);
        let mut portion = match &self.reader {
            Reader::Plain { file, start, name } => fill(&mut buffer[..len], |rest, done| {
                Ok(read_at(file, rest, start + offset + done as u64).in_file(name)?)
            }),
            Reader::InOrder(source) => {
                let mut source = source.lock().expect("no reader panics");
                // A read into all of the buffer goes past the source's own.
                fill(buffer, |rest, done| if done < len { source.read(rest) } else { Ok(0) })
            }
            Reader::Live(stream) => arrived(stream.lock().expect("no reader panics").read(buffer)),
        };
        if self.count() == Some(index + 1) {
            portion.end.get_or_insert(Ok(()));
        }
        portion
    }
}

fn arrived(read: io::Result<usize>) -> Portion {
    match read {
        Ok(len) => Portion { len, end: (len == 0).then_some(Ok(())) },
        Err(error) => Portion { len: 0, end: Some(Err(error.into())) },
    }
}

fn fill(buffer: &mut [u8], mut read: impl FnMut(&mut [u8], usize) -> io::Result<usize>) -> Portion {
    let mut len = 0;
    while len < buffer.len() {
        match read(&mut buffer[len..], len) {
            Ok(more @ 1..) => len += more,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            ending => return Portion { len, ..arrived(ending) },
        }
    }
    Portion { len, end: None }
}

fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_at(file, buffer, offset);
    #[cfg(windows)]
    return std::os::windows::fs::FileExt::seek_read(file, buffer, offset);
}
