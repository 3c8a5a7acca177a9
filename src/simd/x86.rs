//! AVX2 and AVX-512.
//!
//! A value of [`Avx2`] or [`Avx512`] comes only from its `detect`, so a method that has `self`
//! may use that set's instructions.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::isa::{Isa, Kernel, PICKED, STRIDED, WIDTH};

#[inline(always)]
pub(crate) fn same_mask_16(left: &[u8; 16], right: &[u8; 16]) -> u16 {
    // SAFETY: SSE2 is part of x86-64.
    unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(cast(*left), cast(*right))) as u16 }
}

/// The bytes below the space.
#[inline(always)]
pub(super) fn control_mask_16(bytes: &[u8; 16]) -> u16 {
    // SAFETY: SSE2 is part of x86-64.
    unsafe {
        let high_bits = _mm_and_si128(cast(*bytes), _mm_set1_epi8(0xE0u8 as i8));
        _mm_movemask_epi8(_mm_cmpeq_epi8(high_bits, _mm_setzero_si128())) as u16
    }
}

/// Defines a token type whose constructor is the processor check.
macro_rules! token {
    ($name:ident: $($feature:tt),*) => {
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct $name(());

        impl $name {
            pub(super) fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }

            #[inline]
            pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
                $(#[target_feature(enable = $feature)])*
                fn enabled<K: Kernel>(isa: $name, kernel: K) -> K::Output {
                    kernel.run(isa)
                }
                // SAFETY: `detect` found each of these features.
                unsafe { enabled(self, kernel) }
            }
        }
    };
}

token!(Avx2: "avx2", "bmi1", "bmi2", "lzcnt", "popcnt");
token!(Avx512: "avx512f", "avx512bw", "avx512vbmi", "avx512vbmi2", "bmi1", "bmi2", "lzcnt", "popcnt");

impl Avx2 {
    /// Eight words. A shuffle reaches 16 bytes, which hold four words of a small stride, or two.
    #[inline(always)]
    fn pick_half(self, bytes: &[u8; STRIDED], first: usize, (stride, order): (usize, __m256i)) -> __m256i {
        let load = |word: usize| {
            // The last pair of a wide stride starts at 112 at most.
            cast::<[u8; 16], __m128i>(
                *bytes[(first + word) * stride.min(8)..].first_chunk().expect("in bounds"),
            )
        };
        // SAFETY: `self` proves AVX2.
        unsafe {
            let even = _mm256_shuffle_epi8(_mm256_set_m128i(load(4), load(0)), order);
            if stride <= 4 {
                return even;
            }
            _mm256_unpacklo_epi64(even, _mm256_shuffle_epi8(_mm256_set_m128i(load(6), load(2)), order))
        }
    }

    #[inline(always)]
    fn one_bits_half(self, half: __m256i, shift: u32) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let shifted = _mm256_srl_epi32(half, _mm_cvtsi32_si128(shift as i32));
            _mm256_sllv_epi32(_mm256_set1_epi32(1), _mm256_and_si256(shifted, _mm256_set1_epi32(31)))
        }
    }

    #[inline(always)]
    fn lowercase_half(self, half: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            // Moves A to the least signed byte, so that one comparison finds the capitals.
            let moved = _mm256_add_epi8(half, _mm256_set1_epi8((128 - b'A') as i8));
            let capitals = _mm256_cmpgt_epi8(_mm256_set1_epi8(i8::MIN + 26), moved);
            _mm256_or_si256(half, _mm256_and_si256(capitals, _mm256_set1_epi8(0x20)))
        }
    }
}

