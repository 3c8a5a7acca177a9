//! Cutting the keys into pieces, and deciding which keys are scanned for instead.

use std::collections::BTreeMap;
use std::ops::Range;

use super::cuts::{Cuts, SAMPLE};
use super::index::{EditIndex, EditSummary, Keys, Posting};
use super::lanes::LANES;
use crate::Result;
use crate::find::dna::{self, Strand};
use crate::find::engine::{Algorithm, ExactTable, entropy};
use crate::find::keys::KeyIndex;
use crate::find::matching::Matching;
use crate::find::patterns::{Collector, Patterns};
use crate::store::Growing;
use crate::store::{Buffer, Room, collected};

/// The keys of fewer characters than this are counted in an array.
const SHORT_KEY: usize = 128;

/// About the cycles for finding and verifying one anchor, and for scanning one byte with one group of lanes.
const COST_OF_AN_ANCHOR: f64 = 130.0;
const COST_OF_A_GROUP: f64 = 11.0;

#[cfg(test)]
thread_local! {
    /// Has all keys scanned for, or as few as possible, whatever that costs.
    pub(crate) static FORCED_SCAN: std::cell::Cell<Option<bool>> = const { std::cell::Cell::new(None) };
}

impl EditIndex {
    /// A block looks many times this far ahead, and its offsets have 32 bits.
    pub(super) const LONGEST_KEY: usize = 1 << 20;

    /// The index of those `keys` whose numbers are in `distinct`.
    pub(super) fn build(keys: &Patterns, distinct: &[u32], matching: &Matching) -> Result<Self> {
        let strand = matching.strands();
        let summary = EditSummary::new(matching.allowance(), strand, matching.key_options().ascii);
        let strands = strand.unwrap_or(Strand::Forward);
        let reversed =
            if strands.has(true) { dna::reverse_complements(keys) } else { Collector::default().finish() };
        let both = |id: &u32| [2 * id, 2 * id + 1].into_iter().filter(|key| strands.has(key % 2 == 1));
        let numbers: Vec<u32> = collected(distinct.iter().flat_map(both));
        let chance = if strand.is_some() { 0.25 } else { (-entropy(keys, distinct)).exp2() };
        let mut cutter = Cutter::new(summary, Keys([keys.view(), reversed.view()]), &numbers, chance);

        // The keys whose pieces are common come last, since the engine may have to do without them.
        let (mut common, mut cost_as_pieces) = (Vec::new(), 0.0);
        for &key in &numbers {
            let cost = cutter.cut(key);
            if cost * LANES as f64 <= COST_OF_A_GROUP {
                cutter.add_pieces(0)?;
            } else {
                common.make_room(1);
                common.push(key);
                cost_as_pieces += cost;
            }
        }
        let scans = cost_as_pieces > COST_OF_A_GROUP * common.len().div_ceil(LANES) as f64;
        let (mut searched, mut scanned) = (cutter.postings.len(), Vec::new());
        for &key in &common {
            cutter.cut(key);
            cutter.add_pieces(if scans { Posting::SCANNED } else { 0 })?;
            scanned.extend(scans.then(|| cutter.end_of_key()));
        }
        if !scans {
            searched = cutter.postings.len();
        }

        let Cutter { mut summary, cuts, pieces, postings, mut uncut, .. } = cutter;
        summary.searched = searched as u32;
        uncut.sort_by_key(|posting| posting.characters);
        let (pieces, mut firsts) = (pieces.finish(), Buffer::<u32>::zeroed(postings.len()));
        let (exact, _) = ExactTable::build_noting(&pieces, |piece, first| firsts[piece as usize] = first);
        let (starts, postings) = by_first_piece(&postings, &firsts);
        let mut pieces = KeyIndex::new(pieces, exact, Algorithm::Auto);
        pieces.search_only(move |piece| piece < summary.searched);
        Ok(Self {
            summary,
            cuts: cuts.into(),
            pieces,
            starts: starts.into(),
            postings: postings.into(),
            scanned: scanned.into(),
            uncut: uncut.into(),
            reversed,
        })
    }
}

/// A counting sort of `postings` by the first piece that equals theirs. Also gives where each piece's begin.
fn by_first_piece(postings: &[Posting], firsts: &[u32]) -> (Buffer<u32>, Buffer<Posting>) {
    let (mut ends, mut sorted) = (Buffer::<u32>::zeroed(postings.len() + 1), Buffer::zeroed(postings.len()));
    firsts.iter().for_each(|&first| ends[first as usize] += 1);
    for piece in 1..ends.len() {
        ends[piece] += ends[piece - 1];
    }
    for (&posting, &first) in postings.iter().zip(firsts).rev() {
        ends[first as usize] -= 1;
        sorted[ends[first as usize] as usize] = posting;
    }
    (ends, sorted)
}

struct Cutter<'a> {
    summary: EditSummary,
    keys: Keys<'a>,
    cuts: Vec<Cuts>,
    /// For each length in bytes, the chance that a piece occurs at some place of the text.
    chances: [f64; 32],
    /// Of the key that was cut last: what all its postings share, and its pieces, in bytes.
    posting: Posting,
    places: Vec<Range<usize>>,
    is_ambiguous: bool,
    offsets: Vec<u32>,
    /// Piece `p` is that of posting `p`.
    pieces: Collector,
    postings: Growing<Posting>,
    uncut: Vec<Posting>,
}

