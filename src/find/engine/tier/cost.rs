//! The planner's cost model, in rough processor cycles for a byte of text that looks like the keys.
//!
//! The numbers are estimates for x86-64. A wrong one costs speed and never changes a result.

use super::table::{LocalFilter, Tier};
use crate::find::engine::filter::bloom::Bloom;
use crate::find::engine::filter::grams::Grams;
use crate::find::engine::filter::nibbles::Nibbles;
use crate::find::engine::filter::permute::{Permute, Size};
use crate::find::engine::filter::runs::Sampling;
use crate::find::engine::filter::shuffle::Shuffle;
use crate::find::patterns::Patterns;
use crate::simd::Level;

/// Patterns of this length and longer count as one length.
pub(crate) const LONG: usize = 32;
/// The most patterns that the shuffle filter is tried for.
const MOST_SHUFFLED: usize = 96;
/// The most for the nibble filter.
const MOST_FOR_NIBBLES: usize = 64;
/// The most for the permute filter.
const MOST_PERMUTED: usize = 2000;
/// An automaton of more pattern bytes than this takes too long to build.
const MOST_AUTOMATON_BYTES: usize = 12 << 20;

/// The filter in front of a tier.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Choice {
    Shuffle,
    Grams { len: usize, stride: usize },
}

/// Up to 1024 of `ids`, spread over all of them.
pub(crate) fn sample(ids: &[u32]) -> impl ExactSizeIterator<Item = u32> + Clone {
    let count = ids.len().min(1024);
    // The offset within each stretch varies, or a periodic list would give the same kind of key each time.
    (0..count).map(move |index| ids[index * ids.len() / count + index * index % (ids.len() / count)])
}

/// An estimate of the bits of information in a byte of the keys `ids`.
pub(crate) fn entropy(keys: &Patterns, ids: &[u32]) -> f64 {
    let mut counts = [0.0f64; 256];
    sample(ids)
        .flat_map(|id| keys.get(id).iter().take(256))
        .for_each(|&byte| counts[usize::from(byte)] += 1.0);
    // The chance that two bytes are equal. A small sample is pulled towards that of prose.
    let (total, pairs) = counts
        .iter()
        .fold((0.0, 0.0), |(total, pairs), count| (total + count, pairs + count * (count - 1.0)));
    let equal = (pairs + 25.0) / (total * (total - 1.0) + 400.0);
    // Neighbouring bytes are not independent.
    (-0.85 * equal.log2()).clamp(1.0, 6.0)
}

/// What the costs depend on.
pub(crate) struct Model {
    /// The bits of information in a byte.
    entropy: f64,
    level: Level,
}

impl Model {
    pub(crate) fn new(keys: &Patterns, ids: &[u32], level: Level) -> Self {
        Self { entropy: entropy(keys, ids), level }
    }

    /// How many of `count` strings of `len` bytes are expected at one position.
    fn expected(&self, count: usize, len: usize) -> f64 {
        count as f64 * (-self.entropy * len as f64).exp2()
    }

    /// The cost of probing a Bloom filter of `keys` keys, by the level of cache that its bytes fit.
    fn probe(keys: usize) -> f64 {
        match 4 * Bloom::words_for(keys) {
            ..=0x8000 => 1.8,
            0x8001..=0x8_0000 => 2.1,
            0x8_0001..=0x20_0000 => 2.8,
            0x20_0001..=0x40_0000 => 3.8,
            0x40_0001..=0x80_0000 => 7.0,
            _ => 16.0,
        }
    }

    /// The best filter to save for `count` patterns with windows of `window` bytes, and the tier's cost.
    pub(crate) fn tier(&self, count: usize, window: usize) -> (f64, Choice) {
        let (cost, choice) = self.filter(count, window);
        let cost = self.permute(count, window).map_or(cost, |(permuting, _)| permuting.min(cost));
        (cost + 0.05 + 20.0 * self.expected(count, window), choice)
    }

    /// The best permute filter, if there is any, and its cost.
    fn permute(&self, count: usize, window: usize) -> Option<(f64, Size)> {
        // The filter ignores the top bit of each byte, which for a window of one byte passes too much.
        if !may_permute(self.level, count) || window == 1 {
            return None;
        }
        let cost = |size: Size| {
            let passing = size.false_alarms(count) + self.expected(count, size.depth(window));
            // A rare candidate costs a mispredicted branch as well.
            let candidates = 10.0 * passing.min(1.0) + 35.0 * passing.min(0.01);
            (0.04 * (1 + size.layers) as f64 + 0.07 * size.rounds as f64 + candidates, size)
        };
        let least = |left: &(f64, Size), right: &(f64, Size)| left.0.total_cmp(&right.0);
        // The best number of rounds hardly depends on that of layers, so they are chosen in turn.
        let (_, size) =
            (1..=Size::MOST.rounds).map(|rounds| cost(Size { layers: 4, rounds })).min_by(least)?;
        (1..=Size::MOST.layers).map(|layers| cost(Size { layers, ..size })).min_by(least)
    }

