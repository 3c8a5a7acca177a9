//! `strawl ip grep`.

use std::path::PathBuf;

use super::table::{self, TableFile};
use crate::cli::options::{INPUT, Reading, Threads};
use crate::cli::search::{Flags, Paths, Style};
use crate::cli::{Outcome, Output};
use crate::input::Options;
use crate::input::prefixes::Prefixes;
use crate::ip::IpTable;
use crate::search::Searcher;
use crate::{Error, Result};

/// Print the lines that hold an address of the table
#[derive(clap::Args)]
#[command(disable_help_flag = true)]
#[command(override_usage = "strawl ip grep [OPTIONS] TABLE [PATH]...\n       \
    strawl ip grep [OPTIONS] (-e NETWORK)... [PATH]...")]
#[command(after_help = "Examples:\n  strawl ip grep --annotate ip-ranges.json access.log.gz\n  \
    strawl ip grep -vc offices.txt auth.log")]
pub(super) struct Args {
    /// A built table or a text table, unless -e is given; then the files. None, or -, is standard input
    #[arg(value_name = "PATH", required_unless_present = "networks")]
    operands: Vec<PathBuf>,

    /// Search for this address, prefix or range, in place of a table. May be repeated
    #[arg(short = 'e', long = "network", value_name = "NETWORK", value_delimiter = ',')]
    networks: Vec<String>,

    /// Append a tab and the label for each listed address
    #[arg(long, conflicts_with = "json")]
    annotate: bool,

    /// Print JSON Lines: an object for each listed address, with its prefix and label
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    flags: Flags,
    #[command(flatten, next_help_heading = INPUT)]
    reading: Reading,
    #[command(flatten, next_help_heading = "Options")]
    threads: Threads,
}

pub(super) fn run(args: &Args, out: &mut Output) -> Result<Outcome> {
    let input = args.reading.options()?;
    let (table, paths) = args.table_and_paths(&input)?;
    let searcher = Searcher::for_networks(&table).threads(args.threads.count());
    let style = Style { json: args.json, annotate: args.annotate, count_matches: false };
    Ok(args.flags.print(searcher, Paths::Each(paths), &input, style, std::slice::from_mut(out))?.0)
}

impl Args {
    /// Loads the table, and returns it with the files to search.
    fn table_and_paths(&self, input: &Options) -> Result<(IpTable, &[PathBuf])> {
        match self.operands.split_first() {
            Some((first, paths)) if self.networks.is_empty() => {
                let file = TableFile::new(first);
                if file.is_stdin() && (paths.is_empty() || paths.iter().any(|path| path.as_os_str() == "-")) {
                    return Err(Error::invalid(
                        "the table and the text cannot both come from standard input",
                    ));
                }
                Ok((table::load(file, input)?, paths))
            }
            _ => {
                let networks = self.networks.iter().fold(Prefixes::default(), Prefixes::network);
                Ok((table::build(networks, IpTable::builder(), input)?, &self.operands))
            }
        }
    }
}
