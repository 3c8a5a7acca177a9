//! Scanning for the patterns of a set.

use std::ops::Range;

use super::scanner::{OnSpan, Scanner, Span};
use crate::find::{Boundary, Cursor, LineEnds, LineSearch, Match, Semantics, Set};

/// A set, prepared for texts with one terminator.
pub(in crate::search) struct Patterns {
    within_lines: Set,
    /// For a value that is searched alone.
    alone: Set,
    whole_values: bool,
}

impl Patterns {
    pub(super) fn new(set: &Set, ends: LineEnds) -> Self {
        let whole_values = set.boundary() == Boundary::Line;
        let alone = if whole_values {
            set.with_boundary(Boundary::Anywhere).with_semantics(Semantics::LeftmostLongest)
        } else {
            set.clone()
        };
        Self { within_lines: set.within_lines(ends), alone, whole_values }
    }

    pub(super) fn scanner(&self) -> impl Scanner {
        Scan { patterns: self, cursor: Cursor::new(0..0), lines: LineSearch::new() }
    }

    pub(super) fn describe(&self) -> String {
        self.within_lines.describe()
    }
}

struct Scan<'a> {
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
        if start >= reached && !found(Span { start, end, id: hit.pattern() }) {
            break;
        }
        reached = reached.max(start);
    }
}

impl Scanner for Scan<'_> {
    fn scan(&mut self, text: &[u8], starts: Range<usize>, found: OnSpan) -> usize {
        self.cursor.restart(starts);
        in_order(|| self.cursor.next(&self.patterns.within_lines, text), found);
        self.cursor.resume_at()
    }

    fn scan_alone(&mut self, value: &[u8], found: OnSpan) {
        let mut matches = self.patterns.alone.find_iter(value);
        if self.patterns.whole_values {
            // If a pattern is the whole value, it is the leftmost-longest match.
            let mut whole = matches.next().filter(|hit| hit.range() == (0..value.len()));
            in_order(|| whole.take(), found);
        } else {
            in_order(|| matches.next(), found);
        }
    }

    fn lines(&mut self, text: &[u8], len: usize, _: u8, most: usize, out: &mut Vec<Range<usize>>) {
        self.lines.run(&self.patterns.within_lines, text, len, most, out);
    }

    fn decided(&self, text: &[u8], from: usize) -> usize {
        self.patterns.within_lines.decided(text, from)
    }

    fn look_behind(&self) -> usize {
        self.patterns.within_lines.look_behind()
    }
}