impl<'a> Cutter<'a> {
    /// Chooses the cuts for the keys `numbers`. Two bytes are equal by `chance`.
    fn new(summary: EditSummary, keys: Keys<'a>, numbers: &[u32], chance: f64) -> Self {
        // For each length, its number of keys and a reservoir sample of them. Most are found without a search.
        let (mut short, mut long) = (vec![(0, Vec::new()); SHORT_KEY], BTreeMap::new());
        let (mut random, mut bytes) = (fastrand::Rng::with_seed(1), 0);
        for &number in numbers {
            let key = keys.get(number);
            let length = if summary.is_bytes(key) { key.len() } else { summary.symbols(key).count() };
            let (count, sample) = short.get_mut(length).unwrap_or_else(|| long.entry(length).or_default());
            (*count, bytes) = (*count + 1, bytes + key.len() as u64);
            if sample.len() < SAMPLE {
                sample.push(number);
            } else if let Some(slot) = sample.get_mut(random.usize(..*count)) {
                *slot = number;
            }
        }
        let classes = short.into_iter().enumerate().filter(|(_, (count, _))| *count > 0).chain(long);
        let mut all_pieces = 0;
        let cut = |(characters, (count, sample)): (usize, (usize, Vec<u32>))| {
            let mut cuts =
                Cuts::even(characters, edits_for(&summary, characters), summary.has_transpositions())?;
            all_pieces += count * (cuts.edits() + 1);
            if cuts.edits() > 0 && count >= 4 {
                let symbols = |&key: &u32| summary.symbols(keys.get(key)).map(|(symbol, _)| symbol).collect();
                cuts.avoid_crowds(&sample.iter().map(symbols).collect::<Vec<_>>(), count, chance);
            }
            Some(cuts)
        };
        let cuts = classes.filter_map(cut).collect();
        let (mut pieces, postings) = (Collector::default(), Growing::with_capacity(all_pieces));
        pieces.expect(bytes);
        let (posting, places, is_ambiguous, offsets, uncut) = Default::default();
        let chances = std::array::from_fn(|len| chance.powi(len as i32));
        Self { summary, keys, cuts, chances, posting, places, is_ambiguous, offsets, pieces, postings, uncut }
    }

    /// Cuts one key, and returns the cycles that its pieces are expected to cost for a byte of text.
    fn cut(&mut self, key: u32) -> f64 {
        let (summary, bytes) = (&mut self.summary, self.keys.get(key));
        let is_bytes = summary.is_bytes(bytes);
        self.is_ambiguous = summary.strand().is_some() && !bytes.iter().all(|&base| dna::is_plain(base));
        let (characters, signature) = summary.measure(bytes, is_bytes, &mut self.offsets);
        let edits = edits_for(summary, characters);
        summary.most = summary.most.max(edits as u32);
        if characters <= edits {
            summary.too_short = summary.too_short.min(key / 2);
        }
        self.posting = Posting {
            key,
            offset: 0,
            signature,
            characters: characters.try_into().unwrap_or(u16::MAX),
            edits: (edits as u8) << 4,
            flags: if is_bytes && !self.is_ambiguous { Posting::PLAIN } else { 0 },
        };
        self.places.clear();
        if let Ok(class) = self.cuts.binary_search_by_key(&characters, |cuts| cuts.characters as usize) {
            self.places.extend(self.cuts[class].pieces().map(|piece| match () {
                () if self.is_ambiguous => dna::plainest_stretch(bytes, piece),
                () if is_bytes => piece,
                () => self.offsets[piece.start] as usize..self.offsets[piece.end] as usize,
            }));
        }
        if self.places.is_empty() || self.places.iter().any(Range::is_empty) {
            self.places.clear();
            return f64::INFINITY;
        }
        #[cfg(test)]
        if let Some(scans) = FORCED_SCAN.get() {
            return if scans { f64::INFINITY } else { 0.0 };
        }
        COST_OF_AN_ANCHOR * self.places.iter().map(|place| self.chances[place.len().min(31)]).sum::<f64>()
    }

    /// Adds the pieces of the key that was cut last.
    fn add_pieces(&mut self, flags: u8) -> Result<()> {
        let (posting, bytes) = (self.posting, self.keys.get(self.posting.key));
        if self.is_ambiguous || self.places.is_empty() {
            self.uncut.make_room(1);
            self.uncut.push(posting);
        }
        for (before, place) in (0..).zip(&self.places) {
            self.pieces.push(&bytes[place.clone()])?;
            let (offset, edits, flags) = (place.start as u32, posting.edits | before, posting.flags | flags);
            self.postings.extend(&[Posting { offset, edits, flags, ..posting }]);
        }
        Ok(())
    }

    fn end_of_key(&self) -> Posting {
        let Posting { key, edits, flags, .. } = self.posting;
        let offset = self.keys.get(key).len() as u32;
        Posting { offset, edits: edits | edits >> 4, flags: flags | Posting::END, ..self.posting }
    }
}

fn edits_for(summary: &EditSummary, characters: usize) -> usize {
    summary.edits().map_or(0, |edits| edits.for_length(characters, summary.strand().is_some()))
}
