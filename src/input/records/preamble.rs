//! The top of a file of records: which format it has, and a table's header.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use super::blocks::Blocks;
use super::detect::{self, Evidence};
use super::format::Format;
use super::layout::{Layout, Syntax};
use super::request::Request;
use super::table::scan::Columns;
use super::table::split::Dialect;
use super::table::{Budget, Head, unique_names};
use super::text::mark_len;
use super::{json, parquet};
use crate::error::InFile;
use crate::input::limits::{MAX_RECORD, record_too_long};
use crate::input::options::Options;
use crate::input::source::extension;
use crate::simd::{find_byte, rfind_byte};
use crate::{Cause, Error, Message, Result, Setting};

/// JSON is recognised by so many bytes, which keeps that cheap beside parsing a small file.
const JUDGED_BYTES: usize = 16 << 10;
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
    /// The text is JSON that begins with an array.
    pub begins_with_array: bool,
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
        let mut preamble =
            Self::empty(Layout { syntax: Syntax::Jsonl, terminator, fields: request.fields.clone() });
        match request.format {
            Some(Format::Parquet) => {
                return Err(Error::invalid("this is no Parquet file").in_file(context.name));
            }
            Some(Format::Fasta) => preamble.layout.syntax = Syntax::Fasta,
            Some(Format::Fastq) => preamble.layout.syntax = Syntax::Fastq,
            _ => preamble.detect(reader, &mut blocks, request, context).in_file(context.name)?,
        }
        Ok((preamble, blocks))
    }

    /// Reads the schema of a Parquet file. Its blocks need no reader. The columns outside the fields are decoded
    /// only for `whole_rows`.
    pub(crate) fn of_parquet(
        file: File,
        name: &Path,
        request: &Request,
        whole_rows: bool,
    ) -> Result<(Self, Blocks)> {
        let rows = parquet::Rows::open(file, &request.fields, whole_rows).in_file(name)?;
        let schema = rows.schema();
        let layout = Layout {
            syntax: Syntax::Parquet(schema.clone()),
            terminator: b'\n',
            fields: request.fields.clone(),
        };
        let known_fields = listed(schema.names().into_iter());
        let preamble = Self { present: schema.present(), known_fields, ..Self::empty(layout) };
        Ok((preamble, Blocks::of_parquet(rows)))
    }

    fn empty(layout: Layout) -> Self {
        let present = vec![false; layout.fields.len()];
        Self {
            layout,
            skipped: Vec::new(),
            header: None,
            first_line: 1,
            present,
            known_fields: String::new(),
            begins_with_array: false,
        }
    }

    /// The header's text, offset and line.
    pub(crate) fn header(&self) -> Option<(&[u8], u64, u64)> {
        self.header.as_ref().map(|(place, line)| (&self.skipped[place.clone()], place.start as u64, *line))
    }

    /// Settles whether the text is JSON, JSON Lines or a table, and reads a table's header.
    fn detect(
        &mut self,
        reader: &mut dyn Read,
        blocks: &mut Blocks,
        request: &Request,
        context: &Context,
    ) -> Result<()> {
        let mut sampled = Sampled::default();
        let wanted = [&request.fields[..], &request.expected].concat();
        let head = |sample: &[u8], options: &Options| {
            let optional = context.may_lack_fields || sample.trim_ascii().is_empty();
            Head::of(sample, context.name, &wanted, optional, request.format == Some(Format::Spaced), options)
        };
        loop {
            let is_full = sampled.read_more(reader, blocks, request.format)?;
            let sample = &blocks.pending()[..sampled.len];
            if context.skips_binary && find_byte(0, sample).is_some() {
                return Ok(());
            }
            let shown = detect::format(&sample[..sample.len().min(JUDGED_BYTES)], Evidence::Likely);
            if matches!(request.format.or(shown), Some(Format::Json | Format::Jsonl)) {
                if is_full || detect::is_settled(sample) {
                    return self.begin_json(sample, shown, request);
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

    fn begin_json(&mut self, sample: &[u8], shown: Option<Format>, request: &Request) -> Result<()> {
        let begins_with_bracket = matches!(sample.trim_ascii_start(), [b'{' | b'[', b'\n' | b'\r', ..]);
        if request.format == Some(Format::Jsonl) && shown == Some(Format::Json) && begins_with_bracket {
            let refusal = "this JSON is spread over many lines, but JSON Lines has a record on each";
            let refusal = Message::new(Cause::OtherFormat, refusal).remedy("use {=json}", [Setting::Format]);
            return Err(Error::invalid(refusal));
        }
        if request.format.or(shown) == Some(Format::Json) {
            self.layout.syntax = Syntax::Json { each: request.each.clone() };
        }
        let text = &sample[mark_len(sample)..];
        self.begins_with_array = detect::after_comments(text).trim_ascii_start().starts_with(b"[");
        let names = json::first_names(text, request.each.as_deref());
        self.known_fields = listed(names.iter().map(|name| &**name));
        Ok(())
    }

    fn begin_table(&mut self, head: Head, sample: &[u8], context: &Context) -> Result<()> {
        let mut dialect =
            Dialect::new(head.delimiter, head.spaced, &extension(context.name), context.options.raw)
                .with_habits(head.habits);
        dialect.width = head.cells.as_ref().map(Vec::len);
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
            if head.columns.is_empty() {
                doubt_header(cells, sample, head.line, context);
            }
        }
        let names = unique_names(head.cells.iter().flatten().map(Vec::as_slice));
        let searched = &head.columns[..self.layout.fields.len()];
        let mut chosen: Vec<_> = searched.iter().flatten().copied().collect();
        chosen.sort_unstable();
        chosen.dedup();
        self.present = searched.iter().map(Option::is_some).collect();
        self.known_fields = listed(names.iter().map(String::as_bytes));
        let chosen = (!self.layout.fields.is_empty()).then_some(chosen);
        self.layout.syntax = Syntax::Table(Columns { dialect, names, chosen });
        Ok(())
    }
}

/// The whole lines that have been read ahead for the detectors.
#[derive(Default)]
struct Sampled {
    len: usize,
    lines: u64,
    budget: Budget,
}

impl Sampled {
    /// Reads ahead until there are more whole lines. Returns whether they are all that the detectors will get.
    fn read_more(
        &mut self,
        reader: &mut dyn Read,
        blocks: &mut Blocks,
        format: Option<Format>,
    ) -> Result<bool> {
        loop {
            let held = blocks.pending().len();
            if !blocks.look_ahead(reader) {
                self.len = held;
                return Ok(true);
            }
            let text = blocks.pending();
            if text.len() > MAX_RECORD {
                return Err(record_too_long().at_line(self.lines + 1));
            }
            // JSON may be one line of any length.
            let is_json = || {
                matches!(format, None | Some(Format::Jsonl))
                    && detect::is_json(&text[..JUDGED_BYTES], Evidence::Sure)
            };
            if format == Some(Format::Json) || held < JUDGED_BYTES && text.len() >= JUDGED_BYTES && is_json()
            {
                self.len = text.len();
                return Ok(true);
            }
            // An LF may yet follow a last CR.
            let new = text[held..].strip_suffix(b"\r").unwrap_or(&text[held..]);
            if let Some(last) = rfind_byte(b'\n', new).max(rfind_byte(b'\r', new)) {
                let lines = &text[self.len..held + last];
                let terminator = if find_byte(b'\n', new).is_some() { b'\n' } else { b'\r' };
                for line in lines.split(|&byte| byte == terminator) {
                    self.budget.spend(line.trim_ascii_end());
                    self.lines += 1;
                    if !self.budget.has_room() {
                        break;
                    }
                }
                self.len = held + last + 1;
                return Ok(!self.budget.has_room());
            }
        }
    }
}

/// Warns if a first row that no name confirms as the header looks like data.
fn doubt_header(cells: &[Vec<u8>], sample: &[u8], line: u64, context: &Context) {
    let doubt = Message::new(Cause::Ambiguous, "the row is taken as the header and not searched, but ");
    let doubt = if detect::is_json(sample, Evidence::Likely) {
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

pub(in crate::input) fn listed<'a>(names: impl ExactSizeIterator<Item = &'a [u8]>) -> String {
    let more = (names.len() > LISTED).then(|| "...".to_owned());
    let shown = names.take(LISTED).map(|name| format!("'{:.60}'", String::from_utf8_lossy(name)));
    shown.chain(more).collect::<Vec<_>>().join(", ")
}
