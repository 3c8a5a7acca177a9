//! Scanning for the addresses that a prefix table holds.

use std::ops::Range;

use super::scanner::{OnSpan, Scanner, Span};
use crate::ip::{CONTEXT, IpTable};
use crate::simd::find_byte;

pub(super) struct Networks<'a> {
    pub table: &'a IpTable,
    pub terminator: u8,
}

impl Scanner for Networks<'_> {
    fn scan(&mut self, text: &[u8], starts: Range<usize>, found: OnSpan) -> usize {
        let text = &text[..text.len().min(starts.end + CONTEXT.1)];
        // The start of a line needs no context.
        let at_line = text[..starts.start].last() == Some(&b'\n');
        let from = starts.start.saturating_sub(if at_line { 0 } else { CONTEXT.0 });
        for (place, entry) in self.table.find_iter(&text[from..]) {
            let (start, end) = (from + place.start, from + place.end);
            if starts.contains(&start)
                && !found(Span { start, end, id: entry.route_number(), detail: Default::default() })
            {
                break;
            }
        }
        starts.end
    }

    fn scan_part(&mut self, part: &[u8], starts: Range<usize>, _: &[Span], found: OnSpan) {
        self.scan(part, starts, found);
    }

    fn has_exclusive_matches(&self) -> bool {
        false
    }

    fn terminator(&self) -> u8 {
        self.terminator
    }

    fn lines(&mut self, text: &[u8], len: usize, most: usize, out: &mut Vec<Range<usize>>) {
        let mut from = 0;
        while out.len() < most
            && let Some(start) = self.table.first_listed(&text[from..len]).map(|at| from + at)
        {
            from = find_byte(self.terminator, &text[start..len]).map_or(len, |at| start + at + 1);
            out.push(start..from);
        }
    }

    fn decided(&self, text: &[u8], from: usize) -> usize {
        // Nothing after a space changes what came before it.
        let far = text.len().saturating_sub(CONTEXT.1);
        text[far..].iter().rposition(|&byte| byte == b' ').map_or(far, |space| far + space + 1).max(from)
    }

    fn look_behind(&self) -> usize {
        CONTEXT.0
    }
}
