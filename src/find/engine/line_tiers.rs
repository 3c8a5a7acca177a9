//! Tiers at work on lines, where one occurrence settles a line. No pattern holds the terminator.

use super::{Block, Budget, Engine, Hit, Scratch, Tier};
use crate::find::builder::Core;

/// Scanning a line by itself costs about as much as this many bytes of a block.
const COST_OF_A_LINE: usize = 512;

/// Each method gives `None` past the budget.
pub(in crate::find) struct LineTiers<'a, Screen> {
    core: &'a Core,
    tiers: &'a [Tier],
    budget: Budget,
    /// Keeps the hits that count.
    screen: Screen,
}

impl<'a, Screen: Fn(&mut Vec<Hit>)> LineTiers<'a, Screen> {
    /// `None` unless the set's engine is tiers alone.
    pub(in crate::find) fn new(core: &'a Core, block: &Block, screen: Screen) -> Option<Self> {
        let Engine::Parts { tiers, automata, empty: None } = core.engine() else { return None };
        automata.is_empty().then(|| Self { core, tiers, budget: Budget::of(block), screen })
    }

    /// Leaves in `hits` one of the block's occurrences, if it has any.
    pub(in crate::find) fn any(
        &mut self,
        block: &Block,
        scratch: &mut Scratch,
        hits: &mut Vec<Hit>,
    ) -> Option<()> {
        hits.clear();
        for tier in self.tiers {
            tier.scan(self.core, block, scratch, hits, &mut self.budget)?;
            (self.screen)(hits);
            if !hits.is_empty() {
                break;
            }
        }
        hits.truncate(1);
        Some(())
    }

    /// Leaves in `hits` the lines that hold an occurrence, and returns the candidates that it did
    /// not have to verify.
    pub(in crate::find) fn in_rounds(
        mut self,
        block: &Block,
        terminator: u8,
        scratch: &mut Scratch,
        hits: &mut Vec<Hit>,
    ) -> Option<usize> {
        scratch.rounds.begin(self.core.level, block, terminator);
        while let Some(tier) = self.tiers.split_off_first() {
            tier.play((self.core, block), scratch, hits, &mut self.budget, &self.screen)?;
            if self.tiers.is_empty() || scratch.rounds.open_lines() * COST_OF_A_LINE > block.starts.len() {
                continue;
            }
            // So few lines are left that the other tiers scan only those.
            let mut line = 0;
            while let Some(starts) = scratch.rounds.next_open(&mut line, block.starts.end) {
                self.any(&Block { starts, ..*block }, scratch, hits)?;
                scratch.rounds.settle(self.core.level, hits);
            }
            break;
        }
        scratch.rounds.finish(hits);
        Some(scratch.rounds.spared)
    }
}
