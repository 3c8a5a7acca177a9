//! FASTA and FASTQ: each sequence is a document.

use super::events::{BadRecords, Event, File, OnEvent, Style};
use crate::input::limits::extend_record;
use crate::input::records::fasta;
use crate::input::records::fastq::{self, Content};
use crate::input::records::reader::{Item, Parsed, Reader};
use crate::{Error, Result};

/// A record is streamed, since it may be longer than any that can be held.
pub(super) fn read_fasta(reader: Reader, file: &File, bad: &mut BadRecords, on_event: OnEvent) -> Result<()> {
    let terminator = reader.preamble.layout.terminator;
    let mut open: Option<Wrapping> = None;
    let mut has_stray_lines = false;
    reader.split_long_records().for_each(|item| {
        let decoded;
        let (line, mut raw, bases, is_last) = match item {
            Item::Between(text) => return on_event(Event::Frame(text)),
            // Whatever precedes the first header is one bad record at most.
            Item::Broken(_) if std::mem::replace(&mut has_stray_lines, true) => return Ok(()),
            Item::Broken(error) => return bad.found(error),
            Item::Record(record) => (record.line, record.raw, record.sequence(), true),
            Item::Fragment { line, fragment, raw } => {
                decoded = fragment.decode(raw);
                (line, raw, &decoded[..], fragment.is_last)
            }
        };
        let mut wrapping = match open.take() {
            Some(wrapping) => wrapping,
            None => {
                let len = memchr::memchr(terminator, raw).map_or(raw.len(), |at| at + 1);
                let header;
                (header, raw) = raw.split_at(len);
                on_event(Event::Before(header))?;
                on_event(Event::Begin { file, line: Some(line), name: fasta::name(header) })?;
                Wrapping { ending: line_end(header), ..Wrapping::default() }
            }
        };
        on_event(Event::Text(bases))?;
        wrapping.follow(raw, terminator)?;
        if !is_last {
            open = Some(wrapping);
            return Ok(());
        }
        on_event(Event::End(Style::Wrapped(wrapping.width as u64, wrapping.ending)))?;
        on_event(Event::After(&wrapping.asides))
    })
}

/// How the lines of a FASTA sequence are laid out.
#[derive(Default)]
struct Wrapping {
    ending: &'static [u8],
    /// The bases in its longest line, and in the line that has not ended yet.
    width: usize,
    in_line: usize,
    /// Its comments and empty lines.
    asides: Vec<u8>,
}

impl Wrapping {
    /// Takes the next lines. A fragment may end inside a line of bases, but not inside a comment.
    fn follow(&mut self, mut raw: &[u8], terminator: u8) -> Result<()> {
        while !raw.is_empty() {
            let line;
            (line, raw) = raw.split_at(memchr::memchr(terminator, raw).map_or(raw.len(), |at| at + 1));
            if line.starts_with(b";") {
                extend_record(&mut self.asides, line)?;
                continue;
            }
            self.in_line += line.iter().filter(|&&byte| byte > b' ').count();
            self.width = self.width.max(self.in_line);
            if line.ends_with(&[terminator]) && std::mem::take(&mut self.in_line) == 0 {
                extend_record(&mut self.asides, line_end(line))?;
            }
        }
        Ok(())
    }
}

fn line_end(line: &[u8]) -> &'static [u8] {
    [&b"\r\n"[..], b"\n", b"\r"].into_iter().find(|ending| line.ends_with(ending)).unwrap_or_default()
}

pub(super) fn read_fastq(
    mut reader: Reader,
    file: &File,
    bad: &mut BadRecords,
    on_event: OnEvent,
) -> Result<()> {
    reader.for_each(|item| {
        let record = match item {
            Item::Between(text) => return on_event(Event::Frame(text)),
            Item::Broken(error) => return bad.found(error),
            Item::Record(record) => record,
            Item::Fragment { .. } => unreachable!("only FASTA has fragments"),
        };
        let Parsed { raw, line, .. } = record;
        let bases = record.sequence();
        let content = fastq::first(raw, record.layout.terminator, true).map(|item| item.content);
        let Some(Content::Read { sequence, quality }) = content else {
            unreachable!("it was parsed as a read")
        };
        let qualities = raw[quality.clone()].iter().filter(|byte| !byte.is_ascii_whitespace());
        // A base is removed together with its quality, so the two must pair up byte by byte.
        if !raw[sequence.start..].is_ascii() || qualities.count() != bases.len() {
            let error = Error::invalid("the read has white space or non-ASCII bytes in it");
            return bad.found(error.in_file(&file.path).at_line(line));
        }
        let end = quality.start + raw[quality.clone()].trim_ascii_end().len();
        on_event(Event::Before(&raw[..sequence.start]))?;
        on_event(Event::Begin { file, line: Some(line), name: fasta::name(raw) })?;
        on_event(Event::Text(bases))?;
        on_event(Event::End(Style::Read(&raw[sequence.start..end], quality.start - sequence.start)))?;
        on_event(Event::After(&raw[end..]))
    })
}
