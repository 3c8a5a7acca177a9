//! The flags that give patterns.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cli::options::{MATCHING, PATTERNS, at_least_one, last_given};
use crate::error::InFile;
use crate::find::{Boundary, Builder, Edits, Set, Strand};
use crate::input::Options;
use crate::input::patterns::Patterns;
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(next_help_heading = MATCHING, args_override_self = true)]
pub(super) struct List {
    /// Search for PATTERN; each of its lines is one
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true, help_heading = PATTERNS)]
    pub patterns: Vec<OsString>,
    /// Search for each line of LIST
    #[arg(short, long = "file", value_name = "LIST", help_heading = PATTERNS)]
    pub files: Vec<PathBuf>,
    /// LIST is a table, and this column holds the patterns: a name, or a number from 1
    #[arg(long, value_name = "NAME|N", requires = "files", help_heading = PATTERNS)]
    column: Vec<String>,
    /// Read the lists as threat feeds are published, and match each domain, network, hash, URL and
    /// mail address as what it is
    #[arg(long)]
    indicators: bool,
    /// With --indicators: never match what LIST names
    #[arg(long, value_name = "LIST")]
    pub except: Vec<PathBuf>,
    /// Ignore case
    #[arg(short, long, overrides_with = "no_ignore_case")]
    pub ignore_case: bool,
    /// Undo -i
    #[arg(long)]
    no_ignore_case: bool,
    /// Take Unicode's forms of a text as equal: composed letters, ligatures, full-width forms
    #[arg(long, alias = "normalise", conflicts_with = "indicators")]
    normalize: bool,
    /// Normalize, and ignore accents and vowel points
    #[arg(long, conflicts_with = "indicators")]
    ignore_accents: bool,
    /// Take any two runs of white space as equal
    #[arg(long, conflicts_with = "indicators")]
    ignore_spacing: bool,
    /// Know case and word characters in ASCII only
    #[arg(long)]
    ascii: bool,
    /// Allow K characters to be inserted, deleted or replaced: up to 3, or 8 with --dna; or P% of each pattern
    #[arg(long, value_name = "K|P%", group = "distance", conflicts_with = "indicators")]
    edits: Option<Edits>,
    /// As --edits, but characters are only replaced
    #[arg(long, value_name = "K|P%", group = "distance", conflicts_with = "indicators")]
    mismatches: Option<Edits>,
    /// With --edits or --mismatches: count swapping two neighbours as one edit
    #[arg(long)]
    transpositions: bool,
    /// Search both strands of DNA in any case, with IUPAC codes; FASTA and FASTQ are known by their content
    #[arg(long, conflicts_with_all = ["indicators", "normalize", "ignore_accents", "ignore_spacing", "no_ignore_case"])]
    dna: bool,
    /// With --dna: the strands to search [default: both]
    #[arg(long, value_name = "WHICH")]
    #[arg(value_parser = PossibleValuesParser::new(["forward", "reverse", "both"]).try_map(|name| name.parse::<Strand>()))]
    strand: Option<Strand>,
    /// With --dna: search for all K-mers of the list's sequences
    #[arg(long, value_name = "K", value_parser = at_least_one)]
    kmers: Option<usize>,
}

/// `-w` and `-x`.
#[derive(clap::Args, Clone, Copy)]
#[command(next_help_heading = MATCHING)]
pub(super) struct Boundaries {
    /// Match whole words only
    #[arg(short, long)]
    word_regexp: bool,
    /// As -w, where each character of Chinese, Japanese or Thai is a word
    #[arg(long)]
    unspaced_words: bool,
    /// Match whole lines only, or in records whole values
    #[arg(short = 'x', long)]
    line_regexp: bool,
}

impl Boundaries {
    pub(super) fn get(self) -> Boundary {
        match (self.line_regexp, self.word_regexp) {
            (true, _) => Boundary::Line,
            _ if self.unspaced_words => Boundary::UnspacedWord,
            (false, true) => Boundary::Word,
            (false, false) => Boundary::Anywhere,
        }
    }
}

