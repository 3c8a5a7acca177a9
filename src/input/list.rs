//! Lists: one entry on each line.

use std::path::Path;

use super::list_format::FormatCheck;
use super::options::Options;
use super::records::detect::{self, Evidence};
pub(crate) use super::records::entries::{Entries, TableHints, is_padded, warn_of_padding};
use super::records::format::Format;
use super::source::{Expect, Source, extension};
use crate::{Cause, Message, Result, Setting};

/// Calls `each` with every entry of a list of patterns and its line, counted from 1. A list that
/// is empty, or in a format that plain search cannot mean, gets a warning.
///
/// An `Invalid` or `Limit` error from `each` is given the file and the line.
pub(crate) fn for_each(
    path: impl AsRef<Path>,
    options: &Options,
    each: impl FnMut(u64, &[u8]) -> Result<()>,
) -> Result<()> {
    for_each_in(Source::open_as(path.as_ref(), options, Expect::TEXT)?, path.as_ref(), options, each)
}

/// The same for the source that `path` has been opened as.
pub(super) fn for_each_in(
    mut source: Source,
    path: &Path,
    options: &Options,
    mut each: impl FnMut(u64, &[u8]) -> Result<()>,
) -> Result<()> {
    if !options.raw
        && let Some(doubt) = other_format(source.head()?)
    {
        options.warn(doubt.remedy("confirm with {}", [Setting::Raw]).in_file(source.name()));
    }
    let entries = Entries::new(source, options);
    let (name, mut check) = (entries.name().to_owned(), FormatCheck::new(options));
    // A sheet, or a table in a zip, shows what it is only once it is open.
    if !is_table(&extension(path)) && is_table(&entries.kind.extension) {
        warn_of_table(&name, options);
    }
    entries.for_each(|line, entry| {
        check.see(line, entry);
        each(line, entry)
    })?;
    if check.saw_nothing() {
        warn_of_no_entries(&name, "list", options);
    }
    check.warn(&name, options);
    Ok(())
}

/// The warning for a list whose lines are the records of another format.
fn other_format(head: &[u8]) -> Option<Message> {
    let doubt = |format| {
        let text = format!("this looks like {format}, but each line is searched for as it is");
        Message::new(Cause::OtherFormat, text)
    };
    match detect::format(head, Evidence::Likely)? {
        Format::Fasta | Format::Fastq => Some(doubt("FASTA or FASTQ").remedy("use {}", [Setting::Dna])),
        // A list of fragments such as `{"id":` is meant as it is.
        _ if detect::is_json(head, Evidence::Sure) => {
            Some(doubt("JSON").remedy("choose a field with {}", [Setting::Column]))
        }
        _ => None,
    }
}

/// Warns if a list is named like a table. For the commands that have `--column`, when it is absent.
pub(crate) fn warn_if_table(path: impl AsRef<Path>, options: &Options) {
    if is_table(&extension(path.as_ref())) {
        warn_of_table(path.as_ref(), options);
    }
}

pub(super) fn is_table(extension: &str) -> bool {
    matches!(extension, "csv" | "tsv")
}

fn warn_of_table(name: &Path, options: &Options) {
    if !options.raw {
        let doubt = Message::new(Cause::OtherFormat, "each whole line of this table is taken as one entry");
        options.warn(doubt.remedy("choose a column with {}", [Setting::Column]).in_file(name));
    }
}

/// `what` is a list, a column or a table. With `raw`, an empty one is taken to be meant, as by grep.
pub(super) fn warn_of_no_entries(name: &Path, what: &str, options: &Options) {
    if !options.raw {
        let doubt = format!("the {what} is empty, so nothing in it can match");
        options.warn(Message::new(Cause::Empty, doubt).in_file(name));
    }
}
