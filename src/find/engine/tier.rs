//! A tier: patterns of similar length, each known by one window of its bytes.
//!
//! A scan is a row of sieves. Each is a short loop over what the one before let through, and asks
//! for the memory that the next will read, so that cache misses overlap:
//!
//! 1. the [`Filter`] lists the places where a window may start;
//! 2. a Bloom filter of whole windows thins those out;
//! 3. a hash table gives the patterns that have the window;
//! 4. each of those is compared with the text.

use std::ops::Range;
use std::sync::OnceLock;

use bytemuck::{Pod, Zeroable};

use super::bloom::Sieve;
use super::confirm::{Confirming, Sampled};
use super::permute::{Permute, Size};
use super::{Block, Bloom, Budget, Grams, Hit, Positions, Scratch, Shuffle};
use crate::find::builder::Core;
use crate::find::patterns::Patterns;
use crate::store::Array;

/// The most patterns in a bucket.
pub(super) const FULLEST: usize = 256;

pub(in crate::find) enum Filter {
    Shuffle(Shuffle),
    Grams(Grams),
}

pub(in crate::find) struct Tier {
    pub filter: Filter,
    /// Takes the filter's place where it is faster.
    pub permute: OnceLock<Option<Permute>>,
    /// The length of every window.
    pub window: usize,
    /// The furthest that a window lies from the start of its pattern.
    pub furthest: usize,
    pub bloom: Bloom,
    /// Bucket `b` is `entries[buckets[b]..buckets[b + 1]]`.
    pub buckets: Array<u32>,
    pub entries: Array<Entry>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::find) struct Entry {
    pub id: u32,
    /// The low [`Entry::OFFSET_BITS`] bits say where the window lies in the pattern. The others say
    /// where its last word does or, in a long pattern, the furthest word that they can.
    places: u16,
    /// A hash of the window, the first word and that other word. It spares nearly every near miss
    /// the two cache misses of reading the pattern.
    tag: u16,
}

impl Entry {
    const OFFSET_BITS: u32 = 10;
    pub(in crate::find) const FURTHEST: usize = (1 << Self::OFFSET_BITS) - 1;
    const LAST_WORD: usize = u16::MAX as usize >> Self::OFFSET_BITS;

    /// For the pattern of `len` bytes at the start of `padded`, whose window has this hash.
    #[inline(always)]
    pub(super) fn new(id: u32, padded: &[u8], len: usize, (window, offset): (usize, u16), hash: u32) -> Self {
        let last = len.saturating_sub(4).min(Self::LAST_WORD);
        let word = |at: usize| u32::from_le_bytes(*padded[at..].first_chunk().expect("padding"));
        Self {
            id,
            places: (last as u16) << Self::OFFSET_BITS | offset,
            tag: tag(hash, word(0), word(last), window),
        }
    }

    #[inline(always)]
    pub(super) fn offset(self) -> u32 {
        u32::from(self.places) & Self::FURTHEST as u32
    }

    /// Whether the pattern may be at the start of `padded`.
    #[inline(always)]
    pub(super) fn fits(self, padded: &[u8], window: usize, hash: u32) -> bool {
        let bytes = &padded[..Self::LAST_WORD + 4];
        let word = |at: usize| u32::from_le_bytes(*bytes[at..].first_chunk().expect("in bounds"));
        self.tag == tag(hash, word(0), word(usize::from(self.places >> Self::OFFSET_BITS)), window)
    }
}

/// A tier with a window shorter than a word may hold patterns that are too, so it has no use for words.
#[inline(always)]
fn tag(hash: u32, first: u32, last: u32, window: usize) -> u16 {
    let factor = if window < 4 { 0 } else { 0x9E37_79B9_7F4A_7C15 };
    ((u64::from(last) << 32 | u64::from(first)).wrapping_mul(factor) >> 48) as u16 ^ hash as u16
}

