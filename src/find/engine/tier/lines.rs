//! Searching tiers for one occurrence in each line. No key holds the terminator.

use crate::find::engine::budget::Budget;
use crate::find::engine::context::Context;

use super::scan::TierScratch;
use super::table::Tier;
use crate::find::engine::block::{Block, Hit};

/// Scanning a line by itself costs about as much as this many bytes of a block.
const COST_OF_A_LINE: usize = 512;

/// Each method gives `None` past the budget.
pub(crate) struct TierLines<'a> {
    context: Context<'a>,
    tiers: &'a [Tier],
    budget: Budget,
    /// Keeps the hits that count.
    check: &'a dyn Fn(&mut Vec<Hit>),
}

impl<'a> TierLines<'a> {
    pub(crate) fn new(
        tiers: &'a [Tier],
        context: Context<'a>,
        block: &Block,
        check: &'a dyn Fn(&mut Vec<Hit>),
    ) -> Self {
        Self { context, tiers, budget: Budget::of(block), check }
    }

    /// Leaves in `hits` one of the block's occurrences, if it has any.
    pub(crate) fn any(
        &mut self,
        block: &Block,
        scratch: &mut TierScratch,
        hits: &mut Vec<Hit>,
    ) -> Option<()> {
        hits.clear();
        for tier in self.tiers {
            tier.scan(self.context, block, scratch, hits, &mut self.budget)?;
            (self.check)(hits);
            if !hits.is_empty() {
                break;
            }
        }
        hits.truncate(1);
        Some(())
    }

    /// Leaves in `hits` the lines that hold an occurrence, and returns the candidates that it did
    /// not have to verify.
    pub(crate) fn in_rounds(
        mut self,
        block: &Block,
        terminator: u8,
        scratch: &mut TierScratch,
        hits: &mut Vec<Hit>,
    ) -> Option<usize> {
        scratch.rounds.begin(self.context.level, block, terminator);
        while let Some(tier) = self.tiers.split_off_first() {
            tier.scan_in_rounds((self.context, block), scratch, hits, &mut self.budget, self.check)?;
            if self.tiers.is_empty() || scratch.rounds.open_lines() * COST_OF_A_LINE > block.starts.len() {
                continue;
            }
            // So few lines are left that the other tiers scan only those.
            let mut line = 0;
            while let Some(starts) = scratch.rounds.next_open(&mut line, block.starts.end) {
                self.any(&Block { starts, ..*block }, scratch, hits)?;
                scratch.rounds.close_lines(self.context.level, hits);
            }
            break;
        }
        scratch.rounds.finish(hits);
        Some(scratch.rounds.skipped)
    }
}
