//! The description of what matches. The command, Python and saved sets all fill in this one, and it is
//! checked here alone.

use super::allowance::Edits;
use super::dna::Strand;
use super::rule::KeyOptions;
use crate::{Error, Message, Result, Setting};

/// How the patterns are written.
///
/// With any but `Literal`, each pattern has its own matches, which do not overlap each other, and the
/// [semantics](super::Semantics) choose among those of different patterns. A slice is one value, so `^` and `$`
/// match at its ends; a reader or a file is searched line by line.
///
/// ```
/// use strawl::find::{Set, Syntax};
///
/// let set = Set::builder().syntax(Syntax::Wildcards).build([r"*\Temp\*.exe*", "user?"])?;
/// assert_eq!(set.find(r"ran C:\Temp\a.exe").map(|hit| hit.range()), Some(6..17));
/// let set = Set::builder().syntax(Syntax::Perl).build([r"\d{4}-\d\d"])?;
/// assert_eq!(set.replace("in 2026-01", |_| "X"), b"in X");
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// Every byte stands for itself.
    #[default]
    Literal,
    /// `*` is any run of characters, `?` is any one, and every other character stands for itself.
    ///
    /// A star takes as little as it can. Those at a pattern's ends are no part of its match, unless that has
    /// to be a whole line or value.
    Wildcards,
    /// POSIX extended regular expressions with GNU's additions, as in `grep -E`. The match is the leftmost,
    /// and of those the longest. There are no backreferences.
    Extended,
    /// Regular expressions in the syntax of the crate `regex`. The match is the one that Perl would give.
    Perl,
}

impl Syntax {
    /// Whether `pattern` has a capital letter that stands for itself.
    pub(super) fn has_capital(self, pattern: &[u8]) -> bool {
        let text = String::from_utf8_lossy(pattern);
        let mut rest = text.chars();
        while let Some(c) = rest.next() {
            if c.is_uppercase() {
                return true;
            }
            if c == '\\' && matches!(self, Self::Extended | Self::Perl) {
                let names_class = matches!(rest.next(), Some('p' | 'P'));
                if names_class && rest.next() == Some('{') {
                    rest.find(|&c| c == '}');
                }
            }
        }
        false
    }
}

/// What counts as a match, as plain data: one field for each choice that a user can make.
///
/// It suits a program that takes these choices from flags or keywords. [`Builder`](super::Builder) has a
/// method for each, which says what it means.
///
/// ```
/// use strawl::find::{Matching, Set};
///
/// let mut matching = Matching::default();
/// matching.transpositions = true;
/// assert!(matching.check().is_err());
/// matching.edits = Some("1".parse()?);
/// assert!(Set::builder().matching(matching).build(["field"])?.is_match("feild"));
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Matching {
    /// See [`Builder::syntax`](super::Builder::syntax).
    pub syntax: Syntax,
    /// See [`Builder::skip_bad_patterns`](super::Builder::skip_bad_patterns).
    pub skip_bad_patterns: bool,
    /// See [`Builder::ignore_case`](super::Builder::ignore_case).
    pub ignore_case: bool,
    /// See [`Builder::ascii`](super::Builder::ascii).
    pub ascii: bool,
    /// See [`Builder::normalize`](super::Builder::normalize).
    pub normalize: bool,
    /// See [`Builder::ignore_accents`](super::Builder::ignore_accents).
    pub ignore_accents: bool,
    /// See [`Builder::ignore_spacing`](super::Builder::ignore_spacing).
    pub ignore_spacing: bool,
    /// See [`Builder::ignore_typography`](super::Builder::ignore_typography).
    pub ignore_typography: bool,
    /// See [`Builder::indicators`](super::Builder::indicators).
    pub indicators: bool,
    /// See [`Builder::edits`](super::Builder::edits).
    pub edits: Option<Edits>,
    /// Takes the place of `edits`, and allows [substitutions only](Edits::substitutions_only).
    pub mismatches: Option<Edits>,
    /// Adds [transpositions](Edits::transpositions) to `edits` or `mismatches`.
    pub transpositions: bool,
    /// See [`Builder::dna`](super::Builder::dna).
    pub dna: bool,
    /// The strands of DNA that are searched. `None` stands for both.
    pub strand: Option<Strand>,
    /// See [`Builder::kmers`](super::Builder::kmers).
    pub kmers: Option<usize>,
    /// See [`Builder::ngrams`](super::Builder::ngrams).
    pub ngrams: Option<usize>,
    /// See [`Builder::max_shared`](super::Builder::max_shared).
    pub max_shared: Option<usize>,
}

