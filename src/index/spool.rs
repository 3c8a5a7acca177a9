//! Bytes that are written once and read later: in memory while they are few, then in a temporary
//! file that has no name.

use std::fs::File;
use std::io::{self, Write};

use bytemuck::Pod;

use crate::store::{Buffer, Room, Writer};
use crate::{Error, Result};

/// The size of the reads and writes of a spool that is on disk.
pub(crate) const CHUNK: usize = if cfg!(any(test, fuzzing)) { 64 } else { 1 << 17 };

#[derive(Default)]
pub(crate) struct Spool {
    file: Option<File>,
    on_disk: u64,
    /// What follows the bytes in `file`.
    tail: Vec<u8>,
    /// How much may stay in memory.
    pub limit: usize,
}

impl Spool {
    pub(crate) fn new(limit: usize) -> Self {
        Self { limit, ..Self::default() }
    }

    pub(crate) fn len(&self) -> u64 {
        self.on_disk + self.tail.len() as u64
    }

    #[inline]
    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let limit = if self.file.is_some() { CHUNK } else { self.limit.max(CHUNK) };
        if self.tail.len() + bytes.len() > limit {
            return self.spill(bytes).map_err(temporary);
        }
        self.tail.try_make_room(bytes.len())?;
        self.tail.extend_from_slice(bytes);
        Ok(())
    }

    fn spill(&mut self, bytes: &[u8]) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            None => self.file.insert(tempfile::tempfile()?),
        };
        let (large, small) = bytes.split_at(if bytes.len() < CHUNK { 0 } else { bytes.len() });
        file.write_all(&self.tail)?;
        file.write_all(large)?;
        self.on_disk += (self.tail.len() + large.len()) as u64;
        self.tail.clear();
        self.tail.shrink_to(CHUNK);
        self.tail.extend_from_slice(small);
        Ok(())
    }

    /// Fills `bytes` from `offset`. Nothing is written after the first read.
    pub(crate) fn read_at(&self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        debug_assert!(offset + bytes.len() as u64 <= self.len());
        let in_file = self.on_disk.saturating_sub(offset).min(bytes.len() as u64);
        let (front, back) = bytes.split_at_mut(in_file as usize);
        if let Some(file) = &self.file {
            read_exact_at(file, front, offset).map_err(temporary)?;
        }
        back.copy_from_slice(&self.tail[offset.saturating_sub(self.on_disk) as usize..][..back.len()]);
        Ok(())
    }

    pub(crate) fn load<T: Pod>(&self) -> Result<Buffer<T>> {
        let mut items = Buffer::zeroed(self.len() as usize / size_of::<T>());
        self.read_at(0, bytemuck::cast_slice_mut(&mut items))?;
        Ok(items)
    }

    pub(crate) fn reader(&self) -> Reader<'_> {
        Reader { spool: self, chunk: Vec::new(), used: 0, offset: 0 }
    }

    /// Writes the whole spool as the next section.
    pub(crate) fn copy_to(&self, writer: &mut Writer) -> Result<()> {
        writer.section::<u8>(&[])?;
        self.reader().take(self.len(), |chunk| writer.append(chunk))
    }
}

/// Reads a spool from its start.
pub(crate) struct Reader<'a> {
    spool: &'a Spool,
    chunk: Vec<u8>,
    used: usize,
    /// Where the next chunk starts.
    offset: u64,
}

impl Reader<'_> {
    pub(crate) fn is_at_end(&self) -> bool {
        self.used == self.chunk.len() && self.offset == self.spool.len()
    }

    /// Hands the next `len` bytes to `visit`, in pieces.
    pub(crate) fn take(&mut self, mut len: u64, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        while len > 0 {
            if self.used == self.chunk.len() {
                assert!(!self.is_at_end(), "a spool is read as it was written");
                self.chunk.resize((self.spool.len() - self.offset).min(CHUNK as u64) as usize, 0);
                self.spool.read_at(self.offset, &mut self.chunk)?;
                (self.used, self.offset) = (0, self.offset + self.chunk.len() as u64);
            }
            let taken = len.min((self.chunk.len() - self.used) as u64) as usize;
            visit(&self.chunk[self.used..][..taken])?;
            self.used += taken;
            len -= taken as u64;
        }
        Ok(())
    }

    pub(crate) fn value<T: Pod>(&mut self) -> Result<T> {
        let mut value = T::zeroed();
        let mut rest = bytemuck::bytes_of_mut(&mut value);
        self.take(size_of::<T>() as u64, |piece| Ok(rest.write_all(piece)?))?;
        Ok(value)
    }
}

/// `len` zeroed items: in memory if they fit in `limit` bytes, else mapped from a temporary file.
pub(crate) fn scratch<T: Pod>(len: usize, limit: usize) -> Result<Buffer<T>> {
    if len * size_of::<T>() <= limit.max(CHUNK) {
        return Ok(Buffer::zeroed(len));
    }
    Buffer::on_disk(len).map_err(temporary)
}

/// Says which folder to free or to change.
pub(crate) fn temporary(error: io::Error) -> Error {
    Error::from(error).in_file(format!("a temporary file in {}", std::env::temp_dir().display()))
}

#[cfg(unix)]
fn read_exact_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

#[cfg(not(unix))]
fn read_exact_at(mut file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    use std::io::{Read, Seek};
    static CURSOR: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _held = CURSOR.lock();
    file.seek(io::SeekFrom::Start(offset))?;
    file.read_exact(bytes)
}
