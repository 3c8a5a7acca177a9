//! A set in a file. `docs/format.md` lists the sections.

mod read;
mod write;

use std::path::Path;

use bytemuck::{Pod, Zeroable};

use super::rule::KeyInfo;
use super::set::Set;
use crate::Result;
use crate::store::{self, Kind, Saved};

/// The format version that added rows. A set without them is written as version 1, so that the
/// first release can still open it.
const VERSION_WITH_ROWS: u32 = 2;
/// The version that added indicators and normalising. It has the sections of rows, which may be empty.
const VERSION_WITH_RULES: u32 = 3;
/// The version that added a section of flags after the rows, which says what else follows, in this order.
const VERSION_WITH_EXTRAS: u32 = 4;
/// A section of skips for each tier.
const HAS_SKIPS: u32 = 1;
const HAS_NAMES: u32 = 1 << 1;
const HAS_EDITS: u32 = 1 << 2;
const HAS_KMERS: u32 = 1 << 3;
const HAS_INDICATORS: u32 = 1 << 31;
/// Stands for no pattern.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Head {
    seed: u64,
    keys: KeyInfo,
    /// 0: tiers and automata; 1: one pattern; 2: one automaton.
    engine: u32,
    /// The one pattern, or the empty pattern beside the tiers.
    pattern: u32,
    tiers: u32,
    automata: u32,
    reserved: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct TierHead {
    window: u32,
    furthest: u32,
    /// 0 for the shuffle filter.
    gram: u32,
    stride: u32,
}

impl Set {
    /// Writes the set to `path`, whole or not at all.
    ///
    /// The file holds the patterns, their [rows](Self::row) and [names](Self::name), the options that decide
    /// what matches, and the tables.
    /// The semantics and the boundary are chosen for each search, and are not saved.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("owls.strawl");
    /// use strawl::find::Set;
    ///
    /// Set::new(["owl"])?.save(&path)?;
    /// assert!(Set::open(&path)?.is_match("an owl"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be written. The file that was there then stays as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        store::save(path.as_ref(), Kind::Set, |writer| self.write(writer))
    }

    /// Maps a saved set, in the same time at any size. The file must not be changed in place
    /// while the set lives; replacing it with [`save`](Self::save) is fine.
    ///
    /// # Errors
    /// If the file is unreadable, truncated, foreign or from a newer release. Damage inside its
    /// tables is found by [`verify`](Self::verify) only: it can give wrong matches, never a crash.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_saved(Saved::open(path.as_ref())?)
    }

    /// The bytes that [`save`](Self::save) writes.
    ///
    /// # Errors
    /// If the set was opened from a damaged file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        store::to_bytes(Kind::Set, |writer| self.write(writer))
    }

    /// The set in a copy of `bytes`.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_saved(Saved::from_bytes(bytes)?)
    }

    /// Checks every byte of the file that the set was opened from, if any.
    ///
    /// # Errors
    /// If the file is damaged.
    pub fn verify(&self) -> Result<()> {
        self.tables.saved.as_ref().map_or(Ok(()), Saved::verify)
    }
}
