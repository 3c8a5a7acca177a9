//! The rules of one set, combined into the three steps that the strategies call.

use std::ops::Range;

use super::case::{self, Fold};
use super::character::WholeCharacters;
use super::frame::{BlockCopy, Folded, Frame};
use super::key_info::{KeyInfo, KeyOptions};
use super::line::{self, LineEnds};
use super::normalize;
use super::word;
use crate::Result;
use crate::find::dna;
use crate::find::engine::{Block, Hit, PAD};
use crate::find::patterns::Patterns;
use crate::find::semantics::Boundary;
use crate::simd::{Level, find_byte, rfind_byte};
use crate::unicode::folding::Folding;
use crate::unicode::{floor_char_boundary, fold_into, is_invisible, last_char};

/// The most bytes that a check reads on either side of a hit: one UTF-8 character.
const CONTEXT: usize = 4;

/// How much of the text around a match decides it, as a strategy declares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// A match is an occurrence of a key, so the longest key is enough.
    Key,
    /// This many more bytes on each side of the match's start.
    Margin(usize),
    /// A match may differ from its key by up to this many edits, and may lose to a better one further on.
    Edits(usize),
    /// All of the line or value, however long it is.
    WholeValue,
}

/// How a set folds its text, and where its matches may start and end.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    pub keys: KeyInfo,
    pub lines: LineEnds,
    boundary: Boundary,
    /// At most one of the two folds the text, since `normalizing` includes case.
    case: Option<Fold>,
    normalizing: Option<Folding>,
    characters: WholeCharacters,
    reach: Reach,
    /// The most bytes from a match's start on that folding and checking it can read.
    key_reach: usize,
    /// The margin of [`Reach::Margin`], and otherwise 0.
    margin: usize,
    /// No match may hold a line's end.
    within_lines: bool,
}

/// Step 1: the keys of `patterns`, where key `i` is that of pattern `i`, and what the rules must know of them.
pub(crate) fn fold_keys(patterns: &Patterns, options: KeyOptions) -> Result<(Patterns, KeyInfo)> {
    let keys = if let Some(folding) = options.folding() {
        normalize::fold_patterns(patterns, folding)?
    } else if options.dna {
        case::fold_bases(patterns)
    } else if options.ignore_case {
        case::fold_patterns(patterns, options.ascii)?
    } else {
        patterns.clone()
    };
    let info = KeyInfo::of(&keys, options);
    Ok((keys, info))
}

/// The key of one pattern, as [`fold_keys`] will make it.
pub(crate) fn fold_key(pattern: &[u8], options: KeyOptions) -> Vec<u8> {
    let mut key = Vec::with_capacity(pattern.len());
    match options.folding() {
        Some(folding) => folding.fold_into(pattern, &mut key),
        None if options.dna => key.extend(pattern.iter().map(|&letter| dna::fold_in_pattern(letter))),
        None if !options.ignore_case => key.extend_from_slice(pattern),
        None if options.ascii => key.extend(pattern.iter().map(u8::to_ascii_lowercase)),
        None => fold_into(pattern, &mut key),
    }
    key
}

impl Rules {
    /// The rules that find such keys anywhere, for a strategy with this reach.
    pub(crate) fn new(keys: KeyInfo, reach: Reach) -> Self {
        let normalizing = keys.options().folding();
        let case =
            (keys.has(KeyInfo::IGNORE_CASE) && normalizing.is_none()).then_some(if keys.has(KeyInfo::DNA) {
                Fold::Bases
            } else if keys.has(KeyInfo::ASCII) {
                Fold::Ascii
            } else if keys.has(KeyInfo::HIGH_BYTES) {
                Fold::Unicode
            } else {
                Fold::IntoAscii
            });
        let characters = WholeCharacters::new(&keys, case.is_some() || normalizing.is_some());
        // Each edit may add a character, and may let one more match take this one's place.
        let edits = if let Reach::Edits(edits) = reach { edits } else { 0 };
        let longest = (keys.longest as usize + CONTEXT * edits) * (edits + 1);
        Self {
            keys,
            lines: LineEnds::default(),
            boundary: Boundary::Anywhere,
            case,
            normalizing,
            characters,
            reach,
            // The check reads one more character, and the block's end may cut another.
            key_reach: case.map_or(1, Fold::most_shrinkage) * longest + 2 * CONTEXT,
            margin: if let Reach::Margin(margin) = reach { margin } else { 0 },
            within_lines: false,
        }
    }

