//! Lines to rows, once the delimiter is known. This gathers the lines of each record, and
//! `split` splits it.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::comments::is_remark;
use super::row::Row;
use super::split::{Cell, Dialect, Flaw, Habits, MAX_LENIENT_LINES, Quoting};
use crate::Result;
use crate::input::limits::{MAX_RECORD, MAX_ROW_LINES};
use crate::input::records::entries::{Entries, TableHints};
use crate::input::records::lines::locate;
use crate::simd::find_byte;

const FENCE: &[u8] = b"```";

pub(super) struct RowReader {
    name: PathBuf,
    pub kind: TableHints,
    /// The lines after those in `ahead`, if there are any.
    lines: Option<Entries>,
    /// Lines that were read to look ahead, with their numbers.
    pub ahead: VecDeque<(u64, Vec<u8>)>,
    delimiter: Option<u8>,
    /// Spaces after a delimiter belong to it, unless they are all of the cell.
    pub spaced: bool,
    pub habits: Habits,
    /// A row whose quotes do not pair up is read as one line, instead of being an error.
    pub forgives_quotes: bool,
    /// The line of the first such row.
    pub first_forgiven: Option<u64>,
    /// The table was copied from Markdown with its fences, so the closing one is no row.
    fenced: bool,
    raw: bool,
    line: Vec<u8>,
    cells: Vec<Cell>,
}

impl RowReader {
    pub(super) fn new(name: &Path, kind: TableHints, lines: Option<Entries>, raw: bool) -> Self {
        Self {
            name: name.to_owned(),
            kind,
            lines,
            ahead: VecDeque::new(),
            delimiter: None,
            spaced: false,
            habits: Habits::default(),
            forgives_quotes: false,
            first_forgiven: None,
            fenced: false,
            raw,
            line: Vec::new(),
            cells: Vec::new(),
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

    /// If the table is a log or an intelligence file of Zeek, leaves of its comments only the names after
    /// `#fields`, which are its header.
    pub(super) fn unwrap_zeek_header(&mut self) {
        const FIELDS: &[u8] = b"#fields\t";
        let mut comments =
            self.ahead.iter().take_while(|(_, line)| line.is_empty() || line.starts_with(b"#"));
        let Some(index) = comments.position(|(_, line)| line.starts_with(FIELDS)) else { return };
        self.ahead[index].1.drain(..FIELDS.len());
        self.ahead.retain(|(_, line)| !line.starts_with(b"#"));
        self.kind.is_zeek = true;
    }

    pub(super) fn set_delimiter(&mut self, delimiter: Option<u8>) {
        self.delimiter = delimiter;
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

    /// Splits the record that begins with `self.line`.
    fn split(&mut self, line: u64, row: &mut Row) -> Result<()> {
        row.line = line;
        let mut dialect = Dialect::new(self.delimiter, self.spaced, &self.kind.extension, self.raw)
            .with_habits(self.habits);
        dialect.cr_is_text = true;
        self.line.push(b'\n');
        let has_quote = find_byte(b'"', &self.line).is_some();
        // The quotes of a comment need not pair up.
        let is_whole = |cells| dialect.split(&self.line, false, cells).is_some_and(|row| row.flaw.is_none());
        if self.kind.sheet_delimiter == Some(None)
            || has_quote
                && !self.raw
                && is_remark(&self.line[..self.line.len() - 1])
                && !is_whole(&mut self.cells)
        {
            dialect.quoting = Quoting::Never;
        }
        if has_quote && dialect.ends_in_quotes(&self.line, &mut self.cells) {
            self.gather(&dialect).map_err(|error| locate(error, self.name(), line))?;
        }
        let split = dialect.split(&self.line, true, &mut self.cells).expect("no more text is to come");
        if self.forgives_quotes
            && matches!(split.flaw, Some(Flaw::Unclosed | Flaw::TextAfterQuote | Flaw::TooManyLines))
        {
            self.forgive(&dialect, row);
            return Ok(());
        }
        if let Some(flaw) = split.flaw {
            return Err(locate(flaw.error(), self.name(), line));
        }
        if dialect.quoting == Quoting::Lenient {
            self.ahead.drain(..split.lines - 1);
        }
        row.next_line = line + split.lines as u64;
        row.has_quotes = has_quote
            && (dialect.quoting == Quoting::Strict
                || self.cells.iter().any(|cell| cell.spelling.is_quoted()));
        row.set_cells(&self.line, &self.cells);
        Ok(())
    }

    /// Makes `row` of the first line alone, and puts back the lines that were gathered after it.
    fn forgive(&mut self, dialect: &Dialect, row: &mut Row) {
        let lines: Vec<&[u8]> = self.line[..self.line.len() - 1].split(|&byte| byte == b'\n').collect();
        for (index, line) in lines.iter().enumerate().skip(1).rev() {
            self.ahead.push_front((row.line + index as u64, line.to_vec()));
        }
        dialect.split_forgiving(lines[0], &mut self.cells);
        row.set_cells(lines[0], &self.cells);
        (row.next_line, row.has_quotes) = (row.line + 1, false);
        self.first_forgiven.get_or_insert(row.line);
    }

    /// Appends lines to `self.line` until its quotes are closed, or a limit is passed. Where the quotes
    /// may turn out to be text, those lines also stay in `ahead`.
    fn gather(&mut self, dialect: &Dialect) -> Result<()> {
        let is_lenient = dialect.quoting == Quoting::Lenient;
        // Looking far ahead from each of many stray quotes would take quadratic time.
        let most = if is_lenient || self.first_forgiven.is_some() {
            MAX_LENIENT_LINES
        } else {
            MAX_ROW_LINES as usize
        };
        for count in 0..most {
            let index = if is_lenient { count } else { 0 };
            if self.line.len() > MAX_RECORD || index == self.ahead.len() && !self.look_ahead()? {
                break;
            }
            let next = [b"\"", &self.ahead[index].1[..], b"\n"].concat();
            self.line.extend_from_slice(&next[1..]);
            self.ahead.drain(..usize::from(!is_lenient));
            if !dialect.ends_in_quotes(&next, &mut self.cells) {
                break;
            }
        }
        Ok(())
    }

    fn take_line(&mut self) -> Result<Option<u64>> {
        if let Some((number, line)) = self.ahead.pop_front() {
            self.line = line;
            return Ok(Some(number));
        }
        let Some(lines) = &mut self.lines else { return Ok(None) };
        Ok(lines.next_line()?.map(|(number, line)| {
            let is_no_row =
                self.fenced && line.trim_ascii_end() == FENCE || self.kind.is_zeek && line.starts_with(b"#");
            (if is_no_row { b"" } else { line }).clone_into(&mut self.line);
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
