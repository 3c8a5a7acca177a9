//! The entries in one column of a list: a column of a table, or a field of JSON or Parquet.

use super::list::{Entries, warn_of_no_entries};
use super::list_format::FormatCheck;
use super::options::Options;
use super::records::detect::{self, Evidence};
use super::records::format::Format;
use super::records::json;
use super::records::lines::locate;
use super::records::reader::{Item, Parsed, Reader};
use super::records::request::Request;
use super::records::table::{Column, Row, Selection, Table, unique_names};
use super::source::Source;
use crate::{Cause, Error, Message, Result};

/// One entry of a column.
pub(crate) struct Cell<'a> {
    pub line: u64,
    pub text: &'a [u8],
    /// Its whole row, if rows are kept and their cells have names.
    pub row: Option<&'a Row>,
    /// The names of the row's cells, if they are not those of the row before. JSON may bring new names with
    /// any record.
    pub new_names: Option<&'a [String]>,
}

pub(crate) enum Cells {
    Table(Box<Selection>),
    Records { reader: Box<Reader>, options: Options },
}

impl Cells {
    #[cfg(any(test, fuzzing))]
    pub(crate) fn open(
        path: &std::path::Path,
        column: &Column,
        keep_rows: bool,
        options: &Options,
    ) -> Result<Self> {
        Self::new(Source::open_as(path, options, super::source::Expect::RECORDS)?, column, keep_rows, options)
    }

    /// The same for a list that is open.
    pub(crate) fn new(
        mut source: Source,
        column: &Column,
        keep_rows: bool,
        options: &Options,
    ) -> Result<Self> {
        match format_with_fields(&mut source, column, options)? {
            Some(format) => Self::of_records(source, format, column, keep_rows, options),
            None => {
                Ok(Self::Table(Table::new(Entries::new(source, options), options)?.select(column)?.into()))
            }
        }
    }

    pub(crate) fn of_records(
        source: Source,
        format: Format,
        column: &Column,
        keep_rows: bool,
        options: &Options,
    ) -> Result<Self> {
        let field = match column {
            Column::Name(name) => name.clone(),
            Column::Number(number) => number.to_string(),
        };
        let reader = Reader::new(source, &Request::of(format, &[&field]), keep_rows, options)?;
        Ok(Self::Records { reader: reader.into(), options: options.clone() })
    }

    /// Calls `each` with every entry, and gives its errors the file and the line. A column that is empty, or
    /// in a format that plain search cannot mean, gets a warning.
    pub(crate) fn for_each(self, keep_rows: bool, mut each: impl FnMut(Cell) -> Result<()>) -> Result<()> {
        let (name, options) = match &self {
            Self::Table(cells) => (cells.name().to_owned(), cells.options().clone()),
            Self::Records { reader, options } => (reader.name().to_owned(), options.clone()),
        };
        let mut check = FormatCheck::new(&options).without_comments();
        self.for_each_unchecked(keep_rows, |cell| {
            check.see(cell.line, cell.text);
            each(cell)
        })?;
        check.warn(&name, &options);
        if check.saw_nothing() {
            warn_of_no_entries(&name, "column", &options);
        }
        Ok(())
    }

    /// The same without those warnings, for a reader of feeds.
    pub(crate) fn for_each_unchecked(
        self,
        keep_rows: bool,
        mut each: impl FnMut(Cell) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Records { reader, options } => read_records(*reader, keep_rows, &options, &mut each),
            Self::Table(mut cells) => {
                let name = cells.name().to_owned();
                let header = cells.header().filter(|_| keep_rows);
                let mut names = header.map(|header| unique_names(header.cells().take(header.used())));
                while let Some((line, text, row)) = cells.next_cell()? {
                    let cell =
                        Cell { line, text, row: keep_rows.then_some(row), new_names: names.as_deref() };
                    each(cell).map_err(|error| locate(error, &name, line))?;
                    names = None;
                }
                Ok(())
            }
        }
    }
}

