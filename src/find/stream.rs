//! Searching a reader.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Read};
use std::iter::FusedIterator;

use super::cursor::Cursor;
use super::semantics::{Boundary, Match};
use super::set::Set;
use crate::simd::rfind_byte;

/// The least room that is offered to a read.
const READ: usize = 1 << 17;

impl Set {
    /// The matches in what `reader` gives, with offsets from its start. Memory depends on the
    /// longest pattern, not on the stream. Unless a match may hold a line feed, it is reported
    /// by the time its line has been read. A set that [needs whole values](Self::needs_whole_values) takes
    /// each line as one, and holds it in memory.
    ///
    /// ```
    /// let set = strawl::find::Set::new(["owl"])?;
    /// let mut matches = set.find_iter_in_reader("an owl".as_bytes());
    /// assert_eq!(matches.next().transpose()?.map(|hit| hit.start()), Some(3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find_iter_in_reader<R: Read>(&self, reader: R) -> ReaderMatches<'_, R> {
        ReaderMatches { set: self.for_stream(), window: Window::new(reader) }
    }

    /// The number of matches in what `reader` gives.
    ///
    /// # Errors
    /// The reader's.
    pub fn count_in_reader(&self, reader: impl Read) -> io::Result<u64> {
        let set = self.for_stream();
        let mut window = Window::new(reader);
        let mut count = 0;
        while window.advance(&set)? {
            count += window.cursor.count(&set, &window.buffer[..window.filled]);
        }
        Ok(count)
    }

    /// A set that needs whole values takes each line of a stream as one, so as not to hold all of it in memory.
    pub(super) fn for_stream(&self) -> Cow<'_, Self> {
        match self.needs_whole_values() && self.boundary() != Boundary::Whole {
            true => Cow::Owned(self.within_lines(self.query.rules.lines)),
            false => Cow::Borrowed(self),
        }
    }

    /// The end of the starts in `text`, from `from` on, whose matches no later byte can change.
    pub(crate) fn decided(&self, text: &[u8], from: usize) -> usize {
        let rules = &self.query.rules;
        match self.needs_whole_values() {
            true => from + rules.value_start(text.get(from..).unwrap_or_default()),
            false => rules.decided(text, from),
        }
    }
}

/// How long a text of `len` bytes has to grow before it is worth asking again what is decided of it, if
/// nothing from `from` on was. Asking reads all of that, so it must not happen after every read.
pub(crate) fn next_attempt(len: usize, from: usize) -> usize {
    len + len.saturating_sub(from + READ) / 2
}

/// The part of a stream that is being searched.
pub(super) struct Window<R> {
    reader: R,
    buffer: Vec<u8>,
    filled: usize,
    /// The stream offset of the buffer's first byte.
    pub offset: u64,
    pub cursor: Cursor,
    ended: bool,
}

impl<R: Read> Window<R> {
    pub(super) fn new(reader: R) -> Self {
        Self { reader, buffer: Vec::new(), filled: 0, offset: 0, cursor: Cursor::new(0..0), ended: false }
    }

    pub(super) fn text(&self) -> &[u8] {
        &self.buffer[..self.filled]
    }

    #[inline]
    pub(super) fn next(&mut self, set: &Set) -> Option<Match> {
        self.cursor.next(set, &self.buffer[..self.filled])
    }

    pub(super) fn has_ended(&self) -> bool {
        self.ended
    }

    /// Exchanges the buffer for `other`, and keeps in that what the starts from `from` on need.
    pub(super) fn exchange(&mut self, set: &Set, from: usize, other: &mut Vec<u8>) {
        let kept = from.saturating_sub(set.query.rules.look_behind()).min(self.filled)..self.filled;
        other.resize(other.len().max(kept.len()), 0);
        other[..kept.len()].copy_from_slice(&self.buffer[kept.clone()]);
        std::mem::swap(&mut self.buffer, other);
        (self.filled, self.offset) = (kept.len(), self.offset + kept.start as u64);
        self.cursor.restart(from - kept.start..from - kept.start);
    }

    /// Drops what the cursor has finished with, and reads until it has more to search. Returns
    /// false at the end of the stream. After an error it may be called again.
    pub(super) fn advance(&mut self, set: &Set) -> io::Result<bool> {
        if self.ended {
            return Ok(false);
        }
        let dropped = self.cursor.resume_at().saturating_sub(set.query.rules.look_behind());
        let from = self.cursor.resume_at() - dropped;
        self.buffer.copy_within(dropped..self.filled, 0);
        self.filled -= dropped;
        self.offset += dropped as u64;
        self.cursor.resume(from..from);
        let (mut end, mut attempt) = (from, 0);
        while end <= from {
            let old = self.filled;
            self.buffer.resize(self.buffer.len().max(old + READ), 0);
            match self.reader.read(&mut self.buffer[old..]) {
                Ok(count) => self.filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error),
            }
            self.ended = self.filled == old;
            if self.ended {
                end = self.filled + 1;
            } else if self.filled >= attempt {
                (end, attempt) = (set.decided(self.text(), from), next_attempt(self.filled, from));
            } else if set.needs_whole_values() {
                // A line that has ended must not wait for more text.
                end = Some(set.decided(self.text(), old)).filter(|&end| end > old).unwrap_or(from);
            }
            if !set.needs_whole_values() && !set.query.rules.may_hold(b'\n') {
                end = end.max(rfind_byte(b'\n', &self.text()[old..]).map_or(0, |at| old + at + 1));
            }
        }
        self.cursor.resume(from..end);
        Ok(true)
    }
}

/// The matches in a stream; see [`Set::find_iter_in_reader`].
#[must_use]
pub struct ReaderMatches<'a, R> {
    set: Cow<'a, Set>,
    window: Window<R>,
}

impl<R: Read> Iterator for ReaderMatches<'_, R> {
    type Item = io::Result<Match>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(found) = self.window.next(&self.set) {
                return Some(Ok(found.moved_by(self.window.offset)));
            }
            match self.window.advance(&self.set) {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

impl<R: Read> FusedIterator for ReaderMatches<'_, R> {}

impl<R> fmt::Debug for ReaderMatches<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReaderMatches").field("set", &self.set).finish_non_exhaustive()
    }
}
