//! The pieces of the keys, and the way from a piece back to its keys.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::cuts::Cuts;
use crate::find::allowance::{Edits, MOST_EDITS};

use crate::find::dna::Strand;
use crate::find::keys::KeyIndex;
use crate::find::patterns::{Patterns, View};
use crate::store::Array;
use crate::unicode::first_symbol;

/// The options, and what it needs to know about the keys. A saved set stores it in this layout.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct EditSummary {
    amount: u32,
    flags: u32,
    /// The code of the [`Strand`], or 0 if the keys are not DNA.
    strand: u32,
    /// The most edits that any key is allowed.
    pub most: u32,
    /// The first pattern that is no longer than its edits, or `u32::MAX`.
    pub too_short: u32,
    /// How many of the pieces, from the first on, the engine looks for.
    pub searched: u32,
}

impl EditSummary {
    const HAS_EDITS: u32 = 1;
    const PERCENTAGE: u32 = 1 << 1;
    const SUBSTITUTIONS_ONLY: u32 = 1 << 2;
    const TRANSPOSITIONS: u32 = 1 << 3;
    const BYTES: u32 = 1 << 4;

    /// With `bytes`, each byte is a character.
    pub(super) fn new(edits: Option<Edits>, strand: Option<Strand>, bytes: bool) -> Self {
        let Edits { amount, is_percentage, substitutions_only, transpositions } = edits.unwrap_or_default();
        let flags = [
            (edits.is_some(), Self::HAS_EDITS),
            (is_percentage, Self::PERCENTAGE),
            (substitutions_only, Self::SUBSTITUTIONS_ONLY),
            (transpositions, Self::TRANSPOSITIONS),
            (bytes, Self::BYTES),
        ];
        let flags = flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)).sum();
        Self {
            amount: amount as u32,
            flags,
            strand: Strand::code(strand),
            most: 0,
            too_short: u32::MAX,
            searched: 0,
        }
    }

    /// `None` for DNA that is to match exactly.
    pub(crate) fn edits(&self) -> Option<Edits> {
        self.has(Self::HAS_EDITS).then(|| Edits {
            amount: self.amount as usize,
            is_percentage: self.has(Self::PERCENTAGE),
            substitutions_only: self.has(Self::SUBSTITUTIONS_ONLY),
            transpositions: self.has_transpositions(),
        })
    }

    pub(crate) fn strand(&self) -> Option<Strand> {
        Strand::from_code(self.strand)
    }

    pub(crate) fn is_valid(&self) -> bool {
        self.most as usize <= MOST_EDITS
    }

    #[inline]
    pub(crate) fn has_indels(&self) -> bool {
        self.flags & (Self::HAS_EDITS | Self::SUBSTITUTIONS_ONLY) == Self::HAS_EDITS
    }

    #[inline]
    pub(super) fn has_transpositions(&self) -> bool {
        self.has(Self::TRANSPOSITIONS)
    }

    /// Whether each byte of `text` is a character.
    #[inline]
    pub(super) fn is_bytes(&self, text: &[u8]) -> bool {
        self.has(Self::BYTES) || text.is_ascii()
    }

    /// Each character of `text` as a number, with the offset of its end.
    #[inline]
    pub(super) fn symbols<'a>(&self, text: &'a [u8]) -> impl Iterator<Item = (u32, usize)> + use<'a> {
        let (bytes, mut at) = (self.has(Self::BYTES), 0);
        std::iter::from_fn(move || {
            let (symbol, len) =
                if bytes { (u32::from(*text.get(at)?), 1) } else { first_symbol(&text[at..])? };
            at += len;
            Some((symbol, at))
        })
    }

    /// The number of characters in `text`, and their [`signature`]. Unless each byte is one, `offsets` gets
    /// where each starts, and the end.
    #[inline(always)]
    pub(super) fn measure(&self, text: &[u8], is_bytes: bool, offsets: &mut Vec<u32>) -> (usize, u32) {
        if is_bytes {
            return (text.len(), signature(text.iter().map(|&byte| byte.into())));
        }
        offsets.clear();
        offsets.extend([0].into_iter().chain(self.symbols(text).map(|(_, end)| end as u32)));
        (offsets.len() - 1, signature(self.symbols(text).map(|(symbol, _)| symbol)))
    }

    #[inline]
    fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }
}

