//! A register-blocked Bloom filter: a key sets three bits in one word, so that a probe is one load.

use crate::find::engine::positions::Positions;
use crate::simd::{Isa, TopBitsTable, WIDTH};
use crate::store::{Array, Buffer, prefetch};

/// The most hashes that are tested in one call.
pub(crate) const BATCH: usize = 8 * WIDTH;

/// A filter of more words than this does not fit the second level of cache.
const CACHED_WORDS: usize = 1 << 17;

/// The number of words is a power of two, from 2 to 2³¹.
pub(crate) struct Bloom {
    pub words: Array<u32>,
}

/// The top bits of a hash choose the word.
#[inline(always)]
fn word_of(hash: u32, words: usize) -> usize {
    (hash >> (32 - words.trailing_zeros())) as usize & (words - 1)
}

/// The low bits of a hash may be poor, so the bits in the word come from its product with this.
const MIXER: u32 = 0x2C1B_3C6D;
/// Where in that product each bit's number is.
const SHIFTS: [u32; 3] = [27, 22, 17];

#[inline(always)]
fn bits_of(hash: u32) -> u32 {
    SHIFTS.iter().fold(0, |bits, shift| bits | 1 << (hash.wrapping_mul(MIXER) >> shift & 31))
}

impl Bloom {
    /// The words for `keys` keys. The cache that a filter fits in matters more than its false
    /// positives, so a larger one gets fewer bits for each key.
    /// That is 128 bits up to 32 KiB, 32 up to 256 KiB, 16 up to 2 MiB, and then 8.
    pub(crate) fn words_for(keys: usize) -> usize {
        let at = |bits: usize| (keys * bits).div_ceil(32).next_power_of_two();
        at(8).max(at(16).min(1 << 19)).max(at(32).min(1 << 16)).max(at(128).min(1 << 13)).min(1 << 28)
    }

    /// The share of other keys that pass a filter of `keys` keys.
    pub(crate) fn false_alarms(keys: usize) -> f64 {
        let load = keys as f64 / Self::words_for(keys) as f64;
        (1.0 - (-3.0 * (load + 0.8) / 32.0).exp()).powi(3) * load.min(1.0)
    }

    pub(crate) fn is_cached(&self) -> bool {
        self.words.len() <= CACHED_WORDS
    }

    /// Appends `base + i * step` for each `i` at which a key with that hash may be in the filter.
    #[inline(always)]
    pub(crate) fn filter<I: Isa>(
        &self,
        isa: I,
        hashes: &[[u32; WIDTH]],
        (base, step): (usize, usize),
        out: &mut Positions,
    ) {
        debug_assert!(self.words.len().is_power_of_two());
        assert!(hashes.len() <= BATCH / WIDTH, "more hashes than one batch");
        let table = TopBitsTable::new(&self.words);
        if self.is_cached() {
            return Self::test(
                isa,
                hashes,
                #[inline(always)]
                |_, sixteen| table.gather(sixteen),
                (base, step),
                out,
            );
        }
        // The loads have a loop of their own, so that many cache misses are in flight.
        let mut words = [[0; 16]; BATCH / 16];
        table.gather_all(hashes.as_flattened(), words.as_flattened_mut());
        Self::test(isa, hashes, |index, _| words[index % words.len()], (base, step), out);
    }

    /// The same, where `words` gives the filter's words for each sixteen hashes and their number.
    #[inline(always)]
    fn test<I: Isa>(
        isa: I,
        hashes: &[[u32; WIDTH]],
        words: impl Fn(usize, &[u32; 16]) -> [u32; 16],
        (base, step): (usize, usize),
        out: &mut Positions,
    ) {
        for (index, hashes) in hashes.iter().enumerate() {
            let mut mask = 0;
            for (quarter, sixteen) in hashes.as_chunks().0.iter().enumerate() {
                let mixed = isa.multiply_add(isa.splat(0), isa.load_words(sixteen), MIXER);
                let mut bits = isa.splat(0);
                for shift in SHIFTS {
                    bits = isa.or(bits, isa.one_bits(mixed, shift));
                }
                let present = isa.and(bits, isa.load_words(&words(4 * index + quarter, sixteen)));
                mask |= u64::from(isa.zero_words(isa.xor(bits, present))) << (16 * quarter);
            }
            if I::SPREADS_AT_ONCE || mask != 0 {
                out.pass(isa, mask, base + index * WIDTH * step, step);
            }
        }
    }

    /// Lists in the batch which of its hashes, up to `count` and maybe a few more, pass the filter.
    #[inline(always)]
    pub(crate) fn filter_batch<I: Isa>(&self, isa: I, batch: &mut HashBatch, count: usize) {
        batch.passed.prepare(&(0..BATCH));
        self.filter(isa, &batch.hashes[..count.div_ceil(WIDTH)], (0, 1), &mut batch.passed);
    }
}

/// The hashes for one call of [`Bloom::filter`].
#[repr(align(64))]
pub(crate) struct HashBatch {
    pub hashes: [[u32; WIDTH]; BATCH / WIDTH],
    /// The indices of those that passed, where the hashes were not taken at even steps.
    pub passed: Positions,
}

impl Default for HashBatch {
    fn default() -> Self {
        Self { hashes: [[0; WIDTH]; _], passed: Positions::default() }
    }
}

/// A filter under construction. Each insertion waits in a queue while its word is fetched.
pub(crate) struct BloomBuilder {
    words: Buffer<u32>,
    queue: [(u32, u32); 64],
    inserted: usize,
}

impl BloomBuilder {
    pub(crate) fn for_keys(keys: usize) -> Self {
        Self::with_words(Bloom::words_for(keys.max(1)))
    }

    pub(crate) fn with_words(words: usize) -> Self {
        Self { words: Buffer::zeroed(words), queue: [(0, 0); _], inserted: 0 }
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, hash: u32) {
        let at = word_of(hash, self.words.len());
        prefetch(&self.words, at);
        let waiting = &mut self.queue[self.inserted % 64];
        let (at, bits) = std::mem::replace(waiting, (at as u32, bits_of(hash)));
        self.words[at as usize] |= bits;
        self.inserted += 1;
    }

    pub(crate) fn finish(mut self) -> Bloom {
        self.queue.iter().for_each(|&(at, bits)| self.words[at as usize] |= bits);
        Bloom { words: self.words.into() }
    }
}
