//! The way back from offsets in a folded block to those in the text.
//!
//! Most folding keeps every length, so only the places where a length changed are listed. The map
//! of such a block is empty, and costs one test for each match.

use std::ops::Range;

/// From the offset `folded` on, the folded block is `gained` bytes ahead of the original.
#[derive(Clone, Copy)]
struct Shift {
    folded: u32,
    gained: i32,
}

/// The changes of length in a block, in order.
#[derive(Default)]
pub(super) struct OffsetMap {
    shifts: Vec<Shift>,
}

impl OffsetMap {
    pub(super) fn clear(&mut self) {
        self.shifts.clear();
    }

    /// Notes that `old` bytes of the original became the `new` bytes that end at `folded_end`.
    #[inline]
    pub(super) fn record(&mut self, folded_end: usize, old: usize, new: usize) {
        let last = self.shifts.last().copied().unwrap_or(Shift { folded: 0, gained: 0 });
        debug_assert!(last.folded as usize + new <= folded_end);
        self.shifts.push(Shift { folded: folded_end as u32, gained: last.gained + new as i32 - old as i32 });
    }

    /// The part of the original that became the `len` folded bytes at `start`.
    #[inline]
    pub(super) fn original(&self, start: u32, len: u32) -> Range<usize> {
        if self.shifts.is_empty() {
            return start as usize..(start + len) as usize;
        }
        self.offset(start)..self.offset(start + len)
    }

    #[inline]
    fn offset(&self, at: u32) -> usize {
        let passed = &self.shifts[..self.shifts.partition_point(|shift| shift.folded <= at)];
        at.saturating_add_signed(-passed.last().map_or(0, |shift| shift.gained)) as usize
    }
}
