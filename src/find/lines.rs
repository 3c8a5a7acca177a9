//! Finding the lines that hold a match, which needs only one match in each.

use std::ops::Range;

use super::cursor::Cursor;
use super::engine::Engine;
use super::{Semantics, Set};
use crate::simd::find_byte;

/// Starting a scan costs about as much as scanning this many bytes.
const COST_OF_A_START: isize = 384;
/// The lines further back than this much credit or debt are forgotten.
const MOST_CREDIT: isize = 16 << 10;

/// A search for lines, which learns from one text to the next.
pub(crate) struct LineSearch {
    cursor: Cursor,
    /// The bytes of scanning that taking the recent lines one by one would have saved.
    credit: isize,
}

impl LineSearch {
    pub(crate) fn new() -> Self {
        Self { cursor: Cursor::new(0..0).thrifty(), credit: 0 }
    }

    /// Appends a range for each line of `text[..len]` that holds a match, until there are `most` or
    /// more. It starts anywhere in the line, and ends after its terminator, which each line has.
    ///
    /// The set must match [within lines](Set::within_lines). The bytes after `len` may be anything.
    pub(crate) fn run(
        &mut self,
        set: &Set,
        text: &[u8],
        len: usize,
        most: usize,
        out: &mut Vec<Range<usize>>,
    ) {
        // Listing every occurrence could take far longer than the text.
        let leftmost =
            (set.semantics == Semantics::Overlapping).then(|| set.with_semantics(Semantics::LeftmostLongest));
        let set = leftmost.as_ref().unwrap_or(set);
        let (terminator, lines) = (set.edges.lines.terminator, &text[..len]);
        let after_line = |at: usize| match lines.get(at) {
            Some(&byte) if byte != terminator => {
                find_byte(terminator, &lines[at..]).map_or(len, |end| at + end + 1)
            }
            _ => len.min(at + 1),
        };
        let (mut from, mut credit) = (0, self.credit);
        if set.matches_everywhere() {
            while from < len && out.len() < most {
                let end = after_line(from);
                out.push(std::mem::replace(&mut from, end)..end);
            }
            return;
        }
        // One pattern hops from line to line within a block, but a block is folded whole.
        let hops = matches!(set.core.engine.get(), Some(Engine::Single(_))) && !set.ignores_case();
        self.cursor.restart(0..len);
        while out.len() < most {
            let Some(places) = self.cursor.next_block(set, text) else { break };
            let (before, began, mut sought) = (out.len(), from, 0);
            for Range { start, end } in places {
                if start >= from {
                    sought += start - from;
                    from = after_line(end);
                    out.push(start..from);
                }
            }
            let saved = (from - began) as isize - 2 * sought as isize;
            let starts = (out.len() - before) as isize;
            credit = (credit + saved - starts * COST_OF_A_START).clamp(-MOST_CREDIT, MOST_CREDIT);
            self.cursor.skip_to(from, starts > 0 && credit > 0 && !hops);
        }
        self.credit = credit;
    }
}