    /// The same keys within another boundary.
    pub(crate) fn with_boundary(self, boundary: Boundary) -> Self {
        let is_word = matches!(boundary, Boundary::Word | Boundary::UnspacedWord);
        let characters = WholeCharacters::new(&self.keys, self.folds() || is_word);
        let rules = Self {
            boundary,
            characters,
            normalizing: self.keys.options().folding(),
            within_lines: false,
            ..self
        };
        if boundary == Boundary::Line { rules.with_lines(self.lines) } else { rules }
    }

    /// The same keys within lines that end as `lines` says. A line's end is then no white space.
    pub(crate) fn with_lines(self, lines: LineEnds) -> Self {
        let normalizing = self
            .keys
            .options()
            .folding()
            .map(|normalizing| normalizing.within_lines(lines.terminator, lines.crlf));
        Self { lines, normalizing, within_lines: true, ..self }
    }

    /// The same keys, within lines if `other` is.
    #[inline]
    pub(crate) fn within_the_lines_of(self, other: &Self) -> Self {
        if other.within_lines { self.with_lines(other.lines) } else { self }
    }

    /// `key` with its case folded, or `None` if case counts.
    pub(crate) fn folded_key(&self, key: &[u8]) -> Option<Vec<u8>> {
        self.case.map(|_| fold_key(key, self.keys.options()))
    }

    #[inline]
    pub(crate) fn boundary(&self) -> Boundary {
        self.boundary
    }

    #[inline]
    pub(crate) fn is_ascii(&self) -> bool {
        self.keys.has(KeyInfo::ASCII)
    }

    /// Whether a match may hold `byte`. It is known only for LF, CR and NUL, and true for the others.
    #[inline]
    pub(crate) fn may_hold(&self, byte: u8) -> bool {
        let is_in_key =
            || self.keys.may_hold(byte) || self.normalizing.is_some_and(|it| it.collapses_byte(byte));
        match self.reach {
            Reach::Key | Reach::Margin(_) => is_in_key(),
            _ if self.within_lines && byte == self.lines.terminator => false,
            Reach::Edits(0) => is_in_key(),
            Reach::Edits(_) | Reach::WholeValue => true,
        }
    }

    #[inline]
    pub(crate) fn reach(&self) -> Reach {
        self.reach
    }

    /// Whether there is a match at every position.
    pub(crate) fn match_everywhere(&self) -> bool {
        self.keys.shortest == 0 && self.boundary == Boundary::Anywhere && self.reach == Reach::Key
    }
}

/// Step 2: from text to blocks.
impl Rules {
    /// Whether [`fold`](Self::fold) rewrites the text, which costs time for each byte of a block.
    pub(crate) fn folds(&self) -> bool {
        self.case.is_some() || self.normalizing.is_some()
    }

    /// How many bytes before a match's start can matter to it.
    #[inline]
    pub(crate) fn look_behind(&self) -> usize {
        self.margin + CONTEXT
    }

    /// How many bytes from a match's start on can matter to it. With `normalizing`, these are folded bytes.
    #[inline]
    pub(crate) fn look_ahead(&self) -> usize {
        self.margin + self.key_reach
    }

    /// `starts` with the margin on both sides. Where no key spans lines, it ends with the line.
    pub(crate) fn widen(&self, text: &[u8], starts: &Range<usize>) -> Range<usize> {
        let (terminator, last) = (self.lines.terminator, starts.end - 1);
        let (from, to) = (starts.start.saturating_sub(self.margin), text.len().min(last + self.margin));
        let within_lines = !self.may_hold(terminator);
        let line_start = rfind_byte(terminator, &text[from..starts.start]).filter(|_| within_lines);
        let line_end = find_byte(terminator, &text[last..to]).filter(|_| within_lines);
        line_start.map_or(floor_char_boundary(text, from), |at| from + at + 1)
            ..line_end.map_or(to, |at| last + at) + 1
    }

