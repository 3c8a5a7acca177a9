//! Tables as spreadsheets save them: tabs, commas or semicolons, quoted cells, a title.

mod column;
mod detect;
mod quotes;
mod records;
mod select;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::path::Path;

use csv::ByteRecord;

use self::records::Records;
use crate::Result;
use crate::input::{Entries, Options};
pub(crate) use column::Column;

/// A title, or a preamble above the header, has fewer rows than this.
const MAX_TITLE_ROWS: usize = 64;
/// No further row is read ahead once so many bytes are.
const MAX_TITLE_BYTES: usize = 16 << 20;

/// A row of cells, without their quotes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    line: u64,
    /// The line after the row's last.
    next_line: u64,
    cells: ByteRecord,
}

impl Row {
    /// The line that the row begins on, counted from 1.
    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// The cell at `index`, counted from 0. Past the row's end it is empty.
    pub(crate) fn cell(&self, index: usize) -> &[u8] {
        self.cells.get(index).unwrap_or_default()
    }

    pub(crate) fn cells(&self) -> impl DoubleEndedIterator<Item = &[u8]> + ExactSizeIterator {
        self.cells.iter()
    }

    /// The number of cells, without the empty ones that pad the row's end.
    pub(crate) fn used(&self) -> usize {
        self.cells().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// The number of cells that are not blank.
    pub(crate) fn filled(&self) -> usize {
        self.cells().filter(|cell| !cell.trim_ascii().is_empty()).count()
    }
}

/// The rows of a table, streamed. Empty rows are skipped; a title and a header are rows like any
/// other until `skip_title` or `select` is called.
pub(crate) struct Table {
    records: Records,
    options: Options,
    /// Rows that were read to look ahead, and not given out yet.
    ahead: VecDeque<Row>,
    current: Row,
}

impl Table {
    /// Reads a table from the remaining lines.
    pub(crate) fn new(lines: Entries, options: &Options) -> Result<Self> {
        let records = Records::new(lines, options.raw)?;
        Ok(Self { records, options: options.clone(), ahead: VecDeque::new(), current: Row::default() })
    }

    /// Overrules the detected delimiter. Call it before anything is read.
    pub(crate) fn with_delimiter(mut self, delimiter: u8) -> Self {
        self.records.set_delimiter(Some(delimiter));
        self
    }

    /// A tab, a comma, a semicolon or what a `sep=` line names; none if there is one column.
    pub(crate) fn delimiter(&self) -> Option<u8> {
        self.records.delimiter()
    }

    pub(crate) fn name(&self) -> &Path {
        self.records.name()
    }

    pub(crate) fn next_row(&mut self) -> Result<Option<&Row>> {
        Ok(self.advance()?.then_some(&self.current))
    }

    /// The next line as it is, for a format whose lines are not all rows. Do not mix it with `peek`.
    pub(crate) fn next_line(&mut self) -> Result<Option<(u64, &[u8])>> {
        self.records.next_line()
    }

    /// The row that begins with the line that `next_line` has just given, or with a part of it.
    pub(crate) fn split_line(
        &mut self,
        line: (u64, &[u8]),
        delimiter: Option<u8>,
        row: &mut Row,
    ) -> Result<()> {
        self.records.split_text(line, delimiter, row)
    }

    fn advance(&mut self) -> Result<bool> {
        if std::mem::take(&mut self.records.doubtful) {
            self.options.warn(format_args!(
                "{}: both commas and semicolons could be the delimiter, and semicolons are taken; \
                 settle it with a first line of 'sep=,' or 'sep=;'",
                self.name().display()
            ));
        }
        match self.ahead.pop_front() {
            Some(row) => self.current = row,
            None => return self.records.read(&mut self.current),
        }
        Ok(true)
    }

    /// The next rows, up to 64 of them, which are not consumed.
    pub(crate) fn peek(&mut self) -> Result<&[Row]> {
        let mut row = Row::default();
        let has_room = |ahead: &VecDeque<Row>| {
            let bytes: usize = ahead.iter().map(|row| row.cells.as_slice().len()).sum();
            ahead.len() < MAX_TITLE_ROWS && bytes < MAX_TITLE_BYTES
        };
        while has_room(&self.ahead) && self.records.read(&mut row)? {
            self.ahead.push_back(std::mem::take(&mut row));
        }
        Ok(self.ahead.make_contiguous())
    }
}
