//! `strawl index locate`.

use std::ffi::OsString;

use serde::Serialize;

use super::options::{Indexes, Origin};
use crate::cli::options::Threads;
use crate::cli::output::Text;
use crate::cli::{Outcome, Output};
use crate::unicode::floor_char_boundary;
use crate::{Error, Result};

/// List a query's occurrences in ascending order: DOC, OFFSET
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl index locate corpus.index 'not to be' --limit 10 --context 30")]
pub(super) struct Args {
    #[command(flatten)]
    indexes: Indexes,

    /// The string to find
    query: OsString,

    /// Print only the first N hits
    #[arg(long, value_name = "N")]
    limit: Option<usize>,

    /// Add each hit's text, with up to N bytes on either side
    #[arg(long, value_name = "N")]
    context: Option<usize>,

    /// Print JSON Lines, with each document's file, line and name
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    _threads: Threads,
}

#[derive(Serialize)]
struct Located<'a> {
    #[serde(flatten)]
    origin: Origin<'a>,
    offset: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    context: Option<Text<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    context_offset: Option<usize>,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    let query = args.query.as_encoded_bytes();
    if query.is_empty() {
        return Err(Error::invalid("the query is empty"));
    }
    let index = args.indexes.open()?;
    let mut hits = index.locate(query).peekable();
    let found = hits.peek().is_some();
    for hit in hits.take(args.limit.unwrap_or(usize::MAX)) {
        let shown = args.context.zip(index.document(hit.document));
        let shown =
            shown.map(|(margin, document)| around(document.text, hit.offset as usize, query.len(), margin));
        let (context_offset, context) = shown.unzip();
        match context {
            _ if args.json => {
                let origin = Origin::of(&index, hit.document);
                out.json(&Located { origin, offset: hit.offset, context, context_offset })?;
            }
            Some(context) => out.row(&[&hit.document, &hit.offset, &context])?,
            None => out.row(&[&hit.document, &hit.offset])?,
        }
    }
    Ok(Outcome::found(found))
}

/// The hit and the whole characters within `margin` bytes of it, and where they start.
fn around(text: &[u8], offset: usize, len: usize, margin: usize) -> (usize, Text<'_>) {
    let hit = offset.min(text.len())..text.len().min(offset + len);
    let whole = |&start: &usize| floor_char_boundary(text, start) == start;
    let start = (hit.start.saturating_sub(margin)..hit.start).find(whole).unwrap_or(hit.start);
    let end = floor_char_boundary(text, hit.end.saturating_add(margin).min(text.len())).max(hit.end);
    (start, Text(&text[start..end]))
}
