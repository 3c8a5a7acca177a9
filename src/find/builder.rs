//! Building a set, and the part of it that its clones share.

use std::sync::OnceLock;

use bytemuck::{Pod, Zeroable};

use super::edges::CONTEXT;
use super::engine::{Automaton, Block, Engine, Fallback, Found, Hit, Scratch};
use super::exact::Exact;
use super::fold::Fold;
use super::patterns::{Collector, Patterns};
use super::rows::Rows;
use super::{Boundary, Semantics, Set};
use crate::Result;
use crate::simd::{Level, find_byte};
use crate::store::Saved;

/// How a set searches. The matches are the same with each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The engines that suit the patterns best.
    #[default]
    Auto,
    /// [`classic::naive`](crate::classic::naive), once for each pattern.
    Naive,
    /// [`classic::kmp`](crate::classic::kmp), once for each pattern.
    Kmp,
    /// [`classic::z`](crate::classic::z), once for each pattern.
    Z,
    /// [`classic::rabin_karp`](crate::classic::rabin_karp), once for each pattern.
    RabinKarp,
    /// One Aho-Corasick automaton of all patterns.
    AhoCorasick,
}

/// The options of a [`Set`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    ignore_case: bool,
    ascii: bool,
    semantics: Semantics,
    boundary: Boundary,
    algorithm: Algorithm,
}

impl Builder {
    /// Compares text and patterns after Unicode simple case folding. Invalid bytes equal only
    /// themselves, and a match then never starts or ends inside a character.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { ignore_case, ..self }
    }

    /// Limits case and word characters to ASCII, and takes every other byte as it is.
    pub fn ascii(self, ascii: bool) -> Self {
        Self { ascii, ..self }
    }

    /// Which occurrences are reported. The default is leftmost-longest.
    pub fn semantics(self, semantics: Semantics) -> Self {
        Self { semantics, ..self }
    }

    /// What must lie on both sides of an occurrence. By default, anything may.
    pub fn boundary(self, boundary: Boundary) -> Self {
        Self { boundary, ..self }
    }

    /// Searches with a chosen algorithm, to compare or to teach.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Builds the set, in time linear in the patterns' bytes.
    ///
    /// A pattern is any bytes. The empty one occurs between any two characters and at both ends.
    ///
    /// # Errors
    /// If a pattern is longer than 64 MiB, or all together are longer than 4 GiB.
    pub fn build(&self, patterns: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Set> {
        let mut collector = Collector::default();
        patterns.into_iter().try_for_each(|pattern| collector.push(pattern.as_ref()))?;
        self.build_collected(collector)
    }

    pub(crate) fn build_collected(&self, collector: Collector) -> Result<Set> {
        let (patterns, rows) = collector.finish();
        let keys = if self.ignore_case { patterns.folded(self.ascii)? } else { patterns.clone() };
        let (exact, mut distinct) = Exact::build(&keys);
        let facts = Facts::of(&keys, self);
        let core = Core { rows, ..Core::new(patterns, keys, exact, facts, self.algorithm) };
        // Whole lines are looked up in the exact table, so their engine can wait until it is needed.
        if self.boundary != Boundary::Line {
            core.engine.get_or_init(|| Engine::build(&core.keys, &mut distinct, core.algorithm, core.level));
        }
        Ok(Set::from_core(core).with_semantics(self.semantics).with_boundary(self.boundary))
    }
}

/// What a search needs to know about the keys without reading them.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Facts {
    pub flags: u32,
    pub shortest: u32,
    pub longest: u32,
}

impl Facts {
    pub(super) const IGNORE_CASE: u32 = 1;
    pub(super) const ASCII: u32 = 1 << 1;
    /// Some key holds a byte above 127.
    pub(super) const HIGH_BYTES: u32 = 1 << 2;
    /// Some key is not valid UTF-8.
    pub(super) const INVALID: u32 = 1 << 3;
    /// For each byte that can end a line, the flag which says that some key holds it.
    const TERMINATORS: [(u8, u32); 3] = [(b'\n', 1 << 4), (b'\r', 1 << 5), (0, 1 << 6)];

