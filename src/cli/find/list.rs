//! The flags that give patterns, and loading them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::report::Rows;
use crate::error::InFile;
use crate::find::{Builder, Collector, Set};
use crate::input::records::table::{Column, Table};
use crate::input::{Options, list};
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Patterns", args_override_self = true)]
pub(super) struct List {
    /// Search for PATTERN; each of its lines is one
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true)]
    pub patterns: Vec<OsString>,
    /// Search for each line of LIST
    #[arg(short, long = "file", value_name = "LIST")]
    pub files: Vec<PathBuf>,
    /// LIST is a CSV or TSV table, and this column holds the patterns: a name, or a number from 1
    #[arg(long, value_name = "NAME|N", requires = "files")]
    column: Option<Column>,
    /// Ignore case
    #[arg(short, long, overrides_with = "no_ignore_case")]
    ignore_case: bool,
    /// Undo -i
    #[arg(long)]
    no_ignore_case: bool,
    /// Know case and word characters in ASCII only
    #[arg(long)]
    ascii: bool,
}

pub(super) struct Loaded {
    pub set: Set,
    pub rows: Option<Rows>,
}

impl List {
    pub(super) fn is_empty(&self) -> bool {
        self.patterns.is_empty() && self.files.is_empty()
    }

    /// `builder` with this list's treatment of case.
    pub(super) fn configure(&self, builder: Builder) -> Builder {
        builder.ignore_case(self.ignore_case).ascii(self.ascii)
    }

    /// With `keep_rows`, a table's rows are kept if its columns have names.
    pub(super) fn load(&self, builder: Builder, input: &Options, keep_rows: bool) -> Result<Loaded> {
        let (mut collector, mut rows) = (Collector::default(), None::<Rows>);
        let given =
            self.patterns.iter().flat_map(|lines| lines.as_encoded_bytes().split(|&byte| byte == b'\n'));
        given.into_iter().try_for_each(|pattern| collector.push(pattern))?;
        for path in &self.files {
            collector.expect(path.metadata().map_or(0, |about| about.len()));
            let Some(column) = &self.column else {
                list::warn_if_table(path, input);
                list::for_each(path, input, |_, pattern| collector.push(pattern))?;
                continue;
            };
            let cells = Table::open(path, input)?.select(column)?;
            let mut rows = cells
                .header()
                .filter(|_| keep_rows)
                .map(|header| rows.get_or_insert_default().begin_table(header));
            cells.for_each(|_, cell, row| {
                rows.iter_mut().for_each(|rows| rows.push(collector.len(), row));
                collector.push(cell)
            })?;
        }
        Ok(Loaded { set: self.configure(builder).build_collected(collector)?, rows })
    }

    /// Opens a saved set, which the flags must not contradict.
    pub(super) fn open(&self, path: &Path) -> Result<Set> {
        let set = Set::open(path)?;
        let contradictions = [
            (self.ignore_case && !set.ignores_case(), "-i", "without -i"),
            (self.no_ignore_case && set.ignores_case(), "--no-ignore-case", "with -i"),
            (self.ascii && !set.is_ascii(), "--ascii", "without --ascii"),
        ];
        match contradictions.into_iter().find(|contradiction| contradiction.0) {
            None => Ok(set),
            Some((_, flag, how)) => {
                let cause = format!(
                    "{flag} contradicts the saved set, which was compiled {how}; compile it again, or drop the flag"
                );
                Err(Error::invalid(cause)).in_file(path)
            }
        }
    }
}
