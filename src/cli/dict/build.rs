//! `strawl dict build`.

use std::path::PathBuf;

use crate::Result;
use crate::cli::Outcome;
use crate::cli::options::{Reading, Threads, refuse_overwriting};
use crate::cli::output::warn;
use crate::cli::progress;
use crate::dict::Dictionary;
use crate::input::weights::Weights;

/// Build a dictionary from lists of keys and weights, or from running text
///
/// A list has a key on each line, in any order, with a weight or without (then 1): TSV, CSV,
/// `word count`, the output of `uniq -c`, columns with spaces between, JSON, or a dictionary of
/// jieba or Hunspell. The weights of a repeated key add up.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dict build -o words.strawl words.tsv\n  \
    strawl dict build --text -i -o words.strawl novel.txt")]
pub(super) struct Args {
    /// The files to read [default: standard input]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The file to write
    #[arg(short, long, value_name = "DICT")]
    output: PathBuf,

    /// Count the words of running text
    #[arg(long, conflicts_with_all = ["format", "column", "weight_column"])]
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

    /// The format of the files; in a `list`, each whole line is a key
    #[arg(long, default_value = "auto", value_parser = ["auto", "list", "tsv", "csv", "word-count", "uniq-c", "text", "columns", "jieba", "hunspell", "json"])]
    format: String,

    /// The table's column of keys, from 1; without --weight-column each row weighs 1
    #[arg(long, value_name = "NAME|N")]
    column: Option<String>,

    /// The table's column of weights, from 1
    #[arg(long, value_name = "NAME|N")]
    weight_column: Option<String>,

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
    refuse_overwriting(&args.output, &args.paths)?;

    let builder = Dictionary::builder().ignore_case(args.ignore_case).threads(threads);
    let builder = builder.normalize(args.normalize).ignore_accents(args.ignore_accents);
    let dictionary = weights.build(builder.on_progress(progress::bar()))?;
    dictionary.save(&args.output)?;
    if dictionary.is_empty() {
        warn(format_args!("{}: the dictionary has no keys", args.output.display()));
    }
    Ok(Outcome::Done)
}
