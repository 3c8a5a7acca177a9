//! A set, as the line search sees it.

use std::ops::Range;

use crate::cli::search::{Matcher, Searcher, Span};
use crate::find::{Cursor, LineSearch, Set};

pub(super) struct Patterns<'a>(pub &'a Set);

impl Matcher for Patterns<'_> {
    fn searcher(&self) -> Box<dyn Searcher + Send + '_> {
        Box::new(Scan { set: self.0, cursor: Cursor::new(0..0), lines: LineSearch::new() })
    }
}

struct Scan<'a> {
    set: &'a Set,
    cursor: Cursor,
    lines: LineSearch,
}

impl Searcher for Scan<'_> {
    fn scan(&mut self, text: &[u8], starts: Range<usize>, found: &mut dyn FnMut(Span) -> bool) -> usize {
        self.cursor.restart(starts);
        let mut reached = 0;
        while let Some(hit) = self.cursor.next(self.set, text) {
            // Only a damaged set has a match out of order.
            let Range { start, end } = hit.range();
            if start >= reached && !found(Span { start, end, id: hit.pattern() }) {
                break;
            }
            reached = reached.max(start);
        }
        self.cursor.resume_at()
    }

    fn lines(&mut self, text: &[u8], len: usize, _: u8, most: usize, out: &mut Vec<Range<usize>>) {
        self.lines.run(self.set, text, len, most, out);
    }

    fn decided(&self, text: &[u8], from: usize) -> usize {
        self.set.decided(text, from)
    }
}
