//! The one step that says which records are selected, for lines and other records alike.
//!
//! Without conditions, a record *matches* if it has a match. With conditions, all its occurrences are gathered
//! as [`Evidence`], whatever the set's semantics, and it matches once the evidence is enough. A new condition is
//! a field of [`Selection`], with what it needs in `Evidence`.

use std::collections::HashSet;
use std::ops::Range;

use super::matcher::{Hit, OnSpan, Scanner, Span, Values};
use crate::find::{Coverage, Set};
use crate::simd::{find_byte, rfind_byte};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Selection {
    /// The records that do not match are selected.
    pub invert: bool,
    /// The number of positions at which occurrences must start.
    pub min_hits: u64,
    /// The number of different patterns that must occur.
    pub min_distinct: u64,
    /// For n-grams: the percentage of one entry's words that the record must cover.
    pub min_coverage: f64,
}

impl Selection {
    pub(crate) fn has_conditions(&self) -> bool {
        self.min_hits > 1 || self.min_distinct > 1 || self.min_coverage > 0.0
    }

    /// Whether the `values` of a record cover enough of some entry. That takes the values themselves, so it is asked
    /// only once the rest of the evidence is enough.
    fn is_covered<'v>(&self, set: Option<&Set>, values: impl IntoIterator<Item = &'v [u8]>) -> bool {
        let is_enough =
            |entry: &Coverage| 100.0 * entry.covered as f64 >= self.min_coverage * entry.words as f64;
        self.min_coverage <= 0.0 || set.is_some_and(|set| set.coverage(values).iter().any(is_enough))
    }

    pub(crate) fn selects(&self, matches: bool) -> bool {
        matches != self.invert
    }
}

/// What the occurrences in one record have shown so far.
#[derive(Default)]
pub(crate) struct Evidence {
    starts: u64,
    last_start: Option<u64>,
    patterns: HashSet<u32>,
}

impl Evidence {
    /// Takes the next occurrence, whose offsets count from `base` in the record, and says whether the record
    /// now matches.
    #[inline]
    pub(crate) fn add(&mut self, selection: &Selection, base: u64, span: &Span) -> bool {
        let start = Some(base + span.start as u64);
        self.starts += u64::from(self.last_start != start);
        self.last_start = start;
        let lacks_patterns = |patterns: &HashSet<u32>| (patterns.len() as u64) < selection.min_distinct;
        if lacks_patterns(&self.patterns) {
            self.patterns.insert(span.id);
        }
        self.starts >= selection.min_hits && !lacks_patterns(&self.patterns)
    }

    fn clear(&mut self) {
        self.starts = 0;
        self.last_start = None;
        self.patterns.clear();
    }
}

/// One thread's means to find the records that match, and their matches.
pub(crate) struct Selector<'a> {
    selection: Selection,
    /// Finds the matches that are reported.
    pub scanner: Box<dyn Scanner + 'a>,
    /// Finds the occurrences for the evidence, if there are conditions.
    pub occurrences: Option<Box<dyn Scanner + 'a>>,
    evidence: Evidence,
    ranges: Vec<Range<usize>>,
}

impl<'a> Selector<'a> {
    pub(crate) fn new(
        selection: Selection,
        scanner: Box<dyn Scanner + 'a>,
        occurrences: Option<Box<dyn Scanner + 'a>>,
    ) -> Self {
        Self { selection, scanner, occurrences, evidence: Evidence::default(), ranges: Vec::new() }
    }

    /// A range for each line of `text[..len]` that matches, until there are `most` or more. It starts anywhere
    /// in the line and ends after its terminator, which each line has.
    pub(crate) fn matching_lines(&mut self, text: &[u8], len: usize, most: usize) -> &[Range<usize>] {
        let Self { selection, evidence, ranges, .. } = self;
        ranges.clear();
        let Some(occurrences) = &mut self.occurrences else {
            self.scanner.lines(text, len, most, ranges);
            return ranges;
        };
        let terminator = occurrences.terminator();
        let set = self.scanner.set();
        let mut line_end = 0;
        let mut judged_until = 0;
        occurrences.scan(text, 0..len, &mut |span| {
            if span.start >= line_end {
                line_end =
                    find_byte(terminator, &text[span.start..len]).map_or(len, |at| span.start + at + 1);
                evidence.clear();
            }
            if judged_until != line_end && evidence.add(selection, 0, &span) {
                judged_until = line_end;
                let line = rfind_byte(terminator, &text[..span.start]).map_or(0, |at| at + 1)..line_end;
                ranges.extend(selection.is_covered(set, [&text[line.clone()]]).then_some(line));
            }
            ranges.len() < most
        });
        ranges
    }

    /// Calls `found` with the matches in the lines of `text[..len]` that match, until it returns false.
    pub(crate) fn matches_in_lines(&mut self, text: &[u8], len: usize, found: OnSpan) {
        if self.occurrences.is_none() {
            self.scanner.scan(text, 0..len, found);
            return;
        }
        self.matching_lines(text, len, usize::MAX);
        let mut goes_on = true;
        for line in &self.ranges {
            self.scanner.scan(text, line.clone(), &mut |span| {
                goes_on = found(span);
                goes_on
            });
            if !goes_on {
                break;
            }
        }
    }

    /// Sets the element of `matching` for each record that matches.
    pub(crate) fn mark_matching_records(&mut self, values: &Values, matching: &mut [bool]) {
        let Self { selection, evidence, .. } = self;
        let Some(occurrences) = &mut self.occurrences else {
            return values.mark_records_with_match(&mut *self.scanner, matching, &mut self.ranges);
        };
        let mut current = None;
        values.for_each_hit(&mut **occurrences, |hit| {
            if current.replace(hit.record) != Some(hit.record) {
                evidence.clear();
            }
            let matches = &mut matching[hit.record as usize];
            *matches = *matches || evidence.add(selection, values.offset_of(&hit), &hit.span);
            true
        });
        for (record, matches) in matching.iter_mut().enumerate().filter(|(_, matches)| **matches) {
            *matches = selection.is_covered(self.scanner.set(), values.of_record(record));
        }
    }

    /// Marks the records that match, and calls `each` with their matches. If that returns false, it stops, and
    /// the marks may be incomplete.
    pub(crate) fn matches_in_records(
        &mut self,
        values: &Values,
        matching: &mut [bool],
        mut each: impl FnMut(Hit) -> bool,
    ) {
        let has_conditions = self.occurrences.is_some();
        if has_conditions {
            self.mark_matching_records(values, matching);
        }
        values.for_each_hit(&mut *self.scanner, |hit| {
            let matches = &mut matching[hit.record as usize];
            *matches |= !has_conditions;
            !*matches || each(hit)
        });
    }
}
