//! Stages 2 to 4 of a tier's scan: from the places where a window may start, to occurrences.

use super::table::{FULLEST, Tier, bucket_of};
use crate::find::engine::block::{Block, Hit};
use crate::find::engine::budget::Budget;
use crate::find::engine::filter::bloom::{BATCH, HashBatch};
use crate::find::engine::filter::grams::Grams;
use crate::find::hash::{self, by_words, common_prefix};
use crate::find::patterns::Patterns;
use crate::simd::{Isa, Kernel, Level};
use crate::store::prefetch;

/// The table is consulted when this many windows wait, so that their cache misses overlap.
const LOOKUPS: usize = 256;
/// The entries of a bucket that are listed whether it has them or not, which spares a branch on
/// its size. The next bucket's overwrite those that it does not have.
const AT_ONCE: usize = 4;
/// Patterns of fewer bytes than this stay in the cache, and need no prefetching.
const CACHED: usize = 64 << 10;

/// How the prefilter has looked at the text.
#[derive(Clone, Copy)]
pub(crate) struct Sampled {
    /// Each position that it passes stands for this many.
    pub stride: usize,
    /// It has hashed whole windows, which leaves nothing for the second stage to do.
    pub whole_window: bool,
}

/// What passes from one stage to the next. The lists only grow, so that they are zeroed once.
#[derive(Default)]
pub(crate) struct VerifyLists {
    /// Where each hash of the batch was taken.
    windows: Vec<u32>,
    lookups: Vec<Lookup>,
    /// For each entry of those buckets: its index in the high half, and its lookup's in the low.
    pairs: Vec<u64>,
    /// A start and a pattern.
    candidates: Vec<[u32; 2]>,
}

#[derive(Clone, Copy, Default)]
struct Lookup {
    at: u32,
    hash: u32,
    /// At first the bucket; once that is read, its first entry and the number of its entries.
    first: u32,
    len: u32,
}

/// The first `len` items of `list`.
#[inline(always)]
fn room<T: Clone + Default>(list: &mut Vec<T>, len: usize) -> &mut [T] {
    if list.len() < len {
        list.resize(len, T::default());
    }
    &mut list[..len]
}

/// Appends the occurrences at `positions` to `hits`.
pub(crate) struct TierVerifier<'a> {
    pub tier: &'a Tier,
    pub keys: &'a Patterns,
    pub block: &'a Block<'a>,
    pub positions: &'a [u32],
    pub sampled: Sampled,
    pub hash_batch: &'a mut HashBatch,
    pub lists: &'a mut VerifyLists,
    pub hits: &'a mut Vec<Hit>,
    pub budget: &'a mut Budget,
}

impl TierVerifier<'_> {
    /// `None` past the budget.
    pub(crate) fn run(mut self, level: Level) -> Option<()> {
        let (mut batches, mut waiting) = (self.positions.chunks(BATCH / self.sampled.stride).peekable(), 0);
        while let Some(batch) = batches.next() {
            waiting = level.run(WindowFilter(&mut self, batch, waiting));
            if waiting >= LOOKUPS || batches.peek().is_none() && waiting > 0 {
                let candidates = level.run(TableLookup(&mut self, std::mem::take(&mut waiting)))?;
                level.run(Comparison(&mut self, candidates))?;
            }
        }
        Some(())
    }
}

/// The second stage: adds a batch to the lookups that are waiting, and gives their new number.
struct WindowFilter<'a, 'b>(&'a mut TierVerifier<'b>, &'a [u32], usize);

impl Kernel for WindowFilter<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> usize {
        by_words!(self.0.tier.window, WORDS => self.filter::<I, WORDS>(isa))
    }
}

impl WindowFilter<'_, '_> {
    #[inline(always)]
    fn filter<I: Isa, const WORDS: usize>(self, isa: I) -> usize {
        let Self(TierVerifier { tier, block, sampled, hash_batch, lists, .. }, batch, waiting) = self;
        let (window, buckets, padded, stride) = (tier.window, &*tier.buckets, block.padded, sampled.stride);
        let (count, hash_at) =
            (batch.len() * stride, |at: u32| hash::of_class::<WORDS>(&padded[at as usize..], window).top());
        let lookups = &mut room(&mut lists.lookups, waiting + count)[waiting..];
        let lookup = |at: u32, hash: u32| {
            let bucket = bucket_of(hash, buckets.len() - 1);
            prefetch(buckets, bucket);
            Lookup { at, hash, first: bucket as u32, len: 0 }
        };
        if sampled.whole_window {
            for (slot, &at) in lookups.iter_mut().zip(batch) {
                *slot = lookup(at, hash_at(at));
            }
            return waiting + count;
        }
        let windows = if stride == 1 {
            batch
        } else {
            let windows = room(&mut lists.windows, BATCH + Grams::WIDEST_STRIDE);
            for (index, &first) in batch.iter().enumerate() {
                let run: [u32; Grams::WIDEST_STRIDE] = std::array::from_fn(|step| first + step as u32);
                windows[index * stride..][..run.len()].copy_from_slice(&run);
            }
            &windows[..count]
        };
        for (hash, &at) in hash_batch.hashes.as_flattened_mut().iter_mut().zip(windows) {
            *hash = hash_at(at);
        }
        tier.bloom.filter_batch(isa, hash_batch, count);
        let (hashes, passed) = (&hash_batch.hashes, hash_batch.passed.before(count));
        for (slot, &index) in lookups.iter_mut().zip(passed) {
            *slot = lookup(windows[index as usize], hashes.as_flattened()[index as usize]);
        }
        waiting + passed.len()
    }
}

