//! Reading several lists into one set.

use std::path::PathBuf;

use super::line::LineReader;
use super::loader::{Loader, Target};
use super::{json, table, zeek};
use crate::Result;
use crate::find::{Builder, IndicatorList, Set};
use crate::input::column::{self, Cells};
use crate::input::given::Given;
use crate::input::list::Entries;
use crate::input::list_files::{ListFile, ListName};
use crate::input::options::Options;
use crate::input::records::detect::{self, Evidence};
use crate::input::records::format::Format;
use crate::input::records::table::{Column, Table};
use crate::input::source::Expect;

/// The lists, and how to read them.
pub(in crate::input) struct Feeds<'a> {
    /// Entries that were given directly.
    pub given: &'a Given,
    pub paths: &'a [PathBuf],
    pub options: &'a Options,
    pub column: Option<&'a Column>,
    pub name_column: Option<&'a Column>,
    pub keep_rows: bool,
}

impl Feeds<'_> {
    pub(in crate::input) fn build(&self, mut builder: Builder) -> Result<Set> {
        builder.check()?;
        let mut list = IndicatorList::new();
        self.read(Target { listed: Some(&mut list), exceptions: &mut builder.exceptions })?;
        list.exceptions = std::mem::take(&mut builder.exceptions);
        builder.finish(Box::new(list))
    }

    pub(in crate::input) fn add_as_exceptions(&self, mut builder: Builder) -> Result<Builder> {
        self.read(Target { listed: None, exceptions: &mut builder.exceptions })?;
        Ok(builder)
    }

    fn read(&self, target: Target) -> Result<()> {
        let mut loader = Loader::new(target, self.keep_rows, self.name_column);
        // Each is one pattern, so that the caller can count on their positions.
        let count = self.given.patterns.len();
        for index in 0..count {
            self.given.name(index).map_or(Ok(()), |name| loader.begin_name(name))?;
            loader.entries().into_iter().for_each(|entries| self.given.describe(index, entries));
            loader.begin_line(0);
            loader.entry.read(self.given.patterns.get(index));
            loader.take(false)?;
        }
        self.given.name(count).map_or(Ok(()), |none| loader.begin_name(none))?;
        loader.end_given(self.options);
        for name in self.paths.iter().map(|path| ListName::new(path)) {
            let own_column = name.column()?;
            let column = own_column.as_ref().or(self.column);
            let expect = if column.is_some() { Expect::RECORDS } else { Expect::TEXT };
            name.for_each(self.options, expect, |file| {
                // Among several lists, a column is meant for those that are tables.
                let is_alone = (self.paths.len() == 1 || own_column.is_some()) && !file.is_one_of_several;
                self.read_file(file, column, is_alone, &mut loader)
            })?;
        }
        loader.finish()
    }

    fn read_file(
        &self,
        file: ListFile,
        column: Option<&Column>,
        is_alone: bool,
        loader: &mut Loader,
    ) -> Result<()> {
        let mut source = file.source;
        let name = source.name().to_owned();
        loader.begin_list(&name, file.size)?;
        if let Some(column) = column
            && let Some(format) = column::format_with_fields(&mut source, column, self.options)?
            // Among several lists, JSON without the field may be STIX or MISP.
            && (is_alone || format == Format::Parquet || column::begins_with_field(source.head()?, column))
        {
            table::read_column(Cells::of_records(source, format, column, true, self.options)?, loader)?;
            return loader.end_list(&name, self.options);
        }
        let mut lines = Entries::new(source, self.options).allow_padding();
        match self.form_of(&mut lines, column, is_alone)? {
            Form::Json => json::read(lines, loader)?,
            Form::Table => table::read(Table::new(lines, self.options)?, column, loader)?,
            Form::Zeek => {
                let mut reader = zeek::Intelligence::default();
                read_lines(lines, loader, |line, loader| reader.read(line, loader))?;
            }
            Form::Lines => {
                let mut reader = LineReader::default();
                read_lines(lines, loader, |line, loader| reader.read(line, loader))?;
            }
        }
        loader.end_list(&name, self.options)
    }

    fn form_of(&self, lines: &mut Entries, column: Option<&Column>, is_alone: bool) -> Result<Form> {
        Ok(if column.is_some() && is_alone {
            Form::Table
        } else if self.options.raw {
            Form::Lines
        } else if detect::is_json(lines.peek()?, Evidence::Likely) {
            Form::Json
        } else if zeek::begins(lines.peek()?) {
            Form::Zeek
        } else if table::is_table(lines, column)? {
            Form::Table
        } else {
            Form::Lines
        })
    }
}

/// What one list is.
enum Form {
    Json,
    Zeek,
    Table,
    Lines,
}

fn read_lines(
    lines: Entries,
    loader: &mut Loader,
    mut read: impl FnMut(&[u8], &mut Loader) -> Result<()>,
) -> Result<()> {
    lines.for_each(|number, line| {
        loader.begin_line(number);
        read(line, loader)
    })
}