#[inline(always)]
pub(super) fn bucket_of(hash: u32, buckets: usize) -> usize {
    ((u64::from(hash) * buckets as u64) >> 32) as usize
}

impl Tier {
    pub(in crate::find) const LONGEST_WINDOW: usize = 256;

    /// The places at which the window of one of the block's occurrences may start.
    fn range(&self, block: &Block) -> Range<usize> {
        block.starts.start
            ..(block.starts.end + self.furthest).min((block.len + 1).saturating_sub(self.window))
    }

    /// The permute filter of this size for the tier's windows.
    pub(super) fn permuted(&self, keys: &Patterns, size: Size) -> Permute {
        let window = |entry: &Entry| keys.get(entry.id).get(entry.offset() as usize..)?.get(..self.window);
        Permute::new(size, self.window, self.entries.iter().filter_map(window))
    }

    fn permute(&self, core: &Core) -> Option<&Permute> {
        let size = || super::plan::permute_size(&core.keys, self, core.level);
        self.permute.get_or_init(|| size().map(|size| self.permuted(&core.keys, size))).as_ref()
    }

    /// The first sieve.
    fn filter(&self, core: &Core, block: &Block, sieve: &mut Sieve, out: &mut Positions) -> Sampled {
        let (level, range) = (core.level, self.range(block));
        let (stride, seen) = match (self.permute(core), &self.filter) {
            (Some(permute), _) => {
                permute.scan(level, block.padded, range, out);
                (1, permute.depth)
            }
            (None, Filter::Shuffle(shuffle)) => {
                shuffle.scan(level, self.window, block.padded, range, out);
                (1, 0)
            }
            (None, Filter::Grams(grams)) => {
                grams.scan(level, block.padded, range, sieve, out);
                (grams.stride, grams.len)
            }
        };
        Sampled { stride, whole_window: seen == self.window && stride == 1 }
    }

    /// Appends the block's occurrences, ordered by where their windows are. `None` past the budget.
    pub(super) fn scan(
        &self,
        core: &Core,
        block: &Block,
        scratch: &mut Scratch,
        hits: &mut Vec<Hit>,
        budget: &mut Budget,
    ) -> Option<()> {
        let (range, Scratch { positions, sieve, lists, .. }) = (self.range(block), scratch);
        positions.prepare(&range);
        let sampled = self.filter(core, block, sieve, positions);
        let (keys, positions) = (&core.keys, positions.before(range.end));
        Confirming { tier: self, keys, block, positions, sampled, sieve, lists, hits, budget }.on(core.level)
    }

    /// Plays the rounds for the block's lines. `None` past the budget.
    pub(super) fn play(
        &self,
        (core, block): (&Core, &Block),
        scratch: &mut Scratch,
        hits: &mut Vec<Hit>,
        budget: &mut Budget,
        screen: &impl Fn(&mut Vec<Hit>),
    ) -> Option<()> {
        let (range, Scratch { positions, sieve, lists, rounds, .. }) = (self.range(block), scratch);
        let sampled = self.filter(core, block, sieve, rounds.marking(positions, &range));
        rounds.play(core.level, (range, sampled.stride), positions, hits, |positions, hits| {
            let keys = &core.keys;
            Confirming { tier: self, keys, block, positions, sampled, sieve, lists, hits, budget }
                .on(core.level)?;
            screen(hits);
            Some(())
        })
    }

    pub(super) fn describe(&self) -> String {
        let (patterns, window) = (self.entries.len(), self.window);
        match &self.filter {
            _ if self.permute.get().is_some_and(Option::is_some) => {
                format!("permute filter [{patterns} patterns, window {window}]")
            }
            Filter::Shuffle(_) => format!("shuffle filter [{patterns} patterns, window {window}]"),
            Filter::Grams(Grams { len, stride, .. }) => {
                format!("q-gram filter [{patterns} patterns, window {window}, q {len}, stride {stride}]")
            }
        }
    }
}
