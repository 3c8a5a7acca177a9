//! Building a set.

use super::allowance::Edits;
use super::dna::Strand;
use super::engine::Algorithm;
use super::matching::{Matching, Syntax};
use super::semantics::{Boundary, Semantics};
use super::set::Set;
use super::strategy::indicators::{Entry, Exceptions};
use super::strategy::{self, BuildOptions, StrategyBuilder};
use crate::store::recoverable;
use crate::{Error, Message, Result, Setting};

impl Set {
    /// A set with the default options: exact case, anywhere, leftmost-longest.
    ///
    /// # Errors
    /// As for [`Builder::build`].
    pub fn new(patterns: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Self> {
        Self::builder().build(patterns)
    }

    /// A builder, for a set with other options.
    pub fn builder() -> Builder {
        Builder::default()
    }
}

/// The options of a [`Set`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    pub(crate) options: BuildOptions,
    semantics: Semantics,
    smart_case: bool,
    pub(crate) exceptions: Exceptions,
}

impl Builder {
    /// Makes all the choices in `matching` at once, in place of earlier ones.
    pub fn matching(mut self, matching: Matching) -> Self {
        self.options.matching = matching;
        self
    }

    /// How the patterns are written. By default they are literal.
    pub fn syntax(mut self, syntax: Syntax) -> Self {
        self.options.matching.syntax = syntax;
        self
    }

    /// Leaves out the wildcards or regular expressions that cannot be used, where building would fail. They
    /// keep their places in the list and never match, and the set has a [warning](Set::warnings).
    pub fn skip_bad_patterns(mut self, skip_bad_patterns: bool) -> Self {
        self.options.matching.skip_bad_patterns = skip_bad_patterns;
        self
    }

    /// Compares text and patterns after Unicode simple case folding. Invalid bytes equal only
    /// themselves, and a match then never starts or ends inside a character.
    pub fn ignore_case(mut self, ignore_case: bool) -> Self {
        self.options.matching.ignore_case = ignore_case;
        self
    }

    /// [Ignores case](Self::ignore_case) if no pattern has a capital letter. In a regular expression, those of
    /// escapes such as `\W` and `\p{Greek}` do not count.
    pub fn smart_case(self, smart_case: bool) -> Self {
        Self { smart_case, ..self }
    }

    /// Limits case and word characters to ASCII, and takes every other byte as it is.
    pub fn ascii(mut self, ascii: bool) -> Self {
        self.options.matching.ascii = ascii;
        self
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
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.options.matching.normalize = normalize;
        self
    }

    /// [Normalizes](Self::normalize), and also ignores the marks on Latin and Greek letters, those of `ё`,
    /// and the vowel points of Arabic and Hebrew. A mark that makes another letter stays, as in `й` and `が`.
    pub fn ignore_accents(mut self, ignore_accents: bool) -> Self {
        self.options.matching.ignore_accents = ignore_accents;
        self
    }

    /// Takes any two runs of white space as equal, and a match then holds a run whole. Line ends are
    /// white space too, unless a search is by lines.
    pub fn ignore_spacing(mut self, ignore_spacing: bool) -> Self {
        self.options.matching.ignore_spacing = ignore_spacing;
        self
    }

    /// Takes straight and curly apostrophes as equal, and likewise quotation marks, and hyphens and dashes.
    /// Soft hyphens and other characters of no width are ignored.
    pub fn ignore_typography(mut self, ignore_typography: bool) -> Self {
        self.options.matching.ignore_typography = ignore_typography;
        self
    }

    /// Which occurrences are reported. The default is leftmost-longest.
    pub fn semantics(self, semantics: Semantics) -> Self {
        Self { semantics, ..self }
    }

    /// What must lie on both sides of an occurrence. By default, anything may.
    pub fn boundary(mut self, boundary: Boundary) -> Self {
        self.options.boundary = boundary;
        self
    }

