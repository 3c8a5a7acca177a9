//! What keeps the worst case linear: the filters' work is counted, and past a budget the block is
//! scanned by an automaton instead.
//!
//! Work is counted in rough processor cycles.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use super::{Automaton, Block, Engine, Found, Hit};
use crate::find::builder::Core;
use crate::find::patterns::Patterns;

/// About what the automaton needs for a byte of text when it does not fit the cache.
const PER_TEXT_BYTE: i64 = 48;
/// About what building it needs for a byte of pattern.
const PER_PATTERN_BYTE: i64 = 64;
/// More hits than this for each byte of a block are better left in the automaton's chains.
const HITS_PER_BYTE: usize = 16;
/// A text that beat the filters once usually goes on to, so they rest for this many blocks.
pub(super) const BLOCKS_TO_SKIP: u32 = 15;

/// The work that a scan of one block may still do.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    work: i64,
    most_hits: usize,
}

impl Budget {
    pub(super) fn unlimited() -> Self {
        Self { work: i64::MAX, most_hits: usize::MAX }
    }

    /// The budget that the block's own length pays for.
    pub(super) fn of(block: &Block) -> Self {
        let len = block.starts.len() + 64;
        Self { work: PER_TEXT_BYTE * len as i64, most_hits: HITS_PER_BYTE * len }
    }

    /// `None` once the budget is spent.
    #[inline(always)]
    pub(super) fn spend(&mut self, work: usize) -> Option<()> {
        self.work -= work as i64;
        (self.work >= 0).then_some(())
    }

    /// `None` if the hits take too much memory.
    #[inline(always)]
    pub(super) fn admits(&self, hits: &[Hit]) -> Option<()> {
        (hits.len() <= self.most_hits).then_some(())
    }
}

/// The automaton of all patterns, built when the filters have wasted as much as it costs.
pub(in crate::find) struct Fallback {
    engine: OnceLock<Engine>,
    /// The work beyond their blocks' budgets that the filters may still do.
    reserve: AtomicI64,
}

impl Fallback {
    pub(in crate::find) fn new(keys: &Patterns) -> Self {
        Self {
            engine: OnceLock::new(),
            reserve: AtomicI64::new(PER_PATTERN_BYTE * keys.joined().len() as i64),
        }
    }

    pub(in crate::find) fn is_built(&self) -> bool {
        self.engine.get().is_some()
    }

    pub(in crate::find) fn automaton(&self) -> Option<&Automaton> {
        self.engine.get()?.automaton()
    }

    pub(super) fn engine(&self, core: &Core) -> &Engine {
        self.engine.get_or_init(|| {
            self.reserve.store(0, Relaxed);
            Engine::of_automata(&core.keys, &core.distinct())
        })
    }

    /// Runs `scan` with the block's budget and the reserve, and charges the reserve for the excess.
    #[inline]
    pub(super) fn within_budget(
        &self,
        block: &Block,
        scan: impl FnOnce(&mut Budget) -> Option<Found>,
    ) -> Option<Found> {
        let (mut budget, reserve) = (Budget::of(block), self.reserve.load(Relaxed).max(0));
        budget.work += reserve;
        let found = scan(&mut budget);
        if budget.work < reserve {
            self.reserve.fetch_sub(reserve - budget.work, Relaxed);
        }
        found
    }
}
