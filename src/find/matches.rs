//! Searching a slice.

use std::fmt;
use std::iter::FusedIterator;

use super::cursor::Cursor;
use super::semantics::Match;
use super::set::Set;

impl Set {
    /// Whether any pattern occurs in `text`.
    pub fn is_match(&self, text: impl AsRef<[u8]>) -> bool {
        self.find(text).is_some()
    }

    /// The first match in `text`.
    pub fn find(&self, text: impl AsRef<[u8]>) -> Option<Match> {
        self.find_iter(text.as_ref()).next()
    }

    /// The number of matches in `text`.
    pub fn count(&self, text: impl AsRef<[u8]>) -> u64 {
        Cursor::whole(text.as_ref()).count(self, text.as_ref())
    }

    /// The matches in `text`, ordered by start, then by end.
    pub fn find_iter<'a>(&'a self, text: &'a (impl AsRef<[u8]> + ?Sized)) -> Matches<'a> {
        Matches { set: self, text: text.as_ref(), cursor: Cursor::whole(text.as_ref()) }
    }
}

/// The matches in a slice; see [`Set::find_iter`].
#[must_use]
pub struct Matches<'a> {
    set: &'a Set,
    text: &'a [u8],
    cursor: Cursor,
}

impl Iterator for Matches<'_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        self.cursor.next(self.set, self.text)
    }

    #[inline]
    fn fold<T, F: FnMut(T, Match) -> T>(mut self, initial: T, each: F) -> T {
        self.cursor.fold(self.set, self.text, initial, each)
    }
}

impl FusedIterator for Matches<'_> {}

impl fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("set", self.set).finish_non_exhaustive()
    }
}
