//! Building a set.

use super::algorithm::Algorithm;
use super::engine::{Engine, ExactTable};
use super::patterns::Collector;
use super::rule::{KeyOptions, Rules};
use super::semantics::{Boundary, Semantics};
use super::set::Set;
use super::tables::Tables;
use crate::Result;
use crate::store::recoverable;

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
    /// If a pattern is longer than 64 MiB, or all together are longer than 4 GiB, or if the system
    /// refuses the memory.
    pub fn build(&self, patterns: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Set> {
        let mut collector = Collector::default();
        patterns.into_iter().try_for_each(|pattern| collector.push(pattern.as_ref()))?;
        self.build_collected(collector)
    }

    pub(crate) fn build_collected(&self, collector: Collector) -> Result<Set> {
        recoverable(|| self.lay_out(collector))
    }

    fn lay_out(&self, collector: Collector) -> Result<Set> {
        let (patterns, rows) = collector.finish();
        let options = KeyOptions { ignore_case: self.ignore_case, ascii: self.ascii };
        let (keys, rules) = Rules::prepare(&patterns, options)?;
        let rules = rules.with_boundary(self.boundary);
        let (exact, mut distinct) = ExactTable::build(&keys);
        let tables = Tables::new(patterns, keys, rows, exact, self.algorithm);
        // Whole lines are looked up in the exact table, so their engine can wait until it is needed.
        if !rules.match_whole_lines() {
            tables
                .engine
                .get_or_init(|| Engine::build(&tables.keys, &mut distinct, tables.algorithm, tables.level));
        }
        Ok(Set::from_tables(tables, rules).with_semantics(self.semantics))
    }
}
