//! What passes between the rules and the engines: a block of text, and the hits in it.

use std::ops::Range;

use crate::simd::{STRIDED, WIDTH};

/// The readable bytes after a block, which spare the filters a separate path for its tail.
///
/// The q-gram filter reads furthest. From the block's last byte it may take [`WIDTH`] samples that
/// are up to 8 bytes apart, load [`STRIDED`] bytes at the last of them, and do so again at each
/// word of a gram, which is shorter than a vector. `grams.rs` asserts that this sum is enough.
pub(crate) const PAD: usize = 8 * WIDTH + STRIDED + WIDTH;

/// How far ahead a vector loop prefetches the text: two pages, because the processor's own
/// prefetcher stops at the end of each.
pub(crate) const AHEAD: usize = 8 << 10;

/// A piece of text, and the starts in it that are to be searched.
pub(crate) struct Block<'a> {
    /// The text, then [`PAD`] bytes of no meaning.
    pub padded: &'a [u8],
    pub len: usize,
    /// May include `len`, where only the empty pattern can occur.
    pub starts: Range<usize>,
}

impl<'a> Block<'a> {
    #[inline]
    pub(crate) fn text(&self) -> &'a [u8] {
        &self.padded[..self.len]
    }

    /// The text that an occurrence of `len` bytes can lie in.
    pub(crate) fn text_for(&self, len: usize) -> &'a [u8] {
        &self.padded[self.starts.start..self.len.min(self.starts.end - 1 + len)]
    }
}

/// An occurrence of the key `id`, with its offset counted from the start of the block.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hit {
    pub start: u32,
    pub len: u32,
    pub id: u32,
}

impl Hit {
    #[inline(always)]
    pub(crate) fn range(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }

    /// The order of hits: by start, then by length.
    #[inline(always)]
    pub(crate) fn order(&self) -> u64 {
        u64::from(self.start) << 32 | u64::from(self.len)
    }
}
