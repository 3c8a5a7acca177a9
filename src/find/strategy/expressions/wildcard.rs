//! Matching one wildcard in one folded value, without an automaton.
//!
//! The stars cut a wildcard into *segments*, each of a fixed number of characters. Taking the first
//! occurrence of each segment after the one before it never loses a match, so nothing is tried twice.

use std::ops::Range;

use super::substring;
use crate::find::rule::{Folded, Rules};
use crate::unicode::{first_symbol, last_char};

/// The bytes that stand for `*` and `?` in a wildcard's key.
#[derive(Clone, Copy)]
pub(super) struct Signs {
    pub star: u8,
    pub any: u8,
}

impl Signs {
    pub(super) const WRITTEN: Self = Self { star: b'*', any: b'?' };
    /// Normalising turns characters such as `？` into signs, which must still stand for themselves. So the
    /// true signs are first replaced by bytes that UTF-8 never has.
    pub(super) const NORMALIZED: Self = Self { star: 0xFF, any: 0xFE };

    pub(super) fn of(normalizes: bool) -> Self {
        if normalizes { Self::NORMALIZED } else { Self::WRITTEN }
    }

    /// The stretches of `key` between its signs, each of which a match must hold.
    pub(super) fn literals(self, key: &[u8]) -> impl Iterator<Item = &[u8]> {
        key.split(move |&byte| byte == self.star || byte == self.any).filter(|literal| !literal.is_empty())
    }
}

/// A value in which wildcards are looked for. All offsets are those of the folded text.
pub(super) struct WildcardSearch<'a> {
    pub signs: Signs,
    pub rules: &'a Rules,
    pub text: Folded<'a>,
}

impl WildcardSearch<'_> {
    /// The first match of `key` that begins at `from` or later. It leaves out the stars at its ends.
    pub(super) fn find(&self, key: &[u8], from: usize) -> Option<Range<usize>> {
        let Self { rules, text, .. } = *self;
        let mut segments = key.split(|&byte| byte == self.signs.star).filter(|segment| !segment.is_empty());
        let Some(first) = segments.next() else {
            let mut places = std::iter::successors(Some(from), |&at| self.end_of(&[self.signs.any], at));
            return places.find(|&at| rules.accepts(text, at, at)).map(|at| at..at);
        };
        let Some(last) = segments.next_back() else {
            return self.find_segment(first, from, |found| rules.accepts(text, found.start, found.end));
        };
        let Range { start, end } =
            self.find_segment(first, from, |found| rules.accepts_start(text, found.start))?;
        let end = self.after_segments(segments, end)?;
        Some(start..self.find_segment(last, end, |found| rules.accepts_end(text, start, found.end))?.end)
    }

    /// Whether `key` matches all of the value, with the stars at its ends.
    pub(super) fn matches_whole(&self, key: &[u8]) -> bool {
        let len = self.text.bytes.len();
        let mut segments = key.split(|&byte| byte == self.signs.star);
        let Some(end) = segments.next().and_then(|first| self.end_of(first, 0)) else { return false };
        let Some(last) = segments.next_back() else { return end == len };
        self.start_of(last, len)
            .is_some_and(|start| self.after_segments(segments, end).is_some_and(|end| end <= start))
    }

    /// Where the last of `segments` ends, if they occur in this order from `from` on.
    fn after_segments<'k>(&self, mut segments: impl Iterator<Item = &'k [u8]>, from: usize) -> Option<usize> {
        segments.try_fold(from, |from, segment| Some(self.find_segment(segment, from, |_| true)?.end))
    }

    /// The first occurrence of `segment` from `from` on that `accept` takes.
    fn find_segment(
        &self,
        segment: &[u8],
        from: usize,
        accept: impl Fn(&Range<usize>) -> bool,
    ) -> Option<Range<usize>> {
        let is_any = |byte: &u8| *byte == self.signs.any;
        let (leading, rest) = segment.split_at(segment.iter().take_while(|byte| is_any(byte)).count());
        let (literal, rest) = rest.split_at(rest.iter().position(is_any).unwrap_or(rest.len()));
        let mut at = self.end_of(leading, from)?;
        loop {
            at += substring::find(literal, self.text.bytes.get(at..)?)?;
            let found = self.start_of(leading, at).zip(self.end_of(rest, at + literal.len()));
            if let Some(found) =
                found.map(|(start, end)| start..end).filter(|it| it.start >= from && accept(it))
            {
                return Some(found);
            }
            at += self.first_len(&self.text.bytes[at..])?;
        }
    }

    /// The length of the character that `text` begins with. A byte that is not valid UTF-8 is a character.
    fn first_len(&self, text: &[u8]) -> Option<usize> {
        first_symbol(text).map(|(_, len)| if self.rules.is_ascii() { 1 } else { len })
    }

    /// Where `segment` ends, if it occurs at `start`.
    fn end_of(&self, segment: &[u8], start: usize) -> Option<usize> {
        segment.iter().try_fold(start, |at, &byte| {
            let rest = self.text.bytes.get(at..)?;
            if byte == self.signs.any {
                Some(at + self.first_len(rest)?)
            } else {
                (*rest.first()? == byte).then_some(at + 1)
            }
        })
    }

    /// Where `segment` starts, if it occurs just before `end`.
    fn start_of(&self, segment: &[u8], end: usize) -> Option<usize> {
        segment.iter().try_rfold(end, |at, &byte| {
            let before = &self.text.bytes[..at];
            if byte == self.signs.any {
                at.checked_sub(last_char(before).filter(|_| !self.rules.is_ascii()).map_or(1, char::len_utf8))
            } else {
                (*before.last()? == byte).then(|| at - 1)
            }
        })
    }
}
