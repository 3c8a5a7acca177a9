//! The top of a file of records: which format it has, and a table's header.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use super::blocks::Blocks;
use super::format::{Format, Request};
use super::json;
use super::layout::{Layout, Syntax};
use super::table::scan::Columns;
use super::table::split::{Dialect, Quoting};
use super::table::{Head, unique_names};
use super::text::mark_len;
use crate::error::InFile;
use crate::input::limits::{MAX_RECORD, record_too_long};
use crate::input::options::Options;
use crate::input::source::extension;
use crate::simd::{count_byte, find_byte, rfind_byte};
use crate::{Cause, Error, Message, Result, Setting};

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
    /// What it is, if it is an archive or the like whose text cannot be seen.
    pub container: Option<&'static str>,
    /// It will be skipped if it holds a NUL.
    pub skips_binary: bool,
}

pub(crate) struct Preamble {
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

impl Preamble {
    /// Reads the top of a text. The blocks go on from its first record.
    pub(crate) fn read(
        reader: &mut dyn Read,
        request: &Request,
        context: &Context,
    ) -> Result<(Self, Blocks)> {
        if let Some(container) = context.container.filter(|_| !context.skips_binary) {
            let refusal = format!("this is {container}; unpack or convert it first");
            return Err(Error::invalid(Message::new(Cause::Container, refusal)).in_file(context.name));
        }
        let terminator = if context.cr_ends_lines { b'\r' } else { b'\n' };
        let mut blocks = Blocks::default();
        let mut preamble = Self {
            layout: Layout { syntax: Syntax::Jsonl, terminator, fields: request.fields.clone() },
            skipped: Vec::new(),
            header: None,
            first_line: 1,
            present: vec![false; request.fields.len()],
            known_fields: String::new(),
        };
        match request.format {
            Some(Format::Fasta) => preamble.layout.syntax = Syntax::Fasta,
            Some(Format::Fastq) => preamble.layout.syntax = Syntax::Fastq,
            _ => preamble.detect(reader, &mut blocks, request, context).in_file(context.name)?,
        }
        Ok((preamble, blocks))
    }

    /// The header's text, offset and line.
    pub(crate) fn header(&self) -> Option<(&[u8], u64, u64)> {
        self.header.as_ref().map(|(place, line)| (&self.skipped[place.clone()], place.start as u64, *line))
    }

    /// Settles whether the text is JSON Lines or a table, and reads a table's header.
    fn detect(
        &mut self,
        reader: &mut dyn Read,
        blocks: &mut Blocks,
        request: &Request,
        context: &Context,
    ) -> Result<()> {
        let (terminator, mut lines) = (self.layout.terminator, 0);
        let head = |sample: &[u8], options: &Options| {
            let optional = context.may_lack_fields || sample.trim_ascii().is_empty();
            Head::of(sample, context.name, &request.fields, optional, options)
        };
        loop {
            let (len, is_full) = more_lines(reader, blocks, &mut lines)?;
            let sample = &blocks.pending()[..len];
            if context.skips_binary && find_byte(0, sample).is_some() {
                return Ok(());
            }
            let is_json = request
                .format
                .map_or_else(|| json::looks_like(sample, terminator), |format| format == Format::Jsonl);
            if is_json {
                // A first line that is only a bracket needs the next to tell a broken record.
                if is_full || sample.trim_ascii().len() > 2 {
                    return self.begin_json(sample);
                }
                continue;
            }
            let is_clear = |head: Head| head.is_confirmed && head.columns.iter().all(Option::is_some);
            if is_full
                || context.live && head(sample, &Options::new().raw(context.options.raw)).is_ok_and(is_clear)
            {
                match head(sample, context.options) {
                    Ok(head) => self.begin_table(head, sample, context)?,
                    // A text that broke off may have lost its header with the rest.
                    Err(error) => return Err(blocks.take_error().unwrap_or(error)),
                }
                blocks.skip(self.skipped.len());
                return Ok(());
            }
        }
    }

