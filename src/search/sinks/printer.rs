//! Printing results as grep does.

use std::io::{self, Write};

use super::annotation::{self, Standing};
use super::colors::{Colors, Role};
use super::json_array::JsonArray;
use super::line_style::{CONTEXT, LineStyle, SELECTED};
use super::parquet::ParquetRows;
use super::report::{Report, Summary};
use crate::input::records::layout::Syntax;
use crate::search::formatter::Formatter;
use crate::search::results::{FileStart, FileTotals, Found, Line, Origin, Record};
use crate::search::sink::{Sink, Unused, Wants};

/// When a [`Printer`] writes records of JSON as the elements of an array, and not only one to a line. The first file or
/// member that is read as records decides: JSON in any layout and Parquet may give an array, but JSON Lines never does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum JsonArrays {
    /// Each record is a line of its own.
    #[default]
    Never,
    /// If they were the elements of an array. It gets the same path.
    AsInput,
    /// So that the output is one JSON document, however many records it has.
    Always,
}

/// Writes what `grep` would. A table's header precedes its first selected row. Give it a buffered
/// writer.
///
/// ```
/// use strawl::search::{Printer, Searcher};
///
/// let (set, mut out) = (strawl::find::Set::new(["owl"])?, Vec::new());
/// let table = &b"id,text\n1,a fox\n2,an owl\n"[..];
/// Searcher::new(&set).field("text").search_reader("table", table, &mut Printer::new(&mut out))?;
/// assert_eq!(out, b"id,text\n2,an owl\n");
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Printer<W> {
    out: JsonArray<W>,
    /// It is `Never` once a stream has decided.
    json_arrays: JsonArrays,
    report: Report,
    style: LineStyle,
    passthru: bool,
    whole_files: bool,
    group_separator: Option<Vec<u8>>,
    /// The last header that was printed without a file's name.
    last_header: Option<Vec<u8>>,
    /// Set if rows of Parquet are written as such.
    parquet: Option<ParquetRows>,
}

impl<W: Write + Send> Printer<W> {
    /// Writes the selected records to `out`.
    pub fn new(out: W) -> Self {
        Self {
            out: JsonArray::new(out),
            json_arrays: JsonArrays::Never,
            report: Report::default(),
            style: LineStyle::default(),
            passthru: false,
            whole_files: false,
            group_separator: Some(b"--".to_vec()),
            last_header: None,
            parquet: None,
        }
    }

    /// Says what to write.
    pub fn report(self, report: Report) -> Self {
        Self { report, ..self }
    }

    /// Writes file names always or never. By default it does if there may be several files, and for the
    /// members of an archive.
    pub fn file_names(mut self, file_names: bool) -> Self {
        self.style.file_names = Some(file_names);
        self
    }

    /// With false, the members of an archive get names only where a plain file would get one.
    pub fn member_names(mut self, member_names: bool) -> Self {
        self.style.hides_lone_archive = !member_names;
        self
    }

    /// Writes the number of each record's first line.
    pub fn line_numbers(mut self, line_numbers: bool) -> Self {
        self.style.line_numbers = line_numbers;
        self
    }

    /// Writes the offset in the file of each record or match.
    pub fn byte_offsets(mut self, byte_offsets: bool) -> Self {
        self.style.byte_offsets = byte_offsets;
        self
    }

    /// Ends each file name with a NUL.
    pub fn null(mut self, null: bool) -> Self {
        self.style.null = null;
        self
    }

    /// Appends a tab and a label for each match: its pattern, or its network's label or `-`.
    pub fn labels(mut self, labels: bool) -> Self {
        self.style.labels = labels;
        self
    }

    /// Adds to each selected record the different patterns that it matches, as `strawl find --annotate` does: in JSON
    /// a last key `strawl`, in a table a last column, after a line a tab, and after a sequence's title a space.
    pub fn annotate(mut self, annotate: bool) -> Self {
        self.style.annotates = annotate;
        self
    }

    /// Also writes the records that are not selected, in their places.
    pub fn passthru(self, passthru: bool) -> Self {
        Self { passthru, ..self }
    }

    /// Writes a file in the inputs' own format: no file names unless [`file_names`](Self::file_names) asks for them,
    /// and a table's title, comments and header even if none of its rows is written.
    pub fn whole_files(mut self, whole_files: bool) -> Self {
        self.style.file_names = self.style.file_names.or(whole_files.then_some(false));
        Self { whole_files, ..self }
    }

    /// Writes rows of Parquet as a Parquet file with their schema, and not as lines of JSON. An annotation is a last
    /// column. It is an error if other records or other columns come too.
    pub fn parquet(self, parquet: bool) -> Self {
        Self { parquet: parquet.then(ParquetRows::default), ..self }
    }

    /// Says when records of JSON are written as an array. That is valid only with nothing before each record.
    pub fn json_arrays(self, json_arrays: JsonArrays) -> Self {
        Self { json_arrays, ..self }
    }

    /// Writes a record once for each of its matches, after the match's column in bytes from 1, as editors expect.
    pub fn columns(mut self, columns: bool) -> Self {
        self.style.columns = columns;
        self
    }

    /// Writes a note in place of each record that has more than `bytes` bytes.
    pub fn max_len(mut self, bytes: usize) -> Self {
        self.style.max_len = Some(bytes);
        self
    }

    /// Says that the writer is a terminal, for which the control characters in labels are escaped.
    pub fn terminal(mut self, terminal: bool) -> Self {
        self.style.terminal = terminal;
        self
    }

