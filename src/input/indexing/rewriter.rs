//! Writing spooled files again, without the bytes that lie in a later copy.

use std::io::{self, BufWriter, Write};

use super::spooled::{Cuts, Piece, Role, Spooled};
use crate::error::InFile;
use crate::index::Summary;
use crate::index::dedup::kept;
use crate::index::spool::{self, CHUNK};
use crate::index::work::Work;
use crate::input::Form;
use crate::input::documents::{Documents, File, Format, fields};
use crate::input::records::parquet;
use crate::input::records::reader::{Item, Reader};
use crate::unicode::is_continuation;
use crate::{Error, Result};

pub(super) struct Rewriter<'a> {
    documents: &'a Documents,
    pieces: spool::Reader<'a>,
    text: spool::Reader<'a>,
    cuts: &'a Cuts,
    work: &'a Work,
    /// The position of the next byte of text, and the number of all positions.
    position: usize,
    positions: u64,
    /// The number of the next document to end, and whether it has lost text so far.
    document: usize,
    is_changed: bool,
    /// Text that is read but not yet written.
    held: Vec<u8>,
    /// The current piece's own bytes.
    bytes: Vec<u8>,
    pub summary: Summary,
}

/// A writer that remembers how its text ends.
struct Out<W: Write> {
    sink: BufWriter<W>,
    mid_line: bool,
    /// The last thing written is the bracket that opens an array.
    at_array_start: bool,
    /// What it is given belongs to a record that is left out.
    discards: bool,
}

impl<W: Write> Out<W> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        let Some(last) = bytes.last().filter(|_| !self.discards) else { return Ok(()) };
        self.mid_line = !matches!(last, b'\n' | b'\r');
        self.at_array_start = *last == b'[';
        Ok(self.sink.write_all(bytes)?)
    }
}

impl<'a> Rewriter<'a> {
    pub(super) fn new(
        documents: &'a Documents,
        spooled: &'a Spooled,
        cuts: &'a Cuts,
        work: &'a Work,
    ) -> Self {
        let bytes = spooled.text.len();
        let summary =
            Summary { documents: spooled.documents, skipped: spooled.skipped, bytes, changed: 0, removed: 0 };
        Self {
            documents,
            pieces: spooled.pieces.reader(),
            text: spooled.text.reader(),
            cuts,
            work,
            position: 0,
            positions: spooled.positions,
            document: 0,
            is_changed: false,
            held: Vec::new(),
            bytes: Vec::new(),
            summary,
        }
    }

    /// Whether the record of the next document is left out.
    pub(super) fn drops_next(&self) -> bool {
        self.drops(self.document)
    }

    fn drops(&self, document: usize) -> bool {
        self.cuts.dropped.as_ref().is_some_and(|dropped| dropped.contains(document))
    }

    /// Writes the next of the spooled files, which are `files` and have one format.
    pub(super) fn write_files(&mut self, files: &[File], form: Form, sink: impl Write) -> Result<()> {
        let sink =
            BufWriter::with_capacity(CHUNK, Form { threads: self.work.threads(), ..form }.writer(sink)?);
        let mut out = Out { sink, mid_line: false, at_array_start: false, discards: false };
        let mut writer = None;
        for file in files {
            if file.format == Format::Parquet {
                self.write_rows(file, &mut writer, &mut out.sink)?;
                continue;
            }
            if out.mid_line && file.format != Format::File {
                out.put(b"\n")?;
            }
            while self.write_piece(&mut out)? {}
        }
        writer.map_or(Ok(()), |writer| writer.finish(&mut out.sink))?;
        out.sink.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?;
        Ok(())
    }

    /// Reads a Parquet file again, now with all of its columns, and writes its rows with their new strings.
    fn write_rows(
        &mut self,
        file: &File,
        writer: &mut Option<parquet::Writer>,
        out: &mut dyn Write,
    ) -> Result<()> {
        let opened =
            file.copy.as_ref().map_or_else(|| std::fs::File::open(&file.path), |copy| copy.try_clone());
        let request = self.documents.request(Format::Parquet);
        let mut reader = Reader::of_parquet(opened.in_file(&file.path)?, &file.path, &request, true)?;
        let schema = reader.parquet_schema().expect("the file is read as Parquet");
        let writer = match writer {
            Some(writer) => writer,
            None => writer.insert(parquet::Writer::new(schema, None)?),
        };
        writer.check_same_schema(schema).in_file(&file.path)?;
        let changed = || Error::invalid("the file changed while it was being read").in_file(&file.path);
        reader.for_each(|item| {
            let Item::Record(record) = item else { return Ok(()) };
            // A bad record was left out by the first reading too.
            let Ok(strings) = fields::strings(&record, &request.fields[0]) else { return Ok(()) };
            let is_dropped = self.drops_next();
            let mut new_texts = Vec::new();
            for index in 0..strings.len().max(1) {
                let piece = Piece::read(&mut self.pieces)?;
                let string = strings.get(index);
                let is_same = piece.has_text() && piece.len == string.map_or(0, |(_, text)| text.len());
                if !is_same || piece.is_joined != (index + 1 < strings.len()) {
                    return Err(changed());
                }
                let mut new = Vec::new();
                self.remains(&piece, |text| Ok(new.write_all(text)?))?;
                new_texts.extend(string.map(|(value, _)| (value.column, new)));
            }
            let row = record.parquet_row().expect("the file is read as Parquet");
            if is_dropped { Ok(()) } else { writer.push(&row, &new_texts, None, out) }
        })?;
        if Piece::read(&mut self.pieces)?.role == Role::EndOfFile { Ok(()) } else { Err(changed()) }
    }