impl Isa for Avx2 {
    type Vector = [__m256i; 2];
    type Picker = (usize, __m256i);

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Self::Vector {
        cast(*bytes)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Vector {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_set1_epi8(byte as i8); 2] }
    }

    #[inline(always)]
    fn and(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_and_si256(left[0], right[0]), _mm256_and_si256(left[1], right[1])] }
    }

    #[inline(always)]
    fn or(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_or_si256(left[0], right[0]), _mm256_or_si256(left[1], right[1])] }
    }

    #[inline(always)]
    fn xor(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_xor_si256(left[0], right[0]), _mm256_xor_si256(left[1], right[1])] }
    }

    #[inline(always)]
    fn zero_mask(self, vector: Self::Vector) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let low = _mm256_movemask_epi8(_mm256_cmpeq_epi8(vector[0], _mm256_setzero_si256()));
            let high = _mm256_movemask_epi8(_mm256_cmpeq_epi8(vector[1], _mm256_setzero_si256()));
            let mut mask = u64::from(low as u32) | u64::from(high as u32) << 32;
            // This is no instruction. It hides that the mask comes from vectors, or LLVM may take it for
            // 64 booleans, and work on those one by one.
            std::arch::asm!("/* {} */", inout(reg) mask, options(pure, nomem, nostack, preserves_flags));
            mask
        }
    }

    #[inline(always)]
    fn all_zero(self, vector: Self::Vector) -> bool {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let both = _mm256_or_si256(vector[0], vector[1]);
            _mm256_testz_si256(both, both) != 0
        }
    }

    #[inline(always)]
    fn look_up_low(self, vector: Self::Vector, table: &[u8; 16]) -> Self::Vector {
        let [first, second] = self.and(vector, self.splat(15));
        // SAFETY: `self` proves AVX2.
        unsafe {
            let table = _mm256_broadcastsi128_si256(cast(*table));
            [_mm256_shuffle_epi8(table, first), _mm256_shuffle_epi8(table, second)]
        }
    }

    #[inline(always)]
    fn look_up_high(self, vector: Self::Vector, table: &[u8; 16]) -> Self::Vector {
        // SAFETY: `self` proves AVX2.
        self.look_up_low(
            unsafe { [_mm256_srli_epi16::<4>(vector[0]), _mm256_srli_epi16::<4>(vector[1])] },
            table,
        )
    }

    #[inline(always)]
    fn lowercase(self, bytes: &[u8; WIDTH]) -> [u8; WIDTH] {
        let [first, second] = self.load(bytes);
        cast([self.lowercase_half(first), self.lowercase_half(second)])
    }

    #[inline(always)]
    fn picker(self, stride: usize) -> Self::Picker {
        (stride, cast([*PICKED[stride].first_chunk::<16>().expect("in bounds"); 2]))
    }

    #[inline(always)]
    fn pick_words(self, bytes: &[u8; STRIDED], picker: Self::Picker) -> Self::Vector {
        [self.pick_half(bytes, 0, picker), self.pick_half(bytes, 8, picker)]
    }

    #[inline(always)]
    fn multiply_add(self, sum: Self::Vector, words: Self::Vector, factor: u32) -> Self::Vector {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let factor = _mm256_set1_epi32(factor as i32);
            let products = [_mm256_mullo_epi32(words[0], factor), _mm256_mullo_epi32(words[1], factor)];
            [_mm256_add_epi32(sum[0], products[0]), _mm256_add_epi32(sum[1], products[1])]
        }
    }

    #[inline(always)]
    fn words(self, vector: Self::Vector) -> [u32; 16] {
        cast(vector)
    }

    #[inline(always)]
    fn one_bits(self, words: Self::Vector, shift: u32) -> Self::Vector {
        [self.one_bits_half(words[0], shift), self.one_bits_half(words[1], shift)]
    }

    #[inline(always)]
    fn zero_words(self, words: Self::Vector) -> u16 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let low = _mm256_movemask_ps(cast(_mm256_cmpeq_epi32(words[0], _mm256_setzero_si256())));
            let high = _mm256_movemask_ps(cast(_mm256_cmpeq_epi32(words[1], _mm256_setzero_si256())));
            (low | high << 8) as u16
        }
    }
}

