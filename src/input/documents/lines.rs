//! Lines of any length, with their line ends kept apart so that they can be written again.

use std::io::BufRead;

use super::Format;
use crate::Result;
use crate::input::limits::extend_record;
use crate::input::{Source, list};
use crate::simd::find_byte;

pub(super) struct Lines {
    source: Source,
    terminator: &'static [u8; 1],
    raw: bool,
    number: u64,
}

impl Lines {
    pub(super) fn new(mut source: Source, format: Format, raw: bool) -> Result<Self> {
        // A line that is a document may hold any byte; in the other formats a CR is never data.
        let cr = format != Format::Line && source.ends_lines_with_cr()?;
        Ok(Self { source, terminator: if cr { b"\r" } else { b"\n" }, raw, number: 1 })
    }

    /// The number of the next line.
    pub(super) fn number(&self) -> u64 {
        self.number
    }

    /// The first byte of the next line, if there is one.
    pub(super) fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.source.fill_buf()?.first().copied())
    }

    /// Hands the next line to `visit` in pieces, and returns its line end.
    #[inline]
    pub(super) fn stream(&mut self, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<&'static [u8]> {
        self.number += 1;
        // Whether a CR is text shows only with the byte after it.
        let mut held_cr = false;
        loop {
            let buffer = self.source.fill_buf()?;
            let end = find_byte(self.terminator[0], buffer);
            if held_cr && end != Some(0) {
                visit(b"\r")?;
                held_cr = false;
            }
            if buffer.is_empty() {
                return Ok(b"");
            }
            let mut text = &buffer[..end.unwrap_or(buffer.len())];
            let used = text.len() + usize::from(end.is_some());
            if let (Some(rest), false) = (text.strip_suffix(b"\r"), self.raw) {
                (text, held_cr) = (rest, true);
            }
            visit(text)?;
            self.source.consume(used);
            if end.is_some() {
                return Ok(if held_cr { b"\r\n" } else { self.terminator });
            }
        }
    }

    /// Puts the next line in `line`, and returns its line end. It stops inside one that is too long.
    pub(super) fn read(&mut self, line: &mut Vec<u8>) -> Result<&'static [u8]> {
        line.clear();
        let number = self.number;
        self.stream(|text| extend_record(line, text))
            .map_err(|error| list::locate(error, self.source.name(), number))
    }

    /// Passes over the rest of the line that `read` stopped in.
    pub(super) fn skip_rest(&mut self) -> Result<()> {
        self.number -= 1;
        self.stream(|_| Ok(())).map(drop)
    }
}