    /// Writes this line, or none, between groups with context. The default is `--`.
    pub fn group_separator(self, separator: Option<&[u8]>) -> Self {
        Self { group_separator: separator.map(<[u8]>::to_vec), ..self }
    }

    /// Colours the output. `settings` is written as `GREP_COLORS` is, and may be empty.
    pub fn colors(mut self, settings: &str) -> Self {
        self.style.colors = Some(Colors::new(settings));
        self
    }

    fn open_array_for(&mut self, stream: &Origin) -> io::Result<()> {
        let Some(preamble) = &stream.preamble else { return Ok(()) };
        match (std::mem::take(&mut self.json_arrays), &preamble.layout.syntax) {
            (JsonArrays::Always, Syntax::Json { .. } | Syntax::Parquet(_)) => self.out.open(None),
            (JsonArrays::AsInput, Syntax::Json { each }) if each.is_some() || preamble.begins_with_array => {
                self.out.open(each.as_deref())
            }
            _ => Ok(()),
        }
    }

    fn whole(&mut self, record: &Record, standing: Standing) -> io::Result<()> {
        if let Some(rows) = &mut self.parquet {
            let set = record.origin.target.set().filter(|_| self.style.annotates && record.row.is_some());
            if rows.write(record, set.map(|set| annotation::cell(record, set)), &mut self.out)? {
                return Ok(());
            }
        }
        self.style.whole(record, standing, &mut self.out)
    }
}

impl<W: Write + Send> Sink for Printer<W> {
    fn wants(&self) -> Wants {
        let records = match (self.passthru, self.style.shows_matches()) {
            (false, false) => Wants::Records,
            (false, true) => Wants::RecordsAndMatches,
            (true, false) => Wants::AllRecords,
            (true, true) => Wants::AllRecordsAndMatches,
        };
        self.report
            .wants(records, if self.style.byte_offsets { Wants::MatchesWithOffsets } else { Wants::Matches })
    }

    fn unused(&self) -> Unused {
        Unused {
            line_numbers: !self.style.line_numbers,
            field_names: true,
            places_in_records: self.style.colors.is_none() && !self.style.columns,
        }
    }

    fn formatter(&self) -> Option<Box<dyn Formatter>> {
        Some(Box::new(self.style.clone()))
    }

    fn formatted(&mut self, text: &[u8]) -> io::Result<()> {
        self.parquet.iter_mut().filter(|_| !text.is_empty()).try_for_each(ParquetRows::allow_text)?;
        self.out.write_all(text)
    }

    fn end_search(&mut self) -> io::Result<()> {
        self.out.close()?;
        Ok(self.parquet.as_mut().map_or(Ok(()), |rows| rows.finish(&mut self.out))?)
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.whole(record, Standing::Selected)
    }

    fn unselected(&mut self, record: &Record) -> io::Result<()> {
        self.whole(record, Standing::Other)
    }

    fn begin(&mut self, file: &FileStart) -> io::Result<()> {
        if let Some(rows) = self.parquet.as_mut().filter(|_| self.report == Report::Records) {
            rows.begin(file.origin, self.style.annotates && file.origin.target.set().is_some())?;
        }
        self.open_array_for(file.origin)?;
        let is_whole = (self.whole_files || self.passthru) && self.report == Report::Records;
        // A member's header waits for its first row, since most of an archive's tables may have none to write.
        let is_first_table = self.last_header.is_none() && file.origin.name.member.is_none();
        let is_due = is_whole && is_first_table && !self.style.is_named(file.origin);
        let Some(preamble) = file.origin.preamble.as_ref().filter(|_| is_due) else { return Ok(()) };
        let Some((text, offset, number)) = preamble.header() else {
            return self.out.write_all(file.preamble());
        };
        self.out.write_all(&file.preamble()[..offset as usize])?;
        self.header(&Record {
            origin: file.origin,
            line: Line { text, offset, number },
            spans: &[],
            in_values: &[],
            row: None,
        })
    }

    fn begin_member(&mut self, member: &FileStart) -> io::Result<()> {
        self.begin(member)
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        self.style.only_match(found, SELECTED, &mut self.out)
    }

    fn header(&mut self, header: &Record) -> io::Result<()> {
        // Without file names, tables that share their header become one table.
        let names = header.text().trim_ascii_end();
        if !self.style.is_named(header.origin)
            && self.last_header.replace(names.to_vec()).is_some_and(|last| last == names)
        {
            return Ok(());
        }
        self.style.whole(header, Standing::Header, &mut self.out)
    }

    fn context(&mut self, record: &Record) -> io::Result<()> {
        self.parquet.iter_mut().try_for_each(ParquetRows::allow_text)?;
        let Self { style, out, .. } = self;
        match self.report {
            Report::Matches => record.matches().try_for_each(|found| style.only_match(&found, CONTEXT, out)),
            _ => style.whole(record, Standing::Other, out),
        }
    }

    fn gap(&mut self) -> io::Result<()> {
        let Some(separator) = &self.group_separator else { return Ok(()) };
        self.parquet.iter_mut().try_for_each(ParquetRows::allow_text)?;
        self.style.paint(Role::Separator, separator, &mut self.out)?;
        self.out.write_all(b"\n")
    }

    fn end(&mut self, totals: &FileTotals) -> io::Result<()> {
        match self.report.summary(totals) {
            Some(Summary::Count(count)) => {
                if self.style.is_named(totals.origin) {
                    self.style.file_name(totals.origin, SELECTED, &mut self.out)?;
                }
                writeln!(self.out, "{count}")
            }
            Some(Summary::Name) => self.style.file_name(totals.origin, b'\n', &mut self.out),
            None => Ok(()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
