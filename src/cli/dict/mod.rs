//! `strawl dict`.

mod build;
mod lookup;
mod query;
mod search;

use super::{Outcome, Output};
use crate::Result;

/// Complete, correct and count words from a weighted list
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dict build -o words.strawl words.tsv\n  \
    strawl dict complete words.strawl pre\n  strawl dict fuzzy words.strawl recieve")]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Build(build::Args),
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
        Command::Get(args) => lookup::get(args, out),
        Command::Count(args) => lookup::count(args, out),
        Command::Complete(args) => search::complete(args, out),
        Command::Fuzzy(args) => search::fuzzy(args, out),
        Command::Prefixes(args) => lookup::prefixes(args, out),
        Command::Conflicts(args) => lookup::conflicts(args, out),
        Command::List(args) => lookup::list(args, out),
    }
}
