//! Vector code, written once and compiled for each instruction set.
//!
//! A [`Kernel`] is safe code over an [`Isa`], whose values are 64 bytes wide on every processor.
//! A [`Level`] runs it. Having a level is the proof that the processor supports it.

mod bytes;
#[allow(unsafe_code)]
mod gather;
mod portable;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

use std::sync::OnceLock;

pub(crate) use bytes::{count_byte, find_byte, rfind_byte};
pub(crate) use gather::gather_by_top_bits;
#[cfg(not(target_arch = "x86_64"))]
use portable::equal_mask_16;
#[cfg(target_arch = "x86_64")]
use x86::equal_mask_16;

/// The bytes in one vector.
pub(crate) const WIDTH: usize = 64;

/// The bytes that [`Isa::pick_words`] may read.
pub(crate) const STRIDED: usize = 2 * WIDTH;

/// Operations on vectors of [`WIDTH`] bytes. In a mask, bit `i` stands for byte `i`.
pub(crate) trait Isa: Copy {
    type Vector: Copy;
    /// A stride, in the form that `pick_words` needs.
    type Picker: Copy;
    /// Whether `spread` costs less than a branch that is hard to predict.
    const SPREADS_AT_ONCE: bool = false;

    fn load(self, bytes: &[u8; WIDTH]) -> Self::Vector;
    fn splat(self, byte: u8) -> Self::Vector;
    fn and(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    fn or(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    fn xor(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// The bytes that are zero.
    fn zero_mask(self, vector: Self::Vector) -> u64;
    /// `low[byte & 15] & high[byte >> 4]` for each byte.
    fn classify(self, vector: Self::Vector, low: &[u8; 16], high: &[u8; 16]) -> Self::Vector;
    /// `bytes` with their ASCII letters in lower case.
    fn lowercase(self, bytes: &[u8; WIDTH]) -> [u8; WIDTH];

    /// Prepares a stride from 1 to 8.
    fn picker(self, stride: usize) -> Self::Picker;
    /// The sixteen four-byte words that start at the multiples of a stride.
    fn pick_words(self, bytes: &[u8; STRIDED], picker: Self::Picker) -> Self::Vector;
    /// `sum + words * factor` for each word, wrapping.
    fn multiply_add(self, sum: Self::Vector, words: Self::Vector, factor: u32) -> Self::Vector;
    fn words(self, vector: Self::Vector) -> [u32; 16];
    /// The words that are zero.
    fn zero_words(self, words: &[u32; WIDTH]) -> u64;

    /// The wrapping sum of each pair of bytes.
    #[inline(always)]
    fn add(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        let [left, right] = [left, right].map(|vector| self.bytes(vector));
        self.load(&std::array::from_fn(|at| left[at].wrapping_add(right[at])))
    }

    /// The byte of `table` that each index names, whose top bit is ignored. It is fast only where
    /// [`Level::looks_up`].
    #[inline(always)]
    fn look_up(self, table: [Self::Vector; 2], indices: Self::Vector) -> Self::Vector {
        let table = table.map(|half| self.bytes(half));
        self.load(&self.bytes(indices).map(|index| table.as_flattened()[usize::from(index & 127)]))
    }

    #[inline(always)]
    fn bytes(self, vector: Self::Vector) -> [u8; WIDTH] {
        bytemuck::cast(self.words(vector))
    }

    /// Writes `base + i * step`, wrapping, for each bit `i` of `mask`, and anything after those.
    #[inline(always)]
    fn spread(self, mut mask: u64, base: u32, step: u32, out: &mut [u32; WIDTH]) {
        // Four at a time whatever the mask holds, which spares a mispredicted branch for each.
        for four in out.as_chunks_mut::<4>().0 {
            for slot in four {
                *slot = base.wrapping_add(mask.trailing_zeros() * step);
                mask &= mask.wrapping_sub(1);
            }
            if mask == 0 {
                break;
            }
        }
    }

    /// The bytes that equal `byte`.
    #[inline(always)]
    fn equal_mask(self, bytes: &[u8; WIDTH], byte: u8) -> u64 {
        self.zero_mask(self.xor(self.load(bytes), self.splat(byte)))
    }
}

/// A hot loop. `run` must be `#[inline(always)]`, so that it takes on its caller's instruction
/// set, and must not put vector operations in closures, which do not.
pub(crate) trait Kernel {
    type Output;

    fn run<I: Isa>(self, isa: I) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
}

impl Level {
    /// Every level of this processor, slowest first.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vector = [x86::Avx2::detect().map(Self::Avx2), x86::Avx512::detect().map(Self::Avx512)];
        #[cfg(not(target_arch = "x86_64"))]
        let vector = [None];
        [Self::Portable].into_iter().chain(vector.into_iter().flatten())
    }

    /// The fastest level, or the one that the environment variable `STRAWL_SIMD` names.
    #[inline]
    pub(crate) fn best() -> Self {
        static BEST: OnceLock<Level> = OnceLock::new();
        *BEST.get_or_init(|| {
            let wanted = std::env::var("STRAWL_SIMD").unwrap_or_default();
            let named = Self::all().find(|level| level.name() == wanted);
            named.or(Self::all().last()).unwrap_or(Self::Portable)
        })
    }

    /// This level, but no wider than AVX2. A loop that waits for memory is up to twice as slow with
    /// unaligned 512-bit loads, each of which needs two cache lines.
    #[inline]
    pub(crate) fn narrow(self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let (Self::Avx512(_), Some(avx2)) = (self, x86::Avx2::detect()) {
            return Self::Avx2(avx2);
        }
        self
    }

    /// Whether [`Isa::look_up`] is one instruction.
    pub(crate) fn looks_up(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return matches!(self, Self::Avx512(_));
        #[cfg(not(target_arch = "x86_64"))]
        return false;
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
        }
    }

    #[inline]
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => portable::run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(isa) => isa.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(isa) => isa.run(kernel),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Check([u8; WIDTH]);

    impl Kernel for Check {
        type Output = ();

        #[inline(always)]
        fn run<I: Isa>(self, isa: I) {
            let Self(bytes) = self;
            let mask = |test: &dyn Fn(u8) -> bool| {
                (0..WIDTH).map(|at| u64::from(test(bytes[at])) << at).sum::<u64>()
            };
            let (low, high) = (bytes.first_chunk().unwrap(), bytes.last_chunk().unwrap());
            let class = |byte: u8| low[usize::from(byte & 15)] & high[usize::from(byte >> 4)];
            assert_eq!(isa.equal_mask(&bytes, bytes[7]), mask(&|byte| byte == bytes[7]));
            let mixed = isa.and(isa.or(isa.load(&bytes), isa.splat(0x10)), isa.splat(0x81));
            assert_eq!(isa.zero_mask(mixed), mask(&|byte| byte & 0x81 == 0));
            assert_eq!(
                isa.zero_mask(isa.classify(isa.load(&bytes), low, high)),
                mask(&|byte| class(byte) == 0)
            );
            assert_eq!(isa.lowercase(&bytes), bytes.map(|byte| byte.to_ascii_lowercase()));
            let words = bytes.map(|byte| u32::from(byte & 0x11) << (byte % 28));
            assert_eq!(isa.zero_words(&words), mask(&|byte| byte & 0x11 == 0));

            let text: [u8; STRIDED] = std::array::from_fn(|at| bytes[at % WIDTH] ^ at as u8);
            let (vector, table) = (isa.load(&bytes), bytemuck::cast::<_, [[u8; WIDTH]; 2]>(text));
            let table = [isa.load(&table[0]), isa.load(&table[1])];
            assert_eq!(
                isa.bytes(isa.look_up(table, vector)),
                bytes.map(|byte| text[usize::from(byte & 127)])
            );
            assert_eq!(isa.bytes(isa.add(vector, isa.splat(200))), bytes.map(|byte| byte.wrapping_add(200)));
            let (bits, mut listed) = (mask(&|byte| byte <= bytes[0]), [0; WIDTH]);
            isa.spread(bits, u32::MAX, 3, &mut listed);
            let expected = (0..64u32).filter(|bit| bits >> bit & 1 != 0).map(|bit| (3 * bit).wrapping_sub(1));
            assert!(expected.eq(listed.into_iter().take(bits.count_ones() as usize)));
            for stride in 1..=8 {
                let sum = isa.multiply_add(isa.splat(1), isa.pick_words(&text, isa.picker(stride)), 77);
                let word = |index: usize| u32::from_le_bytes(*text[index * stride..].first_chunk().unwrap());
                assert_eq!(
                    isa.words(sum),
                    std::array::from_fn(|index| word(index).wrapping_mul(77).wrapping_add(0x0101_0101))
                );
            }
        }
    }

    #[test]
    fn every_level_does_what_plain_code_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let bytes = std::array::from_fn(|_| random.u8(..));
            Level::all().for_each(|level| level.run(Check(bytes)));
            let head = bytes.first_chunk().unwrap();
            assert_eq!(equal_mask_16(head, bytes[3]), portable::equal_mask_16(head, bytes[3]));
        }
    }
}
