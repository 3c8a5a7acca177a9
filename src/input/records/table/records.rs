//! Lines to rows, once the delimiter is known. This is the only place where a record is split.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::comments::is_remark;
use super::quotes::{Ending, Quotes};
use super::row::Row;
use crate::input::limits::{MAX_CELLS, MAX_RECORD, MAX_ROW_LINES, record_too_long, too_many_cells};
use crate::input::list::{Entries, Kind};
use crate::input::records::lines::locate;
use crate::simd::{count_byte, find_byte};
use crate::{Error, Result};

/// In a TSV, a quote that is still open after this many lines was just text.
const MAX_TSV_CELL_LINES: usize = 256;

const FENCE: &[u8] = b"```";

pub(super) struct Records {
    name: PathBuf,
    pub kind: Kind,
    /// The lines after those in `ahead`, if there are any.
    lines: Option<Entries>,
    /// Lines that were read to look ahead, with their numbers.
    pub ahead: VecDeque<(u64, Vec<u8>)>,
    delimiter: Option<u8>,
    /// Spaces after a delimiter belong to it, unless they are all of the cell.
    pub spaced: bool,
    /// The table was copied from Markdown with its fences, so the closing one is no row.
    fenced: bool,
    raw: bool,
    line: Vec<u8>,
    /// Splits the records that have quotes. It is fed one whole, well-formed record at a time.
    parser: Option<csv::Reader<VecDeque<u8>>>,
    record: VecDeque<u8>,
}

impl Records {
    pub(super) fn new(name: &Path, kind: Kind, lines: Option<Entries>, raw: bool) -> Self {
        Self {
            name: name.to_owned(),
            kind,
            lines,
            ahead: VecDeque::new(),
            delimiter: None,
            spaced: false,
            fenced: false,
            raw,
            line: Vec::new(),
            parser: None,
            record: VecDeque::new(),
        }
    }

    /// Drops the fences of a Markdown block, if the first line is one.
    pub(super) fn drop_fences(&mut self) {
        let language = self.ahead.front().and_then(|(_, line)| line.trim_ascii_end().strip_prefix(FENCE));
        self.fenced = !self.raw && matches!(language, Some(b"" | b"csv" | b"tsv" | b"text" | b"txt"));
        if self.fenced {
            self.ahead.pop_front();
            self.ahead.retain(|(_, line)| line.trim_ascii_end() != FENCE);
        }
    }

    pub(super) fn set_delimiter(&mut self, delimiter: Option<u8>) {
        if delimiter != self.delimiter {
            (self.delimiter, self.parser) = (delimiter, None);
        }
    }

    pub(super) fn delimiter(&self) -> Option<u8> {
        self.delimiter
    }

    pub(super) fn name(&self) -> &Path {
        &self.name
    }

    /// Reads the next row, if there is one. It may be empty.
    pub(super) fn read(&mut self, row: &mut Row) -> Result<bool> {
        let Some(line) = self.take_line()? else { return Ok(false) };
        self.split(line, row).map(|()| true)
    }

    /// The next line, unsplit, and its number.
    pub(super) fn next_line(&mut self) -> Result<Option<(u64, &[u8])>> {
        Ok(self.take_line()?.map(|number| (number, &self.line[..])))
    }

    /// Splits the record that begins with `text`, in place of the line taken last.
    pub(super) fn split_text(
        &mut self,
        (line, text): (u64, &[u8]),
        delimiter: Option<u8>,
        row: &mut Row,
    ) -> Result<()> {
        text.clone_into(&mut self.line);
        self.set_delimiter(delimiter);
        self.split(line, row)
    }

    fn split(&mut self, line: u64, row: &mut Row) -> Result<()> {
        (row.line, row.next_line) = (line, line + 1);
        row.has_quotes = find_byte(b'"', &self.line).is_some()
            && self.read_quoted(row).map_err(|error| locate(error, self.name(), line))?;
        if !row.has_quotes {
            let delimiters = |delimiter| count_byte(delimiter, &self.line);
            if self.line.len() >= MAX_CELLS && self.delimiter.map_or(0, delimiters) >= MAX_CELLS {
                return Err(too_many_cells().in_file(self.name()).at_line(line));
            }
            row.cells.clear();
            for cell in self.line.split(|&byte| Some(byte) == self.delimiter) {
                let has_padding = self.spaced && !row.cells.is_empty();
                let start = if has_padding { cell.iter().position(|&byte| byte != b' ') } else { None };
                row.cells.push_field(&cell[start.unwrap_or(0)..]);
            }
        }
        Ok(())
    }

