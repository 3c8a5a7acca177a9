//! Scanning a block with a tier, in four stages.
//!
//! Each stage is a short loop over what the one before let through, and prefetches the memory that
//! the next will read, so that cache misses overlap:
//!
//! 1. the [`Filter`] lists the places where a window may start;
//! 2. a Bloom filter of whole windows drops most of those;
//! 3. a hash table gives the keys that have the window;
//! 4. each of those is compared with the text.
//!
//! The first stage is here, and the others are in `verify.rs`.

use std::ops::Range;

use super::cost::{local_filter, sampling};
use super::rounds::Rounds;
use super::table::{Filter, LocalFilter, Tier};
use super::verify::{Sampled, TierVerifier, VerifyLists};
use crate::find::engine::block::{Block, Hit};
use crate::find::engine::budget::Budget;
use crate::find::engine::context::Context;
use crate::find::engine::filter::bloom::HashBatch;
use crate::find::engine::filter::runs::{Runs, Sampling};
use crate::find::engine::positions::Positions;

/// The work lists that scans with tiers reuse.
#[derive(Default)]
pub(crate) struct TierScratch {
    pub positions: Positions,
    pub rounds: Rounds,
    pub runs: Runs,
    hash_batch: HashBatch,
    lists: VerifyLists,
}

impl Tier {
    /// The places at which the window of one of the block's occurrences may start.
    fn range(&self, block: &Block) -> Range<usize> {
        block.starts.start
            ..(block.starts.end + self.furthest).min((block.len + 1).saturating_sub(self.window))
    }

    /// The first stage.
    fn filter(
        &self,
        context: Context,
        block: &Block,
        (hash_batch, runs): (&mut HashBatch, &mut Runs),
        out: &mut Positions,
    ) -> Sampled {
        let (level, range) = (context.level, self.range(block));
        let local = self.local.get_or_init(|| local_filter(context.keys, self, level));
        let (stride, seen) = match (local, &self.filter) {
            (Some(LocalFilter::Nibbles(nibbles)), _) => {
                nibbles.scan(level, block.padded, range, out);
                (1, 0)
            }
            (Some(LocalFilter::Permute(permute)), _) => {
                permute.scan(level, block.padded, range, out);
                (1, permute.depth)
            }
            (None, Filter::Shuffle(shuffle)) => {
                shuffle.scan(level, self.window, block.padded, range, out);
                (1, 0)
            }
            (None, Filter::Grams(grams)) => {
                let (padded, shape) = (block.padded, (self.window, grams.stride));
                let choose = |starts, samples| sampling(grams, range.len(), starts, samples);
                match runs.scan(
                    (context.keys, context.alphabet, level),
                    (padded, range.clone()),
                    shape,
                    &choose,
                    out,
                ) {
                    Sampling::None => return Sampled { stride: 1, whole_window: false },
                    Sampling::Listed => {
                        grams.scan_listed(level, padded, runs.listed.before(range.end), hash_batch, out)
                    }
                    Sampling::All => grams.scan(level, padded, range, hash_batch, out),
                }
                (grams.stride, grams.len)
            }
        };
        Sampled { stride, whole_window: seen == self.window && stride == 1 }
    }

    /// Appends the block's occurrences, ordered by where their windows are. `None` past the budget.
    pub(crate) fn scan(
        &self,
        context: Context,
        block: &Block,
        scratch: &mut TierScratch,
        hits: &mut Vec<Hit>,
        budget: &mut Budget,
    ) -> Option<()> {
        let (range, TierScratch { positions, hash_batch, lists, runs, .. }) = (self.range(block), scratch);
        positions.prepare(&range);
        let sampled = self.filter(context, block, (hash_batch, runs), positions);
        let (keys, positions) = (context.keys, positions.before(range.end));
        TierVerifier { tier: self, keys, block, positions, sampled, hash_batch, lists, hits, budget }
            .run(context.level)
    }

    /// Looks for one occurrence in each open line of `scratch.rounds`. `None` past the budget.
    pub(crate) fn scan_in_rounds(
        &self,
        (context, block): (Context, &Block),
        scratch: &mut TierScratch,
        hits: &mut Vec<Hit>,
        budget: &mut Budget,
        check: &dyn Fn(&mut Vec<Hit>),
    ) -> Option<()> {
        let (range, TierScratch { positions, hash_batch, lists, rounds, runs, .. }) =
            (self.range(block), scratch);
        let sampled = self.filter(context, block, (hash_batch, runs), rounds.marking(positions, &range));
        rounds.verify(context.level, (range, sampled.stride), positions, hits, |positions, hits| {
            let keys = context.keys;
            TierVerifier { tier: self, keys, block, positions, sampled, hash_batch, lists, hits, budget }
                .run(context.level)?;
            check(hits);
            Some(())
        })
    }
}
