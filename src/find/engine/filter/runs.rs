//! The prefilter for keys whose alphabet is smaller than the text's: words in prose, or hashes in a log.
//!
//! A window can start only where that many bytes in a row all occur in some key. A few vector
//! instructions find those places. Where they are rare, the q-gram filter takes only the samples
//! near them or, if the runs are short, is not needed at all.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::find::engine::block::AHEAD;

use crate::find::engine::positions::Positions;
use crate::find::patterns::Patterns;
use crate::simd::{Isa, Kernel, Level, WIDTH};
use crate::store::prefetch;

/// After a block with too many runs, this many scans go straight to the q-gram filter.
const SCANS_TO_SKIP: u32 = 15;

/// The bytes that the keys hold, and maybe some more. It takes a pass over the keys, so it is found only
/// once a text of about their size has been scanned. One query on a saved set then stays quick.
#[derive(Default)]
pub(crate) struct Alphabet {
    class: OnceLock<ByteClass>,
    scanned: AtomicUsize,
}

impl Alphabet {
    fn class(&self, keys: &Patterns, level: Level, scanning: usize) -> Option<&ByteClass> {
        let keys = keys.joined();
        self.class.get().or_else(|| {
            let is_due = 2 * (self.scanned.fetch_add(scanning, Relaxed) + scanning) >= keys.len();
            is_due.then(|| self.class.get_or_init(|| level.run(Collecting(keys))))
        })
    }
}

/// The tables for [`Isa::classify`]. Two high halves share each bit, so it is exact for ASCII keys.
#[derive(Clone, Copy, Default)]
struct ByteClass {
    low: [u8; 16],
    high: [u8; 16],
}

impl ByteClass {
    fn insert(&mut self, bytes: &[u8]) {
        for byte in bytes {
            let bit = 1 << (byte >> 4 & 7);
            self.low[usize::from(byte & 15)] |= bit;
            self.high[usize::from(byte >> 4)] |= bit;
        }
    }
}

struct Collecting<'a>(&'a [u8]);

impl Kernel for Collecting<'_> {
    type Output = ByteClass;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> ByteClass {
        let (mut class, (vectors, rest)) = (ByteClass::default(), self.0.as_chunks());
        for vector in vectors {
            if isa.any_zero(isa.classify(isa.load(vector), &class.low, &class.high)) {
                class.insert(vector);
            }
        }
        class.insert(rest);
        class
    }
}

/// Which samples of a block the q-gram filter takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sampling {
    All,
    /// Those that the run filter lists.
    Listed,
    /// The run filter's positions go straight to the second stage.
    None,
}

/// The filter's work lists, and what it has learnt about the text.
#[derive(Default)]
pub(crate) struct Runs {
    bitmap: Vec<u64>,
    /// The first of each `stride` positions among which a window may start.
    pub listed: Positions,
    pub scans_to_skip: u32,
}

impl Runs {
    /// Finds the positions in `range` that begin `window` bytes of the alphabet, and has `choose` pick a
    /// way to go on from their number and about that of their samples at `stride`. For [`Sampling::None`] it
    /// passes them on to `out`, and for [`Sampling::Listed`] it lists the samples.
    pub(crate) fn scan(
        &mut self,
        (keys, alphabet, level): (&Patterns, &Alphabet, Level),
        (padded, range): (&[u8], Range<usize>),
        (window, stride): (usize, usize),
        choose: &dyn Fn(usize, usize) -> Sampling,
        out: &mut Positions,
    ) -> Sampling {
        if self.scans_to_skip > 0 {
            self.scans_to_skip -= 1;
            return Sampling::All;
        }
        let Some(&class) = alphabet.class(keys, level, range.len()) else { return Sampling::All };
        let (runs, window) = (&mut *self, window.min(WIDTH));
        let sampling = level.run(FindRuns { runs, class, padded, range, window, stride, choose, out });
        self.scans_to_skip = if sampling == Sampling::All { SCANS_TO_SKIP } else { 0 };
        sampling
    }
}

struct FindRuns<'a> {
    runs: &'a mut Runs,
    class: ByteClass,
    padded: &'a [u8],
    range: Range<usize>,
    window: usize,
    stride: usize,
    choose: &'a dyn Fn(usize, usize) -> Sampling,
    out: &'a mut Positions,
}