    /// Reads the record that begins with `self.line`, or returns false if its quotes are just text.
    fn read_quoted(&mut self, row: &mut Row) -> Result<bool> {
        // Only commas and semicolons need quotes, so elsewhere many writers do not escape them.
        let lenient = matches!(self.delimiter, None | Some(b'\t'));
        if lenient && self.raw || self.kind.sheet_delimiter == Some(None) {
            return Ok(false);
        }
        let must_close = !lenient || self.delimiter.is_none() && self.kind.extension == "csv";
        let mut quotes = Quotes::new(self.delimiter, self.spaced);
        self.record.clear();
        let mut ending = quotes.follow(&self.line, |bytes| self.record.extend(bytes));
        // The quotes of a comment need not pair up.
        if ending != Ending::Whole && !self.raw && is_remark(&self.line) {
            return Ok(false);
        }
        let tab_in_cell = |text: &[u8]| self.delimiter == Some(b'\t') && text.contains(&b'\t');
        let mut holds_tab = tab_in_cell(self.line.rsplit(|&byte| byte == b'"').next().unwrap_or_default());
        let (mut borrowed, mut continued) = (0, 0);
        while ending == Ending::Open && (borrowed < self.ahead.len() || self.look_ahead()?) {
            let line = &self.ahead[borrowed].1;
            let in_cell = line.split(|&byte| byte == b'"').next().unwrap_or_default();
            holds_tab |= self.delimiter == Some(b'\t') && in_cell.contains(&b'\t');
            if !must_close && (holds_tab || borrowed == MAX_TSV_CELL_LINES) {
                break;
            }
            let record = &mut self.record;
            if record.len() + 1 + line.len() > MAX_RECORD {
                return Err(record_too_long());
            }
            record.push_back(b'\n');
            ending = quotes.follow(line, |bytes| record.extend(bytes));
            continued += 1;
            if continued == MAX_ROW_LINES {
                return Err(Error::limit(format!(
                    "a quote opens here, and is not closed within the limit of {MAX_ROW_LINES} lines"
                )));
            }
            // Lines are kept only while they may have to be read again.
            if must_close { drop(self.ahead.pop_front()) } else { borrowed += 1 }
        }
        match ending {
            Ending::Whole => {}
            Ending::Stray if lenient && continued == 0 => return Ok(false),
            _ if !must_close => return Ok(false),
            Ending::Stray if continued == 0 => {
                return Err(Error::invalid(
                    "text follows a closing quote; a quote inside a quoted cell is written \"\"",
                ));
            }
            _ => return Err(Error::invalid("a quote opens here and is never closed")),
        }
        if quotes.delimiters >= MAX_CELLS {
            return Err(too_many_cells());
        }
        self.ahead.drain(..borrowed);
        row.next_line += continued;
        self.record.push_back(b'\n');
        let parser = self.parser.get_or_insert_with(|| parser(self.delimiter));
        std::mem::swap(parser.get_mut(), &mut self.record);
        parser.read_byte_record(&mut row.cells).map_err(Error::invalid)
    }

    fn take_line(&mut self) -> Result<Option<u64>> {
        if let Some((number, line)) = self.ahead.pop_front() {
            self.line = line;
            return Ok(Some(number));
        }
        let Some(lines) = &mut self.lines else { return Ok(None) };
        Ok(lines.next_line()?.map(|(number, line)| {
            let is_fence = self.fenced && line.trim_ascii_end() == FENCE;
            (if is_fence { b"" } else { line }).clone_into(&mut self.line);
            number
        }))
    }

    /// Adds a line to `ahead`, or returns false at the end.
    pub(super) fn look_ahead(&mut self) -> Result<bool> {
        let Some(lines) = &mut self.lines else { return Ok(false) };
        let next = lines.next_line()?;
        self.ahead.extend(next.map(|(number, line)| (number, line.to_vec())));
        Ok(next.is_some())
    }
}

fn parser(delimiter: Option<u8>) -> csv::Reader<VecDeque<u8>> {
    // Outside `raw`, where one column has no quotes, no line holds a CR.
    csv::ReaderBuilder::new()
        .delimiter(delimiter.unwrap_or(b'\r'))
        .terminator(csv::Terminator::Any(b'\n'))
        .has_headers(false)
        .flexible(true)
        .from_reader(VecDeque::new())
}
