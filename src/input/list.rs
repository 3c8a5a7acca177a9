//! Lists: one entry on each line.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use encoding_rs::Encoding;

use super::source::Expect;
use super::{MAX_RECORD, Options, Source, record_too_long};
use crate::Result;
use crate::simd::{find_byte, rfind_byte};

const BLOCK_SIZE: usize = 64 << 10;
const MARK: &[u8] = "\u{FEFF}".as_bytes();

/// Calls `each` with every entry of a list and its line, counted from 1.
///
/// An `Invalid` or `Limit` error from `each` is given the file and the line.
pub(crate) fn for_each(
    path: impl AsRef<Path>,
    options: &Options,
    each: impl FnMut(u64, &[u8]) -> Result<()>,
) -> Result<()> {
    Lines::new(Source::open_as(path.as_ref(), options, Expect::TEXT)?, options).for_each(each)
}

/// Warns if a list is named like a table. For the commands that have `--column`, when it is absent.
pub(crate) fn warn_if_table(path: impl AsRef<Path>, options: &Options) {
    if !options.raw && matches!(extension(path.as_ref()).as_str(), "csv" | "tsv") {
        options.warn(format_args!(
            "{}: each whole line of this table is taken as one entry; choose a column with --column",
            path.as_ref().display()
        ));
    }
}

/// The extension in lower case, under any `.gz` or `.zst`.
pub(crate) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let name = [".gz", ".zst", ".zstd"].iter().find_map(|packed| name.strip_suffix(packed)).unwrap_or(&name);
    name.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

/// Whether an entry begins or ends with a space, a tab or a no-break space.
#[inline]
pub(super) fn is_padded(entry: &[u8]) -> bool {
    matches!(entry, [b' ' | b'\t', ..] | [0xC2, 0xA0, ..] | [.., b' ' | b'\t'] | [.., 0xC2, 0xA0])
}

pub(super) fn warn_of_padding(name: &Path, line: u64, options: &Options) {
    options.warn(format_args!(
        "{}: line {line}: the entry has a space at one end, which is kept; \
         remove it, or confirm it with --raw",
        name.display()
    ));
}

/// The entries of a list, each as soon as its line has arrived.
///
/// LF, CRLF and CR end a line, and blank lines are skipped. With `raw`, only LF ends a line and
/// every line is an entry.
pub(crate) struct Lines {
    source: Source,
    options: Options,
    buffer: Vec<u8>,
    /// `buffer[start..whole]` is whole lines, and `buffer[whole..filled]` the beginning of one.
    start: usize,
    whole: usize,
    filled: usize,
    /// The next LF and the next CR, or `whole`. Each is looked for again only once it is passed.
    next_lf: usize,
    next_cr: usize,
    /// The last block ended with a CR, so an LF that begins this one ends no line.
    after_cr: bool,
    ended: bool,
    line: u64,
    keep_blank: bool,
    check_padding: bool,
    check_utf8: bool,
    /// The first byte in the block that is zero or not UTF-8, if it is to be reported.
    invalid_at: usize,
}

