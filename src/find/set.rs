//! The set: shared tables, with the rules and the semantics of one search.

use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::allowance::Edits;
use super::dna::Strand;
use super::engine::Algorithm;
use super::entries::Entries;
use super::keys::{KeyIndex, Query};
use super::matching::Matching;
use super::rule::{LineEnds, Reach, Rules, fold_key};
use super::semantics::{Boundary, Semantics};
use super::strategy::indicators::{IndicatorKind, Indicators};
use super::strategy::ngrams::{Coverage, Ngrams};
use super::strategy::{Built, PatternCost, Strategy};
use crate::store::Saved;
use crate::store::rows::Row;
use crate::{Message, Result};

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
    pub(super) query: Query,
}

/// What all clones of a set share, whatever their boundary and semantics.
pub(super) struct Tables {
    pub entries: Entries,
    pub strategy: Box<dyn Strategy>,
    matching: Matching,
    warnings: Vec<Message>,
    /// Made when [`Set::all_repeats`] is first called.
    repeats: OnceLock<Vec<[u32; 2]>>,
    /// The file that the tables lie in, if any.
    pub saved: Option<Saved>,
}

impl Set {
    /// The set that matches anywhere, leftmost-longest.
    pub(super) fn assemble(built: Built, saved: Option<Saved>) -> Self {
        let Built { entries, keys, key_info, strategy, warnings } = built;
        let mut matching = Matching { kmers: key_info.kmer_len(), ..Matching::of_keys(key_info.options()) };
        strategy.fill_in(&mut matching);
        let query = Query::new(keys, Rules::new(key_info, strategy.reach()));
        Self {
            tables: Tables { entries, strategy, matching, warnings, repeats: OnceLock::new(), saved }.into(),
            query,
        }
    }

    fn with(&self, keys: Arc<KeyIndex>, rules: Rules) -> Self {
        Self { tables: self.tables.clone(), query: self.query.with(keys, rules) }
    }

    /// The same patterns under other semantics. Nothing is rebuilt.
    #[must_use]
    pub fn with_semantics(&self, semantics: Semantics) -> Self {
        let mut set = self.clone();
        set.query.semantics = semantics;
        set
    }

    /// The same patterns within another boundary. The tables are shared. With edits, see
    /// [`check_edits`](Self::check_edits).
    #[must_use]
    pub fn with_boundary(&self, boundary: Boundary) -> Self {
        self.with(self.query.keys.clone(), self.query.rules.with_boundary(boundary))
    }

    /// The same patterns, of which only the earliest in the list that matches a text has matches there. That
    /// is how a list of rules classifies. In a reader or a file, it holds for each line or record.
    ///
    /// ```
    /// let set = strawl::find::Set::new(["Edge", "Chrome"])?.with_first_pattern(true);
    /// assert_eq!(set.find("Chrome/1 Edge/2").map(|hit| hit.pattern()), Some(0));
    /// # Ok::<(), strawl::Error>(())
    /// ```
    #[must_use]
    pub fn with_first_pattern(&self, takes_first_pattern: bool) -> Self {
        let mut set = self.clone();
        set.query.takes_first_pattern = takes_first_pattern;
        set
    }

    /// What was given to [`with_first_pattern`](Self::with_first_pattern).
    pub fn takes_first_pattern(&self) -> bool {
        self.query.takes_first_pattern
    }

    /// Whether a match can depend on all of its text, as that of a regular expression does. Such a text
    /// cannot be searched in parts, or joined to others.
    pub fn needs_whole_values(&self) -> bool {
        self.query.rules.reach() == Reach::WholeValue || self.takes_first_pattern()
    }

    /// Whether an empty match is neither counted nor replaced, as with [wildcards and regular
    /// expressions](super::Syntax). A text then has at most one, and only if it has no other match.
    pub fn ignores_empty_matches(&self) -> bool {
        self.tables.strategy.ignores_empty_matches()
    }

    /// The same patterns, matching only within lines that end as `lines` says. If a pattern
    /// holds the terminator, the engines are built again without it.
    pub(crate) fn within_lines(&self, lines: LineEnds) -> Self {
        let rules = self.query.rules.with_lines(lines);
        let keys = &self.query.keys;
        match rules.may_hold(lines.terminator) {
            true => self.with(keys.rebuilt(keys.algorithm, Some(lines.terminator)).into(), rules),
            false => self.with(keys.clone(), rules),
        }
    }

    /// What the set was built to match. Options that the others imply are set too, as DNA ignores case.
    pub fn matching(&self) -> Matching {
        self.tables.matching
    }

