//! The flags that give patterns.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cli::options::{MATCHING, PATTERNS, at_least_one, last_given, suggest_building};
use crate::error::InFile;
use crate::find::{Boundary, Builder, Edits, Matching, Set, Strand, Syntax};
use crate::input::Options;
use crate::input::list_files::ListName;
use crate::input::patterns::Patterns;
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(next_help_heading = MATCHING, args_override_self = true)]
pub(super) struct List {
    /// Search for PATTERN; each of its lines is one
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true, help_heading = PATTERNS)]
    pub patterns: Vec<OsString>,
    /// Search for each line of LIST, which may be a folder or an archive of lists, or FILE#COLUMN
    #[arg(short, long = "file", value_name = "LIST", help_heading = PATTERNS)]
    pub files: Vec<PathBuf>,
    /// LIST is a table, JSON or Parquet, and this column holds the patterns: a name, or a number from 1
    #[arg(long, value_name = "NAME|N", requires = "files", help_heading = PATTERNS)]
    column: Vec<String>,
    /// This column of LIST names each pattern
    #[arg(long, value_name = "NAME|N", requires = "files", help_heading = PATTERNS)]
    name_column: Option<String>,
    /// Only sequences are searched, so a list in FASTA or FASTQ means its sequences and not its lines.
    #[arg(skip)]
    pub means_sequences: bool,
    /// The results may name each entry's list and line.
    #[arg(skip)]
    pub shows_sources: bool,
    /// Patterns are literal text, which is the default
    #[arg(short = 'F', long, group = "syntax")]
    fixed_strings: bool,
    /// In patterns, * is any run of characters and ? is any one
    #[arg(long, group = "syntax")]
    wildcards: bool,
    /// Patterns are POSIX extended regular expressions, as in grep -E
    #[arg(short = 'E', long, group = "syntax")]
    extended_regexp: bool,
    /// Patterns are regular expressions in Perl's style, as in RE2 and ripgrep
    #[arg(short = 'P', long, group = "syntax")]
    perl_regexp: bool,
    #[arg(short = 'G', long, hide = true)]
    basic_regexp: bool,
    /// Leave out the wildcards or expressions that cannot be used, and count them
    #[arg(long)]
    skip_bad_patterns: bool,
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
    /// Ignore case if no pattern has a capital letter
    #[arg(short = 'S', long, overrides_with_all = ["ignore_case", "no_ignore_case"])]
    smart_case: bool,
    /// Undo -i and -S
    #[arg(long)]
    no_ignore_case: bool,
    /// Take Unicode's forms of a text as equal: composed letters, ligatures, full-width forms
    #[arg(long, alias = "normalise")]
    normalize: bool,
    /// Normalize, and ignore accents and vowel points
    #[arg(long)]
    ignore_accents: bool,
    /// Take any two runs of white space as equal
    #[arg(long)]
    ignore_spacing: bool,
    /// Take straight and curly quotes as equal, and all dashes; ignore soft hyphens
    #[arg(long)]
    ignore_typography: bool,
    /// Know case and word characters in ASCII only
    #[arg(long)]
    ascii: bool,
    /// Allow K characters to be inserted, deleted or replaced: up to 3, or 8 with --dna; or P% of each pattern
    #[arg(long, value_name = "K|P%")]
    edits: Option<Edits>,
    /// As --edits, but characters are only replaced
    #[arg(long, value_name = "K|P%")]
    mismatches: Option<Edits>,
    /// With --edits or --mismatches: count swapping two neighbours as one edit
    #[arg(long)]
    transpositions: bool,
    /// Search both strands of DNA in any case, with IUPAC codes; FASTA and FASTQ are known by their content
    #[arg(long, conflicts_with = "no_ignore_case")]
    dna: bool,
    /// With --dna: the strands to search [default: both]
    #[arg(long, value_name = "WHICH")]
    #[arg(value_parser = PossibleValuesParser::new(["forward", "reverse", "both"]).try_map(|name| name.parse::<Strand>()))]
    strand: Option<Strand>,
    /// With --dna: search for all K-mers of the list's sequences
    #[arg(long, value_name = "K", value_parser = at_least_one)]
    kmers: Option<usize>,
    /// Search for all runs of N words of each entry, whatever their case and punctuation
    #[arg(long, value_name = "N", value_parser = at_least_one, conflicts_with = "no_ignore_case")]
    pub ngrams: Option<usize>,
    /// With --ngrams: leave out the runs that more than M entries have
    #[arg(long, value_name = "M", value_parser = at_least_one)]
    max_shared: Option<usize>,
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

    /// The files on disk that the lists and the exceptions are read from. One that is missing is reported later.
    pub(super) fn inputs(&self) -> Vec<PathBuf> {
        let names = self.files.iter().chain(&self.except);
        names.flat_map(|name| ListName::new(name).files(&Options::new()).unwrap_or_default()).collect()
    }

    fn matching(&self) -> Result<Matching> {
        if self.basic_regexp {
            return Err(Error::invalid("-G: basic regular expressions are not supported; use -E or -P"));
        }
        Ok(Matching {
            syntax: match () {
                () if self.wildcards => Syntax::Wildcards,
                () if self.extended_regexp => Syntax::Extended,
                () if self.perl_regexp => Syntax::Perl,
                () => Syntax::Literal,
            },
            skip_bad_patterns: self.skip_bad_patterns,
            ignore_case: self.ignore_case,
            ascii: self.ascii,
            normalize: self.normalize,
            ignore_accents: self.ignore_accents,
            ignore_spacing: self.ignore_spacing,
            ignore_typography: self.ignore_typography,
            indicators: self.indicators,
            edits: self.edits,
            mismatches: self.mismatches,
            transpositions: self.transpositions,
            dna: self.dna,
            strand: self.strand,
            kmers: self.kmers,
            ngrams: self.ngrams,
            max_shared: self.max_shared,
        })
    }

    /// `builder` with this list's rules and exceptions.
    pub(super) fn configure(&self, builder: Builder, input: &Options) -> Result<Builder> {
        // The library would refuse these too, but only after reading them, and not if they are empty.
        if !self.except.is_empty() && !self.indicators {
            return Err(Error::invalid("--except needs --indicators"));
        }
        let builder = builder.matching(self.matching()?).smart_case(self.smart_case);
        builder.check()?;
        Patterns::new(&self.except).options(input.clone()).add_as_exceptions(builder)
    }

    pub(super) fn load(&self, builder: Builder, input: &Options, keep_rows: bool) -> Result<Set> {
        let mut patterns = Patterns::new(&self.files).options(input.clone()).keep_rows(keep_rows);
        // Entries of tables or of several lists may share a pattern, and their sources then tell them apart.
        let may_share = keep_rows && (!self.column.is_empty() || self.files.len() > 1);
        patterns = patterns.sequences(self.means_sequences).keep_sources(self.shows_sources || may_share);
        patterns.is_literal = self.fixed_strings;
        if let Some(column) = last_given("--column", &self.column) {
            patterns = patterns.column(column)?;
        }
        if let Some(column) = &self.name_column {
            patterns = patterns.name_column(column)?;
        }
        let given =
            self.patterns.iter().flat_map(|lines| lines.as_encoded_bytes().split(|&byte| byte == b'\n'));
        given.fold(patterns, Patterns::pattern).build(self.configure(builder, input)?)
    }

    /// Opens a saved set, which the flags must not contradict.
    pub(super) fn open(&self, path: &Path) -> Result<Set> {
        let remedy = "if it is a list, give it with -f, or save it as a set first with `strawl compile`";
        let set = Set::open(path).map_err(|error| suggest_building(error, path, remedy))?;
        if self.no_ignore_case && set.ignores_case() {
            let cause = "--no-ignore-case contradicts the saved set, which was compiled with -i";
            return Err(Error::invalid(format!("{cause}; compile it again, or drop the flag"))).in_file(path);
        }
        if self.smart_case {
            return Err(Error::invalid(
                "-S does not go with --set, whose case was chosen when it was compiled",
            ));
        }
        if self.fixed_strings && set.matching().syntax != Syntax::Literal {
            let cause = "-F contradicts the saved set, whose patterns are not literal";
            return Err(Error::invalid(format!("{cause}; compile it again, or drop the flag"))).in_file(path);
        }
        self.matching()?.check_against(&set.matching()).in_file(path)?;
        Ok(set)
    }
}
