//! The rules of one set, combined into the three steps that the rest of `find` calls.

use std::ops::Range;

use super::case::{self, Fold};
use super::character::WholeCharacters;
use super::frame::{BlockCopy, Folded, Frame};
use super::human;
use super::key_info::{KeyInfo, KeyOptions};
use super::line::{self, LineEnds};
use super::word;
use crate::Result;
use crate::find::block::{Block, Hit, PAD};
use crate::find::patterns::Patterns;
use crate::find::semantics::Boundary;
use crate::simd::{Level, find_byte, rfind_byte};
use crate::unicode::folding::Folding;
use crate::unicode::{floor_char_boundary, fold_into};

/// The most bytes that a check reads on either side of a hit: one UTF-8 character.
const CONTEXT: usize = 4;

/// What counts as a match of a set's patterns.
#[derive(Clone, Copy)]
pub(in crate::find) struct Rules {
    pub keys: KeyInfo,
    pub lines: LineEnds,
    boundary: Boundary,
    /// At most one of the two folds the text, since `human` includes case.
    case: Option<Fold>,
    human: Option<Folding>,
    characters: WholeCharacters,
    /// For indicators, the bytes on each side of a start that decide what matches there. Otherwise 0.
    margin: usize,
    /// For the rule of edits, the most that a key is allowed.
    edits: Option<usize>,
    /// No match may hold a line's end.
    within_lines: bool,
}

/// Step 1: from patterns to keys.
impl Rules {
    /// The keys of `patterns`, and the rules that find them anywhere. Key `i` is that of pattern `i`.
    pub(in crate::find) fn prepare(patterns: &Patterns, options: KeyOptions) -> Result<(Patterns, Self)> {
        let keys = if let Some(folding) = options.folding() {
            human::fold_patterns(patterns, folding)?
        } else if options.dna {
            case::fold_bases(patterns)
        } else if options.ignore_case {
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
        let human = keys.options().folding();
        let case = (keys.has(KeyInfo::IGNORE_CASE) && human.is_none()).then_some(if keys.has(KeyInfo::DNA) {
            Fold::Bases
        } else if keys.has(KeyInfo::ASCII) {
            Fold::Ascii
        } else if keys.has(KeyInfo::HIGH_BYTES) {
            Fold::Unicode
        } else {
            Fold::IntoAscii
        });
        let characters = WholeCharacters::new(&keys, case.is_some() || human.is_some());
        Self {
            keys,
            lines: LineEnds::default(),
            boundary: Boundary::Anywhere,
            case,
            human,
            characters,
            margin: 0,
            edits: None,
            within_lines: false,
        }
    }

    /// The same keys within another boundary.
    pub(in crate::find) fn with_boundary(self, boundary: Boundary) -> Self {
        let is_word = matches!(boundary, Boundary::Word | Boundary::UnspacedWord);
        let characters = WholeCharacters::new(&self.keys, self.folds() || is_word);
        let rules =
            Self { boundary, characters, human: self.keys.options().folding(), within_lines: false, ..self };
        if boundary == Boundary::Line { rules.with_lines(self.lines) } else { rules }
    }

    /// The same keys within lines that end as `lines` says. A line's end is then no white space.
    pub(in crate::find) fn with_lines(self, lines: LineEnds) -> Self {
        let human =
            self.keys.options().folding().map(|human| human.within_lines(lines.terminator, lines.crlf));
        Self { lines, human, within_lines: true, ..self }
    }

    /// The same keys, as those of indicators that need this margin.
    pub(in crate::find) fn with_margin(self, margin: usize) -> Self {
        Self { margin, ..self }
    }

    /// The same keys, as those of the rule of edits, which allows one of them so many.
    pub(in crate::find) fn with_edits(self, most: Option<usize>) -> Self {
        Self { edits: most, ..self }
    }

    /// What `prepare` makes of a key, unless it leaves all keys as they are.
    pub(in crate::find) fn folded_key(&self, key: &[u8]) -> Option<Vec<u8>> {
        let mut folded = Vec::new();
        match self.case? {
            Fold::Ascii => folded = key.to_ascii_lowercase(),
            Fold::Bases => folded.extend(key.iter().map(|&byte| super::dna::fold(byte))),
            Fold::IntoAscii | Fold::Unicode => fold_into(key, &mut folded),
        }
        Some(folded)
    }

    #[inline]
    pub(in crate::find) fn boundary(&self) -> Boundary {
        self.boundary
    }

    #[inline]
    pub(in crate::find) fn is_ascii(&self) -> bool {
        self.keys.has(KeyInfo::ASCII)
    }

    /// Whether a match may hold `byte`. It is known only for LF, CR and NUL, and true for the others.
    #[inline]
    pub(in crate::find) fn may_hold(&self, byte: u8) -> bool {
        if self.edits.is_some() && self.within_lines && byte == self.lines.terminator {
            return false;
        }
        self.edits > Some(0)
            || self.keys.may_hold(byte)
            || self.human.is_some_and(|human| human.collapses_byte(byte))
    }

    /// Whether there is a match at every position.
    pub(in crate::find) fn match_everywhere(&self) -> bool {
        self.keys.shortest == 0 && self.boundary == Boundary::Anywhere && self.edits.is_none()
    }
}

/// Step 2: from text to blocks.
impl Rules {
    /// Whether [`fold`](Self::fold) rewrites the text, which costs time for each byte of a block.
    pub(in crate::find) fn folds(&self) -> bool {
        self.case.is_some() || self.human.is_some()
    }

