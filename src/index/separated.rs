//! Documents in one text.
//!
//! The byte between two documents is one that UTF-8 never uses, so ordinary text is sorted just
//! as it is. Where documents hold that byte too, a separator counts as a 257th, greatest symbol.

use super::bits::Bits;
use crate::Result;
use crate::classic::suffix_array::{Sorter, Symbols, Word};
use crate::simd::count_byte;
use crate::store::prefetch;

pub(super) const SEPARATOR: u8 = 0xFF;
/// The symbol of a separator.
pub(super) const BOUNDARY: usize = 256;

const ONES: u64 = u64::MAX / 0xFF;

pub(super) struct Separated<'a> {
    pub bytes: &'a [u8],
    pub separators: &'a Bits,
}

impl Separated<'_> {
    pub(super) fn sort<W: Word>(&self, sorter: &Sorter, suffixes: &mut [W]) -> Result<()> {
        let separators: usize = self.separators.runs(0..self.len()).map(|run| run.len()).sum();
        if separators == 0 || separators == count_byte(SEPARATOR, self.bytes) {
            sorter.sort(self.bytes, BOUNDARY, suffixes)
        } else {
            sorter.sort(self, BOUNDARY + 1, suffixes)
        }
    }

    /// How many bytes are equal from two positions, up to `most` and to the end of either document.
    /// The positions may lie past the text.
    #[inline]
    pub(super) fn common(&self, left: usize, right: usize, most: usize) -> usize {
        let most = most.min(self.len().saturating_sub(left.max(right)));
        let word = |at: usize| self.bytes.get(at..)?.first_chunk().copied().map(u64::from_le_bytes);
        let mut same = 0;
        while same < most {
            if let (Some(ours), Some(theirs)) = (word(left + same), word(right + same)) {
                // The lowest byte that is not zero here is the first that differs or is `SEPARATOR`.
                let stops = (ours ^ theirs) | ((!ours).wrapping_sub(ONES) & ours & (ONES << 7));
                same += stops.trailing_zeros() as usize / 8;
                if stops == 0 {
                    continue;
                }
            }
            let symbol = self.at(left + same);
            if symbol == BOUNDARY || symbol != self.at(right + same) {
                break;
            }
            same += 1;
        }
        same.min(most)
    }
}

impl Symbols for Separated<'_> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.bytes.len()
    }

    #[inline(always)]
    fn at(&self, position: usize) -> usize {
        let byte = self.bytes[position];
        if byte == SEPARATOR && self.separators.contains(position) { BOUNDARY } else { byte.into() }
    }

    #[inline(always)]
    fn prefetch(&self, position: usize) {
        prefetch(self.bytes, position);
    }
}
