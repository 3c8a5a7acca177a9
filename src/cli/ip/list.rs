//! `strawl ip list`.

use std::borrow::Cow;
use std::io::Write;
use std::path::PathBuf;

use super::sets::write_prefix;
use super::table::{self, TableFile};
use crate::Result;
use crate::cli::options::Reading;
use crate::cli::output::Text;
use crate::cli::{Outcome, Output};

/// Print each PREFIX of a table and its LABEL, as `ip build` reads them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl ip list ip-ranges.json | grep us-east-1")]
pub(super) struct Args {
    /// A built table or a text table
    #[arg(default_value = "-")]
    table: PathBuf,

    /// Print JSON Lines: prefix and label
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: Reading,
}

#[derive(serde::Serialize)]
struct Entry<'a> {
    prefix: String,
    label: Option<Text<'a>>,
}

pub(super) fn run(args: &Args, out: &mut Output) -> Result<Outcome> {
    let table = table::load(TableFile::new(&args.table), &args.reading.options()?)?;
    table.verify()?;
    for entry in table.entries() {
        let label = entry.label();
        if args.json {
            let label = (!label.is_empty()).then_some(Text(label));
            out.json(&Entry { prefix: entry.prefix().to_string(), label })?;
        } else if label.is_empty() {
            write_prefix(entry.prefix(), b'\n', out)?;
        } else {
            write_prefix(entry.prefix(), b'\t', out)?;
            if out.is_terminal() {
                out.row(&[&Text(label)])?;
            } else {
                out.write_all(&quoted_if_needed(label))?;
                out.write_all(b"\n")?;
            }
        }
    }
    Ok(Outcome::Done)
}

/// Quotes a label as a table's cell, if a part of it could be read as a comment, another cell or another line.
fn quoted_if_needed(label: &[u8]) -> Cow<'_, [u8]> {
    if !label.iter().any(|byte| b"\t\n\r\"#;".contains(byte)) {
        return label.into();
    }
    let doubled = label.split(|&byte| byte == b'"').collect::<Vec<_>>().join(&b"\"\""[..]);
    [b"\"", &doubled[..], b"\""].concat().into()
}