    /// How many bytes before a match's start can matter to it.
    #[inline]
    pub(in crate::find) fn look_behind(&self) -> usize {
        self.margin + CONTEXT
    }

    /// How many bytes from a match's start on can matter to it. With `human`, these are folded bytes.
    #[inline]
    pub(in crate::find) fn look_ahead(&self) -> usize {
        self.margin + self.key_reach()
    }

    /// The longest text that folds to a key, the context of its check, and as much again for a
    /// character that the block's end cuts. With edits, each adds a character and a further match.
    #[inline]
    fn key_reach(&self) -> usize {
        let edits = self.edits.unwrap_or(0);
        let longest = (self.keys.longest as usize + CONTEXT * edits) * (edits + 1);
        self.case.map_or(1, Fold::most_shrinkage) * longest + 2 * CONTEXT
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

    /// The end of the starts in `text` whose matches no later byte can change. The bytes after
    /// it are scanned again later, so it stays at `from` until it can move by as many as those are.
    pub(in crate::find) fn decided(&self, text: &[u8], from: usize) -> usize {
        let ahead = match self.human {
            None => self.look_ahead(),
            Some(folding) => {
                let earliest = from.max(text.len().saturating_sub(human::LONGEST_REACH));
                text.len()
                    - human::before_units(folding, text, earliest, self.look_ahead())
                        .unwrap_or(earliest.min(text.len()))
            }
        };
        if text.len() < from + 2 * ahead { from } else { self.cut_before(text, text.len() - ahead).max(from) }
    }

    /// The last place up to `at` where the text can be cut, so that both parts fold as the whole would.
    #[inline]
    fn cut_before(&self, text: &[u8], at: usize) -> usize {
        floor_char_boundary(text, at)
    }

    /// Makes the block for the matches that begin in `starts`, which may include the text's end.
    /// Also returns where the starts that it covers end, which is the nearest place that it can cut at.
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
            Frame { origin, len: copy.len, starts, copied: true, looked_ahead: 0 }
        } else if let Some(folding) = self.human {
            let body_end = human::next_unit(folding, text, to.min(text.len()), 0);
            let end = human::next_unit(folding, text, body_end, self.key_reach());
            to = to.max(body_end);
            if end + PAD <= text.len() && human::leaves_unchanged(folding, &text[from..end]) {
                let starts = from - origin..to - origin;
                return (Frame { origin, len: end - origin, starts, copied: false, looked_ahead: 0 }, to);
            }
            copy.append(&text[origin..from]);
            human::append(folding, &text[from..body_end], level, copy);
            let starts = from - origin..copy.len + (to - body_end);
            human::append(folding, &text[body_end..end], level, copy);
            Frame { origin, len: copy.len, starts, copied: true, looked_ahead: end - body_end }
        } else {
            let end = text.len().min(to + self.key_reach());
            let copied = end + PAD > text.len();
            if copied {
                copy.append(&text[origin..end]);
            }
            Frame { origin, len: end - origin, starts: from - origin..to - origin, copied, looked_ahead: 0 }
        };
        copy.reserve(PAD);
        (frame, to)
    }
}

/// Step 3: from hits to matches.
impl Rules {
    /// Keeps the hits that are matches. They come and stay ordered by start, then by length.
    #[inline]
    pub(in crate::find) fn check(&self, text: Folded, hits: &mut Vec<Hit>) {
        if self.boundary != Boundary::Anywhere || self.characters.can_reject() || text.has_compound_units {
            hits.retain(|hit| self.accepts(text, hit.start as usize, (hit.start + hit.len) as usize));
        }
    }

    /// Whether any hit could fail the check.
    #[inline]
    pub(in crate::find) fn can_reject(&self) -> bool {
        self.boundary != Boundary::Anywhere || self.characters.can_reject() || self.human.is_some()
    }

    /// Whether the matches are exactly the lines that equal a key, so that they can be looked up
    /// without a check.
    #[inline]
    pub(in crate::find) fn match_whole_lines(&self) -> bool {
        self.boundary == Boundary::Line && self.margin == 0 && self.edits.is_none()
    }

