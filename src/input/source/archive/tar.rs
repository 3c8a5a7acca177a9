//! The files of a tar archive, in any of its dialects. tar-core parses the headers.
//!
//! Reading goes on after the end marker, as with `tar --ignore-zeros`, so that archives which were joined with
//! `cat` are read whole. After a damaged header it goes on at the next valid one.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::sync::{Arc, Mutex};

use rawzip::{FileReader, RangeReader};
use tar_core::parse::{Limits, ParseEvent, ParsedEntry, Parser};
use tar_core::{EntryType, HEADER_SIZE};

use super::entry::{Entries, Entry};
use super::sparse::{SHORTENED, Sparse};
use crate::input::source::detect::Stream;
use crate::threads::lock;
use crate::{Error, ErrorKind, Result};

/// An entry of a stream up to this size is read into memory, so that another thread can go on to the next.
const MOST_BUFFERED: u64 = 2 << 20;

/// Limits on one entry's headers. Extended attributes may take some megabytes, and a map has a region for each hole.
const LIMITS: Limits = Limits {
    max_metadata_size: 16 << 20,
    max_path_len: Some(1 << 16),
    max_pending_entries: 16,
    max_sparse_entries: 1 << 20,
};

/// The entries of an archive that is read in order.
pub(in crate::input) fn of_stream(bytes: Stream) -> Entries {
    Tar::entries(bytes, None)
}

/// The entries of an archive that is a range of a regular file. They can be read at the same time.
pub(in crate::input) fn of_file(file: File, range: Range<u64>) -> Entries {
    Tar::entries(Box::new(io::empty()), Some((FileReader::from(file).into(), range)))
}

fn truncated() -> Error {
    Error::new(ErrorKind::Io, "the tar archive is truncated")
}

/// The archive's bytes, which it shares with the entry that is being read from them.
struct Input {
    bytes: Stream,
    position: u64,
    /// Somebody has been given an error, and nothing can be read after it.
    has_failed: bool,
}

struct Tar {
    input: Arc<Mutex<Input>>,
    file: Option<(Arc<FileReader>, Range<u64>)>,
    next_header: u64,
    /// An error has said that a header is damaged, and no valid one has followed yet.
    is_lost: bool,
}

impl Tar {
    fn entries(bytes: Stream, file: Option<(Arc<FileReader>, Range<u64>)>) -> Entries {
        let mut tar = Self { input: Input::of(bytes), file, next_header: 0, is_lost: false };
        Box::new(std::iter::from_fn(move || tar.next().transpose()))
    }