    /// The ways in which the list is not used quite as it was written, such as a sequence that is too
    /// short to have a k-mer. A saved set does not keep them.
    pub fn warnings(&self) -> &[Message] {
        &self.tables.warnings
    }

    /// The number of patterns, repeats included. [K-mers](super::Builder::kmers) of up to 32 bases count once.
    pub fn len(&self) -> usize {
        self.tables.strategy.len(&self.tables.entries)
    }

    /// Whether there is no pattern, so that nothing matches.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The pattern at `index` in the list, as it was given. An indicator is in its plain form.
    ///
    /// A set of [K-mers](super::Builder::kmers) may not hold them as text; use [`spelling`](Self::spelling).
    pub fn pattern(&self, index: usize) -> Option<&[u8]> {
        let patterns = &self.tables.entries.patterns;
        (index < patterns.len()).then(|| patterns.get(index as u32))
    }

    /// As [`pattern`](Self::pattern), and also for a K-mer, which is in capitals.
    pub fn spelling(&self, index: usize) -> Option<Cow<'_, [u8]>> {
        (index < self.len()).then(|| self.tables.strategy.spelling(&self.tables.entries, index))?
    }

    /// The name of the FASTA or FASTQ record that the pattern at `index` came from, up to its first space.
    pub fn name(&self, index: usize) -> Option<&[u8]> {
        (index < self.len()).then(|| self.tables.strategy.name(&self.tables.entries, index))?
    }

    /// The table row that the pattern at `index` came from, if the set was compiled from a column
    /// of a table with a header. A saved set keeps its rows.
    pub fn row(&self, index: usize) -> Option<Row<'_>> {
        self.tables.entries.rows.as_ref().filter(|_| index < self.len())?.get(index)
    }

    /// The name of every cell that some [`row`](Self::row) has, each once and in the order of the lists.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        let mut seen = hashbrown::HashSet::new();
        self.tables
            .entries
            .rows
            .iter()
            .flat_map(|rows| rows.all_names())
            .filter(move |&name| seen.insert(name))
    }

    /// What the pattern at `index` was taken for, in a set of [indicators](super::Builder::indicators).
    pub fn kind(&self, index: usize) -> Option<IndicatorKind> {
        self.indicators().filter(|_| index < self.len())?.kind(index as u32)
    }

    fn indicators(&self) -> Option<&Indicators> {
        <dyn Any>::downcast_ref(&*self.tables.strategy)
    }

    /// Whether the pattern at `index` is an indicator that the exceptions keep from ever matching.
    #[cfg(feature = "input")]
    pub(crate) fn is_excepted(&self, index: usize) -> bool {
        self.indicators().is_some_and(|indicators| indicators.is_allowed(&self.query, index as u32))
    }

    /// Whether some of the patterns are indicators that are URLs.
    #[cfg(feature = "input")]
    pub(crate) fn has_urls(&self) -> bool {
        self.indicators().is_some_and(|indicators| indicators.summary.has(IndicatorKind::Url))
    }

    /// Whether `host`, which may have a port, is that of such a URL. `key` is memory to reuse.
    #[cfg(feature = "input")]
    pub(crate) fn has_url_on(&self, host: &[u8], key: &mut Vec<u8>) -> bool {
        self.indicators().is_some_and(|indicators| indicators.has_url_on(&self.query, host, key))
    }

    /// For a set of [n-grams](super::Builder::ngrams): how much the `values` of one record cover of each entry
    /// that shares a run with them, in the order of the list. A run covers every place where it stands in an
    /// entry. Other sets give nothing.
    pub fn coverage<'a, T: AsRef<[u8]> + ?Sized + 'a>(
        &self,
        values: impl IntoIterator<Item = &'a T>,
    ) -> Vec<Coverage> {
        let Some(ngrams) = <dyn Any>::downcast_ref::<Ngrams>(&*self.tables.strategy) else {
            return Vec::new();
        };
        let firsts = ngrams.coverage(&self.query, &mut values.into_iter().map(AsRef::as_ref));
        let equal = |first: Coverage| {
            self.repeats(first.entry).chain([first.entry]).map(move |entry| Coverage { entry, ..first })
        };
        let mut all = Vec::from_iter(firsts.into_iter().flat_map(equal));
        all.sort_unstable_by_key(|coverage| coverage.entry);
        all
    }

    /// The name of the list that the pattern at `index` was read from, and its line there, from 1.
    /// Indicators keep those, and other patterns do if they were read with `Patterns::keep_sources`.
    pub fn source(&self, index: usize) -> Option<(&str, u64)> {
        self.tables.entries.sources.as_ref()?.get(index)
    }

    /// The text of a match as the set compares it, so that spellings which are equal to the set are equal here.
    /// Case, forms, accents, spacing and typography are folded as far as the set ignores them. DNA is in
    /// capitals, an indicator is in its plain form, and n-grams are their words, each with a space after it.
    ///
    /// ```
    /// let set = strawl::find::Set::builder().ignore_case(true).ignore_accents(true).build(["José"])?;
    /// assert_eq!(*set.fold("JOSÉ".as_bytes()), *b"jose");
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn fold<'a>(&self, text: &'a [u8]) -> Cow<'a, [u8]> {
        let options = self.matching().key_options();
        match self.tables.strategy.plain_form(&self.query, text) {
            Some(plain) => plain.into(),
            None if options.ignore_case || options.folding().is_some() => fold_key(text, options).into(),
            None => text.into(),
        }
    }

    /// The index that matches of the pattern at `index` carry: that of the first equal pattern.
    pub fn first_equal(&self, index: usize) -> Option<usize> {
        (index < self.len()).then(|| self.tables.strategy.first_equal(&self.query.keys, index))?
    }

    /// The later patterns whose matches carry `index`, because they equal that pattern. The first call
    /// reads a table of about six bytes for each pattern.
    pub fn repeats(&self, index: usize) -> impl Iterator<Item = usize> {
        let repeats = self.all_repeats();
        let later = &repeats[repeats.partition_point(|&[first, _]| (first as usize) < index)..];
        later.iter().take_while(move |&&[first, _]| first as usize == index).map(|&[_, id]| id as usize)
    }

    /// A sorted pair for each pattern that equals an earlier one: the earliest of them, and then itself.
    pub(crate) fn all_repeats(&self) -> &[[u32; 2]] {
        self.tables.repeats.get_or_init(|| {
            let KeyIndex { keys, exact, .. } = &*self.query.keys;
            let repeat = |id| Some([self.first_equal(id).filter(|&first| first != id)? as u32, id as u32]);
            let listed = self.tables.entries.patterns.len();
            let mut repeats: Vec<_> =
                exact.repeats(keys).filter(|&id| id < listed).filter_map(repeat).collect();
            repeats.sort_unstable();
            repeats
        })
    }

    /// Which occurrences are reported.
    pub fn semantics(&self) -> Semantics {
        self.query.semantics
    }

    /// What must lie on both sides of an occurrence.
    pub fn boundary(&self) -> Boundary {
        self.query.rules.boundary()
    }

    /// Whether the set was built with [`Builder::ignore_case`](super::Builder::ignore_case).
    pub fn ignores_case(&self) -> bool {
        self.matching().ignore_case
    }

    /// Whether the set was built with [`Builder::normalize`](super::Builder::normalize), or ignores accents.
    pub fn normalizes(&self) -> bool {
        self.matching().normalize
    }

    /// Whether the set was built with [`Builder::ignore_accents`](super::Builder::ignore_accents).
    pub fn ignores_accents(&self) -> bool {
        self.matching().ignore_accents
    }

    /// Whether the set was built with [`Builder::ignore_spacing`](super::Builder::ignore_spacing).
    pub fn ignores_spacing(&self) -> bool {
        self.matching().ignore_spacing
    }

    /// Whether the set was built with [`Builder::ascii`](super::Builder::ascii).
    pub fn is_ascii(&self) -> bool {
        self.matching().ascii
    }

    /// Whether the set was built with [`Builder::indicators`](super::Builder::indicators).
    pub fn has_indicators(&self) -> bool {
        self.matching().indicators
    }

    /// What was given to [`Builder::edits`](super::Builder::edits).
    pub fn edits(&self) -> Option<Edits> {
        self.matching().edits
    }

    /// What was given to [`Builder::dna`](super::Builder::dna).
    pub fn strand(&self) -> Option<Strand> {
        self.matching().strand
    }

    /// What was given to [`Builder::kmers`](super::Builder::kmers).
    pub fn kmer_len(&self) -> Option<usize> {
        self.matching().kmers
    }

    /// Fails if a pattern is no longer than its edits, unless matches are whole lines or the whole text.
    ///
    /// Such a pattern matches every character. Building a set and searching files check this, so it is
    /// needed only for a set that was opened, or given another boundary.
    ///
    /// # Errors
    /// One that names the pattern.
    pub fn check_edits(&self) -> Result<()> {
        self.check()
    }
}