    /// The best of the filters that any processor has, and its cost.
    fn filter(&self, count: usize, window: usize) -> (f64, Choice) {
        let thinning = 2.5 + Self::probe(count);
        let mut best = (f64::MAX, Choice::Shuffle);
        if count <= MOST_SHUFFLED {
            let depth = window.min(Shuffle::DEEPEST);
            let with_vectors = if self.level.looks_up() { 0.035 } else { 0.07 };
            let per_byte = if matches!(self.level, Level::Portable) { 1.5 } else { with_vectors };
            let allowed = ((count as f64 / 8.0).max(1.0).powf(1.15) * (-self.entropy).exp2()).min(1.0);
            let passing = (count.min(8) as f64 * allowed.powi(depth as i32)).min(1.0);
            best.0 = per_byte * depth as f64 + passing * (8.0 + thinning);
        }
        for len in 1..=window.min(Grams::LONGEST) {
            for stride in 1..=(window - len + 1).min(Grams::WIDEST_STRIDE) {
                let grams = count * stride;
                let passing = Bloom::false_alarms(grams) + 0.6 * (1.0 - (-self.expected(grams, len)).exp());
                let probe = Self::probe(grams) + 0.15 * len.div_ceil(4) as f64;
                let cost = (probe + passing * 6.0) / stride as f64 + passing * thinning;
                if cost < best.0 {
                    best = (cost, Choice::Grams { len, stride });
                }
            }
        }
        best
    }

    /// The least window that the filter needs and that tells the patterns apart. It leaves the
    /// most room to avoid what they have in common.
    pub(crate) fn narrowed(&self, count: usize, window: usize, choice: Choice) -> usize {
        let seen = if let Choice::Grams { len, stride } = choice { len + stride - 1 } else { 0 };
        (seen.max(16)..window).find(|&len| self.expected(count, len) < 1e-4).unwrap_or(window)
    }

    /// The cost of an automaton whose patterns have `bytes` bytes. It depends on whether that fits the cache.
    pub(crate) fn automaton(bytes: usize) -> f64 {
        match bytes {
            ..=0x1_0000 => 9.0,
            0x1_0001..=MOST_AUTOMATON_BYTES => 16.0,
            _ => f64::INFINITY,
        }
    }
}

fn may_permute(level: Level, count: usize) -> bool {
    level.looks_up() && count <= MOST_PERMUTED
}

/// The filter that is faster at this level than the tier's own, if there is one.
pub(crate) fn local_filter(keys: &Patterns, tier: &Tier, level: Level) -> Option<LocalFilter> {
    let (count, window) = (tier.entries.len(), tier.window);
    let may_use_nibbles = count <= MOST_FOR_NIBBLES && !matches!(level, Level::Portable);
    if !may_use_nibbles && !may_permute(level, count) {
        return None;
    }
    let model = Model::new(keys, &tier.entries.iter().map(|entry| entry.id).collect::<Vec<_>>(), level);
    let (windows, mut best) = (tier.windows(keys), (model.filter(count, window.min(LONG)).0, None));
    for depth in (Nibbles::SHALLOWEST..=window.min(Nibbles::DEEPEST)).filter(|_| may_use_nibbles) {
        let nibbles = Nibbles::new(&windows, depth);
        // A candidate costs a mispredicted branch, and real text has about three times the estimate.
        let cost = if level.looks_up() { 0.016 } else { 0.032 } * depth as f64 + 120.0 * nibbles.passing;
        if cost < best.0 {
            best = (cost, Some(LocalFilter::Nibbles(nibbles)));
        }
    }
    match model.permute(count, window) {
        Some((cost, size)) if cost < best.0 => {
            Some(LocalFilter::Permute(Permute::new(size, window, &windows)))
        }
        _ => best.1,
    }
}

/// The fastest way to sample a block of `len` bytes, given how many starts and samples the run filter found.
pub(crate) fn sampling(grams: &Grams, len: usize, starts: usize, samples: usize) -> Sampling {
    let miss = if grams.bloom.is_cached() { 0 } else { 6 };
    let costs = [
        (len * 3 / 8 + starts * 6, Sampling::None),
        (len * 3 / 10 + samples * (16 + miss), Sampling::Listed),
        // The samples that pass cost the second stage about a tenth of what all starts would.
        (len / grams.stride * (3 + miss) + starts / 2, Sampling::All),
    ];
    costs.into_iter().min_by_key(|&(cost, _)| cost).map_or(Sampling::All, |(_, sampling)| sampling)
}