impl List {
    pub(super) fn is_empty(&self) -> bool {
        self.patterns.is_empty() && self.files.is_empty()
    }

    fn edits(&self) -> Result<Option<Edits>> {
        let edits = self.edits.or(self.mismatches.map(|edits| edits.substitutions_only(true)));
        if self.transpositions && edits.is_none() {
            return Err(Error::invalid("--transpositions needs --edits or --mismatches"));
        }
        Ok(edits.map(|edits| edits.transpositions(self.transpositions)))
    }

    /// `builder` with this list's rules and exceptions.
    pub(super) fn configure(&self, builder: Builder, input: &Options) -> Result<Builder> {
        let lacking = [
            (!self.indicators && !self.except.is_empty(), "--except needs --indicators"),
            (!self.dna && self.strand.is_some(), "--strand needs --dna"),
            (!self.dna && self.kmers.is_some(), "--kmers needs --dna"),
        ];
        if let Some((_, cause)) = lacking.into_iter().find(|lack| lack.0) {
            return Err(Error::invalid(cause));
        }
        let strand = self.dna.then(|| self.strand.unwrap_or_default());
        let builder = builder.edits(self.edits()?).dna(strand).kmers(self.kmers);
        let builder = builder.ignore_case(self.ignore_case).ascii(self.ascii).indicators(self.indicators);
        let builder = builder
            .normalize(self.normalize)
            .ignore_accents(self.ignore_accents)
            .ignore_spacing(self.ignore_spacing);
        Patterns::new(&self.except).options(input.clone()).add_as_exceptions(builder)
    }

    pub(super) fn load(&self, builder: Builder, input: &Options, keep_rows: bool) -> Result<Set> {
        let mut patterns = Patterns::new(&self.files).options(input.clone()).keep_rows(keep_rows);
        if let Some(column) = last_given("--column", &self.column) {
            patterns = patterns.column(column)?;
        }
        let given =
            self.patterns.iter().flat_map(|lines| lines.as_encoded_bytes().split(|&byte| byte == b'\n'));
        given.fold(patterns, Patterns::pattern).build(self.configure(builder, input)?)
    }

    /// Opens a saved set, which the flags must not contradict.
    pub(super) fn open(&self, path: &Path) -> Result<Set> {
        let set = Set::open(path)?;
        let edits = set.edits().map_or("without edits".into(), |edits| format!("for {edits}"));
        let strand = set.strand().map_or("without --dna".into(), |strand| format!("with --strand {strand}"));
        let kmers = set.kmer_len().map_or("without --kmers".into(), |len| format!("with --kmers {len}"));
        let has_other_edits = self.edits()?.is_some_and(|edits| set.edits() != Some(edits));
        let contradictions = [
            (has_other_edits, if self.edits.is_some() { "--edits" } else { "--mismatches" }, &edits[..]),
            (self.dna && set.strand().is_none(), "--dna", &strand),
            (self.strand.is_some() && self.strand != set.strand(), "--strand", &strand),
            (self.kmers.is_some() && self.kmers != set.kmer_len(), "--kmers", &kmers),
            (self.ignore_case && !set.ignores_case(), "-i", "without -i"),
            (self.no_ignore_case && set.ignores_case(), "--no-ignore-case", "with -i"),
            (self.ascii && !set.is_ascii(), "--ascii", "without --ascii"),
            (self.normalize && !set.normalizes(), "--normalize", "without --normalize"),
            (self.ignore_accents && !set.ignores_accents(), "--ignore-accents", "without --ignore-accents"),
            (self.ignore_spacing && !set.ignores_spacing(), "--ignore-spacing", "without --ignore-spacing"),
            (self.indicators && !set.has_indicators(), "--indicators", "without --indicators"),
        ];
        match contradictions.into_iter().find(|contradiction| contradiction.0) {
            None => Ok(set),
            Some((_, flag, how)) => {
                let cause = format!(
                    "{flag} contradicts the saved set, which was compiled {how}; compile it again, or drop the flag"
                );
                Err(Error::invalid(cause)).in_file(path)
            }
        }
    }
}
