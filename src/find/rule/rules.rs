//! The rules of one set, combined into the three steps that the rest of `find` calls.

use std::ops::Range;

use super::case::{self, Fold};
use super::character::WholeCharacters;
use super::frame::{BlockCopy, Frame};
use super::key_info::{KeyInfo, KeyOptions};
use super::line::{self, LineEnds};
use super::word;
use crate::Result;
use crate::find::block::{Hit, PAD};
use crate::find::patterns::Patterns;
use crate::find::semantics::Boundary;
use crate::simd::{Level, find_byte, rfind_byte};
use crate::unicode::{floor_char_boundary, fold_into};

/// The most bytes that a check reads on either side of a hit: one UTF-8 character.
const CONTEXT: usize = 4;

/// What counts as a match of a set's patterns.
#[derive(Clone, Copy)]
pub(in crate::find) struct Rules {
    pub keys: KeyInfo,
    pub lines: LineEnds,
    boundary: Boundary,
    case: Option<Fold>,
    characters: WholeCharacters,
    /// For indicators, the bytes on each side of a start that decide what matches there. Otherwise 0.
    margin: usize,
}

/// Step 1: from patterns to keys.
impl Rules {
    /// The keys of `patterns`, and the rules that find them anywhere. Key `i` is that of pattern `i`.
    pub(in crate::find) fn prepare(patterns: &Patterns, options: KeyOptions) -> Result<(Patterns, Self)> {
        let keys = if options.ignore_case {
            case::fold_patterns(patterns, options.ascii)?
        } else {
            patterns.clone()
        };
        debug_assert_eq!(keys.len(), patterns.len());
        let rules = Self::for_keys(KeyInfo::of(&keys, options));
        Ok((keys, rules))
    }

    /// The rules that [`prepare`](Self::prepare) gave with such keys.
    pub(in crate::find) fn for_keys(keys: KeyInfo) -> Self {
        let case = keys.has(KeyInfo::IGNORE_CASE).then_some(if keys.has(KeyInfo::ASCII) {
            Fold::Ascii
        } else if keys.has(KeyInfo::HIGH_BYTES) {
            Fold::Unicode
        } else {
            Fold::IntoAscii
        });
        let characters = WholeCharacters::new(&keys, case.is_some());
        Self { keys, lines: LineEnds::default(), boundary: Boundary::Anywhere, case, characters, margin: 0 }
    }

    /// The same keys within another boundary.
    pub(in crate::find) fn with_boundary(self, boundary: Boundary) -> Self {
        let characters = WholeCharacters::new(&self.keys, self.case.is_some() || boundary == Boundary::Word);
        Self { boundary, characters, ..self }
    }

    /// The same keys in a text whose lines end otherwise.
    pub(in crate::find) fn with_lines(self, lines: LineEnds) -> Self {
        Self { lines, ..self }
    }

    /// The same keys, as those of indicators that need this margin.
    pub(in crate::find) fn with_margin(self, margin: usize) -> Self {
        Self { margin, ..self }
    }

    /// What `prepare` makes of a key, unless it leaves all keys as they are.
    pub(in crate::find) fn folded_key(&self, key: &[u8]) -> Option<Vec<u8>> {
        let mut folded = Vec::new();
        match self.case? {
            Fold::Ascii => folded = key.to_ascii_lowercase(),
            Fold::IntoAscii | Fold::Unicode => fold_into(key, &mut folded),
        }
        Some(folded)
    }

    #[inline]
    pub(in crate::find) fn boundary(&self) -> Boundary {
        self.boundary
    }

    pub(in crate::find) fn ignores_case(&self) -> bool {
        self.case.is_some()
    }

    #[inline]
    pub(in crate::find) fn is_ascii(&self) -> bool {
        self.keys.has(KeyInfo::ASCII)
    }

    /// Whether a match may hold `byte`. It is known only for LF, CR and NUL, and true for the others.
    #[inline]
    pub(in crate::find) fn may_hold(&self, byte: u8) -> bool {
        self.keys.may_hold(byte)
    }

    /// Whether there is a match at every position.
    pub(in crate::find) fn match_everywhere(&self) -> bool {
        self.keys.shortest == 0 && self.boundary == Boundary::Anywhere
    }
}

/// Step 2: from text to blocks.
impl Rules {
    /// Whether [`fold`](Self::fold) rewrites the text, which costs time for each byte of a block.
    pub(in crate::find) fn folds(&self) -> bool {
        self.case.is_some()
    }

    /// How many bytes before a match's start can matter to it.
    #[inline]
    pub(in crate::find) fn look_behind(&self) -> usize {
        self.margin + CONTEXT
    }

    /// How many bytes from a match's start on can matter to it.
    #[inline]
    pub(in crate::find) fn look_ahead(&self) -> usize {
        self.margin + self.key_reach()
    }

