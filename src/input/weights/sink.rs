//! Where every format puts its keys.

use crate::Result;
use crate::dict::{Builder, Table};

/// The number of lines between two reports of progress.
pub(super) const REPORT_EVERY: u64 = 1 << 16;

/// A builder that is told how far the file has been read.
pub(super) struct Sink<'a> {
    pub builder: &'a mut Builder,
    /// 0 if unknown.
    line_count: u64,
    next_report: u64,
    /// If rows are kept, a key that stands in no table is a row of this one, which has no header.
    keys_alone: Option<Table>,
}

impl<'a> Sink<'a> {
    pub(super) fn new(builder: &'a mut Builder, line_count: u64) -> Self {
        let keys_alone = builder.keeps_rows().then(|| Table::new([""; 0], 0));
        Self { builder, line_count, next_report: 0, keys_alone }
    }

    #[inline]
    pub(super) fn insert(&mut self, line: u64, key: &[u8], weight: u64) -> Result<()> {
        self.reach(line)?;
        match &self.keys_alone {
            Some(table) => self.builder.insert_row(table, &[key], weight),
            None => self.builder.insert(key, weight),
        }
    }

    pub(super) fn insert_row(
        &mut self,
        line: u64,
        table: &Table,
        cells: &[impl AsRef<[u8]>],
        weight: u64,
    ) -> Result<()> {
        self.reach(line)?;
        self.builder.insert_row(table, cells, weight)
    }

    #[inline]
    fn reach(&mut self, line: u64) -> Result<()> {
        if line >= self.next_report {
            self.next_report = line + REPORT_EVERY;
            self.builder.report("reading", line, self.line_count)?;
        }
        Ok(())
    }
}
