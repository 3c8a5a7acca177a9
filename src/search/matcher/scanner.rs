//! What the pipeline asks of the thing that is searched for.
//!
//! This is not the trait of `find`'s strategies. Those are ways for a set to match, and know nothing of files. A
//! scanner is one thread's state for a whole set, or for a prefix table, which is no set.

use std::ops::Range;

use crate::find::{Detail, Set};

/// A match within one line or value.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
    /// What matched: a pattern's index, or a prefix's route.
    pub id: u32,
    pub detail: Detail,
}

/// Takes a match, and says whether to go on.
pub(crate) type OnSpan<'a> = &'a mut dyn FnMut(Span) -> bool;

/// One thread's search. A text is lines, or values, that each end with the same terminator.
pub(crate) trait Scanner: Send {
    /// Calls `found` with the matches that begin in `starts`, ordered by start.
    ///
    /// `starts` ends after a terminator, or where [`Self::decided`] said. The bytes around it are
    /// context, and those after a terminator may be anything. The result is where a search of the
    /// rest of the line has to start.
    fn scan(&mut self, text: &[u8], starts: Range<usize>, found: OnSpan) -> usize;

    /// Calls `found` with the matches in one value, which may hold the terminator and lacks its own.
    fn scan_alone(&mut self, value: &[u8], found: OnSpan) {
        self.scan_part(value, 0..value.len() + 1, &[], found);
    }

    /// The same for the matches that begin in `starts`, where the value may go on at both ends of `part`.
    /// `earlier` are those from before `starts` that reach into them.
    fn scan_part(&mut self, part: &[u8], starts: Range<usize>, earlier: &[Span], found: OnSpan);

    /// Whether such earlier matches can make a difference.
    fn has_exclusive_matches(&self) -> bool;

    /// The set that is searched for, unless it is networks.
    fn set(&self) -> Option<&Set> {
        None
    }

    /// What ends each line or value of a text.
    fn terminator(&self) -> u8;

    /// Appends a range for each line of `text[..len]` that holds a match, until there are `most` or
    /// more. It starts anywhere in the line, and ends after its terminator, which each line has.
    fn lines(&mut self, text: &[u8], len: usize, most: usize, out: &mut Vec<Range<usize>>);

    /// For a line that goes on after `text`: the end of the starts, from `from` on, whose matches
    /// no later byte can change.
    fn decided(&self, text: &[u8], from: usize) -> usize;

    /// How many bytes before the next start have to be kept as its context.
    fn look_behind(&self) -> usize;
}
