//! The way back from offsets in a folded block to those in the text.
//!
//! Most folding keeps every length, so only the places where a length changed are listed. The map
//! of such a block is empty, and costs one test for each match.

use std::ops::Range;

/// The bytes from `start` to `folded` replace a part of the original, after which the folded block is
/// `gained` bytes ahead of it.
#[derive(Clone, Copy, Default)]
struct Shift {
    start: u32,
    folded: u32,
    gained: isize,
}

/// The changes of length in a block, in order.
#[derive(Default)]
pub(super) struct OffsetMap {
    shifts: Vec<Shift>,
}

impl OffsetMap {
    pub(super) const EMPTY: &Self = &Self { shifts: Vec::new() };

    pub(super) fn clear(&mut self) {
        self.shifts.clear();
    }

    /// Notes that `old` bytes of the original became the `new` bytes that end at `folded_end`.
    #[inline]
    pub(super) fn record(&mut self, folded_end: usize, old: usize, new: usize) {
        let last = self.shifts.last().copied().unwrap_or_default();
        debug_assert!(last.folded as usize + new <= folded_end);
        let (start, gained) = ((folded_end - new) as u32, last.gained + new as isize - old as isize);
        self.shifts.push(Shift { start, folded: folded_end as u32, gained });
    }

    /// Takes back the last change, if it ends after `folded`.
    pub(super) fn forget_after(&mut self, folded: usize) {
        self.shifts.pop_if(|last| last.folded as usize > folded);
    }

    /// The original's offset for `at`, unless that lies within a replacement, as in the `fi` of `ﬁ`.
    #[inline]
    pub(super) fn exact(&self, at: usize) -> Option<usize> {
        let passed = self.passed(at);
        self.shifts.get(passed).is_none_or(|next| next.start as usize >= at).then(|| self.offset(passed, at))
    }

    /// The folded bytes of the replacement that `at` lies within, if any.
    pub(super) fn replacement_around(&self, at: usize) -> Option<Range<usize>> {
        let next = self.shifts.get(self.passed(at)).filter(|next| (next.start as usize) < at)?;
        Some(next.start as usize..next.folded as usize)
    }

    /// The part of the original that became the `len` folded bytes at `start`.
    #[inline]
    pub(super) fn original(&self, start: u32, len: u32) -> Range<usize> {
        if self.shifts.is_empty() {
            return start as usize..(start + len) as usize;
        }
        let passed = self.passed(start as usize);
        let within = self.shifts[passed..].iter().take_while(|shift| shift.folded <= start + len).count();
        self.offset(passed, start as usize)..self.offset(passed + within, (start + len) as usize)
    }

    #[inline]
    fn passed(&self, at: usize) -> usize {
        self.shifts.partition_point(|shift| shift.folded as usize <= at)
    }

    /// The original's offset for `at`, before which `passed` changes end.
    #[inline]
    fn offset(&self, passed: usize, at: usize) -> usize {
        at.saturating_add_signed(-self.shifts[..passed].last().map_or(0, |shift| shift.gained))
    }
}