    fn next(&mut self) -> Result<Option<Entry>> {
        let mut is_after_end_marker = false;
        let mut headers = Vec::new();
        while !lock(&self.input).has_failed {
            headers.clear();
            self.skip_to_header()?;
            let len = lock(&self.input).read_up_to(HEADER_SIZE as u64, &mut headers)?;
            self.next_header += len;
            let is_zeros = headers.iter().all(|&byte| byte == 0);
            if len < HEADER_SIZE as u64 {
                lock(&self.input).has_failed = true;
                return if is_after_end_marker && is_zeros || self.is_lost {
                    Ok(None)
                } else {
                    Err(truncated())
                };
            }
            is_after_end_marker = is_zeros;
            if !is_zeros && let Some(entry) = self.parse(&mut headers)? {
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }

    fn skip_to_header(&mut self) -> Result<()> {
        let mut input = lock(&self.input);
        if let Some((file, whole)) = &self.file {
            let start = whole.start.saturating_add(self.next_header).min(whole.end);
            input.bytes = Box::new(RangeReader::new(file.clone(), start..whole.end));
            input.position = self.next_header;
        }
        let gap = self.next_header - input.position;
        Ok(io::copy(&mut input.by_ref().take(gap), &mut io::sink()).map(drop)?)
    }

    /// Reads the rest of the headers that begin with the block in `headers`. `None` if they are not those of a file.
    fn parse(&mut self, headers: &mut Vec<u8>) -> Result<Option<Entry>> {
        let start = self.next_header - HEADER_SIZE as u64;
        let mut parser = Parser::new(LIMITS);
        parser.set_allow_empty_path(true);
        // An owner or a time that cannot be read is no reason to lose the file.
        parser.set_ignore_pax_errors(true);
        loop {
            let (entry, sparse) = match parser.parse(headers) {
                Ok(ParseEvent::NeedData { min_bytes }) => {
                    let wanted = (min_bytes.next_multiple_of(HEADER_SIZE).max(headers.len() + 1)
                        - headers.len()) as u64;
                    lock(&self.input).read_exactly(wanted, headers)?;
                    self.next_header += wanted;
                    continue;
                }
                Ok(ParseEvent::Entry { entry, .. }) => (entry, None),
                Ok(ParseEvent::SparseEntry { entry, sparse_map, real_size, .. }) => {
                    let sparse = Sparse::new(&sparse_map, entry.size, real_size);
                    (entry, Some(sparse))
                }
                Ok(ParseEvent::GlobalExtensions { .. } | ParseEvent::End { .. }) => return Ok(None),
                Err(_) if self.is_lost => return Ok(None),
                Err(error) => {
                    self.is_lost = true;
                    return Err(Error::new(
                        ErrorKind::Io,
                        format!("the tar archive is damaged at byte {start}: {error}"),
                    ));
                }
            };
            self.is_lost = false;
            return self.entry(&entry, sparse);
        }
    }

    fn entry(&mut self, header: &ParsedEntry, sparse: Option<Result<Sparse>>) -> Result<Option<Entry>> {
        let start = self.next_header;
        // A folder's size is a hint for the file system, and has no data.
        let size = if header.is_dir() { 0 } else { header.size };
        self.next_header =
            start.saturating_add(size.div_ceil(HEADER_SIZE as u64).saturating_mul(HEADER_SIZE as u64));
        // POSIX takes an unknown type for a file. GNU's D and V are the listing of a folder and a volume's label.
        let is_file = match header.entry_type {
            EntryType::Other(kind) => !b"DV".contains(&kind),
            kind => {
                matches!(kind, EntryType::Regular | EntryType::Continuous | EntryType::GnuSparse) || size > 0
            }
        };
        if !is_file || size == 0 && header.path.ends_with(b"/") {
            return Ok(None);
        }
        let holds_up_archive = self.file.is_none() && size > MOST_BUFFERED;
        let bytes = match &self.file {
            Some((file, whole)) => {
                let range = [start, start.saturating_add(size)]
                    .map(|at| whole.start.saturating_add(at).min(whole.end));
                let bytes = Box::new(RangeReader::new(file.clone(), range[0]..range[1]));
                Box::new(Contents { input: Input::of(bytes), left: size })
            }
            None if holds_up_archive => Box::new(Contents { input: self.input.clone(), left: size }),
            None => self.buffered(size),
        };
        let doubt = matches!(sparse, Some(Ok(Sparse { is_shortened: true, .. }))).then_some(SHORTENED);
        let open = || match sparse {
            Some(sparse) => Ok(sparse?.fill(bytes)),
            None => Ok(bytes),
        };
        Ok(Some(Entry { holds_up_archive, doubt, ..Entry::new(header.path.to_vec(), open) }))
    }

    /// Reads an entry into memory. If that fails, the entry is truncated, and the next header gives the cause.
    fn buffered(&mut self, size: u64) -> Stream {
        let mut bytes = Vec::with_capacity(size as usize);
        let mut input = lock(&self.input);
        let left = size - input.read_up_to(size, &mut bytes).unwrap_or(bytes.len() as u64);
        input.has_failed = false;
        Box::new(Cursor::new(bytes).chain(Contents { input: Input::of(Box::new(io::empty())), left }))
    }
}

impl Input {
    fn of(bytes: Stream) -> Arc<Mutex<Self>> {
        Arc::new(Self { bytes, position: 0, has_failed: false }.into())
    }

    /// Appends `len` bytes to `out`, or all that are left, and returns their number.
    fn read_up_to(&mut self, len: u64, out: &mut Vec<u8>) -> Result<u64> {
        Ok(self.take(len).read_to_end(out)? as u64)
    }

    fn read_exactly(&mut self, len: u64, out: &mut Vec<u8>) -> Result<()> {
        self.has_failed = self.read_up_to(len, out)? < len;
        if self.has_failed { Err(truncated()) } else { Ok(()) }
    }
}

impl Read for Input {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let read = self.bytes.read(out);
        self.position += *read.as_ref().unwrap_or(&0) as u64;
        self.has_failed |= read.as_ref().is_err_and(|error| error.kind() != io::ErrorKind::Interrupted);
        read
    }
}

/// The bytes of one entry.
struct Contents {
    input: Arc<Mutex<Input>>,
    left: u64,
}

impl Read for Contents {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut input = lock(&self.input);
        let count = input.by_ref().take(self.left).read(out)?;
        if count == 0 && self.left > 0 && !out.is_empty() {
            return Err(truncated().into());
        }
        self.left -= count as u64;
        Ok(count)
    }
}
