//! Rows, cut into pieces for threads.

use std::ops::Range;

use strawl::find::Set;

use crate::arrow::Chunk;
use crate::results::Span;
use crate::text::{Text, View};
use crate::work;

/// What a row costs apart from its bytes, counted in bytes.
const ROW_COST: usize = 32;
/// Rows of more bytes than this on average gain nothing by being joined.
const SHORT_ROW: usize = 512;

/// Rows that any thread can read.
pub enum Rows<'a> {
    Objects(&'a [Option<Text<'a>>]),
    Arrow(&'a Chunk<'a>, bool),
}

impl Rows<'_> {
    pub fn len(&self) -> usize {
        match self {
            Self::Objects(texts) => texts.len(),
            Self::Arrow(chunk, _) => chunk.len(),
        }
    }

    #[inline]
    pub fn get(&self, row: usize) -> Option<View<'_>> {
        match *self {
            Self::Objects(texts) => texts[row].as_ref().map(Text::view),
            Self::Arrow(chunk, is_str) => chunk.get(row).map(|bytes| View { bytes, is_str }),
        }
    }
}

/// What one thread takes at a time.
pub struct Piece<'a> {
    pub rows: &'a Rows<'a>,
    pub range: Range<usize>,
    /// The number in the whole batch of row 0 of `rows`.
    pub base: usize,
    bytes: usize,
}

/// Cuts the rows into pieces of about equal cost, and gives the cost of them all.
pub fn pieces<'a>(parts: &'a [Rows<'a>]) -> (Vec<Piece<'a>>, usize) {
    let (mut pieces, mut base, mut total) = (Vec::new(), 0, 0);
    for rows in parts {
        let (mut start, mut cost) = (0, 0);
        for end in 1..=rows.len() {
            cost += ROW_COST + rows.get(end - 1).map_or(0, |text| text.bytes.len());
            if cost >= work::LONG / 4 || end == rows.len() {
                pieces.push(Piece { rows, range: start..end, base, bytes: cost - ROW_COST * (end - start) });
                (start, total, cost) = (end, total + cost, 0);
            }
        }
        base += rows.len();
    }
    (pieces, total)
}

impl Piece<'_> {
    /// Finds the matches of short rows in one search of them all, since starting a search costs
    /// more than such a row does. Gives them with offsets in their rows, and each row's share.
    ///
    /// A NUL bounds a word or a run of spaces as a text's end does, so the matches are the rows' own unless
    /// one takes in a joint. Then, or if matches are too dense for joining to pay, it gives `None`.
    pub fn search_joined(&self, set: &Set) -> Option<(Vec<Span>, Vec<u32>)> {
        if self.range.len() < 8 || self.bytes > SHORT_ROW * self.range.len() || set.needs_whole_values() {
            return None;
        }
        let mut joined = Vec::with_capacity(self.bytes + self.range.len());
        let mut ends = Vec::with_capacity(self.range.len());
        for row in self.range.clone() {
            joined.extend_from_slice(self.rows.get(row).map_or(&[][..], |text| text.bytes));
            ends.push(joined.len());
            joined.push(0);
        }
        joined.pop();
        let (mut spans, mut counts) = (Vec::new(), vec![0; ends.len()]);
        let (mut row, mut row_start) = (0, 0);
        for found in set.find_iter(&joined) {
            let Range { start, end } = found.range();
            while start > ends[row] {
                (row_start, row) = (ends[row] + 1, row + 1);
            }
            if end > ends[row] || spans.len() > 64 + start / 8 {
                return None;
            }
            spans.push((start - row_start, end - row_start, found.pattern()));
            counts[row] += 1;
        }
        Some((spans, counts))
    }
}
