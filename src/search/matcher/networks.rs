//! Scanning for the addresses that a prefix table holds.

use std::ops::Range;

use super::scanner::{OnSpan, Scanner, Span};
use crate::ip::{CONTEXT, IpTable, addresses};
use crate::simd::{find_byte, rfind_byte};

/// So many addresses are looked up together, so that their cache misses overlap.
const BATCH: usize = 64;
/// A table with fewer prefixes stays in the cache, so batches would only cost time.
const FEWEST_FOR_BATCHES: usize = 1 << 13;

impl Scanner for &IpTable {
    fn scan(&mut self, text: &[u8], starts: Range<usize>, found: OnSpan) -> usize {
        let text = &text[..text.len().min(starts.end + CONTEXT.1)];
        // The start of a line needs no context.
        let at_line = text[..starts.start].last() == Some(&b'\n');
        let from = starts.start.saturating_sub(if at_line { 0 } else { CONTEXT.0 });
        for (place, entry) in self.find_iter(&text[from..]) {
            let (start, end) = (from + place.start, from + place.end);
            if starts.contains(&start) && !found(Span { start, end, id: entry.route_number() as usize }) {
                break;
            }
        }
        starts.end
    }

    fn scan_alone(&mut self, value: &[u8], found: OnSpan) {
        self.scan(value, 0..value.len(), found);
    }

    fn lines(&mut self, text: &[u8], len: usize, terminator: u8, most: usize, out: &mut Vec<Range<usize>>) {
        let text = &text[..len];
        let after_line = |at: usize| find_byte(terminator, &text[at..]).map_or(len, |end| at + end + 1);
        if self.len() < FEWEST_FOR_BATCHES {
            let mut from = 0;
            'lines: while out.len() < most {
                for (place, address) in addresses(&text[from..]) {
                    if self.contains(address) {
                        let start = from + place.start;
                        from = after_line(start);
                        out.push(start..from);
                        continue 'lines;
                    }
                }
                break;
            }
            return;
        }
        // For each address of the batch, where the scan that found it began, and its own start.
        let (mut places, mut batch) = (Vec::with_capacity(2 * BATCH), Vec::with_capacity(2 * BATCH));
        let (mut from, mut most_match) = (0, false);
        while from < len && out.len() < most {
            places.clear();
            batch.clear();
            // Where most lines match, the first address of each is tried, and the rest is skipped.
            while from < len && batch.len() < BATCH {
                let (base, mut last) = (from, None);
                for (place, address) in addresses(&text[from..]).take(if most_match { 1 } else { BATCH }) {
                    places.push((base, *last.insert(base + place.start)));
                    batch.push(address);
                }
                from = last.map_or(len, after_line);
            }
            let (before, mut done) = (out.len(), 0);
            for (index, (&(base, start), entry)) in places.iter().zip(self.lookup_many(&batch)).enumerate() {
                // The line of the last address that a scan gave may have more.
                let is_last = places.get(index + 1).is_none_or(|next| next.0 != base);
                if start >= done && (entry.is_some() || is_last) {
                    let end = after_line(start);
                    let line_start = || rfind_byte(terminator, &text[..start]).map_or(0, |at| at + 1);
                    if entry.is_some() || self.find_iter(&text[line_start()..end]).next().is_some() {
                        out.push(start..end);
                        done = end;
                    }
                }
            }
            most_match = 2 * (out.len() - before) > batch.len();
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
