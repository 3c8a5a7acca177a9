//! Writing spooled files again, without the bytes that lie in a later copy.

use std::io::{self, BufWriter, Write};

use super::spooled::{Entry, Kind, Spooled};
use crate::Result;
use crate::index::Summary;
use crate::index::bits::Bits;
use crate::index::dedup::kept;
use crate::index::spool::{CHUNK, Reader};
use crate::index::work::Work;
use crate::input::Form;
use crate::input::documents::{File, Format};
use crate::unicode::is_continuation;

pub(super) struct Rewriter<'a> {
    entries: Reader<'a>,
    text: Reader<'a>,
    covered: &'a Bits,
    work: &'a Work,
    /// The position in `covered` of the next byte of text.
    position: usize,
    /// Text that is read but not yet written.
    held: Vec<u8>,
    /// The bytes of the current entry.
    bytes: Vec<u8>,
    pub summary: Summary,
}

/// A writer that knows whether it is in the middle of a line.
struct Out<W: Write> {
    sink: BufWriter<W>,
    mid_line: bool,
}

impl<W: Write> Out<W> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.mid_line = bytes.last().map_or(self.mid_line, |last| !matches!(last, b'\n' | b'\r'));
        Ok(self.sink.write_all(bytes)?)
    }
}

impl<'a> Rewriter<'a> {
    pub(super) fn new(spooled: &'a Spooled, covered: &'a Bits, work: &'a Work) -> Self {
        let Spooled { documents, skipped, .. } = *spooled;
        let summary = Summary { documents, skipped, bytes: spooled.text.len(), changed: 0, removed: 0 };
        let (entries, text) = (spooled.entries.reader(), spooled.text.reader());
        Self { entries, text, covered, work, position: 0, held: Vec::new(), bytes: Vec::new(), summary }
    }

    /// Writes the next of the spooled files, which are `files`.
    pub(super) fn write_files(&mut self, files: &[File], form: Form, sink: impl Write) -> Result<()> {
        let mut out = Out { sink: BufWriter::with_capacity(CHUNK, form.writer(sink)?), mid_line: false };
        for file in files {
            if out.mid_line && file.format != Format::File {
                out.put(b"\n")?;
            }
            while self.entry(&mut out)? {}
        }
        out.sink.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?;
        Ok(())
    }

    /// Writes the next entry, and returns whether its file goes on.
    fn entry(&mut self, out: &mut Out<impl Write>) -> Result<bool> {
        let Entry { kind, bytes, len, width } = Entry::read(&mut self.entries)?;
        let mut own = std::mem::take(&mut self.bytes);
        own.clear();
        self.entries.take(bytes, |piece| Ok(own.write_all(piece)?))?;
        let untouched = || self.covered.next(true, self.position..self.position + len).is_none();
        match kind {
            Kind::EndOfFile => return Ok(false),
            Kind::Frame => out.put(&own)?,
            Kind::Plain => self.document(len, |text| out.put(text))?,
            Kind::Line => {
                self.document(len, |text| out.put(text))?;
                // A last line without a line end would vanish with its text.
                out.put(if own.is_empty() && !out.mid_line { b"\n" } else { &own })?;
            }
            Kind::Json | Kind::Read if !own.is_empty() && untouched() => {
                self.document(len, |_| Ok(()))?;
                out.put(&own)?;
            }
            Kind::Json => self.document(len, |text| {
                let text = str::from_utf8(text).expect("JSON text is cut between characters");
                own.clear();
                serde_json::to_writer(&mut own, text).map_err(io::Error::from)?;
                out.put(&own[1..own.len() - 1])
            })?,
            // Each base goes together with its quality, and what is left of each takes one line.
            Kind::Read => {
                let ((above, qualities), position) = (own.split_at(width as usize), self.position);
                self.document(len, |text| out.put(text))?;
                let plus = above.windows(2).position(|pair| matches!(pair, b"\n+" | b"\r+")).unwrap_or(0);
                out.put(
                    &above[plus - usize::from(above[..plus].ends_with(b"\r") && above[plus] == b'\n')..],
                )?;
                let qualities: Vec<u8> =
                    qualities.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
                kept(self.covered, position, &qualities).try_for_each(|piece| out.put(piece))?;
            }
            Kind::Wrapped => {
                let mut column = 0;
                self.document(len, |mut text| {
                    while !text.is_empty() {
                        let (line, rest) = text.split_at(text.len().min(width as usize - column));
                        (text, column) = (rest, (column + line.len()) % width as usize);
                        out.put(line)?;
                        out.put(if column == 0 { &own } else { b"" })?;
                    }
                    Ok(())
                })?;
                out.put(if column > 0 { &own } else { b"" })?;
            }
        }
        self.bytes = own;
        Ok(true)
    }

    /// Hands what stays of the next document to `keep`, in pieces of whole characters.
    fn document(&mut self, len: usize, mut keep: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let (mut unread, mut removed) = (len, len);
        let total = self.summary.bytes + self.summary.documents;
        while unread > 0 {
            let step = unread.min(CHUNK);
            self.text.take(step as u64, |piece| Ok(self.held.write_all(piece)?))?;
            unread -= step;
            // The last character may go on in the next step.
            let last = self.held.iter().rev().take(3).position(|&byte| !is_continuation(byte));
            let ready = self.held.len() - last.filter(|_| unread > 0).map_or(0, |back| back + 1);
            for piece in kept(self.covered, self.position, &self.held[..ready]) {
                removed -= piece.len();
                keep(piece)?;
            }
            self.held.drain(..ready);
            self.work.report_step("writing", self.position as u64, (self.position + ready) as u64, total)?;
            self.position += ready;
        }
        self.position += 1;
        self.summary.removed += removed as u64;
        self.summary.changed += u64::from(removed > 0);
        Ok(())
    }
}
