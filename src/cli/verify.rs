//! `strawl verify`.

use std::path::{Path, PathBuf};

use super::output::{self, Text};
use super::{Outcome, Output};
use crate::Result;
use crate::find::Set;
use crate::store::{Kind, Saved};

/// Check every byte of saved files: sets, indexes, dictionaries and prefix tables
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl verify domains.strawl")]
pub(super) struct Args {
    /// The files
    #[arg(value_name = "FILE", required = true)]
    paths: Vec<PathBuf>,

    /// Print a JSON object for each file that is whole: its path and kind
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    let mut outcome = Outcome::Done;
    for path in &args.paths {
        let name = Text(path.as_os_str().as_encoded_bytes());
        match verify(path) {
            Ok(kind) if args.json => out.json(&serde_json::json!({ "path": name, "kind": kind.name() }))?,
            Ok(kind) => out.row(&[&name, &kind.name(), &"ok"])?,
            Err(error) => {
                output::fail(error);
                outcome = Outcome::Failed;
            }
        }
    }
    Ok(outcome)
}

fn verify(path: &Path) -> Result<Kind> {
    let saved = Saved::open(path)?;
    let kind = saved.kind();
    match kind {
        Kind::Set => Set::from_saved(saved)?.verify(),
        Kind::Index => crate::index::Index::from_saved(saved)?.verify(),
        Kind::Dictionary => crate::dict::Dictionary::from_saved(saved)?.verify(),
        Kind::IpTable => crate::ip::IpTable::from_saved(saved)?.verify(),
    }?;
    Ok(kind)
}
