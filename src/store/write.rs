//! Writing a container, one section after another.

use std::io::{self, Cursor, Seek, Write};
use std::path::Path;

use bytemuck::Pod;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use super::atomic::AtomicFile;
use super::fallible::Room;
use super::layout::{ALIGN, Header, Kind, MAGIC, Section};
use super::read::Saved;
use crate::Result;
use crate::error::InFile;

trait Sink: Write + Seek + Send {}
impl<T: Write + Seek + Send> Sink for T {}

/// Takes the sections of a container in order. Nothing is held in memory but their table.
pub(crate) struct Writer<'a> {
    sink: &'a mut dyn Sink,
    path: Option<&'a Path>,
    version: u32,
    position: u64,
    table: Vec<Section>,
    hasher: Xxh3Default,
}

/// Writes a container to `path`. On any failure the file that was there stays as it was.
pub(crate) fn save(path: &Path, kind: Kind, fill: impl FnOnce(&mut Writer) -> Result<()>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    write(&mut file, Some(path), kind, fill)?;
    file.commit()
}

/// Writes a container to an unnamed temporary file, and opens that. Errors call the file `name`.
pub(crate) fn temporary(
    name: &Path,
    kind: Kind,
    fill: impl FnOnce(&mut Writer) -> Result<()>,
) -> Result<Saved> {
    let mut file = tempfile::tempfile().in_file(name)?;
    write(&mut file, Some(name), kind, fill)?;
    Saved::map(&file).in_file(name)
}

/// The bytes that [`save`] would write.
pub(crate) fn to_bytes(kind: Kind, fill: impl FnOnce(&mut Writer) -> Result<()>) -> Result<Vec<u8>> {
    let mut bytes = InMemory(Cursor::new(Vec::new()));
    write(&mut bytes, None, kind, fill)?;
    Ok(bytes.0.into_inner())
}

/// A cursor whose writes fail when memory is refused.
struct InMemory(Cursor<Vec<u8>>);

impl Write for InMemory {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let more = (self.0.position() as usize + bytes.len()).saturating_sub(self.0.get_ref().len());
        self.0.get_mut().try_make_room(more)?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for InMemory {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

fn write<'a>(
    sink: &'a mut dyn Sink,
    path: Option<&'a Path>,
    kind: Kind,
    fill: impl FnOnce(&mut Writer) -> Result<()>,
) -> Result<()> {
    let mut writer =
        Writer { sink, path, version: 1, position: 0, table: Vec::new(), hasher: Xxh3Default::new() };
    writer.put(&[0; size_of::<Header>()])?;
    fill(&mut writer)?;
    writer.finish(kind)
}

impl Writer<'_> {
    /// Marks the container with a format version other than 1.
    pub(crate) fn set_version(&mut self, version: u32) {
        self.version = version;
    }

    /// Starts the next section with `items`.
    pub(crate) fn section<T: Pod>(&mut self, items: &[T]) -> Result<()> {
        self.pad()?;
        self.hasher.reset();
        self.table.push(Section { offset: self.position, len: 0, checksum: 0 });
        self.append(items)
    }

    /// Adds `items` to the section that was started last.
    pub(crate) fn append<T: Pod>(&mut self, items: &[T]) -> Result<()> {
        let bytes: &[u8] = bytemuck::cast_slice(items);
        self.hasher.update(bytes);
        let section = self.table.last_mut().expect("a section was started");
        section.len += bytes.len() as u64;
        section.checksum = self.hasher.digest();
        self.put(bytes)
    }

    fn finish(mut self, kind: Kind) -> Result<()> {
        debug_assert!(self.version <= kind.version());
        self.pad()?;
        let table = std::mem::take(&mut self.table);
        let table_bytes: &[u8] = bytemuck::cast_slice(&table);
        let mut header = Header {
            magic: MAGIC,
            kind: kind as u32,
            version: self.version,
            file_len: self.position + table_bytes.len() as u64,
            table_offset: self.position,
            sections: table.len() as u64,
            table_checksum: xxh3_64(table_bytes),
            reserved: 0,
            checksum: 0,
        };
        header.checksum = header.expected_checksum();
        self.put(table_bytes)?;
        let rewound = self.sink.rewind();
        self.named(rewound)?;
        self.put(bytemuck::bytes_of(&header))
    }

    fn pad(&mut self) -> Result<()> {
        let gap = self.position.next_multiple_of(ALIGN) - self.position;
        self.put(&[0; ALIGN as usize][..gap as usize])
    }

    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.position += bytes.len() as u64;
        let written = self.sink.write_all(bytes);
        self.named(written)
    }

    fn named(&self, result: io::Result<()>) -> Result<()> {
        match self.path {
            Some(path) => result.in_file(path),
            None => Ok(result?),
        }
    }
}
