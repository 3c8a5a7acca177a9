//! Selecting a record only if matches start at enough of its positions.

use std::ops::Range;

use super::scanner::{Scanner, Span};
use crate::simd::{find_byte, rfind_byte};

/// A scanner for overlapping matches, and the starts that a record needs.
pub(in crate::search) struct Counter<'a> {
    pub scanner: &'a mut dyn Scanner,
    pub least: u64,
}

/// Counts the places at which matches start, which come in order.
#[derive(Default)]
pub(in crate::search) struct Starts {
    pub count: u64,
    last: Option<usize>,
}

impl Starts {
    #[inline]
    pub(in crate::search) fn add(&mut self, start: usize) -> u64 {
        self.count += u64::from(self.last.replace(start) != Some(start));
        self.count
    }
}

impl Counter<'_> {
    /// Appends the whole lines of `text[..len]` that have enough starts, until there are `most`.
    pub(in crate::search) fn lines(self, text: &[u8], len: usize, most: usize, out: &mut Vec<Range<usize>>) {
        let (terminator, mut line_end, mut starts) = (self.scanner.terminator(), 0, Starts::default());
        self.scanner.scan(text, 0..len, &mut |Span { start, .. }| {
            if start >= line_end {
                (line_end, starts) = (
                    find_byte(terminator, &text[start..len]).map_or(len, |at| start + at + 1),
                    Starts::default(),
                );
            }
            if starts.count < self.least && starts.add(start) == self.least {
                out.push(rfind_byte(terminator, &text[..start]).map_or(0, |at| at + 1)..line_end);
            }
            out.len() < most
        });
    }
}
