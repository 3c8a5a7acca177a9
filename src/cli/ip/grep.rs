//! `strawl ip grep`.

use std::path::{Path, PathBuf};

use serde_json::value::RawValue;

use super::table::{self, TableFile};
use crate::cli::options::{INPUT, Reading, Threads};
use crate::cli::output::Text;
use crate::cli::search::{Destinations, Flags, Printing, Search, Shape};
use crate::cli::{Outcome, Output};
use crate::input::Options;
use crate::input::prefixes::Prefixes;
use crate::ip::IpTable;
use crate::search::{Columns, LabelTally, Searcher, Totals};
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
    #[arg(long, conflicts_with_all = ["passthru", "vimgrep"])]
    json: bool,

    /// Print these keys of --json as a table, such as line,text,label
    #[arg(long, value_name = "KEYS", conflicts_with_all = ["json", "annotate", "tally", "passthru", "vimgrep"])]
    print: Option<Columns>,

    /// Print how often the addresses of each label occur, most first
    #[arg(long, conflicts_with_all = ["annotate", "invert_match", "count", "files_with_matches", "files_without_match"])]
    #[arg(conflicts_with_all = ["only_matching", "passthru", "vimgrep", "rest"])]
    tally: bool,

    /// With --tally: print the sum of this field over each label's records
    #[arg(long, value_name = "FIELD", requires = "tally")]
    sum: Option<String>,

    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    destinations: Destinations,
    #[command(flatten, next_help_heading = INPUT)]
    reading: Reading,
    #[command(flatten, next_help_heading = None)]
    threads: Threads,
}

pub(super) fn run(args: &Args, stdout: &mut Output) -> Result<Outcome> {
    let input = args.reading.options()?;
    let table_file = args.operands.first().map(|first| TableFile::new(first).path);
    let inputs: Vec<&Path> = args.operands.iter().map(PathBuf::as_path).chain(table_file).collect();
    args.destinations.check(&inputs, false)?;
    let (table, paths) = args.table_and_paths(&input)?;
    let searcher = Searcher::for_networks(&table).threads(args.threads.count());
    let searcher = args.sum.iter().fold(searcher, |searcher, field| searcher.expect_field(field));
    let search = Search::new(&args.flags, searcher, paths, &input)?;
    let shape = match &args.print {
        Some(columns) => Shape::Table(columns.clone()),
        None if args.json => Shape::Json,
        None if args.annotate => Shape::Labelled,
        None => Shape::Text,
    };
    let mut printing = Printing::new(&args.flags, shape, false);
    let mut opened = args.destinations.open(&search, &mut printing, args.tally, (paths, &input), stdout)?;
    let searched = if args.tally {
        tally(args, &table, search, opened.outputs.only()?)
    } else {
        search.print(&printing, &mut opened.outputs, opened.rest.as_mut())
    };
    Ok(args.destinations.finish(opened, searched)?.0)
}

#[derive(serde::Serialize)]
struct Total<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<&'a RawValue>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sum: Option<&'a RawValue>,
    label: Text<'a>,
}

fn tally(args: &Args, table: &IpTable, search: Search, out: &mut Output) -> Result<(Outcome, Totals)> {
    let mut tally = args.sum.iter().fold(LabelTally::new(table), |tally, field| tally.sum(field));
    let searched = search.run(true, &mut tally)?;
    let totals = tally.totals()?;
    for (label, amount) in totals.iter().filter(|_| !args.flags.quiet) {
        if args.json {
            let number = RawValue::from_string(amount.to_string()).expect("an amount is a number of JSON");
            let [count, sum] =
                [args.sum.is_none(), args.sum.is_some()].map(|is_it| is_it.then_some(&*number));
            out.json(&Total { count, sum, label: Text(label) })?;
        } else {
            out.row(&[&amount.to_string(), &Text(label)])?;
        }
    }
    let outcome = if searched.errors() > 0 { Outcome::Failed } else { Outcome::found(!totals.is_empty()) };
    Ok((outcome, searched))
}

impl Args {
    /// Loads the table, and returns it with the files to search.
    fn table_and_paths(&self, input: &Options) -> Result<(IpTable, &[PathBuf])> {
        let prefixes = Prefixes::default().label_ranges(self.tally);
        match self.operands.split_first() {
            Some((first, paths)) if self.networks.is_empty() => {
                let file = TableFile::new(first);
                if file.is_stdin() && (paths.is_empty() || paths.iter().any(|path| path.as_os_str() == "-")) {
                    return Err(Error::invalid(
                        "the table and the text cannot both come from standard input",
                    ));
                }
                Ok((table::build(file.add_to(prefixes), IpTable::builder(), input)?, paths))
            }
            _ => {
                let networks = self.networks.iter().fold(prefixes, Prefixes::network);
                Ok((table::build(networks, IpTable::builder(), input)?, &self.operands))
            }
        }
    }
}
