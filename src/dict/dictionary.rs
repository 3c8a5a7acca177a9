//! The dictionary: opening, saving and checking it.

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::options::Options;
use super::tables::Tables;
use super::trie::Trie;
use crate::Result;
use crate::store::{AtomicFile, Kind, Room, Saved};

/// An immutable set of byte strings, each with a weight. Clones share their memory.
///
/// ```
/// use strawl::dict::Dictionary;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("words.strawl");
/// Dictionary::new([("tea", 7)])?.save(&path)?;
///
/// assert_eq!(Dictionary::open(&path)?.get("tea"), Some(7));
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone)]
pub struct Dictionary {
    shared: Arc<Shared>,
    /// For queries only. It is not saved.
    pub(super) transpositions: bool,
}

struct Shared {
    saved: Saved,
    tables: Tables,
    /// Worked out for the first correction, since opening must not read every weight.
    total_weight: OnceLock<u128>,
}

impl Dictionary {
    /// Maps a saved dictionary, in the same time at any size. The file must not be changed in
    /// place while it is open; [`save`](Self::save) replaces it safely.
    ///
    /// Only [`verify`](Self::verify) finds damage to the contents. Queries on a damaged file may
    /// answer wrongly, but they end, and do not panic.
    ///
    /// # Errors
    ///
    /// If the file is unreadable, truncated, foreign or from a newer release.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_saved(Saved::open(path.as_ref())?)
    }

    /// Opens a copy of the bytes of a saved dictionary.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_saved(Saved::from_bytes(bytes)?)
    }

    pub(crate) fn from_saved(saved: Saved) -> Result<Self> {
        let saved = saved.expect(Kind::Dictionary)?;
        let tables = Tables::read(&saved)?;
        let shared = Arc::new(Shared { saved, tables, total_weight: OnceLock::new() });
        Ok(Self { shared, transpositions: false })
    }

    /// Writes the dictionary to `path`. The file appears whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut file = AtomicFile::create(path.as_ref())?;
        file.write_all(self.shared.saved.bytes())?;
        file.commit()
    }

    /// The bytes that [`save`](Self::save) writes.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        bytes.try_make_room(self.shared.saved.bytes().len())?;
        bytes.extend_from_slice(self.shared.saved.bytes());
        Ok(bytes)
    }

    /// Checks every byte against its checksum, and that every key is found where it belongs.
    ///
    /// # Errors
    ///
    /// If there is damage.
    pub fn verify(&self) -> Result<()> {
        let Shared { saved, tables, .. } = &*self.shared;
        saved.verify()?;
        tables.keys.verify().and_then(|()| tables.terms.trie.verify()).map_err(|why| saved.damaged(why))
    }

    /// The number of entries. Unless rows are kept, that is the number of keys.
    pub fn len(&self) -> usize {
        self.tables().namesakes.len() as usize
    }

    /// Whether there are no keys.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether it was built with [`Builder::ignore_case`](super::Builder::ignore_case).
    #[inline]
    pub fn ignores_case(&self) -> bool {
        self.tables().options.has(Options::CASE)
    }

    /// Whether it was built with [`Builder::normalize`](super::Builder::normalize), or ignores accents.
    pub fn normalizes(&self) -> bool {
        self.tables().options.normalizes()
    }

    /// Whether it was built with [`Builder::ignore_accents`](super::Builder::ignore_accents).
    pub fn ignores_accents(&self) -> bool {
        self.tables().options.has(Options::ACCENTS)
    }

    /// Whether it was built with [`Builder::ignore_punctuation`](super::Builder::ignore_punctuation).
    pub fn ignores_punctuation(&self) -> bool {
        self.tables().options.has(Options::PUNCTUATION)
    }

    /// Whether it was built with [`Builder::word_starts`](super::Builder::word_starts).
    pub fn has_word_starts(&self) -> bool {
        self.tables().options.has(Options::WORD_STARTS)
    }

    /// Whether it was built with [`Builder::keep_rows`](super::Builder::keep_rows).
    pub fn keeps_rows(&self) -> bool {
        self.tables().options.has(Options::ROWS)
    }

    /// The name of the column in which its rows have their aliases, and what stands between two of those.
    #[cfg(feature = "input")]
    pub(crate) fn alias_column(&self) -> Option<(String, String)> {
        let rows = &self.tables().rows;
        rows.layouts.iter().enumerate().rev().find_map(|(table, layout)| {
            let (column, separator) = layout.alias_column()?;
            let name = rows.rows.column_names(table).nth(column)?;
            Some((name.to_owned(), String::from_utf8_lossy(separator).into_owned()))
        })
    }

    #[inline(always)]
    pub(super) fn tables(&self) -> &Tables {
        &self.shared.tables
    }

    /// The trie of the keys.
    #[inline(always)]
    pub(super) fn trie(&self) -> Trie<'_> {
        self.tables().keys.trie()
    }

    pub(super) fn total_weight(&self) -> u128 {
        *self.shared.total_weight.get_or_init(|| self.tables().weights.total(self.len() as u32))
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Dictionary");
        fields.field("len", &self.len()).field("ignores_case", &self.ignores_case()).finish_non_exhaustive()
    }
}
