//! Where each document came from, and what it is called.

use bytemuck::{Pod, Zeroable, bytes_of};

use super::spool::Spool;
use crate::Result;
use crate::store::{Array, Saved, Writer};

/// A document of an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Document<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) path: Option<&'a [u8]>,
    pub(crate) line: Option<u64>,
    pub(crate) name: Option<&'a [u8]>,
}

impl<'a> Document<'a> {
    /// Its text.
    #[inline]
    pub fn text(&self) -> &'a [u8] {
        self.text
    }

    /// The file that it was read from, as the bytes of its path.
    #[inline]
    pub fn path(&self) -> Option<&'a [u8]> {
        self.path
    }

    /// The line of that file where its record starts, counted from 1.
    #[inline]
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// Its record's name.
    #[inline]
    pub fn name(&self) -> Option<&'a [u8]> {
        self.name
    }
}

/// A run of documents from one file, on consecutive lines.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Origin {
    document: u64,
    /// 0 for documents that have no line.
    line: u64,
    path_start: u64,
    path_end: u64,
}

impl Origin {
    fn line_of(&self, document: u64) -> Option<u64> {
        (self.line > 0).then(|| self.line.wrapping_add(document.wrapping_sub(self.document)))
    }
}

pub(super) struct Catalog {
    origins: Array<Origin>,
    paths: Array<u8>,
    /// Where each name ends in `names`, up to the last document that has one.
    name_ends: Array<u64>,
    names: Array<u8>,
}

impl Catalog {
    pub(super) fn read(saved: &Saved, first: usize) -> Result<Self> {
        Ok(Self {
            origins: saved.section(first)?,
            paths: saved.section(first + 1)?,
            name_ends: saved.section(first + 2)?,
            names: saved.section(first + 3)?,
        })
    }

    pub(super) fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.section(&self.origins)?;
        writer.section(&self.paths)?;
        writer.section(&self.name_ends)?;
        writer.section(&self.names)
    }

    pub(super) fn describe<'a>(&'a self, document: usize, text: &'a [u8]) -> Document<'a> {
        let slice = |bytes: &'a [u8], start: u64, end: u64| {
            bytes.get(start as usize..end as usize).filter(|bytes| !bytes.is_empty())
        };
        let after = self.origins.partition_point(|origin| origin.document <= document as u64);
        let origin = self.origins[..after].last().copied().unwrap_or_default();
        let name = self.name_ends.get(document).and_then(|&end| {
            slice(&self.names, document.checked_sub(1).map_or(0, |before| self.name_ends[before]), end)
        });
        let path = slice(&self.paths, origin.path_start, origin.path_end);
        Document { text, path, line: origin.line_of(document as u64), name }
    }
}

/// A catalog that is being written.
#[derive(Default)]
pub(super) struct CatalogBuilder {
    origins: Spool,
    paths: Spool,
    name_ends: Spool,
    names: Spool,
    origin: Origin,
    path: Vec<u8>,
}

impl CatalogBuilder {
    /// The spools, in the order of their sections.
    pub(super) fn spools(&mut self) -> [&mut Spool; 4] {
        [&mut self.origins, &mut self.paths, &mut self.name_ends, &mut self.names]
    }

    /// Records the next document. An empty path or name stands for none.
    pub(super) fn add(&mut self, document: u64, path: &[u8], line: Option<u64>, name: &[u8]) -> Result<()> {
        let moved = path != self.path;
        if moved {
            path.clone_into(&mut self.path);
            self.origin.path_start = self.paths.len();
            self.paths.write(path)?;
            self.origin.path_end = self.paths.len();
        }
        if moved || line != self.origin.line_of(document) {
            self.origin = Origin { document, line: line.unwrap_or(0), ..self.origin };
            self.origins.write(bytes_of(&self.origin))?;
        }
        if !name.is_empty() {
            for _ in self.name_ends.len() / 8..document {
                self.name_ends.write(bytes_of(&self.names.len()))?;
            }
            self.names.write(name)?;
            self.name_ends.write(bytes_of(&self.names.len()))?;
        }
        Ok(())
    }

    pub(super) fn load(self) -> Result<Catalog> {
        Ok(Catalog {
            origins: self.origins.load()?.into(),
            paths: self.paths.load()?.into(),
            name_ends: self.name_ends.load()?.into(),
            names: self.names.load()?.into(),
        })
    }
}