    fn begin_json(&mut self, sample: &[u8]) -> Result<()> {
        if json::is_pretty_printed(sample, self.layout.terminator) {
            return Err(Error::invalid(
                "this JSON is spread over many lines, but JSON Lines has a record on each; \
                 convert it with jq -c, or for an array with jq -c '.[]'",
            ));
        }
        self.known_fields = json_fields(sample, self.layout.terminator);
        Ok(())
    }

    fn begin_table(&mut self, head: Head, sample: &[u8], context: &Context) -> Result<()> {
        let mut dialect =
            Dialect::new(head.delimiter, head.spaced, &extension(context.name), context.options.raw);
        dialect.width = head.cells.as_ref().map(Vec::len);
        if head.has_comments {
            dialect.quoting = Quoting::Never;
        }
        (self.skipped, self.first_line) = (sample[..head.offset].to_vec(), head.line);
        if let Some(cells) = &head.cells {
            let row = dialect
                .split(&sample[head.offset..], true, &mut Vec::new())
                .expect("no more text is to come");
            if let Some(flaw) = row.flaw {
                return Err(flaw.error().at_line(head.line));
            }
            self.skipped.extend_from_slice(&sample[head.offset..][..row.len]);
            let end = self.skipped.len() - usize::from(matches!(self.skipped.last(), Some(b'\n' | b'\r')));
            (self.header, self.first_line) =
                (Some((head.offset..end, head.line)), head.line + row.lines as u64);
            if self.layout.fields.is_empty() {
                doubt_header(cells, sample, head.line, context);
            }
        }
        let names = unique_names(head.cells.iter().flatten().map(Vec::as_slice));
        let mut chosen: Vec<_> = head.columns.iter().flatten().copied().collect();
        chosen.sort_unstable();
        chosen.dedup();
        self.present = head.columns.iter().map(Option::is_some).collect();
        self.known_fields = listed(names.iter().map(String::as_bytes));
        let chosen = (!self.layout.fields.is_empty()).then_some(chosen);
        self.layout.syntax =
            Syntax::Table(Columns { dialect, names, chosen, has_comments: head.has_comments });
        Ok(())
    }
}

/// Reads ahead until there are more whole lines, which it counts in `lines`. Returns the length of all
/// of them, and whether they are all that the detectors will get.
fn more_lines(reader: &mut dyn Read, blocks: &mut Blocks, lines: &mut usize) -> Result<(usize, bool)> {
    loop {
        let held = blocks.pending().len();
        if !blocks.look_ahead(reader) {
            return Ok((held, true));
        }
        let text = blocks.pending();
        if text.len() > MAX_RECORD {
            return Err(record_too_long().at_line(*lines as u64 + 1));
        }
        // An LF may yet follow a last CR.
        let new = text[held..].strip_suffix(b"\r").unwrap_or(&text[held..]);
        if let Some(last) = rfind_byte(b'\n', new).max(rfind_byte(b'\r', new)) {
            *lines += count_byte(b'\n', new).max(count_byte(b'\r', new));
            return Ok((held + last + 1, *lines >= SAMPLE_LINES || held + last >= SAMPLE_BYTES));
        }
    }
}

/// Warns if a first row that no name confirms as the header looks like data.
fn doubt_header(cells: &[Vec<u8>], sample: &[u8], line: u64, context: &Context) {
    let doubt = Message::new(Cause::Ambiguous, "the row is taken as the header and not searched, but ");
    let doubt = if json::looks_like(sample, b'\n') {
        doubt.naming("this looks like JSON Lines", []).remedy("use {=jsonl}", [Setting::Format])
    } else if cells.iter().any(|cell| cell.trim_ascii().first().is_some_and(u8::is_ascii_digit)) {
        doubt
            .naming("looks like data", [])
            .remedy("for a table without a header, give each {} as a number", [Setting::Field])
    } else {
        return;
    };
    context.options.warn(doubt.in_file(context.name).at_line(line));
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