/// What searches of files and the command ask, in place of asking which strategy is on.
#[allow(dead_code, reason = "some builds have no such searches")]
impl Set {
    /// Fails if the set cannot be searched within its present boundary.
    pub(crate) fn check(&self) -> Result<()> {
        self.tables.strategy.check(&self.query, &self.tables.entries)
    }

    /// The same patterns with overlapping semantics, as users can ask for them.
    pub(crate) fn with_best_occurrences(&self) -> Self {
        let mut set = self.with_semantics(Semantics::Overlapping);
        set.query.every_occurrence = false;
        set
    }

    /// The same with every occurrence that has a place of its own, where edits would give only the best.
    pub(crate) fn with_every_occurrence(&self) -> Self {
        let mut set = self.with_semantics(Semantics::Overlapping);
        set.query.every_occurrence = true;
        set
    }

    /// Whether [`with_algorithm`](Self::with_algorithm) changes how the set searches.
    pub(crate) fn takes_algorithm(&self) -> bool {
        !self.has_distances() && !self.searches_sequences() && self.query.rules.reach() != Reach::WholeValue
    }

    /// The same set, with the engine of `algorithm` built for it.
    pub(crate) fn with_algorithm(&self, algorithm: Algorithm) -> Self {
        let keys = &self.query.keys;
        let set = self.with(keys.rebuilt(algorithm, keys.excluded).into(), self.query.rules);
        if set.tables.strategy.uses_engine(&set.query) {
            set.query.keys.engine();
        }
        set
    }

