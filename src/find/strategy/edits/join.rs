//! Anchors in whole values, as in PassJoin (Li, Deng, Wang and Feng, 2011).
//!
//! If a value is close to a key, one of the key's pieces lies in it, moved by no more than the edits before
//! it. So a few substrings of each value are looked up, and the text is never scanned.

use std::borrow::Cow;
use std::ops::Range;

use super::index::{EditIndex, Posting};
use super::verify::{Anchor, Verifier};
use crate::find::engine::Hit;
use crate::simd::{Isa, Kernel};
use crate::store::prefetch;

/// The lengths of value whose substrings are worked out beforehand.
const LENGTHS: usize = 128;
/// The substrings that are looked up together.
const BATCH: usize = 512;

/// For each length of value, the substrings to look up, in characters.
pub(super) struct JoinProbes(Vec<Vec<Range<u32>>>);

impl JoinProbes {
    pub(super) fn new(index: &EditIndex) -> Self {
        Self((0..LENGTHS).map(|len| Self::find(index, len)).collect())
    }

    fn of(&self, index: &EditIndex, characters: usize) -> Cow<'_, [Range<u32>]> {
        self.0
            .get(characters)
            .map_or_else(|| Self::find(index, characters).into(), |probes| probes[..].into())
    }

    fn find(index: &EditIndex, characters: usize) -> Vec<Range<u32>> {
        let (most, mut probes) = (index.summary.most as usize, Vec::new());
        for cuts in near(&index.cuts, characters, most, |cuts| cuts.characters as usize) {
            let growth = characters as isize - cuts.characters as isize;
            for (before, piece) in cuts.pieces().enumerate() {
                let (left, right) =
                    if index.summary.has_indels() { (before, cuts.edits() - before) } else { (0, 0) };
                let shifts =
                    (-(left as isize)..=left as isize).filter(|shift| shift.abs_diff(growth) <= right);
                let starts = shifts.filter_map(|shift| piece.start.checked_add_signed(shift));
                let fitting = starts.filter(|start| !piece.is_empty() && start + piece.len() <= characters);
                probes.extend(fitting.map(|start| start as u32..(start + piece.len()) as u32));
            }
        }
        probes.sort_unstable_by_key(|probe| (probe.start, probe.end));
        probes.dedup();
        probes
    }
}

/// Those of `sorted` whose length is within `most` of `wanted`.
fn near<T>(sorted: &[T], wanted: usize, most: usize, length: impl Fn(&T) -> usize) -> &[T] {
    let rest = &sorted[sorted.partition_point(|item| length(item) + most < wanted)..];
    &rest[..rest.partition_point(|item| length(item) <= wanted + most)]
}

struct Value {
    place: Range<u32>,
    /// As in a [`Posting`].
    characters: u16,
    signature: u32,
}

impl Value {
    /// False if their lengths, or the characters that only one of them holds, need too many edits.
    #[inline(always)]
    fn may_match(&self, posting: &Posting) -> bool {
        let lacking = (posting.signature & !self.signature).count_ones();
        let extra = (self.signature & !posting.signature).count_ones();
        lacking.max(extra).max(self.characters.abs_diff(posting.characters).into()) as usize
            <= posting.all_edits()
    }
}

/// The lists that a join reuses.
#[derive(Default)]
pub(super) struct Join {
    values: Vec<Value>,
    places: Vec<Hit>,
    pieces: Vec<Hit>,
    offsets: Vec<u32>,
}

impl Join {
    /// Gives `verifier` the anchors of every value that starts in its block.
    pub(super) fn run(
        &mut self,
        index: &EditIndex,
        probes: &JoinProbes,
        verifier: &mut Verifier,
    ) -> Option<()> {
        let (block, summary, most) = (verifier.block, &index.summary, index.summary.most as usize);
        let longest = verifier.rules.keys.longest as usize + 4 * most;
        self.values.clear();
        self.places.clear();
        for place in verifier.rules.values(block).filter(|place| place.len() <= longest) {
            let (text, start) = (&block.padded[place.clone()], place.start as u32);
            let is_bytes = verifier.is_bytes || text.is_ascii();
            let (characters, signature) = summary.measure(text, is_bytes, &mut self.offsets);
            let offset = |character: u32| if is_bytes { character } else { self.offsets[character as usize] };
            let substring = |probe: &Range<u32>| Hit {
                start: start + offset(probe.start),
                len: offset(probe.end) - offset(probe.start),
                id: 0,
            };
            self.places.extend(probes.of(index, characters).iter().map(substring));
            let value = Value {
                place: start..place.end as u32,
                characters: characters.try_into().unwrap_or(u16::MAX),
                signature,
            };
            for &posting in
                near(&index.uncut, value.characters.into(), most, |posting| posting.characters.into())
            {
                // An ambiguous base matches letters that its key does not hold.
                if summary.strand().is_some() || value.may_match(&posting) {
                    verifier.add(Anchor { posting, place: start..start, bounds: value.place.clone() })?;
                }
            }
            self.values.push(value);
            if self.places.len() >= BATCH {
                self.look_up(index, verifier)?;
            }
        }
        self.look_up(index, verifier)
    }

    fn look_up(&mut self, index: &EditIndex, verifier: &mut Verifier) -> Option<()> {
        self.pieces.clear();
        index.pieces.exact.get_many(
            &index.pieces.keys,
            verifier.block.padded,
            &self.places,
            &mut self.pieces,
        );
        self.pieces.iter().for_each(|piece| prefetch(&index.starts, piece.id as usize));
        self.pieces.iter().for_each(|piece| prefetch(index.postings_of(piece.id as usize), 0));
        verifier.level.run(Pairing { join: self, index, verifier })?;
        self.values.clear();
        self.places.clear();
        Some(())
    }
}

/// Makes anchors of the pieces that were found.
struct Pairing<'a, 'b> {
    join: &'a Join,
    index: &'a EditIndex,
    verifier: &'a mut Verifier<'b>,
}

impl Kernel for Pairing<'_, '_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> Option<()> {
        let mut values = self.join.values.iter().peekable();
        for piece in &self.join.pieces {
            while values.next_if(|value| value.place.end <= piece.start).is_some() {}
            let Some(value) = values.peek() else { break };
            for &posting in self.index.postings_of(piece.id as usize) {
                if value.may_match(&posting) {
                    let (place, bounds) = (piece.start..piece.start + piece.len, value.place.clone());
                    self.verifier.add(Anchor { posting, place, bounds })?;
                }
            }
        }
        Some(())
    }
}
