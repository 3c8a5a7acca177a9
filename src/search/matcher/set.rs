//! Scanning for the patterns of a set.

use std::ops::Range;

use super::scanner::{OnSpan, Scanner, Span};
use crate::find::{Boundary, Cursor, LineEnds, LineSearch, Match, Set};

/// A set, prepared for texts with one terminator.
pub(crate) struct Patterns {
    within_lines: Set,
    /// For a value that is searched alone.
    alone: Set,
    terminator: u8,
}

impl Patterns {
    pub(crate) fn new(set: &Set, ends: LineEnds) -> Self {
        let is_whole = matches!(set.boundary(), Boundary::Line | Boundary::Whole);
        let [set, alone] = [Boundary::Line, Boundary::Whole]
            .map(|whole| if is_whole { set.with_boundary(whole) } else { set.clone() });
        Self { within_lines: set.within_lines(ends), alone, terminator: ends.terminator }
    }

    /// The same patterns, with matches that may overlap.
    pub(crate) fn overlapping(&self) -> Self {
        let [within_lines, alone] = [&self.within_lines, &self.alone].map(Set::with_best_occurrences);
        Self { within_lines, alone, terminator: self.terminator }
    }

    pub(crate) fn scanner(&self) -> Scan<'_> {
        Scan { patterns: self, cursor: Cursor::new(0..0), lines: LineSearch::new() }
    }

    /// The bytes that a start needs before it and from it on, if those have a bound.
    pub(crate) fn context(&self) -> Option<(usize, usize)> {
        Some((self.alone.look_behind(), self.alone.look_ahead()?))
    }

    pub(crate) fn describe(&self) -> String {
        self.within_lines.describe()
    }
}

pub(crate) struct Scan<'a> {
    patterns: &'a Patterns,
    cursor: Cursor,
    lines: LineSearch,
}

/// Hands on the matches that are in order. Only a damaged set gives another.
#[inline]
fn in_order(mut next: impl FnMut() -> Option<Match>, found: OnSpan) {
    let mut reached = 0;
    while let Some(hit) = next() {
        let Range { start, end } = hit.range();
        if start >= reached && !found(Span { start, end, id: hit.pattern() as u32, detail: hit.detail }) {
            break;
        }
        reached = reached.max(start);
    }
}

impl Scanner for Scan<'_> {
    fn scan(&mut self, text: &[u8], starts: Range<usize>, found: OnSpan) -> usize {
        match text[..starts.start].last() {
            Some(&byte) if byte != self.patterns.terminator => self.cursor.resume(starts),
            _ => self.cursor.restart(starts),
        }
        in_order(|| self.cursor.next(&self.patterns.within_lines, text), found);
        self.cursor.resume_at()
    }

    fn scan_part(&mut self, part: &[u8], starts: Range<usize>, earlier: &[Span], found: OnSpan) {
        let set = &self.patterns.alone;
        let mut cursor =
            Cursor::after(set, starts, earlier.iter().map(|span| (span.id, span.detail, span.end)));
        in_order(|| cursor.next(set, part), found);
    }

    fn has_exclusive_matches(&self) -> bool {
        self.patterns.alone.has_exclusive_matches()
    }

    fn set(&self) -> Option<&Set> {
        Some(&self.patterns.alone)
    }

    fn terminator(&self) -> u8 {
        self.patterns.terminator
    }

    fn lines(&mut self, text: &[u8], len: usize, most: usize, out: &mut Vec<Range<usize>>) {
        self.lines.run(&self.patterns.within_lines, text, len, most, out);
    }

    fn decided(&self, text: &[u8], from: usize) -> usize {
        self.patterns.within_lines.decided(text, from)
    }

    fn look_behind(&self) -> usize {
        self.patterns.within_lines.look_behind()
    }
}
