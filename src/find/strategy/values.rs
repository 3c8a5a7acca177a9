//! What the searches share that take each line or value whole: cutting a text into runs of values, and
//! handing out their matches in batches.

use std::ops::Range;

use super::scan::ScanState;
use crate::find::engine::Hit;
use crate::find::rule::{BlockCopy, Frame, Rules};
use crate::find::semantics::Detail;

/// The most matches in a batch. One value may have any number.
const LARGEST_BATCH: usize = 1 << 12;

/// Takes the next few values off the front of `state.starts`, each with its terminator. A last value that
/// lacks one ends a byte past the text. Also says whether they are one value that is longer than a block.
pub(crate) fn next_values(rules: &Rules, text: &[u8], state: &mut ScanState) -> (Range<usize>, bool) {
    let Range { start, end } = state.next_starts(rules);
    let block = text.get(start..end.min(text.len())).unwrap_or_default();
    // There is no line after the last terminator.
    if block.is_empty() && start > 0 {
        state.starts.start = state.starts.end;
        return (text.len()..text.len(), false);
    }
    let whole_lines = rules.value_start(block);
    state.starts.start = match whole_lines {
        0 => rules.value_end(text, start + block.len()) + 1,
        len => start + len,
    };
    (start..state.starts.start, whole_lines == 0)
}

/// The batch of matches that one scan lists.
pub(crate) struct HitList<'a> {
    state: &'a mut ScanState,
    hits: &'a mut Vec<Hit>,
    details: &'a mut Vec<Detail>,
    copy: &'a mut BlockCopy,
    /// The start of the first match, from which the hits count.
    origin: usize,
}

impl<'a> HitList<'a> {
    pub(crate) fn new(
        state: &'a mut ScanState,
        (hits, details): (&'a mut Vec<Hit>, &'a mut Vec<Detail>),
        copy: &'a mut BlockCopy,
    ) -> Self {
        hits.clear();
        details.clear();
        state.pending = 0..0;
        Self { state, hits, details, copy, origin: 0 }
    }

    /// Whether a match that ends at `end` fits. If not, the scan is marked as pending, and has to return.
    ///
    /// A search's first batch is one match, so that asking whether a value has any does not list them all.
    #[inline]
    pub(crate) fn has_room_until(&mut self, end: usize) -> bool {
        let fits =
            self.hits.len() < self.state.batch_len && end.saturating_sub(self.origin) <= u32::MAX as usize;
        if !fits && !self.hits.is_empty() {
            self.state.batch_len = LARGEST_BATCH.min(8 * self.state.batch_len);
            self.state.pending = 0..1;
        }
        self.state.pending.is_empty()
    }

    /// A hit has 32 bits for its length, so a match is cut at 4 GiB.
    #[inline]
    pub(crate) fn push(&mut self, found: Range<usize>, id: u32, detail: Detail) {
        if self.hits.is_empty() {
            self.origin = found.start;
            self.state.frame = Frame::unfolded(found.start, self.copy);
        }
        let [start, end] =
            [found.start, found.end].map(|at| u32::try_from(at - self.origin).unwrap_or(u32::MAX));
        self.hits.push(Hit { start, len: end - start, id });
        self.details.push(detail);
    }
}
