//! Patterns for a set, from lists and from a column of tables.

use std::path::PathBuf;

use super::column::Cells;
use super::given::Given;
use super::list_files::{ListFile, ListName};
use super::name_column::NameColumn;
use super::options::Options;
use super::records::table::Column;
use super::source::Expect;
use super::{indicators, list, sequences};
use crate::find::{Builder, Matching, Set, StrategyBuilder, Syntax};
use crate::{Cause, Result, Setting};

/// Files of patterns, and how to read them: as `strawl find -f` does. `-` is standard input.
///
/// A folder or an archive stands for the lists in it, and `FILE#COLUMN` gives a list a column of its own.
///
/// Each line that is not blank is a pattern, unless a [`column`](Self::column) is chosen. With
/// [`Builder::indicators`], the files are read as threat feeds are published: hosts files, ad-blocking
/// rules, dnsmasq, Unbound and RPZ lines, defanged lists and tables. With [`Builder::dna`], a file may be
/// FASTA or FASTQ, whose records then [name](Set::name) the patterns.
///
/// ```
/// use strawl::find::Set;
/// use strawl::input::patterns::Patterns;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("drinks.csv");
/// std::fs::write(&path, "drink,price\r\ntea,2\r\n\"milk, hot\",3\r\n")?;
/// let set = Patterns::new([path]).column("drink")?.build(Set::builder().ignore_case(true))?;
/// assert_eq!(set.count("Tea or milk, hot?"), 2);
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Patterns {
    given: Given,
    paths: Vec<PathBuf>,
    options: Options,
    column: Option<Column>,
    name_column: Option<Column>,
    keep_rows: bool,
    keep_sources: bool,
    sequences: bool,
    /// The user has said that the patterns are literal, however they look.
    pub(crate) is_literal: bool,
}

impl Patterns {
    /// The patterns in `paths`.
    pub fn new(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        let paths = paths.into_iter().map(Into::into).collect();
        Self {
            given: Given::default(),
            paths,
            options: Options::new(),
            column: None,
            name_column: None,
            keep_rows: false,
            keep_sources: false,
            sequences: false,
            is_literal: false,
        }
    }

    /// Adds a pattern as it is, before those of the files.
    pub fn pattern(mut self, pattern: impl Into<Vec<u8>>) -> Self {
        self.given.patterns.push(&pattern.into());
        self
    }

    /// Adds a column to the [rows](Set::row) of the patterns that are given directly. It has a cell for each.
    ///
    /// ```
    /// use strawl::input::patterns::Patterns;
    ///
    /// let list = Patterns::new([""; 0]).pattern("Paris").cells("label", ["city"]).names(["Q90"]);
    /// let set = list.build(strawl::find::Set::builder())?;
    /// assert_eq!(set.row(0).unwrap().get("label"), Some(&b"city"[..]));
    /// assert_eq!(set.name(0), Some(&b"Q90"[..]));
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn cells(mut self, column: impl Into<String>, cells: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        self.given.columns.push((column.into(), cells.into_iter().collect()));
        self
    }

    /// [Names](Set::name) each of the patterns that are given directly. An empty name is none.
    pub fn names(mut self, names: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        self.given.names = Some(names.into_iter().collect());
        self
    }

    /// Sets how files are decompressed and decoded, and where warnings go.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Takes the patterns from the column with this name, or this number from 1, of CSV or TSV tables. In JSON,
    /// JSON Lines and Parquet it is a field, and each string or number in that is a pattern.
    ///
    /// # Errors
    ///
    /// If `column` is blank or 0.
    pub fn column(self, column: &str) -> Result<Self> {
        Ok(Self { column: Some(column.parse()?), ..self })
    }

    /// Takes the sequences of a file that is FASTA or FASTQ as the patterns, instead of its lines, as for
    /// peptides. A set of DNA always does.
    pub fn sequences(self, sequences: bool) -> Self {
        Self { sequences, ..self }
    }

    /// Takes each pattern's [name](Set::name) from this column of its row: a name, or a number from 1.
    ///
    /// # Errors
    ///
    /// If `column` is blank or 0.
    pub fn name_column(self, column: &str) -> Result<Self> {
        Ok(Self { name_column: Some(column.parse()?), ..self })
    }

    /// Keeps each pattern's whole row for [`Set::row`], if the column is chosen by its name.
    pub fn keep_rows(self, keep_rows: bool) -> Self {
        Self { keep_rows, ..self }
    }

    /// Keeps each pattern's list and line for [`Set::source`]. Indicators always keep them.
    pub fn keep_sources(self, keep_sources: bool) -> Self {
        Self { keep_sources, ..self }
    }

