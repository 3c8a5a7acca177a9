//! `strawl compile`.

use std::path::PathBuf;

use super::list::List;
use crate::cli::Outcome;
use crate::cli::options::{Reading, refuse_overwriting};
use crate::find::{Boundary, Set};
use crate::{Error, Result};

/// Save a list of patterns as a set that `find --set` opens at once
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl compile -i -f domains.txt -o domains.strawl\n  \
    strawl find --set domains.strawl proxy.log")]
pub(in crate::cli) struct Args {
    /// Write the set to FILE
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    list: List,
}

pub(in crate::cli) fn run(args: Args) -> Result<Outcome> {
    if args.list.is_empty() {
        return Err(Error::invalid("no patterns: give -f LIST"));
    }
    refuse_overwriting(&args.output, args.list.inputs())?;
    // A pattern that is too short for its edits is fine with -x, which is not known yet.
    let builder =
        Set::builder().boundary(if args.list.ngrams.is_some() { Boundary::Anywhere } else { Boundary::Line });
    args.list.load(builder, &args.reading.options()?, true)?.save(&args.output)?;
    Ok(Outcome::Done)
}