impl Kernel for FindRuns<'_> {
    type Output = Sampling;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Sampling {
        let Self { runs, class, padded, range, window, stride, choose, out } = self;
        if range.is_empty() {
            return Sampling::None;
        }
        // A run may end in the word after the one that it starts in.
        let words = range.len().div_ceil(WIDTH);
        runs.bitmap.resize(runs.bitmap.len().max(words + 1), 0);
        let (bitmap, vectors) = (&mut runs.bitmap[..=words], &padded[range.start..].as_chunks().0[..=words]);
        for (word, vector) in bitmap.iter_mut().zip(vectors) {
            prefetch(vector, AHEAD);
            *word = !isa.zero_mask(isa.classify(isa.load(vector), &class.low, &class.high));
        }
        combine_following(bitmap, window, |own, later| own & later);
        bitmap[words - 1] &= u64::MAX >> (words * WIDTH - range.len());
        bitmap[words] = 0;
        let (mut starts, mut stretches) = (0, 0);
        for word in &*bitmap {
            starts += word.count_ones() as usize;
            stretches += (word & !(word << 1)).count_ones() as usize;
        }
        let sampling = choose(starts, (starts + stretches * (stride - 1)) / stride);
        // Listing reads no text, so the memory is free to fetch the next block's.
        let next_block = padded.get(range.end + AHEAD..).unwrap_or_default();
        match sampling {
            Sampling::All => {}
            Sampling::None => {
                for (index, eight) in bitmap[..words].chunks(8).enumerate() {
                    (8 * index..8 * (index + 1)).for_each(|line| prefetch(next_block, line * WIDTH));
                    out.pass_bitmap(eight, range.start + index * 8 * WIDTH);
                }
            }
            Sampling::Listed => {
                combine_following(bitmap, stride, |own, later| own | later);
                let multiples = (0..WIDTH).step_by(stride).fold(0u64, |bits, at| bits | 1 << at);
                // A local list keeps its length in a register.
                let (mut listed, mut first, excess) = (std::mem::take(&mut runs.listed), 0, WIDTH % stride);
                listed.prepare(&range);
                for (index, word) in bitmap[..words].iter().enumerate() {
                    prefetch(next_block, index * WIDTH);
                    listed.spread(isa, word & multiples << first, range.start + index * WIDTH, 1);
                    first = if first < excess { first + stride } else { first } - excess;
                }
                runs.listed = listed;
            }
        }
        sampling
    }
}

/// Combines each bit with the `span - 1` after it, in passes that each double what a bit stands for.
#[inline(always)]
fn combine_following(bitmap: &mut [u64], span: usize, combine: impl Fn(u64, u64) -> u64) {
    let (mut known, last) = (1, bitmap.len() - 1);
    while known < span {
        let shift = known.min(span - known);
        for at in 0..last {
            bitmap[at] = combine(bitmap[at], bitmap[at] >> shift | bitmap[at + 1] << (WIDTH - shift));
        }
        bitmap[last] = combine(bitmap[last], bitmap[last] >> shift);
        known += shift;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::find::patterns::Collector;

    #[test]
    fn exactly_the_starts_of_runs_pass() {
        let (mut random, mut keys) = (fastrand::Rng::with_seed(1), Collector::default());
        keys.push(&[b"a".repeat(200), b"7~".to_vec()].concat()).unwrap();
        let keys = keys.finish();
        for (level, window) in Level::all().flat_map(|level| (1..=WIDTH).map(move |window| (level, window))) {
            let piece = |_| [b"a7~"[random.usize(..3)]].repeat(random.usize(..window + 3));
            let text = (0..400).map(piece).collect::<Vec<_>>().join(&b"b \xE1"[window % 3]);
            let range = random.usize(..9)..text.len() - 3 * WIDTH;
            let is_run = |&at: &u32| text[at as usize..][..window].iter().all(|byte| b"a7~".contains(byte));
            let expected: Vec<_> = (range.start as u32..range.end as u32).filter(is_run).collect();
            let context = (&keys, &Alphabet::default(), level);
            let (mut runs, mut out) = (Runs::default(), Positions::default());
            out.prepare(&range);
            let (stride, first) = (1 + window % 8, range.start as u32);
            let mut samples: Vec<_> = expected.iter().map(|at| at - (at - first) % stride as u32).collect();
            samples.dedup();
            for sampling in [Sampling::None, Sampling::Listed] {
                let choose = |starts, _| {
                    assert_eq!(starts, expected.len());
                    sampling
                };
                assert!(
                    runs.scan(context, (&text, range.clone()), (window, stride), &choose, &mut out)
                        == sampling
                );
            }
            assert_eq!((out.before(range.end), runs.listed.before(range.end)), (&expected[..], &samples[..]));
        }
    }
}
