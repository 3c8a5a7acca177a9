//! `strawl index repeats`.

use serde::Serialize;

use super::options::{Indexes, Memory, Origin, length};
use crate::Result;
use crate::cli::options::Threads;
use crate::cli::output::Text;
use crate::cli::{Outcome, Output, progress};
use crate::index::{Repeat, RepeatSearch};

/// List the maximal repeats, longest first: LENGTH, COUNT, TEXT
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl index repeats corpus.index --min-len 200 --limit 20")]
pub(super) struct Args {
    #[command(flatten)]
    indexes: Indexes,

    /// The least length of a repeat, in bytes
    #[arg(long, value_name = "N", value_parser = length)]
    min_len: usize,

    /// Print only the N longest
    #[arg(long, value_name = "N")]
    limit: Option<usize>,

    /// Print JSON Lines, with each repeat's first occurrence
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    memory: Memory,

    #[command(flatten)]
    threads: Threads,
}

#[derive(Serialize)]
struct Repeated<'a> {
    length: usize,
    count: u64,
    text: Text<'a>,
    #[serde(flatten)]
    origin: Origin<'a>,
    offset: u64,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    let index = args.indexes.open()?;
    let search = index.repeats(args.min_len).threads(args.threads.count()).on_progress(progress::bar());
    let limit = args.limit.unwrap_or(usize::MAX);
    let repeats = args.memory.apply(search, RepeatSearch::memory).limit(limit).find_iter()?;
    let mut found = false;
    for Repeat { text, count, first } in repeats {
        found = true;
        let (length, text) = (text.len(), Text(text));
        if args.json {
            let origin = Origin::of(&index, first.document);
            out.json(&Repeated { length, count, text, origin, offset: first.offset })?;
        } else {
            out.row(&[&length, &count, &text])?;
        }
    }
    Ok(Outcome::found(found))
}
