//! Searching all the values of a block in one scan, so that the engines run as they do on lines.

use std::ops::Range;

use crate::input::records::block::{Block, Record};
use crate::search::matcher::{Scanner, Span, Starts};
use crate::simd::count_byte;

/// Follows the values, so that a scanner can read past their end without copying.
const SLACK: usize = 4 << 10;

/// A match, with its offsets in its value.
pub(in crate::search) struct Hit {
    /// The number of its record in the block, and of its value in the record.
    pub record: u32,
    pub value: u32,
    pub span: Span,
}

/// The values of a block, as one text with a separator after each.
pub(in crate::search) struct Values<'a> {
    block: &'a Block,
    scanner: &'a mut dyn Scanner,
    len: usize,
    /// No value holds the separator. Otherwise each is searched alone.
    joined: bool,
    /// If a record needs more than one match, whether each has enough.
    enough: Option<Vec<bool>>,
}

impl<'a> Values<'a> {
    pub(in crate::search) fn new(block: &'a mut Block, scanner: &'a mut dyn Scanner) -> Self {
        let (len, terminator) = (block.text.len(), scanner.terminator());
        block.values.iter().for_each(|value| block.text[value.text.end as usize] = terminator);
        let joined = count_byte(terminator, &block.text) == block.values.len();
        block.text.resize(len + SLACK, terminator);
        let enough = scanner.counter().map(|counter| {
            let (mut enough, mut current) = (vec![false; block.records.len()], (0, Starts::default()));
            Values { block, scanner: counter.scanner, len, joined, enough: None }.for_each_hit(|hit| {
                if current.0 != hit.record {
                    current = (hit.record, Starts::default());
                }
                let value = &block.values_of(&block.records[hit.record as usize])[hit.value as usize];
                enough[hit.record as usize] =
                    current.1.add(value.text.start as usize + hit.span.start) >= counter.least;
                true
            });
            enough
        });
        Self { block, scanner, len, joined, enough }
    }

    /// Calls `each` with the matches in order, until it returns false.
    pub(in crate::search) fn for_each_hit(&mut self, mut each: impl FnMut(Hit) -> bool) {
        let Block { records, values, text, .. } = self.block;
        let (mut record, mut value, mut more) = (0, 0, true);
        let mut take = |value: usize, span: Span| {
            record = record_of(records, record, value);
            if self.enough.as_ref().is_some_and(|enough| !enough[record]) {
                return true;
            }
            // Only a damaged set has a match that passes the end of its value.
            let span = Span { end: span.end.min(values[value].text.len()), ..span };
            each(Hit { record: record as u32, value: value as u32 - records[record].values.start, span })
        };
        if self.joined {
            self.scanner.scan(text, 0..self.len, &mut |span| {
                while (values[value].text.end as usize) < span.start {
                    value += 1;
                }
                let start = values[value].text.start as usize;
                take(value, Span { start: span.start - start, end: span.end - start, ..span })
            });
            return;
        }
        while more && value < values.len() {
            self.scanner.scan_alone(self.block.text_of(&values[value]), &mut |span| {
                more = take(value, span);
                more
            });
            value += 1;
        }
    }

    /// Marks the records that have a match, for which one in each value will do.
    pub(super) fn mark(&mut self, matched: &mut [bool], ranges: &mut Vec<Range<usize>>) {
        let Block { records, values, text, .. } = self.block;
        if let Some(enough) = &self.enough {
            return matched.copy_from_slice(enough);
        }
        if self.joined {
            ranges.clear();
            self.scanner.lines(text, self.len, self.scanner.terminator(), usize::MAX, ranges);
            let mut record = 0;
            let ends_before = |record: &Record, at: usize| {
                record
                    .values
                    .end
                    .checked_sub(1)
                    .is_none_or(|last| (values[last as usize].text.end as usize) < at)
            };
            for range in ranges {
                while ends_before(&records[record], range.start) {
                    record += 1;
                }
                matched[record] = true;
            }
            return;
        }
        for (record, matched) in records.iter().zip(matched) {
            for value in self.block.values_of(record) {
                self.scanner.scan_alone(self.block.text_of(value), &mut |_| {
                    *matched = true;
                    false
                });
            }
        }
    }
}

/// The record that holds value number `value`, which is `from` or a later one.
#[inline]
fn record_of(records: &[Record], mut from: usize, value: usize) -> usize {
    while records[from].values.end as usize <= value {
        from += 1;
    }
    from
}
