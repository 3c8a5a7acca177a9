//! The queries that match exactly.

use std::ffi::OsString;
use std::io::Write;

use serde::Serialize;

use super::query::{Query, ToRow};
use crate::Result;
use crate::cli::options::Reading;
use crate::cli::output::Text;
use crate::cli::{Outcome, Output};
use crate::input::Entries;

/// Print WORD and WEIGHT for each word that is a key; exit 1 if one is not
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dict get words.strawl tea ten")]
pub(super) struct GetArgs {
    #[command(flatten)]
    query: Query,

    /// The words [default: one on each line of standard input]
    #[arg(value_name = "WORD")]
    words: Vec<OsString>,

    #[command(flatten)]
    reading: Reading,
}

pub(super) fn get(args: GetArgs, out: &mut Output) -> Result<Outcome> {
    let (dictionary, options) = (args.query.open()?, args.reading.options()?);
    let mut all_found = true;
    let mut answer = |word: &[u8], out: &mut Output| {
        let entries = dictionary.namesakes(word);
        all_found &= !entries.is_empty();
        entries.iter().try_for_each(|entry| args.query.print(entry.row(), out))
    };
    for word in &args.words {
        answer(word.as_encoded_bytes(), out)?;
    }
    if args.words.is_empty() {
        let mut lines = Entries::open("-", &options)?;
        while let Some((_, word)) = lines.next_line()? {
            answer(word, out)?;
            if lines.may_wait() {
                out.flush()?;
            }
        }
    }
    Ok(Outcome::found(all_found))
}

/// Print the number of keys that begin with PREFIX; exit 1 if it is 0
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dict count words.strawl te")]
pub(super) struct CountArgs {
    #[command(flatten)]
    query: Query,

    /// The prefix [default: the empty one, which counts every key]
    prefix: Option<OsString>,
}

pub(super) fn count(args: CountArgs, out: &mut Output) -> Result<Outcome> {
    #[derive(Serialize)]
    struct Count<'a> {
        prefix: Text<'a>,
        count: u64,
    }
    let prefix = args.prefix.unwrap_or_default().into_encoded_bytes();
    let count = args.query.open()?.count(&prefix);
    if args.query.json { out.json(&Count { prefix: Text(&prefix), count }) } else { out.row(&[&count]) }?;
    Ok(Outcome::found(count > 0))
}

/// Print WORD and WEIGHT for the keys that TEXT begins with, shortest first
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dict prefixes words.strawl innermost")]
pub(super) struct PrefixesArgs {
    #[command(flatten)]
    query: Query,

    /// The text
    text: OsString,
}

pub(super) fn prefixes(args: PrefixesArgs, out: &mut Output) -> Result<Outcome> {
    args.query.print_all(args.query.open()?.prefixes(args.text.as_encoded_bytes()), out)
}

/// Print KEY and NEXT for each key that begins the next key; exit 1 if none does
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dict conflicts phone-numbers.strawl")]
pub(super) struct ConflictsArgs {
    #[command(flatten)]
    query: Query,
}

pub(super) fn conflicts(args: ConflictsArgs, out: &mut Output) -> Result<Outcome> {
    #[derive(Serialize)]
    struct Conflict<'a> {
        key: Text<'a>,
        next: Text<'a>,
    }
    let mut found = false;
    for (key, next) in args.query.open()?.conflicts() {
        let (key, next) = (Text(&key.key), Text(&next.key));
        if args.query.json { out.json(&Conflict { key, next }) } else { out.row(&[&key, &next]) }?;
        found = true;
    }
    Ok(Outcome::found(found))
}

/// Print WORD and WEIGHT for the keys that begin with PREFIX, in byte order
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dict list words.strawl te")]
pub(super) struct ListArgs {
    #[command(flatten)]
    query: Query,

    /// The prefix [default: the empty one, which lists every key]
    prefix: Option<OsString>,
}

pub(super) fn list(args: ListArgs, out: &mut Output) -> Result<Outcome> {
    args.query.print_all(args.query.open()?.list(args.prefix.unwrap_or_default().as_encoded_bytes()), out)
}
