//! Replacing matches, in one pass.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::ops::Range;

use super::cursor::Cursor;
use super::semantics::{Match, Semantics};
use super::set::Set;
use super::stream::Window;
use crate::simd::rfind_byte;

/// Long replacements are not gathered beyond this.
const MOST_PENDING: usize = 1 << 20;
/// A part ends with a line if one ends this near, since few matches cross a line's end.
const NEAR_LINE_END: usize = 4 << 10;

impl Set {
    /// `text` with each match replaced by what `replacement` gives for it. What was put in is
    /// not searched again. An overlapping set replaces its leftmost-longest matches.
    ///
    /// ```
    /// let set = strawl::find::Set::new(["cat", "dog"])?;
    /// assert_eq!(set.replace("cat and dog", |hit| ["dog", "cat"][hit.pattern()]), b"dog and cat");
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn replace<T: AsRef<[u8]>>(
        &self,
        text: impl AsRef<[u8]>,
        mut replacement: impl FnMut(Match) -> T,
    ) -> Vec<u8> {
        let text = text.as_ref();
        let (mut out, mut copied) = (Vec::with_capacity(text.len()), 0);
        for found in self.disjoint().find_iter(text).filter(|&found| self.is_replaced(found)) {
            out.extend_from_slice(&text[copied..found.range().start]);
            out.extend_from_slice(replacement(found).as_ref());
            copied = found.range().end;
        }
        out.extend_from_slice(&text[copied..]);
        out
    }

    /// Copies `reader` to `writer` as [`replace`](Self::replace) would, and returns the number of
    /// replacements. It writes once after each read, in memory that does not grow with the stream.
    ///
    /// # Errors
    /// The reader's and the writer's.
    pub fn replace_in_reader<T: AsRef<[u8]>>(
        &self,
        reader: impl Read,
        mut writer: impl Write,
        mut replacement: impl FnMut(Match) -> T,
    ) -> io::Result<u64> {
        let by_lines = self.for_stream();
        let set = by_lines.disjoint();
        let mut parts = Parts::new(reader);
        let mut part = Part::new();
        let mut written = Written::default();
        loop {
            let more = parts.next(&set, &mut part)?;
            part.write(
                &set,
                &mut |found, _| replacement(found),
                &mut |_, new| writer.write_all(new),
                &mut written,
            )?;
            if !more {
                return Ok(written.replacements);
            }
        }
    }

    #[inline]
    fn is_replaced(&self, found: Match) -> bool {
        found.start < found.end || !self.ignores_empty_matches()
    }

    /// The set under semantics whose matches do not overlap.
    fn disjoint(&self) -> Cow<'_, Self> {
        match self.semantics() {
            Semantics::Overlapping => Cow::Owned(self.with_semantics(Semantics::LeftmostLongest)),
            _ => Cow::Borrowed(self),
        }
    }
}

/// Cuts a stream into parts that can be replaced side by side.
pub(crate) struct Parts<R>(Window<R>);

impl<R: Read> Parts<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self(Window::new(reader))
    }

    /// Reads the next part, and says whether more follow.
    pub(crate) fn next(&mut self, set: &Set, part: &mut Part) -> io::Result<bool> {
        let Self(window) = self;
        (part.starts, part.began_at) = (0..0, None);
        // The text is read into the part's own buffer, which is in the cache of the core that will search it.
        window.exchange(set, window.cursor.resume_at(), &mut part.text);
        window.advance(set)?;
        let Range { start, mut end } = window.cursor.starts();
        if !window.has_ended() && !set.needs_whole_values() {
            let near = start.max(end.saturating_sub(NEAR_LINE_END));
            end = rfind_byte(b'\n', &window.text()[near..end]).map_or(end, |at| near + at + 1);
        }
        (part.starts, part.len, part.offset) = (start..end, window.text().len(), window.offset);
        window.exchange(set, end, &mut part.text);
        Ok(!window.has_ended())
    }
}

/// How far the parts of a stream have been written.
#[derive(Default)]
pub(crate) struct Written {
    /// An offset in the stream.
    reached: u64,
    pub replacements: u64,
}

