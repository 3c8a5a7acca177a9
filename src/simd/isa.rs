//! The operations that every instruction set provides, and the loops that are written over them.

/// The bytes in one vector.
pub(crate) const WIDTH: usize = 64;

/// The bytes that [`Isa::pick_words`] may read.
pub(crate) const STRIDED: usize = 2 * WIDTH;

/// For each stride, the offsets of the bytes of sixteen words.
#[cfg(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_endian = "little", target_feature = "neon")
))]
pub(super) static PICKED: [[u8; WIDTH]; 9] = {
    let mut table = [[0; WIDTH]; 9];
    let mut at = 0;
    while at < 9 * WIDTH {
        table[at / WIDTH][at % WIDTH] = (at / WIDTH * (at % WIDTH / 4) + at % 4) as u8;
        at += 1;
    }
    table
};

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
    /// `table[byte & 15]` for each byte.
    fn look_up_low(self, vector: Self::Vector, table: &[u8; 16]) -> Self::Vector;
    /// `table[byte >> 4]` for each byte.
    fn look_up_high(self, vector: Self::Vector, table: &[u8; 16]) -> Self::Vector;
    /// `bytes` with their ASCII letters in lower case.
    fn lowercase(self, bytes: &[u8; WIDTH]) -> [u8; WIDTH];

    /// Prepares a stride from 1 to 8.
    fn picker(self, stride: usize) -> Self::Picker;
    /// The sixteen four-byte words that start at the multiples of a stride.
    fn pick_words(self, bytes: &[u8; STRIDED], picker: Self::Picker) -> Self::Vector;
    /// `sum + words * factor` for each word, wrapping.
    fn multiply_add(self, sum: Self::Vector, words: Self::Vector, factor: u32) -> Self::Vector;
    fn words(self, vector: Self::Vector) -> [u32; 16];
    /// `1 << (word >> shift & 31)` for each word.
    fn one_bits(self, words: Self::Vector, shift: u32) -> Self::Vector;
    /// The words that are zero.
    fn zero_words(self, words: Self::Vector) -> u16;

    /// Whether any byte is zero. On NEON this costs far less than the mask.
    #[inline(always)]
    fn any_zero(self, vector: Self::Vector) -> bool {
        self.zero_mask(vector) != 0
    }

    /// Whether every byte is.
    #[inline(always)]
    fn all_zero(self, vector: Self::Vector) -> bool {
        self.zero_mask(vector) == u64::MAX
    }

    /// `low[byte & 15] & high[byte >> 4]` for each byte.
    #[inline(always)]
    fn classify(self, vector: Self::Vector, low: &[u8; 16], high: &[u8; 16]) -> Self::Vector {
        self.and(self.look_up_low(vector, low), self.look_up_high(vector, high))
    }

    #[inline(always)]
    fn load_words(self, words: &[u32; 16]) -> Self::Vector {
        self.load(bytemuck::cast_ref(words))
    }

    /// The wrapping sum of each pair of bytes.
    #[inline(always)]
    fn add(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        let [left, right] = [left, right].map(|vector| self.bytes(vector));
        self.load(&std::array::from_fn(|at| left[at].wrapping_add(right[at])))
    }

    /// The byte of `table` that each index names, whose top bit is ignored. It is fast only where
    /// [`Level::looks_up`](super::Level::looks_up).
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
