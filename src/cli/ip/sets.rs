//! `strawl ip merge`, `subtract` and `intersect`.

use std::io::{self, Write};
use std::net::IpAddr;
use std::path::PathBuf;
use std::slice;

use super::table::{load_set, refuse_stdin_twice};
use crate::Result;
use crate::cli::options::Reading;
use crate::cli::{Outcome, Output};
use crate::ip::{IpSet, Prefix};

/// 2¹²⁸, which no integer type holds.
const ALL_OF_IPV6: &str = "340282366920938463463374607431768211456";

/// Print the fewest prefixes that hold the addresses of all the tables
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl ip merge offices.txt offices.csv 192.0.2.0/24")]
pub(super) struct MergeArgs {
    /// Tables, or networks themselves
    #[arg(value_name = "TABLE", default_value = "-")]
    tables: Vec<PathBuf>,

    #[command(flatten)]
    shared: SharedArgs,
}

#[derive(clap::Args)]
pub(super) struct CombineArgs {
    /// A table, or a network itself
    #[arg(value_name = "TABLE")]
    first: PathBuf,

    /// More of the same
    #[arg(value_name = "OTHER", required = true)]
    others: Vec<PathBuf>,

    #[command(flatten)]
    shared: SharedArgs,
}

#[derive(clap::Args)]
struct SharedArgs {
    /// Print the numbers of IPv4 and IPv6 addresses instead
    #[arg(short, long)]
    count: bool,

    #[command(flatten)]
    reading: Reading,
}

pub(super) fn merge(args: &MergeArgs, out: &mut Output) -> Result<Outcome> {
    refuse_stdin_twice(&args.tables)?;
    args.shared.print(&load_set(&args.tables, &args.shared.reading.options()?)?, out)
}

/// Applies `operation` to the first table and each of the others in turn.
pub(super) fn combine(
    args: &CombineArgs,
    operation: fn(&IpSet, &IpSet) -> IpSet,
    out: &mut Output,
) -> Result<Outcome> {
    refuse_stdin_twice(&[slice::from_ref(&args.first), &args.others].concat())?;
    let options = args.shared.reading.options()?;
    let load = |table: &PathBuf| {
        let set = load_set(slice::from_ref(table), &options)?;
        // A failed download must not pass for a list that has nothing to subtract.
        if set.is_empty() {
            options.warn(format_args!("{}: the table has no prefixes", table.display()));
        }
        Result::<_>::Ok(set)
    };
    let mut result = load(&args.first)?;
    for other in &args.others {
        result = operation(&result, &load(other)?);
    }
    args.shared.print(&result, out)
}

impl SharedArgs {
    fn print(&self, set: &IpSet, out: &mut Output) -> Result<Outcome> {
        if self.count {
            out.row(&[&"ipv4", &set.ipv4_count()])?;
            out.row(&[&"ipv6", &set.ipv6_count().map_or(ALL_OF_IPV6.into(), |count| count.to_string())])?;
        } else {
            set.prefixes().try_for_each(|prefix| write_prefix(prefix, b'\n', out))?;
        }
        Ok(Outcome::Done)
    }
}

/// Writes `prefix` and then `end`. For IPv4 this is several times as fast as `Display`.
pub(super) fn write_prefix(prefix: Prefix, end: u8, out: &mut Output) -> io::Result<()> {
    let IpAddr::V4(address) = prefix.address() else {
        return write!(out, "{prefix}{}", char::from(end));
    };
    let [a, b, c, d] = address.octets();
    let mut text = [0; b"255.255.255.255/32\n".len()];
    let mut len = 0;
    for (number, after) in [(a, b'.'), (b, b'.'), (c, b'.'), (d, b'/'), (prefix.length(), end)] {
        // A leading zero is written too, and then overwritten, which spares an unpredictable branch.
        text[len] = b'0' + number / 100;
        len += usize::from(number >= 100);
        text[len] = b'0' + number / 10 % 10;
        len += usize::from(number >= 10);
        text[len] = b'0' + number % 10;
        text[len + 1] = after;
        len += 2;
    }
    out.write_all(&text[..len])
}
