//! `strawl replace`.

use std::ffi::OsString;
use std::path::PathBuf;

use super::list::{Boundaries, List};
use crate::cli::options::{Reading, Records, Threads, last_given};
use crate::cli::{Outcome, Output, output};
use crate::find::Set;
use crate::input::replacements::Replacements;
use crate::search::{Binary, Files, Folders, Replacer};
use crate::{Error, Result};

/// Replace many strings in one pass, leaving every other byte as it was
#[derive(clap::Args)]
#[command(override_usage = "strawl replace [OPTIONS] (--table FILE | -f LIST --with TEXT) [PATH]...")]
#[command(after_help = "Examples:\n  strawl replace --table spelling.tsv draft.txt\n  \
    strawl replace -iw -f names.txt --with REDACTED --in-place *.log")]
#[command(group = clap::ArgGroup::new("replacements").required(true))]
pub(in crate::cli) struct Args {
    /// The files. None, or -, is standard input
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A TSV or CSV table whose rows are FROM and TO
    #[arg(long, value_name = "FILE", group = "replacements", conflicts_with_all = ["patterns", "files", "column"])]
    table: Vec<PathBuf>,
    /// The first row of the table is a header. One that reads "from" and "to" is known as such
    #[arg(long, requires = "table")]
    header: bool,
    /// Replace every pattern with TEXT
    #[arg(long, value_name = "TEXT", group = "replacements", allow_hyphen_values = true)]
    with: Option<OsString>,
    /// Ignore case, and write each replacement in capitals or with a first capital, as its match is
    #[arg(long, conflicts_with = "no_ignore_case")]
    keep_case: bool,
    /// Rewrite each file that has a match, whole or not at all, in the form that it had
    #[arg(long, requires = "paths")]
    in_place: bool,
    /// Rewrite binary files too, even if that moves their bytes
    #[arg(short = 'a', long, overrides_with = "skip_binary")]
    text: bool,
    /// Leave binary files as they are
    #[arg(short = 'I')]
    skip_binary: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    list: List,
    #[command(flatten)]
    boundaries: Boundaries,
    #[command(flatten)]
    records: Records,
}

pub(in crate::cli) fn run(mut args: Args, out: &mut Output) -> Result<Outcome> {
    args.list.ignore_case |= args.keep_case;
    args.list.means_sequences = args.records.are_sequences();
    let input = args.reading.options()?.threads(args.threads.count());
    let builder = Set::builder().boundary(args.boundaries.get());
    let replacements = match last_given("--table", &args.table) {
        Some(path) => {
            Replacements::from_table(path, args.header, &args.list.configure(builder, &input)?, &input)?
        }
        None if args.list.is_empty() => {
            return Err(Error::invalid("--with needs patterns: give -f LIST or -e PATTERN"));
        }
        None => Replacements::with_one_value(
            args.list.load(builder, &input, false)?,
            args.with.unwrap_or_default().into_encoded_bytes(),
        ),
    };
    let replacer =
        Replacer::new(replacements.set(), |pattern| replacements.value(pattern)).keep_case(args.keep_case);
    let replacer = args.records.replacing(
        replacer.options(input).threads(args.threads.count()).on_notice(|notice| output::fail(notice)),
    );
    let replacer = replacer.binary(match () {
        () if args.text => Binary::Text,
        () if args.skip_binary => Binary::Skip,
        () => Binary::Mention,
    });
    let files = if args.paths.is_empty() { Files::new(["-"]) } else { Files::new(args.paths) };
    let files = files.folders(Folders::Refuse);
    let totals = if args.in_place { replacer.in_place(&files) } else { replacer.copy(&files, out) }?;
    Ok(if totals.errors() > 0 { Outcome::Failed } else { Outcome::Done })
}
