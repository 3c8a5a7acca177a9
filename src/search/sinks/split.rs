//! Sending the selected records to one sink, and the others to a second.

use std::io;

use crate::search::results::{FileStart, FileTotals, Record};
use crate::search::sink::{Sink, Unused, Wants};

/// Gives `selected` the results of a search, and `rest` every record that is not selected, as `strawl find --rest`
/// does. To `rest` they come through [`Sink::record`], without matches.
///
/// `selected` may want anything but [occurrences](Wants::Occurrences): it gets the set's ordinary matches for those.
#[derive(Debug)]
pub struct Split<A, B> {
    /// Takes the selected records.
    pub selected: A,
    /// Takes the others.
    pub rest: B,
}

fn wants_records(wants: Wants) -> bool {
    matches!(
        wants,
        Wants::Records | Wants::RecordsAndMatches | Wants::AllRecords | Wants::AllRecordsAndMatches
    )
}

impl<A: Sink, B: Sink> Sink for Split<A, B> {
    fn wants(&self) -> Wants {
        match self.selected.wants() {
            Wants::First | Wants::Presence | Wants::Count | Wants::Records | Wants::AllRecords => {
                Wants::AllRecords
            }
            _ => Wants::AllRecordsAndMatches,
        }
    }

    fn unused(&self) -> Unused {
        let places_in_records = self.selected.wants() != Wants::MatchesWithOffsets;
        self.selected.unused().and(self.rest.unused()).and(Unused { places_in_records, ..Unused::ALL })
    }

    fn begin(&mut self, file: &FileStart) -> io::Result<()> {
        self.selected.begin(file)?;
        self.rest.begin(file)
    }

    fn begin_member(&mut self, member: &FileStart) -> io::Result<()> {
        self.selected.begin_member(member)?;
        self.rest.begin_member(member)
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        match self.selected.wants() {
            Wants::First | Wants::Presence | Wants::Count | Wants::MatchCount => Ok(()),
            Wants::MatchesOrRecords if record.origin.inverted => self.selected.record(record),
            wants if wants_records(wants) => self.selected.record(record),
            _ => record.matches().try_for_each(|found| self.selected.matched(&found)),
        }
    }

    fn unselected(&mut self, record: &Record) -> io::Result<()> {
        if matches!(self.selected.wants(), Wants::AllRecords | Wants::AllRecordsAndMatches) {
            self.selected.unselected(record)?;
        }
        self.rest.record(record)
    }

    fn header(&mut self, header: &Record) -> io::Result<()> {
        if wants_records(self.selected.wants()) {
            self.selected.header(header)?;
        }
        self.rest.header(header)
    }

    fn end(&mut self, totals: &FileTotals) -> io::Result<()> {
        self.selected.end(totals)?;
        self.rest.end(totals)
    }

    fn end_search(&mut self) -> io::Result<()> {
        self.selected.end_search()?;
        self.rest.end_search()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.selected.flush()?;
        self.rest.flush()
    }
}
