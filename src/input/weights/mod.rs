//! Keys and weights for a dictionary, from lists, tables and running text.

mod columns;
mod detect_format;
mod format;
mod json;
mod lexicons;
mod lines;
mod number;
mod rows;
mod saved;
mod sink;
mod spaced;
mod words;

use std::path::{Path, PathBuf};

use super::list::{self, TableHints};
use super::records::detect::{self, Evidence};
use super::records::table::{Column, Table};
use super::source::{Expect, is_parquet};
use super::{Entries, Options, Source};
use crate::dict::{self, Builder, Dictionary};
use crate::error::InFile;
use crate::store::Saved;
use crate::{Cause, Error, Result};
use columns::Choice;
use detect_format::Shapes;
pub use format::Format;
#[cfg(feature = "cli")]
pub(crate) use saved::is_saved_file;
use sink::Sink;

/// Files of keys and weights, and how to read them: as `strawl dict build` does. `-` is standard
/// input. A saved dictionary may be among them, and then its options are kept.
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
    left_out: Vec<PathBuf>,
}

impl Weights {
    /// The keys and weights in `paths`.
    pub fn new(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        let paths = paths.into_iter().map(Into::into).collect();
        Self {
            paths,
            options: Options::new(),
            format: Format::Auto,
            columns: Choice::default(),
            left_out: Vec::new(),
        }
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

    /// Takes other names of each entry from a table's column with this name, or this number from 1. They
    /// have `separator` between them, or are an array in JSON.
    pub fn alias_column(mut self, column: &str, separator: &str) -> Result<Self> {
        // This refuses a bad separator before any file is read.
        dict::Table::new([""], 0).aliases(1, separator)?;
        self.columns.aliases = Some((column.parse()?, separator.to_owned()));
        Ok(self)
    }

    /// [Leaves out](Builder::leave_out) the keys in this list, which has one on each line.
    pub fn without(mut self, list: impl Into<PathBuf>) -> Self {
        self.left_out.push(list.into());
        self
    }

    /// Adds the keys to `builder`, and builds the dictionary. The builder's progress callback hears
    /// of the reading too.
    ///
    /// # Errors
    ///
    /// A bad weight, or a sum that overflows, is an error with its line.
    pub fn build(&self, mut builder: Builder) -> Result<Dictionary> {
        // Whether rows are kept must be known before any table is read.
        let mut columns = self.columns.clone();
        for path in self.paths.iter().filter(|path| saved::is_saved_file(path)) {
            let dictionary = Dictionary::open(path)?;
            builder.adopt_options(&dictionary);
            if let Some((name, separator)) = dictionary.alias_column() {
                columns.earlier_aliases = Some((Column::Name(name), separator));
            }
        }
        builder.check_options()?;
        for path in &self.left_out {
            list::warn_if_table(path, &self.options);
            list::for_each(path, &self.options, |_, key| builder.leave_out(key))?;
        }
        let reader = Self { columns, ..self.clone() };
        self.paths.iter().try_for_each(|path| reader.read(path, &mut builder))?;
        builder.build()
    }

    fn read(&self, path: &Path, builder: &mut Builder) -> Result<()> {
        use Format::*;
        if self.columns.is_given() && !matches!(self.format, Auto | Tsv | Csv | Columns | Json) {
            return Err(Error::invalid(
                "only the formats tsv, csv, columns and json have columns to choose from",
            ));
        }
        let options = &self.options;
        let expect = Expect { saved: true, records: self.format == Auto, ..Expect::TEXT };
        let mut source = Source::open_as(path, options, expect)?;
        if Saved::has_magic(source.head()?) {
            let name = source.name().to_owned();
            return saved::insert(source, path, builder).in_file(name);
        }
        if self.format == Auto && !options.raw && is_parquet(source.head()?) {
            return json::read_parquet(source, &self.columns, options, &mut Sink::new(builder, 0));
        }
        let kind = TableHints::of(&source);
        let (format, delimiter, source, line_count) = match self.format {
            Auto if kind.sheet_delimiter.flatten().is_some() => (Csv, None, source, 0),
            Auto if detect::is_json(source.head()?, Evidence::Likely) => (Json, None, source, 0),
            Auto if !self.columns.is_given() => {
                let (shapes, source) = Shapes::of(source, options, builder)?;
                let (format, delimiter) = shapes.verdict(source.name(), &kind, options);
                (format, delimiter, source, shapes.last_line)
            }
            format => (format, None, source, 0),
        };
        let sink = &mut Sink::new(builder, line_count);
        let guessed = self.format == Auto;
        // The source may now be a temporary copy, which has lost what the file's container said.
        let lines = |source| {
            let mut lines = Entries::new(source, options);
            lines.kind = kind;
            lines
        };
        match format {
            Text => words::count(source, options, sink.builder),
            List => lines(source).for_each(|line, key| sink.insert(line, key, 1)),
            WordCount => lines::word_count(lines(source), guessed, sink),
            UniqC => lines::uniq_c(lines(source), options, sink),
            Jieba => lexicons::jieba(lines(source), options, sink),
            Hunspell => lexicons::hunspell(lines(source), sink),
            Json => json::read(lines(source), &self.columns, options, sink).map_err(|error| {
                let is_syntax = error.message().cause() == Cause::Syntax;
                if guessed && is_syntax { lines::suggest_list(error) } else { error }
            }),
            Auto | Tsv | Csv | Columns => {
                self.read_table(Table::new(lines(source), options)?, format, delimiter, sink)
            }
        }
    }

    fn read_table(&self, table: Table, format: Format, delimiter: Option<u8>, sink: &mut Sink) -> Result<()> {
        let (is_chosen, extension) = (self.columns.is_given(), table.kind().extension.as_str());
        let is_spaced = format == Format::Columns
            || format == Format::Auto
                && is_chosen
                && table.delimiter().is_none()
                && !matches!(extension, "csv" | "tsv")
                && spaced::Columns::of(table.first_lines().map(|(_, line)| line)).is_some();
        let table = match (delimiter, format, table.delimiter()) {
            _ if is_spaced => spaced::with_tabs(table, &self.options)?,
            (Some(delimiter), ..) => table.with_delimiter(delimiter),
            (_, Format::Tsv, _) => table.with_delimiter(b'\t'),
            (_, Format::Csv, None | Some(b'\t')) => table.with_delimiter(b','),
            (_, _, None) if extension == "csv" && !is_chosen => table.with_delimiter(b','),
            (_, _, None) if !is_chosen => table.with_delimiter(b'\t'),
            _ => table,
        };
        rows::read(table, &self.columns, is_spaced, &self.options, sink)
    }
}
