//! `strawl ip grep`.

use std::io;
use std::ops::Range;
use std::path::PathBuf;

use crate::cli::options::{Reading, Threads};
use crate::cli::output::Text;
use crate::cli::search::{Flags, Found, Matcher, Report, Search, Searcher, Span};
use crate::cli::{Outcome, Output};
use crate::ip::{CONTEXT, IpTable, parse};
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
    #[command(flatten, next_help_heading = "Files")]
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
    let table = super::load(std::slice::from_ref(&args.table), &input)?;
    let mut on_match = |out: &mut Output, found: Found| write_json(&table, found, out);
    let report = if args.json {
        Report::Each { numbered: true, on_match: &mut on_match }
    } else {
        Report::Lines { annotate: args.annotate }
    };
    let (flags, threads) = (&args.flags, args.threads.count());
    Search { matcher: &table, flags, input: &input, report, json: args.json, threads }.run(&args.paths, out)
}

/// A listed address, or a line that `-v` selected, which has no prefix.
#[derive(serde::Serialize)]
struct Record<'a> {
    path: Text<'a>,
    line: u64,
    start: u64,
    end: u64,
    text: Text<'a>,
    prefix: Option<String>,
    label: Option<Text<'a>>,
}

fn write_json(table: &IpTable, found: Found, out: &mut Output) -> io::Result<()> {
    let entry = found.id.and_then(|_| table.lookup(parse::try_address(found.text)?));
    out.json(&Record {
        path: Text(found.path.as_os_str().as_encoded_bytes()),
        line: found.line,
        start: found.offset,
        end: found.offset + found.text.len() as u64,
        text: Text(found.text),
        prefix: entry.map(|entry| entry.prefix().to_string()),
        label: entry.map(|entry| entry.label()).filter(|label| !label.is_empty()).map(Text),
    })
}

impl Matcher for IpTable {
    fn searcher(&self) -> Box<dyn Searcher + Send + '_> {
        Box::new(self)
    }

    fn label(&self, id: usize) -> &[u8] {
        Some(IpTable::label(self, id as u32)).filter(|label| !label.is_empty()).unwrap_or(b"-")
    }
}

impl Searcher for &IpTable {
    fn scan(&mut self, text: &[u8], starts: Range<usize>, found: &mut dyn FnMut(Span) -> bool) -> usize {
        let text = &text[..text.len().min(starts.end + CONTEXT.1)];
        // The start of a line needs no context.
        let at_line = text[..starts.start].last() == Some(&b'\n');
        let from = starts.start.saturating_sub(if at_line { 0 } else { CONTEXT.0 });
        for (place, entry) in self.find_iter(&text[from..]) {
            let (start, end) = (from + place.start, from + place.end);
            if starts.contains(&start) && !found(Span { start, end, id: entry.route_number() as usize }) {
                break;
            }
        }
        starts.end
    }

    fn decided(&self, text: &[u8], from: usize) -> usize {
        // Nothing after a space changes what came before it.
        let far = text.len().saturating_sub(CONTEXT.1);
        text[far..].iter().rposition(|&byte| byte == b' ').map_or(far, |space| far + space + 1).max(from)
    }
}
