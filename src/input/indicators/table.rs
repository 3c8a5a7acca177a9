//! Feeds that are tables: telling them from lists, and finding their columns of indicators.

use super::line::{LineReader, before_comment};
use super::names::is_indicator_name;
use super::sink::Sink;
use crate::Result;
use crate::find::Entry;
use crate::input::list::{self, Entries};
use crate::input::list_format::{ListFormat, is_comment};
use crate::input::records::lines::locate;
use crate::input::records::table::{Clues, Column, Fit, Row, Table, is_named, unique_names};

/// So many of the first lines or rows are looked at.
const SAMPLE: usize = 100;

/// Whether the list has a table's name, or begins with the column's, or nearly all its first lines have
/// one delimiter.
pub(super) fn is_table(lines: &mut Entries, column: Option<&Column>) -> Result<bool> {
    if lines.kind.sheet_delimiter.is_some() {
        return Ok(true);
    }
    let has_name = list::is_table(&lines.kind.extension);
    let sample = lines.peek()?.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let sample: Vec<_> = sample.filter(|line| !line.is_empty() && !is_comment(line)).take(SAMPLE).collect();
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

fn is_indicator(cell: &[u8]) -> bool {
    Entry::default().read(cell)
}

pub(super) fn read(
    mut table: Table,
    column: Option<&Column>,
    keep_rows: bool,
    sink: &mut Sink,
) -> Result<()> {
    let (name, mut reader) = (table.name().to_owned(), LineReader::default());
    let mut take = |row: &Row, cells: &mut dyn Iterator<Item = &[u8]>, sink: &mut Sink| {
        sink.begin_line(row.line());
        sink.row.iter_mut().for_each(|(kept, _)| kept.clone_from(row));
        for cell in cells {
            reader.read(cell, sink).map_err(|error| locate(error, &name, row.line()))?;
        }
        Ok::<_, crate::Error>(())
    };
    let begin = |header: Option<&Row>, sink: &mut Sink| {
        if let Some(header) = header.filter(|_| keep_rows) {
            let names = unique_names(header.cells().take(header.used()));
            sink.begin_table(&names);
            sink.row = Some((Row::default(), names.len()));
        }
    };
    if let Some(column) = column {
        let mut cells = table.select(column)?;
        begin(cells.header(), sink);
        while let Some((_, cell, row)) = cells.next_cell()? {
            take(row, &mut std::iter::once(cell), sink)?;
        }
        return Ok(());
    }
    let names = |row: &Row| row.cells().any(is_indicator_name) && !has_indicator(row);
    let fit = |row: &Row| if has_indicator(row) { Fit::Data } else { Fit::Other };
    let start = table.start(&Clues { names: Some(&names), fit: Some(fit), is_comment: None });
    let columns = choose_columns(&table, start.header.as_ref(), &start.rows);
    begin(start.header.as_ref(), sink);
    while let Some(row) = table.next_row()? {
        take(row, &mut columns.iter().map(|&index| row.cell(index)), sink)?;
    }
    Ok(())
}

/// A header may have a word such as `email` that is also a top-level domain.
fn has_indicator(row: &Row) -> bool {
    row.cells().any(|cell| !cell.trim_ascii().iter().all(u8::is_ascii_alphabetic) && is_indicator(cell))
}

/// The columns that are named like indicators and hold some, or else the first that holds mostly those.
/// Others that do are reported, since they may as well be references or the names of files.
fn choose_columns(table: &Table, header: Option<&Row>, rows: &[Row]) -> Vec<usize> {
    let rows = &rows[..rows.len().min(SAMPLE)];
    let counts = |&index: &usize| {
        let cells =
            || rows.iter().map(move |row| row.cell(index).trim_ascii()).filter(|cell| !cell.is_empty());
        let is_word = |cell: &[u8]| cell.iter().all(u8::is_ascii_alphabetic);
        (cells().filter(|cell| !is_word(cell) && is_indicator(cell)).count(), cells().count())
    };
    let all = || 0..rows.iter().chain(header).map(Row::len).max().unwrap_or(1);
    let likely: Vec<_> = all()
        .filter(|index| matches!(counts(index), (good, filled) if good > 0 && 2 * good >= filled))
        .collect();
    let is_named = |index: &usize| header.is_some_and(|header| is_indicator_name(header.cell(*index)));
    // A column that is empty so far may be filled further down.
    let mut chosen: Vec<_> =
        all().filter(is_named).filter(|index| matches!(counts(index), (1.., _) | (_, 0))).collect();
    if chosen.iter().all(|index| counts(index).0 == 0) {
        chosen.extend(likely.first().or(chosen.is_empty().then_some(&0)));
    }
    let listed = |indices: &mut dyn Iterator<Item = &usize>| {
        let name = |&index: &usize| match header.map(|header| header.cell(index)) {
            Some(name @ [_, ..]) => {
                format!("'{}'", String::from_utf8_lossy(name).trim_start_matches(['#', ' ']))
            }
            _ => (index + 1).to_string(),
        };
        indices.map(name).collect::<Vec<_>>().join(", ")
    };
    let others = listed(&mut likely.iter().filter(|index| !chosen.contains(index)));
    if let Some(first) = header.or(rows.first()).filter(|_| !others.is_empty()) {
        let chosen = listed(&mut chosen.iter());
        table.warn(
            first.line(),
            format_args!(
                "the indicators are taken from column {chosen}, and not from {others}; choose with --column"
            ),
        );
    }
    chosen
}
