//! `strawl dedup`.

use std::io::Write;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::options::{Docs, Memory, counted, length, warn_of_skipped};
use crate::Result;
use crate::cli::options::Threads;
use crate::cli::output::report;
use crate::cli::search::check_level;
use crate::cli::{Outcome, Output, progress};
use crate::index::{Cut, Dedup, Summary};

/// Remove the later copies of repeated text from a corpus
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dedup --min-len 100 --cut word -o clean.jsonl.gz crawl.jsonl.gz")]
pub(in crate::cli) struct Args {
    /// Remove each byte that lies in a window of N bytes which also occurs wholly earlier
    #[arg(long, value_name = "N", value_parser = length)]
    min_len: usize,

    /// Shrink each cut to whole units; a word goes with the white space after it, and a line with its end
    #[arg(long, value_name = "UNIT", default_value = "byte")]
    #[arg(value_parser = PossibleValuesParser::new(["byte", "word", "line", "document"]).try_map(|name| name.parse::<Cut>()))]
    cut: Cut,

    /// Leave out the records that lose all their text
    #[arg(long)]
    drop_empty: bool,

    /// Write here instead of to standard output; .gz, .zst, .xz and .bz2 are compressed. OUT/ is a
    /// folder with a file for each input, as is any OUT for several documents that are whole files
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// How hard a compressed output is packed, in its format's own numbers
    #[arg(long, value_name = "N")]
    level: Option<u32>,

    /// Do not report how much was removed
    #[arg(short, long)]
    quiet: bool,

    #[command(flatten)]
    docs: Docs,

    #[command(flatten)]
    memory: Memory,

    #[command(flatten)]
    threads: Threads,
}

pub(in crate::cli) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    check_level(args.level, args.output.iter())?;
    let input = args.docs.documents(args.threads)?;
    let dedup = Dedup::new(args.min_len).cut(args.cut).drop_empty(args.drop_empty);
    let dedup = args.level.into_iter().fold(dedup, Dedup::level);
    let mut dedup = args.memory.apply(dedup.threads(args.threads.count()), Dedup::memory);
    let path = args.output.filter(|path| path.as_os_str() != "-");
    // A bar would garble text that goes to the same terminal.
    if path.is_some() || !out.is_terminal() {
        dedup = dedup.on_progress(progress::bar());
    }
    let Summary { documents, changed, bytes, removed, skipped } = match path {
        Some(path) => dedup.save(&input, path)?,
        None => {
            input.protect_from("/dev/stdout".as_ref())?;
            dedup.write(&input, &mut *out)?
        }
    };
    drop(dedup);
    out.flush()?;
    warn_of_skipped(skipped);
    if !args.quiet {
        let (bytes, documents) = (counted(bytes, "byte"), counted(documents, "document"));
        report(format_args!("removed {removed} of {bytes}, from {changed} of {documents}"));
    }
    Ok(Outcome::Done)
}
