//! Patterns for a set, from lists and from a column of tables.

use std::path::PathBuf;

use super::options::Options;
use super::records::table::{Column, Table, unique_names};
use super::{indicators, list, sequences};
use crate::Result;
use crate::find::{Builder, Collector, Sequences, Set};

/// Files of patterns, and how to read them: as `strawl find -f` does. `-` is standard input.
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
    given: Vec<Vec<u8>>,
    paths: Vec<PathBuf>,
    options: Options,
    column: Option<Column>,
    keep_rows: bool,
}

impl Patterns {
    /// The patterns in `paths`.
    pub fn new(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        let paths = paths.into_iter().map(Into::into).collect();
        Self { given: Vec::new(), paths, options: Options::new(), column: None, keep_rows: false }
    }

    /// Adds a pattern as it is, before those of the files.
    pub fn pattern(mut self, pattern: impl Into<Vec<u8>>) -> Self {
        self.given.push(pattern.into());
        self
    }

    /// Sets how files are decompressed and decoded, and where warnings go.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Takes the files as CSV or TSV tables, and the patterns from the column with this name, or
    /// this number from 1.
    ///
    /// # Errors
    ///
    /// If `column` is blank or 0.
    pub fn column(self, column: &str) -> Result<Self> {
        Ok(Self { column: Some(column.parse()?), ..self })
    }

    /// Keeps each pattern's whole row for [`Set::row`], if the column is chosen by its name.
    pub fn keep_rows(self, keep_rows: bool) -> Self {
        Self { keep_rows, ..self }
    }

    /// Reads the files, and builds the set with the options of `builder`.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, lacks the column, or passes a limit of [`Builder::build`]. Also if
    /// nothing in a list of indicators is understood.
    pub fn build(&self, builder: Builder) -> Result<Set> {
        if builder.indicators {
            return self.feeds().build(builder);
        }
        let mut gathered =
            builder.sequences()?.map_or_else(|| Gathered::Text(Collector::default()), Gathered::Dna);
        self.given.iter().try_for_each(|pattern| gathered.push(pattern))?;
        for path in &self.paths {
            if let Some(collector) = gathered.collector() {
                collector.expect(path.metadata().map_or(0, |about| about.len()));
            }
            let Some(column) = &self.column else {
                list::warn_if_table(path, &self.options);
                match &mut gathered {
                    Gathered::Text(collector) => {
                        list::for_each(path, &self.options, |_, pattern| collector.push(pattern))?
                    }
                    Gathered::Dna(gathered) => sequences::read(path, &self.options, gathered)?,
                }
                continue;
            };
            let cells = Table::open(path, &self.options)?.select(column)?;
            let names = cells
                .header()
                .filter(|_| self.keep_rows)
                .map(|header| unique_names(header.cells().take(header.used())));
            names
                .iter()
                .zip(gathered.collector())
                .for_each(|(names, collector)| collector.begin_table(names));
            cells.for_each(|_, cell, row| {
                if let Some((names, collector)) = names.as_ref().zip(gathered.collector()) {
                    collector.push_row((0..row.used().max(names.len())).map(|index| row.cell(index)));
                }
                gathered.push(cell)
            })?;
        }
        match gathered {
            Gathered::Text(collector) => builder.build_collected(collector),
            Gathered::Dna(sequences) => {
                builder.build_sequences(sequences).map_err(|error| match &self.paths[..] {
                    [only] if self.given.is_empty() => error.in_file(only),
                    _ => error,
                })
            }
        }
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
        let Self { given, paths, options, column, keep_rows } = self;
        indicators::Feeds { given, paths, options, column: column.as_ref(), keep_rows: *keep_rows }
    }
}

/// The patterns so far.
enum Gathered {
    Text(Collector),
    Dna(Sequences),
}

impl Gathered {
    fn push(&mut self, pattern: &[u8]) -> Result<()> {
        match self {
            Self::Text(collector) => collector.push(pattern),
            Self::Dna(sequences) => sequences.push(pattern),
        }
    }

    /// Where each entry of a list becomes one pattern, which may then have a row.
    fn collector(&mut self) -> Option<&mut Collector> {
        match self {
            Self::Text(collector) => Some(collector),
            Self::Dna(sequences) => sequences.are_patterns().then_some(&mut sequences.collector),
        }
    }
}
