//! Finding the lines that hold a match, which needs only one match in each.
//!
//! Where long lines match early, it is cheaper to scan a short block at the start of each line and
//! skip the rest. A running estimate of the bytes that this saves decides between the two ways.

use std::ops::Range;

use super::cursor::Cursor;

use super::semantics::Semantics;
use super::set::Set;
use crate::simd::find_byte;

/// Starting a scan costs about as much as scanning this many bytes.
const COST_OF_A_START: isize = 384;
/// The estimate is kept within this many bytes of zero, so that it soon follows a change in the text.
const MOST_SAVING: isize = 16 << 10;

/// A search for lines, which learns from one text to the next.
pub(crate) struct LineSearch {
    cursor: Cursor,
    /// The bytes of scanning that taking the recent lines one by one would have saved.
    saving: isize,
}

impl LineSearch {
    pub(crate) fn new() -> Self {
        Self { cursor: Cursor::new(0..0).first_per_line(), saving: 0 }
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
        let leftmost = (set.semantics() == Semantics::Overlapping)
            .then(|| set.with_semantics(Semantics::LeftmostLongest));
        let set = leftmost.as_ref().unwrap_or(set);
        let (terminator, lines) = (set.query.rules.lines.terminator, &text[..len]);
        let after_line = |at: usize| match lines.get(at) {
            Some(&byte) if byte != terminator => {
                find_byte(terminator, &lines[at..]).map_or(len, |end| at + end + 1)
            }
            _ => len.min(at + 1),
        };
        let (mut from, mut saving) = (0, self.saving);
        if set.query.rules.match_everywhere() {
            while from < len && out.len() < most {
                let end = after_line(from);
                out.push(std::mem::replace(&mut from, end)..end);
            }
            return;
        }

        self.cursor.restart(0..len);
        while out.len() < most {
            let Some(places) = self.cursor.next_block(set, text) else { break };
            let (lines_before, began, mut before_matches) = (out.len(), from, 0);
            for Range { start, end } in places {
                if start >= from {
                    before_matches += start - from;
                    from = after_line(end);
                    out.push(start..from);
                }
            }
            // Short blocks would have skipped the rest of each line that matched. They double in
            // length, so they scan up to twice the bytes before its match.
            let saved = (from - began) as isize - 2 * before_matches as isize;
            let starts = (out.len() - lines_before) as isize;
            saving = (saving + saved - starts * COST_OF_A_START).clamp(-MOST_SAVING, MOST_SAVING);

            self.cursor.skip_to(from, starts > 0 && saving > 0 && !self.cursor.skipped_lines());
        }
        self.saving = saving;
    }
}
