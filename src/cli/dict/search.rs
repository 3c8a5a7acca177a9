//! Completion and fuzzy search, for one query or for a stream of them.

use std::ffi::OsString;

use clap::builder::RangedU64ValueParser;
use serde::Serialize;

use super::query::{Query, Row, ToRow, answer_each_line};
use crate::Result;
use crate::cli::options::Reading;
use crate::cli::output::{Text, warn};
use crate::cli::{Outcome, Output};
use crate::dict::{Dictionary, MAX_DISTANCE};

pub(super) fn distance() -> RangedU64ValueParser<usize> {
    (0..=MAX_DISTANCE as u64).into()
}

#[derive(clap::Args)]
pub(super) struct Search {
    #[command(flatten)]
    pub query: Query,

    /// Print at most this many keys
    #[arg(short = 'k', long, value_name = "N", default_value_t = 10)]
    pub limit: usize,

    #[command(flatten)]
    reading: Reading,
}

/// Print WORD and WEIGHT for the heaviest keys that begin with PREFIX
///
/// Without PREFIX, each line of standard input is one, and is answered at once. An empty line
/// ends each answer; with --json, each answer is one line.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dict complete words.strawl pre -k 5\n  \
    strawl dict complete words.strawl recie --fuzzy 1")]
pub(super) struct CompleteArgs {
    #[command(flatten)]
    search: Search,

    /// The prefix [default: one on each line of standard input]
    prefix: Option<OsString>,

    /// Allow up to D edits in the prefix, from 0 to 3
    #[arg(long, value_name = "D", value_parser = distance())]
    fuzzy: Option<usize>,

    /// With --fuzzy: count swapping two neighbours as one edit
    #[arg(long, requires = "fuzzy")]
    transpositions: bool,

    /// Shorten the prefix until it has a completion
    #[arg(long, conflicts_with = "fuzzy")]
    nearest: bool,
}

pub(super) fn complete(args: CompleteArgs, out: &mut Output) -> Result<Outcome> {
    let dictionary = args.search.query.open()?.with_transpositions(args.transpositions);
    let limit = args.search.limit;
    args.search.answer(args.prefix, out, |prefix| match args.fuzzy {
        Some(distance) => dictionary.complete_fuzzy(prefix, distance, limit),
        None if args.nearest => Ok(dictionary.complete_nearest(prefix, limit)),
        None => Ok(dictionary.complete(prefix, limit)),
    })
}

/// Print WORD, DISTANCE and WEIGHT for the keys nearest to WORD, the heaviest first
///
/// Without WORD, each line of standard input is one, and is answered at once. An empty line ends
/// each answer; with --json, each answer is one line.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dict fuzzy words.strawl recieve -d 2 -k 3")]
pub(super) struct FuzzyArgs {
    #[command(flatten)]
    search: Search,

    /// The word [default: one on each line of standard input]
    word: Option<OsString>,

    /// Allow up to D characters to be inserted, deleted or replaced, from 0 to 3
    #[arg(short, long, value_name = "D", default_value_t = 2, value_parser = distance())]
    distance: usize,

    /// Count swapping two neighbours as one edit
    #[arg(long)]
    transpositions: bool,
}

pub(super) fn fuzzy(args: FuzzyArgs, out: &mut Output) -> Result<Outcome> {
    let dictionary = args.search.query.open()?.with_transpositions(args.transpositions);
    if let Some(word) = args.word.as_ref().filter(|_| !args.transpositions && args.search.limit > 0) {
        hint_at_transpositions(&dictionary, word.as_encoded_bytes(), args.distance)?;
    }
    args.search.answer(args.word, out, |word| dictionary.fuzzy(word, args.distance, args.search.limit))
}

/// Warns if the best key is out of reach only because a swap counts as two edits.
fn hint_at_transpositions(dictionary: &Dictionary, word: &[u8], distance: usize) -> Result<()> {
    let Some(best) = dictionary.with_transpositions(true).fuzzy(word, distance, 1)?.pop() else {
        return Ok(());
    };
    // Each swap becomes two edits, so the key is at most twice as far without them.
    let is_missed = 2 * best.distance() > distance
        && !dictionary.fuzzy(word, distance, usize::MAX)?.iter().any(|near| near.key() == best.key());
    if is_missed {
        let key = String::from_utf8_lossy(best.key());
        warn(format_args!(
            "--transpositions would find '{key:.80}': it counts swapped neighbours as one edit"
        ));
    }
    Ok(())
}

#[derive(Serialize)]
struct Answer<'a> {
    query: Text<'a>,
    results: Vec<Row<'a>>,
}

impl Search {
    /// Answers the argument or, without one, each line of standard input.
    pub(super) fn answer<T: ToRow>(
        &self,
        argument: Option<OsString>,
        out: &mut Output,
        search: impl Fn(&[u8]) -> Result<Vec<T>>,
    ) -> Result<Outcome> {
        let options = self.reading.options()?;
        let print = |results: &[T], out: &mut Output| {
            results.iter().try_for_each(|one| self.query.print(one.row(), out))
        };
        if let Some(query) = argument {
            let results = search(query.as_encoded_bytes())?;
            print(&results, out)?;
            return Ok(Outcome::found(!results.is_empty()));
        }
        let mut found = false;
        let has_refused = answer_each_line(&self.query, &options, out, |query, out| {
            let searched = search(query);
            let results = searched.as_deref().unwrap_or_default();
            found |= !results.is_empty();
            if self.query.json {
                out.json(&Answer { query: Text(query), results: results.iter().map(T::row).collect() })?;
            } else {
                print(results, out)?;
            }
            Ok(searched.err())
        })?;
        Ok(if has_refused { Outcome::Failed } else { Outcome::found(found) })
    }
}
