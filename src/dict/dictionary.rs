//! The dictionary and its saved form.

use std::fmt;
use std::io::Write;
use std::path::Path;

use bytemuck::{Pod, Zeroable};

use super::ignored::Ignored;
use super::packed::Packed;
use super::spellings::Spellings;
use super::trie::{Place, Trie};
use super::weights::Weights;
use crate::Result;
use crate::store::{Array, AtomicFile, Kind, Room, Saved};

/// Section 0. `docs/format.md` describes the sections.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    pub root: u64,
    pub least_weight: u64,
    pub keys: u32,
    pub ignored: Ignored,
    pub weight_bits: u32,
    pub mask_bits: u32,
}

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
    saved: Saved,
    header: Header,
    nodes: Array<u8>,
    pub(super) weights: Weights,
    pub(super) spellings: Spellings,
    /// For queries only. It is not saved.
    pub(super) transpositions: bool,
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
        let header: Header = saved.value(0)?;
        let nodes = saved.section(1)?;
        if header.root >= nodes.len() as u64 || !header.ignored.is_valid_in(saved.version()) {
            return Err(saved.damaged("its dictionary header is wrong"));
        }
        let Header { keys, least_weight, weight_bits, mask_bits, .. } = header;
        let weights = Weights::new(keys, least_weight, weight_bits, saved.section(2)?, saved.section(3)?)
            .ok_or_else(|| saved.damaged("its weights have a wrong size"))?;
        let starts = Packed::new(saved.section(4)?, keys.into(), mask_bits)
            .ok_or_else(|| saved.damaged("its spellings have a wrong size"))?;
        let spellings =
            Spellings { starts, masks: saved.section(5)?, are_whole: header.ignored.normalizes() };
        Ok(Self { saved, header, nodes, weights, spellings, transpositions: false })
    }

    /// Writes the dictionary to `path`. The file appears whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut file = AtomicFile::create(path.as_ref())?;
        file.write_all(self.saved.bytes())?;
        file.commit()
    }

    /// The bytes that [`save`](Self::save) writes.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        bytes.try_make_room(self.saved.bytes().len())?;
        bytes.extend_from_slice(self.saved.bytes());
        Ok(bytes)
    }

    /// Checks every byte against its checksum, and that every key is found where it belongs.
    ///
    /// # Errors
    ///
    /// If there is damage.
    pub fn verify(&self) -> Result<()> {
        self.saved.verify()?;
        let trie = self.trie();
        let (mut keys, mut found) = (trie.keys(b""), 0);
        while let Some((key, rank)) = keys.advance(trie) {
            if rank as usize != found || trie.rank(trie.root, key) != Some(rank) {
                return Err(self.saved.damaged(format!("key {found} is out of place")));
            }
            found += 1;
        }
        if found != self.len() {
            return Err(self.saved.damaged(format!("it holds {found} of its {} keys", self.len())));
        }
        Ok(())
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.header.keys as usize
    }

    /// Whether there are no keys.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether it was built with [`Builder::ignore_case`](super::Builder::ignore_case).
    #[inline]
    pub fn ignores_case(&self) -> bool {
        self.ignored().has(Ignored::CASE)
    }

    /// Whether it was built with [`Builder::normalize`](super::Builder::normalize), or ignores accents.
    pub fn normalizes(&self) -> bool {
        self.ignored().normalizes()
    }

    /// Whether it was built with [`Builder::ignore_accents`](super::Builder::ignore_accents).
    pub fn ignores_accents(&self) -> bool {
        self.ignored().has(Ignored::ACCENTS)
    }

    #[inline]
    pub(super) fn ignored(&self) -> Ignored {
        self.header.ignored
    }

    #[inline(always)]
    pub(super) fn trie(&self) -> Trie<'_> {
        Trie { bytes: &self.nodes, root: Place::root(self.header.root as usize, self.header.keys) }
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Dictionary");
        fields.field("len", &self.len()).field("ignores_case", &self.ignores_case()).finish_non_exhaustive()
    }
}
