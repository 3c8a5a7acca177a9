//! Counting records by pattern and by file.

use std::cmp::Ordering;
use std::io::{self, Write};
use std::path::PathBuf;
use std::{fmt, mem};

use super::delimited::Delimited;
use super::parquet::ParquetTable;
use super::shape::write_number;
use crate::Error;
use crate::find::Set;
use crate::search::results::{FileTotals, Found};
use crate::search::sink::{Sink, Unused, Wants};
use crate::store::{Buffer, prefetch};

/// The records that are counted together, so that the cache misses in a long list's counts overlap.
const BATCH: usize = 256;

/// Counts the records of each file for each pattern, as `strawl find --count-table` does.
///
/// A record counts once, for the pattern with the least distance, and for none if two patterns tie. In a paired
/// search the record is the pair. Equal patterns count as the first of them.
pub struct CountTable<'a> {
    set: &'a Set,
    /// The files that have ended, each with the patterns that it has and their counts, in the order of the list.
    columns: Vec<(PathBuf, Vec<(usize, u64)>)>,
    /// For the current file: each pattern's count, and the patterns whose count is not 0.
    counts: Buffer<u64>,
    counted_patterns: Vec<usize>,
    /// The patterns of the last records, which are not in `counts` yet.
    waiting: Vec<usize>,
    best: Option<Best>,
    counted: u64,
    tied: u64,
    records: u64,
}

/// The best match so far in the last record that has any.
#[derive(Clone, Copy)]
struct Best {
    record: u64,
    distance: usize,
    /// `None` if two patterns tie.
    pattern: Option<usize>,
}

impl<'a> CountTable<'a> {
    /// For searches with `set`.
    pub fn new(set: &'a Set) -> Self {
        Self {
            set,
            columns: Vec::new(),
            counts: Buffer::zeroed(set.len()),
            counted_patterns: Vec::new(),
            waiting: Vec::new(),
            best: None,
            counted: 0,
            tied: 0,
            records: 0,
        }
    }

    /// The number of records that were counted for a pattern.
    pub fn counted(&self) -> u64 {
        self.counted
    }

    /// The number of records in which two patterns tie.
    pub fn tied(&self) -> u64 {
        self.tied
    }

    /// The number of records that no pattern matches.
    pub fn unmatched(&self) -> u64 {
        self.records.saturating_sub(self.counted + self.tied)
    }

    /// The count of the pattern at this position in the set, for each file in order.
    pub fn counts(&self, pattern: usize) -> impl Iterator<Item = u64> {
        self.columns.iter().map(move |(_, counts)| {
            counts.binary_search_by_key(&pattern, |&(known, _)| known).map_or(0, |place| counts[place].1)
        })
    }

    /// Writes a header of `pattern` and the files, and a row for each entry of the list, under its name if it has one.
    ///
    /// # Errors
    ///
    /// The writer's.
    pub fn write(&self, out: &mut dyn Write, delimited: Delimited) -> io::Result<()> {
        if delimited == Delimited::Parquet {
            let mut rows = Vec::new();
            self.write(&mut rows, Delimited::Tsv)?;
            let mut table = ParquetTable::new((0..=self.columns.len()).map(|column| column > 0));
            table.write(&rows, out)?;
            return table.finish(out);
        }
        let mut row = Vec::new();
        let paths = self.columns.iter().map(|(path, _)| path.as_os_str().as_encoded_bytes());
        delimited
            .row([&b"pattern"[..]].into_iter().chain(paths), &mut row, |name, row| delimited.text(name, row));
        for entry in 0..self.set.len() {
            out.write_all(&row)?;
            row.clear();
            let name =
                self.set.name(entry).map(Into::into).or_else(|| self.set.spelling(entry)).unwrap_or_default();
            delimited.row([None].into_iter().chain(self.counts(entry).map(Some)), &mut row, |count, row| {
                match count {
                    None => delimited.text(&name, row),
                    Some(count) => write_number(count, row),
                }
            });
        }
        out.write_all(&row)
    }

    fn count_last_record(&mut self) {
        match self.best.take().map(|best| best.pattern) {
            Some(Some(pattern)) => {
                self.counted += 1;
                prefetch(&self.counts, pattern);
                self.waiting.push(pattern);
                if self.waiting.len() == BATCH {
                    self.count_waiting();
                }
            }
            Some(None) => self.tied += 1,
            None => {}
        }
    }

    fn count_waiting(&mut self) {
        for pattern in self.waiting.drain(..) {
            self.counted_patterns.extend((self.counts[pattern] == 0).then_some(pattern));
            self.counts[pattern] += 1;
        }
    }
}

impl Sink for CountTable<'_> {
    fn wants(&self) -> Wants {
        Wants::Occurrences
    }

    fn unused(&self) -> Unused {
        // The lines are counted, since they may be the records.
        Unused { line_numbers: false, ..Unused::ALL }
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        if found.id >= self.counts.len() {
            return Err(Error::invalid("the table is of another set than the search").into());
        }
        let this =
            Best { record: found.selected_number, distance: found.distance(), pattern: Some(found.id) };
        if self.best.is_some_and(|best| best.record != this.record) {
            self.count_last_record();
        }
        let best = self.best.get_or_insert(this);
        match this.distance.cmp(&best.distance) {
            Ordering::Less => *best = this,
            Ordering::Equal if best.pattern != this.pattern => best.pattern = None,
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, totals: &FileTotals) -> io::Result<()> {
        self.count_last_record();
        self.count_waiting();
        self.records += totals.records;
        self.counted_patterns.sort_unstable();
        let counts =
            self.counted_patterns.drain(..).map(|pattern| (pattern, mem::take(&mut self.counts[pattern])));
        self.columns.push((totals.path().to_owned(), counts.collect()));
        Ok(())
    }
}

impl fmt::Debug for CountTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CountTable")
            .field("counted", &self.counted)
            .field("tied", &self.tied)
            .finish_non_exhaustive()
    }
}
