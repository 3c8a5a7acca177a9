//! The table rows that a set's patterns or a dictionary's entries came from.
//!
//! They are flat arrays like the rest of a saved file, so opening maps them in constant time. A row
//! costs its cells' bytes, one more for each short cell, and eight for its offset. Every index is
//! checked, because a damaged file may hold anything.

use std::fmt;

use bytemuck::{Pod, Zeroable};

use super::growing::Growing;
use super::leb128;
use super::memory::Array;
use super::sections::Sections;
use super::write::Writer;
use crate::Result;

/// The row of a table that a pattern or a dictionary's entry came from.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    names: Cells<'a>,
    cells: Cells<'a>,
    /// The number of columns in the table's header.
    columns: usize,
    table: usize,
    /// A column whose cell is stored elsewhere, and that cell.
    supplied: Option<(usize, &'a [u8])>,
}

impl<'a> Row<'a> {
    /// The cell in the column with this name, as [`iter`](Self::iter) gives it.
    pub fn get(&self, name: &str) -> Option<&'a [u8]> {
        self.iter().find(|&(other, _)| other == name).map(|(_, cell)| cell)
    }

    /// Each column's name and cell, from left to right. A row that is shorter than the header
    /// has empty cells at its end. A cell past the header is named `#N`, counting columns from 1.
    pub fn iter(&self) -> impl Iterator<Item = (&'a str, &'a [u8])> + use<'a> {
        let Self { names, columns, .. } = *self;
        let mut cells = self.cells();
        names.enumerate().map_while(move |(column, name)| {
            let cell = cells.next().or((column < columns).then_some(&[][..]))?;
            Some((str::from_utf8(name).unwrap_or_default(), cell))
        })
    }

    /// The cells as they were given, without names and without empty ones added.
    #[inline]
    pub(crate) fn cells(&self) -> impl Iterator<Item = &'a [u8]> + Clone + use<'a> {
        let supplied = self.supplied;
        self.cells.enumerate().map(move |(column, stored)| match supplied {
            Some((supplied_column, cell)) if supplied_column == column => cell,
            _ => stored,
        })
    }

    /// The row with `cell` in place of what is stored in `column`.
    pub(crate) fn with_cell(self, column: usize, cell: &'a [u8]) -> Self {
        Self { supplied: Some((column, cell)), ..self }
    }

    /// The names in the header of the row's table.
    pub(crate) fn header(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.names.take(self.columns).map(|name| str::from_utf8(name).unwrap_or_default())
    }

    /// The number of the row's table, in the order in which tables were begun.
    #[inline]
    pub(crate) fn table(&self) -> usize {
        self.table
    }
}

impl fmt::Debug for Row<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter().map(|(name, cell)| (name, String::from_utf8_lossy(cell)))).finish()
    }
}

/// The cells of one record. Each is its length in LEB128, then its bytes.
#[derive(Clone, Copy)]
struct Cells<'a>(&'a [u8]);

impl<'a> Iterator for Cells<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let (cell, rest) = leb128::split_string(self.0)?;
        self.0 = rest;
        Some(cell)
    }
}

/// Records end to end. Record `i` is `bytes[ends[i - 1]..ends[i]]`.
#[derive(Clone)]
pub(crate) struct Records {
    pub bytes: Array<u8>,
    pub ends: Array<u64>,
}

impl Records {
    #[inline]
    fn get(&self, index: usize) -> Option<Cells<'_>> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.bytes.get(start as usize..end as usize).map(Cells)
    }
}

/// Consecutive patterns that have consecutive rows of one table.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Run {
    first_pattern: u32,
    len: u32,
    first_row: u32,
    table: u32,
    /// The number of columns in that table's header.
    columns: u32,
}

/// The rows of a set or a dictionary that has any.
#[derive(Clone)]
pub(crate) struct Rows {
    /// Ordered by their first patterns.
    pub runs: Array<Run>,
    /// A record for each table, with a name for every cell of its widest row.
    pub names: Records,
    /// A record for each row.
    pub cells: Records,
}

impl Default for Rows {
    fn default() -> Self {
        let no_records = || RecordsBuilder::default().finish();
        Self { runs: Vec::new().into(), names: no_records(), cells: no_records() }
    }
}

impl Rows {
    pub(crate) fn read(sections: &mut Sections) -> Result<Self> {
        let runs = sections.array()?;
        let names = Records { bytes: sections.array()?, ends: sections.array()? };
        let cells = Records { bytes: sections.array()?, ends: sections.array()? };
        Ok(Self { runs, names, cells })
    }

