//! Where every format puts its keys.

use crate::Result;
use crate::dict::Builder;

/// The number of lines between two reports of progress.
pub(super) const REPORT_EVERY: u64 = 1 << 16;

/// A builder that is told how far the file has been read.
pub(super) struct Sink<'a> {
    pub builder: &'a mut Builder,
    /// 0 if unknown.
    pub line_count: u64,
    pub next_report: u64,
}

impl Sink<'_> {
    #[inline]
    pub(super) fn insert(&mut self, line: u64, key: &[u8], weight: u64) -> Result<()> {
        if line >= self.next_report {
            self.next_report = line + REPORT_EVERY;
            self.builder.report("reading", line, self.line_count)?;
        }
        self.builder.insert(key, weight)
    }
}
