//! What can be sorted, and the integers that it is sorted in.

use bytemuck::Pod;

use crate::store::prefetch;

/// The longest text for entries of 32 bits, whose top bit is used while sorting.
pub(crate) const MAX_BYTES: usize = i32::MAX as usize;

/// An unsigned integer: a symbol, or an entry of a suffix array.
pub(crate) trait Word: Pod + Ord + Send + Sync {
    /// The top bit, which no position uses.
    const MARK: usize;

    fn new(value: usize) -> Self;
    fn get(self) -> usize;
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Word for $word {
            const MARK: usize = 1 << (<$word>::BITS - 1);

            #[inline(always)]
            fn new(value: usize) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }
        }
    )*};
}
words!(u8, u32, usize);

/// A text whose symbols are small integers.
pub(crate) trait Symbols: Sync {
    fn len(&self) -> usize;

    fn at(&self, position: usize) -> usize;

    /// A hint that `position`, which may be out of bounds, is read soon.
    fn prefetch(&self, position: usize);

    /// Which of the 64 symbols from `start` are less than the next, and which are equal to it.
    /// The next one exists.
    fn steps(&self, start: usize) -> (u64, u64) {
        let pair = |offset| (self.at(start + offset), self.at(start + offset + 1));
        (mask(|offset| pair(offset).0 < pair(offset).1), mask(|offset| pair(offset).0 == pair(offset).1))
    }

    /// The symbols, if they are plain bytes.
    fn bytes(&self) -> Option<&[u8]> {
        None
    }
}

impl<W: Word> Symbols for [W] {
    #[inline(always)]
    fn len(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn at(&self, position: usize) -> usize {
        self[position].get()
    }

    #[inline(always)]
    fn prefetch(&self, position: usize) {
        prefetch(self, position);
    }

    #[inline(always)]
    fn steps(&self, start: usize) -> (u64, u64) {
        let symbols = &self[start..start + 65];
        (mask(|at| symbols[at] < symbols[at + 1]), mask(|at| symbols[at] == symbols[at + 1]))
    }

    fn bytes(&self) -> Option<&[u8]> {
        (size_of::<W>() == 1).then(|| bytemuck::cast_slice(self))
    }
}

/// How many steps ahead a loop prefetches what it will read at random.
pub(crate) const AHEAD: usize = 128;

/// The 64 answers of `test` as bits, computed in a way that compilers vectorise.
#[inline(always)]
pub(super) fn mask(test: impl Fn(usize) -> bool) -> u64 {
    let mut flags = [0; 64];
    flags.iter_mut().enumerate().for_each(|(bit, flag)| *flag = u8::from(test(bit)));
    let packed = |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |bits, eight| bits << 8 | packed(eight))
}

/// The positions of the set bits, from the lowest.
#[inline(always)]
pub(super) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
