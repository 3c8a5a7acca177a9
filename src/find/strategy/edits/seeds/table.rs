//! The table from a q-mer to the keys whose pieces may begin with it.

use bytemuck::{Pod, Zeroable};

use crate::find::dna;
use crate::find::dna::planes::Kmer;
use crate::find::strategy::edits::index::{EditIndex, Keys, Posting};
use crate::store::Buffer;

/// The bases of the text that are compared.
pub(super) const WINDOW: usize = 32;
/// A table for longer q-mers would not fit the cache.
pub(super) const LONGEST_QMER: usize = 10;
/// With fewer anchors than this for each base, the exact engine is faster.
const LEAST_RATE: f64 = 0.002;
/// One posting, filed under a q-mer that its piece may begin with. It takes half a cache line.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Seed {
    /// The key's bases around the piece, as in [`Kmer`], and which of them are not ambiguous.
    pub low: u32,
    pub high: u32,
    pub plain: u32,
    /// The next seed with the same q-mer, or 0.
    pub next: u32,
    pub piece: u32,
    /// Its place among the postings, and what counting mismatches needs of that posting.
    pub posting: u32,
    pub key: u32,
    pub edits_before: u8,
    pub all_edits: u8,
    /// How far before the piece the text's window starts.
    pub lead: u8,
    /// The key's length, if comparing the window gives the distance. Otherwise 0.
    pub whole_len: u8,
}

pub(crate) struct Seeds {
    pub(super) qmer_len: usize,
    /// How far a match can stray from its anchor's diagonal.
    pub(super) drift: usize,
    /// The most bases of a key that can differ in a match. A swap is one edit, but makes two differ.
    pub(super) gaps: usize,
    pub(super) qmers: Qmers,
    /// The first seed of each q-mer that has any, in the q-mers' order, and then the other seeds.
    pub(super) seeds: Buffer<Seed>,
}

/// The q-mers that have a seed. This fits the cache, unlike a table with a number for every q-mer.
pub(super) struct Qmers {
    /// A bit for each slot.
    pub bits: Vec<u64>,
    /// For each word of `bits`, the number of set bits before it.
    ranks: Vec<u32>,
}

impl Qmers {
    fn new(qmer_len: usize, slots: impl Iterator<Item = usize>) -> Self {
        let mut bits = vec![0u64; (1usize << (2 * qmer_len)).div_ceil(64)];
        slots.for_each(|slot| bits[slot / 64] |= 1 << (slot % 64));
        let ranks = bits.iter().scan(0, |sum, word| Some(std::mem::replace(sum, *sum + word.count_ones())));
        Self { ranks: ranks.collect(), bits }
    }

    fn count(&self) -> usize {
        self.bits.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The number of q-mers with a seed before this slot.
    #[inline(always)]
    pub(super) fn rank(&self, slot: usize) -> u32 {
        self.ranks[slot / 64] + (self.bits[slot / 64] & ((1 << (slot % 64)) - 1)).count_ones()
    }
}

/// The slot of the q-mer that some bases begin with.
#[inline(always)]
pub(super) fn slot(low: u64, high: u64, len: usize) -> usize {
    let mask = (1 << len) - 1;
    ((high & mask) << len | low & mask) as usize
}

impl Seeds {
    /// `None` if the pieces are too rare for this to pay.
    pub(in crate::find::strategy::edits) fn new(index: &EditIndex, keys: Keys) -> Option<Self> {
        let most = index.summary.most as usize;
        let drift = if index.summary.has_indels() { most } else { 0 };
        let gaps = if index.summary.has_transpositions() { 2 * most } else { most };
        let searched = || {
            let all = (0..index.pieces.keys.len()).flat_map(|piece| {
                let (bases, places) = (index.pieces.keys.get(piece as u32), index.places_of(piece));
                let postings = places.zip(index.postings_of(piece));
                let wanted = postings.filter(|(_, posting)| !posting.has(Posting::SCANNED));
                wanted.map(move |(place, posting)| (piece as u32, bases, place as u32, posting))
            });
            // In a damaged file, pieces may share their postings.
            all.take(index.postings.len())
        };
        let mut counts = [0; LONGEST_QMER + 1];
        searched().for_each(|(_, bases, ..)| counts[bases.len().min(LONGEST_QMER)] += 1);
        // A piece that is shorter than the q-mers is filed under each that begins with it.
        let seeds_for = |len: usize| -> usize {
            (0..).zip(counts).map(|(short, count)| count << (2 * len.saturating_sub(short))).sum()
        };
        let longest = counts.iter().rposition(|&count| count > 0)?;
        let qmer_len = (1..=longest).rfind(|&len| seeds_for(len) <= (1 << 14).max(4 * seeds_for(0)))?;
        let rate: f64 = searched().map(|(_, bases, ..)| 0.25f64.powi(bases.len() as i32)).sum();
        if rate < LEAST_RATE || seeds_for(qmer_len) >= u32::MAX as usize {
            return None;
        }

        let slots_of = |bases: &[u8]| {
            let (known, Kmer(bits)) = (bases.len().min(qmer_len), Kmer::of(bases, qmer_len));
            let free = qmer_len - known;
            (0..1u64 << (2 * free))
                .map(move |rest| slot(bits | rest << known, bits >> 32 | rest >> free << known, qmer_len))
        };
        let qmers = Qmers::new(qmer_len, searched().flat_map(|(_, bases, ..)| slots_of(bases)));
        let mut seeds = Buffer::<Seed>::zeroed(seeds_for(qmer_len));
        let mut has_first = vec![false; qmers.count()];
        let mut next_free = has_first.len();
        for (piece, bases, place, posting) in searched() {
            let (key, width) = (keys.get(posting.key), WINDOW - 2 * drift);
            let offset = (posting.offset as usize).min(key.len());
            let start = offset.saturating_sub(width.saturating_sub(bases.len()) / 2);
            let start = start.min(key.len().saturating_sub(width));
            let (Kmer(bits), around) = (Kmer::of(&key[start..], width), key[start..].iter().take(width));
            let plain = around.rfold(0, |plain, &base| plain << 1 | u32::from(dna::is_plain(base)));
            let is_whole = drift == 0 && gaps == most && posting.has(Posting::PLAIN) && key.len() <= width;
            let seed = Seed {
                low: bits as u32,
                high: (bits >> 32) as u32,
                plain,
                next: 0,
                piece,
                posting: place,
                key: posting.key,
                edits_before: posting.edits_before() as u8,
                all_edits: posting.all_edits() as u8,
                lead: (offset - start + drift) as u8,
                whole_len: if is_whole { key.len() as u8 } else { 0 },
            };
            for first in slots_of(bases).map(|slot| qmers.rank(slot) as usize) {
                let mut next = 0;
                if std::mem::replace(&mut has_first[first], true) {
                    seeds[next_free] = seeds[first];
                    next = next_free as u32;
                    next_free += 1;
                }
                seeds[first] = Seed { next, ..seed };
            }
        }
        Some(Self { qmer_len, drift, gaps, qmers, seeds })
    }
}
