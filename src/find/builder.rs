//! Building a set.

use super::algorithm::Algorithm;
use super::engine::{Engine, ExactTable};
use super::patterns::Collector;
use super::rule::indicators::{Entry, Exceptions, IndicatorList};
use super::rule::{KeyOptions, Rules};
use super::semantics::{Boundary, Semantics};
use super::set::Set;
use super::tables::Tables;
use crate::store::recoverable;
use crate::{Error, Result};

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
    keys: KeyOptions,
    semantics: Semantics,
    boundary: Boundary,
    algorithm: Algorithm,
    pub(crate) indicators: bool,
    pub(crate) exceptions: Exceptions,
}

impl Builder {
    /// Compares text and patterns after Unicode simple case folding. Invalid bytes equal only
    /// themselves, and a match then never starts or ends inside a character.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { keys: KeyOptions { ignore_case, ..self.keys }, ..self }
    }

    /// Limits case and word characters to ASCII, and takes every other byte as it is.
    pub fn ascii(self, ascii: bool) -> Self {
        Self { keys: KeyOptions { ascii, ..self.keys }, ..self }
    }

    /// Takes texts with the same NFKC form as equal: composed and decomposed letters, ligatures and
    /// full-width forms. Where case is ignored, its folding is then full, so `ß` is `ss`.
    ///
    /// Offsets refer to the text as it is. A match never parts a letter from its marks, or a ligature.
    ///
    /// ```
    /// let set = strawl::find::Set::builder().normalize(true).build(["café", "office"])?;
    /// let found: Vec<_> = set.find_iter("cafe\u{301} ofﬁce cafe").map(|hit| hit.range()).collect();
    /// assert_eq!(found, [0..6, 7..14]);
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn normalize(self, normalize: bool) -> Self {
        Self { keys: KeyOptions { normalize, ..self.keys }, ..self }
    }

    /// [Normalizes](Self::normalize), and also ignores the marks on Latin and Greek letters, those of `ё`,
    /// and the vowel points of Arabic and Hebrew. A mark that makes another letter stays, as in `й` and `が`.
    pub fn ignore_accents(self, ignore_accents: bool) -> Self {
        Self { keys: KeyOptions { ignore_accents, ..self.keys }, ..self }
    }

    /// Takes any two runs of white space as equal, and a match then holds a run whole. Line ends are
    /// white space too, unless a search is by lines.
    pub fn ignore_spacing(self, ignore_spacing: bool) -> Self {
        Self { keys: KeyOptions { ignore_spacing, ..self.keys }, ..self }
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

    /// Takes each pattern as a domain, a network, a file hash, a URL or a mail address, and matches it as
    /// [what it is](super::IndicatorKind). It may be defanged, and the set gives it back in its plain form.
    /// Anything else is a literal.
    ///
    /// The match of a domain is the whole host name. Of several entries that cover one host or address,
    /// the most specific matches, unless matches overlap.
    ///
    /// ```
    /// let builder = strawl::find::Set::builder().indicators(true).except(["ok.evil.example"]);
    /// let set = builder.build(["evil[.]example", "192.0.2.0/24"])?;
    /// let text = "192.0.2.7 asked not-evil.example, ok.evil.example and WWW.evil.example.";
    /// let found: Vec<_> = set.find_iter(text).map(|hit| &text[hit.range()]).collect();
    /// assert_eq!(found, ["192.0.2.7", "WWW.evil.example"]);
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn indicators(self, indicators: bool) -> Self {
        Self { indicators, ..self }
    }

    /// Adds [indicators](Self::indicators) for what must not match, however specific a pattern is.
    pub fn except(mut self, entries: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        let mut entry = Entry::default();
        for written in entries {
            entry.read(written.as_ref());
            self.exceptions.push(&entry);
        }
        self
    }

    /// Builds the set, in time linear in the patterns' bytes.
    ///
    /// A pattern is any bytes. The empty one occurs between any two characters and at both ends.
    ///
    /// # Errors
    /// If a pattern is longer than 64 MiB, or all together are longer than 4 GiB, or if the system
    /// refuses the memory. Also if a pattern has nothing but ignored accents, or an indicator is empty; and
    /// for exceptions without indicators, or indicators that are to be normalized.
    pub fn build(&self, patterns: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Set> {
        let mut collector = Collector::default();
        patterns.into_iter().try_for_each(|pattern| collector.push(pattern.as_ref()))?;
        self.build_collected(collector)
    }

    pub(crate) fn build_collected(&self, collector: Collector) -> Result<Set> {
        if !self.indicators {
            return recoverable(|| self.lay_out(collector));
        }
        let (mut list, mut entry) = (IndicatorList::default(), Entry::default());
        for written in collector.finish().0.iter() {
            entry.read(written);
            list.push(&entry, 0)?;
        }
        self.build_indicators(list)
    }

    pub(crate) fn build_indicators(&self, list: IndicatorList) -> Result<Set> {
        if self.keys.folding().is_some() {
            return Err(Error::invalid(
                "indicators cannot be combined with normalize, ignore_accents or ignore_spacing",
            ));
        }
        recoverable(|| {
            let parts = list.prepare(&self.exceptions, self.keys)?;
            let tables = Tables::new(parts.patterns, parts.keys, parts.rows, parts.exact, self.algorithm);
            let tables = Tables { indicators: Some(parts.indicators.into()), ..tables };
            tables.engine();
            Ok(Set::from_tables(tables, parts.rules.with_boundary(self.boundary))
                .with_semantics(self.semantics))
        })
    }

    fn lay_out(&self, collector: Collector) -> Result<Set> {
        if !self.exceptions.is_empty() {
            return Err(Error::invalid("exceptions need indicators"));
        }
        let (patterns, rows) = collector.finish();
        let (keys, rules) = Rules::prepare(&patterns, self.keys)?;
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
