//! Which unselected records are context. A record's ordinal is its number in its file; that of a
//! line is its line number.

use std::collections::VecDeque;

use crate::search::results::Line;
use crate::simd::{find_byte, rfind_byte};

/// A record that may yet precede a selected one.
pub(crate) struct Held {
    text: Vec<u8>,
    offset: u64,
    number: u64,
    ordinal: u64,
}

impl Held {
    pub(crate) fn line(&self) -> Line<'_> {
        Line { text: &self.text, offset: self.offset, number: self.number }
    }
}

#[derive(Default)]
pub(crate) struct Context {
    pub before: VecDeque<Held>,
    /// The records that are still due after the last selected one.
    pub pending: u64,
    /// The record that would continue the last group.
    next_ordinal: Option<u64>,
}

impl Context {
    /// Whether the next record is due as trailing context, which it then counts as.
    pub(crate) fn is_due_after(&mut self, ordinal: u64) -> bool {
        let due = self.pending > 0;
        if due {
            (self.pending, self.next_ordinal) = (self.pending - 1, Some(ordinal + 1));
        }
        due
    }

    /// Takes the first of `lines`, which have their terminators, if it is due as trailing context.
    pub(crate) fn next_after<'a>(&mut self, lines: &mut Line<'a>, terminator: u8) -> Option<Line<'a>> {
        if lines.text.is_empty() || !self.is_due_after(lines.number) {
            return None;
        }
        let len = find_byte(terminator, lines.text)?;
        let first = Line { text: &lines.text[..len], ..*lines };
        *lines = lines.after_first(len);
        Some(first)
    }

    /// Keeps `record` among the last `most` that were seen.
    pub(crate) fn hold(&mut self, record: Line, ordinal: u64, most: u64) {
        if most > 0 {
            let oldest = if self.before.len() as u64 == most { self.before.pop_front() } else { None };
            let mut text = oldest.map(|held| held.text).unwrap_or_default();
            record.text.clone_into(&mut text);
            self.before.push_back(Held { text, offset: record.offset, number: record.number, ordinal });
        }
    }

    /// Holds the last `most` of `lines`. `end_number` is that of the line after them.
    pub(crate) fn hold_lines(&mut self, lines: Line, end_number: u64, most: u64, terminator: u8) {
        let count = most.min(end_number - lines.number);
        let after_last = |text: &[u8]| rfind_byte(terminator, text).map_or(0, |at| at + 1);
        let mut start = (0..count).fold(lines.text.len(), |end, _| after_last(&lines.text[..end - 1]));
        for number in end_number - count..end_number {
            let len = find_byte(terminator, &lines.text[start..]).unwrap_or(0);
            let line =
                Line { text: &lines.text[start..start + len], offset: lines.offset + start as u64, number };
            self.hold(line, number, most);
            start += len + 1;
        }
    }

    /// Notes that a record is selected, and says whether a gap lies before its group.
    pub(crate) fn select(&mut self, ordinal: u64, after: u64) -> bool {
        let first = self.before.front().map_or(ordinal, |held| held.ordinal);
        self.pending = after;
        self.next_ordinal.replace(ordinal + 1) != Some(first)
    }
}
