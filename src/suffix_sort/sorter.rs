//! The settings of one sort: its threads, and its reports of progress.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Result;

/// The scanned entries between two reports of progress.
const REPORT_EVERY: usize = 1 << 22;
/// About how many entries are scanned for each symbol of the text, over all levels.
const SCANS: usize = 3;
/// The least text that is worth a thread.
const THREAD_SHARE: usize = if cfg!(any(test, fuzzing)) { 500 } else { 1 << 20 };
/// The writes of a scan are on one thread, so more than this gain nothing.
const MOST_THREADS: usize = 8;

type Report<'a> = &'a (dyn Fn(usize) -> Result<()> + Sync);

/// Sorts suffixes.
pub(crate) struct Sorter<'a> {
    threads: usize,
    report: Option<Report<'a>>,
    scanned: AtomicUsize,
}

impl<'a> Sorter<'a> {
    pub(crate) fn new(threads: usize) -> Self {
        Self { threads: threads.clamp(1, MOST_THREADS), report: None, scanned: AtomicUsize::new(0) }
    }

    /// `report` is given an estimate of how many symbols are done. Its error stops the sort.
    pub(crate) fn reporting(self, report: Report<'a>) -> Self {
        Self { report: Some(report), ..self }
    }

    pub(super) fn threads_for(&self, len: usize) -> usize {
        (len / THREAD_SHARE).clamp(1, self.threads)
    }

    /// Counts so many more entries as scanned, and reports now and then.
    pub(super) fn advance(&self, entries: usize) -> Result<()> {
        let Some(report) = self.report else { return Ok(()) };
        let before = self.scanned.fetch_add(entries, Ordering::Relaxed);
        if before % REPORT_EVERY + entries >= REPORT_EVERY { report(before / SCANS) } else { Ok(()) }
    }
}