/// A range of starts in a stream, with the text around it.
pub(crate) struct Part {
    text: Vec<u8>,
    len: usize,
    /// The stream offset of the text's first byte.
    offset: u64,
    starts: Range<usize>,
    cursor: Cursor,
    /// The start that the replacing began at, if it has begun.
    began_at: Option<usize>,
    /// The text before this offset is in `out`, or has been written.
    copied: usize,
    out: Vec<u8>,
    replacements: u64,
}

impl Part {
    pub(crate) fn new() -> Self {
        let (text, len, offset, starts, began_at, copied, out, replacements) = Default::default();
        Self { text, len, offset, starts, cursor: Cursor::new(0..0), began_at, copied, out, replacements }
    }

    /// The text in which its matches start.
    #[cfg(feature = "input")]
    pub(crate) fn own_text(&self) -> &[u8] {
        &self.text[self.starts.start.min(self.len)..self.starts.end.min(self.len)]
    }

    /// The memory that it holds.
    #[cfg(feature = "input")]
    pub(crate) fn weight(&self) -> usize {
        self.text.capacity() + self.out.capacity()
    }

    /// Begins to replace before the earlier parts are written, as if no match of theirs reached into
    /// this one. If one does, [`write`](Self::write) begins again.
    #[cfg(feature = "input")]
    pub(crate) fn prepare<T: AsRef<[u8]>>(
        &mut self,
        set: &Set,
        replacement: &mut impl FnMut(Match, &[u8]) -> T,
    ) {
        if !self.starts.is_empty() {
            self.begin(set, self.starts.start);
            self.splice(set, replacement);
        }
    }

    /// Writes the part with its matches replaced. `replacement` is also given the text that matched, and `write`
    /// each stretch of the text as it was and as it is now.
    pub(crate) fn write<T: AsRef<[u8]>>(
        &mut self,
        set: &Set,
        replacement: &mut impl FnMut(Match, &[u8]) -> T,
        write: &mut impl FnMut(&[u8], &[u8]) -> io::Result<()>,
        written: &mut Written,
    ) -> io::Result<()> {
        let from = (written.reached - self.offset) as usize;
        if self.began_at != Some(from) {
            self.begin(set, from);
        }
        let mut stretch_start = from;
        loop {
            let is_whole = self.splice(set, replacement);
            write(&self.text[stretch_start.min(self.copied)..self.copied], &self.out)?;
            stretch_start = self.copied;
            self.out.clear();
            if is_whole {
                written.reached = self.offset + self.copied as u64;
                written.replacements += self.replacements;
                return Ok(());
            }
        }
    }

    fn begin(&mut self, set: &Set, from: usize) {
        (self.began_at, self.copied, self.replacements) = (Some(from), from, 0);
        // A match that starts inside a run from the part before may make the run longer.
        let first_start =
            if set.semantics() == Semantics::Overlapping { self.starts.start.min(from) } else { from };
        self.cursor.restart(first_start..self.starts.end.max(first_start));
        self.out.clear();
    }

    /// Adds to `out` until that is long, or until the part is whole, which it says. A run of matches that overlap gets
    /// the replacement of the first.
    fn splice<T: AsRef<[u8]>>(&mut self, set: &Set, replacement: &mut impl FnMut(Match, &[u8]) -> T) -> bool {
        let text = &self.text[..self.len];
        while self.out.len() <= MOST_PENDING {
            let Some(found) = self.cursor.next(set, text) else {
                let end = self.cursor.resume_at().max(self.copied).min(text.len());
                self.out.extend_from_slice(&text[self.copied..end]);
                self.copied = end;
                return true;
            };
            if !set.is_replaced(found) {
                continue;
            }
            if found.range().start < self.copied {
                self.copied = self.copied.max(found.range().end);
                continue;
            }
            self.out.extend_from_slice(&text[self.copied..found.range().start]);
            self.out
                .extend_from_slice(replacement(found.moved_by(self.offset), &text[found.range()]).as_ref());
            (self.copied, self.replacements) = (found.range().end, self.replacements + 1);
        }
        false
    }
}