    fn of(keys: &Patterns, options: &Builder) -> Self {
        let lengths = keys.offsets.windows(2).map(|pair| pair[1] - pair[0]);
        let (shortest, longest) =
            lengths.fold((u32::MAX, 0), |(least, most), len| (least.min(len), most.max(len)));
        let high_bytes = !keys.joined().is_ascii();
        let terminators =
            Self::TERMINATORS.map(|(byte, flag)| (find_byte(byte, keys.joined()).is_some(), flag));
        let flags = [
            (options.ignore_case, Self::IGNORE_CASE),
            (options.ascii, Self::ASCII),
            (high_bytes, Self::HIGH_BYTES),
            (high_bytes && keys.iter().any(|key| str::from_utf8(key).is_err()), Self::INVALID),
        ];
        let flags = flags.into_iter().chain(terminators).filter(|&(set, _)| set).map(|(_, flag)| flag).sum();
        Self { flags, shortest, longest }
    }

    #[inline]
    pub(super) fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    /// Whether some key may hold `byte`.
    #[inline]
    pub(super) fn may_hold(&self, byte: u8) -> bool {
        Self::TERMINATORS.iter().all(|&(terminator, flag)| terminator != byte || self.has(flag))
    }
}

/// The patterns and their tables.
pub(super) struct Core {
    /// As they were given.
    pub patterns: Patterns,
    /// As they are compared: folded, if case is ignored.
    pub keys: Patterns,
    pub rows: Option<Rows>,
    pub exact: Exact,
    pub facts: Facts,
    pub algorithm: Algorithm,
    pub level: Level,
    pub engine: OnceLock<Engine>,
    pub fallback: Fallback,
    /// The engines leave out the keys that hold this byte.
    pub barred: Option<u8>,
    /// The file that the tables lie in, if any.
    pub saved: Option<Saved>,
}

impl Core {
    pub(super) fn new(
        patterns: Patterns,
        keys: Patterns,
        exact: Exact,
        facts: Facts,
        algorithm: Algorithm,
    ) -> Self {
        let (fallback, engine) = (Fallback::new(&keys), OnceLock::new());
        Self {
            patterns,
            keys,
            exact,
            facts,
            algorithm,
            level: Level::best(),
            engine,
            fallback,
            rows: None,
            barred: None,
            saved: None,
        }
    }

    /// The same patterns and rows for another engine. Those that hold `barred` never match.
    pub(super) fn rebuilt(&self, algorithm: Algorithm, barred: Option<u8>) -> Self {
        let core =
            Self::new(self.patterns.clone(), self.keys.clone(), self.exact.clone(), self.facts, algorithm);
        Self { barred, rows: self.rows.clone(), saved: self.saved.clone(), level: self.level, ..core }
    }

    /// The ids of the keys that repeat no earlier one, and are not barred.
    pub(super) fn distinct(&self) -> Vec<u32> {
        let allowed = |&id: &u32| self.barred.is_none_or(|byte| find_byte(byte, self.keys.get(id)).is_none());
        (0..self.keys.len() as u32)
            .filter(|&id| self.exact.is_first(&self.keys, id))
            .filter(allowed)
            .collect()
    }

    pub(super) fn engine(&self) -> &Engine {
        self.engine
            .get_or_init(|| Engine::build(&self.keys, &mut self.distinct(), self.algorithm, self.level))
    }

    /// The automaton behind a scan that gave [`Found::Longest`].
    pub(super) fn automaton(&self) -> Option<&Automaton> {
        self.engine().automaton().or_else(|| self.fallback.automaton())
    }

    pub(super) fn scan(&self, block: &Block, scratch: &mut Scratch, hits: &mut Vec<Hit>) -> Found {
        self.engine().scan(self, block, scratch, hits)
    }

    #[inline]
    pub(super) fn fold(&self) -> Option<Fold> {
        self.facts.has(Facts::IGNORE_CASE).then_some(if self.facts.has(Facts::ASCII) {
            Fold::Ascii
        } else if self.facts.has(Facts::HIGH_BYTES) {
            Fold::Unicode
        } else {
            Fold::IntoAscii
        })
    }

    /// How far past a start the text can matter to a match there. Three bytes may fold into one.
    #[inline]
    pub(super) fn reach(&self) -> usize {
        let growth = if matches!(self.fold(), None | Some(Fold::Ascii)) { 1 } else { 3 };
        growth * self.facts.longest as usize + 2 * CONTEXT
    }
}
