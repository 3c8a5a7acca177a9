//! `strawl ip`.

mod grep;
mod lookup;
mod table;

use std::path::PathBuf;

use super::options::{Reading, refuse_overwriting};
use super::{Outcome, Output};
use crate::Result;

/// Label IP addresses by their longest prefix, and search logs by network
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

    /// The tables; where they give a prefix two labels, the later wins
    #[arg(value_name = "TABLE", default_value = "-")]
    tables: Vec<PathBuf>,

    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    match args.command {
        Command::Build(args) => {
            refuse_overwriting(&args.output, &args.tables)?;
            table::load(&args.tables, &args.reading.options()?)?.save(&args.output)?;
            Ok(Outcome::Done)
        }
        Command::Grep(args) => grep::run(&args, out),
        Command::Lookup(args) => lookup::run(&args, out),
    }
}
