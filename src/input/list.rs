//! Lists: one entry on each line.

use std::ops::Range;
use std::path::Path;

use encoding_rs::Encoding;

use super::list_format::FormatCheck;
use super::options::Options;
use super::records::lines::{EndsWith, Lines, locate};
use super::records::{fasta, fastq};
use super::source::{Expect, Source, extension};
use crate::simd::find_byte;
use crate::{Cause, Message, Result, Setting};

const MARK: &[u8] = "\u{FEFF}".as_bytes();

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
    let head = source.head_until(|head| !matches!(head.first(), None | Some(b'>' | b'@')))?;
    if !options.raw && (fasta::looks_like(head) || fastq::looks_like(head)) {
        let doubt = "this looks like FASTA or FASTQ, but each line is searched for as it is";
        let doubt = Message::new(Cause::OtherFormat, doubt)
            .remedy("use {}", [Setting::Dna])
            .remedy("confirm with {}", [Setting::Raw]);
        options.warn(doubt.in_file(source.name()));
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

/// What a file's name and its container say about its text.
#[derive(Clone)]
pub(crate) struct Kind {
    pub extension: String,
    /// For a spreadsheet, the delimiter that its cells were written with, if they are several.
    pub sheet_delimiter: Option<Option<u8>>,
}

impl Kind {
    pub(crate) fn of(source: &Source) -> Self {
        Self { extension: source.extension(), sheet_delimiter: source.sheet_delimiter() }
    }
}

/// Whether an entry begins or ends with a space, a tab or a no-break space.
#[inline]
pub(super) fn is_padded(entry: &[u8]) -> bool {
    matches!(entry, [b' ' | b'\t', ..] | [0xC2, 0xA0, ..] | [.., b' ' | b'\t'] | [.., 0xC2, 0xA0])
}

pub(super) fn warn_of_padding(name: &Path, line: u64, options: &Options) {
    let doubt = Message::new(Cause::Ambiguous, "the entry has a space at one end, which is kept")
        .remedy("remove it", [])
        .remedy("confirm it with {}", [Setting::Raw]);
    options.warn(doubt.in_file(name).at_line(line));
}

/// `what` is a list, a column or a table. With `raw`, an empty one is taken to be meant, as by grep.
pub(super) fn warn_of_no_entries(name: &Path, what: &str, options: &Options) {
    if !options.raw {
        let doubt = format!("the {what} is empty, so nothing in it can match");
        options.warn(Message::new(Cause::Empty, doubt).in_file(name));
    }
}

/// The entries of a list, each as soon as its line has arrived.
///
/// LF, CRLF and CR end a line, and blank lines are skipped. With `raw`, only LF ends a line and
/// every line is an entry.
pub(crate) struct Entries {
    pub kind: Kind,
    lines: Lines,
    options: Options,
    keep_blank: bool,
    check_padding: bool,
    check_utf8: bool,
    /// The first byte in the block that is zero or not UTF-8, if it is to be reported.
    invalid_at: usize,
}

impl Entries {
    /// Opens a list of queries, which may be a live pipe.
    #[allow(dead_code, reason = "only the command reads queries")]
    pub(crate) fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Ok(Self::new(
            Source::open_as(path.as_ref(), options, Expect { live: true, ..Expect::TEXT })?,
            options,
        ))
    }

    pub(crate) fn new(source: Source, options: &Options) -> Self {
        Self {
            kind: Kind::of(&source),
            lines: Lines::new(source, if options.raw { EndsWith::Lf } else { EndsWith::Any }),
            options: options.clone(),
            keep_blank: options.raw,
            check_padding: !options.raw,
            check_utf8: !options.raw && options.encoding.is_none(),
            invalid_at: usize::MAX,
        }
    }

    /// No warning for spaces at a line's ends, for a caller that trims or splits its lines.
    pub(crate) fn allow_padding(self) -> Self {
        Self { check_padding: false, ..self }
    }

    /// Gives blank lines too.
    pub(crate) fn keep_blank(self) -> Self {
        Self { keep_blank: true, ..self }
    }

    pub(crate) fn name(&self) -> &Path {
        self.lines.name()
    }

    /// Whether the next call may wait for input: the time to flush the answers given so far.
    #[allow(dead_code, reason = "only the command reads queries")]
    pub(crate) fn may_wait(&self) -> bool {
        self.lines.block()[self.lines.held()].iter().all(|&byte| byte <= b' ' || MARK.contains(&byte))
    }

    /// A block of the next lines, which stay unread. It is the same however slowly a pipe gives them.
    pub(super) fn peek(&mut self) -> Result<&[u8]> {
        self.lines.waits = true;
        if self.lines.is_drained() {
            self.fill()?;
        }
        Ok(&self.lines.block()[self.lines.held()])
    }

    /// Calls `each` with the remaining entries, and locates its errors.
    pub(crate) fn for_each(mut self, mut each: impl FnMut(u64, &[u8]) -> Result<()>) -> Result<()> {
        while let Some((line, entry)) = self.next_line()? {
            each(line, entry).map_err(|error| locate(error, self.lines.name(), line))?;
        }
        Ok(())
    }

    /// The next entry and its line, counted from 1.
    #[inline]
    pub(crate) fn next_line(&mut self) -> Result<Option<(u64, &[u8])>> {
        loop {
            if self.lines.is_drained() && !self.fill()? {
                return Ok(None);
            }
            let (line, mut entry) = (self.lines.number(), self.lines.cut());
            // Nearly every entry begins and ends with a visible ASCII character.
            let text = &self.lines.block()[entry.clone()];
            let ordinary = matches!((text.first(), text.last()), (Some(0x21..0x80), Some(0x21..0x80)));
            if ordinary && entry.end <= self.invalid_at || self.inspect(line, &mut entry) {
                return Ok(Some((line, &self.lines.block()[entry])));
            }
        }
    }

    /// Drops a stray byte-order mark, gives the warnings that are due, and says whether the line
    /// is an entry.
    fn inspect(&mut self, line: u64, entry: &mut Range<usize>) -> bool {
        if self.options.raw {
            return true;
        }
        if entry.end > self.invalid_at {
            let (cause, example) = match self.lines.block()[self.invalid_at] {
                0 => ("there is a zero byte", "utf-16le"),
                _ => ("not valid UTF-8", "windows-1252"),
            };
            (self.check_utf8, self.invalid_at) = (false, usize::MAX);
            let doubt =
                Message::new(Cause::Encoding, format!("{cause}, and the bytes are taken as they are"))
                    .remedy(format!("name the encoding with {{}} (such as {example})"), [Setting::Encoding])
                    .remedy("confirm with {}", [Setting::Raw]);
            self.options.warn(doubt.in_file(self.name()).at_line(line));
        }
        while self.lines.block()[entry.clone()].starts_with(MARK) {
            entry.start += MARK.len();
        }
        let text = &self.lines.block()[entry.clone()];
        if text.trim_ascii().is_empty() {
            return self.keep_blank;
        }
        if self.check_padding && is_padded(text) {
            self.check_padding = false;
            warn_of_padding(self.name(), line, &self.options);
        }
        true
    }

    /// Reads more lines and checks their encoding, or returns false at the end.
    fn fill(&mut self) -> Result<bool> {
        let has_more = self.lines.fill()?;
        if self.check_utf8 {
            let block = &self.lines.block()[..self.lines.held().end];
            let valid = &block[..Encoding::utf8_valid_up_to(block)];
            self.invalid_at = find_byte(0, valid).unwrap_or(valid.len());
        }
        Ok(has_more)
    }
}
