//! The prefilter for big sets: sampled q-grams, as in the filter of Fredriksson and Grabowski. It
//! hashes a few bytes at every few positions, and probes a Bloom filter.
//!
//! If every window has `len + stride - 1` bytes or more, then wherever one occurs, one of its
//! first `stride` grams of `len` bytes starts at a sampled position. The filter holds those grams.

use std::ops::Range;

use super::bloom::{BATCH, Bloom, HashBatch};
use crate::find::engine::block::AHEAD;
use crate::find::engine::block::PAD;
use crate::find::engine::positions::Positions;
use crate::simd::{Isa, Kernel, Level, STRIDED, WIDTH};
use crate::store::prefetch;

/// A gram is hashed as a sum of its four-byte words, each times one of these, which are
/// xxHash's first four 32-bit primes.
const FACTORS: [u32; 4] = [0x9E37_79B1, 0x85EB_CA77, 0xC2B2_AE3D, 0x27D4_EB2F];

// A scan may read this far past the last position of its range.
const _: () = assert!(WIDTH * Grams::WIDEST_STRIDE + STRIDED + Grams::LONGEST <= PAD);

pub(crate) struct Grams {
    pub bloom: Bloom,
    pub len: usize,
    pub stride: usize,
}

/// Where each word of a gram of `len` bytes starts, and its factor. The last word overlaps the
/// one before it; in a gram shorter than a word, the factor shifts the other bytes out.
#[inline(always)]
fn term(len: usize, word: usize) -> (usize, u32) {
    ((4 * word).min(len.saturating_sub(4)), FACTORS[word] << (8 * 4usize.saturating_sub(len)))
}

/// The hash of the gram that `bytes` begins with. Four bytes or more must be readable.
#[inline(always)]
pub(crate) fn hash(bytes: &[u8], len: usize) -> u32 {
    (0..len.div_ceil(4).min(4))
        .fold(0, |sum: u32, word| sum.wrapping_add(sum_of_terms(bytes, &[term(len, word)])))
}

impl Grams {
    pub(crate) const LONGEST: usize = 16;
    pub(crate) const WIDEST_STRIDE: usize = 8;

    /// Lists the first of each `stride` positions in `range` at one of which a window may start.
    pub(crate) fn scan(
        &self,
        level: Level,
        padded: &[u8],
        range: Range<usize>,
        hash_batch: &mut HashBatch,
        out: &mut Positions,
    ) {
        debug_assert!(
            (1..=Self::LONGEST).contains(&self.len) && (1..=Self::WIDEST_STRIDE).contains(&self.stride)
        );
        level.run(SampleGrams { grams: self, padded, range, hash_batch, out });
    }

    /// The same, for only those first positions that are `listed`.
    pub(crate) fn scan_listed(
        &self,
        level: Level,
        padded: &[u8],
        listed: &[u32],
        hash_batch: &mut HashBatch,
        out: &mut Positions,
    ) {
        level.run(Listed { grams: self, padded, listed, hash_batch, out });
    }
}

struct Listed<'a> {
    grams: &'a Grams,
    padded: &'a [u8],
    listed: &'a [u32],
    hash_batch: &'a mut HashBatch,
    out: &'a mut Positions,
}

impl Kernel for Listed<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self { grams: &Grams { ref bloom, len, stride }, padded, listed, hash_batch, out } = self;
        // The words that a gram does not have count for nothing.
        let terms: [_; 4] = std::array::from_fn(|word| if 4 * word < len { term(len, word) } else { (0, 0) });
        for batch in listed.chunks(BATCH) {
            for (hash, &first) in hash_batch.hashes.as_flattened_mut().iter_mut().zip(batch) {
                let bytes = &padded[first as usize + stride - 1..][..Grams::LONGEST + 3];
                *hash = if len <= 8 { sum_of_terms(bytes, &terms[..2]) } else { sum_of_terms(bytes, &terms) };
            }
            bloom.filter_batch(isa, hash_batch, batch.len());
            for &index in hash_batch.passed.before(batch.len()) {
                out.pass_one(batch[index as usize], stride);
            }
        }
    }
}

#[inline(always)]
fn sum_of_terms(bytes: &[u8], terms: &[(usize, u32)]) -> u32 {
    terms.iter().fold(0, |sum: u32, &(offset, factor)| {
        let word = u32::from_le_bytes(*bytes[offset % 16..].first_chunk().expect("four bytes"));
        sum.wrapping_add(word.wrapping_mul(factor))
    })
}

struct SampleGrams<'a> {
    grams: &'a Grams,
    padded: &'a [u8],
    range: Range<usize>,
    hash_batch: &'a mut HashBatch,
    out: &'a mut Positions,
}

impl Kernel for SampleGrams<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        match self.grams.len {
            ..=4 => self.sample::<I, 1>(isa),
            5..=8 => self.sample::<I, 2>(isa),
            9..=12 => self.sample::<I, 3>(isa),
            _ => self.sample::<I, 4>(isa),
        }
    }
}

impl SampleGrams<'_> {
    #[inline(always)]
    fn sample<I: Isa, const WORDS: usize>(self, isa: I) {
        let Self { grams: &Grams { ref bloom, len, stride }, padded, range, hash_batch, out } = self;
        let terms: [_; WORDS] = std::array::from_fn(|word| term(len, word));
        let picker = isa.picker(stride);
        for base in range.clone().step_by(BATCH * stride) {
            let groups = (range.end - base).div_ceil(WIDTH * stride).min(BATCH / WIDTH);
            let hashes = &mut hash_batch.hashes[..groups];
            for (index, sixteen) in hashes.as_flattened_mut().as_chunks_mut::<16>().0.iter_mut().enumerate() {
                let at = base + stride - 1 + 16 * index * stride;
                let bytes = &padded[at..at + STRIDED + Grams::LONGEST];
                prefetch(bytes, AHEAD);
                prefetch(bytes, AHEAD + WIDTH);
                let mut sum = isa.splat(0);
                for (offset, factor) in terms {
                    let words =
                        isa.pick_words(bytes[offset % 16..].first_chunk().expect("in bounds"), picker);
                    sum = isa.multiply_add(sum, words, factor);
                }
                *sixteen = isa.words(sum);
            }
            bloom.filter(isa, hashes, (base, stride), out);
        }
    }
}
