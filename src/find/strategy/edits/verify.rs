//! From anchors to candidates: every substring around a piece that is within its key's edits.
//!
//! Of the pieces that a match holds unchanged, there is one that has exactly as many edits before it as
//! pieces (the lemma of PassJoin). So an anchor of piece I looks for I edits to its left, and for up to
//! K − I to its right, and no match is missed.

use std::ops::Range;

use super::diagonals::{After, Before, Kinds, Reach, Symbols, align};
use super::index::{EditSummary, Keys, Posting};
use super::select::Candidate;
use crate::find::engine::Block;
use crate::find::rule::{Folded, Rules};
use crate::simd::{Isa, Kernel, Level, find_byte};
use crate::unicode::{ceil_char_boundary, floor_char_boundary};

/// The anchors whose keys are fetched together.
const BATCH: usize = 128;
/// Keys of fewer bytes than this stay in the cache, and need no prefetching.
const CACHED: usize = 256 << 10;

/// A piece of a key at a place in the block.
#[derive(Clone)]
pub(super) struct Anchor {
    pub posting: Posting,
    pub place: Range<u32>,
    /// The text that a match may take, or in a join has to.
    pub bounds: Range<u32>,
}

/// The lists that a verifier reuses.
#[derive(Default)]
pub(super) struct Lists {
    pub candidates: Vec<Candidate>,
    anchors: Vec<Anchor>,
    reaches: [Vec<Reach>; 2],
    key: Vec<u32>,
    text: Vec<u32>,
    /// For each number of characters in `text`, their bytes.
    lengths: Vec<usize>,
}

pub(super) struct Verifier<'a> {
    pub summary: &'a EditSummary,
    pub keys: Keys<'a>,
    pub rules: &'a Rules,
    pub level: Level,
    pub block: &'a Block<'a>,
    pub folded: Folded<'a>,
    /// Each byte of the block is a character.
    pub is_bytes: bool,
    /// Only these keys count.
    pub wanted: Range<u32>,
    /// More candidates than this end the search.
    pub most: usize,
    /// Where one match in each line will do: the rest of the last line that has one.
    pub settled: Option<Range<u32>>,
    pub verified: u64,
    pub lists: &'a mut Lists,
}

