//! The top of a table that is searched. Its rows are split elsewhere, a block at a time, so this
//! only runs the detectors on its first bytes.

use std::path::Path;

use super::clues::{Clues, Fit};
use super::column::{Column, is_named};
use super::comments::is_remark;
use super::reader::Table;
use super::records::Records;
use super::row::Row;
use super::sample::Budget;
use crate::Result;
use crate::error::InFile;
use crate::input::list::Kind;
use crate::input::options::Options;
use crate::input::source::extension;

pub(crate) struct Head {
    /// None if the table has one column.
    pub delimiter: Option<u8>,
    /// Spaces after a delimiter belong to it, unless they are all of the cell.
    pub spaced: bool,
    /// The header's cells, without their quotes.
    pub cells: Vec<Vec<u8>>,
    /// The header's first line, and the line after its last, counted from 1.
    pub first_line: u64,
    pub next_line: u64,
    /// The index of each wanted column.
    pub columns: Vec<usize>,
}

impl Head {
    /// Finds the header in `text`, the first whole lines of a table, or none if it has no rows and
    /// no column is wanted by name. Up to 256 lines or 1 MiB are looked at, and a broken row among
    /// them is no error. Lines end with LF or CRLF, or with CR if `text` has no LF.
    ///
    /// The header is the row with a `wanted` name, or else the first under any comments and title.
    /// Digits are a column's number from 1, unless the header has them as a name.
    pub(crate) fn of(
        text: &[u8],
        name: &Path,
        wanted: &[impl AsRef<str>],
        options: &Options,
    ) -> Result<Option<Self>> {
        let mut table = Table::with_sample(first_lines(text, name, options.raw), options);
        let columns = wanted.iter().map(|name| name.as_ref().parse()).collect::<Result<Vec<Column>>>()?;
        let names: Vec<_> = columns.iter().filter_map(Column::name).collect();
        let has_name = |row: &Row, name: &str| row.cells().any(|cell| is_named(cell, name));
        let (header, rows) = if names.is_empty() {
            first_row(&mut table)
        } else {
            let has_names = |row: &Row| names.iter().any(|name| has_name(row, name));
            let start = table.start(&Clues { names: Some(&has_names), ..Clues::NONE });
            (start.header, start.rows)
        };
        let index = |(column, text): (&Column, &str)| match &header {
            Some(header) if has_name(header, text) => Column::Name(text.into()).index(Some(header), &rows),
            _ => column.index(header.as_ref(), &rows),
        };
        let columns = columns.iter().zip(wanted.iter().map(AsRef::as_ref)).map(index);
        let columns = columns.collect::<Result<_>>().in_file(name)?;
        table.report_doubt();
        Ok(header.map(|header| Self {
            delimiter: table.delimiter(),
            spaced: table.is_spaced(),
            cells: header.cells().map(<[u8]>::to_vec).collect(),
            first_line: header.line,
            next_line: header.next_line,
            columns,
        }))
    }
}

fn first_lines(text: &[u8], name: &Path, raw: bool) -> Records {
    let kind = Kind { extension: extension(name), sheet_delimiter: None };
    let (mut records, mut budget) = (Records::new(name, kind, None, raw), Budget::default());
    let end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    for (number, line) in (1..).zip(text.split(|&byte| byte == end)) {
        if !budget.has_room() {
            break;
        }
        budget.spend(line);
        records.ahead.push_back((number, line.strip_suffix(b"\r").unwrap_or(line).to_vec()));
    }
    records
}

/// The header of a table whose names are not known, and the rows under it.
fn first_row(table: &mut Table) -> (Option<Row>, Vec<Row>) {
    if table.delimiter().is_none() {
        let fit = |row: &Row| if row.filled() > 1 { Fit::Data } else { Fit::Other };
        table.settle_delimiter(&Clues { fit: Some(fit), ..Clues::NONE });
    }
    let mut top = table.preview(&Clues::NONE);
    let mut rows = table.start(&Clues::NONE).rows;
    let Some(first) = rows.first() else { return (top.pop(), rows) };
    // A feed writes its header as a comment. Unlike prose, it has no space after its commas.
    let is_header = |row: &Row| {
        let is_as_wide = row.len() == first.len() && row.filled() > 1;
        row.line < first.line && is_remark(row.cell(0)) && is_as_wide && !row.cell(1).starts_with(b" ")
    };
    (top.into_iter().rfind(is_header).or_else(|| Some(rows.remove(0))), rows)
}