/// The format of a list, if it is one whose records have fields. A column's number shows that a table is meant.
pub(crate) fn format_with_fields(
    source: &mut Source,
    column: &Column,
    options: &Options,
) -> Result<Option<Format>> {
    let is_named_json = matches!(Format::named_by(&source.extension()), Some(Format::Json | Format::Jsonl));
    let evidence = if is_named_json { Evidence::Weak } else { Evidence::Sure };
    Ok(match detect::format(source.head()?, evidence) {
        Some(Format::Parquet) if !options.raw => Some(Format::Parquet),
        Some(Format::Json | Format::Jsonl) if column.name().is_some() => Some(Format::Json),
        _ => None,
    })
}

/// Whether the first object in `head`, which is JSON, has the member that `column` begins with.
pub(crate) fn begins_with_field(head: &[u8], column: &Column) -> bool {
    let Some(field) = column.name() else { return false };
    let leads_to_field = |name: &[u8]| matches!(field.as_bytes().strip_prefix(name), Some([] | [b'.', ..]));
    json::first_names(head, None).iter().any(|name| leads_to_field(name))
}

/// Each string or number in the field is an entry. A broken record is the end, as a broken row of a table is.
fn read_records(
    mut reader: Reader,
    keep_rows: bool,
    options: &Options,
    each: &mut dyn FnMut(Cell) -> Result<()>,
) -> Result<()> {
    let mut rows = keep_rows.then(RowMaker::default);
    let mut has_values = false;
    let mut without_value: Option<(u64, u64)> = None;
    reader.for_each(|item| {
        let record = match item {
            Item::Record(record) => record,
            Item::Broken(error) => return Err(error),
            Item::Between(_) | Item::Fragment { .. } => return Ok(()),
        };
        if record.values(0).next().is_none() {
            without_value.get_or_insert((record.line, 0)).1 += 1;
            return Ok(());
        }
        has_values = true;
        rows.iter_mut().for_each(|rows| rows.take(&record));
        for (_, text) in record.values(0).filter(|(_, text)| options.raw || !text.trim_ascii().is_empty()) {
            let has_new_names = rows.as_mut().is_some_and(|rows| std::mem::take(&mut rows.has_new_names));
            let new_names = rows.as_ref().filter(|_| has_new_names).map(|rows| &rows.names[..]);
            each(Cell { line: record.line, text, row: rows.as_ref().map(|rows| &rows.row), new_names })?;
        }
        Ok(())
    })?;
    let Some((line, count)) = without_value else { return Ok(()) };
    let field = &reader.preamble.layout.fields[0];
    if !has_values && !reader.preamble.present[0] {
        let known = &reader.preamble.known_fields;
        let hint = if known.is_empty() { String::new() } else { format!("; the first has {known}") };
        let message =
            Message::new(Cause::MissingField, format!("no record has a value in the field '{field}'{hint}"));
        return Err(Error::invalid(message).in_file(reader.name()));
    }
    let others = if count > 1 { format!(", as are {} more", count - 1) } else { String::new() };
    let doubt = Message::new(
        Cause::Skipped,
        format!("the record has no value in '{field}', and is left out{others}"),
    );
    options.warn(doubt.in_file(reader.name()).at_line(line));
    Ok(())
}

/// Makes a row of a record's outermost members. A string gives its text, and an array or an object its JSON.
#[derive(Default)]
struct RowMaker {
    names: Vec<String>,
    has_new_names: bool,
    row: Row,
}

impl RowMaker {
    fn take(&mut self, record: &Parsed) {
        let printed = record.printed();
        let members = json::members(&printed).unwrap_or_default();
        if !members.iter().map(|(name, _)| &**name).eq(self.names.iter().map(String::as_bytes)) {
            self.names = unique_names(members.iter().map(|(name, _)| &**name));
            self.has_new_names = true;
        }
        let cells = members.iter().map(|&(_, value)| match value {
            b"null" => Default::default(),
            _ => json::text_of(value).unwrap_or(value.into()),
        });
        self.row.set_texts(record.line, cells);
    }
}
