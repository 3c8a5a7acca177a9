//! A tier: keys of similar length in a hash table, behind a prefilter.
//!
//! Each key is filed under one *window* of its bytes. All windows of a tier have the same length, so
//! one hash of the text at a position finds every key whose window starts there, as in Rabin-Karp and
//! Wu-Manber. Unlike there, the window may lie anywhere in its key.

use std::sync::OnceLock;

use bytemuck::{Pod, Zeroable};

use crate::find::engine::filter::bloom::Bloom;
use crate::find::engine::filter::grams::Grams;
use crate::find::engine::filter::nibbles::Nibbles;
use crate::find::engine::filter::permute::Permute;
use crate::find::engine::filter::shuffle::Shuffle;
use crate::find::patterns::Patterns;
use crate::store::Array;

/// The most patterns in a bucket. Keys as short as the window have no other place to go, so this
/// is far more than the others may fill.
pub(crate) const FULLEST: usize = 256;

/// The prefilter that is saved with a tier.
pub(crate) enum Filter {
    Shuffle(Shuffle),
    Grams(Grams),
}

/// A prefilter that is made for the processor that scans, and is never saved.
pub(crate) enum LocalFilter {
    Nibbles(Nibbles),
    Permute(Permute),
}

pub(crate) struct Tier {
    pub filter: Filter,
    /// Takes the filter's place where it is faster.
    pub local: OnceLock<Option<LocalFilter>>,
    /// The length of every window.
    pub window: usize,
    /// The furthest that a window lies from the start of its pattern.
    pub furthest: usize,
    pub bloom: Bloom,
    /// Bucket `b` is `entries[buckets[b]..buckets[b + 1]]`.
    pub buckets: Array<u32>,
    pub entries: Array<TierEntry>,
    /// For each key of the set, the bytes before the part that its entry describes. It is empty unless
    /// a window lies further in than an entry can say.
    pub skips: Array<u32>,
}

/// A key in the hash table.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct TierEntry {
    pub id: u32,
    /// The low [`TierEntry::OFFSET_BITS`] bits say where the window lies in the pattern. The others say
    /// where its last word does or, in a long pattern, the furthest word that they can.
    places: u16,
    /// A hash of the window, the first word and that other word. It spares nearly every near miss
    /// the two cache misses of reading the pattern.
    tag: u16,
}

impl TierEntry {
    const OFFSET_BITS: u32 = 10;
    pub(crate) const FURTHEST: usize = (1 << Self::OFFSET_BITS) - 1;
    const LAST_WORD: usize = u16::MAX as usize >> Self::OFFSET_BITS;

    /// For the pattern of `len` bytes at the start of `padded`, whose window has this hash.
    #[inline(always)]
    pub(crate) fn new(
        id: u32,
        padded: &[u8],
        len: usize,
        (window, offset): (usize, usize),
        hash: u32,
    ) -> Self {
        debug_assert!(offset <= Self::FURTHEST && offset + window <= len);
        let last = len.saturating_sub(4).min(Self::LAST_WORD);
        let word = |at: usize| u32::from_le_bytes(*padded[at..].first_chunk().expect("padding"));
        Self {
            id,
            places: (last as u16) << Self::OFFSET_BITS | offset as u16,
            tag: tag(hash, word(0), word(last), window),
        }
    }

    #[inline(always)]
    pub(crate) fn offset(self) -> u32 {
        u32::from(self.places) & Self::FURTHEST as u32
    }

    /// Whether the pattern may be at the start of `padded`.
    #[inline(always)]
    pub(crate) fn fits(self, padded: &[u8], window: usize, hash: u32) -> bool {
        let bytes = &padded[..Self::LAST_WORD + 4];
        let word = |at: usize| u32::from_le_bytes(*bytes[at..].first_chunk().expect("in bounds"));
        self.tag == tag(hash, word(0), word(usize::from(self.places >> Self::OFFSET_BITS)), window)
    }
}

/// Mixes two words of a key into its window's hash. If the window is shorter than a word, the keys
/// may be too, and the words would hold bytes after their ends; so they are then left out.
#[inline(always)]
fn tag(hash: u32, first: u32, last: u32, window: usize) -> u16 {
    let factor = if window < 4 { 0 } else { 0x9E37_79B9_7F4A_7C15 };
    ((u64::from(last) << 32 | u64::from(first)).wrapping_mul(factor) >> 48) as u16 ^ hash as u16
}

/// Maps a hash to a bucket by a multiplication in place of a division (Lemire's range reduction).
#[inline(always)]
pub(crate) fn bucket_of(hash: u32, buckets: usize) -> usize {
    ((u64::from(hash) * buckets as u64) >> 32) as usize
}

impl Tier {
    pub(crate) const LONGEST_WINDOW: usize = 256;

    #[inline(always)]
    pub(crate) fn skip(skips: &[u32], id: u32) -> u32 {
        skips.get(id as usize).copied().unwrap_or(0)
    }

    /// The window of each key.
    pub(crate) fn windows<'a>(&self, keys: &'a Patterns) -> Vec<&'a [u8]> {
        let window = |entry: &TierEntry| {
            let offset = Self::skip(&self.skips, entry.id).wrapping_add(entry.offset());
            keys.get(entry.id).get(offset as usize..)?.get(..self.window)
        };
        self.entries.iter().filter_map(window).collect()
    }

    pub(crate) fn hashes_every_byte(&self) -> bool {
        !matches!(self.local.get(), Some(Some(_)))
            && matches!(self.filter, Filter::Grams(Grams { stride: 1, .. }))
    }

    pub(crate) fn describe(&self) -> String {
        let (patterns, window) = (self.entries.len(), self.window);
        let named = |name: &str| format!("{name} filter [{patterns} patterns, window {window}]");
        match (self.local.get().and_then(Option::as_ref), &self.filter) {
            (Some(LocalFilter::Nibbles(_)), _) => named("nibble"),
            (Some(LocalFilter::Permute(_)), _) => named("permute"),
            (None, Filter::Shuffle(_)) => named("shuffle"),
            (None, Filter::Grams(Grams { len, stride, .. })) => {
                format!("q-gram filter [{patterns} patterns, window {window}, q {len}, stride {stride}]")
            }
        }
    }
}
