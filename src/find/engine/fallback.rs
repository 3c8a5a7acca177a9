//! What keeps the worst case linear: a block in which the filters pass their [`Budget`] is scanned
//! by an automaton of all keys instead.
//!
//! That automaton takes long to build, so the filters may first exceed their budgets by about the
//! cost of building it. The total is then at most about twice that of the better choice, as in the
//! ski rental problem.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use super::automaton::Automaton;
use super::budget::Budget;
use super::context::Context;
use super::dispatch::{Engine, Found, Scratch};

use super::block::{Block, Hit};
use crate::find::patterns::Patterns;

/// About the cycles that building the automaton takes for a byte of pattern.
const PER_PATTERN_BYTE: i64 = 64;
/// A text that defeats the filters once usually goes on to, so this many blocks skip them. Trying
/// them again then wastes one budget in 16 blocks.
const BLOCKS_TO_SKIP: u32 = 15;

/// The automaton of all keys, built when the filters have wasted as much as it costs.
pub(crate) struct Fallback {
    engine: OnceLock<Engine>,
    /// The work beyond their blocks' budgets that the filters may still do.
    reserve: AtomicI64,
}

impl Fallback {
    pub(crate) fn new(keys: &Patterns) -> Self {
        Self {
            engine: OnceLock::new(),
            reserve: AtomicI64::new(PER_PATTERN_BYTE * keys.joined().len() as i64),
        }
    }

    pub(crate) fn is_built(&self) -> bool {
        self.engine.get().is_some()
    }

    pub(crate) fn automaton(&self) -> Option<&Automaton> {
        self.engine.get()?.automaton()
    }

    /// Finds the occurrences that start in the block: with `engine` if that stays within its budget,
    /// else with the automaton of the keys that `distinct` lists.
    pub(crate) fn scan(
        &self,
        engine: &Engine,
        context: Context,
        block: &Block,
        scratch: &mut Scratch,
        hits: &mut Vec<Hit>,
        distinct: impl FnOnce() -> Vec<u32>,
    ) -> Found {
        if scratch.blocks_to_skip > 0 {
            scratch.blocks_to_skip -= 1;
        } else if let Some(found) =
            self.within_budget(block, |budget| engine.try_scan(context, block, scratch, hits, budget))
        {
            return found;
        } else {
            hits.clear();
            scratch.blocks_to_skip = BLOCKS_TO_SKIP;
        }
        let automata = self.engine.get_or_init(|| {
            self.reserve.store(0, Relaxed);
            Engine::of_automata(context.keys, &distinct())
        });
        automata.try_scan(context, block, scratch, hits, &mut Budget::unlimited()).unwrap_or(Found::Hits)
    }

    /// Runs `scan` with the block's budget and the reserve, and charges the reserve for the excess.
    #[inline]
    fn within_budget(&self, block: &Block, scan: impl FnOnce(&mut Budget) -> Option<Found>) -> Option<Found> {
        let (mut budget, reserve) = (Budget::of(block), self.reserve.load(Relaxed).max(0));
        budget.work += reserve;
        let found = scan(&mut budget);
        if budget.work < reserve {
            self.reserve.fetch_sub(reserve - budget.work, Relaxed);
        }
        found
    }
}