    /// Writes the next piece, and returns whether its file goes on.
    fn write_piece(&mut self, out: &mut Out<impl Write>) -> Result<bool> {
        let piece = Piece::read(&mut self.pieces)?;
        let mut own = std::mem::take(&mut self.bytes);
        own.clear();
        self.pieces.take(piece.bytes, |bytes| Ok(own.write_all(bytes)?))?;
        out.discards = match piece.role {
            Role::EndOfFile | Role::Frame => false,
            Role::After => self.drops(self.document - 1),
            _ => self.drops_next(),
        };
        let is_untouched =
            || self.cuts.covered.next(true, self.position..self.position + piece.len).is_none();
        match piece.role {
            Role::EndOfFile => return Ok(false),
            // The first element that stays may not have been the first.
            Role::Separator if out.at_array_start => {
                own.split(|&byte| byte == b',').try_for_each(|space| out.put(space))?
            }
            Role::Frame | Role::Separator | Role::Before | Role::After => out.put(&own)?,
            Role::Plain => self.remains(&piece, |text| out.put(text))?,
            Role::Line => {
                self.remains(&piece, |text| out.put(text))?;
                // A last line without a line end would vanish with its text.
                out.put(if own.is_empty() && !out.mid_line { b"\n" } else { &own })?;
            }
            Role::Json | Role::Read if !own.is_empty() && is_untouched() => {
                self.remains(&piece, |_| Ok(()))?;
                out.put(&own)?;
            }
            Role::Json => self.remains(&piece, |text| {
                let text = str::from_utf8(text).expect("JSON text is cut between characters");
                own.clear();
                serde_json::to_writer(&mut own, text).map_err(io::Error::from)?;
                out.put(&own[1..own.len() - 1])
            })?,
            Role::Read => self.write_read(&piece, &own, out)?,
            Role::Wrapped => self.write_wrapped(&piece, &own, out)?,
        }
        self.bytes = own;
        Ok(true)
    }

    /// Each base goes together with its quality, and what is left of each takes one line.
    fn write_read(&mut self, piece: &Piece, lines: &[u8], out: &mut Out<impl Write>) -> Result<()> {
        let (above, qualities) = lines.split_at(piece.width as usize);
        let position = self.position;
        self.remains(piece, |text| out.put(text))?;
        let plus = above.windows(2).position(|pair| matches!(pair, b"\n+" | b"\r+")).unwrap_or(0);
        let has_crlf = above[..plus].ends_with(b"\r") && above[plus] == b'\n';
        out.put(&above[plus - usize::from(has_crlf)..])?;
        let qualities: Vec<u8> =
            qualities.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
        kept(&self.cuts.covered, position, &qualities).try_for_each(|part| out.put(part))
    }

    fn write_wrapped(&mut self, piece: &Piece, ending: &[u8], out: &mut Out<impl Write>) -> Result<()> {
        let width = (piece.width as usize).max(1);
        let mut column = 0;
        self.remains(piece, |mut text| {
            while !text.is_empty() {
                let line;
                (line, text) = text.split_at(text.len().min(width - column));
                column = (column + line.len()) % width;
                out.put(line)?;
                out.put(if column == 0 { ending } else { b"" })?;
            }
            Ok(())
        })?;
        out.put(if column > 0 { ending } else { b"" })
    }

    /// Hands what stays of the text of `piece` to `keep`, in parts of whole characters.
    fn remains(&mut self, piece: &Piece, mut keep: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut unread = piece.len;
        let mut removed = piece.len;
        while unread > 0 {
            let step = unread.min(CHUNK);
            self.text.take(step as u64, |bytes| Ok(self.held.write_all(bytes)?))?;
            unread -= step;
            // The last character may go on in the next step.
            let last = self.held.iter().rev().take(3).position(|&byte| !is_continuation(byte));
            let ready = self.held.len() - last.filter(|_| unread > 0).map_or(0, |back| back + 1);
            for part in kept(&self.cuts.covered, self.position, &self.held[..ready]) {
                removed -= part.len();
                keep(part)?;
            }
            self.held.drain(..ready);
            self.work.report_step(
                "writing",
                self.position as u64,
                (self.position + ready) as u64,
                self.positions,
            )?;
            self.position += ready;
        }
        self.position += 1;
        self.summary.removed += removed as u64;
        self.is_changed |= removed > 0;
        if !piece.is_joined {
            self.summary.changed += u64::from(std::mem::take(&mut self.is_changed));
            self.document += 1;
        }
        Ok(())
    }
}
