//! The set: shared tables, with the rules and the semantics of one search.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::algorithm::Algorithm;
use super::chains::Shortcuts;
use super::engine::{Engine, ExactTable, Lines};
use super::patterns::Patterns;
use super::rule::dna::Strand;
use super::rule::edits::{EditIndex, Edits, Selection};
use super::rule::indicators::IndicatorKind;
use super::rule::{KeyInfo, LineEnds, Rules};
use super::semantics::{Boundary, Semantics};
use super::tables::Tables;
use crate::Result;
use crate::store::rows::Row;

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
    pub(super) tables: Arc<Tables>,
    pub(super) semantics: Semantics,
    /// With overlapping semantics and mismatches: every occurrence, and not only each pattern's best.
    pub(super) every_occurrence: bool,
    pub(super) rules: Rules,
    /// Depends on `rules`.
    pub(super) shortcuts: Arc<OnceLock<Shortcuts>>,
}

impl Set {
    pub(super) fn from_tables(tables: Tables, rules: Rules) -> Self {
        let rules = rules.with_edits(tables.edits.as_ref().map(|edits| edits.summary.most as usize));
        let (semantics, every_occurrence, shortcuts) = Default::default();
        Self { tables: Arc::new(tables), semantics, every_occurrence, rules, shortcuts }
    }

    /// The set that finds every occurrence of the first `searched` of `pieces`.
    pub(super) fn of_pieces(pieces: Patterns, exact: ExactTable, searched: usize) -> Self {
        let rules = Rules::for_keys(KeyInfo::of(&pieces, Default::default()));
        let tables = Tables::new(pieces.clone(), pieces, None, exact, Algorithm::Auto);
        Self::from_tables(Tables { searched, ..tables }, rules).with_semantics(Semantics::Overlapping)
    }

    /// The same patterns with overlapping semantics, as users can ask for them.
    #[cfg(feature = "input")]
    pub(crate) fn with_best_occurrences(&self) -> Self {
        Self { every_occurrence: false, ..self.with_semantics(Semantics::Overlapping) }
    }

    /// The same patterns, for which every occurrence counts that has a place of its own.
    #[cfg(any(test, feature = "input"))]
    pub(crate) fn with_every_occurrence(&self) -> Self {
        Self { every_occurrence: true, ..self.with_semantics(Semantics::Overlapping) }
    }

    /// The same patterns under other semantics. Nothing is rebuilt.
    #[must_use]
    pub fn with_semantics(&self, semantics: Semantics) -> Self {
        Self { semantics, ..self.clone() }
    }

    /// The same patterns within another boundary. The tables are shared. With edits, see
    /// [`check_edits`](Self::check_edits).
    #[must_use]
    pub fn with_boundary(&self, boundary: Boundary) -> Self {
        self.with_rules(self.rules.with_boundary(boundary))
    }

    /// The same patterns, matching only within lines that end as `lines` says. If a pattern
    /// holds the terminator, the engines are built again without it.
    pub(crate) fn within_lines(&self, lines: LineEnds) -> Self {
        let set = self.with_rules(self.rules.with_lines(lines));
        if !set.rules.may_hold(lines.terminator) {
            return set;
        }
        Self { tables: self.tables.rebuilt(self.tables.algorithm, Some(lines.terminator)).into(), ..set }
    }

    /// The same patterns, rows and options, with the engine of `algorithm` built for them.
    #[allow(dead_code, reason = "only the command uses it")]
    pub(crate) fn with_algorithm(&self, algorithm: Algorithm) -> Self {
        let tables = self.tables.rebuilt(algorithm, self.tables.excluded);
        let set = Self { tables: tables.into(), ..self.with_rules(self.rules) };
        if set.lines_to_look_up().is_none() {
            set.tables.engine();
        }
        set
    }

    fn with_rules(&self, rules: Rules) -> Self {
        Self { tables: self.tables.clone(), rules, shortcuts: Arc::default(), ..*self }
    }

    /// The number of patterns, repeats included. [K-mers](super::Builder::kmers) of up to 32 bases count once.
    pub fn len(&self) -> usize {
        self.tables.kmers.as_ref().map_or(self.tables.patterns.len(), |kmers| kmers.entries.len())
    }

