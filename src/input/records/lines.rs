//! The one line reader, under lists, tables and documents that are lines.
//!
//! It reads a block at a time, and finds the block's last line end once. Cutting a line off the
//! block then takes one vector search and no copy. A line that is too long to hold can be streamed.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use crate::input::limits::{MAX_RECORD, record_too_long};
use crate::input::source::Source;
use crate::simd::{find_byte, rfind_byte};
use crate::{Error, ErrorKind, Result};

/// As much as a pipe holds on Linux, and little enough to stay in the second-level cache.
const BLOCK_SIZE: usize = 64 << 10;

/// What ends a line. The last line needs no end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EndsWith {
    /// LF alone, as for grep. A CR is text.
    Lf,
    /// LF or CRLF. Any other CR is text.
    LfOrCrLf,
    /// LF, CRLF or CR. A line is given as soon as its CR has arrived, so its ending may lack the LF.
    Any,
}

/// The lines of a source, each as soon as it has arrived.
pub(crate) struct Lines {
    source: Source,
    ends_with: EndsWith,
    buffer: Vec<u8>,
    /// `buffer[start..whole]` is whole lines, and `buffer[whole..filled]` the beginning of one.
    start: usize,
    whole: usize,
    filled: usize,
    /// The next LF and the next CR that end a line, or `whole`. Each is looked for again only once
    /// it is passed.
    next_lf: usize,
    next_cr: usize,
    /// The last block ended with a CR, so an LF that begins this one ends no line.
    after_cr: bool,
    ended: bool,
    /// Each read waits for a full block.
    pub waits: bool,
    lines_given: u64,
}

impl Lines {
    pub(crate) fn new(source: Source, ends_with: EndsWith) -> Self {
        Self {
            source,
            ends_with,
            buffer: vec![0; BLOCK_SIZE],
            start: 0,
            whole: 0,
            filled: 0,
            next_lf: 0,
            next_cr: 0,
            after_cr: false,
            ended: false,
            waits: false,
            lines_given: 0,
        }
    }

    pub(crate) fn name(&self) -> &Path {
        self.source.name()
    }

    /// The number of the next line.
    #[inline]
    pub(crate) fn number(&self) -> u64 {
        self.lines_given + 1
    }

    /// The first byte of the next line, if there is one.
    pub(crate) fn peek(&mut self) -> Result<Option<u8>> {
        while self.start == self.filled && !self.ended {
            self.read_block()?;
        }
        Ok(self.buffer[self.start..self.filled].first().copied())
    }

    /// Hands the next line, of any length, to `visit` in pieces, and returns its line end.
    #[inline]
    pub(crate) fn stream(&mut self, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<&'static [u8]> {
        while self.is_drained() && !self.ended {
            if self.filled - self.whole >= BLOCK_SIZE / 2 {
                let end = self.filled - usize::from(self.has_undecided_cr());
                visit(&self.buffer[self.whole..end])?;
                (self.start, self.whole) = (end, end);
            }
            self.read_block()?;
        }
        let (text, ending) = self.cut_with_ending();
        visit(&self.buffer[text])?;
        Ok(ending)
    }

    /// Whether no whole line is held, so that the next one must be read.
    #[inline]
    pub(crate) fn is_drained(&self) -> bool {
        self.start == self.whole
    }

    /// Reads until a whole line is held, or returns false at the end.
    #[inline]
    pub(crate) fn fill(&mut self) -> Result<bool> {
        while self.is_drained() {
            if self.ended {
                return Ok(false);
            }
            self.read_block()?;
        }
        Ok(true)
    }

    /// The bytes that [`held`](Self::held) and [`cut`](Self::cut) give ranges of. With those, a
    /// caller can check a whole block at once. The ranges are good until the next read.
    #[inline]
    pub(crate) fn block(&self) -> &[u8] {
        &self.buffer
    }

    /// The whole lines that are not given yet.
    pub(crate) fn held(&self) -> Range<usize> {
        self.start..self.whole
    }

    /// Takes the first line that is held, up to the LF or CR that ends it.
    #[inline]
    pub(crate) fn cut(&mut self) -> Range<usize> {
        debug_assert!(self.start < self.whole || self.ended);
        let start = self.start;
        if self.next_lf < start {
            self.next_lf = self.find(b'\n');
        }
        if self.next_cr < start {
            self.next_cr = self.find(b'\r');
        }
        let end = self.next_lf.min(self.next_cr);
        self.start = (end + 1 + usize::from(self.next_cr + 1 == self.next_lf)).min(self.whole);
        self.lines_given += 1;
        start..end
    }

    #[inline]
    fn cut_with_ending(&mut self) -> (Range<usize>, &'static [u8]) {
        let text = self.cut();
        let joins_cr = self.ends_with == EndsWith::LfOrCrLf && self.buffer[text.clone()].ends_with(b"\r");
        match self.buffer[text.end..self.start] {
            [] => (text, b""),
            [b'\r'] => (text, b"\r"),
            [_] if joins_cr => (text.start..text.end - 1, b"\r\n"),
            [_] => (text, b"\n"),
            _ => (text, b"\r\n"),
        }
    }

