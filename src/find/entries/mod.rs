//! The table of what the user listed: each entry's pattern, and its row, name, list and line.
//!
//! Every strategy keeps its entries here. Only the patterns are always there. The other columns take
//! memory only if the reader of the list gives them.

mod names;
mod sources;

pub(crate) use names::Names;
use names::NamesBuilder;
pub(crate) use sources::Sources;
use sources::SourcesBuilder;

use super::patterns::{Collector, Patterns};
use crate::store::recoverable;
use crate::store::rows::{Rows, RowsBuilder};
use crate::{Error, Result};

pub(crate) struct Entries {
    pub patterns: Patterns,
    pub rows: Option<Rows>,
    pub names: Option<Names>,
    pub sources: Option<Sources>,
}

/// Gathers the entries one by one.
#[derive(Default)]
pub(crate) struct EntriesBuilder {
    pub patterns: Collector,
    rows: Option<RowsBuilder>,
    /// Why the last row could not be kept. The next `push` reports it.
    row_error: Option<Error>,
    names: NamesBuilder,
    sources: Option<SourcesBuilder>,
    /// The name of the list that is being read.
    pub list_name: Option<String>,
    /// One item of the list becomes many entries, as a sequence becomes k-mers. Those keep only its name.
    pub are_derived: bool,
}

#[cfg_attr(not(feature = "input"), allow(dead_code, reason = "only files have lists, rows and names"))]
impl EntriesBuilder {
    /// Keeps each entry's list and line. It must be called before the first entry is pushed.
    pub(crate) fn keep_sources(&mut self) {
        if !self.are_derived {
            self.sources.get_or_insert_default();
        }
    }

    /// The entries that follow come from the list with this name, whose file has about `bytes` bytes.
    pub(crate) fn begin_list(&mut self, name: &str, bytes: u64) -> Result<()> {
        self.list_name = Some(name.into());
        if !self.are_derived {
            self.patterns.expect(bytes);
        }
        self.sources.as_mut().map_or(Ok(()), |sources| sources.begin_list(name))
    }

    /// Starts a table whose columns have these names, which must differ from each other.
    pub(crate) fn begin_table(&mut self, names: &[String]) {
        self.rows.get_or_insert_default().begin_table(names);
    }

    /// Gives the entry that is pushed next a row of the table that was begun last.
    pub(crate) fn push_row<'a>(&mut self, cells: impl Iterator<Item = &'a [u8]>) {
        if !self.are_derived {
            let entry = self.patterns.len() as u32;
            let push = || {
                self.rows.get_or_insert_default().push(entry, cells);
                Ok(())
            };
            self.row_error = recoverable(push).err();
        }
    }

    /// Gives the entry that is pushed next the row that was pushed last, without another copy of its cells.
    pub(crate) fn repeat_row(&mut self) {
        let entry = self.patterns.len() as u32;
        self.rows.iter_mut().for_each(|rows| rows.repeat(entry));
    }

    /// Names the entries from here on. An empty name is none.
    pub(crate) fn begin_name(&mut self, name: &[u8]) -> Result<()> {
        self.names.begin(name, self.patterns.len())
    }

    /// Adds an entry that stands on `line` of the current list.
    #[inline]
    pub(crate) fn push(&mut self, pattern: &[u8], line: u64) -> Result<()> {
        if self.row_error.is_some() {
            return self.row_error.take().map_or(Ok(()), Err);
        }
        if let Some(sources) = &mut self.sources {
            sources.push(line)?;
        }
        self.patterns.push(pattern)
    }

    pub(crate) fn finish(self) -> Entries {
        Entries {
            patterns: self.patterns.finish(),
            rows: self.rows.and_then(RowsBuilder::finish),
            names: self.names.finish(),
            sources: self.sources.map(SourcesBuilder::finish),
        }
    }
}
