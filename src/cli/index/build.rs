//! `strawl index build`.

use std::path::PathBuf;

use super::options::{Docs, Memory, warn_of_skipped};
use crate::Result;
use crate::cli::options::Threads;
use crate::cli::{Outcome, progress};
use crate::index::{Builder, Index};
use crate::store::AtomicFile;

/// Build the index of a corpus
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  strawl index build -o corpus.index --field body --memory 8G crawl/*.jsonl.zst"
)]
pub(super) struct Args {
    /// The file to write; it takes 5 bytes for each byte of text
    #[arg(short, long, value_name = "INDEX")]
    output: PathBuf,

    #[command(flatten)]
    docs: Docs,

    #[command(flatten)]
    memory: Memory,

    #[command(flatten)]
    threads: Threads,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let documents = args.docs.documents(args.threads)?;
    documents.protect_from(&args.output)?;
    // An output that cannot be written is better found before the corpus is read.
    drop(AtomicFile::create(&args.output)?);
    let builder = Index::builder().threads(args.threads.count()).on_progress(progress::bar());
    let mut builder = args.memory.apply(builder, Builder::memory);
    let skipped = builder.add_files(&documents)?;
    builder.save(&args.output)?;
    warn_of_skipped(skipped);
    Ok(Outcome::Done)
}