    /// The end of the starts in `text` whose matches no later byte can change. The bytes after
    /// it are scanned again later, so it stays at `from` until it can move by as many as those are.
    pub(crate) fn decided(&self, text: &[u8], from: usize) -> usize {
        let ahead = match self.normalizing {
            None => self.look_ahead(),
            Some(folding) => {
                let decided = normalize::before_units(folding, text, from, self.look_ahead());
                text.len().saturating_sub(decided.unwrap_or(from))
            }
        };
        if text.len() < from + 2 * ahead {
            from
        } else {
            floor_char_boundary(text, text.len() - ahead).max(from)
        }
    }

    /// The end of the value that goes on at `at`. Unless a search is within lines, all of the text is one value.
    #[inline]
    pub(crate) fn value_end(&self, text: &[u8], at: usize) -> usize {
        let len = self.within_lines.then(|| find_byte(self.lines.terminator, &text[at..])).flatten();
        len.map_or(text.len(), |len| at + len)
    }

    /// The start of the value that goes on after `text`.
    #[inline]
    pub(crate) fn value_start(&self, text: &[u8]) -> usize {
        self.within_lines.then(|| rfind_byte(self.lines.terminator, text)).flatten().map_or(0, |at| at + 1)
    }

    /// A line without the CR of its CRLF, if it has one.
    #[inline]
    pub(crate) fn without_cr<'a>(&self, line: &'a [u8]) -> Option<&'a [u8]> {
        line.strip_suffix(b"\r")
            .filter(|_| self.within_lines && self.lines.crlf && self.lines.terminator == b'\n')
    }

    /// Folds all of one value into `copy`, for [`Folded::of_value`].
    pub(crate) fn fold_value(&self, value: &[u8], level: Level, copy: &mut BlockCopy) {
        copy.clear();
        match (self.case, self.normalizing) {
            (Some(case), _) => case.append(value, level, copy),
            (_, Some(folding)) => normalize::append(folding, value, level, copy),
            _ => copy.append(value),
        }
        copy.reserve(PAD);
    }

    /// Makes the block for the matches that begin in `starts`, which may include the text's end.
    /// Also returns where the starts that it covers end, which is the nearest place that it can cut at.
    ///
    /// The block is read in the text itself, unless it has to be folded or has no padding there.
    #[inline]
    pub(crate) fn fold(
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
            to = floor_char_boundary(text, to).max(from + 1);
            let (body_end, end) = (to.min(text.len()), text.len().min(to + self.key_reach));
            copy.append(&text[origin..from]);
            case.append(&text[from..body_end], level, copy);
            let starts = from - origin..copy.len + (to - body_end);
            case.append(&text[body_end..end], level, copy);
            Frame { origin, len: copy.len, starts, copied: true, looked_ahead: 0 }
        } else if let Some(folding) = self.normalizing {
            let body_end = normalize::next_unit(folding, text, to.min(text.len()), 0);
            let end = normalize::next_unit(folding, text, body_end, self.key_reach);
            to = to.max(body_end);
            if end + PAD <= text.len() && normalize::leaves_unchanged(folding, &text[from..end]) {
                let starts = from - origin..to - origin;
                return (Frame { origin, len: end - origin, starts, copied: false, looked_ahead: 0 }, to);
            }
            copy.append(&text[origin..from]);
            normalize::append(folding, &text[from..body_end], level, copy);
            let starts = from - origin..copy.len + (to - body_end);
            normalize::append(folding, &text[body_end..end], level, copy);
            Frame { origin, len: copy.len, starts, copied: true, looked_ahead: end - body_end }
        } else {
            let end = text.len().min(to + self.key_reach);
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
    pub(crate) fn check(&self, text: Folded, hits: &mut Vec<Hit>) {
        if self.boundary != Boundary::Anywhere || self.characters.can_reject() || text.has_compound_units {
            hits.retain(|hit| self.accepts(text, hit.start as usize, (hit.start + hit.len) as usize));
        }
    }

    /// Whether any hit could fail the check.
    #[inline]
    pub(crate) fn can_reject(&self) -> bool {
        self.boundary != Boundary::Anywhere || self.characters.can_reject() || self.normalizing.is_some()
    }

    /// Whether a match has to be a whole line, or the whole text.
    #[inline]
    pub(crate) fn match_whole_values(&self) -> bool {
        matches!(self.boundary, Boundary::Line | Boundary::Whole)
    }

    /// Those values that start in `block`. The last may be cut short by its end.
    pub(crate) fn values<'a>(&self, block: &Block<'a>) -> impl Iterator<Item = Range<usize>> + use<'a> {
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

    /// The check of a substring that is within the edits of `key`. Only words need the key, whose load may miss the cache.
    pub(crate) fn accepts_edited<'k>(
        &self,
        text: Folded,
        range: Range<usize>,
        key: impl FnOnce() -> &'k [u8],
    ) -> bool {
        let found = &text.bytes[range.clone()];
        let Some(last) = range.clone().last() else { return false };
        let ends_line = || {
            find_byte(self.lines.terminator, found).is_some()
                || line::accepts_end(&text.bytes[last..], self.lines)
        };
        let is_words = matches!(self.boundary, Boundary::Word | Boundary::UnspacedWord);
        self.accepts(text, range.start, range.end)
            && !(self.within_lines && ends_line())
            && (!is_words || word::has_ends_like(found, key(), self.is_ascii()))
    }

    /// The check of one hit, for the searches that stop at the first match and make no list.
    #[inline]
    pub(crate) fn accepts(&self, text: Folded, start: usize, end: usize) -> bool {
        self.accepts_start(text, start) && self.accepts_end(text, start, end)
    }

    /// The half of the check that all hits at `start` share.
    #[inline]
    pub(crate) fn accepts_start(&self, text: Folded, start: usize) -> bool {
        let Some((words, at)) = self.place_of_words(text, start) else { return false };
        let bounded = match self.boundary {
            Boundary::Anywhere => true,
            Boundary::Word => word::accepts_start(self.visible_end(&words[..at]), self.is_ascii()),
            Boundary::UnspacedWord => {
                word::accepts_start(self.visible_end(&words[..at]), self.is_ascii())
                    || word::parts_unspaced(words, at)
            }
            Boundary::Line => line::accepts_start(&text.bytes[..start], self.lines),
            Boundary::Whole => start == 0,
        };
        bounded && self.characters.accepts_start(text.bytes, start)
    }

    /// `text` without the ignored characters at its end, so that a soft hyphen begins no word.
    #[inline(always)]
    fn visible_end<'a>(&self, mut text: &'a [u8]) -> &'a [u8] {
        while self.keys.has(KeyInfo::IGNORE_TYPOGRAPHY)
            && let Some(last) = last_char(text).filter(|&c| is_invisible(c))
        {
            text = &text[..text.len() - last.len_utf8()];
        }
        text
    }

    /// The other half. The end of `text` is always accepted.
    #[inline]
    pub(crate) fn accepts_end(&self, text: Folded, start: usize, end: usize) -> bool {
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
    pub(crate) fn may_end_within(&self, key: &[u8], len: usize) -> bool {
        // A character cut off by the key's end counts as no word character, so it is accepted.
        self.normalizing.is_some() || self.accepts_end(Folded::unmoved(key), 0, len)
    }

    /// The text in which words are told apart, and the place of `at` in it. Normalising may turn a sign
    /// such as `™` into letters, so that is the original. `None` if no match may begin or end there.
    #[inline(always)]
    fn place_of_words<'a>(&self, text: Folded<'a>, at: usize) -> Option<(&'a [u8], usize)> {
        let needs_original = |_: &Folding| text.has_compound_units || self.boundary != Boundary::Anywhere;
        let Some(folding) = self.normalizing.filter(needs_original) else { return Some((text.bytes, at)) };
        let at = text.map.exact(at).filter(|&at| at <= text.original.len())?;
        (!folding.parts_a_letter(text.original, at)).then_some((text.original, at))
    }
}
