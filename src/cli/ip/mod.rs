//! `strawl ip`.

mod grep;
mod list;
mod lookup;
mod sets;
mod table;

use std::path::PathBuf;

use self::table::TableFile;
use super::options::{Reading, refuse_overwriting};
use super::{Outcome, Output};
use crate::Result;
use crate::input::prefixes::Prefixes;
use crate::ip::{IpSet, IpTable};

/// Label IP addresses, search logs by network, and merge or subtract lists of networks
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl ip grep --annotate ip-ranges.json access.log")]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Build(BuildArgs),
    Lookup(lookup::Args),
    Grep(Box<grep::Args>),
    List(list::Args),
    Merge(sets::MergeArgs),
    /// Print the fewest prefixes for what is in the first table and in no other
    #[command(after_help = "Example:\n  strawl ip subtract 10.0.0.0/7 offices.csv")]
    Subtract(sets::CombineArgs),
    /// Print the fewest prefixes for what is in all the tables
    #[command(after_help = "Example:\n  strawl ip intersect --count ip-ranges.json offices.txt")]
    Intersect(sets::CombineArgs),
}

/// Save text tables as one table that opens at once
///
/// A row is a prefix, an address, ADDRESS/NETMASK or FIRST-LAST, and perhaps a label. CSV, JSON of
/// any shape, prefix-to-AS tables, the registries' delegated files, P2P and DAT block lists and
/// MaxMind DB files are read too.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl ip build -o networks.strawl ip-ranges.json offices.csv")]
struct BuildArgs {
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// The tables; NAME=FILE labels all of a file. Of two labels for a prefix, the later wins
    #[arg(value_name = "TABLE", default_value = "-")]
    tables: Vec<PathBuf>,

    /// Keep all labels of a prefix, joined by commas
    #[arg(long)]
    join_labels: bool,

    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    match args.command {
        Command::Build(args) => build(&args),
        Command::Lookup(args) => lookup::run(&args, out),
        Command::Grep(args) => grep::run(&args, out),
        Command::List(args) => list::run(&args, out),
        Command::Merge(args) => sets::merge(&args, out),
        Command::Subtract(args) => sets::combine(&args, IpSet::difference, out),
        Command::Intersect(args) => sets::combine(&args, IpSet::intersection, out),
    }
}

fn build(args: &BuildArgs) -> Result<Outcome> {
    let files = || args.tables.iter().map(|argument| TableFile::new(argument));
    table::refuse_stdin_twice(&args.tables)?;
    refuse_overwriting(&args.output, files().map(|file| file.path))?;
    let prefixes = files().fold(Prefixes::default(), |prefixes, file| file.add_to(prefixes));
    let builder = IpTable::builder().join_labels(args.join_labels);
    table::build(prefixes, builder, &args.reading.options()?)?.save(&args.output)?;
    Ok(Outcome::Done)
}
