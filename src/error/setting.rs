//! The settings that a message can name.
//!
//! A new one also needs its flag in `cli/output.rs`, and its keyword in `python/src/errors.rs` if Python has one.

/// A choice that the caller makes, and that a [`Message`](crate::Message) names as the reason for a fault or
/// as its remedy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// Files are taken byte for byte: `input::Options::raw`.
    Raw,
    /// The encoding of files: `input::Options::encoding`.
    Encoding,
    /// What a record or a document is: `format` of a searcher, a replacer or documents.
    Format,
    /// The fields of records that are read: `field` of a searcher, a replacer or documents.
    Field,
    /// The array that holds the records of JSON: `each` of a searcher, a replacer or documents.
    Each,
    /// The column of a list that holds its entries: `column` of patterns or weights.
    Column,
    /// The column that holds the weights: `Weights::weight_column`.
    WeightColumn,
    /// The format of a word list: `Weights::format`.
    WeightsFormat,
    /// The column that holds the aliases: `Weights::alias_column`.
    AliasColumn,
    /// Each row of a table is an entry of a dictionary: `dict::Builder::keep_rows`.
    Rows,
    /// What a repeated key weighs: `dict::Builder::repeats`.
    Repeats,
    /// A table of replacements has a header: `header` of `Replacements::from_table`.
    Header,
    /// Replacements come from a table: `Replacements::from_table`.
    ReplacementTable,
    /// One text replaces every pattern: `Replacements::with_one_value`.
    OneReplacement,
    /// Files are rewritten where they are: `Replacer::in_place`.
    InPlace,
    /// Case is ignored: `find::Matching::ignore_case`.
    IgnoreCase,
    /// Only ASCII has case and word characters: `find::Matching::ascii`.
    Ascii,
    /// Normal forms of a text are equal: `find::Matching::normalize`.
    Normalize,
    /// Accents are ignored: `find::Matching::ignore_accents`.
    IgnoreAccents,
    /// Runs of white space are equal: `find::Matching::ignore_spacing`.
    IgnoreSpacing,
    /// Kinds of quotes and dashes are equal: `find::Matching::ignore_typography`.
    IgnoreTypography,
    /// Patterns are literal text: `find::Syntax::Literal`.
    Literal,
    /// Patterns are wildcards: `find::Syntax::Wildcards`.
    Wildcards,
    /// Patterns are POSIX regular expressions: `find::Syntax::Extended`.
    ExtendedRegex,
    /// Patterns are regular expressions in Perl's style: `find::Syntax::Perl`.
    PerlRegex,
    /// Patterns that cannot be used are left out: `find::Matching::skip_bad_patterns`.
    SkipBadPatterns,
    /// Patterns are runs of words: `find::Matching::ngrams`.
    Ngrams,
    /// Runs that many entries share are left out: `find::Matching::max_shared`.
    MaxShared,
    /// A record must cover enough of an entry: `search::Searcher::min_coverage`.
    MinCoverage,
    /// The strands that are searched: `find::Matching::strand`.
    Strand,
    /// A swap of neighbours is one edit: `find::Matching::transpositions`.
    Transpositions,
    /// Patterns are indicators: `find::Builder::indicators`.
    Indicators,
    /// Exceptions to the indicators: `find::Builder::except`.
    Except,
    /// Patterns are DNA: `find::Builder::dna`.
    Dna,
    /// Patterns are cut into k-mers: `find::Builder::kmers`.
    Kmers,
    /// A match may have edits: `find::Builder::edits`.
    Edits,
    /// A match may have substitutions only: `find::Builder::edits`.
    Mismatches,
    /// A match is a whole word: `find::Builder::boundary`.
    WholeWords,
    /// A match is a whole line or value: `find::Builder::boundary`.
    WholeValues,
    /// Folders are searched: `Files::folders`.
    Recursive,
    /// How hard an output is compressed: `level` of a replacer or a folder.
    Level,
    /// A command converts each file: `Files::preprocessor`.
    Preprocessor,
    /// Two files hold the mates of reads: `Searcher::search_paired`.
    Paired,
    /// Lines around a match are reported: `Searcher::context`.
    Context,
    /// A zero byte ends a line: `Searcher::null_data`.
    NullData,
    /// Binary files are taken as text: `Searcher::binary`.
    Binary,
    /// Matches are written as BED: the sink `Bed`.
    Bed,
    /// Matches are reported without their records.
    OnlyMatches,
    /// Only each file's count is reported.
    Count,
    /// Only the names of the files that match are reported.
    FileNames,
    /// Nothing is reported but whether there is a match.
    Quiet,
}

impl Setting {
    /// The setting as the library's own messages write it, such as `` `format = fasta` ``.
    pub(super) fn in_library(self, value: Option<&str>) -> String {
        let name = match self {
            Self::Raw => "raw",
            Self::Encoding => "encoding",
            Self::Format => "format",
            Self::Field => "field",
            Self::Each => "each",
            Self::Column => "column",
            Self::WeightColumn => "weight_column",
            Self::WeightsFormat => "format",
            Self::AliasColumn => "alias_column",
            Self::Rows => "keep_rows",
            Self::Repeats => "repeats",
            Self::Header => "header",
            Self::ReplacementTable => "from_table",
            Self::OneReplacement => "with_one_value",
            Self::InPlace => "in_place",
            Self::IgnoreCase => "ignore_case",
            Self::Ascii => "ascii",
            Self::Normalize => "normalize",
            Self::IgnoreAccents => "ignore_accents",
            Self::IgnoreSpacing => "ignore_spacing",
            Self::IgnoreTypography => "ignore_typography",
            Self::Literal => "Syntax::Literal",
            Self::Wildcards => "Syntax::Wildcards",
            Self::ExtendedRegex => "Syntax::Extended",
            Self::PerlRegex => "Syntax::Perl",
            Self::SkipBadPatterns => "skip_bad_patterns",
            Self::Ngrams => "ngrams",
            Self::MaxShared => "max_shared",
            Self::MinCoverage => "min_coverage",
            Self::Strand => "strand",
            Self::Transpositions => "transpositions",
            Self::Indicators => "indicators",
            Self::Except => "except",
            Self::Dna => "dna",
            Self::Kmers => "kmers",
            Self::Edits => "edits",
            Self::Mismatches => "mismatches",
            Self::WholeWords => "Boundary::Word",
            Self::WholeValues => "Boundary::Line",
            Self::Recursive => "folders",
            Self::Level => "level",
            Self::Preprocessor => "preprocessor",
            Self::Paired => "search_paired",
            Self::Context => "context",
            Self::NullData => "null_data",
            Self::Binary => "binary",
            Self::Bed => "Bed",
            Self::OnlyMatches => "Report::Matches",
            Self::Count => "Report::Count",
            Self::FileNames => "Report::FilesWith",
            Self::Quiet => "Report::Nothing",
        };
        value.map_or_else(|| format!("`{name}`"), |value| format!("`{name} = {value}`"))
    }
}
