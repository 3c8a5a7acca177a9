//! Formatting results on the threads that search.

use std::io;
use std::ops::Range;

use super::results::{Found, Line, Origin, Record};

/// Writes results as text, on any thread and in any order. See [`Sink::formatter`](super::Sink::formatter).
///
/// Each method must append to `out` exactly what the sink's method of the same name would write. The search
/// chooses between the two as it finds fastest. If a method fails, the sink's is called in its place.
pub trait Formatter: Send + Sync {
    /// As [`Sink::record`](super::Sink::record).
    fn record(&self, _record: &Record, _out: &mut Vec<u8>) -> io::Result<()> {
        Ok(())
    }

    /// As [`Sink::unselected`](super::Sink::unselected).
    fn unselected(&self, _record: &Record, _out: &mut Vec<u8>) -> io::Result<()> {
        Ok(())
    }

    /// As [`Sink::matched`](super::Sink::matched).
    fn matched(&self, _found: &Found, _out: &mut Vec<u8>) -> io::Result<()> {
        Ok(())
    }

    // Other crates cannot name the types of the next two, so these are no part of the interface.

    /// Formats many selected lines without their matches, which spares a dynamic call for each.
    #[doc(hidden)]
    fn lines(&self, lines: SelectedLines, out: &mut Vec<u8>) -> io::Result<()> {
        lines.records().try_for_each(|record| self.record(&record, out))
    }

    /// Whether each selected line of this stream is written as it is, so that runs of lines can be copied.
    #[doc(hidden)]
    fn copies_lines(&self, _stream: OfStream) -> bool {
        false
    }
}

pub struct OfStream<'a>(pub(crate) &'a Origin<'a>);

/// A selected line of a piece.
pub(crate) struct Pick {
    /// Where it lies in the text that was kept of the piece, without its terminator.
    pub text: Range<usize>,
    /// Its offset, and the number of lines before it, from the piece's first whole line on.
    pub offset: u32,
    pub index: u32,
    /// Its matches among those of the piece. Their offsets are from the line's start.
    pub spans: Range<u32>,
}

impl Pick {
    /// `kept` is the text that was kept, with the offset and the number of the piece's first whole line.
    #[inline]
    pub(crate) fn line<'a>(&self, kept: Line<'a>) -> Line<'a> {
        Line {
            text: &kept.text[self.text.clone()],
            offset: kept.offset + u64::from(self.offset),
            number: kept.number + u64::from(self.index),
        }
    }
}

/// The selected lines of one piece.
#[derive(Clone, Copy)]
pub struct SelectedLines<'a> {
    pub(crate) origin: &'a Origin<'a>,
    pub(crate) kept: Line<'a>,
    pub(crate) picks: &'a [Pick],
}

impl<'a> SelectedLines<'a> {
    #[inline]
    pub(crate) fn records(self) -> impl Iterator<Item = Record<'a>> {
        let Self { origin, kept, picks } = self;
        picks.iter().map(move |pick| Record {
            origin,
            line: pick.line(kept),
            spans: &[],
            in_values: &[],
            row: None,
        })
    }
}
