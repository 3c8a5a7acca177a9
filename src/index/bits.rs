//! A set of positions.

use std::ops::Range;

use super::spool::scratch;
use crate::Result;
use crate::store::Buffer;

pub(crate) struct Bits(Buffer<u64>);

impl Bits {
    /// An empty set with room for the positions below `len`.
    pub(crate) fn new(len: usize) -> Self {
        Self(Buffer::zeroed(len.div_ceil(64)))
    }

    /// As `new`, but on disk if it would take more than `limit` bytes.
    pub(crate) fn within(len: usize, limit: usize) -> Result<Self> {
        scratch(len.div_ceil(64), limit).map(Self)
    }

    #[inline]
    pub(crate) fn contains(&self, position: usize) -> bool {
        self.0[position / 64] >> (position % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn insert(&mut self, position: usize) {
        self.0[position / 64] |= 1 << (position % 64);
    }

    pub(crate) fn insert_all(&mut self, range: Range<usize>) {
        self.change(range, |word, mask| word | mask);
    }

    pub(crate) fn remove_all(&mut self, range: Range<usize>) {
        self.change(range, |word, mask| word & !mask);
    }

    /// Replaces each word that `range` touches with what `new` makes of it and of the range's bits in it.
    #[inline]
    fn change(&mut self, Range { mut start, end }: Range<usize>, new: impl Fn(u64, u64) -> u64) {
        while start < end {
            let count = (64 - start % 64).min(end - start);
            self.0[start / 64] = new(self.0[start / 64], u64::MAX >> (64 - count) << (start % 64));
            start += count;
        }
    }

    /// The first position of `range` that is in the set if `present`, else the first that is not.
    #[inline]
    pub(crate) fn next(&self, present: bool, Range { mut start, end }: Range<usize>) -> Option<usize> {
        while start < end {
            let word = if present { self.0[start / 64] } else { !self.0[start / 64] } >> (start % 64);
            if word != 0 {
                return Some(start + word.trailing_zeros() as usize).filter(|&found| found < end);
            }
            start = (start | 63) + 1;
        }
        None
    }

    /// The stretches of consecutive members within `range`.
    pub(crate) fn runs(&self, mut range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let start = self.next(true, range.clone())?;
            range.start = self.next(false, start..range.end).unwrap_or(range.end);
            Some(start..range.start)
        })
    }
}
