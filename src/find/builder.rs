//! Building a set.

use super::algorithm::Algorithm;
use super::engine::{Engine, ExactTable};
use super::kmers;
use super::patterns::Collector;
use super::rule::dna::Strand;
use super::rule::edits::{EditIndex, Edits};
use super::rule::indicators::{Entry, Exceptions, IndicatorList};
use super::rule::{KeyInfo, KeyOptions, Rules};
use super::semantics::{Boundary, Semantics};
use super::sequences::{Gathered, Sequences};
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
    edits: Option<Edits>,
    strand: Option<Strand>,
    pub(crate) kmer_len: Option<usize>,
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

    /// Matches any substring within these edits of a pattern, counted in characters after any folding.
    ///
    /// Of matches that overlap, the one with the least [distance](super::Match::distance) is reported, then
    /// the leftmost, then the longest. With [`Semantics::Overlapping`], each pattern gets its own best ones.
    /// With [`Boundary::Word`], a match begins and ends with a word character wherever its pattern does.
    ///
    /// ```
    /// use strawl::find::{Boundary, Edits, Set};
    ///
    /// let set = Set::builder().edits(Edits::up_to(2)).boundary(Boundary::Word).build(["Amsterdam"])?;
    /// let found = set.find("to Amsterdm now").map(|hit| (hit.range(), hit.distance()));
    /// assert_eq!(found, Some((3..11, 1)));
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn edits(self, edits: impl Into<Option<Edits>>) -> Self {
        Self { edits: edits.into(), ..self }
    }

    /// Takes the patterns as DNA, and searches these strands. Case is ignored, and U is T. A pattern may hold
    /// IUPAC codes. An ambiguous base of the text is matched only by a code that stands for all it may be.
    ///
    /// ```
    /// use strawl::find::{Set, Strand};
    ///
    /// let set = Set::builder().dna(Strand::Both).build(["GATTAYA"])?;
    /// let found: Vec<_> = set.find_iter("gattacaTTGTAATC").map(|hit| (hit.range(), hit.is_reverse())).collect();
    /// assert_eq!(found, [(0..7, false), (8..15, true)]);
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn dna(self, strand: impl Into<Option<Strand>>) -> Self {
        Self { strand: strand.into(), ..self }
    }

    /// Takes as the patterns all substrings of this length in the given [DNA](Self::dna) that hold only A, C, G
    /// and T. Up to a length of 32, and without edits, each takes at most 12 bytes. They are then numbered in
    /// no particular order, and on both strands a K-mer and its reverse complement are one pattern.
    pub fn kmers(self, len: impl Into<Option<usize>>) -> Self {
        Self { kmer_len: len.into(), ..self }
    }

    /// Builds the set, in time linear in the patterns' bytes.
    ///
    /// A pattern is any bytes. The empty one occurs between any two characters and at both ends.
    ///
    /// # Errors
    /// If a pattern is longer than 64 MiB, or all together are longer than 4 GiB, or if the system
    /// refuses the memory. Also if a pattern has nothing but ignored accents, or an indicator is empty; and
    /// for exceptions without indicators, or indicators that are to be normalized. Also for too many edits,
    /// for what [`Set::check_edits`] refuses, and for DNA with a letter that is no base.
    pub fn build(&self, patterns: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Set> {
        if let Some(mut sequences) = self.sequences()? {
            patterns.into_iter().try_for_each(|pattern| sequences.push(pattern.as_ref()))?;
            return self.build_sequences(sequences);
        }
        let mut collector = Collector::default();
        patterns.into_iter().try_for_each(|pattern| collector.push(pattern.as_ref()))?;
        self.build_collected(collector)
    }

    /// For DNA, what to gather the list in. Fails if the options contradict each other.
    pub(crate) fn sequences(&self) -> Result<Option<Sequences>> {
        let (is_dna, is_normalized) = (self.strand.is_some(), self.keys.folding().is_some());
        let faults = [
            (
                self.indicators && (is_dna || self.edits.is_some()),
                "indicators cannot be combined with edits or dna",
            ),
            (
                is_dna && is_normalized,
                "dna cannot be combined with normalize, ignore_accents or ignore_spacing",
            ),
            (self.kmer_len.is_some() && !is_dna, "kmers need dna"),
            (self.kmer_len == Some(0), "a k-mer has at least one base"),
        ];
        if let Some((_, cause)) = faults.into_iter().find(|fault| fault.0) {
            return Err(Error::invalid(cause));
        }
        self.edits.map_or(Ok(()), |edits| edits.check(is_dna))?;
        let fits_table = self.edits.is_none() && self.kmer_len <= Some(kmers::LONGEST);
        Ok(is_dna.then(|| Sequences::new(self.kmer_len, fits_table)))
    }

    pub(crate) fn build_sequences(&self, sequences: Sequences) -> Result<Set> {
        let (gathered, names) = sequences.finish();
        let (tables, rules) = recoverable(|| match gathered {
            Gathered::Patterns(collector) => self.lay_out(collector),
            Gathered::Reference(reference, len) => {
                let kmers = reference.build(len, self.strand.unwrap_or_default())?;
                let (tables, _) = Self::default().lay_out(Collector::default())?;
                Ok((
                    Tables { kmers: Some(kmers.into()), ..tables },
                    Rules::for_keys(KeyInfo::of_kmers(len as u32)),
                ))
            }
        })?;
        let set = self.finish((Tables { names, ..tables }, rules))?;
        match self.kmer_len {
            Some(len) if set.is_empty() => Err(Error::invalid(format!(
                "there is no k-mer: no sequence has {len} of A, C, G and T in a row"
            ))),
            _ => Ok(set),
        }
    }

    pub(crate) fn build_collected(&self, collector: Collector) -> Result<Set> {
        if self.sequences()?.is_some() {
            return self.build(collector.finish().0.iter());
        }
        if !self.indicators {
            return self.finish(recoverable(|| self.lay_out(collector))?);
        }
        let (mut list, mut entry) = (IndicatorList::default(), Entry::default());
        for written in collector.finish().0.iter() {
            entry.read(written);
            list.push(&entry, 0)?;
        }
        self.build_indicators(list)
    }

    pub(crate) fn build_indicators(&self, list: IndicatorList) -> Result<Set> {
        self.sequences()?;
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
            self.finish((tables, parts.rules))
        })
    }

    fn finish(&self, (tables, rules): (Tables, Rules)) -> Result<Set> {
        let set = Set::from_tables(tables, rules.with_boundary(self.boundary)).with_semantics(self.semantics);
        set.check_edits().map(|()| set)
    }

    fn lay_out(&self, collector: Collector) -> Result<(Tables, Rules)> {
        if !self.exceptions.is_empty() {
            return Err(Error::invalid("exceptions need indicators"));
        }
        let (patterns, rows) = collector.finish();
        let dna = KeyOptions {
            ignore_case: true,
            ascii: true,
            dna: true,
            kmers: self.kmer_len.is_some(),
            ..self.keys
        };
        let options = if self.strand.is_some() { dna } else { self.keys };
        let (keys, rules) = Rules::prepare(&patterns, options)?;
        let rules = rules.with_boundary(self.boundary);
        let (exact, mut distinct) = ExactTable::build(&keys);
        let tables = Tables::new(patterns, keys, rows, exact, self.algorithm);
        if self.edits.is_some() || self.strand.is_some() {
            let edits = EditIndex::build(&tables.keys, &distinct, (self.edits, self.strand), options.ascii)?;
            if !rules.match_whole_values() {
                edits.pieces.tables.engine();
            }
            return Ok((tables.with_edits(edits), rules));
        }
        // Whole lines are looked up in the exact table, so their engine can wait until it is needed.
        if !rules.match_whole_lines() {
            tables
                .engine
                .get_or_init(|| Engine::build(&tables.keys, &mut distinct, tables.algorithm, tables.level));
        }
        Ok((tables, rules))
    }
}
