//! Counting the selected records of each file.

use std::io;
use std::path::{Path, PathBuf};

use crate::search::results::FileTotals;
use crate::search::sink::{Sink, Wants};

/// Counts the selected records in each file, as `strawl find -c` does.
#[derive(Clone, Debug, Default)]
pub struct Counts(Vec<(PathBuf, u64)>);

impl Counts {
    /// No counts yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Each file that was searched, with its count, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Path, u64)> {
        self.0.iter().map(|(path, count)| (path.as_path(), *count))
    }

    /// The sum over all files.
    pub fn total(&self) -> u64 {
        self.0.iter().map(|(_, count)| count).sum()
    }
}

impl Sink for Counts {
    fn wants(&self) -> Wants {
        Wants::Count
    }

    fn end(&mut self, totals: &FileTotals) -> io::Result<()> {
        self.0.push((totals.path().to_owned(), totals.selected()));
        Ok(())
    }
}
