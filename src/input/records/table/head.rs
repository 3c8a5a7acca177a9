//! The top of a table that is searched. Its rows are split elsewhere, a block at a time, so this
//! only runs the detectors on its first bytes.

use std::path::Path;

use super::clues::{Clues, Fit};
use super::column::{Column, is_named};
use super::comments::is_remark;
use super::delimiter::DELIMITERS;
use super::reader::Table;
use super::row::Row;
use super::row_reader::RowReader;
use super::sample::Budget;
use super::split::{Dialect, Habits, Quoting};
use crate::Result;
use crate::error::InFile;
use crate::input::options::Options;
use crate::input::records::entries::TableHints;
use crate::input::source::extension;

pub(crate) struct Head {
    /// None if the table has one column.
    pub delimiter: Option<u8>,
    /// Spaces after a delimiter belong to it, unless they are all of the cell.
    pub spaced: bool,
    /// The header's cells, without their quotes. None if the table is taken to have no header.
    pub cells: Option<Vec<Vec<u8>>>,
    /// The offset and the line where the header begins, or without one the first row.
    pub offset: usize,
    pub line: u64,
    /// The index of each wanted column, if the table has it.
    pub columns: Vec<Option<usize>>,
    pub habits: Habits,
    /// A row as wide as the header follows it, so no later line is likely to change any of this.
    pub is_confirmed: bool,
}

impl Head {
    /// Finds the header in `text`, the first whole lines of a table. Up to 256 lines or 1 MiB are
    /// looked at, and a broken row among them is no error. A column that the table lacks is one, unless
    /// the columns are `optional`.
    ///
    /// The header is the row with a `wanted` name, or else the first under any comments and title.
    /// Digits are a column's number from 1, unless that is past the last column and the header has
    /// them as a name, such as a year. A table whose columns are all given by number has no header.
    ///
    /// The columns have spaces between them if `is_spaced`, or if a name is one word of the only column's header.
    pub(crate) fn of(
        text: &[u8],
        name: &Path,
        wanted: &[impl AsRef<str>],
        optional: bool,
        is_spaced: bool,
        options: &Options,
    ) -> Result<Self> {
        let wanted: Vec<&str> = wanted.iter().map(AsRef::as_ref).collect();
        let columns = wanted.iter().map(|name| name.parse()).collect::<Result<Vec<Column>>>()?;
        let names: Vec<_> = columns.iter().filter_map(Column::name).collect();
        let (lines, offsets) = first_lines(text, name, options.raw);
        let mut table = Table::with_sample(lines, options);
        let top = table.first_lines().next().map_or(1, |(line, _)| line);
        let is_zeek = table.kind().is_zeek;
        let has_one_column = table.delimiter().is_none();
        if (is_spaced || has_one_column)
            && let Some(head) =
                Self::with_spaces(&table, &offsets, &columns, optional, is_spaced).in_file(name)?
        {
            return Ok(head);
        }
        let (mut header, rows) = match names[..] {
            _ if is_zeek => first_row(&mut table, false),
            [] => first_row(&mut table, wanted.is_empty()),
            _ => named_row(&mut table, &names),
        };

        let has_name = |name: &str| {
            let is_number = |row: &Row| name.parse().is_ok_and(|number: usize| number <= row.len());
            header.as_ref().is_some_and(|row| !is_number(row) && row.cells().any(|cell| is_named(cell, name)))
        };
        let index = |(column, &text): (&Column, &&str)| match column {
            _ if has_name(text) => Column::Name(text.into()).index(header.as_ref(), &rows).map(Some),
            _ if optional => Ok(column.index(header.as_ref(), &rows).ok()),
            _ => column.index(header.as_ref(), &rows).map(Some),
        };
        let indexes = columns.iter().zip(&wanted).map(index).collect::<Result<_>>().in_file(name)?;
        table.report_doubt();
        let width = header.as_ref().map_or(0, Row::len);
        let is_confirmed = is_zeek || width > 1 && rows.first().is_some_and(|row| row.len() == width);
        if !is_zeek && !wanted.is_empty() && !wanted.iter().any(|name| has_name(name)) {
            header = None;
        }
        let line = header.as_ref().map_or(top, Row::line);
        let delimiter = table.delimiter();
        // The first line alone decides, so that it does not matter how much of a pipe has arrived.
        let first_line = text[offsets[line as usize - 1]..].split(|byte| b"\n\r".contains(byte)).next();
        let is_spaced = |delimiter| super::delimiter::is_spaced(first_line.as_slice(), delimiter);
        Ok(Self {
            delimiter,
            spaced: !options.raw && delimiter.is_some_and(is_spaced),
            cells: header.map(|header| header.cells().map(<[u8]>::to_vec).collect()),
            offset: offsets[line as usize - 1],
            line,
            columns: indexes,
            habits: table.habits(),
            is_confirmed,
        })
    }

