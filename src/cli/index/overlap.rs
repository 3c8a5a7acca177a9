//! `strawl index overlap`.

use serde::Serialize;

use super::options::{Docs, Indexes, Origin, Workers, length, warn_of_skipped};
use crate::Result;
use crate::cli::options::Threads;
use crate::cli::output::{Text, warn};
use crate::cli::progress::Progress;
use crate::cli::{Outcome, Output};
use crate::index::{Index, Overlap, Span};
use crate::input::documents::Record;

/// Documents are answered together until they weigh this much, each counting as a little more
/// than its text.
const BATCH: usize = 1 << 20;

/// Say how much of each document the corpus holds: DOC, COVERED, LENGTH
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  strawl index overlap corpus.index --min-len 50 --field question test.jsonl"
)]
pub(super) struct Args {
    #[command(flatten)]
    indexes: Indexes,

    /// A byte is covered if it lies in a window of N bytes that the corpus holds
    #[arg(long, value_name = "N", value_parser = length)]
    min_len: usize,

    #[command(flatten)]
    docs: Docs,

    /// Print JSON Lines, with the covered spans and a document of the corpus that holds each
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    threads: Threads,
}

#[derive(Serialize)]
struct Covered<'a> {
    #[serde(flatten)]
    origin: Origin<'a>,
    covered: u64,
    length: usize,
    spans: Vec<Held<'a>>,
}

#[derive(Serialize)]
struct Held<'a> {
    start: u64,
    end: u64,
    #[serde(flatten)]
    origin: Origin<'a>,
    offset: u64,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    let index = args.indexes.open()?;
    let documents = args.docs.documents(args.threads)?;
    if crate::cli::process::output_file().is_some() {
        documents.protect_from("/dev/stdout".as_ref())?;
    }
    let (mut workers, mut doc, mut found) = (Workers::new(args.threads), 0, false);
    // Rows on a terminal are progress enough, and a bar would garble them.
    let bar = (!out.is_terminal()).then(Progress::new);
    let mut answer = |batch: Vec<Record>| -> Result<()> {
        let overlaps = workers.map(&batch, |record| index.overlap(&record.text, args.min_len));
        for (record, overlap) in batch.iter().zip(overlaps) {
            let overlap = overlap?;
            found |= overlap.covered > 0;
            if args.json {
                out.json(&row(&index, doc, record, &overlap))?;
            } else {
                out.row(&[&doc, &overlap.covered, &record.text.len()])?;
            }
            doc += 1;
        }
        bar.iter().for_each(|bar| bar.update(&format!("{doc} documents"), doc as u64, 0));
        Ok(())
    };
    let (mut batch, mut weight) = (Vec::new(), 0);
    let mut too_short = None;
    let skipped = documents.for_each(|record| {
        if (1..args.min_len).contains(&record.text.len()) {
            let line = record.line.map_or(String::new(), |line| format!(": line {line}"));
            too_short.get_or_insert_with(|| (format!("{}{line}", record.path.display()), 0)).1 += 1;
        }
        weight += record.text.len() + 64;
        batch.push(record);
        if weight < BATCH {
            return Ok(());
        }
        weight = 0;
        answer(std::mem::take(&mut batch))
    });
    // The documents before a bad record are answered, however they fell into batches.
    answer(batch)?;
    drop(bar);
    if let Some((first, count)) = too_short {
        let documents = if count > 1 {
            format!("{count} documents, of which this is the first, are")
        } else {
            "the document is".into()
        };
        warn(format_args!(
            "{first}: {documents} shorter than --min-len, and cannot be covered even by a whole copy"
        ));
    }
    warn_of_skipped(skipped?);
    Ok(Outcome::found(found))
}

fn row<'a>(index: &'a Index, doc: usize, record: &'a Record, overlap: &Overlap) -> Covered<'a> {
    let path = Some(Text(record.path.as_os_str().as_encoded_bytes()));
    let origin = Origin { doc, path, line: record.line, name: record.name.as_deref().map(Text) };
    let held = |&Span { start, end, document, offset }: &Span| Held {
        start,
        end,
        origin: Origin::of(index, document),
        offset,
    };
    let spans = overlap.spans.iter().map(held).collect();
    Covered { origin, covered: overlap.covered, length: record.text.len(), spans }
}
