//! `strawl dedup`.

use std::io::Write;
use std::path::PathBuf;

use super::options::{Docs, Memory, counted, length, warn_of_skipped};
use crate::Result;
use crate::cli::options::Threads;
use crate::cli::output::report;
use crate::cli::{Outcome, Output, progress};
use crate::index::{Dedup, Summary};

/// Remove the later copies of repeated text from a corpus
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dedup --min-len 100 -o clean.jsonl.gz crawl.jsonl.gz")]
pub(in crate::cli) struct Args {
    /// Remove each byte that lies in a window of N bytes which also occurs wholly earlier
    #[arg(long, value_name = "N", value_parser = length)]
    min_len: usize,

    /// Write here instead of to standard output; .gz, .zst, .xz and .bz2 are compressed. OUT/ is a
    /// folder with a file for each input, as is any OUT for several documents that are whole files
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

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
    let input = args.docs.documents(args.threads)?;
    let mut dedup = args.memory.apply(Dedup::new(args.min_len).threads(args.threads.count()), Dedup::memory);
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
