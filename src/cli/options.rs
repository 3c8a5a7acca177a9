//! Flags that several commands share.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};

pub(super) use crate::input::source::same_file::refuse_overwriting;
use crate::input::weights::is_saved_file;
use crate::search::{Format, Replacer, Searcher};
use crate::{Error, ErrorKind, Result, input};

// The headings of `--help` for the commands that search.
pub(super) const PATTERNS: &str = "What to search for";
pub(super) const MATCHING: &str = "What matches";
pub(super) const INPUT: &str = "What is opened";
pub(super) const RECORDS: &str = "What a record is";
pub(super) const OUTPUT: &str = "What is written";

pub(super) fn at_least_one(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&number| number > 0).ok_or("expected a number, at least 1")
}

/// Adds `remedy` to the error from opening `path`, if that is a file which strawl did not save.
///
/// A newcomer often gives the list or the corpus itself, where the command needs a file that was built from it.
pub(super) fn suggest_building(error: Error, path: &Path, remedy: &'static str) -> Error {
    if error.kind() != ErrorKind::Format || path.is_dir() || is_saved_file(path) {
        return error;
    }
    error.map_message(|message| message.remedy(remedy, []))
}

/// `-j N`.
#[derive(clap::Args, Clone, Copy)]
pub(super) struct Threads {
    /// Use N threads; the output is the same for any N [default: all cores]
    #[arg(short = 'j', long = "threads", value_name = "N")]
    threads: Option<usize>,
}

impl Threads {
    pub(super) fn count(self) -> usize {
        crate::threads::count(self.threads.unwrap_or(0))
    }
}

/// The last value of a flag that takes one. Since `-f` adds up, a user may think that this one does too.
pub(super) fn last_given<'a, T: PartialEq>(flag: &str, values: &'a [T]) -> Option<&'a T> {
    let last = values.last()?;
    if values.iter().any(|value| value != last) {
        super::output::warn(format_args!("{flag} is given more than once, and only the last counts"));
    }
    Some(last)
}

/// `--docs` and `--field`.
#[derive(clap::Args)]
#[command(next_help_heading = RECORDS)]
pub(super) struct Records {
    /// What a record is; csv is any delimited table with a header, spaced one with spaces and none, and auto whatever each file is [default: line]
    #[arg(long, value_name = "FORMAT")]
    #[arg(value_parser = PossibleValuesParser::new(["line", "json", "jsonl", "csv", "spaced", "fasta", "fastq", "parquet", "auto"]).try_map(|name| name.parse::<Format>()))]
    docs: Option<Format>,
    /// Search only this column or field, as its decoded value; a.b is nested. May be repeated
    #[arg(long, value_name = "NAME")]
    field: Vec<String>,
    /// The records are the elements of the JSON array at PATH; implies --docs json
    #[arg(long, value_name = "PATH")]
    each: Option<String>,
}

impl Records {
    pub(super) fn searching<'a>(&self, searcher: Searcher<'a>) -> Searcher<'a> {
        let searcher = self.each.iter().fold(searcher, Searcher::each);
        self.field.iter().fold(self.docs.into_iter().fold(searcher, Searcher::format), Searcher::field)
    }

    pub(super) fn replacing<'a>(&self, replacer: Replacer<'a>) -> Replacer<'a> {
        let replacer = self.each.iter().fold(replacer, Replacer::each);
        self.field.iter().fold(self.docs.into_iter().fold(replacer, Replacer::format), Replacer::field)
    }

    pub(super) fn may_be_sequences(&self) -> bool {
        self.docs.is_none_or(|docs| matches!(docs, Format::Fasta | Format::Fastq | Format::Auto))
    }

    pub(super) fn are_sequences(&self) -> bool {
        self.field.is_empty() && matches!(self.docs, Some(Format::Fasta | Format::Fastq))
    }

    pub(super) fn are_lines(&self) -> bool {
        self.field.is_empty() && self.each.is_none() && self.docs.is_none_or(|docs| docs == Format::Line)
    }
}

/// `--raw` and `--encoding NAME`.
#[derive(clap::Args, Clone)]
pub(super) struct Reading {
    /// Take files byte for byte: no decompression or decoding; CRs and blank lines count
    #[arg(long)]
    pub raw: bool,

    /// Read files in this encoding, such as latin1, windows-1251, shift_jis or utf-16le
    #[arg(long, value_name = "NAME", conflicts_with = "raw")]
    encoding: Option<String>,
}

impl Reading {
    /// The options for the input module, with its warnings sent to standard error.
    pub(super) fn options(&self) -> Result<input::Options> {
        let options = input::Options::new().raw(self.raw).on_warning(|warning| super::output::warn(warning));
        let options = options.output(super::process::output_file());
        match &self.encoding {
            Some(name) => options.encoding(name),
            None => Ok(options),
        }
    }
}
