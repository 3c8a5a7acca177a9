//! Lines to rows.

use std::collections::VecDeque;
use std::path::Path;

use super::quotes::{Ending, Quotes};
use super::{Row, detect};
use crate::input::limits::{MAX_CELLS, MAX_ROW_LINES, too_many_cells};
use crate::input::records::lines::locate;
use crate::input::{Entries, MAX_RECORD, list, record_too_long};
use crate::simd::{count_byte, find_byte};
use crate::{Error, Result};

/// The delimiter is judged from this many lines, or fewer if they hold `SAMPLE_BYTES`.
const SAMPLE_LINES: usize = 256;
const SAMPLE_BYTES: usize = 1 << 20;

/// In a TSV, a quote that is still open after this many lines was just text.
const MAX_TSV_CELL_LINES: usize = 256;

pub(super) struct Records {
    lines: Entries,
    /// Lines that were read to look ahead, with their numbers.
    ahead: VecDeque<(u64, Vec<u8>)>,
    delimiter: Option<u8>,
    /// The delimiter was a guess between two that fit equally well.
    pub doubtful: bool,
    spaced: bool,
    raw: bool,
    line: Vec<u8>,
    /// Splits the records that have quotes. It is fed one whole, well-formed record at a time.
    parser: Option<csv::Reader<VecDeque<u8>>>,
    record: VecDeque<u8>,
}

impl Records {
    pub(super) fn new(lines: Entries, raw: bool) -> Result<Self> {
        let (lines, ahead) = (lines.allow_padding().keep_blank(), VecDeque::new());
        let mut records = Self {
            lines,
            ahead,
            delimiter: None,
            doubtful: false,
            spaced: false,
            raw,
            line: Vec::new(),
            parser: None,
            record: VecDeque::new(),
        };
        let mut bytes = 0;
        while records.ahead.len() < SAMPLE_LINES && bytes < SAMPLE_BYTES && records.look_ahead()? {
            bytes += records.ahead.back().map_or(0, |(_, line)| line.len());
        }
        let declared = records.ahead.front().and_then(|(_, line)| detect::declared(line));
        if declared.is_some() {
            records.ahead.pop_front();
        }
        let detected = || detect::delimiter(&records.sample(), &list::extension(records.name()));
        records.set_delimiter(declared.or_else(detected));
        records.doubtful =
            declared.is_none() && records.delimiter == Some(b';') && detect::is_draw(&records.sample());
        Ok(records)
    }

    /// The lines that are read and not parsed yet.
    pub(super) fn sample(&self) -> Vec<&[u8]> {
        self.ahead.iter().map(|(_, line)| &line[..]).collect()
    }

    pub(super) fn set_delimiter(&mut self, delimiter: Option<u8>) {
        self.spaced =
            !self.raw && delimiter.is_some_and(|delimiter| detect::is_spaced(&self.sample(), delimiter));
        (self.delimiter, self.parser, self.doubtful) = (delimiter, None, false);
    }

    pub(super) fn delimiter(&self) -> Option<u8> {
        self.delimiter
    }

    pub(super) fn name(&self) -> &Path {
        self.lines.name()
    }

    /// Reads the next row that is not empty, if there is one.
    pub(super) fn read(&mut self, row: &mut Row) -> Result<bool> {
        while let Some(line) = self.take_line()? {
            self.split(line, row)?;
            if self.spaced {
                let cells = row.cells.iter().enumerate();
                row.cells =
                    cells.map(|(at, cell)| if at > 0 { cell.trim_ascii_start() } else { cell }).collect();
            }
            let bytes = row.cells.as_slice();
            if !(if self.raw { bytes } else { bytes.trim_ascii() }).is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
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
        if delimiter != self.delimiter {
            (self.delimiter, self.parser) = (delimiter, None);
        }
        self.split(line, row)
    }

    fn split(&mut self, line: u64, row: &mut Row) -> Result<()> {
        (row.line, row.next_line) = (line, line + 1);
        let quoted = find_byte(b'"', &self.line).is_some()
            && self.read_quoted(row).map_err(|error| locate(error, self.name(), line))?;
        if !quoted {
            let delimiters = |delimiter| count_byte(delimiter, &self.line);
            if self.line.len() >= MAX_CELLS && self.delimiter.map_or(0, delimiters) >= MAX_CELLS {
                return Err(too_many_cells().in_file(self.name()).at_line(line));
            }
            row.cells.clear();
            self.line.split(|&byte| Some(byte) == self.delimiter).for_each(|cell| row.cells.push_field(cell));
        }
        Ok(())
    }

    /// Reads the record that begins with `self.line`, or returns false if its quotes are just text.
    fn read_quoted(&mut self, row: &mut Row) -> Result<bool> {
        // Only commas and semicolons need quotes, so elsewhere many writers do not escape them.
        let lenient = matches!(self.delimiter, None | Some(b'\t'));
        if lenient && self.raw {
            return Ok(false);
        }
        let must_close = !lenient || self.delimiter.is_none() && list::extension(self.name()) == "csv";
        let mut quotes = Quotes::new(self.delimiter);
        self.record.clear();
        let mut ending = quotes.follow(&self.line, |bytes| self.record.extend(bytes));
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
        Ok(self.lines.next_line()?.map(|(number, line)| {
            line.clone_into(&mut self.line);
            number
        }))
    }

    fn look_ahead(&mut self) -> Result<bool> {
        let next = self.lines.next_line()?;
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
