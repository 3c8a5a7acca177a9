//! `strawl ip lookup`.

use std::ffi::OsString;
use std::fmt::Write as _;
use std::io::Write;
use std::path::PathBuf;

use super::table::{self, TableFile};
use crate::cli::options::Reading;
use crate::cli::output::{self, Text};
use crate::cli::{Outcome, Output};
use crate::input::{Entries, Options};
use crate::ip::{IpTable, Prefix, parse};
use crate::{Error, Result};

/// Print ADDRESS, its longest PREFIX and that prefix's LABEL, with - for what is absent
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cut -d' ' -f1 access.log | strawl ip lookup networks.strawl\n\n\
    Exit status: 0 if an address was found, 1 if none was, 2 if one was not valid.")]
pub(super) struct Args {
    /// A built table or a text table
    table: PathBuf,

    /// Addresses, or prefixes that an entry must hold whole; - reads them from standard input
    #[arg(value_name = "ADDRESS", default_value = "-")]
    addresses: Vec<OsString>,

    /// Print JSON Lines: address, prefix and label
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: Reading,
}

#[derive(serde::Serialize)]
struct Answer<'a> {
    address: Text<'a>,
    prefix: Option<&'a str>,
    label: Option<Text<'a>>,
}

pub(super) fn run(args: &Args, out: &mut Output) -> Result<Outcome> {
    let file = TableFile::new(&args.table);
    if file.is_stdin() && args.addresses.iter().any(|address| address == "-") {
        return Err(Error::invalid("the table and the addresses cannot both come from standard input"));
    }
    let options = args.reading.options()?;
    let table = table::load(file, &options)?;
    let mut lookup =
        Lookup { table, json: args.json, out, prefix: String::new(), found: false, failed: false };
    for address in &args.addresses {
        if address == "-" {
            lookup.answer_stdin(&options)?;
        } else {
            lookup.answer(address.as_encoded_bytes(), |error| error)?;
        }
    }
    Ok(if lookup.failed { Outcome::Failed } else { Outcome::found(lookup.found) })
}

struct Lookup<'a> {
    table: IpTable,
    json: bool,
    out: &'a mut Output,
    prefix: String,
    found: bool,
    failed: bool,
}

impl Lookup<'_> {
    fn answer_stdin(&mut self, options: &Options) -> Result<()> {
        self.out.flush()?;
        let mut lines = Entries::open("-", options)?.allow_padding();
        let name = lines.name().to_owned();
        while let Some((line, text)) = lines.next_line()? {
            if !text.starts_with(b"#") {
                self.answer(text, |error| error.in_file(&name).at_line(line))?;
            }
            if lines.may_wait() {
                self.out.flush()?;
            }
        }
        Ok(())
    }

    /// Prints the answer. A query that is not valid is reported, and does not stop the others.
    fn answer(&mut self, text: &[u8], locate: impl FnOnce(Error) -> Error) -> Result<()> {
        let text = text.trim_ascii();
        let found = match query(text) {
            Ok(query) => self.table.lookup_prefix(query),
            Err(error) => {
                self.failed = true;
                output::note_failure();
                self.out.flush()?;
                output::report(locate(error));
                return Ok(());
            }
        };
        self.found |= found.is_some();
        self.prefix.clear();
        let prefix =
            found.and_then(|found| write!(self.prefix, "{}", found.prefix()).ok()).map(|()| &*self.prefix);
        let label = found.map(|found| found.label()).filter(|label| !label.is_empty()).map(Text);
        if self.json {
            self.out.json(&Answer { address: Text(text), prefix, label })?;
        } else {
            self.out.row(&[&Text(text), &prefix.unwrap_or("-"), &label.unwrap_or(Text(b"-"))])?;
        }
        Ok(())
    }
}

/// A prefix, or an address as logs write it: perhaps in quotes or brackets, with a zone or a port.
fn query(text: &[u8]) -> Result<Prefix> {
    parse::prefix(text).map(|(prefix, _)| prefix).or_else(|error| {
        let text = text.strip_prefix(b"\"").and_then(|text| text.strip_suffix(b"\"")).unwrap_or(text);
        let host = match text.iter().rposition(|&byte| byte == b':').map(|colon| text.split_at(colon)) {
            Some((host, port))
                if port[1..].iter().all(u8::is_ascii_digit)
                    && (host.ends_with(b"]") || !host.contains(&b':')) =>
            {
                host
            }
            _ => text,
        };
        let host = host.strip_prefix(b"[").and_then(|host| host.strip_suffix(b"]")).unwrap_or(host);
        let zoneless = host.split(|&byte| byte == b'%').next().filter(|_| !host.contains(&b'/'));
        zoneless.and_then(parse::try_address).map(Prefix::from).ok_or(error)
    })
}
