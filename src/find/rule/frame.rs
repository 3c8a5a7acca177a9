//! Where a block lies: in the text itself, or in a copy that is folded or padded.

use std::ops::Range;

use super::offset_map::OffsetMap;
use super::recent_units::RecentUnits;
use crate::find::engine::Positions;
use crate::find::engine::{Block, Hit, PAD};

/// A copy of a block, and the way back to the original's offsets. It is reused for every block.
#[derive(Default)]
pub(crate) struct BlockCopy {
    /// Only grows, so that it is zeroed once. The first `len` bytes count.
    pub(super) bytes: Vec<u8>,
    pub len: usize,
    pub(super) map: OffsetMap,
    /// A work list for the rule that folds.
    pub(super) positions: Positions,
    pub(super) recent: RecentUnits,
    /// Normalising may have left a place between two characters where no match can begin or end.
    pub(super) has_compound_units: bool,
}

impl BlockCopy {
    pub(super) fn clear(&mut self) {
        (self.len, self.has_compound_units) = (0, false);
        self.map.clear();
    }

    /// The bytes, and the [`PAD`] more that `Rules::fold_value` leaves after them.
    pub(crate) fn padded(&self) -> &[u8] {
        &self.bytes[..self.len + PAD]
    }

    /// Makes room for `more` bytes after the end.
    pub(super) fn reserve(&mut self, more: usize) {
        if self.bytes.len() < self.len + more {
            self.bytes.resize(self.len + more, 0);
        }
    }

    /// Appends `text` as it is.
    pub(super) fn append(&mut self, text: &[u8]) {
        self.reserve(text.len());
        self.bytes[self.len..][..text.len()].copy_from_slice(text);
        self.len += text.len();
    }
}

/// The place of one block. Its methods take the text and the copy that it was made with.
#[derive(Clone, Default)]
pub(crate) struct Frame {
    /// The offset in the text of the block's byte 0.
    pub(super) origin: usize,
    pub(super) len: usize,
    pub(super) starts: Range<usize>,
    /// Whether the block is read from the copy.
    pub(super) copied: bool,
    /// The bytes of the text after its starts that had to be folded, if that depends on the text.
    pub looked_ahead: usize,
}

/// A block's text as the rules check it.
#[derive(Clone, Copy)]
pub(crate) struct Folded<'a> {
    pub bytes: &'a [u8],
    /// The text from the block's start on, and the way to its offsets.
    pub(super) original: &'a [u8],
    pub(super) map: &'a OffsetMap,
    pub(super) has_compound_units: bool,
}

impl<'a> Folded<'a> {
    /// A text that folding has not moved.
    pub(crate) fn unmoved(bytes: &'a [u8]) -> Self {
        Self { bytes, original: bytes, map: OffsetMap::EMPTY, has_compound_units: false }
    }

    /// A value that `Rules::fold_value` has folded into `copy`.
    pub(crate) fn of_value(value: &'a [u8], copy: &'a BlockCopy) -> Self {
        let BlockCopy { bytes, len, map, has_compound_units, .. } = copy;
        Self { bytes: &bytes[..*len], original: value, map, has_compound_units: *has_compound_units }
    }

    /// The least part of the original whose folding holds `range`, which may begin or end within a character's.
    pub(crate) fn enclosing(self, range: Range<usize>) -> Range<usize> {
        let start = self.map.replacement_around(range.start).map_or(range.start, |around| around.start);
        let end = self.map.replacement_around(range.end).map_or(range.end, |around| around.end);
        self.original(start..end)
    }

    /// Where a range of the folded bytes lies in the original.
    pub(crate) fn original(self, range: Range<usize>) -> Range<usize> {
        self.map.original(range.start as u32, range.len() as u32)
    }
}

impl Frame {
    /// The frame of a strategy that folds nothing, and whose hits count from `origin` in the text.
    pub(crate) fn unfolded(origin: usize, copy: &mut BlockCopy) -> Self {
        copy.clear();
        Self { origin, ..Self::default() }
    }

    /// The block as the engines take it.
    pub(crate) fn block<'a>(&self, text: &'a [u8], copy: &'a BlockCopy) -> Block<'a> {
        let padded = if self.copied { &copy.bytes } else { &text[self.origin..] };
        Block { padded: &padded[..self.len + PAD], len: self.len, starts: self.starts.clone() }
    }

    pub(crate) fn folded<'a>(&self, text: &'a [u8], copy: &'a BlockCopy) -> Folded<'a> {
        let (bytes, original) = (self.block(text, copy).text(), &text[self.origin..]);
        Folded { bytes, original, map: &copy.map, has_compound_units: copy.has_compound_units }
    }

    /// Where a hit in the block lies in the text.
    #[inline]
    pub(crate) fn locate(&self, copy: &BlockCopy, hit: &Hit) -> Range<usize> {
        let Range { start, end } = copy.map.original(hit.start, hit.len);
        self.origin + start..self.origin + end
    }
}
