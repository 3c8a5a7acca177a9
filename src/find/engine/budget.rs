//! Counting the work of verifying candidates, in rough processor cycles, so that a scan can give up
//! before it takes more than linear time.

use super::block::{Block, Hit};

/// About what the automaton needs for a byte of text when it does not fit the cache.
const PER_TEXT_BYTE: i64 = 48;
/// More hits than this for each byte of a block are better left in the automaton's chains.
const HITS_PER_BYTE: usize = 16;

/// The work that a scan of one block may still do.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub work: i64,
    most_hits: usize,
}

impl Budget {
    pub(crate) fn unlimited() -> Self {
        Self { work: i64::MAX, most_hits: usize::MAX }
    }

    /// What the automaton would need for this block. A very short one counts as a vector longer,
    /// for the fixed cost of a scan.
    pub(crate) fn of(block: &Block) -> Self {
        let len = block.starts.len() + crate::simd::WIDTH;
        Self { work: PER_TEXT_BYTE * len as i64, most_hits: HITS_PER_BYTE * len }
    }

    /// `None` once the budget is spent.
    #[inline(always)]
    pub(crate) fn spend(&mut self, work: usize) -> Option<()> {
        self.work -= work as i64;
        (self.work >= 0).then_some(())
    }

    /// `None` if the hits take too much memory.
    #[inline(always)]
    pub(crate) fn admits(&self, hits: &[Hit]) -> Option<()> {
        (hits.len() <= self.most_hits).then_some(())
    }
}
