//! An open file, read piece by piece.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::flags::Plan;
use super::opening::Opener;
use super::walk::{Entry, Kind};
use crate::error::InFile;
use crate::input::source::same_file::is_same_file;
use crate::input::{Options, Source};
use crate::{Error, Result};

/// A piece stays in the second-level cache between being read and being scanned. The size is also
/// that of GNU grep's reads, so both take a file to be binary from the same place on.
pub(super) const PIECE: usize = 96 << 10;

/// How soon a thread that waits on a live input notices that it is no longer wanted.
const HEARTBEAT: Duration = Duration::from_millis(20);

pub(super) struct Pieces {
    reader: Reader,
    /// The length of a plain file when it was opened.
    size: Option<u64>,
    /// The text has CR alone for its line ends, which are turned into LF.
    cr_ends_lines: bool,
    /// In such a text of unknown size, a CR at the end of a piece waits for the byte after it.
    held_cr: AtomicBool,
    abandoned: AtomicBool,
}

enum Reader {
    /// Read at offsets, by any number of threads. Unlike a map, this survives a file that shrinks.
    Plain { file: File, start: u64, name: PathBuf },
    /// Read in order. Pieces are filled, so that their edges do not depend on timing.
    InOrder(Mutex<Source>),
    /// Read in order, a piece being whatever has arrived.
    Live(Mutex<Source>),
    /// The same, from a thread that is left behind if the search ends while it waits.
    Relayed(Mutex<Receiver<io::Result<Vec<u8>>>>),
}

/// How many bytes a read gave, and whether the file ends with them.
pub(super) struct Portion {
    pub len: usize,
    pub end: Option<Result<()>>,
}

impl Pieces {
    pub(super) fn open(
        entry: &Entry,
        plan: &Plan,
        options: &Options,
        threads: usize,
        opener: &mut Opener,
    ) -> Result<Self> {
        let mut source = Source::open_with(&entry.path, options, |path| opener.open(path))?;
        if let (Some(output), Some((file, _))) = (&plan.output, source.plain())
            && is_same_file(output, &file.metadata().in_file(&entry.name)?)
        {
            return Err(Error::invalid("the input file is also the output").in_file(&entry.name));
        }
        let live = matches!(entry.kind, Kind::Live) && source.plain().is_none();
        let cr_ends_lines = !options.raw && plan.terminator == b'\n' && source.ends_lines_with_cr()?;
        let size = source.size_hint();
        let reader = match source.plain() {
            Some((file, range)) if size > Some(PIECE as u64) => {
                let name = source.name().to_owned();
                Reader::Plain { file: file.try_clone().in_file(&name)?, start: range.start, name }
            }
            _ if !live => Reader::InOrder(source.into()),
            _ if threads == 1 => Reader::Live(source.into()),
            _ => Reader::Relayed(relay(source)?.into()),
        };
        Ok(Self { reader, size, cr_ends_lines, held_cr: false.into(), abandoned: false.into() })
    }

    /// The number of pieces, if they can be read in any order.
    pub(super) fn count(&self) -> Option<u64> {
        Some(self.size?.div_ceil(PIECE as u64).max(1))
    }

    pub(super) fn is_live(&self) -> bool {
        matches!(self.reader, Reader::Live(_) | Reader::Relayed(_))
    }

    /// Ends a wait for input.
    pub(super) fn abandon(&self) {
        self.abandoned.store(true, Relaxed);
    }

    /// Reads piece `index` into `buffer`, which has [`PIECE`] bytes.
    pub(super) fn read(&self, index: u64, buffer: &mut [u8]) -> Portion {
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
            Reader::Live(source) => {
                arrived(read_once(&mut *source.lock().expect("no reader panics"), buffer))
            }
            Reader::Relayed(relay) => arrived(self.receive(&relay.lock().expect("no reader panics"), buffer)),
        };
        if self.count() == Some(index + 1) {
            portion.end.get_or_insert(Ok(()));
        }
        portion
    }

    fn receive(&self, relay: &Receiver<io::Result<Vec<u8>>>, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match relay.recv_timeout(HEARTBEAT) {
                Ok(bytes) => return bytes?.as_slice().read(buffer),
                Err(RecvTimeoutError::Timeout) if !self.abandoned.load(Relaxed) => {}
                Err(_) => return Ok(0),
            }
        }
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

fn read_once(source: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match source.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

fn relay(mut source: Source) -> io::Result<Receiver<io::Result<Vec<u8>>>> {
    let (sender, receiver) = mpsc::sync_channel(8);
    std::thread::Builder::new().spawn(move || {
        // A byte less, for a CR that was held back.
        let mut buffer = vec![0; PIECE - 1];
        loop {
            let read = read_once(&mut source, &mut buffer);
            let more = matches!(read, Ok(1..));
            if sender.send(read.map(|len| buffer[..len].to_vec())).is_err() || !more {
                break;
            }
        }
    })?;
    Ok(receiver)
}

fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_at(file, buffer, offset);
    #[cfg(windows)]
    return std::os::windows::fs::FileExt::seek_read(file, buffer, offset);
}
