//! `strawl dict suggest`.

use std::ffi::OsString;

use super::search::{Search, distance};
use crate::Result;
use crate::cli::{Outcome, Output};
use crate::error::InFile;

/// Search as you type: print KEY, EDITS and WEIGHT for the best entries that begin like TEXT
///
/// An entry is also found by its aliases and its later words, if the dictionary was built with
/// those. Fewer edits come first, then the start of a name before a later word, then heavier entries.
///
/// Without TEXT, each line of standard input is one, and is answered at once. An empty line ends
/// each answer; with --json, each answer is one line.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dict suggest cities.strawl 'san jo' --where country=CR --json")]
pub(super) struct Args {
    #[command(flatten)]
    search: Search,

    /// What has been typed so far [default: one on each line of standard input]
    text: Option<OsString>,

    /// Allow D edits, from 0 to 3 [default: none below three characters, one up to five, then two]
    #[arg(long, value_name = "D", value_parser = distance())]
    fuzzy: Option<usize>,

    /// Keep only the rows with this cell; several values for one column are alternatives
    #[arg(long = "where", value_name = "NAME=VALUE", value_parser = condition)]
    conditions: Vec<(String, String)>,
}

fn condition(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write a column's name, then '=' and the cell")?;
    Ok((name.to_owned(), value.to_owned()))
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    let mut suggester = args.search.query.open()?.suggester();
    if let Some(distance) = args.fuzzy {
        suggester = suggester.distance(distance)?;
    }
    for (name, value) in &args.conditions {
        suggester = suggester.filter(name, value).in_file(&args.search.query.path)?;
    }
    args.search.answer(args.text, out, |text| suggester.suggest(text, args.search.limit))
}
