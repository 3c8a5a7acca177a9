//! Whether an occurrence may begin and end where it does.

use super::Boundary;
use super::engine::Hit;
use crate::unicode::{first_char, floor_char_boundary, is_word, is_word_byte, last_char};

/// The bytes that an edge test may read on either side: one character.
pub(super) const CONTEXT: usize = 4;

/// What ends a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineEnds {
    pub terminator: u8,
    /// Whether a CR before the terminator is part of the line's end.
    pub crlf: bool,
}

impl Default for LineEnds {
    fn default() -> Self {
        Self { terminator: b'\n', crlf: true }
    }
}

/// The rules for the two ends of an occurrence.
#[derive(Clone, Copy)]
pub(super) struct Edges {
    pub boundary: Boundary,
    pub ascii: bool,
    pub lines: LineEnds,
    /// Neither end may lie inside a character. Valid patterns that are not empty cannot do so.
    pub whole_chars: bool,
    /// The set has the empty pattern, which never lies inside a character, whatever the others may.
    pub empty_between_chars: bool,
}

impl Edges {
    /// Whether any occurrence could be refused.
    #[inline]
    pub(super) fn are_active(&self) -> bool {
        self.boundary != Boundary::Anywhere || self.whole_chars || self.empty_between_chars
    }

    /// Keeps the hits in `text` that may begin and end where they do.
    #[inline]
    pub(super) fn screen(&self, text: &[u8], hits: &mut Vec<Hit>) {
        if self.are_active() {
            hits.retain(|hit| self.admit(text, hit.start as usize, (hit.start + hit.len) as usize));
        }
    }

    /// Whether an occurrence may begin at `start` and end at `end`.
    #[inline]
    pub(super) fn admit(&self, text: &[u8], start: usize, end: usize) -> bool {
        self.opens(text, start) && self.closes(text, start, end)
    }

    /// Whether an occurrence may begin at `start`.
    #[inline]
    pub(super) fn opens(&self, text: &[u8], start: usize) -> bool {
        let Some(&before) = text[..start].last() else { return true };
        let fits = match self.boundary {
            Boundary::Anywhere => true,
            Boundary::Word if self.ascii || before.is_ascii() => !is_word_byte(before),
            Boundary::Word => !last_char(&text[..start]).is_some_and(is_word),
            Boundary::Line => before == self.lines.terminator,
        };
        fits && (!self.whole_chars || floor_char_boundary(text, start) == start)
    }

    /// Whether an occurrence that began at `start` may end at `end`.
    #[inline]
    pub(super) fn closes(&self, text: &[u8], start: usize, end: usize) -> bool {
        let Some(&after) = text.get(end) else { return true };
        let fits = match self.boundary {
            Boundary::Anywhere => true,
            Boundary::Word if self.ascii || after.is_ascii() => !is_word_byte(after),
            Boundary::Word => !first_char(&text[end..]).is_some_and(is_word),
            Boundary::Line => {
                let ends_line = |at| text.get(at).is_none_or(|&byte| byte == self.lines.terminator);
                ends_line(end) || self.lines.crlf && after == b'\r' && ends_line(end + 1)
            }
        };
        let between_chars = self.whole_chars || self.empty_between_chars && start == end;
        fits && (!between_chars || floor_char_boundary(text, end) == end)
    }
}