    pub(crate) fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.section(&self.runs)?;
        for records in [&self.names, &self.cells] {
            writer.section(&records.bytes)?;
            writer.section(&records.ends)?;
        }
        Ok(())
    }

    /// The number of rows.
    pub(crate) fn len(&self) -> usize {
        self.cells.ends.len()
    }

    /// The patterns or entries that have a row, in order.
    pub(crate) fn owners(&self) -> impl Iterator<Item = u32> {
        let owners = |run: &Run| run.first_pattern..run.first_pattern.saturating_add(run.len);
        self.runs.iter().flat_map(owners).take(self.len())
    }

    /// The names of a table's columns, with those of the cells past its header.
    pub(crate) fn column_names(&self, table: usize) -> impl Iterator<Item = &str> {
        self.names.get(table).into_iter().flatten().map(|name| str::from_utf8(name).unwrap_or_default())
    }

    #[inline]
    pub(crate) fn get(&self, pattern: usize) -> Option<Row<'_>> {
        let run =
            self.runs[..self.runs.partition_point(|run| run.first_pattern as usize <= pattern)].last()?;
        let within = pattern.checked_sub(run.first_pattern as usize).filter(|&at| at < run.len as usize)?;
        Some(Row {
            names: self.names.get(run.table as usize)?,
            cells: self.cells.get(within.checked_add(run.first_row as usize)?)?,
            columns: run.columns as usize,
            table: run.table as usize,
            supplied: None,
        })
    }
}

impl Rows {
    /// The names of the cells of every table, with repeats.
    pub(crate) fn all_names(&self) -> impl Iterator<Item = &str> {
        let tables = (0..self.names.ends.len()).filter_map(|table| self.names.get(table));
        tables.flatten().map(|name| str::from_utf8(name).unwrap_or_default())
    }
}

/// [`Records`] that are being written.
struct RecordsBuilder {
    bytes: Growing<u8>,
    ends: Growing<u64>,
}

impl Default for RecordsBuilder {
    fn default() -> Self {
        Self { bytes: Growing::with_capacity(0), ends: Growing::with_capacity(0) }
    }
}

impl RecordsBuilder {
    /// Appends a record, and returns the number of its cells.
    fn push(&mut self, cells: impl Iterator<Item: AsRef<[u8]>>) -> usize {
        let mut count = 0;
        for cell in cells {
            leb128::digits(cell.as_ref().len()).for_each(|digit| self.bytes.extend(&[digit]));
            self.bytes.extend(cell.as_ref());
            count += 1;
        }
        self.ends.extend(&[self.bytes.len() as u64]);
        count
    }

    fn finish(self) -> Records {
        Records { bytes: self.bytes.finish(), ends: self.ends.finish() }
    }
}

/// [`Rows`] that are being collected.
#[derive(Default)]
pub(crate) struct RowsBuilder {
    runs: Vec<Run>,
    /// For each table: its header, and the number of cells in its widest row.
    tables: Vec<(Vec<String>, usize)>,
    /// The table that the next row belongs to.
    current: usize,
    cells: RecordsBuilder,
}

impl RowsBuilder {
    pub(crate) fn begin_table(&mut self, names: &[String]) {
        self.current = self.tables.len();
        self.tables.push((names.to_vec(), 0));
    }

    /// Goes back to a table that was begun before, by its number from 0.
    pub(crate) fn resume_table(&mut self, table: usize) {
        self.current = table;
    }

    /// Gives `pattern` a row of the current table. Patterns must come in order.
    pub(crate) fn push(&mut self, pattern: u32, cells: impl Iterator<Item: AsRef<[u8]>>) {
        debug_assert!(self.runs.last().is_none_or(|run| run.first_pattern <= pattern));
        if self.tables.is_empty() {
            self.begin_table(&[]);
        }
        let table = self.current as u32;
        let first_row = self.cells.ends.len() as u32;
        let (names, widest) = &mut self.tables[table as usize];
        *widest = self.cells.push(cells).max(*widest);
        match self.runs.last_mut() {
            Some(run) if run.table == table && run.first_pattern + run.len == pattern => run.len += 1,
            _ => self.runs.push(Run {
                first_pattern: pattern,
                len: 1,
                first_row,
                table,
                columns: names.len() as u32,
            }),
        }
    }

    /// Gives `pattern` the row that was pushed last, without another copy of its cells.
    pub(crate) fn repeat(&mut self, pattern: u32) {
        if let Some(&last) = self.runs.last() {
            self.runs.push(Run {
                first_pattern: pattern,
                len: 1,
                first_row: last.first_row + last.len - 1,
                ..last
            });
        }
    }

    /// `None` if no row was pushed.
    pub(crate) fn finish(self) -> Option<Rows> {
        let mut names = RecordsBuilder::default();
        for (header, widest) in self.tables {
            let numbered = (header.len()..widest).map(|column| format!("#{}", column + 1));
            names.push(header.into_iter().chain(numbered));
        }
        (!self.runs.is_empty()).then(|| Rows {
            runs: self.runs.into(),
            names: names.finish(),
            cells: self.cells.finish(),
        })
    }
}
