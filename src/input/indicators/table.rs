//! Feeds that are tables: telling them from lists, and reading their cells.

use super::columns::{self, SAMPLE};
use super::line::LineReader;
use super::loader::Loader;
use super::names::is_indicator_name;
use super::shapes::{before_comment, holds_indicator};
use super::zone;
use crate::Result;
use crate::input::column::Cells;
use crate::input::list::{self, Entries};
use crate::input::list_format::{ListFormat, is_comment};
use crate::input::records::lines::locate;
use crate::input::records::table::{Clues, Column, Fit, Row, Table, is_named};

/// Whether the list has a table's name, or begins with the column's, or nearly all its first lines have
/// one delimiter.
pub(super) fn is_table(lines: &mut Entries, column: Option<&Column>) -> Result<bool> {
    if lines.kind.sheet_delimiter.is_some() {
        return Ok(true);
    }
    let has_name = list::is_table(&lines.kind.extension);
    let sample = lines.peek()?.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let sample: Vec<_> = sample.filter(|line| !line.is_empty() && !is_comment(line)).take(SAMPLE).collect();
    if !has_name && sample.first().is_some_and(|line| zone::begins(line)) {
        return Ok(false);
    }
    let is_rule = |line: &&[u8]| ListFormat::of(line).is_some_and(|format| format != ListFormat::Defanged);
    let is_delimited = |delimiter: &u8| {
        let count = sample.iter().filter(|line| before_comment(line).contains(delimiter)).count();
        count >= 2 && 10 * count >= 8 * sample.len()
    };
    let begins_with = |name| {
        sample
            .first()
            .is_some_and(|line| line.split(|byte| b",\t;|".contains(byte)).any(|cell| is_named(cell, name)))
    };
    Ok(has_name
        || column.and_then(Column::name).is_some_and(begins_with)
        || !sample.iter().any(is_rule) && b",\t;|".iter().any(is_delimited))
}

/// Whether a cell is the path of a file or a registry key, which feeds list among their indicators.
fn is_path(cell: &[u8]) -> bool {
    cell.contains(&b'\\') || matches!(cell, [b'/', first, ..] if first.is_ascii_alphabetic())
}

fn has_indicator(row: &Row) -> bool {
    row.cells().any(holds_indicator)
}

/// Reads the indicators in a column that the user has chosen.
pub(super) fn read_column(cells: Cells, loader: &mut Loader) -> Result<()> {
    let mut reader = LineReader::default();
    cells.for_each_unchecked(true, |cell| {
        loader.begin_line(cell.line);
        cell.new_names.iter().for_each(|names| loader.begin_table(names.iter().map(String::as_bytes)));
        cell.row.iter().for_each(|row| loader.begin_row(row.cells().take(row.used())));
        reader.read_cell(cell.text, loader)
    })
}

pub(super) fn read(mut table: Table, column: Option<&Column>, loader: &mut Loader) -> Result<()> {
    table.forgive_quotes();
    if let Some(column) = column {
        return read_column(Cells::Table(table.select(column)?.into()), loader);
    }
    let name = table.name().to_owned();
    let mut reader = LineReader::default();
    let names = |row: &Row| row.cells().any(is_indicator_name) && !has_indicator(row);
    let fit = |row: &Row| if has_indicator(row) || row.cells().any(is_path) { Fit::Data } else { Fit::Other };
    let start = table.start(&Clues { names: Some(&names), fit: Some(fit), is_comment: None });
    let columns = columns::choose(&table, start.header.as_ref(), &start.rows);
    if let Some(header) = &start.header {
        loader.begin_table((0..header.used()).map(|index| header.cell(index)));
    }
    while let Some(row) = table.next_row()? {
        for column in &columns {
            loader.begin_line(row.line());
            loader.begin_row(row.cells().take(row.used()));
            reader.read_cell(&column.cell(row), loader).map_err(|error| locate(error, &name, row.line()))?;
        }
    }
    Ok(())
}
