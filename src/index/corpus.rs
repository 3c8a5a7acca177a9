//! The index as a list of parts: opening, joining, saving and counting.
//!
//! # Saved layout, version 1
//!
//! There are eight sections for each index that was joined into the file.
//!
//! | section | items | content |
//! |---|---|---|
//! | 0 | 2 × u64 | the length of each shard but the last; 1 if every document is a FASTA or FASTQ sequence, else 0 |
//! | 1 | u64 | where each document ends in the text |
//! | 2 | 4 × u64 | for each run of documents on consecutive lines of one file: its first document, its line or 0, and the start and end of its path |
//! | 3 | bytes | the paths |
//! | 4 | u64 | where each name ends, up to the last document that has one |
//! | 5 | bytes | the names |
//! | 6 | bytes | the text: the documents, with 0xFF between each two |
//! | 7 | u32 | each shard's suffix array, relative to the shard |
//!
//! A suffix ends where its shard does, which sorts before any byte. A separator sorts after any byte, a
//! document's own 0xFF included.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::catalog::Document;
use super::part::Part;
use super::search::Pattern;
use crate::error::InFile;
use crate::store::{self, Kind, Saved, Writer};
use crate::{Error, Result};

/// A searchable corpus of documents, which count from 0 in the order they were added.
///
/// FASTA sequences are held in upper case. If an index holds nothing else, queries are read in
/// upper case too.
#[derive(Clone)]
pub struct Index {
    /// Each part, after the number of its first document.
    pub(super) parts: Arc<[(usize, Arc<Part>)]>,
}

impl Index {
    /// Maps a saved index, in a time that does not depend on its size.
    ///
    /// A folder is the [join](Index::join) of the indexes in it, in order of their names. Names
    /// that begin with `.` or `_` are left out.
    ///
    /// # Errors
    ///
    /// If the file is unreadable, truncated, foreign or from a newer release.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let open = |file: &Path| Self::from_saved(Saved::open(file)?);
        if !path.is_dir() {
            return open(path);
        }
        let names = std::fs::read_dir(path).in_file(path)?.map(|entry| Ok(entry?.file_name()));
        let mut names = names.collect::<Result<Vec<_>>>().in_file(path)?;
        names.retain(|name| !matches!(name.as_encoded_bytes(), [b'.' | b'_', ..]));
        names.sort_unstable();
        if names.is_empty() {
            return Err(Error::invalid("the folder holds no index").in_file(path));
        }
        names.iter().map(|name| open(&path.join(name))).collect::<Result<Vec<_>>>().map(Self::join)
    }

    /// Opens a copy of what [`Index::to_bytes`] returned.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_saved(Saved::from_bytes(bytes)?)
    }

    pub(crate) fn from_saved(saved: Saved) -> Result<Self> {
        Ok(Self::of_parts(Part::read_all(&saved.expect(Kind::Index)?)?))
    }

    /// Several indexes as one, without copying them. Each one's documents are numbered after
    /// those of the one before, and every answer is that of a single index of them all. Saving the result
    /// merges them into one file.
    ///
    /// ```
    /// use strawl::index::Index;
    ///
    /// let both = Index::join([Index::new(["abc"])?, Index::new(["xyz", "cab"])?]);
    /// assert!(both.locate("ab").map(|hit| hit.document()).eq([0, 2]));
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn join(indexes: impl IntoIterator<Item = Self>) -> Self {
        let parts = |index: Self| index.parts.iter().map(|(_, part)| part.clone()).collect::<Vec<_>>();
        Self::of_parts(indexes.into_iter().flat_map(parts))
    }

    pub(super) fn of_parts(parts: impl IntoIterator<Item = Arc<Part>>) -> Self {
        let mut documents = 0;
        let numbered = |part: Arc<Part>| {
            let first = documents;
            documents += part.documents();
            (first, part)
        };
        Self { parts: parts.into_iter().map(numbered).collect() }
    }

    /// Writes the index to one file, which appears whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or this was opened from a damaged one.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        store::save(path.as_ref(), Kind::Index, |writer| self.write(writer))
    }

    /// The bytes that [`Index::save`] would write.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        store::to_bytes(Kind::Index, |writer| self.write(writer))
    }

    fn write(&self, writer: &mut Writer) -> Result<()> {
        // Damage must not be given fresh checksums.
        self.verify()?;
        self.parts.iter().try_for_each(|(_, part)| part.write(writer))
    }

    /// Checks every byte of the files that the index was opened from.
    ///
    /// # Errors
    ///
    /// If there is damage.
    pub fn verify(&self) -> Result<()> {
        self.parts.iter().try_for_each(|(_, part)| part.verify())
    }

    /// The number of documents.
    pub fn len(&self) -> usize {
        self.parts.last().map_or(0, |(first, part)| first + part.documents())
    }

    /// Whether there are no documents.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The length of all documents together.
    pub fn text_len(&self) -> u64 {
        self.parts.iter().map(|(_, part)| part.text_len() as u64).sum()
    }

    /// The document with this number.
    pub fn document(&self, number: usize) -> Option<Document<'_>> {
        let after = self.parts.partition_point(|(first, _)| *first <= number);
        let (first, part) = self.parts[..after].last()?;
        let number = Some(number - first).filter(|&number| number < part.documents())?;
        Some(part.catalog.describe(number, &part.text[part.extent(number)]))
    }

    /// Whether `query` occurs. The empty query does not.
    pub fn contains(&self, query: impl AsRef<[u8]>) -> bool {
        !query.as_ref().is_empty() && self.holds(&self.as_held(query.as_ref()))
    }

    /// How often `query` occurs, overlaps included. The empty query counts 0.
    ///
    /// A query of m bytes takes O(m log n) time in each shard, whatever the count.
    pub fn count(&self, query: impl AsRef<[u8]>) -> u64 {
        let pattern = Pattern::new(self.as_held(query.as_ref()));
        self.parts.iter().map(|(_, part)| part.count(&pattern)).sum()
    }

    /// `query` in the case that the documents are held in.
    pub(super) fn as_held<'a>(&self, query: &'a [u8]) -> Cow<'a, [u8]> {
        let upper_case = self.parts.iter().all(|(_, part)| part.is_upper_case());
        if upper_case { query.to_ascii_uppercase().into() } else { query.into() }
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shards: usize = self.parts.iter().map(|(_, part)| part.shards().len()).sum();
        f.debug_struct("Index")
            .field("len", &self.len())
            .field("text_len", &self.text_len())
            .field("shards", &shards)
            .finish_non_exhaustive()
    }
}
