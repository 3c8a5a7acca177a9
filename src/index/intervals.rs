//! The maximal repeats of one text, from its suffix array.
//!
//! The suffixes that share a prefix are an interval of the array. That prefix is a maximal repeat
//! if they share nothing longer, and do not all follow the same byte. This is the bottom-up
//! traversal of LCP intervals by Abouelhoda, Kurtz and Ohlebusch.

use std::cmp::Reverse;

use bytemuck::{Pod, Zeroable};

use super::interval_stack::{IntervalStack, OpenInterval};
use super::sampled_lcp::{BATCH, SampledLcp};
use super::separated::{BOUNDARY, Separated};
use super::spill_vec::SpillVec;
use super::work::Work;
use crate::Result;
use crate::suffix_sort::{Symbols, Word};

/// The answers, and the open intervals, may each take one part in so many of the memory.
const VECTOR_SHARE: usize = 40;

/// A maximal repeat.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Found {
    pub len: usize,
    rank: usize,
    pub count: usize,
    /// Where it first occurs: in the sorted text, until the caller sets `document`; then in that.
    pub position: usize,
    pub document: usize,
}

impl Found {
    /// Longest first, and then by its bytes.
    pub(super) fn order(&self) -> impl Ord + use<> {
        (Reverse(self.len), self.rank)
    }
}

impl OpenInterval {
    fn absorb(&mut self, inner: Self) {
        self.position = self.position.min(inner.position);
        self.before = if self.before == inner.before { self.before } else { BOUNDARY };
    }
}

/// The first `limit` maximal repeats of at least `min_len` bytes, in no order. `memory` is for
/// comparing neighbours.
pub(super) fn maximal_repeats<W: Word>(
    text: &Separated,
    suffixes: &[W],
    (mut min_len, limit): (usize, usize),
    (work, memory): (&Work, usize),
) -> Result<SpillVec<Found>> {
    let total = suffixes.len();
    work.report("comparing", 0, total as u64)?;
    let mut lcp = SampledLcp::new(text, suffixes, work, memory)?;

    let mut found = SpillVec::<Found>::new(work.budget() / VECTOR_SHARE);
    let mut stack = IntervalStack::new(work.budget() / VECTOR_SHARE);
    let mut lengths = [0; BATCH];
    for (rank, &position) in suffixes.iter().enumerate() {
        if rank % BATCH == 0 {
            work.report_step("finding repeats", rank as u64, total.min(rank + BATCH) as u64, total as u64)?;
            lengths = lcp.lengths(rank, min_len);
            for (pair, _) in suffixes[rank..].windows(2).zip(&lengths).filter(|(_, len)| **len > 0) {
                pair.iter().for_each(|position| text.prefetch(position.get().wrapping_sub(1)));
            }
        }
        let with_next = lengths[rank % BATCH];
        let with_next = if with_next < min_len { 0 } else { with_next };
        if with_next == 0 && stack.innermost().is_none() {
            continue;
        }
        let before =
            if (1..total).contains(&position.get()) { text.at(position.get() - 1) } else { BOUNDARY };
        let mut inner = OpenInterval { len: 0, rank, position: position.get(), before };
        while let Some(mut closed) = stack.pop_longer(with_next) {
            closed.absorb(inner);
            inner = closed;
            let OpenInterval { len, rank: start, position, before } = closed;
            if before == BOUNDARY && len >= min_len {
                found.push(Found { len, rank: start, count: rank + 1 - start, position, document: 0 })?;
                if found.len() > limit.saturating_mul(2) {
                    min_len = keep_first(&mut found, limit).len;
                }
            }
        }
        match stack.innermost() {
            Some(open) if open.len == with_next => open.absorb(inner),
            _ if with_next > 0 => stack.push(OpenInterval { len: with_next, ..inner })?,
            _ => {}
        }
    }
    if found.len() > limit {
        keep_first(&mut found, limit);
    }
    Ok(found)
}

/// Keeps the first `limit` of more than so many, and returns the first of the others.
fn keep_first(found: &mut SpillVec<Found>, limit: usize) -> Found {
    let dropped = *found.select_nth_unstable_by_key(limit, Found::order).1;
    found.truncate(limit);
    dropped
}
