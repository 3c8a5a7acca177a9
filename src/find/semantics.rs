//! What counts as a match.

use std::ops::Range;

/// Which occurrences a search reports. They always come ordered by start, then by end.
///
/// ```
/// use strawl::find::{Semantics, Set};
///
/// let set = Set::new(["sun", "sunset", "set"])?;
/// let found = |semantics| -> Vec<_> {
///     set.with_semantics(semantics).find_iter("sunset").map(|hit| hit.range()).collect()
/// };
/// assert_eq!(found(Semantics::LeftmostLongest), [0..6]);
/// assert_eq!(found(Semantics::LeftmostFirst), [0..3, 3..6]);
/// assert_eq!(found(Semantics::Overlapping), [0..3, 0..6, 3..6]);
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semantics {
    /// The occurrence that starts first and, of those, the longest; then on from its end.
    #[default]
    LeftmostLongest,
    /// The occurrence that starts first and, of those, the one listed first; then on from its end.
    LeftmostFirst,
    /// Every occurrence of every distinct pattern. With [edits](super::Builder::edits), each pattern's
    /// best ones.
    Overlapping,
}

/// What must lie on both sides of an occurrence. One that fails is no occurrence at all, so it
/// never hides a shorter or a later one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Boundary {
    /// Anything.
    #[default]
    Anywhere,
    /// No word character: no letter, mark, digit or `_`. The pattern's own ends do not matter.
    Word,
    /// The ends of a line. A line ends with LF or CRLF, or with the text.
    Line,
    /// As for `Word`, except that each character of a script without spaces is a word by itself, with
    /// its marks: Han, kana, Thai, Lao, Khmer and Myanmar.
    UnspacedWord,
    /// The ends of the text, which may hold line ends. With [edits](super::Builder::edits), this looks up
    /// the patterns that are close to one value.
    Whole,
}

/// A match's distance, and in the top bit whether it is on the reverse strand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Detail(u8);

impl Detail {
    #[inline]
    pub(super) fn new(distance: u8, is_reverse: bool) -> Self {
        Self(distance | u8::from(is_reverse) << 7)
    }

    #[inline]
    pub(crate) fn distance(self) -> usize {
        usize::from(self.0 & 0x7F)
    }

    /// One number for a pattern and this match's strand: twice the pattern's index, plus one for the reverse.
    #[inline]
    pub(super) fn stranded(self, pattern: u32) -> u32 {
        pattern.wrapping_mul(2) + u32::from(self.is_reverse())
    }

    #[inline]
    pub(crate) fn is_reverse(self) -> bool {
        self.0 >> 7 == 1
    }
}

/// One occurrence of a pattern. Offsets are in bytes, and refer to the text before any folding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    pub(super) pattern: u32,
    pub(crate) detail: Detail,
    pub(super) start: u64,
    pub(super) end: u64,
}

impl Match {
    /// The same match in a text that has `bytes` more before it.
    #[inline]
    pub(super) fn moved_by(self, bytes: u64) -> Self {
        Self { start: self.start + bytes, end: self.end + bytes, ..self }
    }

    /// The pattern's position in the list. Of equal patterns, it is the first.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.pattern as usize
    }

    /// The edits between the pattern and the match. It is 0 unless the set [allows some](super::Builder::edits).
    #[inline]
    pub fn distance(&self) -> usize {
        self.detail.distance()
    }

    /// Whether it is the pattern's reverse complement that matched, in [DNA](super::Builder::dna). The
    /// offsets count on the forward strand all the same.
    #[inline]
    pub fn is_reverse(&self) -> bool {
        self.detail.is_reverse()
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(&self) -> u64 {
        self.start
    }

    /// The offset after the last byte.
    #[inline]
    pub fn end(&self) -> u64 {
        self.end
    }

    /// The offsets as a range, to index the slice that was searched. For a reader use
    /// [`start`](Self::start) and [`end`](Self::end), which a 32-bit `usize` may not hold.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
