//! `strawl ip grep`.

use std::path::PathBuf;

use crate::cli::options::{INPUT, Reading, Threads};
use crate::cli::search::{Flags, Paths, Style};
use crate::cli::{Outcome, Output};
use crate::search::Searcher;
use crate::{Error, Result};

/// Print the lines that hold an address of the table
#[derive(clap::Args)]
#[command(disable_help_flag = true)]
#[command(after_help = "Examples:\n  strawl ip grep --annotate ip-ranges.json access.log.gz\n  \
    strawl ip grep -vc offices.txt auth.log")]
pub(super) struct Args {
    /// A built table or a text table
    table: PathBuf,

    /// The files. None, or -, is standard input
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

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
    let is_stdin = |path: &PathBuf| path.as_os_str() == "-";
    if is_stdin(&args.table) && (args.paths.is_empty() || args.paths.iter().any(is_stdin)) {
        return Err(Error::invalid("the table and the text cannot both come from standard input"));
    }
    let input = args.reading.options()?;
    let table = super::table::load(std::slice::from_ref(&args.table), &input)?;
    let searcher = Searcher::for_networks(&table).threads(args.threads.count());
    let style = Style { json: args.json, annotate: args.annotate, count_matches: false };
    Ok(args.flags.print(searcher, Paths::Each(&args.paths), &input, style, std::slice::from_mut(out))?.0)
}
