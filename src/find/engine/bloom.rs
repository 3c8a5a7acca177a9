//! A register-blocked Bloom filter: a key sets three bits in one word, so that a probe is one load.

use crate::find::positions::Positions;
use crate::simd::{Isa, WIDTH, gather_by_top_bits};
use crate::store::{Array, Buffer, prefetch};

/// The most hashes that are tested in one call.
pub(super) const BATCH: usize = 8 * WIDTH;

/// The number of words is a power of two, from 2 to 2³¹.
pub(in crate::find) struct Bloom {
    pub words: Array<u32>,
}

/// The top bits of a hash choose the word.
#[inline(always)]
fn word_of(hash: u32, words: usize) -> usize {
    (hash >> (32 - words.trailing_zeros())) as usize & (words - 1)
}

/// The low bits of a hash may be poor, so the bits in the word come from a second product.
#[inline(always)]
fn bits_of(hash: u32) -> u32 {
    let mixed = hash.wrapping_mul(0x2C1B_3C6D);
    1 << (mixed >> 27) | 1 << (mixed >> 22 & 31) | 1 << (mixed >> 17 & 31)
}

impl Bloom {
    /// The words for `keys` keys. The cache that a filter fits in matters more than its false
    /// positives, so a larger one gets fewer bits for each key.
    /// That is 128 bits up to 32 KiB, 32 up to 256 KiB, 16 up to 2 MiB, and then 8.
    pub(super) fn words_for(keys: usize) -> usize {
        let at = |bits: usize| (keys * bits).div_ceil(32).next_power_of_two();
        at(8).max(at(16).min(1 << 19)).max(at(32).min(1 << 16)).max(at(128).min(1 << 13)).min(1 << 28)
    }

    /// The share of other keys that pass a filter of `keys` keys.
    pub(super) fn false_alarms(keys: usize) -> f64 {
        let load = keys as f64 / Self::words_for(keys) as f64;
        (1.0 - (-3.0 * (load + 0.8) / 32.0).exp()).powi(3) * load.min(1.0)
    }

    /// Appends `base + i * step` for each `i` at which a key with that hash may be in the filter.
    #[inline(always)]
    pub(super) fn filter<I: Isa>(
        &self,
        isa: I,
        hashes: &[[u32; WIDTH]],
        loaded: &mut [[u32; WIDTH]],
        (base, step): (usize, usize),
        out: &mut Positions,
    ) {
        debug_assert!(self.words.len().is_power_of_two() && hashes.len() <= loaded.len());
        let eights = hashes.as_flattened().as_chunks().0;
        gather_by_top_bits(&self.words, eights, loaded.as_flattened_mut().as_chunks_mut().0);
        for (index, (hashes, loaded)) in hashes.iter().zip(&mut *loaded).enumerate() {
            for at in 0..WIDTH {
                loaded[at] = bits_of(hashes[at]) & !loaded[at];
            }
            let mask = isa.zero_words(loaded);
            if I::SPREADS_AT_ONCE || mask != 0 {
                out.pass(isa, mask, base + index * WIDTH * step, step);
            }
        }
    }
}

/// The arrays that [`Bloom::filter`] works in.
#[repr(align(64))]
pub(super) struct HashBatch {
    pub hashes: [[u32; WIDTH]; BATCH / WIDTH],
    pub loaded: [[u32; WIDTH]; BATCH / WIDTH],
}

impl Default for HashBatch {
    fn default() -> Self {
        Self { hashes: [[0; WIDTH]; _], loaded: [[0; WIDTH]; _] }
    }
}

/// A filter under construction. Each insertion waits in a queue while its word is fetched.
pub(super) struct BloomBuilder {
    words: Buffer<u32>,
    queue: [(u32, u32); 64],
    inserted: usize,
}

impl BloomBuilder {
    pub(super) fn for_keys(keys: usize) -> Self {
        Self { words: Buffer::zeroed(Bloom::words_for(keys.max(1))), queue: [(0, 0); _], inserted: 0 }
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, hash: u32) {
        let at = word_of(hash, self.words.len());
        prefetch(&self.words, at);
        let waiting = &mut self.queue[self.inserted % 64];
        let (at, bits) = std::mem::replace(waiting, (at as u32, bits_of(hash)));
        self.words[at as usize] |= bits;
        self.inserted += 1;
    }

    pub(super) fn finish(mut self) -> Bloom {
        self.queue.iter().for_each(|&(at, bits)| self.words[at as usize] |= bits);
        Bloom { words: self.words.into() }
    }
}