/// The most words in an n-gram. Each hit is compared with that many.
const LONGEST_NGRAM: usize = 1000;

/// No setting on the left goes with a setting on the right.
const CONFLICTS: [(&[Setting], &[Setting]); 6] = {
    use Setting::*;
    [
        (&[Ngrams], &[Wildcards, ExtendedRegex, PerlRegex, Indicators, Edits, Mismatches, Dna, Ascii]),
        (&[Wildcards, ExtendedRegex, PerlRegex], &[Indicators, Edits, Mismatches, Dna]),
        (&[ExtendedRegex, PerlRegex], &[Normalize, IgnoreAccents, IgnoreSpacing, IgnoreTypography]),
        (&[Indicators], &[Edits, Mismatches, Dna]),
        (&[Indicators, Dna], &[Normalize, IgnoreAccents, IgnoreSpacing, IgnoreTypography]),
        (&[Edits], &[Mismatches]),
    ]
};

/// The setting on the left needs one of those on the right.
const NEEDS: [(Setting, &[Setting]); 5] = {
    use Setting::*;
    [
        (Transpositions, &[Edits, Mismatches]),
        (Strand, &[Dna]),
        (Kmers, &[Dna]),
        (MaxShared, &[Ngrams]),
        (SkipBadPatterns, &[Wildcards, ExtendedRegex, PerlRegex]),
    ]
};

impl Matching {
    /// Checks that the choices go together. Building a set and opening one both do this.
    ///
    /// # Errors
    /// If two choices conflict, if one needs another that is not made, or if an amount is out of range.
    pub fn check(&self) -> Result<()> {
        let first_on = |among: &[Setting]| self.settings().find(|setting| among.contains(setting));
        for (left, right) in CONFLICTS {
            if let Some(pair) = first_on(left).zip(first_on(right)) {
                return Err(Error::invalid(Message::conflict("{} does not go with {}", [pair.0, pair.1])));
            }
        }
        for (setting, needed) in NEEDS {
            if first_on(&[setting]).is_some() && first_on(needed).is_none() {
                let template = format!("{{}} needs {}", vec!["{}"; needed.len()].join(" or "));
                return Err(Error::invalid(Message::conflict(template, [&[setting], needed].concat())));
            }
        }
        if self.kmers == Some(0) {
            return Err(Error::invalid("a k-mer has at least one base"));
        }
        if let Some(len) = self.ngrams.filter(|len| !(1..=LONGEST_NGRAM).contains(len)) {
            return Err(Error::limit(format!("an n-gram has 1 to {LONGEST_NGRAM} words, not {len}")));
        }
        if self.max_shared == Some(0) {
            return Err(Error::invalid(Message::conflict("{} is at least 1", [Setting::MaxShared])));
        }
        self.allowance().map_or(Ok(()), |edits| edits.check(self.dna))
    }

    /// The settings that are on.
    fn settings(&self) -> impl Iterator<Item = Setting> {
        let all = [
            (Setting::Wildcards, self.syntax == Syntax::Wildcards),
            (Setting::ExtendedRegex, self.syntax == Syntax::Extended),
            (Setting::PerlRegex, self.syntax == Syntax::Perl),
            (Setting::SkipBadPatterns, self.skip_bad_patterns),
            (Setting::IgnoreCase, self.ignore_case),
            (Setting::Ascii, self.ascii),
            (Setting::IgnoreAccents, self.ignore_accents),
            (Setting::Normalize, self.normalize),
            (Setting::IgnoreSpacing, self.ignore_spacing),
            (Setting::IgnoreTypography, self.ignore_typography),
            (Setting::Indicators, self.indicators),
            (Setting::Edits, self.edits.is_some()),
            (Setting::Mismatches, self.mismatches.is_some()),
            (Setting::Transpositions, self.transpositions),
            (Setting::Dna, self.dna),
            (Setting::Strand, self.strand.is_some()),
            (Setting::Kmers, self.kmers.is_some()),
            (Setting::Ngrams, self.ngrams.is_some()),
            (Setting::MaxShared, self.max_shared.is_some()),
        ];
        all.into_iter().filter_map(|(setting, is_on)| is_on.then_some(setting))
    }

