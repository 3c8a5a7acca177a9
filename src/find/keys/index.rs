//! A list of keys, with the engines that find them.

use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use super::chains::Chains;
use crate::find::engine::{
    Algorithm, Alphabet, Automaton, Block, Context, Dense, Engine, ExactTable, Fallback, Found, Hit, Scratch,
};
use crate::find::patterns::Patterns;
use crate::simd::{Level, find_byte};

#[cfg(test)]
thread_local! {
    /// The instruction set of the indexes that this thread makes.
    pub(crate) static FORCED_LEVEL: std::cell::Cell<Level> = Level::best().into();
}

pub(crate) struct KeyIndex {
    pub keys: Patterns,
    /// Finds the first of equal keys, and looks up whole lines and tokens.
    pub exact: ExactTable,
    pub algorithm: Algorithm,
    pub level: Level,
    /// Says by a key's number whether the engine looks for it. A strategy finds the other keys in its own way.
    is_searched: Arc<dyn Fn(u32) -> bool + Send + Sync + RefUnwindSafe>,
    /// The engine also leaves out the keys that hold this byte.
    pub excluded: Option<u8>,
    /// Built when it is first needed. A search for whole lines never needs it.
    pub engine: OnceLock<Engine>,
    pub fallback: Fallback,
    /// Built when a text first has long lines that match early.
    pub dense: OnceLock<Option<Dense>>,
    alphabet: Alphabet,
}

impl KeyIndex {
    /// An index whose engine is not built yet, and will look for all keys.
    pub(crate) fn new(keys: Patterns, exact: ExactTable, algorithm: Algorithm) -> Self {
        Self {
            fallback: Fallback::new(&keys),
            keys,
            exact,
            algorithm,
            #[cfg(not(test))]
            level: Level::best(),
            #[cfg(test)]
            level: FORCED_LEVEL.get(),
            is_searched: Arc::new(|_| true),
            excluded: None,
            engine: OnceLock::new(),
            dense: OnceLock::new(),
            alphabet: Alphabet::default(),
        }
    }

    /// Limits the engines that are built from now on to the keys whose numbers `is_searched` accepts.
    pub(crate) fn search_only(
        &mut self,
        is_searched: impl Fn(u32) -> bool + Send + Sync + RefUnwindSafe + 'static,
    ) {
        self.is_searched = Arc::new(is_searched);
    }

    /// The same keys for another engine. Those that hold the byte `excluded` never match.
    pub(crate) fn rebuilt(&self, algorithm: Algorithm, excluded: Option<u8>) -> Self {
        let index = Self::new(self.keys.clone(), self.exact.clone(), algorithm);
        Self { is_searched: self.is_searched.clone(), excluded, level: self.level, ..index }
    }

    /// The numbers of the keys that the engines look for, without those that repeat an earlier key.
    pub(crate) fn distinct(&self) -> Vec<u32> {
        let is_allowed = |id| self.excluded.is_none_or(|byte| find_byte(byte, self.keys.get(id)).is_none());
        let is_wanted =
            |&id: &u32| (self.is_searched)(id) && self.exact.is_first(&self.keys, id) && is_allowed(id);
        (0..self.keys.len() as u32).filter(is_wanted).collect()
    }

    #[inline]
    pub(crate) fn engine(&self) -> &Engine {
        self.engine
            .get_or_init(|| Engine::build(&self.keys, &mut self.distinct(), self.algorithm, self.level))
    }

    pub(crate) fn dense(&self) -> Option<&Dense> {
        let is_small = self.keys.joined().len() <= Dense::MOST_KEY_BYTES;
        self.dense.get_or_init(|| is_small.then(|| Dense::new(&self.keys, &self.distinct()))?).as_ref()
    }

    #[inline]
    pub(crate) fn context(&self) -> Context<'_> {
        Context { keys: &self.keys, alphabet: &self.alphabet, level: self.level }
    }

    /// The automaton behind a scan that gave [`Found::Longest`].
    pub(crate) fn automaton(&self) -> Option<&Automaton> {
        self.engine().automaton().or_else(|| self.fallback.automaton())
    }

    /// Finds the occurrences of keys that start in the block. `hits` must be empty.
    pub(crate) fn scan(&self, block: &Block, scratch: &mut Scratch, hits: &mut Vec<Hit>) -> Found {
        self.fallback.scan(self.engine(), self.context(), block, scratch, hits, || self.distinct())
    }

    /// Gives `take` every occurrence of a key that starts in the block, in batches and in order. It stops
    /// with `None` as soon as `take` returns that. `hits` is only a work list.
    pub(crate) fn for_each_batch(
        &self,
        block: &Block,
        scratch: &mut Scratch,
        hits: &mut Vec<Hit>,
        take: &mut dyn FnMut(&[Hit]) -> Option<()>,
    ) -> Option<()> {
        hits.clear();
        let found = self.scan(block, scratch, hits);
        let Some(automaton) = self.automaton().filter(|_| found == Found::Longest) else { return take(hits) };
        let chains = Chains::unchecked(automaton, block.text());
        let mut starts = block.starts.clone();
        while !starts.is_empty() {
            chains.overlapping(&scratch.longest[..block.starts.end], &mut starts, hits);
            take(hits)?;
        }
        Some(())
    }

    /// The engines in words, after the name of a table that the caller looks keys up in, if any.
    pub(crate) fn describe(&self, table: Option<&str>, uses_engine: bool) -> String {
        let engine = uses_engine.then(|| self.engine().describe());
        let parts: Vec<_> = table.into_iter().chain(engine.as_deref()).collect();
        let fallback = if self.fallback.is_built() { ", then the linear fallback" } else { "" };
        let level = if self.is_single() { self.level.narrow() } else { self.level };
        format!("{}{fallback} ({})", parts.join(", and "), level.name())
    }

    /// Whether the engine has been built, and is the one for a single key.
    #[inline]
    pub(crate) fn is_single(&self) -> bool {
        matches!(self.engine.get(), Some(Engine::Single(_)))
    }
}
