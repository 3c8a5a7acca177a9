//! Reading several lists into one set.

use std::path::{Path, PathBuf};

use super::line::LineReader;
use super::sink::{Sink, Target};
use super::table;
use crate::Result;
use crate::find::{Builder, IndicatorList, Set};
use crate::input::list::Entries;
use crate::input::options::Options;
use crate::input::records::table::{Column, Table};
use crate::input::source::{Expect, Source};

/// The lists, and how to read them.
pub(in crate::input) struct Feeds<'a> {
    /// Entries that were given directly.
    pub given: &'a [Vec<u8>],
    pub paths: &'a [PathBuf],
    pub options: &'a Options,
    pub column: Option<&'a Column>,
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
        let mut sink = Sink::new(target);
        // Each is one pattern, so that the caller can count on their positions.
        for written in self.given {
            sink.begin_line(0);
            sink.entry.read(written);
            sink.take(false)?;
        }
        sink.warn(None, self.options);
        self.paths.iter().try_for_each(|path| self.read_file(path, &mut sink))
    }

    fn read_file(&self, path: &Path, sink: &mut Sink) -> Result<()> {
        let source = Source::open_as(path, self.options, Expect::TEXT)?;
        let mut lines = Entries::new(source, self.options).allow_padding();
        let name = lines.name().to_owned();
        sink.begin_list(&name, path.metadata().map_or(0, |about| about.len()))?;
        // Among several lists, a column is meant for those that are tables.
        if self.column.is_some() && self.paths.len() == 1
            || !self.options.raw && table::is_table(&mut lines, self.column)?
        {
            table::read(Table::new(lines, self.options)?, self.column, self.keep_rows, sink)?;
        } else {
            let mut reader = LineReader::default();
            lines.for_each(|number, line| {
                sink.begin_line(number);
                reader.read(line, sink)
            })?;
        }
        sink.end_list(&name, self.options)
    }
}