    /// How many bytes from a match's start on can matter to it, if that has a bound.
    pub(crate) fn look_ahead(&self) -> Option<usize> {
        let rules = &self.query.rules;
        (rules.keys.options().folding().is_none() && !self.needs_whole_values()).then(|| rules.look_ahead())
    }

    /// How many bytes before a match's start can matter to it.
    pub(crate) fn look_behind(&self) -> usize {
        self.query.rules.look_behind()
    }

    /// Whether the patterns are DNA. FASTA and FASTQ are then read as records, and a match has a strand.
    pub(crate) fn searches_sequences(&self) -> bool {
        self.matching().dna
    }

    /// Whether a match may differ from its pattern, so that its distance is worth reporting.
    pub(crate) fn has_distances(&self) -> bool {
        self.edits().is_some()
    }

    /// Whether a match may hold a line end that its pattern does not have.
    pub(crate) fn may_join_lines(&self) -> bool {
        self.ignores_spacing() || self.has_distances() || self.query.rules.reach() == Reach::WholeValue
    }

    /// Whether a pattern in ASCII is meant to match other characters too, as `cafe` may match `café`.
    pub(crate) fn matches_beyond_ascii(&self) -> bool {
        self.normalizes() || self.matching().ignore_typography
    }

    /// Whether a match can keep a later one that overlaps it from being reported.
    pub(crate) fn has_exclusive_matches(&self) -> bool {
        self.semantics() != Semantics::Overlapping || self.tables.strategy.separates_own_matches(&self.query)
    }

    /// Whether the empty pattern is in the set.
    pub(crate) fn has_empty(&self) -> bool {
        self.query.rules.keys.shortest == 0
    }

    /// Whether the entries are known to come from more than one list.
    pub(crate) fn has_several_lists(&self) -> bool {
        self.tables.entries.sources.as_ref().is_some_and(|sources| sources.firsts.len() > 1)
    }

    /// The pattern at `index`, and those of its repeats that their name, row or spelling tells apart from it.
    pub(crate) fn with_distinct_repeats(&self, index: usize) -> impl Iterator<Item = usize> {
        let differs = move |&other: &usize| {
            self.row(other).is_some()
                || (self.name(other), self.pattern(other)) != (self.name(index), self.pattern(index))
        };
        std::iter::once(index).chain(self.repeats(index).filter(differs))
    }

    /// The engines in use, in words.
    pub(crate) fn describe(&self) -> String {
        self.tables.strategy.describe(&self.query)
    }

    /// See [`Strategy::measure_costs`].
    pub(crate) fn measure_costs(&self) {
        self.tables.strategy.measure_costs();
    }

    /// The patterns that have been verified since, the costliest first.
    pub(crate) fn costs(&self) -> Vec<(u32, PatternCost)> {
        let mut costs = self.tables.strategy.costs();
        costs.sort_unstable_by_key(|&(id, cost)| (std::cmp::Reverse(cost.time), id));
        costs
    }

    /// See [`Strategy::work_done`].
    pub(crate) fn work_done(&self) -> Option<(u64, u64)> {
        self.tables.strategy.work_done()
    }
}

impl fmt::Debug for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Set")
            .field("patterns", &self.len())
            .field("ignore_case", &self.ignores_case())
            .field("semantics", &self.semantics())
            .field("boundary", &self.boundary())
            .field("engine", &self.describe())
            .finish()
    }
}