impl Lines {
    /// Opens a list of queries, which may be a live pipe.
    #[cfg(feature = "cli")]
    pub(crate) fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Ok(Self::new(
            Source::open_as(path.as_ref(), options, Expect { live: true, ..Expect::TEXT })?,
            options,
        ))
    }

    pub(crate) fn new(source: Source, options: &Options) -> Self {
        Self {
            source,
            options: options.clone(),
            buffer: vec![0; BLOCK_SIZE],
            start: 0,
            whole: 0,
            filled: 0,
            next_lf: 0,
            next_cr: 0,
            after_cr: false,
            ended: false,
            line: 0,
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
        self.source.name()
    }

    /// Whether the next call may wait for input: the time to flush the answers given so far.
    #[cfg(any(feature = "cli", test))]
    pub(crate) fn may_wait(&self) -> bool {
        self.buffer[self.start..self.whole].iter().all(|&byte| byte <= b' ' || MARK.contains(&byte))
    }

    /// Calls `each` with the remaining entries, and locates its errors.
    pub(crate) fn for_each(mut self, mut each: impl FnMut(u64, &[u8]) -> Result<()>) -> Result<()> {
        while let Some((line, entry)) = self.next_line()? {
            each(line, entry).map_err(|error| locate(error, self.source.name(), line))?;
        }
        Ok(())
    }

    /// The next entry and its line, counted from 1.
    #[inline]
    pub(crate) fn next_line(&mut self) -> Result<Option<(u64, &[u8])>> {
        loop {
            while self.start == self.whole {
                if self.ended {
                    return Ok(None);
                }
                self.refill()?;
            }
            let mut entry = self.cut_line();
            // Nearly every entry begins and ends with a visible ASCII character.
            let text = &self.buffer[entry.clone()];
            let ordinary = matches!((text.first(), text.last()), (Some(0x21..0x80), Some(0x21..0x80)));
            if ordinary && entry.end <= self.invalid_at || self.inspect(&mut entry) {
                return Ok(Some((self.line, &self.buffer[entry])));
            }
        }
    }

    #[inline]
    fn cut_line(&mut self) -> Range<usize> {
        let start = self.start;
        if self.next_lf < start {
            self.next_lf = self.find(b'\n');
        }
        if self.next_cr < start {
            self.next_cr = self.find(b'\r');
        }
        let end = self.next_lf.min(self.next_cr);
        self.start = (end + 1 + usize::from(self.next_cr + 1 == self.next_lf)).min(self.whole);
        self.line += 1;
        start..end
    }

    #[inline]
    fn find(&self, byte: u8) -> usize {
        find_byte(byte, &self.buffer[self.start..self.whole]).map_or(self.whole, |at| self.start + at)
    }

    /// Drops a stray byte-order mark, gives the warnings that are due, and says whether the line
    /// is an entry.
    fn inspect(&mut self, entry: &mut Range<usize>) -> bool {
        if self.options.raw {
            return true;
        }
        if entry.end > self.invalid_at {
            let (cause, example) = match self.buffer[self.invalid_at] {
                0 => ("there is a zero byte", "utf-16le"),
                _ => ("not valid UTF-8", "windows-1252"),
            };
            (self.check_utf8, self.invalid_at) = (false, usize::MAX);
            self.options.warn(format_args!(
                "{}: line {}: {cause}, and the bytes are taken as they are; \
                 name the encoding with --encoding (such as {example}), or confirm with --raw",
                self.name().display(),
                self.line
            ));
        }
        while self.buffer[entry.clone()].starts_with(MARK) {
            entry.start += MARK.len();
        }
        let text = &self.buffer[entry.clone()];
        if text.trim_ascii().is_empty() {
            return self.keep_blank;
        }
        if self.check_padding && is_padded(text) {
            self.check_padding = false;
            warn_of_padding(self.name(), self.line, &self.options);
        }
        true
    }

    /// Reads once, and finds the whole lines that this gives.
    fn refill(&mut self) -> Result<()> {
        if self.whole > 0 {
            self.buffer.copy_within(self.whole..self.filled, 0);
        }
        let kept = self.filled - self.whole;
        (self.start, self.whole, self.filled) = (0, 0, kept);
        if kept > MAX_RECORD {
            return Err(record_too_long().in_file(self.name()).at_line(self.line + 1));
        }
        if self.buffer.len() < kept + BLOCK_SIZE / 2 {
            self.buffer.resize(kept + BLOCK_SIZE, 0);
        }
        let room = self.buffer.len().min(kept + BLOCK_SIZE).min(MAX_RECORD + 1);
        self.filled += self.source.read(&mut self.buffer[kept..room])?;
        self.ended = self.filled == kept;

        let past_last =
            |byte, from| rfind_byte(byte, &self.buffer[from..self.filled]).map(|at| from + at + 1);
        let past_lf = past_last(b'\n', kept);
        let past_cr = if self.options.raw { None } else { past_last(b'\r', past_lf.unwrap_or(kept)) };
        self.whole = if self.ended { kept } else { past_cr.or(past_lf).unwrap_or(0) };
        self.start = usize::from(self.after_cr && self.whole > 0 && self.buffer[0] == b'\n');
        self.after_cr = past_cr == Some(self.filled);
        self.next_lf = self.find(b'\n');
        self.next_cr = if self.options.raw { self.whole } else { self.find(b'\r') };
        if self.check_utf8 {
            let valid = &self.buffer[..Encoding::utf8_valid_up_to(&self.buffer[..self.whole])];
            self.invalid_at = find_byte(0, valid).unwrap_or(valid.len());
        }
        Ok(())
    }
}

/// Gives the file and the line to an error that is about the input, and leaves others alone.
pub(super) fn locate(error: crate::Error, name: &Path, line: u64) -> crate::Error {
    use crate::ErrorKind::{Invalid, Limit};
    let about_input = matches!(error.kind(), Invalid | Limit) && error.path().is_none();
    if about_input { error.in_file(name).at_line(line) } else { error }
}
