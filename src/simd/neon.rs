//! NEON, which every 64-bit ARM processor has. A vector is four registers.
//!
//! This module is compiled only where the target has NEON, so its instructions are always there.

use std::arch::aarch64::*;

use bytemuck::cast;

use super::isa::{Isa, Kernel, PICKED, STRIDED, WIDTH};

/// For each byte of a register, its bit within one byte of a mask.
const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon;

impl Neon {
    #[inline(never)]
    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        kernel.run(self)
    }
}

/// The four registers that `$body` gives for each `$at`.
macro_rules! quarters {
    ($at:ident => $body:expr) => {{
        // SAFETY: the target has NEON, and no instruction here touches memory.
        let quarter = |$at: usize| unsafe { $body };
        [quarter(0), quarter(1), quarter(2), quarter(3)]
    }};
}

/// One bit for each byte of `flags`, each of which is all ones or zero. NEON has no instruction for
/// that, so each byte keeps its own bit, and eight of them are added up.
#[inline(always)]
fn mask_16(flags: uint8x16_t) -> u16 {
    // SAFETY: the target has NEON.
    unsafe {
        let bits = vandq_u8(flags, cast(BITS));
        // Each 16-bit lane then holds one bit of the first half and one of the second.
        vaddvq_u16(cast(vzip1q_u8(bits, vextq_u8::<8>(bits, bits))))
    }
}

#[inline(always)]
pub(crate) fn same_mask_16(left: &[u8; 16], right: &[u8; 16]) -> u16 {
    // SAFETY: the target has NEON.
    mask_16(unsafe { vceqq_u8(cast(*left), cast(*right)) })
}

/// The bytes below the space.
#[inline(always)]
pub(super) fn control_mask_16(bytes: &[u8; 16]) -> u16 {
    // SAFETY: the target has NEON.
    mask_16(unsafe { vcltq_u8(cast(*bytes), vdupq_n_u8(b' ')) })
}

impl Isa for Neon {
    type Vector = [uint8x16_t; 4];
    type Picker = (usize, uint8x16_t);

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Self::Vector {
        cast(*bytes)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Vector {
        quarters!(_at => vdupq_n_u8(byte))
    }

    #[inline(always)]
    fn and(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        quarters!(at => vandq_u8(left[at], right[at]))
    }

    #[inline(always)]
    fn or(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        quarters!(at => vorrq_u8(left[at], right[at]))
    }

    #[inline(always)]
    fn xor(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        quarters!(at => veorq_u8(left[at], right[at]))
    }

    #[inline(always)]
    fn zero_mask(self, vector: Self::Vector) -> u64 {
        let [first, second, third, fourth] = quarters!(at => vandq_u8(vceqzq_u8(vector[at]), cast(BITS)));
        // SAFETY: the target has NEON.
        unsafe {
            let fours = vpaddq_u8(vpaddq_u8(first, second), vpaddq_u8(third, fourth));
            vgetq_lane_u64::<0>(cast(vpaddq_u8(fours, fours)))
        }
    }

    #[inline(always)]
    fn any_zero(self, [first, second, third, fourth]: Self::Vector) -> bool {
        // SAFETY: the target has NEON.
        unsafe { vminvq_u8(vminq_u8(vminq_u8(first, second), vminq_u8(third, fourth))) == 0 }
    }

    #[inline(always)]
    fn all_zero(self, [first, second, third, fourth]: Self::Vector) -> bool {
        // SAFETY: the target has NEON.
        unsafe {
            let all = vorrq_u8(vorrq_u8(first, second), vorrq_u8(third, fourth));
            vgetq_lane_u64::<0>(cast(vpmaxq_u8(all, all))) == 0
        }
    }

    #[inline(always)]
    fn look_up_low(self, vector: Self::Vector, table: &[u8; 16]) -> Self::Vector {
        quarters!(at => vqtbl1q_u8(cast(*table), vandq_u8(vector[at], vdupq_n_u8(15))))
    }

    #[inline(always)]
    fn look_up_high(self, vector: Self::Vector, table: &[u8; 16]) -> Self::Vector {
        quarters!(at => vqtbl1q_u8(cast(*table), vshrq_n_u8::<4>(vector[at])))
    }

    #[inline(always)]
    fn lowercase(self, bytes: &[u8; WIDTH]) -> [u8; WIDTH] {
        let vector = self.load(bytes);
        let capitals = quarters!(at => vcltq_u8(vsubq_u8(vector[at], vdupq_n_u8(b'A')), vdupq_n_u8(26)));
        cast(self.or(vector, self.and(capitals, self.splat(0x20))))
    }

    #[inline(always)]
    fn picker(self, stride: usize) -> Self::Picker {
        (stride, cast(*PICKED[stride].first_chunk::<16>().expect("in bounds")))
    }

    #[inline(always)]
    fn pick_words(self, bytes: &[u8; STRIDED], (stride, order): Self::Picker) -> Self::Vector {
        // Two registers hold four words of any stride.
        let pair = |at: usize| {
            let [low, high] = cast(*bytes[4 * at * stride.min(8)..].first_chunk::<32>().expect("in bounds"));
            uint8x16x2_t(low, high)
        };
        quarters!(at => vqtbl2q_u8(pair(at), order))
    }

    #[inline(always)]
    fn multiply_add(self, sum: Self::Vector, words: Self::Vector, factor: u32) -> Self::Vector {
        quarters!(at => cast(vmlaq_n_u32(cast(sum[at]), cast(words[at]), factor)))
    }

    #[inline(always)]
    fn words(self, vector: Self::Vector) -> [u32; 16] {
        cast(vector)
    }

    #[inline(always)]
    fn one_bits(self, words: Self::Vector, shift: u32) -> Self::Vector {
        let shifted = quarters!(at => vshlq_u32(cast(words[at]), vdupq_n_s32(-(shift as i32))));
        quarters!(at => cast(vshlq_u32(vdupq_n_u32(1), cast(vandq_u32(shifted[at], vdupq_n_u32(31))))))
    }

    #[inline(always)]
    fn zero_words(self, words: Self::Vector) -> u16 {
        let [first, second, third, fourth] = quarters!(at => cast(vceqzq_u32(cast(words[at]))));
        // SAFETY: the target has NEON.
        mask_16(unsafe { vuzp1q_u8(vuzp1q_u8(first, second), vuzp1q_u8(third, fourth)) })
    }
}
