//! The instruction set of any processor: plain arrays, and arithmetic on eight bytes at a time.

use std::array::from_fn;

use bytemuck::cast;

use super::isa::{Isa, Kernel, STRIDED, WIDTH};

#[derive(Clone, Copy)]
struct Portable;

#[inline(never)]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(Portable)
}

/// One bit for each zero byte in `bytes`, of which there are at most 64.
#[inline(always)]
fn zero_mask(bytes: &[u8]) -> u64 {
    const LOW_SEVEN: u64 = 0x7F7F_7F7F_7F7F_7F7F;
    /// Moves the top bit of byte `i` to bit `56 + i`.
    const GATHER: u64 = 0x0002_0408_1020_4081;
    bytes.as_chunks().0.iter().enumerate().fold(0, |mask, (index, &word)| {
        let word = u64::from_le_bytes(word);
        let zeroes = !(((word & LOW_SEVEN) + LOW_SEVEN) | word | LOW_SEVEN);
        mask | (zeroes.wrapping_mul(GATHER) >> 56) << (8 * index)
    })
}

#[allow(dead_code, reason = "only for processors without a module of their own, and for tests")]
#[inline(always)]
pub(crate) fn same_mask_16(left: &[u8; 16], right: &[u8; 16]) -> u16 {
    zero_mask(&from_fn::<_, 16, _>(|at| left[at] ^ right[at])) as u16
}

#[allow(dead_code, reason = "as above")]
#[inline(always)]
pub(super) fn control_mask_16(bytes: &[u8; 16]) -> u16 {
    zero_mask(&bytes.map(|byte| byte & 0xE0)) as u16
}

impl Isa for Portable {
    type Vector = [u8; WIDTH];
    type Picker = usize;

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Self::Vector {
        *bytes
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Vector {
        [byte; WIDTH]
    }

    #[inline(always)]
    fn and(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        from_fn(|at| left[at] & right[at])
    }

    #[inline(always)]
    fn or(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        from_fn(|at| left[at] | right[at])
    }

    #[inline(always)]
    fn xor(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        from_fn(|at| left[at] ^ right[at])
    }

    #[inline(always)]
    fn zero_mask(self, vector: Self::Vector) -> u64 {
        zero_mask(&vector)
    }

    #[inline(always)]
    fn look_up_low(self, vector: Self::Vector, table: &[u8; 16]) -> Self::Vector {
        from_fn(|at| table[usize::from(vector[at] & 15)])
    }

    #[inline(always)]
    fn look_up_high(self, vector: Self::Vector, table: &[u8; 16]) -> Self::Vector {
        from_fn(|at| table[usize::from(vector[at] >> 4)])
    }

    #[inline(always)]
    fn lowercase(self, bytes: &[u8; WIDTH]) -> [u8; WIDTH] {
        from_fn(|at| bytes[at].to_ascii_lowercase())
    }

    #[inline(always)]
    fn picker(self, stride: usize) -> usize {
        stride
    }

    #[inline(always)]
    fn pick_words(self, bytes: &[u8; STRIDED], stride: usize) -> Self::Vector {
        let word = |index: usize| {
            u32::from_le_bytes(*bytes[index * stride.min(8)..].first_chunk().expect("in bounds"))
        };
        cast::<[u32; 16], _>(from_fn(word))
    }

    #[inline(always)]
    fn multiply_add(self, sum: Self::Vector, words: Self::Vector, factor: u32) -> Self::Vector {
        let (sum, words) = (self.words(sum), self.words(words));
        cast::<[u32; 16], _>(from_fn(|at| sum[at].wrapping_add(words[at].wrapping_mul(factor))))
    }

    #[inline(always)]
    fn words(self, vector: Self::Vector) -> [u32; 16] {
        cast(vector)
    }

    #[inline(always)]
    fn one_bits(self, words: Self::Vector, shift: u32) -> Self::Vector {
        let words = self.words(words);
        cast::<[u32; 16], _>(from_fn(|at| 1 << (words[at] >> shift & 31)))
    }

    #[inline(always)]
    fn zero_words(self, words: Self::Vector) -> u16 {
        let words = self.words(words);
        zero_mask(&from_fn::<_, 16, _>(|at| u8::from(words[at] != 0))) as u16
    }
}