    /// `edits`, `mismatches` and `transpositions` in one value.
    pub(crate) fn allowance(&self) -> Option<Edits> {
        let edits = self.edits.or(self.mismatches.map(|edits| edits.substitutions_only(true)))?;
        Some(if self.transpositions { edits.transpositions(true) } else { edits })
    }

    /// The strands that are searched, if the patterns are DNA.
    pub(crate) fn strands(&self) -> Option<Strand> {
        self.dna.then(|| self.strand.unwrap_or_default())
    }

    pub(super) fn normalizes(&self) -> bool {
        self.normalize || self.ignore_accents
    }

    /// How the patterns are folded into keys.
    pub(super) fn key_options(&self) -> KeyOptions {
        KeyOptions {
            ignore_case: self.ignore_case || self.dna || self.ngrams.is_some(),
            ascii: self.ascii || self.dna,
            normalize: self.normalize || self.ngrams.is_some(),
            ignore_accents: self.ignore_accents,
            ignore_spacing: self.ignore_spacing,
            ignore_typography: self.ignore_typography,
            dna: self.dna,
            kmers: self.kmers.is_some(),
        }
    }

    /// The choices that `options` show. A set's strategy knows the others.
    pub(super) fn of_keys(options: KeyOptions) -> Self {
        let KeyOptions {
            ignore_case,
            ascii,
            normalize,
            ignore_accents,
            ignore_spacing,
            ignore_typography,
            ..
        } = options;
        Self {
            ignore_case,
            ascii,
            normalize,
            ignore_accents,
            ignore_spacing,
            ignore_typography,
            ..Self::default()
        }
    }

    /// Fails if a choice is made here that a saved set, which `saved` describes, was not built with.
    #[allow(dead_code, reason = "only the command takes choices beside a saved set")]
    pub(crate) fn check_against(&self, saved: &Self) -> Result<()> {
        let edits = self.allowance();
        // The saved set supplies what `strand` and `kmers` need, and is compared with them below.
        Self { strand: None, kmers: None, max_shared: None, skip_bad_patterns: false, ..*self }.check()?;
        let with = |setting: Setting, value: Option<String>| match value {
            Some(value) => (format!("with {{={value}}}"), vec![setting]),
            None => ("without {}".into(), vec![setting]),
        };
        for setting in self.settings() {
            let (how, named) = match setting {
                Setting::Edits | Setting::Mismatches | Setting::Transpositions => match saved.allowance() {
                    own if own == edits => continue,
                    Some(own) => (format!("for {own}"), Vec::new()),
                    None => ("without edits".into(), Vec::new()),
                },
                Setting::SkipBadPatterns => continue,
                Setting::Strand if self.strand != saved.strand => {
                    with(setting, saved.strand.map(|strand| strand.to_string()))
                }
                Setting::Kmers if self.kmers != saved.kmers => {
                    with(setting, saved.kmers.map(|len| len.to_string()))
                }
                Setting::Ngrams if self.ngrams != saved.ngrams => {
                    with(setting, saved.ngrams.map(|len| len.to_string()))
                }
                Setting::MaxShared if self.max_shared != saved.max_shared => {
                    with(setting, saved.max_shared.map(|most| most.to_string()))
                }
                _ if saved.settings().all(|own| own != setting) => with(setting, None),
                _ => continue,
            };
            let message = Message::conflict("{} contradicts the saved set, which was compiled ", [setting]);
            return Err(Error::invalid(
                message.naming(how, named).remedy("compile it again, or drop the flag", []),
            ));
        }
        Ok(())
    }
}
