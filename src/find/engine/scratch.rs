//! The memory that the engines reuse from block to block.

use super::bloom::HashBatch;
use super::rounds::Rounds;
use super::runs::Runs;
use super::single::Probes;
use super::verify::Lists;
use crate::find::positions::Positions;

/// The engines' work lists, and what they have learnt about the current text.
#[derive(Default)]
pub(in crate::find) struct Scratch {
    pub longest: Vec<u32>,
    pub(super) positions: Positions,
    pub(super) hash_batch: HashBatch,
    pub(super) lists: Lists,
    pub(super) rounds: Rounds,
    pub(super) runs: Runs,
    pub probes: Option<Probes>,
    /// The blocks that go straight to the fallback, after one in which the filters passed their budget.
    pub(super) blocks_to_skip: u32,
}

impl Scratch {
    pub(in crate::find) fn reset(&mut self) {
        (self.probes, self.blocks_to_skip, self.runs.scans_to_skip) = (None, 0, 0);
    }

    /// Whether the lists are worth keeping for the next search: at most 1 MiB each.
    pub(in crate::find) fn is_small(&self) -> bool {
        self.longest.len().max(self.positions.capacity()) < 1 << 18
    }
}
