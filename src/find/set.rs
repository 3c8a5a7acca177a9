//! The set, and searching a slice with it.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::{Arc, OnceLock};

use super::builder::{Core, Facts};
use super::chains::Shortcuts;
use super::cursor::Cursor;
use super::edges::{Edges, LineEnds};
use super::engine::Engine;
use super::exact::Lines;
use super::{Algorithm, Boundary, Builder, Match, Row, Semantics};
use crate::Result;

/// Patterns, ready to be searched for. Clones share their tables, and threads may share a set.
///
/// ```
/// let set = strawl::find::Set::new(["owl", "fox"])?;
/// assert!(set.is_match("a fox"));
/// assert_eq!(set.count("owl, fox, owl"), 3);
/// assert_eq!(set.find("a fox").map(|hit| (hit.pattern(), hit.range())), Some((1, 2..5)));
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone)]
pub struct Set {
    pub(super) core: Arc<Core>,
    pub(super) semantics: Semantics,
    pub(super) edges: Edges,
    /// Depends on `edges`.
    pub(super) shortcuts: Arc<OnceLock<Shortcuts>>,
}

impl Set {
    /// A set with the default options: exact case, anywhere, leftmost-longest.
    ///
    /// # Errors
    /// As for [`Builder::build`].
    pub fn new(patterns: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Self> {
        Self::builder().build(patterns)
    }

    /// The way to a set with other options.
    pub fn builder() -> Builder {
        Builder::default()
    }

    pub(super) fn from_core(core: Core) -> Self {
        let (boundary, lines, ascii) =
            (Boundary::Anywhere, LineEnds::default(), core.facts.has(Facts::ASCII));
        let empty_between_chars = !ascii && core.facts.shortest == 0;
        let edges = Edges { boundary, ascii, lines, whole_chars: false, empty_between_chars };
        let semantics = Semantics::default();
        Self { core: Arc::new(core), semantics, edges, shortcuts: Arc::default() }.with_boundary(boundary)
    }

    /// The same patterns under other semantics. Nothing is rebuilt.
    #[must_use]
    pub fn with_semantics(&self, semantics: Semantics) -> Self {
        Self { semantics, ..self.clone() }
    }

    /// The same patterns within another boundary. The tables are shared.
    #[must_use]
    pub fn with_boundary(&self, boundary: Boundary) -> Self {
        let facts = &self.core.facts;
        let by_character = boundary == Boundary::Word || self.ignores_case();
        let whole_chars = !self.is_ascii() && by_character && facts.has(Facts::INVALID);
        self.with_edges(Edges { boundary, whole_chars, ..self.edges })
    }

    /// The same patterns, matching only within lines that end as `lines` says. If a pattern
    /// holds the terminator, the engines are built again without it.
    pub(crate) fn within_lines(&self, lines: LineEnds) -> Self {
        let set = self.with_edges(Edges { lines, ..self.edges });
        if !self.core.facts.may_hold(lines.terminator) {
            return set;
        }
        Self { core: self.core.rebuilt(self.core.algorithm, Some(lines.terminator)).into(), ..set }
    }

    /// The same patterns, rows and options, with the engine of `algorithm` built for them.
    #[allow(dead_code, reason = "only the command uses it")]
    pub(crate) fn with_algorithm(&self, algorithm: Algorithm) -> Self {
        let core = self.core.rebuilt(algorithm, self.core.barred);
        let set = Self { core: core.into(), ..self.with_edges(self.edges) };
        if set.lines_to_look_up().is_none() {
            set.core.engine();
        }
        set
    }

    fn with_edges(&self, edges: Edges) -> Self {
        Self { core: self.core.clone(), semantics: self.semantics, edges, shortcuts: Arc::default() }
    }

    /// Whether any pattern occurs in `text`.
    pub fn is_match(&self, text: impl AsRef<[u8]>) -> bool {
        self.find(text).is_some()
    }

    /// The first match in `text`.
    pub fn find(&self, text: impl AsRef<[u8]>) -> Option<Match> {
        self.find_iter(text.as_ref()).next()
    }

    /// The number of matches in `text`.
    pub fn count(&self, text: impl AsRef<[u8]>) -> u64 {
        Cursor::whole(text.as_ref()).count(self, text.as_ref())
    }

    /// The matches in `text`, ordered by start, then by end.
    pub fn find_iter<'a>(&'a self, text: &'a (impl AsRef<[u8]> + ?Sized)) -> Matches<'a> {
        Matches { set: self, text: text.as_ref(), cursor: Cursor::whole(text.as_ref()) }
    }

    /// The number of patterns, repeats included.
    pub fn len(&self) -> usize {
        self.core.patterns.len()
    }

    /// Whether there is no pattern, so that nothing matches.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The pattern at `index` in the list, as it was given.
    pub fn pattern(&self, index: usize) -> Option<&[u8]> {
        (index < self.len()).then(|| self.core.patterns.get(index as u32))
    }

    /// The table row that the pattern at `index` came from, if the set was compiled from a column
    /// of a table with a header. A saved set keeps its rows.
    pub fn row(&self, index: usize) -> Option<Row<'_>> {
        self.core.rows.as_ref().filter(|_| index < self.len())?.get(index)
    }

