//! The tries and arrays that a dictionary consists of, and their sections in a saved file.
//!
//! `docs/format.md` describes the bytes.

use bytemuck::{Pod, Zeroable};

use super::arrays::{Groups, Packed, Ranking, Spellings, Weights};
use super::entry::Entry;
use super::options::{Options, VERSION_WITH_ENTRIES};
use super::rows::EntryRows;
use super::terms::Terms;
use super::trie::{Dawg, Place};
use crate::Result;
use crate::store::{Saved, Sections, Writer};

/// Section 0.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    root: u64,
    least_weight: u64,
    keys: u32,
    options: Options,
    weight_bits: u32,
    mask_bits: u32,
}

/// The first section that version 3 added. It holds the number of entries.
const ENTRIES_SECTION: usize = 6;

pub(super) struct Tables {
    pub options: Options,
    /// The folded keys.
    pub keys: Dawg,
    /// The entries of each key, by its rank.
    pub namesakes: Groups,
    pub weights: Weights,
    pub spellings: Spellings,
    pub rows: EntryRows,
    /// The aliases and the later words.
    pub terms: Terms,
}

impl Tables {
    pub(super) fn read(saved: &Saved) -> Result<Self> {
        let mut sections = Sections::starting_at(saved, 0);
        let header: Header = sections.value()?;
        let options = header.options;
        if options.version() > saved.version().max(1) {
            return Err(saved.damaged("its dictionary header is wrong"));
        }
        let has_entries = saved.version() >= VERSION_WITH_ENTRIES;
        let entries = if has_entries { saved.value(ENTRIES_SECTION)? } else { header.keys };

        let keys = Dawg::read(&mut sections, header.root, header.keys)?;
        let excesses = Ranking::read(&mut sections, entries, header.weight_bits)?;
        let weights = Weights { least: header.least_weight, excesses };
        let spellings = Spellings {
            starts: Packed::read(&mut sections, entries.into(), header.mask_bits)?,
            masks: sections.array()?,
            are_whole: options.folds_more_than_case(),
        };
        let (namesakes, rows, terms) = if has_entries {
            let sections = &mut Sections::starting_at(saved, ENTRIES_SECTION + 1);
            (Groups::read(sections, entries)?, EntryRows::read(sections)?, Terms::read(sections)?)
        } else {
            (Groups::singles(entries), EntryRows::default(), Terms::default())
        };
        Ok(Self { options, keys, namesakes, weights, spellings, rows, terms })
    }

    pub(super) fn write(&self, writer: &mut Writer) -> Result<()> {
        let version = self.options.version();
        writer.set_version(version);
        writer.section(&[Header {
            root: self.keys.root_address(),
            least_weight: self.weights.least,
            keys: self.keys.len(),
            options: self.options,
            weight_bits: self.weights.excesses.bits(),
            mask_bits: self.spellings.starts.bits(),
        }])?;
        self.keys.write(writer)?;
        self.weights.excesses.write(writer)?;
        self.spellings.starts.write(writer)?;
        writer.section(&self.spellings.masks)?;
        if version >= VERSION_WITH_ENTRIES {
            writer.section(&[self.namesakes.len()])?;
            self.namesakes.write(writer)?;
            self.rows.write(writer)?;
            self.terms.write(writer)?;
        }
        Ok(())
    }

    /// The entry with this number, whose key is `folded` in the trie.
    #[inline]
    pub(super) fn entry(&self, entry: u32, folded: Vec<u8>) -> Entry {
        Entry { key: self.spellings.restore(entry, folded), weight: self.weights.get(entry) }
    }

    /// The entry with this number. `prefix` begins its key, and leads to `place`.
    #[inline]
    pub(super) fn entry_under(&self, prefix: &[u8], place: Place, entry: u32) -> Option<Entry> {
        self.folded_key(prefix, place, entry).map(|folded| self.entry(entry, folded))
    }

    /// An entry's key as the trie holds it. `prefix` begins it, and leads to `place`.
    #[inline]
    pub(super) fn folded_key(&self, prefix: &[u8], place: Place, entry: u32) -> Option<Vec<u8>> {
        let mut folded = Vec::with_capacity(prefix.len() + 32);
        folded.extend_from_slice(prefix);
        self.keys.trie().spell(place, self.namesakes.group_of(entry), &mut folded)?;
        Some(folded)
    }

    /// The entry with this number. `None` if the file is damaged.
    pub(super) fn entry_at(&self, entry: u32) -> Option<Entry> {
        self.entry_under(b"", self.keys.trie().root, entry)
    }

    /// The heaviest entry of the key with this rank, or of equally heavy ones the first.
    #[inline]
    pub(super) fn heaviest_namesake(&self, rank: u32) -> u32 {
        let entries = self.namesakes.items_of(rank);
        if entries.len() == 1 { entries.start } else { self.weights.heaviest_in(entries) }
    }

    /// An alias as it was spelled, by its number from 1.
    pub(super) fn alias(&self, entry: u32, number: u16) -> Option<&[u8]> {
        self.rows.get(entry)?.aliases().nth(number.checked_sub(1)?.into())
    }
}