    /// Whether a match has to be a whole line, or the whole text.
    #[inline]
    pub(in crate::find) fn match_whole_values(&self) -> bool {
        matches!(self.boundary, Boundary::Line | Boundary::Whole)
    }

    /// Those values that start in `block`. The last may be cut short by its end.
    pub(in crate::find) fn values<'a>(
        &self,
        block: &Block<'a>,
    ) -> impl Iterator<Item = Range<usize>> + use<'a> {
        let (text, starts, LineEnds { terminator, crlf }) = (block.text(), block.starts.clone(), self.lines);
        let are_lines = self.boundary == Boundary::Line;
        let end_from = move |at: usize| {
            are_lines.then(|| find_byte(terminator, &text[at..])).flatten().map_or(text.len(), |len| at + len)
        };
        let mut start = starts.start.checked_sub(1).map_or(0, |before| end_from(before) + 1);
        std::iter::from_fn(move || {
            let line = (start < starts.end).then(|| start..end_from(start))?;
            start = line.end + 1;
            Some(line.start..line.end - usize::from(are_lines && crlf && text[line].ends_with(b"\r")))
        })
    }

    /// The check of a substring that is within the edits of `key`.
    pub(in crate::find) fn accepts_edited(&self, text: Folded, range: Range<usize>, key: &[u8]) -> bool {
        let found = &text.bytes[range.clone()];
        let Some(last) = range.clone().last() else { return false };
        let ends_line = || {
            find_byte(self.lines.terminator, found).is_some()
                || line::accepts_end(&text.bytes[last..], self.lines)
        };
        let is_words = matches!(self.boundary, Boundary::Word | Boundary::UnspacedWord);
        self.accepts(text, range.start, range.end)
            && !(self.within_lines && ends_line())
            && (!is_words || word::has_ends_like(found, key, self.is_ascii()))
    }

    /// The check of one hit, for the searches that stop at the first match and make no list.
    #[inline]
    pub(in crate::find) fn accepts(&self, text: Folded, start: usize, end: usize) -> bool {
        self.accepts_start(text, start) && self.accepts_end(text, start, end)
    }

    /// The half of the check that all hits at `start` share.
    #[inline]
    pub(in crate::find) fn accepts_start(&self, text: Folded, start: usize) -> bool {
        let Some((words, at)) = self.place_of_words(text, start) else { return false };
        let bounded = match self.boundary {
            Boundary::Anywhere => true,
            Boundary::Word => word::accepts_start(&words[..at], self.is_ascii()),
            Boundary::UnspacedWord => {
                word::accepts_start(&words[..at], self.is_ascii()) || word::parts_unspaced(words, at)
            }
            Boundary::Line => line::accepts_start(&text.bytes[..start], self.lines),
            Boundary::Whole => start == 0,
        };
        bounded && self.characters.accepts_start(text.bytes, start)
    }

    /// The other half. The end of `text` is always accepted.
    #[inline]
    pub(in crate::find) fn accepts_end(&self, text: Folded, start: usize, end: usize) -> bool {
        let Some(after @ [_, ..]) = text.bytes.get(end..) else { return true };
        let Some((words, at)) = self.place_of_words(text, end) else { return false };
        let bounded = match self.boundary {
            Boundary::Anywhere => true,
            Boundary::Word => word::accepts_end(&words[at..], self.is_ascii()),
            Boundary::UnspacedWord => {
                word::accepts_end(&words[at..], self.is_ascii()) || word::parts_unspaced(words, at)
            }
            Boundary::Line => line::accepts_end(after, self.lines),
            Boundary::Whole => false,
        };
        bounded && self.characters.accepts_end(text.bytes, start, end)
    }

    /// Whether a match may end after the first `len` bytes of `key`, in some text that holds all of it.
    pub(in crate::find) fn may_end_within(&self, key: &[u8], len: usize) -> bool {
        // A character cut off by the key's end counts as no word character, so it is accepted.
        self.human.is_some() || self.accepts_end(Folded::unmoved(key), 0, len)
    }

    /// The text in which words are told apart, and the place of `at` in it. Normalising may turn a sign
    /// such as `™` into letters, so that is the original. `None` if no match may begin or end there.
    #[inline(always)]
    fn place_of_words<'a>(&self, text: Folded<'a>, at: usize) -> Option<(&'a [u8], usize)> {
        let needs_original = |_: &Folding| text.has_compound_units || self.boundary != Boundary::Anywhere;
        let Some(folding) = self.human.filter(needs_original) else { return Some((text.bytes, at)) };
        let at = text.map.exact(at).filter(|&at| at <= text.original.len())?;
        (!folding.parts_a_letter(text.original, at)).then_some((text.original, at))
    }
}
