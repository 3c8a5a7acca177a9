//! Bases as bitmaps, from which any K-mer is cut with three loads.

use crate::simd::{Isa, Kernel, Level, WIDTH};

/// The tables that tell A, C, G, T and U, in either case, from other bytes.
const LOW: [u8; 16] = [0, 1, 0, 1, 2, 2, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0];
const HIGH: [u8; 16] = [0, 0, 0, 0, 1, 2, 1, 2, 0, 0, 0, 0, 0, 0, 0, 0];
/// The letters by their bits 2 and 1, which are the same in both cases and for T and U. A base and its
/// complement differ in the higher bit.
const LETTERS: &[u8; 4] = b"ACTG";

/// For each position: the two bits of its letter, and whether it is no base.
#[derive(Default)]
pub(crate) struct Planes {
    low: Vec<u64>,
    high: Vec<u64>,
    other: Vec<u64>,
}

impl Planes {
    pub(crate) fn clear(&mut self) {
        [&mut self.low, &mut self.high, &mut self.other].into_iter().for_each(Vec::clear);
    }

    /// The number of positions.
    pub(crate) fn len(&self) -> usize {
        WIDTH * self.low.len()
    }

    /// Appends `text`, and after it at least one position that is no base.
    pub(crate) fn append(&mut self, text: &[u8], level: Level) {
        for plane in [&mut self.low, &mut self.high, &mut self.other] {
            crate::store::Room::make_room(plane, text.len() / WIDTH + 2);
        }
        level.run(Packing(self, text));
    }

    /// The planes for reading, which needs one more word.
    pub(crate) fn finish(&mut self) -> Bases<'_> {
        self.append(&[], Level::Portable);
        let len = 8 * self.low.len();
        let [low, high, other] =
            [&self.low, &self.high, &self.other].map(|plane| &bytemuck::cast_slice(plane)[..len]);
        Bases { low, high, other }
    }
}

struct Packing<'a>(&'a mut Planes, &'a [u8]);

impl Kernel for Packing<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self(Planes { low, high, other }, text) = self;
        let ((vectors, rest), mut last) = (text.as_chunks(), [0; WIDTH]);
        last[..rest.len()].copy_from_slice(rest);
        for bytes in vectors.iter().chain([&last]) {
            let vector = isa.load(bytes);
            low.push(!isa.zero_mask(isa.and(vector, isa.splat(2))));
            high.push(!isa.zero_mask(isa.and(vector, isa.splat(4))));
            other.push(isa.zero_mask(isa.classify(vector, &LOW, &HIGH)));
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Bases<'a> {
    low: &'a [u8],
    high: &'a [u8],
    other: &'a [u8],
}

impl Bases<'_> {
    /// The `len` letters from `at` on, and whether all of them are bases.
    #[inline(always)]
    pub(crate) fn get(self, at: usize, len: usize) -> (Kmer, bool) {
        let both = u64::from(bits(self.high, at, len)) << 32 | u64::from(bits(self.low, at, len));
        (Kmer(both), self.others(at, len) == 0)
    }

    /// A bit for each of the `len` letters from `at` on that is no base.
    #[inline(always)]
    pub(crate) fn others(self, at: usize, len: usize) -> u32 {
        bits(self.other, at, len)
    }
}

/// `len` is from 1 to 32.
#[inline(always)]
fn bits(plane: &[u8], at: usize, len: usize) -> u32 {
    let word = u64::from_le_bytes(*plane[at / 8..].first_chunk().expect("a spare word"));
    (word >> (at % 8) & u64::MAX >> (64 - len)) as u32
}

/// The higher bits of its letters in the high half, and the lower ones in the low half.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Kmer(pub u64);

impl Kmer {
    /// The first `len` of some letters, or all if they are fewer.
    pub(crate) fn of(letters: &[u8], len: usize) -> Self {
        let bits = |&letter: &u8| u64::from(letter >> 2 & 1) << 32 | u64::from(letter >> 1 & 1);
        Self(letters.iter().take(len).rfold(0, |after, letter| after << 1 | bits(letter)))
    }

    #[inline(always)]
    pub(crate) fn reverse_complement(self, len: usize) -> Self {
        let reversed = (self.0.reverse_bits() >> (32 - len)).rotate_left(32);
        Self(reversed ^ u64::MAX >> (64 - len) << 32)
    }

    pub(crate) fn letters(self, len: usize) -> Vec<u8> {
        (0..len)
            .map(|at| LETTERS[(self.0 >> (32 + at) & 1) as usize * 2 + (self.0 >> at & 1) as usize])
            .collect()
    }
}
