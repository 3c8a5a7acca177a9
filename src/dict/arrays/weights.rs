//! The weight of each entry, and the heaviest entries of any ranges.

use std::ops::Range;

use super::ranking::Ranking;

#[derive(Clone)]
pub struct Weights {
    pub least: u64,
    /// Each weight as its amount above `least`, so that equal weights take no room.
    pub excesses: Ranking,
}

impl Weights {
    pub fn new(mut weights: Vec<u64>) -> Self {
        let least = weights.iter().copied().min().unwrap_or(0);
        weights.iter_mut().for_each(|weight| *weight -= least);
        Self { least, excesses: Ranking::new(weights, |excess| excess) }
    }

    #[inline(always)]
    pub fn get(&self, entry: u32) -> u64 {
        self.least.wrapping_add(self.excesses.get(entry))
    }

    /// The sum of all `len` weights.
    pub fn total(&self, len: u32) -> u128 {
        let stored = if self.excesses.bits() == 0 { 0 } else { len };
        let excesses: u128 = (0..stored).map(|entry| u128::from(self.excesses.get(entry))).sum();
        excesses + u128::from(self.least) * u128::from(len)
    }

    /// The first of the heaviest entries in a range that is not empty.
    pub fn heaviest_in(&self, range: Range<u32>) -> u32 {
        self.heaviest_first([range.clone()]).next().unwrap_or(range.start)
    }

    /// The first `limit` of [`heaviest_first`](Self::heaviest_first). The ranges must ascend.
    #[inline]
    pub fn heaviest(&self, ranges: &[Range<u32>], limit: usize) -> Vec<u32> {
        let limit = limit.min(ranges.iter().map(Range::len).sum());
        let mut entries = Vec::with_capacity(limit);
        if self.excesses.bits() == 0 {
            entries.extend(ranges.iter().cloned().flatten().take(limit));
        } else {
            entries.extend(self.heaviest_first(ranges.iter().cloned()).take(limit));
        }
        entries
    }

    /// The entries in `ranges`, by falling weight and then in order. The ranges must not overlap.
    #[inline]
    pub fn heaviest_first(&self, ranges: impl IntoIterator<Item = Range<u32>>) -> impl Iterator<Item = u32> {
        self.excesses.best_first(ranges, |excess| excess)
    }
}
