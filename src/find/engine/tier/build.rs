//! Building a tier: choosing each pattern's window, and filling the tables.
//!
//! A good window is rare in the text and shared by few patterns. The text is unknown, so the
//! patterns stand in for it: what many of them hold (`https://www.`) will be common there too.
//!
//! A pattern whose windows are all shared by too many others moves to a tier with a longer window, and in
//! the end to an automaton.

use super::cost::{Choice, sample};
use super::table::{FULLEST, Filter, Tier, TierEntry, bucket_of};
use crate::find::engine::filter::bloom::BloomBuilder;
use crate::find::engine::filter::grams::{self, Grams};
use crate::find::engine::filter::shuffle::Shuffle;
use crate::find::engine::rarity::commonness;
use crate::find::hash;
use crate::find::patterns::Patterns;
use crate::store::{Buffer, Room, prefetch};

/// From this many patterns in a bucket on, the next looks for another window.
const BUSY: u32 = 4;
/// A bucket with this many takes only patterns that are no longer than the window.
const FULL: u32 = 24;
/// Up to this many patterns, each weighs all its windows; beyond, the first good one is taken.
const THOROUGH: usize = 1 << 14;
/// The windows that one pattern weighs, at most.
const MOST_TRIES: usize = 32;
/// The patterns whose table accesses are in flight together.
const BATCH: usize = 64;

/// How often grams occur in a sample of the patterns: a count-min sketch with one row.
struct Sketch {
    counts: Vec<u8>,
    gram: usize,
    /// A count below this may be chance.
    threshold: u8,
}

impl Sketch {
    fn new(keys: &Patterns, ids: &[u32], gram: usize) -> Self {
        let sample = sample(ids);
        let threshold = (sample.len() / 128).max(3) as u8;
        let mut sketch = Self { counts: vec![0; 128 * sample.len()], gram, threshold };
        for id in sample {
            let (key, len) = keys.padded(id);
            for at in 0..=(len - gram).min(255) {
                let slot = hash::of(&key[at..], gram).slot(sketch.counts.len());
                sketch.counts[slot] = sketch.counts[slot].saturating_add(1);
            }
        }
        sketch
    }

    /// 0 unless the gram at the start of `bytes` is common.
    #[inline]
    fn weight(&self, bytes: &[u8]) -> u32 {
        let count = self.counts[hash::of(bytes, self.gram).slot(self.counts.len())];
        if count < self.threshold { 0 } else { 4 * (count / self.threshold).ilog2() + 8 }
    }
}

struct Chooser<'a> {
    keys: &'a Patterns,
    window: usize,
    /// The bytes at the start of a window that the filter looks at.
    seen: usize,
    sketch: Sketch,
    thorough: bool,
    /// The patterns have more in common at their starts than at their ends.
    from_the_end: bool,
    /// The patterns in each bucket so far.
    counts: Buffer<u32>,
}

impl Chooser<'_> {
    #[inline]
    fn bucket(&self, window: &[u8]) -> usize {
        bucket_of(hash::of(window, self.window).top(), self.counts.len() - 1)
    }

    /// 0 unless the first or the last gram that the filter sees of a window is common among the patterns.
    #[inline]
    fn shared_grams(&self, window: &[u8]) -> u32 {
        self.sketch.weight(window) + self.sketch.weight(&window[self.seen - self.sketch.gram..])
    }

    /// How common a window is likely to be in the text. 0 is good enough.
    #[inline]
    fn commonness(&self, window: &[u8]) -> u32 {
        self.shared_grams(window)
            + if self.thorough { window[..self.seen].iter().map(|&byte| commonness(byte)).sum() } else { 0 }
    }

    /// What sharing a bucket adds to that.
    #[inline]
    fn crowding(&self, bucket: usize) -> u32 {
        match self.counts[bucket] {
            FULL.. => 1 << 20,
            count => 4 * count.saturating_sub(BUSY - 1),
        }
    }

    /// Pattern `id`, and the offsets of the windows at its two ends: the likelier one first.
    #[inline]
    fn ends(&self, id: u32) -> (&[u8], usize, usize) {
        let (key, len) = self.keys.padded(id);
        let last = (len - self.window).min(TierEntry::FURTHEST);
        if self.from_the_end { (key, last, 0) } else { (key, 0, last) }
    }

    /// The offset of the best window of pattern `id`, whose likelier end falls in `first_bucket`.
    /// `None` if all are in full buckets.
    #[inline]
    fn choose(&mut self, id: u32, first_bucket: usize) -> Option<u32> {
        let ((key, first, other), len) = (self.ends(id), self.keys.get(id).len());
        let mut best = (self.commonness(&key[first..]) + self.crowding(first_bucket), first, first_bucket);
        let mut distance = first.abs_diff(other);
        let step = distance.div_ceil(MOST_TRIES).max(if self.thorough { 1 } else { self.window.div_ceil(3) });
        // From the other end, which has least in common with the first window.
        while best.0 > 0 && distance > 0 {
            let offset = first.abs_diff(distance);
            let commonness = self.commonness(&key[offset..]);
            if commonness < best.0 {
                let bucket = self.bucket(&key[offset..]);
                best = best.min((commonness + self.crowding(bucket), offset, bucket));
            }
            distance = distance.saturating_sub(step);
        }
        let (score, mut offset, mut bucket) = best;
        // A long pattern may repeat itself nearly everywhere, so that those tries missed its one rare part.
        if score > 0 && len > self.window + MOST_TRIES && self.shared_grams(&key[offset..]) > 0 {
            let rare = (0..=len - self.window).filter(|&at| self.shared_grams(&key[at..]) == 0);
            let mut rare = rare.take(MOST_TRIES).map(|at| (at, self.bucket(&key[at..])));
            (offset, bucket) =
                rare.find(|&(_, bucket)| self.counts[bucket] < FULL).unwrap_or((offset, bucket));
        }
        (self.counts[bucket] < if len == self.window { FULLEST as u32 } else { FULL }).then(|| {
            self.counts[bucket] += 1;
            offset as u32
        })
    }
}

