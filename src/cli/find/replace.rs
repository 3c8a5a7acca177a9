//! `strawl replace`.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::list::List;
use crate::cli::options::{Reading, Threads};
use crate::cli::{Outcome, Output, output};
use crate::error::InFile;
use crate::find::{Boundary, Set};
use crate::input::replacements::Replacements;
use crate::input::source::rewrite_in_place;
use crate::input::{Options, Source};
use crate::{Error, Result};

/// Replace many strings in one pass, leaving every other byte as it was
#[derive(clap::Args)]
#[command(override_usage = "strawl replace [OPTIONS] (--table FILE | -f LIST --with TEXT) [PATH]...")]
#[command(after_help = "Examples:\n  strawl replace --table spelling.tsv draft.txt\n  \
    strawl replace -iw -f names.txt --with REDACTED --in-place *.log")]
#[command(group = clap::ArgGroup::new("replacements").required(true))]
pub(in crate::cli) struct Args {
    /// The files. None, or -, is standard input
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A TSV or CSV table whose rows are FROM and TO
    #[arg(long, value_name = "FILE", group = "replacements", conflicts_with_all = ["patterns", "files"])]
    table: Option<PathBuf>,
    /// The first row of the table is a header. One that reads "from" and "to" is known as such
    #[arg(long, requires = "table")]
    header: bool,
    /// Replace every pattern with TEXT
    #[arg(long, value_name = "TEXT", group = "replacements", allow_hyphen_values = true)]
    with: Option<OsString>,
    /// Rewrite each file that has a match, whole or not at all, in the form that it had
    #[arg(long, requires = "paths")]
    in_place: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    list: List,
    /// Match whole words only
    #[arg(short, long)]
    word_regexp: bool,
}

pub(in crate::cli) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    let input = args.reading.options()?.threads(args.threads.count());
    let builder = Set::builder().boundary(if args.word_regexp { Boundary::Word } else { Boundary::Anywhere });
    let replacer = match &args.table {
        Some(path) => Replacements::from_table(path, args.header, &args.list.configure(builder), &input)?,
        None if args.list.is_empty() => {
            return Err(Error::invalid("--with needs patterns: give -f LIST or -e PATTERN"));
        }
        None => Replacements::with_one_value(
            args.list.load(builder, &input, false)?.set,
            args.with.unwrap_or_default().into_encoded_bytes(),
        ),
    };
    if replacer.set.has_empty() {
        return Err(Error::invalid("a pattern is empty, so there is nothing to replace"));
    }
    let mut outcome = Outcome::Done;
    for path in if args.paths.is_empty() { vec!["-".into()] } else { args.paths } {
        let mut printing = Printing { out, failed: false };
        let done = if args.in_place {
            replacer.in_place(&path, &input)
        } else {
            replacer.print(&path, &input, &mut printing)
        };
        match done {
            Err(error) if printing.failed => return Err(error),
            Err(error) => {
                output::report(error);
                outcome = Outcome::Failed;
            }
            Ok(()) => {}
        }
    }
    Ok(outcome)
}

/// Standard output, written through at once for the sake of a live input. It notes a failure,
/// which ends the run where an unreadable file does not.
struct Printing<'a> {
    out: &'a mut Output,
    failed: bool,
}

impl Write for Printing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write_all(bytes).and_then(|()| self.out.flush());
        self.failed |= written.is_err();
        written.map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Replacements {
    /// The output has the input's encoding and mark, but no compression.
    fn print(&self, path: &Path, input: &Options, out: &mut Printing) -> Result<()> {
        let source = Source::open(path, input)?;
        let mut writer = source.form().uncompressed().writer(out).in_file(source.name())?;
        let name = source.name().to_owned();
        self.set
            .replace_in_reader(source, &mut writer, |found| self.value(found.pattern()))
            .and_then(|_| writer.finish())
            .in_file(name)?;
        Ok(())
    }

    fn in_place(&self, path: &Path, input: &Options) -> Result<()> {
        let has_match = |source| Ok(self.set.find_iter_in_reader(source).next().transpose()?.is_some());
        rewrite_in_place(path, input, has_match, |source, writer| {
            self.set.replace_in_reader(source, writer, |found| self.value(found.pattern()))?;
            Ok(())
        })
        .map(drop)
    }
}