    /// The longest text that folds to a key, the context of its check, and as much again for a
    /// character that the block's end cuts.
    #[inline]
    fn key_reach(&self) -> usize {
        self.case.map_or(1, Fold::most_shrinkage) * self.keys.longest as usize + 2 * CONTEXT
    }

    /// `starts` with the margin on both sides. Where no key spans lines, it ends with the line.
    pub(in crate::find) fn widen(&self, text: &[u8], starts: &Range<usize>) -> Range<usize> {
        let (terminator, last) = (self.lines.terminator, starts.end - 1);
        let (from, to) = (starts.start.saturating_sub(self.margin), text.len().min(last + self.margin));
        let within_lines = !self.may_hold(terminator);
        let line_start = rfind_byte(terminator, &text[from..starts.start]).filter(|_| within_lines);
        let line_end = find_byte(terminator, &text[last..to]).filter(|_| within_lines);
        line_start.map_or(self.cut_before(text, from), |at| from + at + 1)
            ..line_end.map_or(to, |at| last + at) + 1
    }

    /// The last place up to `at` where the text can be cut, so that both parts fold as the whole would.
    #[inline]
    pub(in crate::find) fn cut_before(&self, text: &[u8], at: usize) -> usize {
        floor_char_boundary(text, at)
    }

    /// Makes the block for the matches that begin in `starts`, which may include the text's end.
    /// Also returns where the starts that it covers end, which may be a little earlier.
    ///
    /// The block is read in the text itself, unless it has to be folded or has no padding there.
    #[inline]
    pub(in crate::find) fn fold(
        &self,
        text: &[u8],
        starts: Range<usize>,
        level: Level,
        copy: &mut BlockCopy,
    ) -> (Frame, usize) {
        debug_assert!(!starts.is_empty());
        let Range { start: from, end: mut to } = starts;
        let origin = from.saturating_sub(CONTEXT);
        copy.clear();
        let frame = if let Some(case) = self.case {
            to = self.cut_before(text, to).max(from + 1);
            let (body_end, end) = (to.min(text.len()), text.len().min(to + self.key_reach()));
            copy.append(&text[origin..from]);
            case.append(&text[from..body_end], level, copy);
            let starts = from - origin..copy.len + (to - body_end);
            case.append(&text[body_end..end], level, copy);
            Frame { origin, len: copy.len, starts, copied: true }
        } else {
            let end = text.len().min(to + self.key_reach());
            let copied = end + PAD > text.len();
            if copied {
                copy.append(&text[origin..end]);
            }
            Frame { origin, len: end - origin, starts: from - origin..to - origin, copied }
        };
        copy.reserve(PAD);
        (frame, to)
    }
}

/// Step 3: from hits to matches. `text` is the block's, after folding.
impl Rules {
    /// Keeps the hits that are matches. They come and stay ordered by start, then by length.
    #[inline]
    pub(in crate::find) fn check(&self, text: &[u8], hits: &mut Vec<Hit>) {
        if self.can_reject() {
            hits.retain(|hit| self.accepts(text, hit.start as usize, (hit.start + hit.len) as usize));
        }
    }

    /// Whether any hit could fail the check.
    #[inline]
    pub(in crate::find) fn can_reject(&self) -> bool {
        self.boundary != Boundary::Anywhere || self.characters.can_reject()
    }

    /// Whether the matches are exactly the lines that equal a key, so that they can be looked up
    /// without a check.
    #[inline]
    pub(in crate::find) fn match_whole_lines(&self) -> bool {
        self.boundary == Boundary::Line && self.margin == 0
    }

    /// The check of one hit, for the searches that stop at the first match and make no list.
    #[inline]
    pub(in crate::find) fn accepts(&self, text: &[u8], start: usize, end: usize) -> bool {
        self.accepts_start(text, start) && self.accepts_end(text, start, end)
    }

    /// The half of the check that all hits at `start` share.
    #[inline]
    pub(in crate::find) fn accepts_start(&self, text: &[u8], start: usize) -> bool {
        let before = &text[..start];
        let bounded = match self.boundary {
            Boundary::Anywhere => true,
            Boundary::Word => word::accepts_start(before, self.is_ascii()),
            Boundary::Line => line::accepts_start(before, self.lines),
        };
        bounded && self.characters.accepts_start(text, start)
    }

    /// The other half. The end of `text` is always accepted.
    #[inline]
    pub(in crate::find) fn accepts_end(&self, text: &[u8], start: usize, end: usize) -> bool {
        let Some(after @ [_, ..]) = text.get(end..) else { return true };
        let bounded = match self.boundary {
            Boundary::Anywhere => true,
            Boundary::Word => word::accepts_end(after, self.is_ascii()),
            Boundary::Line => line::accepts_end(after, self.lines),
        };
        bounded && self.characters.accepts_end(text, start, end)
    }
}
