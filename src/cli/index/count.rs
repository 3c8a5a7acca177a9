//! `strawl index count`.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;

use super::options::{Indexes, Workers};
use crate::cli::options::{Reading, Threads};
use crate::cli::output::Text;
use crate::cli::progress::Progress;
use crate::cli::{Outcome, Output};
use crate::input::Entries;
use crate::{Error, Result};

/// Count each query's occurrences, overlaps included: COUNT, QUERY
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl index count corpus.index 'to be' 'not to be'")]
pub(super) struct Args {
    #[command(flatten)]
    indexes: Indexes,

    /// The strings to count [default: the lines of standard input]
    #[arg(value_name = "QUERY")]
    queries: Vec<OsString>,

    /// Count each line of this file
    #[arg(short = 'f', long = "file", value_name = "LIST")]
    lists: Vec<PathBuf>,

    /// Print JSON Lines
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    threads: Threads,
}

#[derive(Serialize)]
struct Counted<'a> {
    count: u64,
    query: Text<'a>,
}

pub(super) fn run(mut args: Args, out: &mut Output) -> Result<Outcome> {
    if args.queries.iter().any(|query| query.is_empty()) {
        return Err(Error::invalid("a query is empty"));
    }
    if args.queries.is_empty() && args.lists.is_empty() {
        args.lists.push("-".into());
    }
    let index = args.indexes.open()?;
    let (mut workers, mut found) = (Workers::new(args.threads), false);
    // Rows on a terminal are progress enough, and a bar would garble them.
    let bar = (!out.is_terminal()).then(Progress::new);
    let size: u64 = args.lists.iter().map(|list| list.metadata().map_or(0, |about| about.len())).sum();
    let (mut answered, mut read) = (0, 0);
    let mut answer = |batch: Vec<Vec<u8>>| -> Result<()> {
        for (count, query) in workers.map(&batch, |query| index.count(query)).into_iter().zip(&batch) {
            found |= count > 0;
            let query = Text(query);
            if args.json { out.json(&Counted { count, query })? } else { out.row(&[&count, &query])? }
        }
        answered += batch.len();
        read += batch.iter().map(|query| query.len() as u64 + 1).sum::<u64>();
        // A pipe or an archive gives more than its size, and then only the count means anything.
        let total = if read <= size { size } else { 0 };
        bar.iter().for_each(|bar| bar.update(&format!("{answered} queries"), read, total));
        Ok(out.flush()?)
    };
    answer(args.queries.into_iter().map(OsString::into_encoded_bytes).collect())?;
    for list in &args.lists {
        let (mut lines, mut batch) = (Entries::open(list, &args.reading.options()?)?, Vec::new());
        while let Some((_, query)) = lines.next_line()? {
            batch.push(query.to_vec());
            if lines.may_wait() {
                answer(std::mem::take(&mut batch))?;
            }
        }
        answer(batch)?;
    }
    Ok(Outcome::found(found))
}