    /// The index that matches of the pattern at `index` carry: that of the first equal pattern.
    pub fn first_equal(&self, index: usize) -> Option<usize> {
        let (key, len) = self.core.keys.padded(u32::try_from(index).ok().filter(|_| index < self.len())?);
        self.core.exact.get(&self.core.keys, key, len).map(|id| id as usize)
    }

    /// Which occurrences are reported.
    pub fn semantics(&self) -> Semantics {
        self.semantics
    }

    /// What must lie on both sides of an occurrence.
    pub fn boundary(&self) -> Boundary {
        self.edges.boundary
    }

    /// Whether the set was built with [`Builder::ignore_case`].
    pub fn ignores_case(&self) -> bool {
        self.core.facts.has(Facts::IGNORE_CASE)
    }

    /// Whether the set was built with [`Builder::ascii`].
    pub fn is_ascii(&self) -> bool {
        self.edges.ascii
    }

    /// Whether the empty pattern is in the set.
    pub(crate) fn has_empty(&self) -> bool {
        self.core.facts.shortest == 0
    }

    /// Whether there is a match at every position.
    pub(super) fn matches_everywhere(&self) -> bool {
        self.core.facts.shortest == 0 && self.edges.boundary == Boundary::Anywhere
    }

    /// The engines in use, in words.
    pub(crate) fn describe(&self) -> String {
        let core = &self.core;
        let engine = if self.lines_to_look_up().is_some() {
            "whole-line table".into()
        } else {
            core.engine().describe()
        };
        let level =
            if let Some(Engine::Single(_)) = core.engine.get() { core.level.narrow() } else { core.level };
        let fallback = if core.fallback.is_built() { ", then the linear fallback" } else { "" };
        format!("{engine}{fallback} ({})", level.name())
    }

    /// If matches are whole single lines, which of them to look up in the exact table.
    #[inline]
    pub(super) fn lines_to_look_up(&self) -> Option<Lines> {
        let (facts, ends) = (&self.core.facts, self.edges.lines);
        let single_lines = self.core.barred == Some(ends.terminator) || !facts.may_hold(ends.terminator);
        (self.edges.boundary == Boundary::Line && single_lines && self.core.algorithm == Algorithm::Auto)
            .then(|| {
                let lengths = facts.shortest as usize..=facts.longest as usize;
                Lines { ends, lengths, patterns_hold_cr: facts.may_hold(b'\r') }
            })
    }
}

impl fmt::Debug for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Set")
            .field("patterns", &self.len())
            .field("ignore_case", &self.ignores_case())
            .field("semantics", &self.semantics)
            .field("boundary", &self.edges.boundary)
            .field("engine", &self.describe())
            .finish()
    }
}

/// The matches in a slice; see [`Set::find_iter`].
#[must_use]
pub struct Matches<'a> {
    set: &'a Set,
    text: &'a [u8],
    cursor: Cursor,
}

impl Iterator for Matches<'_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        self.cursor.next(self.set, self.text)
    }
}

impl FusedIterator for Matches<'_> {}

impl fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("set", self.set).finish_non_exhaustive()
    }
}
