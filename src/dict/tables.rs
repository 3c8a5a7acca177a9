//! The tries and arrays that a dictionary consists of, and their sections in a saved file.
//!
//! `docs/format.md` describes the container around these sections.
//!
//! # Saved layout, version 1
//!
//! A *packed* array holds numbers of one bit width end to end, low bits first, then 16 zero bytes.
//!
//! | section | holds |
//! |---|---|
//! | 0 | u64: the root's address; u64: the least weight; u32 each: the number of keys n, 1 if case is ignored, the bit widths of sections 2 and 4 |
//! | 1 | the nodes, children before their parents, then 34 zero bytes |
//! | 2 | packed: levels 0 to 7 in turn. Level 0 is each key's weight above the least. Level l has ⌊n / 16ˡ⌋ numbers, the greatest of each full block of 16 in the level below. |
//! | 3 | for each block of each level, a last partial one too, a u64 of its members' positions: four bits each from the low end, by weight and then by position. Empty if section 2's width is 0. |
//! | 4 | packed: for each key, where its mask starts in section 5; 0 if it is spelled as it is folded |
//! | 5 | masks: for each valid character of a key, up to the last that folding changed, one more than the XOR of the two code points, in LEB128; then 0 |
//!
//! A node is a u16 header, its labels, then a target for each edge, with a count before each target but the
//! first.
//!
//! | header bits | meaning |
//! |---|---|
//! | 0–8 | the number of labels |
//! | 9 | a key ends here |
//! | 10 | a run: one edge spells all the labels. Otherwise each label is an edge, in byte order. |
//! | 11–12 | the bytes in a count, less one |
//! | 13–15 | the bytes in a target |
//!
//! A count is the number of the node's keys that come before the edge. An even target is twice an address.
//! An odd one is twice the distance back from this node, plus one. Address 0 is the node where a key ends
//! and nothing follows.
//!
//! # Saved layout, version 2
//!
//! In section 0, the field for case also has bit 1 if forms are normalised and bit 2 if accents are
//! ignored. In place of masks, section 5 has each spelling that differs from its folded key: its length in
//! LEB128, and its bytes.
//!
//! # Saved layout, version 3
//!
//! The field for case also has bit 3 if punctuation is ignored, bit 4 for word starts, bit 5 if rows are
//! kept, and bit 6 if there are aliases. A key may have several entries, so sections 2 to 4 go by entry.
//! With bit 1, 2 or 3, section 5 is as in version 2, but a length of 0 is followed by a mask.
//!
//! *Groups* are two sections: a bit for each item that begins a group (`u64`), and for each of those words
//! the number of groups before it (`u32`). Both are empty if each group has one item. A *term* is a folded
//! alias, or a folded name from a later word on. A *posting* says where a term stands: from the low bits,
//! the word's number, the alias's number or 0, and the entry.
//!
//! | section | holds |
//! |---|---|
//! | 6 | u32: the number of entries |
//! | 7, 8 | groups: the entries of each key |
//! | 9 to 13 | the entries' rows, as a set of version 2 has them, with the key's cell empty |
//! | 14 | for each table, u32 each: the key's column, the aliases' column, the separator's length; then 20 bytes for the separator. The aliases' column is 2³² − 1 if there is none, and 2³² − 2 in rows that only hold aliases, one in each cell. |
//! | 15 | u64: the address of the terms' root; u32 each: the numbers of terms and of postings, the bits for an alias's and for a word's number; u64: the bit width of section 19 |
//! | 16 | the terms' nodes. Address 2 is the node where a term ends that was cut short. |
//! | 17, 18 | groups: the postings of each term |
//! | 19, 20 | the postings, as sections 2 and 3 have weights. The best begins a name, then has the heaviest entry, then the lowest. |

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
