//! Searching all the values of a block in one scan, so that the engines run as they do on lines.

use std::ops::Range;

use super::scanner::{Scanner, Span};
use super::split_urls::{self, SplitUrl};
use crate::find::{Semantics, Set};
use crate::input::records::block::{Block, Record};
use crate::input::records::layout::Layout;
use crate::simd::count_byte;

/// Follows the values, so that a scanner can read past their end without copying.
const SLACK: usize = 4 << 10;

/// A match, with its offsets in its value.
pub(crate) struct Hit {
    /// The number of its record in the block, and of its value in the record.
    pub record: u32,
    pub value: u32,
    pub span: Span,
}

/// The values of a block, as one text with a separator after each.
pub(crate) struct Values<'a> {
    block: &'a Block,
    len: usize,
    /// No value holds the separator. Otherwise each is searched alone.
    joined: bool,
    split_urls: Vec<SplitUrl>,
}

impl<'a> Values<'a> {
    /// Prepares `block` for scanners like this one. It was parsed from `text`.
    pub(crate) fn new(block: &'a mut Block, layout: &Layout, text: &[u8], scanner: &dyn Scanner) -> Self {
        let split_urls = scanner
            .set()
            .filter(|set| set.has_urls())
            .map_or(Vec::new(), |set| split_urls::in_block(set, block, layout, text));
        let terminator = scanner.terminator();
        let len = block.text.len();
        block.values.iter().for_each(|value| block.text[value.text.end as usize] = terminator);
        let joined = count_byte(terminator, &block.text) == block.values.len();
        block.text.resize(len + SLACK, terminator);
        Self { block, len, joined, split_urls }
    }

    /// The values of the record with this number.
    pub(crate) fn of_record(&self, record: usize) -> impl Iterator<Item = &'a [u8]> {
        let block = self.block;
        block
            .records
            .get(record)
            .into_iter()
            .flat_map(|record| block.values_of(record))
            .map(|value| block.text_of(value))
    }

    /// Where the value of `hit` begins among all the values.
    pub(crate) fn offset_of(&self, hit: &Hit) -> u64 {
        self.block.values_of(&self.block.records[hit.record as usize])[hit.value as usize].text.start.into()
    }

    /// Calls `each` with the matches in order, until it returns false.
    pub(crate) fn for_each_hit(&self, scanner: &mut dyn Scanner, mut each: impl FnMut(Hit) -> bool) {
        // A set finds the first pattern of each value. That of a record is the earliest of those.
        let records = &self.block.records;
        let mut firsts = Vec::new();
        if scanner.set().is_some_and(Set::takes_first_pattern)
            && records.iter().any(|record| record.values.len() > 1)
        {
            firsts.resize(records.len(), u32::MAX);
            self.for_each_hit_in_values(scanner, |hit| {
                let first = &mut firsts[hit.record as usize];
                *first = hit.span.id.min(*first);
                true
            });
        }
        self.for_each_hit_in_values(scanner, |hit| {
            firsts.get(hit.record as usize).is_some_and(|&first| first != hit.span.id) || each(hit)
        });
    }

    fn for_each_hit_in_values(&self, scanner: &mut dyn Scanner, mut each: impl FnMut(Hit) -> bool) {
        let Block { records, values, .. } = self.block;
        let mut record = 0;
        let mut take = |value: usize, span: Span| {
            record = record_of(records, record, value);
            // Only a damaged set has a match that passes the end of its value.
            let span = Span { end: span.end.min(values[value].text.len()), ..span };
            each(Hit { record: record as u32, value: value as u32 - records[record].values.start, span })
        };
        let Some(set) = scanner.set().filter(|_| !self.split_urls.is_empty()) else {
            return self.for_each_span(scanner, take);
        };
        let may_overlap = set.semantics() == Semantics::Overlapping;
        let mut urls = split_urls::matches(set, self.block, &self.split_urls).into_iter().peekable();
        let mut last_url = None;
        let mut goes_on = true;
        self.for_each_span(scanner, |value, span| {
            // A URL is more specific than any other entry for its host, so it comes first.
            while goes_on && let Some((host, url)) = urls.next_if(|&(host, _)| host <= value) {
                last_url = Some((host, url));
                goes_on = take(host, url);
            }
            let is_hidden =
                last_url.is_some_and(|(host, url)| host == value && span.start < url.end && !may_overlap);
            goes_on = goes_on && (is_hidden || take(value, span));
            goes_on
        });
        let _ = goes_on && urls.all(|(host, url)| take(host, url));
    }

    /// Calls `take` with the matches within values, and their values' numbers, until it returns false.
    #[inline]
    fn for_each_span(&self, scanner: &mut dyn Scanner, mut take: impl FnMut(usize, Span) -> bool) {
        let Block { values, text, .. } = self.block;
        let mut value = 0;
        let mut more = true;
        if self.joined {
            scanner.scan(text, 0..self.len, &mut |span| {
                while (values[value].text.end as usize) < span.start {
                    value += 1;
                }
                let start = values[value].text.start as usize;
                take(value, Span { start: span.start - start, end: span.end - start, ..span })
            });
            return;
        }
        while more && value < values.len() {
            scanner.scan_alone(self.block.text_of(&values[value]), &mut |span| {
                more = take(value, span);
                more
            });
            value += 1;
        }
    }

    /// Marks the records that have a match, for which one in each value will do.
    pub(crate) fn mark_records_with_match(
        &self,
        scanner: &mut dyn Scanner,
        matched: &mut [bool],
        ranges: &mut Vec<Range<usize>>,
    ) {
        let Block { records, values, text, .. } = self.block;
        if let Some(set) = scanner.set() {
            let mut record = 0;
            for (host, _) in split_urls::matches(set, self.block, &self.split_urls) {
                record = record_of(records, record, host);
                matched[record] = true;
            }
        }
        if self.joined {
            ranges.clear();
            scanner.lines(text, self.len, usize::MAX, ranges);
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
                scanner.scan_alone(self.block.text_of(value), &mut |_| {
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
