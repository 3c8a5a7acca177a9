//! Sending the two reads of each pair to two sinks.

use std::io;

use crate::search::results::{FileStart, FileTotals, Found, Record};
use crate::search::sink::{Sink, Unused, Wants};

/// In a [paired search](crate::search::Searcher::search_paired), gives each of two sinks the results from one
/// of the files. Both get the totals.
#[derive(Debug)]
pub struct Mates<S>(pub [S; 2]);

impl<S: Sink> Sink for Mates<S> {
    fn wants(&self) -> Wants {
        self.0[0].wants()
    }

    fn unused(&self) -> Unused {
        self.0[0].unused().and(self.0[1].unused())
    }

    fn begin(&mut self, file: &FileStart) -> io::Result<()> {
        self.0[usize::from(file.origin.is_second_mate)].begin(file)
    }

    fn unselected(&mut self, record: &Record) -> io::Result<()> {
        self.0[usize::from(record.origin.is_second_mate)].unselected(record)
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.0[usize::from(record.origin.is_second_mate)].record(record)
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        self.0[usize::from(found.origin.is_second_mate)].matched(found)
    }

    fn end(&mut self, totals: &FileTotals) -> io::Result<()> {
        self.0.iter_mut().try_for_each(|sink| sink.end(totals))
    }

    fn end_search(&mut self) -> io::Result<()> {
        self.0.iter_mut().try_for_each(Sink::end_search)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.iter_mut().try_for_each(Sink::flush)
    }
}
