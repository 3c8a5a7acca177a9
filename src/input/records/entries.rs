//! The lines of a list or a table, as people save them: with any line ends, and with blank lines between.

use std::ops::Range;
use std::path::Path;

use encoding_rs::Encoding;

use super::lines::{EndsWith, Lines, locate};
use crate::input::options::Options;
use crate::input::source::{Expect, Source};
use crate::simd::find_byte;
use crate::{Cause, Message, Result, Setting};

const MARK: &[u8] = "\u{FEFF}".as_bytes();

/// What a file's name and its container say about a table in it.
#[derive(Clone)]
pub(crate) struct TableHints {
    pub extension: String,
    /// For a spreadsheet, the delimiter that its cells were written with, if they are several.
    pub sheet_delimiter: Option<Option<u8>>,
    /// The table has turned out to be one of Zeek.
    pub(super) is_zeek: bool,
}

impl TableHints {
    pub(crate) fn of(source: &Source) -> Self {
        Self { extension: source.extension(), sheet_delimiter: source.sheet_delimiter(), is_zeek: false }
    }
}

/// Whether an entry begins or ends with a space, a tab or a no-break space.
#[inline]
pub(crate) fn is_padded(entry: &[u8]) -> bool {
    matches!(entry, [b' ' | b'\t', ..] | [0xC2, 0xA0, ..] | [.., b' ' | b'\t'] | [.., 0xC2, 0xA0])
}

pub(crate) fn warn_of_padding(name: &Path, line: u64, options: &Options) {
    let doubt = Message::new(Cause::Ambiguous, "the entry has a space at one end, which is kept")
        .remedy("remove it", [])
        .remedy("confirm it with {}", [Setting::Raw]);
    options.warn(doubt.in_file(name).at_line(line));
}

/// The entries of a list, each as soon as its line has arrived.
///
/// LF, CRLF and CR end a line, and blank lines are skipped. With `raw`, only LF ends a line and
/// every line is an entry.
pub(crate) struct Entries {
    pub kind: TableHints,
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
            kind: TableHints::of(&source),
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
    pub(crate) fn peek(&mut self) -> Result<&[u8]> {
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