    #[inline]
    fn find(&self, byte: u8) -> usize {
        find_byte(byte, &self.buffer[self.start..self.whole]).map_or(self.whole, |at| self.start + at)
    }

    /// Whether the last byte that was read is a CR that the next byte may make part of a line end.
    fn has_undecided_cr(&self) -> bool {
        self.ends_with == EndsWith::LfOrCrLf && self.buffer[self.whole..self.filled].ends_with(b"\r")
    }

    /// Reads once, and finds the whole lines that this gives.
    fn read_block(&mut self) -> Result<()> {
        debug_assert!(self.is_drained());
        if self.whole > 0 {
            self.buffer.copy_within(self.whole..self.filled, 0);
        }
        let kept = self.filled - self.whole;
        (self.start, self.whole, self.filled) = (0, 0, kept);
        let limit = MAX_RECORD + usize::from(self.has_undecided_cr());
        if kept > limit {
            return Err(record_too_long().in_file(self.name()).at_line(self.number()));
        }
        if self.buffer.len() < kept + BLOCK_SIZE / 2 {
            self.buffer.resize(kept + BLOCK_SIZE, 0);
        }
        let room = self.buffer.len().min(kept + BLOCK_SIZE).min(limit + 1);
        loop {
            let read = self.source.read(&mut self.buffer[self.filled..room])?;
            self.filled += read;
            if !self.waits || read == 0 || self.filled == room {
                break;
            }
        }
        self.ended = self.filled == kept;

        let by_cr = self.ends_with == EndsWith::Any;
        let past_last =
            |byte, from| rfind_byte(byte, &self.buffer[from..self.filled]).map(|at| from + at + 1);
        let past_lf = past_last(b'\n', kept);
        let past_cr = if by_cr { past_last(b'\r', past_lf.unwrap_or(kept)) } else { None };
        self.whole = if self.ended { kept } else { past_cr.or(past_lf).unwrap_or(0) };
        self.start = usize::from(self.after_cr && self.whole > 0 && self.buffer[0] == b'\n');
        self.after_cr = past_cr == Some(self.filled);
        self.next_lf = self.find(b'\n');
        self.next_cr = if by_cr { self.find(b'\r') } else { self.whole };
        Ok(())
    }
}

/// Gives the file and the line to an error that is about the input, and leaves others alone.
pub(crate) fn locate(error: Error, name: &Path, line: u64) -> Error {
    let about_input = matches!(error.kind(), ErrorKind::Invalid | ErrorKind::Limit) && error.path().is_none();
    if about_input { error.in_file(name).at_line(line) } else { error }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::Options;
    use crate::input::source::buffered::cut_reads;

    /// Each line's text and ending, found a byte at a time.
    fn naive(mut text: &[u8], ends_with: EndsWith) -> Vec<(Vec<u8>, &'static [u8])> {
        let endings: &[&[u8]] = match ends_with {
            EndsWith::Lf => &[b"\n"],
            EndsWith::LfOrCrLf => &[b"\r\n", b"\n"],
            EndsWith::Any => &[b"\r\n", b"\n", b"\r"],
        };
        let mut lines = Vec::new();
        while !text.is_empty() {
            let ending_at = |at: usize| Some((at, *endings.iter().find(|it| text[at..].starts_with(it))?));
            let (end, ending) = (0..text.len()).find_map(ending_at).unwrap_or((text.len(), b""));
            lines.push((text[..end].to_vec(), ending));
            text = &text[end + ending.len()..];
        }
        lines
    }

    #[test]
    fn held_and_streamed_lines_agree_with_a_naive_split() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..2000 {
            let ends_with = [EndsWith::Lf, EndsWith::LfOrCrLf, EndsWith::Any][round % 3];
            let mut text = vec![b'x'; if round < 100 { BLOCK_SIZE / 2 * random.usize(1..4) - 4 } else { 0 }];
            text.extend((0..random.usize(..16)).filter_map(|_| random.choice(*b"ab\r\n")));
            cut_reads(random.usize(..4));
            let reader = std::io::Cursor::new(text.clone());
            let source = Source::from_reader(reader, "text".as_ref(), &Options::new().raw(true), false);
            let mut lines = Lines::new(source.unwrap(), ends_with);
            for (number, (expected, expected_ending)) in (1..).zip(naive(&text, ends_with)) {
                assert_eq!((lines.number(), lines.peek().unwrap().is_some()), (number, true));
                let mut found = Vec::new();
                let ending = if random.bool() {
                    assert!(lines.fill().unwrap());
                    let (text, ending) = lines.cut_with_ending();
                    found.extend(&lines.block()[text]);
                    ending
                } else {
                    lines.stream(|piece| crate::input::limits::extend_record(&mut found, piece)).unwrap()
                };
                let lacks_lf = ends_with == EndsWith::Any && [ending, b"\n"].concat() == expected_ending;
                assert!(found == expected && (ending == expected_ending || lacks_lf), "round {round}");
            }
            assert_eq!((lines.peek().unwrap(), lines.fill().unwrap()), (None, false));
        }
        cut_reads(0);
    }
}