/// Marks a pattern that the tier did not take.
const REFUSED: u32 = u32::MAX;

/// The tier of those `ids` that find room, and the others. None is shorter than `window`.
pub(crate) fn tier(keys: &Patterns, ids: &[u32], window: usize, choice: Choice) -> (Tier, Vec<u32>) {
    debug_assert!(ids.iter().all(|&id| keys.get(id).len() >= window));
    let (gram, seen) = match choice {
        Choice::Shuffle => (window.min(Shuffle::DEEPEST), window.min(Shuffle::DEEPEST)),
        Choice::Grams { len, stride } => (len, len + stride - 1),
    };
    // Few patterns can afford mostly empty buckets; many cannot afford the memory.
    let buckets = (4 * ids.len()).min(1 << 18).max(ids.len().min(1 << 21)).max(ids.len() / 2);
    let (sketch, counts) = (Sketch::new(keys, ids, gram), Buffer::zeroed(buckets + 1));
    let mut chooser =
        Chooser { keys, window, seen, sketch, thorough: ids.len() <= THOROUGH, from_the_end: false, counts };
    let gains = sample(ids).map(|id| chooser.ends(id)).map(|(key, _, last)| {
        i64::from(chooser.commonness(key)) - i64::from(chooser.commonness(&key[last..]))
    });
    // First windows keep the hits in order, so they are given up only for a clear gain.
    chooser.from_the_end = gains.clone().sum::<i64>() > 2 * gains.count() as i64;

    let (mut offsets, mut refused) = (Buffer::<u32>::zeroed(ids.len()), Vec::new());
    for (ids, offsets) in ids.chunks(BATCH).zip(offsets.chunks_mut(BATCH)) {
        let mut firsts = [0; BATCH];
        for (&id, first) in ids.iter().zip(&mut firsts) {
            let (key, offset, _) = chooser.ends(id);
            *first = chooser.bucket(&key[offset..]);
            prefetch(&chooser.counts, *first);
        }
        for ((&id, offset), first) in ids.iter().zip(offsets).zip(firsts) {
            *offset = chooser.choose(id, first).unwrap_or(REFUSED);
            if *offset == REFUSED {
                refused.make_room(1);
                refused.push(id);
            }
        }
    }

    let placed = || {
        ids.iter()
            .zip(&*offsets)
            .filter(|(_, offset)| **offset != REFUSED)
            .map(|(&id, &at)| (id, at as usize))
    };
    let windows = || placed().map(|(id, offset)| &keys.padded(id).0[offset..]);
    let count = ids.len() - refused.len();
    let filter = match choice {
        Choice::Shuffle => Filter::Shuffle(Shuffle::new(windows().map(|bytes| &bytes[..window]))),
        Choice::Grams { len, stride } => {
            let mut bloom = BloomBuilder::for_keys(count * stride);
            windows()
                .for_each(|bytes| (0..stride).for_each(|at| bloom.insert(grams::hash(&bytes[at..], len))));
            Filter::Grams(Grams { bloom: bloom.finish(), len, stride })
        }
    };
    let furthest = placed().map(|(_, offset)| offset).max().unwrap_or(0);
    let mut skips = Buffer::zeroed(if furthest > TierEntry::FURTHEST { keys.len() } else { 0 });
    let mut table = BucketTable::new(chooser.counts);
    for (id, mut offset) in placed() {
        let (mut key, mut len) = keys.padded(id);
        if offset > TierEntry::FURTHEST {
            (skips[id as usize], key, len, offset) = (offset as u32, &key[offset..], len - offset, 0);
        }
        let hash = hash::of(&key[offset..], window).top();
        table.insert(hash, TierEntry::new(id, key, len, (window, offset), hash));
    }
    table.flush();
    let BucketTable { ends, entries, bloom, .. } = table;
    (
        Tier {
            filter,
            local: Default::default(),
            window,
            furthest,
            bloom: bloom.finish(),
            buckets: ends.into(),
            entries: entries.into(),
            skips: skips.into(),
        },
        refused,
    )
}

/// The second half of a counting sort: each bucket is filled from its end to its start.
struct BucketTable {
    ends: Buffer<u32>,
    entries: Buffer<TierEntry>,
    bloom: BloomBuilder,
    waiting: Vec<(usize, TierEntry)>,
}

impl BucketTable {
    fn new(mut counts: Buffer<u32>) -> Self {
        let mut total = 0;
        for count in counts.iter_mut() {
            total += *count;
            *count = total;
        }
        let (entries, bloom) = (Buffer::zeroed(total as usize), BloomBuilder::for_keys(total as usize));
        Self { ends: counts, entries, bloom, waiting: Vec::with_capacity(BATCH) }
    }

    #[inline]
    fn insert(&mut self, hash: u32, entry: TierEntry) {
        let bucket = bucket_of(hash, self.ends.len() - 1);
        prefetch(&self.ends, bucket);
        self.bloom.insert(hash);
        self.waiting.push((bucket, entry));
        if self.waiting.len() == BATCH {
            self.flush();
        }
    }

    fn flush(&mut self) {
        for (place, _) in &mut self.waiting {
            self.ends[*place] -= 1;
            *place = self.ends[*place] as usize;
            prefetch(&self.entries, *place);
        }
        for (place, entry) in self.waiting.drain(..) {
            self.entries[place] = entry;
        }
    }
}
