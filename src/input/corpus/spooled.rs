//! A copy of the input in memory or in temporary files. The input may be a pipe, which can be read
//! only once, and deduplication goes over it more than once.

use bytemuck::bytes_of;

use crate::Result;
use crate::index::bits::Bits;
use crate::index::copies::{Copies, Mark};
use crate::index::spool::{Reader, Spool};
use crate::index::work::Work;
use crate::input::documents::{Documents, Event, File, Style};

/// What an entry stands for. Every entry also has some bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    EndOfFile,
    /// The bytes are copied.
    Frame,
    /// A document, of which the bytes are the line end if it is a line.
    Plain,
    Line,
    /// The bytes are its original spelling, if writing it afresh might give another.
    Json,
    /// The bytes are its line end.
    Wrapped,
    /// The bytes are its lines from the sequence to the qualities, which begin at the entry's `width`.
    Read,
}

pub(super) struct Entry {
    pub kind: Kind,
    /// The number of bytes that follow the entry.
    pub bytes: u64,
    /// The length of the document.
    pub len: usize,
    pub width: u64,
}

pub(super) struct Spooled {
    pub files: Vec<File>,
    /// The documents, back to back.
    pub text: Spool,
    /// An entry for each document, and for what lies between them.
    pub entries: Spool,
    pub documents: u64,
    pub skipped: u64,
}

impl Spooled {
    pub(super) fn read(documents: &Documents, work: &Work) -> Result<Self> {
        let (text, entries) = (Spool::new(work.budget() / 16), Spool::new(work.budget() / 32));
        let mut spooled = Self { files: Vec::new(), text, entries, documents: 0, skipped: 0 };
        let mut start = 0;
        spooled.skipped = documents.stream(&mut |event| match event {
            Event::File(file) => {
                spooled.end_file()?;
                spooled.files.push(file.clone());
                Ok(())
            }
            Event::Frame([]) | Event::Begin { .. } => Ok(()),
            Event::Frame(bytes) => spooled.push_entry(Kind::Frame, bytes, &[]),
            Event::Text(text) => {
                let before = spooled.text.len();
                spooled.text.write(text)?;
                work.report_step("reading", before, spooled.text.len(), 0)
            }
            Event::End(style) => {
                let len = spooled.text.len() - std::mem::replace(&mut start, spooled.text.len());
                spooled.documents += 1;
                match style {
                    Style::Plain => spooled.push_entry(Kind::Plain, b"", &[len]),
                    Style::Line(ending) => spooled.push_entry(Kind::Line, ending, &[len]),
                    Style::Json(literal) => {
                        let optional = |escaped: &[u8]| matches!(escaped.first(), Some(b'u' | b'/'));
                        let unusual = literal.len() as u64 != len
                            && literal.split(|&byte| byte == b'\\').skip(1).any(optional);
                        spooled.push_entry(Kind::Json, if unusual { literal } else { b"" }, &[len])
                    }
                    Style::Wrapped(width, ending) => spooled.push_entry(Kind::Wrapped, ending, &[len, width]),
                    Style::Read(lines, qualities) => {
                        spooled.push_entry(Kind::Read, lines, &[len, qualities as u64])
                    }
                }
            }
        })?;
        spooled.end_file()?;
        Ok(spooled)
    }

    fn end_file(&mut self) -> Result<()> {
        if self.files.is_empty() { Ok(()) } else { self.push_entry(Kind::EndOfFile, b"", &[]) }
    }

    fn push_entry(&mut self, kind: Kind, bytes: &[u8], numbers: &[u64]) -> Result<()> {
        self.entries.write(bytes_of(&((bytes.len() as u64) << 8 | kind as u64)))?;
        self.entries.write(bytemuck::cast_slice(numbers))?;
        self.entries.write(bytes)
    }

    /// The bytes that lie in a later copy, at the positions they would have with a byte after
    /// each document.
    pub(super) fn later_copies(&self, min_len: usize, work: &Work) -> Result<Bits> {
        let mut copies = Copies::new(min_len, (self.text.len() + self.documents) as usize, work)?;
        let (mut entries, mut text) = (self.entries.reader(), self.text.reader());
        let (mut position, mut upper_case) = (0, Vec::new());
        while !entries.is_at_end() {
            let entry = Entry::read(&mut entries)?;
            entries.take(entry.bytes, |_| Ok(()))?;
            text.take(entry.len as u64, |piece| {
                let start = position;
                position += piece.len();
                if !matches!(entry.kind, Kind::Wrapped | Kind::Read) {
                    return copies.push(start, piece);
                }
                piece.clone_into(&mut upper_case);
                upper_case.make_ascii_uppercase();
                copies.push(start, &upper_case)
            })?;
            position += usize::from(entry.is_document());
        }
        copies.finish(Mark::Later)
    }
}

impl Entry {
    pub(super) fn read(entries: &mut Reader) -> Result<Self> {
        use Kind::*;
        let head: u64 = entries.value()?;
        let kind = [EndOfFile, Frame, Plain, Line, Json, Wrapped, Read][usize::from(head as u8)];
        let mut entry = Self { kind, bytes: head >> 8, len: 0, width: 0 };
        if entry.is_document() {
            entry.len = entries.value::<u64>()? as usize;
        }
        if matches!(kind, Wrapped | Read) {
            entry.width = entries.value()?;
        }
        Ok(entry)
    }

    fn is_document(&self) -> bool {
        !matches!(self.kind, Kind::EndOfFile | Kind::Frame)
    }
}
