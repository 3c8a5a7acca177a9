//! `strawl dict`.

mod build;
mod correct;
mod lookup;
mod query;
mod search;
mod suggest;

use super::{Outcome, Output};
use crate::Result;

/// Autocomplete, spelling correction and lookups, from a weighted list
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dict build -o words.strawl words.tsv\n  \
    strawl dict suggest words.strawl recie\n  strawl dict correct words.strawl 'teh recipie'")]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Build(build::Args),
    Suggest(suggest::Args),
    Correct(correct::Args),
    Get(lookup::GetArgs),
    Count(lookup::CountArgs),
    Complete(search::CompleteArgs),
    Fuzzy(search::FuzzyArgs),
    Prefixes(lookup::PrefixesArgs),
    Conflicts(lookup::ConflictsArgs),
    List(lookup::ListArgs),
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    match args.command {
        Command::Build(args) => build::run(args),
        Command::Suggest(args) => suggest::run(args, out),
        Command::Correct(args) => correct::run(args, out),
        Command::Get(args) => lookup::get(args, out),
        Command::Count(args) => lookup::count(args, out),
        Command::Complete(args) => search::complete(args, out),
        Command::Fuzzy(args) => search::fuzzy(args, out),
        Command::Prefixes(args) => lookup::prefixes(args, out),
        Command::Conflicts(args) => lookup::conflicts(args, out),
        Command::List(args) => lookup::list(args, out),
    }
}
