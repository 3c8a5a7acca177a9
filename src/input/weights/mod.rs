//! Keys and weights for a dictionary, from lists, tables and running text.

mod columns;
mod detect_format;
mod lines;
mod number;
mod rows;
mod words;

use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::records::table::Table;
use super::source::Expect;
use super::{Entries, Options, Source, list};
use crate::dict::{Builder, Dictionary};
use crate::{Error, Result};
use columns::Choice;
use detect_format::Shapes;

/// How a file holds its keys and weights. It parses from the names in brackets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// (`auto`) Whichever of the list formats fits the file's lines. Never `Text`.
    #[default]
    Auto,
    /// (`list`) Each whole line is a key of weight 1.
    List,
    /// (`tsv`) A table with tabs.
    Tsv,
    /// (`csv`) A table with commas or semicolons.
    Csv,
    /// (`word-count`) A key, spaces, a weight.
    WordCount,
    /// (`uniq-c`) A weight, one space, a key: the output of `uniq -c`.
    UniqC,
    /// (`text`) Running text. Each word, by Unicode's word boundaries, adds 1 to its weight.
    Text,
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name {
            "auto" => Self::Auto,
            "list" => Self::List,
            "tsv" => Self::Tsv,
            "csv" => Self::Csv,
            "word-count" => Self::WordCount,
            "uniq-c" => Self::UniqC,
            "text" => Self::Text,
            _ => {
                let known = "auto, list, tsv, csv, word-count, uniq-c and text";
                return Err(Error::invalid(format!("unknown format '{name}'; the formats are {known}")));
            }
        })
    }
}

/// Files of keys and weights, and how to read them: as `strawl dict build` does. `-` is standard
/// input.
///
/// ```
/// use strawl::dict::Dictionary;
/// use strawl::input::weights::Weights;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("words.csv");
/// std::fs::write(&path, "word,count\ntea,7\npear,5\n")?;
/// assert_eq!(Weights::new([path]).build(Dictionary::builder())?.get("tea"), Some(7));
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Weights {
    paths: Vec<PathBuf>,
    options: Options,
    format: Format,
    columns: Choice,
}

impl Weights {
    /// The keys and weights in `paths`.
    pub fn new(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        let paths = paths.into_iter().map(Into::into).collect();
        Self { paths, options: Options::new(), format: Format::Auto, columns: Choice::default() }
    }

    /// Sets how files are decompressed and decoded, and where warnings go.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Takes every file to have this format. By default each file's is recognised.
    pub fn format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// Takes the keys from a table's column with this name, or this number from 1. Unless
    /// [`weight_column`](Self::weight_column) is given too, each row then weighs 1.
    pub fn column(mut self, column: &str) -> Result<Self> {
        self.columns.key = Some(column.parse()?);
        Ok(self)
    }

    /// Takes the weights from a table's column with this name, or this number from 1.
    pub fn weight_column(mut self, column: &str) -> Result<Self> {
        self.columns.weight = Some(column.parse()?);
        Ok(self)
    }

    /// Adds the keys to `builder`, and builds the dictionary. The builder's progress callback hears
    /// of the reading too.
    ///
    /// # Errors
    ///
    /// A bad weight, or a sum that overflows, is an error with its line.
    pub fn build(&self, mut builder: Builder) -> Result<Dictionary> {
        self.paths.iter().try_for_each(|path| self.read(path, &mut builder))?;
        builder.build()
    }

    fn read(&self, path: &Path, builder: &mut Builder) -> Result<()> {
        let wants_table = self.columns.is_given();
        if wants_table && !matches!(self.format, Format::Auto | Format::Tsv | Format::Csv) {
            return Err(Error::invalid("only the formats tsv and csv have columns to choose from"));
        }
        let (source, options) = (Source::open_as(path, &self.options, Expect::TEXT)?, &self.options);
        let (format, delimiter, source, line_count) = match self.format {
            Format::Auto if !wants_table => {
                let (shapes, source) = Shapes::of(source, options, builder)?;
                let (format, delimiter) = shapes.verdict(source.name(), options);
                (format, delimiter, source, shapes.last_line)
            }
            format => (format, None, source, 0),
        };
        let sink = &mut Sink { builder, line_count, next_report: 0 };
        let lines = |source| Entries::new(source, options);
        match format {
            Format::Text => words::count(source, options, sink.builder),
            Format::List => lines(source).for_each(|line, key| sink.insert(line, key, 1)),
            Format::WordCount => lines::word_count(lines(source), self.format == Format::Auto, sink),
            Format::UniqC => lines::uniq_c(lines(source), options, sink),
            Format::Auto | Format::Tsv | Format::Csv => {
                let table = Table::new(lines(source), options)?;
                let named_csv = list::extension(table.name()) == "csv";
                let table = match (delimiter, self.format, table.delimiter()) {
                    (Some(delimiter), ..) => table.with_delimiter(delimiter),
                    (_, Format::Tsv, _) => table.with_delimiter(b'\t'),
                    (_, Format::Csv, None | Some(b'\t')) => table.with_delimiter(b','),
                    (_, _, None) if named_csv && !wants_table => table.with_delimiter(b','),
                    (_, _, None) if !wants_table => table.with_delimiter(b'\t'),
                    _ => table,
                };
                rows::read(table, &self.columns, options, sink)
            }
        }
    }
}

/// The number of lines between two reports of progress.
const REPORT_EVERY: u64 = 1 << 16;

/// A builder that is told how far the file has been read.
struct Sink<'a> {
    builder: &'a mut Builder,
    /// 0 if unknown.
    line_count: u64,
    next_report: u64,
}

impl Sink<'_> {
    #[inline]
    fn insert(&mut self, line: u64, key: &[u8], weight: u64) -> Result<()> {
        if line >= self.next_report {
            self.next_report = line + REPORT_EVERY;
            self.builder.report("reading", line, self.line_count)?;
        }
        self.builder.insert(key, weight)
    }
}

/// Users' bytes, short enough for a message.
fn shown(text: &[u8]) -> String {
    format!("'{:.60}'", String::from_utf8_lossy(&text[..text.len().min(240)]))
}
