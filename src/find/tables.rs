//! The part of a set that its clones share: the patterns, their keys and the engines.

use std::sync::{Arc, OnceLock};

use super::algorithm::Algorithm;
use super::block::{Block, Hit};
use super::engine::{Alphabet, Automaton, Context, Dense, Engine, ExactTable, Fallback, Found, Scratch};
use super::kmers::KmerTable;
use super::names::Names;
use super::patterns::Patterns;
use super::rule::edits::EditIndex;
use super::rule::indicators::{IndicatorKind, Indicators};
use crate::simd::{Level, find_byte};
use crate::store::Saved;
use crate::store::rows::Rows;

/// Everything in a set that takes time to build.
pub(super) struct Tables {
    /// As they were given.
    pub patterns: Patterns,
    /// As the engines look for them, after the rules have prepared them. Those of exceptions
    /// follow those of the patterns.
    pub keys: Patterns,
    pub alphabet: Alphabet,
    pub rows: Option<Rows>,
    pub names: Option<Names>,
    /// At most one of the next three is there. With the last two, the set's own engine is not used.
    pub indicators: Option<Arc<Indicators>>,
    pub edits: Option<Arc<EditIndex>>,
    /// In place of the patterns and the keys.
    pub kmers: Option<Arc<KmerTable>>,
    /// How many of the keys, from the first on, the engine looks for.
    pub searched: usize,
    pub exact: ExactTable,
    /// Made at need by [`Set::all_repeats`](super::Set::all_repeats).
    pub repeats: OnceLock<Vec<[u32; 2]>>,
    pub algorithm: Algorithm,
    pub level: Level,
    /// Built when it is first needed, which for whole lines may be never.
    pub engine: OnceLock<Engine>,
    pub fallback: Fallback,
    /// Built when a text first has long lines that match early.
    pub dense: OnceLock<Option<Dense>>,
    /// The engines leave out the keys that hold this byte.
    pub excluded: Option<u8>,
    /// The file that the tables lie in, if any.
    pub saved: Option<Saved>,
}

impl Tables {
    pub(super) fn new(
        patterns: Patterns,
        keys: Patterns,
        rows: Option<Rows>,
        exact: ExactTable,
        algorithm: Algorithm,
    ) -> Self {
        let (level, engine, fallback) = (Level::best(), OnceLock::new(), Fallback::new(&keys));
        let (alphabet, names, indicators, edits, kmers, repeats, excluded, saved) = Default::default();
        let searched = keys.len();
        Self {
            patterns,
            keys,
            alphabet,
            rows,
            names,
            indicators,
            edits,
            kmers,
            searched,
            exact,
            repeats,
            algorithm,
            level,
            engine,
            fallback,
            dense: OnceLock::new(),
            excluded,
            saved,
        }
    }

    /// The same patterns and rows for another engine. Those that hold `excluded` never match.
    pub(super) fn rebuilt(&self, algorithm: Algorithm, excluded: Option<u8>) -> Self {
        let tables = Self::new(
            self.patterns.clone(),
            self.keys.clone(),
            self.rows.clone(),
            self.exact.clone(),
            algorithm,
        );
        Self {
            names: self.names.clone(),
            indicators: self.indicators.clone(),
            edits: self.edits.clone(),
            kmers: self.kmers.clone(),
            searched: self.searched,
            excluded,
            saved: self.saved.clone(),
            level: self.level,
            ..tables
        }
    }

    /// The ids of the keys for the engines: literals that repeat no earlier one, and are not excluded.
    pub(super) fn distinct(&self) -> Vec<u32> {
        let allowed =
            |&id: &u32| self.excluded.is_none_or(|byte| find_byte(byte, self.keys.get(id)).is_none());
        let is_literal =
            |&id: &u32| self.indicators.as_ref().is_none_or(|all| all.kind(id) == Some(IndicatorKind::Text));
        (0..self.searched.min(self.keys.len()) as u32)
            .filter(is_literal)
            .filter(|&id| self.exact.is_first(&self.keys, id))
            .filter(allowed)
            .collect()
    }

    /// The same, searched through `edits` and not by an engine of its own.
    pub(super) fn with_edits(self, edits: EditIndex) -> Self {
        Self { edits: Some(edits.into()), searched: 0, ..self }
    }

    pub(super) fn engine(&self) -> &Engine {
        self.engine
            .get_or_init(|| Engine::build(&self.keys, &mut self.distinct(), self.algorithm, self.level))
    }

    pub(super) fn dense(&self) -> Option<&Dense> {
        let is_small = self.keys.joined().len() <= Dense::MOST_KEY_BYTES;
        self.dense.get_or_init(|| is_small.then(|| Dense::new(&self.keys, &self.distinct()))?).as_ref()
    }

    #[inline]
    pub(super) fn context(&self) -> Context<'_> {
        Context { keys: &self.keys, alphabet: &self.alphabet, level: self.level }
    }

    /// The automaton behind a scan that gave [`Found::Longest`].
    pub(super) fn automaton(&self) -> Option<&Automaton> {
        self.engine().automaton().or_else(|| self.fallback.automaton())
    }

    /// Finds the occurrences of keys that start in the block. `hits` is empty.
    pub(super) fn scan(&self, block: &Block, scratch: &mut Scratch, hits: &mut Vec<Hit>) -> Found {
        self.fallback.scan(self.engine(), self.context(), block, scratch, hits, || self.distinct())
    }
}
