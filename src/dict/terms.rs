//! The other texts by which `suggest` finds an entry: its aliases, and its names from each later word on.
//!
//! These *terms* are folded as keys are, and have a trie of their own. A term's rank leads to its
//! *postings*, which say in which entries it stands. To keep the trie small, a term is cut short a few
//! characters after it differs from all others. A search that gets that far reads the rest from the entry.

use std::cmp::Reverse;

use bytemuck::{Pod, Zeroable};

use super::arrays::{Groups, Ranking, Weights};
use super::trie::{Dawg, DawgBuilder};
use crate::Result;
use crate::store::{Sections, Writer};

/// A place where a term or a key stands.
#[derive(Clone, Copy)]
pub(super) struct Posting {
    pub entry: u32,
    /// 0 for the entry's key. Its aliases are counted from 1.
    pub name: u16,
    /// 0 for the start of that name. Its later words are counted from 1.
    pub word: u16,
}

/// Of two postings that match with the same number of edits, the greater is suggested first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Priority {
    begins_name: bool,
    weight: u64,
    entry: Reverse<u32>,
    name: Reverse<u16>,
}

impl Posting {
    pub(super) fn of_key(entry: u32) -> Self {
        Self { entry, name: 0, word: 0 }
    }

    #[inline]
    pub(super) fn priority(self, weights: &Weights) -> Priority {
        Priority {
            begins_name: self.word == 0,
            weight: weights.get(self.entry),
            entry: Reverse(self.entry),
            name: Reverse(self.name),
        }
    }
}

/// How a posting is written as one number: its word in the lowest bits, then its name, then its entry.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Packing {
    pub name_bits: u32,
    pub word_bits: u32,
}

impl Packing {
    /// Holds every posting.
    pub(super) const WIDEST: Self = Self { name_bits: u16::BITS, word_bits: u16::BITS };

    pub(super) fn pack(self, Posting { entry, name, word }: Posting) -> u64 {
        (u64::from(entry) << self.name_bits | u64::from(name)) << self.word_bits | u64::from(word)
    }

    #[inline]
    pub(super) fn unpack(self, number: u64) -> Posting {
        let low_bits = |number: u64, bits: u32| (number & ((1 << bits) - 1)) as u16;
        let above_word = number >> self.word_bits;
        Posting {
            entry: (above_word >> self.name_bits) as u32,
            name: low_bits(above_word, self.name_bits),
            word: low_bits(number, self.word_bits),
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    root: u64,
    terms: u32,
    postings: u32,
    packing: Packing,
    posting_bits: u64,
}

pub(super) struct Terms {
    pub trie: Dawg,
    /// The positions of each term's postings, by its rank.
    pub groups: Groups,
    /// The packed postings, ranked by their priority.
    pub postings: Ranking,
    pub packing: Packing,
}

impl Default for Terms {
    fn default() -> Self {
        Self {
            trie: DawgBuilder::with_cut_keys(0).finish(),
            groups: Groups::singles(0),
            postings: Ranking::new(Vec::new(), |number| number),
            packing: Packing::default(),
        }
    }
}

impl Terms {
    pub(super) fn read(sections: &mut Sections) -> Result<Self> {
        let Header { root, terms, postings, packing, posting_bits } = sections.value()?;
        // No term has the posting 0, so the file's size bounds the number of postings.
        if packing.name_bits.max(packing.word_bits) > u16::BITS
            || (postings == 0) != (posting_bits as u32 == 0)
        {
            return Err(sections.damaged("the header of its aliases and words is wrong"));
        }
        Ok(Self {
            trie: Dawg::read(sections, root, terms)?.with_cut_keys(),
            groups: Groups::read(sections, postings)?,
            postings: Ranking::read(sections, postings, posting_bits as u32)?,
            packing,
        })
    }

    pub(super) fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.section(&[Header {
            root: self.trie.root_address(),
            terms: self.trie.len(),
            postings: self.groups.len(),
            packing: self.packing,
            posting_bits: self.postings.bits().into(),
        }])?;
        self.trie.write(writer)?;
        self.groups.write(writer)?;
        self.postings.write(writer)
    }

    #[inline]
    pub(super) fn posting(&self, position: u32) -> Posting {
        self.packing.unpack(self.postings.get(position))
    }
}