/// One piece of one key.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Posting {
    /// Twice the pattern's index, plus one for its reverse complement.
    pub(super) key: u32,
    /// The bytes of the key before the piece.
    pub(super) offset: u32,
    /// See [`signature`].
    pub(super) signature: u32,
    /// The key's length in characters, up to the greatest that fits.
    pub(super) characters: u16,
    /// The edits before the piece in the low half, and all the key's edits in the high half.
    pub(super) edits: u8,
    pub(super) flags: u8,
}

impl Posting {
    /// The key can be compared byte by byte: it has no character of several bytes and no ambiguous base.
    pub(super) const PLAIN: u8 = 1;
    /// The key is found by the scan, so a search for substrings passes over its pieces.
    pub(super) const SCANNED: u8 = 1 << 1;
    /// It stands for the key's end, before which there may be any of its edits.
    pub(super) const END: u8 = 1 << 2;

    #[inline]
    pub(super) fn has(self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    /// The limit holds in a damaged file too.
    #[inline]
    pub(super) fn all_edits(self) -> usize {
        usize::from(self.edits >> 4).min(MOST_EDITS)
    }

    #[inline]
    pub(super) fn edits_before(self) -> usize {
        usize::from(self.edits & 15).min(self.all_edits())
    }
}

/// A bit for each character that a string holds. An edit clears at most one, and sets at most one.
#[inline]
fn signature(symbols: impl Iterator<Item = u32>) -> u32 {
    symbols.fold(0, |bits, symbol| bits | 1 << (symbol % 32))
}

pub(crate) struct EditIndex {
    pub summary: EditSummary,
    /// The reverse complement of each key, if that strand is searched.
    pub reversed: Patterns,
    /// For each length of key that has pieces, in ascending order.
    pub cuts: Array<Cuts>,
    pub pieces: KeyIndex,
    /// The postings of piece `p` are `postings[starts[p]..starts[p + 1]]`.
    pub starts: Array<u32>,
    pub postings: Array<Posting>,
    /// The ends of the keys that are scanned for.
    pub scanned: Array<Posting>,
    /// The starts of the keys that a join cannot look up, by length: those too short to cut, and ambiguous DNA.
    pub uncut: Array<Posting>,
}

impl EditIndex {
    #[inline]
    pub(super) fn places_of(&self, piece: usize) -> Range<usize> {
        self.starts.get(piece..piece + 2).map_or(0..0, |ends| ends[0] as usize..ends[1] as usize)
    }

    #[inline]
    pub(super) fn postings_of(&self, piece: usize) -> &[Posting] {
        self.postings.get(self.places_of(piece)).unwrap_or_default()
    }
}

/// The keys of both strands, by the numbers of [`Posting::key`].
#[derive(Clone, Copy)]
pub(super) struct Keys<'a>(pub [View<'a>; 2]);

impl<'a> Keys<'a> {
    #[inline(always)]
    pub(super) fn strand_of(self, key: u32) -> View<'a> {
        self.0[key as usize % 2]
    }

    /// The array that holds a key, and its place there.
    #[inline(always)]
    pub(super) fn locate(self, key: u32) -> (&'a [u8], Range<usize>) {
        let strand = self.strand_of(key);
        (strand.bytes, strand.place(key / 2))
    }

    #[inline(always)]
    pub(super) fn get(self, key: u32) -> &'a [u8] {
        let (bytes, place) = self.locate(key);
        &bytes[place]
    }
}
