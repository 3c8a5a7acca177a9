//! Patterns for a set, from lists and from a column of tables.

use std::path::PathBuf;

use super::records::table::{Column, Table};
use super::{Options, list};
use crate::Result;
use crate::find::{Builder, Collector, Set};

/// Files of patterns, and how to read them: as `strawl find -f` does. `-` is standard input.
///
/// Each line that is not blank is a pattern, unless a [`column`](Self::column) is chosen.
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
    paths: Vec<PathBuf>,
    options: Options,
    column: Option<Column>,
}

impl Patterns {
    /// The patterns in `paths`.
    pub fn new(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), options: Options::new(), column: None }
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

    /// Reads the files, and builds the set with the options of `builder`.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, lacks the column, or passes a limit of [`Builder::build`].
    pub fn build(&self, builder: Builder) -> Result<Set> {
        let mut collector = Collector::default();
        for path in &self.paths {
            collector.expect(path.metadata().map_or(0, |about| about.len()));
            if let Some(column) = &self.column {
                Table::open(path, &self.options)?
                    .select(column)?
                    .for_each(|_, cell, _| collector.push(cell))?;
            } else {
                list::warn_if_table(path, &self.options);
                list::for_each(path, &self.options, |_, pattern| collector.push(pattern))?;
            }
        }
        builder.build_collected(collector)
    }
}