impl Verifier<'_> {
    pub(super) fn begin(&mut self) {
        self.lists.anchors.clear();
        self.lists.candidates.clear();
    }

    /// `None` once the candidates are too many.
    #[inline(always)]
    pub(super) fn add(&mut self, anchor: Anchor) -> Option<()> {
        self.lists.anchors.push(anchor);
        if self.lists.anchors.len() < BATCH { Some(()) } else { self.flush() }
    }

    /// Verifies the anchors that wait.
    #[inline(never)]
    pub(super) fn flush(&mut self) -> Option<()> {
        self.level.run(Verifying(self));
        (self.lists.candidates.len() <= self.most).then_some(())
    }

    #[inline(always)]
    fn verify(&mut self, anchor: &Anchor) {
        let Anchor { posting, place, bounds } = anchor;
        let (key, key_place) = self.keys.locate(posting.key);
        let (piece, most) = (key_place.start + posting.offset as usize, posting.all_edits());
        // Only a damaged file has a piece outside its key.
        let Some(after) = key_place.end.checked_sub(piece + place.len()) else { return };
        // An edit adds at most one character, of at most four bytes.
        let (start, end) = (place.start as usize, place.end as usize);
        let from = (bounds.start as usize).max(start.saturating_sub(posting.offset as usize + 4 * most));
        let to = (bounds.end as usize).min(end + after + 4 * most);
        let text = self.block.padded;
        let is_plain = posting.has(Posting::PLAIN) && (self.is_bytes || text[from..to].is_ascii());
        let kinds =
            Kinds { indels: self.summary.has_indels(), transpositions: self.summary.has_transpositions() };
        let (left_edits, right_edits) = (posting.edits_before(), most - posting.edits_before());
        // The side with more edits is the longer one, and the more likely to fail.
        let left_first = left_edits > right_edits;
        for is_left in [left_first, !left_first] {
            let reaches = &mut self.lists.reaches[usize::from(is_left)];
            match (is_plain, is_left) {
                (true, true) => {
                    let lens = (posting.offset as usize, start - from);
                    align(
                        &Before { key: &key[..piece], text: &text[..start], lens },
                        left_edits,
                        kinds,
                        reaches,
                    );
                }
                (true, false) => {
                    let (key, text, lens) = (&key[piece + place.len()..], &text[end..], (after, to - end));
                    align(&After { key, text, lens }, right_edits, kinds, reaches);
                }
                (false, true) => {
                    self.align_decoded(&key[key_place.start..piece], from..start, true, left_edits, kinds)
                }
                (false, false) => self.align_decoded(
                    &key[piece + place.len()..key_place.end],
                    end..to,
                    false,
                    right_edits,
                    kinds,
                ),
            }
            if self.lists.reaches[usize::from(is_left)].is_empty() {
                return;
            }
        }
        self.combine(anchor);
    }

    /// [`align`] for characters of several bytes and for ambiguous bases. The reaches count bytes.
    #[inline(never)]
    fn align_decoded(
        &mut self,
        key: &[u8],
        mut range: Range<usize>,
        is_left: bool,
        most: usize,
        kinds: Kinds,
    ) {
        let (Lists { reaches, key: key_symbols, text, lengths, .. }, whole) =
            (&mut *self.lists, self.block.text());
        let reaches = &mut reaches[usize::from(is_left)];
        if !self.is_bytes {
            let inner = ceil_char_boundary(whole, range.start)..floor_char_boundary(whole, range.end);
            // A piece that is not valid UTF-8 may occur inside a character.
            let cuts_character = if is_left { inner.end != range.end } else { inner.start != range.start };
            if cuts_character {
                return reaches.clear();
            }
            range = inner;
        }
        key_symbols.clear();
        key_symbols.extend(self.summary.symbols(key).map(|(symbol, _)| symbol));
        text.clear();
        lengths.clear();
        lengths.push(0);
        for (symbol, end) in self.summary.symbols(&whole[range.clone()]) {
            text.push(symbol);
            lengths.push(end);
        }
        if is_left {
            key_symbols.reverse();
            text.reverse();
            lengths.reverse();
            lengths.iter_mut().for_each(|start| *start = range.len() - *start);
        }
        align(
            &Symbols { key: key_symbols, text, is_dna: self.summary.strand().is_some() },
            most,
            kinds,
            reaches,
        );
        reaches.iter_mut().for_each(|(len, _)| *len = lengths[*len]);
    }

    /// Makes a candidate of each reach to the left with each to the right, if the rules accept it.
    #[inline(never)]
    fn combine(&mut self, Anchor { posting, place, bounds }: &Anchor) {
        let [rights, lefts] = std::mem::take(&mut self.lists.reaches);
        let is_join = self.rules.match_whole_values();
        'lefts: for &(before, left_edits) in &lefts {
            if left_edits != posting.edits_before() && !posting.has(Posting::END) {
                continue;
            }
            for &(after, right_edits) in &rights {
                let candidate = Candidate {
                    start: place.start - before as u32,
                    end: place.end + after as u32,
                    key: posting.key,
                    distance: (left_edits + right_edits) as u8,
                };
                let is_match = if is_join {
                    (candidate.start..candidate.end) == *bounds
                } else {
                    self.accepts(candidate)
                };
                if is_match && self.keep(candidate) {
                    break 'lefts;
                }
            }
        }
        self.lists.reaches = [rights, lefts];
    }

    /// Takes a substring whose distance from its key is known without an alignment. `None` once the candidates are
    /// too many.
    #[inline(always)]
    pub(super) fn add_measured(&mut self, candidate: Candidate) -> Option<()> {
        if self.is_wanted(candidate.key, candidate.start) {
            self.verified += 1;
            if self.accepts(candidate) {
                self.keep(candidate);
            }
        }
        (self.lists.candidates.len() <= self.most).then_some(())
    }

    #[inline(always)]
    fn is_wanted(&self, key: u32, at: u32) -> bool {
        self.wanted.contains(&key) && !self.settled.as_ref().is_some_and(|line| line.contains(&at))
    }

    #[inline(always)]
    fn accepts(&self, Candidate { start, end, key, .. }: Candidate) -> bool {
        self.rules.accepts_edited(self.folded, start as usize..end as usize, || self.keys.get(key))
    }

    /// Lists a candidate, and says whether that has settled its line.
    #[inline(always)]
    fn keep(&mut self, candidate: Candidate) -> bool {
        let Some(settled) = &mut self.settled else {
            self.lists.candidates.push(candidate);
            return false;
        };
        if candidate.start as usize >= self.block.starts.end {
            return false;
        }
        self.lists.candidates.push(candidate);
        let rest = &self.block.text()[candidate.end as usize..];
        let rest_of_line = find_byte(self.rules.lines.terminator, rest).unwrap_or(rest.len());
        *settled = candidate.start..candidate.end + rest_of_line as u32;
        true
    }
}

struct Verifying<'a, 'b>(&'a mut Verifier<'b>);

impl Kernel for Verifying<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, _: I) {
        let Self(verifier) = self;
        let (mut anchors, keys) = (std::mem::take(&mut verifier.lists.anchors), verifier.keys);
        if keys.strand_of(0).bytes.len() > CACHED {
            let numbers = || anchors.iter().map(|anchor| anchor.posting.key);
            numbers().for_each(|key| keys.strand_of(key).prefetch_offset(key / 2));
            numbers().for_each(|key| keys.strand_of(key).prefetch_bytes(key / 2));
        }
        for anchor in &anchors {
            if verifier.is_wanted(anchor.posting.key, anchor.place.start) {
                verifier.verified += 1;
                verifier.verify(anchor);
            }
        }
        anchors.clear();
        verifier.lists.anchors = anchors;
    }
}
