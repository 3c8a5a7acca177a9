//! The top of a file of records: which format it has, and a table's header.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use super::blocks::Blocks;
use super::format::{Format, Request};
use super::json;
use super::layout::{Kind, Layout};
use super::table::scan::Columns;
use super::table::split::Dialect;
use super::table::{Head, unique_names};
use super::text::{mark_len, whole_lines};
use crate::error::InFile;
use crate::input::limits::{MAX_RECORD, record_too_long};
use crate::input::options::Options;
use crate::input::source::extension;
use crate::simd::{count_byte, find_byte};
use crate::{Error, Result};

/// The detectors look no further than so many lines, or bytes.
const SAMPLE_LINES: usize = 256;
const SAMPLE_BYTES: usize = 1 << 20;
/// How many of a record's fields an error lists.
const LISTED: usize = 12;

/// What is known about a file from outside.
pub(crate) struct Context<'a> {
    pub name: &'a Path,
    pub options: &'a Options,
    pub cr_ends_lines: bool,
    /// It is judged as soon as enough has arrived, so that its records can be answered at once.
    pub live: bool,
    /// Other files may have the fields, so a table that lacks one is no error yet.
    pub may_lack_fields: bool,
    /// It will be skipped if it holds a NUL.
    pub skips_binary: bool,
}

pub(crate) struct Opening {
    pub layout: Layout,
    /// What precedes the first record: a table's title, comments and header.
    pub skipped: Vec<u8>,
    /// The header's place in that, without the last byte of its line end, and its first line.
    header: Option<(Range<usize>, u64)>,
    /// The line after that.
    pub first_line: u64,
    /// For each field that was asked for, whether the header has it.
    pub present: Vec<bool>,
    /// The names of the first record's fields, for a message.
    pub known_fields: String,
}

impl Opening {
    /// Reads the top of a text. The blocks go on from its first record.
    pub(crate) fn read(
        reader: &mut dyn Read,
        request: &Request,
        context: &Context,
    ) -> Result<(Self, Blocks)> {
        let terminator = if context.cr_ends_lines { b'\r' } else { b'\n' };
        let mut blocks = Blocks::default();
        let mut opening = Self {
            layout: Layout { kind: Kind::Jsonl, terminator, fields: request.fields.clone() },
            skipped: Vec::new(),
            header: None,
            first_line: 1,
            present: vec![false; request.fields.len()],
            known_fields: String::new(),
        };
        match request.format {
            Some(Format::Fasta) => opening.layout.kind = Kind::Fasta,
            Some(Format::Fastq) => opening.layout.kind = Kind::Fastq,
            Some(Format::Jsonl) if request.fields.is_empty() => {}
            _ => opening.detect(reader, &mut blocks, request, context).in_file(context.name)?,
        }
        Ok((opening, blocks))
    }

    /// The header's text, offset and line.
    pub(crate) fn header(&self) -> Option<(&[u8], u64, u64)> {
        self.header.as_ref().map(|(place, line)| (&self.skipped[place.clone()], place.start as u64, *line))
    }

    fn detect(
        &mut self,
        reader: &mut dyn Read,
        blocks: &mut Blocks,
        request: &Request,
        context: &Context,
    ) -> Result<()> {
        let (terminator, quiet) = (self.layout.terminator, Options::new().raw(context.options.raw));
        let mut lines = 0;
        let len = loop {
            let held = blocks.pending().len();
            let ended = !blocks.look_ahead(reader);
            let text = blocks.pending();
            let more_lines = count_byte(terminator, &text[held..]);
            lines += more_lines;
            if context.skips_binary && find_byte(0, &text[held..]).is_some() {
                return Ok(());
            }
            if text.len() > MAX_RECORD {
                return Err(record_too_long().at_line(lines as u64 + 1));
            }
            if more_lines == 0 && !ended {
                continue;
            }
            let sample = if ended { text } else { &text[..whole_lines(text, terminator)] };
            let is_full = ended || lines >= SAMPLE_LINES || sample.len() >= SAMPLE_BYTES;
            let is_blank = sample.trim_ascii().is_empty();
            if request.format == Some(Format::Jsonl) && (is_full || !is_blank)
                || request.format.is_none() && (json::looks_like(sample, terminator) || ended && is_blank)
            {
                self.known_fields = json_fields(sample, terminator);
                return Ok(());
            }
            let has_row = |head: Option<Head>| head.is_some_and(|head| head.next_line <= lines as u64);
            if is_full
                || context.live && Head::of(sample, context.name, &request.fields, &quiet).is_ok_and(has_row)
            {
                break sample.len();
            }
        };
        let sample = &blocks.pending()[..len];
        let mut wanted = request.fields.clone();
        if context.may_lack_fields || sample.trim_ascii().is_empty() {
            wanted.retain(|field| Head::of(sample, context.name, &[field], &quiet).is_ok());
        }
        match Head::of(sample, context.name, &wanted, context.options) {
            // A text that broke off may have lost its header with the rest.
            Err(error) => return Err(blocks.take_error().unwrap_or(error)),
            Ok(head) => self.lay_out(head, sample, context)?,
        }
        self.present = request.fields.iter().map(|field| wanted.contains(field)).collect();
        blocks.skip(self.skipped.len());
        Ok(())
    }

    fn lay_out(&mut self, head: Option<Head>, sample: &[u8], context: &Context) -> Result<()> {
        let Some(head) = head else {
            let dialect = Dialect::new(None, false, "", context.options.raw);
            self.layout.kind = Kind::Table(Columns { dialect, names: Vec::new(), chosen: None });
            return Ok(());
        };
        let dialect =
            Dialect::new(head.delimiter, head.spaced, &extension(context.name), context.options.raw);
        let dialect = Dialect { width: Some(head.cells.len()), ..dialect };
        let lines = sample.split_inclusive(|&byte| byte == self.layout.terminator);
        let start: usize = lines.take(head.first_line as usize - 1).map(<[u8]>::len).sum();
        let row = dialect.split(&sample[start..], true, &mut Vec::new());
        let Some(row) = row else { return Err(Error::invalid("the table has no header")) };
        if let Some(flaw) = row.flaw {
            return Err(flaw.error().at_line(head.first_line));
        }
        self.skipped = sample[..start + row.len].to_vec();
        let end = self.skipped.len() - usize::from(matches!(self.skipped.last(), Some(b'\n' | b'\r')));
        (self.header, self.first_line) =
            (Some((start..end, head.first_line)), head.first_line + row.lines as u64);

        let (names, mut chosen) = (unique_names(head.cells.iter().map(Vec::as_slice)), head.columns);
        chosen.sort_unstable();
        chosen.dedup();
        self.known_fields = listed(names.iter().map(String::as_bytes));
        let chosen = (!self.layout.fields.is_empty()).then_some(chosen);
        self.layout.kind = Kind::Table(Columns { dialect, names, chosen });
        Ok(())
    }
}

/// The names in the first object of `sample`.
fn json_fields(sample: &[u8], terminator: u8) -> String {
    let mut lines = sample.split(|&byte| byte == terminator).take(3);
    let members = lines.find_map(|line| json::members(&line[mark_len(line)..]).ok()).unwrap_or_default();
    listed(members.iter().map(|(name, _)| &**name))
}

fn listed<'a>(names: impl ExactSizeIterator<Item = &'a [u8]>) -> String {
    let more = (names.len() > LISTED).then(|| "...".to_owned());
    let shown = names.take(LISTED).map(|name| format!("'{:.60}'", String::from_utf8_lossy(name)));
    shown.chain(more).collect::<Vec<_>>().join(", ")
}