    /// Whether there is no pattern, so that nothing matches.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The pattern at `index` in the list, as it was given. An indicator is in its plain form.
    ///
    /// A set of [K-mers](super::Builder::kmers) may not hold them as text; use [`spelling`](Self::spelling).
    pub fn pattern(&self, index: usize) -> Option<&[u8]> {
        (index < self.tables.patterns.len()).then(|| self.tables.patterns.get(index as u32))
    }

    /// As [`pattern`](Self::pattern), and also for a K-mer, which is in capitals.
    pub fn spelling(&self, index: usize) -> Option<Cow<'_, [u8]>> {
        match &self.tables.kmers {
            Some(kmers) => kmers.letters(index).map(Cow::Owned),
            None => self.pattern(index).map(Cow::Borrowed),
        }
    }

    /// The name of the FASTA or FASTQ record that the pattern at `index` came from, up to its first space.
    pub fn name(&self, index: usize) -> Option<&[u8]> {
        let names = self.tables.names.as_ref().filter(|_| index < self.len())?;
        match &self.tables.kmers {
            Some(kmers) => names.get(kmers.sequence(index)?),
            None => names.of_pattern(index),
        }
    }

    /// The table row that the pattern at `index` came from, if the set was compiled from a column
    /// of a table with a header. A saved set keeps its rows.
    pub fn row(&self, index: usize) -> Option<Row<'_>> {
        self.tables.rows.as_ref().filter(|_| index < self.len())?.get(index)
    }

    /// What the pattern at `index` was taken for, in a set of [indicators](super::Builder::indicators).
    pub fn kind(&self, index: usize) -> Option<IndicatorKind> {
        self.tables.indicators.as_ref().filter(|_| index < self.len())?.kind(index as u32)
    }

    /// The name of the list that the indicator at `index` was read from, and its line there, from 1.
    pub fn source(&self, index: usize) -> Option<(&str, u64)> {
        self.tables.indicators.as_ref()?.sources.get(index)
    }

    /// Whether the indicators were read from more than one list.
    #[cfg(feature = "input")]
    pub(crate) fn has_several_lists(&self) -> bool {
        self.tables.indicators.as_ref().is_some_and(|indicators| indicators.sources.firsts.len() > 1)
    }

    /// The index that matches of the pattern at `index` carry: that of the first equal pattern.
    pub fn first_equal(&self, index: usize) -> Option<usize> {
        let id = u32::try_from(index).ok().filter(|_| index < self.len())?;
        if self.tables.kmers.is_some() {
            return Some(index);
        }
        self.tables.exact.first_equal(&self.tables.keys, id).map(|id| id as usize)
    }

    /// The later patterns whose matches carry `index`, because they equal that pattern. The first call
    /// looks through the whole list.
    pub fn repeats(&self, index: usize) -> impl Iterator<Item = usize> {
        let repeats = self.all_repeats();
        let later = &repeats[repeats.partition_point(|&[first, _]| (first as usize) < index)..];
        later.iter().take_while(move |&&[first, _]| first as usize == index).map(|&[_, id]| id as usize)
    }

    /// For each pattern that equals an earlier one: the first such, and itself. It is sorted.
    pub(crate) fn all_repeats(&self) -> &[[u32; 2]] {
        self.tables.repeats.get_or_init(|| {
            let Tables { patterns, keys, exact, .. } = &*self.tables;
            let repeat = |id| Some([self.first_equal(id).filter(|&first| first != id)? as u32, id as u32]);
            let ids = if exact.has_repeats(keys) { 0..patterns.len() } else { 0..0 };
            let mut repeats: Vec<_> = ids.filter_map(repeat).collect();
            repeats.sort_unstable();
            repeats
        })
    }

    /// The pattern at `index`, and those of its repeats that their name, row or spelling tells apart from it.
    #[cfg(feature = "input")]
    pub(crate) fn with_distinct_repeats(&self, index: usize) -> impl Iterator<Item = usize> {
        let differs = move |&other: &usize| {
            self.row(other).is_some()
                || (self.name(other), self.pattern(other)) != (self.name(index), self.pattern(index))
        };
        std::iter::once(index).chain(self.repeats(index).filter(differs))
    }

    /// Which occurrences are reported.
    pub fn semantics(&self) -> Semantics {
        self.semantics
    }

    /// What must lie on both sides of an occurrence.
    pub fn boundary(&self) -> Boundary {
        self.rules.boundary()
    }

    /// Whether the set was built with [`Builder::ignore_case`](super::Builder::ignore_case).
    pub fn ignores_case(&self) -> bool {
        self.rules.keys.options().ignore_case || self.tables.kmers.is_some()
    }

    /// Whether the set was built with [`Builder::normalize`](super::Builder::normalize), or ignores accents.
    pub fn normalizes(&self) -> bool {
        self.rules.keys.options().normalize
    }

    /// Whether the set was built with [`Builder::ignore_accents`](super::Builder::ignore_accents).
    pub fn ignores_accents(&self) -> bool {
        self.rules.keys.options().ignore_accents
    }

    /// Whether the set was built with [`Builder::ignore_spacing`](super::Builder::ignore_spacing).
    pub fn ignores_spacing(&self) -> bool {
        self.rules.keys.options().ignore_spacing
    }

    /// Whether the set was built with [`Builder::ascii`](super::Builder::ascii).
    pub fn is_ascii(&self) -> bool {
        self.rules.is_ascii()
    }

    /// Whether the set was built with [`Builder::indicators`](super::Builder::indicators).
    pub fn has_indicators(&self) -> bool {
        self.tables.indicators.is_some()
    }

    /// What was given to [`Builder::edits`](super::Builder::edits).
    pub fn edits(&self) -> Option<Edits> {
        self.tables.edits.as_ref()?.summary.edits()
    }

    /// What was given to [`Builder::dna`](super::Builder::dna).
    pub fn strand(&self) -> Option<Strand> {
        match &self.tables.kmers {
            Some(kmers) => Some(kmers.shape.strand()),
            None => self.tables.edits.as_ref()?.summary.strand(),
        }
    }

    /// What was given to [`Builder::kmers`](super::Builder::kmers).
    pub fn kmer_len(&self) -> Option<usize> {
        self.rules.keys.kmer_len()
    }

    /// Fails if a pattern is no longer than its edits, unless matches are whole lines or the whole text.
    ///
    /// Such a pattern matches every character. Building a set and searching files check this, so it is
    /// needed only for a set that was opened, or given another boundary.
    ///
    /// # Errors
    /// One that names the pattern.
    pub fn check_edits(&self) -> Result<()> {
        let summary = self
            .tables
            .edits
            .as_ref()
            .map(|edits| edits.summary)
            .filter(|_| !self.rules.match_whole_values());
        match summary.and_then(|summary| summary.edits().zip(self.pattern(summary.too_short as usize))) {
            Some((edits, pattern)) => Err(edits.too_short(pattern)),
            None => Ok(()),
        }
    }

    /// For edits and DNA: the candidates that were verified and the matches that were found, in all searches.
    #[allow(dead_code, reason = "only the command uses it")]
    pub(crate) fn work_done(&self) -> Option<(u64, u64)> {
        self.tables.edits.as_ref().map(|edits| edits.work_done())
    }

    /// Whether the set has to see each line or value whole, however long it is.
    #[allow(dead_code, reason = "only searches of files ask")]
    pub(crate) fn needs_whole_values(&self) -> bool {
        false
    }

    /// Whether the patterns are DNA. FASTA and FASTQ are then read as records, and a match has a strand.
    #[allow(dead_code, reason = "only searches of files ask")]
    pub(crate) fn searches_sequences(&self) -> bool {
        self.strand().is_some()
    }

    /// Whether a match may differ from its pattern, so that its distance is worth reporting.
    #[allow(dead_code, reason = "only searches of files ask")]
    pub(crate) fn has_distances(&self) -> bool {
        self.edits().is_some()
    }

    /// Whether a match may hold a line end that its pattern does not have.
    #[allow(dead_code, reason = "only searches of files ask")]
    pub(crate) fn may_join_lines(&self) -> bool {
        self.ignores_spacing() || self.has_distances()
    }

    /// Whether a pattern in ASCII is meant to match other characters too, as `cafe` may match `café`.
    #[allow(dead_code, reason = "only searches of files ask")]
    pub(crate) fn matches_beyond_ascii(&self) -> bool {
        self.normalizes()
    }

    /// Whether [`with_algorithm`](Self::with_algorithm) changes how the set searches.
    #[allow(dead_code, reason = "only the command asks")]
    pub(crate) fn takes_algorithm(&self) -> bool {
        !self.has_distances() && !self.searches_sequences()
    }

    /// Fails if the set cannot be searched within its present boundary.
    #[allow(dead_code, reason = "only searches of files ask")]
    pub(crate) fn check(&self) -> Result<()> {
        self.check_edits()
    }

    /// How many bytes from a match's start on can matter to it, if that has a bound.
    #[cfg(feature = "input")]
    pub(crate) fn look_ahead(&self) -> Option<usize> {
        self.rules.keys.options().folding().is_none().then(|| self.rules.look_ahead())
    }

    /// How many bytes before a match's start can matter to it.
    #[cfg(feature = "input")]
    pub(crate) fn look_behind(&self) -> usize {
        self.rules.look_behind()
    }

    /// Which of the candidates of `edits` are matches.
    pub(super) fn selection(&self, edits: &EditIndex) -> Selection {
        let has_own_places =
            edits.summary.edits().is_none() || self.every_occurrence && !edits.summary.has_indels();
        match self.semantics {
            Semantics::LeftmostLongest => Selection::Best,
            Semantics::LeftmostFirst => Selection::ListedFirst,
            Semantics::Overlapping if has_own_places => Selection::Every,
            Semantics::Overlapping => Selection::BestOfEachKey,
        }
    }

    /// Whether a match can keep a later one that overlaps it from being reported.
    #[cfg(feature = "input")]
    pub(crate) fn has_exclusive_matches(&self) -> bool {
        self.semantics != Semantics::Overlapping
            || self.tables.edits.as_ref().is_some_and(|edits| self.selection(edits) != Selection::Every)
    }

    /// Whether the empty pattern is in the set.
    pub(crate) fn has_empty(&self) -> bool {
        self.rules.keys.shortest == 0
    }

    /// The engines in use, in words.
    pub(crate) fn describe(&self) -> String {
        let tables = &self.tables;
        if let Some(edits) = &tables.edits {
            return edits.describe(self.rules.match_whole_values());
        }
        if let Some(kmers) = &tables.kmers {
            return format!("{} ({})", kmers.describe(), tables.level.name());
        }
        let engine = match &tables.indicators {
            Some(indicators) if indicators.summary.has(IndicatorKind::Text) => {
                format!("token table, and {}", tables.engine().describe())
            }
            Some(_) => "token table".into(),
            None if self.lines_to_look_up().is_some() => "whole-line table".into(),
            None => tables.engine().describe(),
        };
        let level = if let Some(Engine::Single(_)) = tables.engine.get() {
            tables.level.narrow()
        } else {
            tables.level
        };
        let fallback = if tables.fallback.is_built() { ", then the linear fallback" } else { "" };
        format!("{engine}{fallback} ({})", level.name())
    }

    /// If matches are whole single lines, which of them to look up in the exact table.
    #[inline]
    pub(super) fn lines_to_look_up(&self) -> Option<Lines> {
        let (rules, LineEnds { terminator, crlf }) = (&self.rules, self.rules.lines);
        let single_lines = self.tables.excluded == Some(terminator) || !rules.may_hold(terminator);
        (rules.match_whole_lines()
            && single_lines
            && self.tables.kmers.is_none()
            && self.tables.algorithm == Algorithm::Auto)
            .then(|| {
                let lengths = rules.keys.shortest as usize..=rules.keys.longest as usize;
                Lines { terminator, crlf, lengths, patterns_hold_cr: rules.may_hold(b'\r') }
            })
    }
}

impl fmt::Debug for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Set")
            .field("patterns", &self.len())
            .field("ignore_case", &self.ignores_case())
            .field("semantics", &self.semantics)
            .field("boundary", &self.rules.boundary())
            .field("engine", &self.describe())
            .finish()
    }
}
