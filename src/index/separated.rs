//! Documents in one text.
//!
//! The byte between two documents is one that UTF-8 never uses, so ordinary text is sorted just
//! as it is. Where documents hold that byte too, a separator counts as a 257th, greatest symbol.

use super::bits::Bits;
use crate::Result;
use crate::simd::count_byte;
use crate::store::prefetch;
use crate::suffix_sort::{Sorter, Symbols, Word};

/// UTF-8 never uses this byte.
pub(super) const SEPARATOR: u8 = 0xFF;
/// The symbol of a separator.
pub(super) const BOUNDARY: usize = 256;

/// A word with 1 in each byte.
const ONES: u64 = u64::MAX / 0xFF;

pub(super) struct Separated<'a> {
    bytes: &'a [u8],
    separators: Separators<'a>,
}

/// Which of the `SEPARATOR` bytes are separators. Looking one up usually misses the cache.
enum Separators<'a> {
    None,
    All,
    These(&'a Bits),
}

impl<'a> Separated<'a> {
    pub(super) fn new(bytes: &'a [u8], positions: &'a Bits) -> Self {
        let separators = match positions.runs(0..bytes.len()).map(|run| run.len()).sum::<usize>() {
            0 => Separators::None,
            count if count == count_byte(SEPARATOR, bytes) => Separators::All,
            _ => Separators::These(positions),
        };
        Self { bytes, separators }
    }

    pub(super) fn sort<W: Word>(&self, sorter: &Sorter, suffixes: &mut [W]) -> Result<()> {
        debug_assert_eq!(suffixes.len(), self.bytes.len());
        if matches!(self.separators, Separators::None | Separators::All) {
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
        let separates = || match self.separators {
            Separators::None => false,
            Separators::All => true,
            Separators::These(positions) => positions.contains(position),
        };
        if byte == SEPARATOR && separates() { BOUNDARY } else { byte.into() }
    }

    #[inline(always)]
    fn prefetch(&self, position: usize) {
        prefetch(self.bytes, position);
    }
}