    /// Reads the files, and builds the set with the options of `builder`.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, lacks the column, or passes a limit of [`Builder::build`]. Also if
    /// nothing in a list of indicators is understood.
    pub fn build(&self, builder: Builder) -> Result<Set> {
        self.given.check()?;
        let matching = builder.options.matching;
        if matching.indicators {
            return self.feeds().build(builder);
        }
        let mut list = builder.begin()?;
        if self.keep_sources {
            list.entries().keep_sources();
        }
        self.add_given(&mut *list)?;
        let mut names = self.name_column.as_ref().map(NameColumn::new);
        for name in self.paths.iter().map(|path| ListName::new(path)) {
            let column = name.column()?.or_else(|| self.column.clone());
            let expect = if column.is_some() { Expect::RECORDS } else { Expect::TEXT };
            name.for_each(&self.options, expect, |file| {
                list.entries().begin_list(&file.path.to_string_lossy(), file.size)?;
                match &column {
                    Some(column) => self.read_column(file, column, &matching, &mut names, &mut *list),
                    None => self.read_lines(file, &matching, &mut *list),
                }
            })?;
        }
        names.iter().try_for_each(NameColumn::finish)?;
        let set = builder.finish(list).map_err(|error| match &self.paths[..] {
            [only] if self.given.patterns.len() == 0 && matching.dna => error.in_file(only),
            _ => error,
        })?;
        set.warnings().iter().for_each(|warning| self.options.warn(warning.clone()));
        if matching.syntax == Syntax::Literal
            && matching.ngrams.is_none()
            && !(self.is_literal || self.options.raw)
            && let Some(path) = self.paths.first()
        {
            let doubt = super::pattern_syntax::doubt(&set).into_iter();
            doubt.for_each(|doubt| {
                self.options.warn(if self.paths.len() == 1 { doubt.in_file(path) } else { doubt })
            });
        }
        Ok(set)
    }

    fn add_given(&self, list: &mut dyn StrategyBuilder) -> Result<()> {
        let count = self.given.patterns.len();
        for index in 0..count {
            self.given.name(index).map_or(Ok(()), |name| list.begin_name(name))?;
            self.given.describe(index, list.entries());
            list.add(self.given.patterns.get(index), 0)?;
        }
        self.given.name(count).map_or(Ok(()), |none| list.begin_name(none))
    }

    fn read_lines(&self, file: ListFile, matching: &Matching, list: &mut dyn StrategyBuilder) -> Result<()> {
        let ListFile { source, path, .. } = file;
        list::warn_if_table(&path, &self.options);
        if matching.dna || self.sequences {
            return sequences::read(source, &path, &self.options, list);
        }
        list::for_each_in(source, &path, &self.options_for(matching), |line, pattern| list.add(pattern, line))
    }

    /// The options for reading a list, without the doubts that hold only for literals. `a[.]example` is a good
    /// regular expression, and the spaces around an entry mean nothing to n-grams.
    fn options_for(&self, matching: &Matching) -> Options {
        let all = self.options.clone();
        let has_ngrams = matching.ngrams.is_some();
        if matching.syntax == Syntax::Literal && !has_ngrams {
            return all;
        }
        self.options.clone().on_warning(move |warning| {
            let message = warning.message();
            let names = |wanted| message.settings().any(|(setting, _)| setting == wanted);
            let is_about_spelling = message.cause() == Cause::Ambiguous && names(Setting::Raw);
            if !(names(Setting::Indicators) || has_ngrams && is_about_spelling) {
                all.warn(message.clone());
            }
        })
    }

    fn read_column(
        &self,
        file: ListFile,
        column: &Column,
        matching: &Matching,
        names: &mut Option<NameColumn>,
        list: &mut dyn StrategyBuilder,
    ) -> Result<()> {
        let needs_rows = self.keep_rows || names.is_some();
        // A table without a header has no rows to keep.
        let mut width = None;
        names.iter_mut().for_each(|names| names.begin_table(std::iter::empty()));
        Cells::new(file.source, column, needs_rows, &self.options_for(matching))?.for_each(
            needs_rows,
            |cell| {
                if let Some(header) = cell.new_names {
                    names.iter_mut().for_each(|names| names.begin_table(header.iter().map(String::as_bytes)));
                    width = Some(header.len()).filter(|_| self.keep_rows);
                    width.iter().for_each(|_| list.entries().begin_table(header));
                }
                if let Some((names, row)) = names.as_mut().zip(cell.row) {
                    list.begin_name(names.name(row.cells()))?;
                }
                if let Some((row, width)) = cell.row.zip(width) {
                    list.entries().push_row((0..row.used().max(width)).map(|index| row.cell(index)));
                }
                list.add(cell.text, cell.line)
            },
        )?;
        if names.is_some() { list.begin_name(b"") } else { Ok(()) }
    }

    /// Reads the files as lists of indicators, and gives `builder` all of them as
    /// [exceptions](Builder::except), as `strawl find --except` does.
    ///
    /// # Errors
    ///
    /// As for [`build`](Self::build).
    pub fn add_as_exceptions(&self, builder: Builder) -> Result<Builder> {
        self.feeds().add_as_exceptions(builder)
    }

    fn feeds(&self) -> indicators::Feeds<'_> {
        let Self { given, paths, options, column, name_column, keep_rows, .. } = self;
        indicators::Feeds {
            given,
            paths,
            options,
            column: column.as_ref(),
            name_column: name_column.as_ref(),
            keep_rows: *keep_rows,
        }
    }
}
