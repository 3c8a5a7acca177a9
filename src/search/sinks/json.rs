//! Printing an object for each result: as JSON Lines, or as the rows of a table.

use std::io::{self, Write};

use super::delimited::Delimited;
use super::object::Object;
use super::parquet::ParquetTable;
use super::report::{Report, Summary};
use super::shape::{Columns, Shape};
use super::tally::Tally;
use crate::search::formatter::Formatter;
use crate::search::results::{FileTotals, Found, Record};
use crate::search::sink::{Sink, Wants, forward_sink};

/// Writes an object for each match, count or file, as `strawl find --json` does. Give it a buffered
/// writer.
#[derive(Debug)]
#[must_use]
pub struct Json<W> {
    out: W,
    report: Report,
    shape: Shape,
    /// What is to be written next. It begins with a table's header.
    pending: Vec<u8>,
    parquet: Option<ParquetTable>,
}

impl<W: Write + Send> Json<W> {
    /// Writes each match to `out`.
    pub fn new(out: W) -> Self {
        Self { out, report: Report::Records, shape: Shape::Json, pending: Vec::new(), parquet: None }
    }

    /// Says what to write.
    pub fn report(self, report: Report) -> Self {
        Self { report, ..self }
    }

    /// Writes an object for each of `patterns`, such as those that `tally` [found](Tally::found), with its count.
    ///
    /// # Errors
    ///
    /// The writer's.
    pub fn write_tally(
        &mut self,
        tally: &Tally,
        patterns: impl IntoIterator<Item = usize>,
    ) -> io::Result<()> {
        let set = tally.set();
        for pattern in patterns {
            // Probes that share a sequence each have their own name.
            let is_named = set.name(pattern).is_some();
            for entry in set.with_distinct_repeats(pattern).take(if is_named { usize::MAX } else { 1 }) {
                let mut object = Object::of_entry(set, entry, is_named);
                object.count = Some(tally.count(pattern));
                object.sightings = tally.first_and_last(pattern);
                self.shape.write(&object, &mut self.pending);
            }
            self.write_pending()?;
        }
        self.write_pending()?;
        self.end_search()
    }

    fn write_pending(&mut self) -> io::Result<()> {
        let written = match &mut self.parquet {
            Some(table) => table.write(&self.pending, &mut self.out),
            None => self.out.write_all(&self.pending),
        };
        self.pending.clear();
        written
    }
}

impl<W: Write + Send> Sink for Json<W> {
    fn wants(&self) -> Wants {
        self.report.wants(Wants::MatchesOrRecords, Wants::MatchesOrRecords)
    }

    fn formatter(&self) -> Option<Box<dyn Formatter>> {
        Some(Box::new(self.shape.clone()))
    }

    fn formatted(&mut self, text: &[u8]) -> io::Result<()> {
        self.write_pending()?;
        match &mut self.parquet {
            Some(table) => table.write(text, &mut self.out),
            None => self.out.write_all(text),
        }
    }

    fn end_search(&mut self) -> io::Result<()> {
        self.flush()?;
        self.parquet.as_mut().map_or(Ok(()), |table| table.finish(&mut self.out))
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        self.shape.matched(found, &mut self.pending)?;
        self.write_pending()
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.shape.record(record, &mut self.pending)?;
        self.write_pending()
    }

    fn end(&mut self, totals: &FileTotals) -> io::Result<()> {
        let Some(summary) = self.report.summary(totals) else { return Ok(()) };
        let mut object = Object::of_file(totals.origin);
        if let Summary::Count(count) = summary {
            object.count = Some(count);
        }
        self.shape.write(&object, &mut self.pending);
        self.write_pending()
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.report != Report::Nothing {
            self.write_pending()?;
        }
        self.out.flush()
    }
}

/// Writes a header, and then a row for each object that [`Json`] would write, as `strawl find --print` does. A key
/// that an object lacks gives an empty cell. Give it a buffered writer.
///
/// ```
/// use strawl::search::{Delimited, Searcher, Table};
///
/// let set = strawl::find::Set::new(["owl"])?;
/// let mut out = Vec::new();
/// let mut table = Table::new(&mut out, "line,text".parse()?, Delimited::Csv);
/// Searcher::new(&set).search_reader("poem", &b"a fox\nan owl\n"[..], &mut table)?;
/// assert_eq!(out, b"line,text\n2,owl\n");
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Table<W>(Json<W>);

impl<W: Write + Send> Table<W> {
    /// Writes these columns of each match to `out`.
    pub fn new(out: W, columns: Columns, delimited: Delimited) -> Self {
        let parquet = (delimited == Delimited::Parquet).then(|| ParquetTable::new(columns.are_numbers()));
        let mut objects = Json { shape: Shape::Table(columns, delimited), parquet, ..Json::new(out) };
        objects.shape.header(&mut objects.pending);
        Self(objects)
    }

    /// Says what to write.
    pub fn report(self, report: Report) -> Self {
        Self(self.0.report(report))
    }

    /// As [`Json::write_tally`].
    ///
    /// # Errors
    ///
    /// The writer's.
    pub fn write_tally(
        &mut self,
        tally: &Tally,
        patterns: impl IntoIterator<Item = usize>,
    ) -> io::Result<()> {
        self.0.write_tally(tally, patterns)
    }
}

impl<W: Write + Send> Sink for Table<W> {
    forward_sink!(self => self.0);
}