    /// The top of a table with spaces between its columns. Unless `is_certain`, its header must show that.
    fn with_spaces(
        table: &Table,
        offsets: &[usize],
        columns: &[Column],
        optional: bool,
        is_certain: bool,
    ) -> Result<Option<Self>> {
        let habits = Habits { aligns_with_spaces: true, ..Habits::default() };
        let dialect = Dialect::of_lines(Some(b' '), Quoting::Never).with_habits(habits);
        let lines =
            || table.first_lines().filter(|(_, text)| !text.trim_ascii().is_empty() && !is_remark(text));
        let mut cells = Vec::new();
        let mut rows = lines().map(|(line, text)| {
            let mut row = Row::default();
            dialect.split(text, true, &mut cells);
            row.set_texts(line, cells.iter().map(|cell| &text[cell.raw.clone()]));
            row
        });
        let is_wanted =
            |cell: &[u8]| columns.iter().filter_map(Column::name).any(|name| is_named(cell, name));
        let first = rows.next();
        let header = first.as_ref().filter(|row| row.cells().any(is_wanted));
        let is_shown = || {
            let has_delimiter =
                lines().take(1).any(|(_, text)| DELIMITERS.iter().any(|byte| text.contains(byte)));
            header.is_some() && !has_delimiter && !table.first_lines().any(|(_, text)| is_wanted(text))
        };
        if !(is_certain || is_shown()) {
            return Ok(None);
        }
        // Lines of a log differ in their numbers of words, so any number may be that of a column.
        let index = |column: &Column| match (column, &first) {
            (Column::Number(number), _) => Ok(Some(number - 1)),
            (_, None) => Ok(None),
            _ => column
                .index(first.as_ref(), &[])
                .map(Some)
                .or_else(|error| if optional { Ok(None) } else { Err(error) }),
        };
        let line = header.map_or(1, Row::line);
        Ok(Some(Self {
            delimiter: Some(b' '),
            spaced: false,
            cells: header.map(|header| header.cells().map(<[u8]>::to_vec).collect()),
            offset: offsets[line as usize - 1],
            line,
            columns: columns.iter().map(index).collect::<Result<_>>()?,
            habits,
            is_confirmed: header
                .is_none_or(|header| rows.next().is_some_and(|row| row.len() == header.len())),
        }))
    }
}

/// The lines that the detectors look at, cut as rows are, and the offset of each and of their end.
fn first_lines(text: &[u8], name: &Path, raw: bool) -> (RowReader, Vec<usize>) {
    let kind = TableHints { extension: extension(name), sheet_delimiter: None, is_zeek: false };
    let (mut records, mut budget) = (RowReader::new(name, kind, None, raw), Budget::default());
    let lines = Dialect { cr_is_text: false, ..Dialect::of_lines(None, Quoting::Never) };
    let (mut offsets, mut at, mut cells) = (vec![0], 0, Vec::new());
    while at < text.len()
        && budget.has_room()
        && let Some(split) = lines.split(&text[at..], true, &mut cells)
    {
        let line = &text[at..][cells[0].raw.clone()];
        budget.spend(line);
        records.ahead.push_back((offsets.len() as u64, line.to_vec()));
        at += split.len;
        offsets.push(at);
    }
    (records, offsets)
}

/// The row with one of `names`, and the rows under it. It must not lie below a row of the table's full
/// width, or a cell that happens to equal a name would turn the rows above it into a title.
fn named_row(table: &mut Table, names: &[&str]) -> (Option<Row>, Vec<Row>) {
    let has_names = |row: &Row| names.iter().any(|name| row.cells().any(|cell| is_named(cell, name)));
    table.settle_delimiter(&Clues { names: Some(&has_names), ..Clues::NONE });
    let mut rows = table.preview(&Clues::NONE);
    rows.retain(|row| !row.cell(0).starts_with(b"#"));
    let mut widths: Vec<_> = rows.iter().map(Row::used).collect();
    widths.sort_unstable();
    let usual = widths.get(widths.len() / 2).copied().filter(|&usual| usual > 1);
    let last =
        usual.and_then(|usual| rows.iter().find(|row| row.used() >= usual)).map_or(u64::MAX, Row::line);
    let is_header = |row: &Row| row.line <= last && has_names(row);
    let start = table.start(&Clues { names: Some(&is_header), ..Clues::NONE });
    (start.header, start.rows)
}

/// The one kind of delimiter in the first line, if it gives the next row as many cells.
fn delimiter_of_first_line(table: &Table) -> Option<u8> {
    let lines: Vec<_> = table.first_lines().map(|(_, line)| line).filter(|line| !line.is_empty()).collect();
    let mut held =
        DELIMITERS.into_iter().filter(|delimiter| lines.first().is_some_and(|line| line.contains(delimiter)));
    let delimiter = held.next().filter(|_| held.next().is_none())?;
    let (dialect, text, mut cells) =
        (Dialect::of_lines(Some(delimiter), Quoting::Strict), lines.join(&b'\n'), Vec::new());
    let (header, width) = (dialect.split(&text, true, &mut cells)?, cells.len());
    dialect.split(&text[header.len..], true, &mut cells)?;
    (width > 1 && cells.len() == width).then_some(delimiter)
}

/// The header of a table whose names are not known, and the rows under it. Without `skips_title`, it
/// is the very first row.
fn first_row(table: &mut Table, skips_title: bool) -> (Option<Row>, Vec<Row>) {
    if let Some(delimiter) = delimiter_of_first_line(table) {
        table.prefer_delimiter(delimiter);
    } else if table.delimiter().is_none() {
        let fit = |row: &Row| if row.filled() > 1 { Fit::Data } else { Fit::Other };
        table.settle_delimiter(&Clues { fit: Some(fit), ..Clues::NONE });
    }
    let mut top = table.preview(&Clues::NONE);
    if !skips_title {
        return ((!top.is_empty()).then(|| top.remove(0)), top);
    }
    let mut rows = table.start(&Clues::NONE).rows;
    let Some(first) = rows.first() else { return (top.pop(), rows) };
    // A feed writes its header as a comment. Unlike prose, it has no space after its commas.
    let is_header = |row: &Row| {
        let is_as_wide = row.len() == first.len() && row.filled() > 1;
        row.line < first.line && is_remark(row.cell(0)) && is_as_wide && !row.cell(1).starts_with(b" ")
    };
    (top.into_iter().rfind(is_header).or_else(|| Some(rows.remove(0))), rows)
}