/// The third stage: turns a given number of lookups into candidates, and returns how many those are. No
/// branch in it depends on the text, unless a bucket is crowded.
struct TableLookup<'a, 'b>(&'a mut TierVerifier<'b>, usize);

impl Kernel for TableLookup<'_, '_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> Option<usize> {
        if self.0.tier.skips.is_empty() { self.look_up::<false>() } else { self.look_up::<true>() }
    }
}

impl TableLookup<'_, '_> {
    #[inline(always)]
    fn look_up<const SKIPS: bool>(self) -> Option<usize> {
        let Self(TierVerifier { tier, block, lists, budget, .. }, waiting) = self;
        let (buckets, entries, skips, window) = (&*tier.buckets, &*tier.entries, &*tier.skips, tier.window);
        let (lookups, mut count) = (&mut lists.lookups[..waiting], 0);
        for lookup in &mut *lookups {
            let [first, end] = *buckets[lookup.first as usize..].first_chunk().expect("a bucket");
            prefetch(entries, first as usize);
            // Only a damaged file has a bucket this large.
            (lookup.first, lookup.len) = (first, end.wrapping_sub(first).min(FULLEST as u32));
            count += lookup.len as usize;
        }
        // About the cycles that listing an entry and testing its tag take.
        budget.spend(6 * count)?;

        let (pairs, mut listed) = (room(&mut lists.pairs, count + AT_ONCE), 0);
        for (number, lookup) in (0..).zip(&*lookups) {
            let (pair, len) = (u64::from(lookup.first) << 32 | number, lookup.len as usize);
            let run: [u64; AT_ONCE] = std::array::from_fn(|step| pair.wrapping_add((step as u64) << 32));
            pairs[listed..][..AT_ONCE].copy_from_slice(&run);
            if len > AT_ONCE {
                list_crowded(pair, &mut pairs[listed..][..len]);
            }
            listed += len;
        }

        let (candidates, mut kept) = (room(&mut lists.candidates, count), 0);
        let (padded, earliest, starts) = (block.padded, block.starts.start as u32, block.starts.len() as u32);
        for &pair in &pairs[..count] {
            let Some(entry) = entries.get((pair >> 32) as usize) else { continue };
            let Lookup { at, hash, .. } = lookups[pair as u32 as usize];
            let described = at.wrapping_sub(entry.offset());
            let start = described.wrapping_sub(if SKIPS { Tier::skip(skips, entry.id) } else { 0 });
            let inside = start.wrapping_sub(earliest) < starts;
            candidates[kept] = [start, entry.id];
            kept += usize::from(inside & entry.fits(&padded[described.min(at) as usize..], window, hash));
        }
        Some(kept)
    }
}

#[inline(never)]
fn list_crowded(pair: u64, slots: &mut [u64]) {
    slots.iter_mut().zip(0..).for_each(|(slot, step)| *slot = pair.wrapping_add(step << 32));
}

/// The last stage: compares a given number of candidates with the text.
struct Comparison<'a, 'b>(&'a mut TierVerifier<'b>, usize);

impl Kernel for Comparison<'_, '_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> Option<()> {
        let Self(TierVerifier { keys, block, lists, hits, budget, .. }, count) = self;
        let (keys, candidates) = (keys.view(), &lists.candidates[..count]);
        if keys.bytes.len() > CACHED {
            candidates.iter().for_each(|&[_, id]| keys.prefetch_offset(id));
            candidates.iter().for_each(|&[_, id]| keys.prefetch_bytes(id));
        }
        let (before, padded, end, mut left) = (hits.len(), block.padded, block.len, **budget);
        let (slots, mut kept) = (&mut room(hits, before + count)[before..], 0);
        let verified = candidates.iter().try_for_each(|&[start, id]| {
            let (key, len) = keys.padded(id);
            let same = common_prefix(&padded[start as usize..], key, len.min(end - start as usize));
            slots[kept] = Hit { start, len: len as u32, id };
            // Only a damaged file has an empty pattern in a tier.
            kept += usize::from(same == len && len != 0);
            // About the cycles for fetching a key, and for comparing its bytes.
            left.spend(16 + same / 4)
        });
        hits.truncate(before + kept);
        **budget = left;
        verified.and(left.admits(hits))
    }
}
