//! Where results go.

use std::io;

use super::formatter::Formatter;
use super::results::{FileStart, FileTotals, Found, Record};

/// What a sink needs. The search does no more work than that. This is all that a sink can change about a
/// search, so a sink that wraps another and passes on its `Wants` gets the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wants {
    /// Whether any file has a selected record. The search ends at the first.
    First,
    /// Whether each file has one.
    Presence,
    /// The number of selected records in each file.
    Count,
    /// That, and the number of matches.
    MatchCount,
    /// Each match. A line need not be held for that, so it may have any length.
    Matches,
    /// Each selected record.
    Records,
    /// Each selected record, with its matches.
    RecordsAndMatches,
    /// As [`Matches`](Self::Matches), for a sink that prints where a match in a decoded value is spelt in its file.
    MatchesWithOffsets,
    /// As [`Matches`](Self::Matches). An inverted search has none, and gives its selected records instead.
    MatchesOrRecords,
    /// Every occurrence of every pattern as a match, also those that overlap, whatever the set's semantics.
    Occurrences,
    /// As [`Occurrences`](Self::Occurrences), with each file's content saying whether it is FASTA or FASTQ.
    OccurrencesInSequences,
    /// Each selected record, and each other one for [`Sink::unselected`].
    AllRecords,
    /// The same, with the matches of the selected ones.
    AllRecordsAndMatches,
}

/// Takes the results of a search, in the order of the files, from one thread at a time. An error
/// from any method ends the search.
///
/// ```
/// use strawl::search::{Found, Searcher, Sink, Wants};
///
/// struct Lines(Vec<u64>);
///
/// impl Sink for Lines {
///     fn wants(&self) -> Wants {
///         Wants::Matches
///     }
///
///     fn matched(&mut self, found: &Found) -> std::io::Result<()> {
///         self.0.push(found.line());
///         Ok(())
///     }
/// }
///
/// let (set, mut lines) = (strawl::find::Set::new(["owl"])?, Lines(Vec::new()));
/// Searcher::new(&set).search_reader("poem", &b"a fox\nan owl\n"[..], &mut lines)?;
/// assert_eq!(lines.0, [2]);
/// # Ok::<(), strawl::Error>(())
/// ```
pub trait Sink: Send {
    /// Says which of the other methods are called.
    fn wants(&self) -> Wants;

    /// The beginning of a file that could be opened. In a paired search it is called for each mate.
    fn begin(&mut self, _file: &FileStart) -> io::Result<()> {
        Ok(())
    }

    /// The beginning of a member of the current file, which is an archive.
    fn begin_member(&mut self, _member: &FileStart) -> io::Result<()> {
        Ok(())
    }

    /// A selected record, if records are wanted.
    fn record(&mut self, _record: &Record) -> io::Result<()> {
        Ok(())
    }

    /// A record that is not selected, if [all records](Wants::AllRecords) are wanted.
    fn unselected(&mut self, _record: &Record) -> io::Result<()> {
        Ok(())
    }

    /// A match, if matches are wanted without their records.
    fn matched(&mut self, _found: &Found) -> io::Result<()> {
        Ok(())
    }

    /// A table's header, before the first of its rows that the sink gets.
    fn header(&mut self, _header: &Record) -> io::Result<()> {
        Ok(())
    }

    /// A record that is not selected, but near one that is; see [`Searcher::context`](super::Searcher::context).
    fn context(&mut self, _record: &Record) -> io::Result<()> {
        Ok(())
    }

    /// Records are left out here, between two groups with context.
    fn gap(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// The end of a file that could be opened.
    fn end(&mut self, _totals: &FileTotals) -> io::Result<()> {
        Ok(())
    }

    /// The search has ended, and nothing more will come. A format with a footer writes that now.
    fn end_search(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// What is buffered is due: the search has ended, may wait for input, or is about to give a notice.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Lets the threads that search also format the results. The search may then call
    /// [`formatted`](Self::formatted) in place of any run of calls to `record`, `unselected` and `matched`.
    fn formatter(&self) -> Option<Box<dyn Formatter>> {
        None
    }

    /// What the [`formatter`](Self::formatter) wrote for the next results.
    fn formatted(&mut self, _text: &[u8]) -> io::Result<()> {
        Ok(())
    }

    // Other crates cannot name the type, so this is no part of the interface.
    #[doc(hidden)]
    fn unused(&self) -> Unused {
        Unused::default()
    }
}

/// What one of the library's own sinks never looks at, so that the search need not work it out. This only
/// adds speed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unused {
    pub(crate) line_numbers: bool,
    pub(crate) field_names: bool,
    /// Where the matches of a record are spelt in its text.
    pub(crate) places_in_records: bool,
}

impl Unused {
    pub(crate) const ALL: Self = Self { line_numbers: true, field_names: true, places_in_records: true };

    /// What neither of two sinks uses.
    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            line_numbers: self.line_numbers && other.line_numbers,
            field_names: self.field_names && other.field_names,
            places_in_records: self.places_in_records && other.places_in_records,
        }
    }
}

/// The methods of a sink that passes everything on to `$inner`.
macro_rules! forward_sink {
    ($this:ident => $inner:expr) => {
        fn wants(&$this) -> $crate::search::sink::Wants {
            $inner.wants()
        }

        fn begin(&mut $this, file: &$crate::search::results::FileStart) -> io::Result<()> {
            $inner.begin(file)
        }

        fn begin_member(&mut $this, member: &$crate::search::results::FileStart) -> io::Result<()> {
            $inner.begin_member(member)
        }

        fn record(&mut $this, record: &$crate::search::results::Record) -> io::Result<()> {
            $inner.record(record)
        }

        fn unselected(&mut $this, record: &$crate::search::results::Record) -> io::Result<()> {
            $inner.unselected(record)
        }

        fn matched(&mut $this, found: &$crate::search::results::Found) -> io::Result<()> {
            $inner.matched(found)
        }

        fn header(&mut $this, header: &$crate::search::results::Record) -> io::Result<()> {
            $inner.header(header)
        }

        fn context(&mut $this, record: &$crate::search::results::Record) -> io::Result<()> {
            $inner.context(record)
        }

        fn gap(&mut $this) -> io::Result<()> {
            $inner.gap()
        }

        fn end(&mut $this, totals: &$crate::search::results::FileTotals) -> io::Result<()> {
            $inner.end(totals)
        }

        fn end_search(&mut $this) -> io::Result<()> {
            $inner.end_search()
        }

        fn flush(&mut $this) -> io::Result<()> {
            $inner.flush()
        }

        fn formatter(&$this) -> Option<Box<dyn $crate::search::formatter::Formatter>> {
            $inner.formatter()
        }

        fn formatted(&mut $this, text: &[u8]) -> io::Result<()> {
            $inner.formatted(text)
        }

        fn unused(&$this) -> $crate::search::sink::Unused {
            $inner.unused()
        }
    };
}
pub(crate) use forward_sink;

impl<S: Sink + ?Sized> Sink for &mut S {
    forward_sink!(self => **self);
}

impl<S: Sink + ?Sized> Sink for Box<S> {
    forward_sink!(self => **self);
}