    /// Searches with a chosen algorithm, to compare or to teach.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.options.algorithm = algorithm;
        self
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
    pub fn indicators(mut self, indicators: bool) -> Self {
        self.options.matching.indicators = indicators;
        self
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
    pub fn edits(mut self, edits: impl Into<Option<Edits>>) -> Self {
        self.options.matching.edits = edits.into();
        self
    }

    /// Takes the patterns as DNA, and searches these strands. Case is ignored, and U is T. A pattern may hold
    /// IUPAC codes, and I (inosine) for N. An ambiguous base of the text is matched only by a code that stands
    /// for all it may be.
    ///
    /// ```
    /// use strawl::find::{Set, Strand};
    ///
    /// let set = Set::builder().dna(Strand::Both).build(["GATTAYA"])?;
    /// let found: Vec<_> = set.find_iter("gattacaTTGTAATC").map(|hit| (hit.range(), hit.is_reverse())).collect();
    /// assert_eq!(found, [(0..7, false), (8..15, true)]);
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn dna(mut self, strand: impl Into<Option<Strand>>) -> Self {
        let strand = strand.into();
        self.options.matching.dna = strand.is_some();
        self.options.matching.strand = strand;
        self
    }

    /// Takes as the patterns all substrings of this length in the given [DNA](Self::dna) that hold only A, C, G
    /// and T. Up to a length of 32, and without edits, each takes at most 12 bytes. They are then numbered in
    /// no particular order, and on both strands a K-mer and its reverse complement are one pattern.
    pub fn kmers(mut self, len: impl Into<Option<usize>>) -> Self {
        self.options.matching.kmers = len.into();
        self
    }

    /// Takes as the patterns all runs of this many words of each entry, to find the passages that a text
    /// shares with it. A match carries its entry, and runs that follow one another in both are one match.
    ///
    /// A word is a run of letters, marks and digits after [normalising](Self::normalize) and full case
    /// folding, or one character of a script without spaces. What lies between words is ignored. A shorter
    /// entry is one pattern, unless it has fewer than five words: then it is left out, with a
    /// [warning](Set::warnings).
    ///
    /// ```
    /// let set = strawl::find::Set::builder().ngrams(3).build(["zero one two three four five"])?;
    /// let text = "So: One two, three four. Six";
    /// assert_eq!(set.find(text).map(|hit| &text[hit.range()]), Some("One two, three four"));
    /// assert_eq!(set.coverage([text]).first().map(|entry| (entry.covered, entry.words)), Some((4, 6)));
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn ngrams(mut self, words: impl Into<Option<usize>>) -> Self {
        self.options.matching.ngrams = words.into();
        self
    }

    /// Leaves out the [runs](Self::ngrams) that more than this many entries have, such as a test's instructions.
    pub fn max_shared(mut self, entries: impl Into<Option<usize>>) -> Self {
        self.options.matching.max_shared = entries.into();
        self
    }

    /// Builds the set, in time linear in the patterns' bytes.
    ///
    /// A pattern is any bytes. The empty one occurs between any two characters and at both ends.
    ///
    /// # Errors
    /// For what [`Matching::check`] and [`Set::check_edits`] refuse, and for exceptions without indicators.
    /// If a pattern is longer than 64 MiB, if all together are longer than 4 GiB, or if the system refuses
    /// the memory. Also if a pattern has nothing but ignored accents, if an indicator is empty, for DNA
    /// with a letter that is no base, and for a regular expression that does not parse or is too large.
    pub fn build(&self, patterns: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Set> {
        let mut list = self.begin()?;
        patterns.into_iter().try_for_each(|pattern| list.add(pattern.as_ref(), 0))?;
        self.finish(list)
    }

    /// Fails if the options contradict each other.
    pub(crate) fn check(&self) -> Result<()> {
        if !self.exceptions.is_empty() && !self.options.matching.indicators {
            return Err(Error::invalid(Message::conflict(
                "{} needs {}",
                [Setting::Except, Setting::Indicators],
            )));
        }
        self.options.matching.check()
    }

    /// An empty list for the strategy that the options ask for.
    pub(crate) fn begin(&self) -> Result<Box<dyn StrategyBuilder>> {
        self.check()?;
        Ok(strategy::builder(&self.options, &self.exceptions))
    }

    /// Builds the set of the items that have been added to `list`.
    pub(crate) fn finish(&self, mut list: Box<dyn StrategyBuilder>) -> Result<Set> {
        let mut options = self.options;
        if self.smart_case {
            let patterns = &list.entries().patterns;
            let syntax = options.matching.syntax;
            options.matching.ignore_case |=
                !(0..patterns.len()).any(|id| syntax.has_capital(patterns.get(id as u32)));
        }
        let set = Set::assemble(recoverable(|| list.finish(&options))?, None);
        let set = set.with_boundary(self.options.boundary).with_semantics(self.semantics);
        set.check().map(|()| set)
    }
}