impl Isa for Avx512 {
    type Vector = __m512i;
    type Picker = __m512i;
    const SPREADS_AT_ONCE: bool = true;

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Self::Vector {
        // SAFETY: `self` proves AVX-512, and `bytes` is 64 readable bytes.
        unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn and(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_and_si512(left, right) }
    }

    #[inline(always)]
    fn or(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_or_si512(left, right) }
    }

    #[inline(always)]
    fn xor(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_xor_si512(left, right) }
    }

    #[inline(always)]
    fn zero_mask(self, vector: Self::Vector) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_testn_epi8_mask(vector, vector) }
    }

    #[inline(always)]
    fn look_up_low(self, vector: Self::Vector, table: &[u8; 16]) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_shuffle_epi8(_mm512_broadcast_i32x4(cast(*table)), self.and(vector, self.splat(15))) }
    }

    #[inline(always)]
    fn look_up_high(self, vector: Self::Vector, table: &[u8; 16]) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        self.look_up_low(unsafe { _mm512_srli_epi16::<4>(vector) }, table)
    }

    #[inline(always)]
    fn lowercase(self, bytes: &[u8; WIDTH]) -> [u8; WIDTH] {
        let vector = self.load(bytes);
        // SAFETY: `self` proves AVX-512, and any 64 bytes are an array of them.
        unsafe {
            let capitals = _mm512_cmplt_epu8_mask(_mm512_sub_epi8(vector, self.splat(b'A')), self.splat(26));
            std::mem::transmute(_mm512_mask_add_epi8(vector, capitals, vector, self.splat(0x20)))
        }
    }

    #[inline(always)]
    fn picker(self, stride: usize) -> Self::Picker {
        self.load(&PICKED[stride])
    }

    #[inline(always)]
    fn pick_words(self, bytes: &[u8; STRIDED], picker: Self::Picker) -> Self::Vector {
        let halves = bytes.as_chunks().0;
        self.look_up([self.load(&halves[0]), self.load(&halves[1])], picker)
    }

    #[inline(always)]
    fn multiply_add(self, sum: Self::Vector, words: Self::Vector, factor: u32) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_add_epi32(sum, _mm512_mullo_epi32(words, _mm512_set1_epi32(factor as i32))) }
    }

    #[inline(always)]
    fn words(self, vector: Self::Vector) -> [u32; 16] {
        // SAFETY: any 64 bytes are sixteen words.
        unsafe { std::mem::transmute(vector) }
    }

    #[inline(always)]
    fn one_bits(self, words: Self::Vector, shift: u32) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            _mm512_rolv_epi32(_mm512_set1_epi32(1), _mm512_srl_epi32(words, _mm_cvtsi32_si128(shift as i32)))
        }
    }

    #[inline(always)]
    fn zero_words(self, words: Self::Vector) -> u16 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_testn_epi32_mask(words, words) }
    }

    #[inline(always)]
    fn add(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_add_epi8(left, right) }
    }

    #[inline(always)]
    fn look_up(self, table: [Self::Vector; 2], indices: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX-512 with VBMI.
        unsafe { _mm512_permutex2var_epi8(table[0], indices, table[1]) }
    }

    #[inline(always)]
    fn spread(self, mask: u64, base: u32, step: u32, out: &mut [u32; WIDTH]) {
        const ORDER: [u8; WIDTH] = {
            let (mut order, mut at) = ([0; WIDTH], 0);
            while at < WIDTH {
                order[at] = at as u8;
                at += 1;
            }
            order
        };
        // SAFETY: `self` proves AVX-512 with VBMI2.
        unsafe {
            let mut bits = _mm512_maskz_compress_epi8(mask, self.load(&ORDER));
            for (index, sixteen) in out.as_chunks_mut().0.iter_mut().enumerate() {
                let widened = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(bits));
                *sixteen = self.words(self.multiply_add(_mm512_set1_epi32(base as i32), widened, step));
                if mask.count_ones() as usize <= 16 * (index + 1) {
                    break;
                }
                bits = _mm512_alignr_epi32::<4>(bits, bits);
            }
        }
    }
}
