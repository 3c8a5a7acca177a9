//! Where results go.

use std::io;
use std::ops::Range;

use super::results::{FileTotals, Found, Line, Origin, Record};

/// What a sink needs. The search does no more work than that.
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

    /// A selected record, if records are wanted.
    fn record(&mut self, _record: &Record) -> io::Result<()> {
        Ok(())
    }

    /// A match, if [`Wants::Matches`].
    fn matched(&mut self, _found: &Found) -> io::Result<()> {
        Ok(())
    }

    /// A table's header, before its first selected row, if records are wanted.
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

    /// What is buffered is due: the search has ended, may wait for input, or is about to give a notice.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    // Other crates cannot name the types of the next two, so these are no part of the interface.

    #[doc(hidden)]
    fn hints(&self) -> Hints {
        Hints::default()
    }

    /// Selected lines in bulk, where [`Hints::takes_batches`].
    #[doc(hidden)]
    fn batch(&mut self, _batch: Batch) -> io::Result<()> {
        Ok(())
    }
}

/// The work that the library's own sinks can spare a search, or need beyond their [`Wants`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    pub(super) no_line_numbers: bool,
    pub(super) no_field_names: bool,
    /// Where a match in a decoded value is spelt in its record.
    pub(super) raw_offsets: bool,
    /// Every occurrence, whatever the set's semantics.
    pub(super) overlapping: bool,
    /// It places matches in sequences. So FASTA and FASTQ are known by their content, and with mismatches
    /// the occurrences of one pattern may overlap.
    pub(super) in_sequences: bool,
    /// An inverted search has no matches, so the sink then wants records.
    pub(super) records_if_inverted: bool,
    pub(super) takes_batches: bool,
    /// For a file alone, and for one of several: its lines are printed as they are.
    pub(super) verbatim: [bool; 2],
}

/// A selected line of a piece.
pub(super) struct Pick {
    /// Where it lies in the text that was kept of the piece, without its terminator.
    pub text: Range<usize>,
    /// Its offset, and the lines before it, from the piece's first whole line on.
    pub offset: usize,
    pub index: u64,
    /// Its matches among those of the piece. Their offsets are from the line's start.
    pub spans: Range<usize>,
}

impl Pick {
    /// `kept` is the text that was kept, with the offset and the number of the first whole line.
    #[inline]
    pub(super) fn line<'a>(&self, kept: Line<'a>) -> Line<'a> {
        let (offset, number) = (kept.offset + self.offset as u64, kept.number + self.index);
        Line { text: &kept.text[self.text.clone()], offset, number }
    }
}

/// The selected lines of one piece, which spares a dynamic call for each.
pub struct Batch<'a> {
    pub(super) origin: &'a Origin<'a>,
    pub(super) kept: Line<'a>,
    /// Without them, all of the text is selected lines, with their terminators.
    pub(super) picks: Option<&'a [Pick]>,
}
