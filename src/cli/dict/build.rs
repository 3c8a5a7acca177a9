//! `strawl dict build`.

use std::path::PathBuf;

use crate::cli::Outcome;
use crate::cli::options::{Reading, Threads, refuse_overwriting};
use crate::cli::output::warn;
use crate::cli::progress;
use crate::dict::Dictionary;
use crate::input::weights::{Weights, is_saved_file};
use crate::{Error, Result};

/// Build a dictionary from lists of keys and weights, or from running text
///
/// A list has a key on each line, in any order, with a weight or without (then 1): TSV, CSV,
/// `word count`, the output of `uniq -c`, columns with spaces between, JSON, or a dictionary of
/// jieba or Hunspell. The weights of a repeated key add up.
///
/// A saved dictionary may be among the inputs, also the one that is replaced. Its options are kept.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dict build -o words.strawl words.tsv\n  \
    strawl dict build --text -i -o words.strawl novel.txt\n  \
    strawl dict build -i --rows --column name --weight-column people -o cities.strawl cities.csv\n  \
    strawl dict build -o words.strawl words.strawl new.tsv --without gone.txt")]
pub(super) struct Args {
    /// The files to read [default: standard input]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The file to write
    #[arg(short, long, value_name = "DICT")]
    output: PathBuf,

    /// Count the words of running text
    #[arg(long, conflicts_with_all = ["format", "column", "weight_column", "alias_column", "rows"])]
    text: bool,

    /// Ignore case in every query; results keep their spelling
    #[arg(short, long)]
    ignore_case: bool,

    /// Take Unicode's forms of a text as equal in every query
    #[arg(long, alias = "normalise")]
    normalize: bool,

    /// Normalize, and ignore accents and vowel points in every query
    #[arg(long)]
    ignore_accents: bool,

    /// Take a run of spaces and punctuation as one space, and an apostrophe as nothing, in every query
    #[arg(long)]
    ignore_punctuation: bool,

    /// Let `suggest` also find an entry from the start of a later word
    #[arg(long)]
    word_starts: bool,

    /// Make each row an entry of its own, with its cells, so that namesakes stay apart
    #[arg(long)]
    rows: bool,

    /// What a repeated key weighs
    #[arg(long, value_name = "HOW", default_value = "sum", value_parser = ["sum", "max", "last"])]
    weights: String,

    /// Leave out the keys in this file, which has one on each line
    #[arg(long, value_name = "LIST")]
    without: Vec<PathBuf>,

    /// The format of the files; in a `list`, each whole line is a key
    #[arg(long, default_value = "auto", value_parser = ["auto", "list", "tsv", "csv", "word-count", "uniq-c", "text", "columns", "jieba", "hunspell", "json"])]
    format: String,

    /// The table's column of keys, from 1; without --weight-column each row weighs 1
    #[arg(long, value_name = "NAME|N")]
    column: Option<String>,

    /// The table's column of weights, from 1
    #[arg(long, value_name = "NAME|N")]
    weight_column: Option<String>,

    /// The table's column of other names, by which `suggest` finds the entry too
    #[arg(long, value_name = "NAME|N")]
    alias_column: Option<String>,

    /// What stands between two aliases
    #[arg(long, value_name = "TEXT", default_value = "|", requires = "alias_column")]
    alias_separator: String,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    threads: Threads,
}

pub(super) fn run(mut args: Args) -> Result<Outcome> {
    if args.paths.is_empty() {
        args.paths.push("-".into());
    }
    let threads = args.threads.count();
    let format = if args.text { "text" } else { &args.format };
    let options = args.reading.options()?.threads(threads);
    let mut weights = Weights::new(&args.paths).options(options).format(format.parse()?);
    if let Some(column) = &args.column {
        weights = weights.column(column)?;
    }
    if let Some(column) = &args.weight_column {
        weights = weights.weight_column(column)?;
    }
    if let Some(column) = &args.alias_column {
        weights = weights.alias_column(column, &args.alias_separator)?;
    }
    weights = args.without.iter().fold(weights, Weights::without);
    let inputs = || args.paths.iter().chain(&args.without);
    if inputs().filter(|path| path.as_os_str() == "-").count() > 1 && !args.without.is_empty() {
        return Err(Error::invalid("standard input cannot hold both the keys and --without; name a file"));
    }
    // A saved dictionary loses nothing by being replaced with one that it is a part of.
    refuse_overwriting(&args.output, inputs().filter(|path| !is_saved_file(path)))?;

    let builder = Dictionary::builder()
        .ignore_case(args.ignore_case)
        .normalize(args.normalize)
        .ignore_accents(args.ignore_accents)
        .ignore_punctuation(args.ignore_punctuation)
        .word_starts(args.word_starts)
        .keep_rows(args.rows)
        .repeats(args.weights.parse()?)
        .threads(threads)
        .on_progress(progress::bar());
    let dictionary = weights.build(builder)?;
    dictionary.save(&args.output)?;
    if dictionary.is_empty() {
        warn(format_args!("{}: the dictionary has no keys", args.output.display()));
    }
    Ok(Outcome::Done)
}
