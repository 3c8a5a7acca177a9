//! Opening and verifying a container.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use bytemuck::Pod;
use xxhash_rust::xxh3::xxh3_64;

use super::fallible::recoverable;
use super::layout::{ALIGN, Header, Kind, MAGIC, Section};
use super::memory::{Array, Buffer};
use crate::error::InFile;
use crate::{Error, ErrorKind, Result};

/// An open container. Its header and its sections' bounds are checked; their contents are not,
/// so whoever reads a section must stay safe, and finish, whatever it holds.
#[derive(Clone)]
pub(crate) struct Saved {
    bytes: Array<u8>,
    table: Array<Section>,
    kind: Kind,
    version: u32,
    path: Option<PathBuf>,
}

impl Saved {
    /// Maps `path`, or reads it if it is a pipe.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let saved = Self::load(path).in_file(path)?;
        Ok(Self { path: Some(path.to_owned()), ..saved })
    }

    fn load(path: &Path) -> Result<Self> {
        let file = File::open(path)?;
        if file.metadata()?.is_file() {
            return Self::map(&file);
        }
        Self::read(file)
    }

    pub(super) fn map(file: &File) -> Result<Self> {
        Self::parse(Array::map(file)?)
    }

    /// Reads a stream, but no further than its header says that it goes.
    pub(crate) fn read(mut stream: impl Read) -> Result<Self> {
        let mut bytes = Vec::new();
        (&mut stream).take(size_of::<Header>() as u64).read_to_end(&mut bytes)?;
        let (header, _) = Self::header(&bytes)?;
        (&mut stream).take(header.file_len.saturating_sub(bytes.len() as u64)).read_to_end(&mut bytes)?;
        if stream.take(1).read_to_end(&mut bytes)? > 0 {
            return Err(damaged("other bytes follow its end"));
        }
        Self::from_bytes(&bytes)
    }

    /// Opens a copy of `bytes`.
    pub(crate) fn from_bytes(bytes: &[u8]) -> Result<Self> {
        recoverable(|| Self::parse(Buffer::copy_of(bytes).into()))
    }

    /// Whether a file that begins with `head` is a container.
    pub(crate) fn has_magic(head: &[u8]) -> bool {
        head.starts_with(&MAGIC)
    }

    fn header(bytes: &[u8]) -> Result<(Header, Kind)> {
        let len = bytes.len() as u64;
        if len == 0 {
            return refuse("the file is empty, not a saved strawl file".into());
        }
        if !Self::has_magic(bytes) && !MAGIC.starts_with(bytes) {
            return refuse("not a saved strawl file".into());
        }
        let Some(header) = bytes.get(..size_of::<Header>()) else {
            return refuse(format!("the file is truncated: it ends inside its header, after {len} bytes"));
        };
        let header: Header = bytemuck::pod_read_unaligned(header);
        if header.checksum != header.expected_checksum() {
            return Err(damaged("its header fails its checksum"));
        }
        let Some(kind) = Kind::from_code(header.kind) else {
            return refuse("a kind of file from a newer strawl; upgrade to open it".into());
        };
        if header.version > kind.version() {
            let (name, found, known) = (kind.name(), header.version, kind.version());
            return refuse(format!(
                "a {name} in format version {found}, from a newer strawl (this one reads up to {known}); upgrade to open it"
            ));
        }
        Ok((header, kind))
    }

    fn parse(bytes: Array<u8>) -> Result<Self> {
        let ((header, kind), len) = (Self::header(&bytes)?, bytes.len() as u64);
        if len < header.file_len {
            return refuse(format!("the file is truncated: it has {len} of its {} bytes", header.file_len));
        }
        if len > header.file_len {
            return Err(damaged(format!("{} bytes follow its end", len - header.file_len)));
        }
        let table = Self::table(&bytes, &header).ok_or_else(|| damaged("its section table is wrong"))?;
        Ok(Self { bytes, table, kind, version: header.version, path: None })
    }

    /// The section table, if it is intact and its sections follow each other up to it.
    fn table(bytes: &Array<u8>, header: &Header) -> Option<Array<Section>> {
        let table = bytes.cast::<Section>(usize::try_from(header.table_offset).ok()?..bytes.len())?;
        let mut next = size_of::<Header>() as u64;
        for section in table.iter() {
            let end = (section.offset == next).then_some(next)?.checked_add(section.len)?;
            next = end.checked_next_multiple_of(ALIGN)?;
        }
        let intact = xxh3_64(bytemuck::cast_slice(&table)) == header.table_checksum;
        (intact && next == header.table_offset && table.len() as u64 == header.sections).then_some(table)
    }

    #[allow(dead_code, reason = "only the command opens a file of any kind")]
    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }

    /// The format version that the container was written in.
    pub(crate) fn version(&self) -> u32 {
        self.version
    }

    /// Refuses a container of another kind.
    pub(crate) fn expect(self, kind: Kind) -> Result<Self> {
        if self.kind == kind {
            return Ok(self);
        }
        let cause = format!("this is a {}, not a {}", self.kind.name(), kind.name());
        Err(self.named(Error::new(ErrorKind::Format, cause)))
    }

    /// The whole file.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The number of sections.
    pub(crate) fn sections(&self) -> usize {
        self.table.len()
    }

    /// Section `index`, in constant time.
    pub(crate) fn section<T: Pod>(&self, index: usize) -> Result<Array<T>> {
        self.table
            .get(index)
            .and_then(|section| {
                self.bytes.cast(section.offset as usize..(section.offset + section.len) as usize)
            })
            .ok_or_else(|| self.damaged(format!("section {index} is missing or has a wrong size")))
    }

    /// The single item in section `index`. Such a section is small, so it is checked in full.
    pub(crate) fn value<T: Pod>(&self, index: usize) -> Result<T> {
        match *self.section::<T>(index)? {
            [value] => self.verify_section(index).map(|()| value),
            _ => Err(self.damaged(format!("section {index} has a wrong size"))),
        }
    }

    /// Checks every byte that opening did not.
    pub(crate) fn verify(&self) -> Result<()> {
        (0..self.sections()).try_for_each(|index| self.verify_section(index))
    }

    fn verify_section(&self, index: usize) -> Result<()> {
        let Section { offset, len, checksum } = self.table[index];
        let padded = &self.bytes[offset as usize..(offset + len).next_multiple_of(ALIGN) as usize];
        let (content, padding) = padded.split_at(len as usize);
        if xxh3_64(content) == checksum && padding.iter().all(|&byte| byte == 0) {
            return Ok(());
        }
        Err(self.damaged(format!("section {index} fails its checksum")))
    }

    /// The error for contents that make no sense.
    pub(crate) fn damaged(&self, why: impl Display) -> Error {
        self.named(damaged(why))
    }

    fn named(&self, error: Error) -> Error {
        match &self.path {
            Some(path) => error.in_file(path),
            None => error,
        }
    }
}

fn refuse<T>(cause: String) -> Result<T> {
    Err(Error::new(ErrorKind::Format, cause))
}

fn damaged(why: impl Display) -> Error {
    Error::new(ErrorKind::Format, format!("the file is damaged: {why}"))
}
