//! What the pipeline asks of the thing that is searched for.

use std::ops::Range;

/// A match within one line or value.
#[derive(Clone, Copy)]
pub(in crate::search) struct Span {
    pub start: usize,
    pub end: usize,
    /// What matched: a pattern's index, or a prefix's route.
    pub id: usize,
}

/// Takes a match, and says whether to go on.
pub(in crate::search) type OnSpan<'a> = &'a mut dyn FnMut(Span) -> bool;

/// One thread's search. A text is lines, or values, that each end with the same terminator.
pub(in crate::search) trait Scanner: Send {
    /// Calls `found` with the matches that begin in `starts`, ordered by start.
    ///
    /// `starts` ends after a terminator, or where [`Self::decided`] said. The bytes around it are
    /// context, and those after a terminator may be anything. The result is where a search of the
    /// rest of the line has to start.
    fn scan(&mut self, text: &[u8], starts: Range<usize>, found: OnSpan) -> usize;

    /// Calls `found` with the matches in one value, which may hold the terminator and lacks its own.
    fn scan_alone(&mut self, value: &[u8], found: OnSpan);

    /// Appends a range for each line of `text[..len]` that holds a match, until there are `most` or
    /// more. It starts anywhere in the line, and ends after its terminator, which each line has.
    fn lines(&mut self, text: &[u8], len: usize, terminator: u8, most: usize, out: &mut Vec<Range<usize>>);

    /// For a line that goes on after `text`: the end of the starts, from `from` on, whose matches
    /// no later byte can change.
    fn decided(&self, text: &[u8], from: usize) -> usize;

    /// How many bytes before the next start have to be kept as its context.
    fn look_behind(&self) -> usize;
}
