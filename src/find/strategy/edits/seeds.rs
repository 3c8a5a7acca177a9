//! Anchors in DNA, where short pieces occur at many places and nearly all of those are no match.
//!
//! Each q-mer of the text is looked up in a table with a slot for every possible one. The bases around it
//! are then compared with the key's on all diagonals at once, as in SneakySnake (Alser and others, 2020),
//! which gives a lower bound of the distance. No step branches on the text, and few anchors are left.

use std::ops::Range;

use super::index::{EditIndex, Keys, Posting};
use super::verify::{Anchor, Verifier};
use crate::find::allowance::MOST_EDITS;
use crate::find::dna;
use crate::find::dna::planes::{Bases, Kmer, Planes};
use crate::simd::{Isa, Kernel, WIDTH};
use crate::store::{Buffer, prefetch};

/// The bases of the text that are compared.
const WINDOW: usize = 32;
/// A table for longer q-mers would not fit the cache.
const LONGEST_QMER: usize = 10;
/// With fewer anchors than this for each base, the exact engine is faster.
const LEAST_RATE: f64 = 0.002;
/// The positions that are looked up together, and the seeds that are compared together.
const BATCH: usize = 1 << 10;
const LANES: usize = 16;

/// One posting, filed under a q-mer that its piece may begin with.
#[derive(Clone, Copy, Default)]
struct Seed {
    /// The key's bases around the piece, as in [`Kmer`], and which of them are not ambiguous.
    low: u32,
    high: u32,
    plain: u32,
    piece: u32,
    posting: u32,
    /// How far before the piece the text's window starts.
    lead: u8,
    /// The next seed has the same q-mer.
    has_next: bool,
}

pub(super) struct Seeds {
    qmer_len: usize,
    /// How far a match can stray from its anchor's diagonal.
    drift: usize,
    /// The most bases of a key that can differ in a match. A swap is one edit, but makes two differ.
    gaps: usize,
    /// For each q-mer, its first seed, or 0.
    firsts: Buffer<u32>,
    /// A bit for each q-mer that has a seed. Unlike `firsts`, this fits the cache.
    has_seed: Vec<u64>,
    seeds: Vec<Seed>,
}

/// The memory that searches reuse.
#[derive(Default)]
pub(super) struct SeedWorkspace {
    planes: Planes,
    /// Pairs of a position and a seed.
    pairs: Vec<(u32, u32)>,
}

/// The slot of the q-mer that some bases begin with.
#[inline(always)]
fn slot(low: u64, high: u64, len: usize) -> usize {
    let mask = (1 << len) - 1;
    ((high & mask) << len | low & mask) as usize
}

impl Seeds {
    /// `None` if the pieces are too rare for this to pay.
    pub(super) fn new(index: &EditIndex, keys: Keys) -> Option<Self> {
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
        // A counting sort, which fills each q-mer's seeds from the last to the first.
        let mut firsts = Buffer::<u32>::zeroed(1 << (2 * qmer_len));
        searched().flat_map(|(_, bases, ..)| slots_of(bases)).for_each(|slot| firsts[slot] += 1);
        let (mut seeds, mut end) =
            (vec![Seed { has_next: true, ..Seed::default() }; seeds_for(qmer_len) + 1], 1);
        for first in firsts.iter_mut().filter(|count| **count > 0) {
            end += *first;
            (*first, seeds[end as usize - 1].has_next) = (end, false);
        }
        for (piece, bases, place, posting) in searched() {
            let (key, width) = (keys.get(posting.key), WINDOW - 2 * drift);
            let offset = (posting.offset as usize).min(key.len());
            let start = offset.saturating_sub(width.saturating_sub(bases.len()) / 2);
            let start = start.min(key.len().saturating_sub(width));
            let (Kmer(bits), around) = (Kmer::of(&key[start..], width), key[start..].iter().take(width));
            let plain = around.rfold(0, |plain, &base| plain << 1 | u32::from(dna::is_plain(base)));
            let (low, high, lead) = (bits as u32, (bits >> 32) as u32, (offset - start + drift) as u8);
            for slot in slots_of(bases) {
                firsts[slot] -= 1;
                let seed = &mut seeds[firsts[slot] as usize];
                *seed = Seed { low, high, plain, piece, posting: place, lead, ..*seed };
            }
        }
        let bits = |firsts: &[u32]| firsts.iter().rfold(0, |bits, &first| bits << 1 | u64::from(first != 0));
        let has_seed = firsts.chunks(64).map(bits).collect();
        Some(Self { qmer_len, drift, gaps, firsts, has_seed, seeds })
    }

    /// Gives `verifier` the anchors of its block that may lead to a match.
    pub(super) fn scan(
        &self,
        index: &EditIndex,
        verifier: &mut Verifier,
        space: &mut SeedWorkspace,
    ) -> Option<()> {
        let (SeedWorkspace { planes, pairs }, block) = (space, verifier.block);
        // The windows of the first positions start before the text.
        planes.clear();
        planes.append(&[], verifier.level);
        planes.append(block.text(), verifier.level);
        pairs.resize(BATCH, (0, 0));
        verifier.level.run(ScanSeeds { table: self, index, bases: planes.finish(), pairs, verifier })
    }
}

struct ScanSeeds<'a, 'b> {
    table: &'a Seeds,
    index: &'a EditIndex,
    /// The block's text starts at `WIDTH`.
    bases: Bases<'a>,
    pairs: &'a mut [(u32, u32)],
    verifier: &'a mut Verifier<'b>,
}

impl Kernel for ScanSeeds<'_, '_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<I: Isa>(mut self, _: I) -> Option<()> {
        let (block, mut differences) = (self.verifier.block, [[0; LANES]; 2 * MOST_EDITS + 1]);
        let differences = &mut differences[..=2 * self.table.drift];
        for batch in (block.starts.start..block.len).step_by(BATCH) {
            let mut count = self.look_up(batch..block.len.min(batch + BATCH));
            // Each round takes one more seed of every position that has one.
            while count > 0 {
                let mut left = 0;
                for from in (0..count).step_by(LANES) {
                    let (mut pairs, len) = ([(0, 0); LANES], LANES.min(count - from));
                    pairs.copy_from_slice(&self.pairs[from..from + LANES]);
                    pairs[len..].fill((0, 0));
                    let mut passed = self.compare(&pairs, differences) & ((1 << len) - 1);
                    while passed != 0 {
                        self.anchor(pairs[passed.trailing_zeros() as usize])?;
                        passed &= passed - 1;
                    }
                    for &(at, seed) in &pairs[..len] {
                        self.pairs[left] = (at, seed + 1);
                        left += usize::from(self.table.seeds[seed as usize].has_next);
                    }
                }
                count = left;
            }
        }
        Some(())
    }
}

impl ScanSeeds<'_, '_> {
    /// Lists the positions that have a seed, each with its first, and returns their number.
    #[inline(always)]
    fn look_up(&mut self, positions: Range<usize>) -> usize {
        const STEP: usize = WINDOW - LONGEST_QMER;
        let Seeds { qmer_len, firsts, has_seed, seeds, .. } = self.table;
        let pairs = &mut self.pairs[..BATCH];
        let mut count = 0;
        for from in positions.clone().step_by(STEP) {
            let (Kmer(mut bits), _) = self.bases.get(WIDTH + from, WINDOW);
            for at in from..positions.end.min(from + STEP) {
                let slot = slot(bits, bits >> 32, *qmer_len);
                pairs[count % BATCH] = (at as u32, slot as u32);
                count += (has_seed[slot / 64] >> (slot % 64) & 1) as usize;
                bits >>= 1;
            }
        }
        // These loads have a loop of their own, so that many cache misses are in flight.
        for (_, slot_then_seed) in &mut pairs[..count] {
            *slot_then_seed = firsts[*slot_then_seed as usize];
            prefetch(seeds, *slot_then_seed as usize);
        }
        count
    }

    /// A bit for each pair whose key can be crossed by runs of equal bases, on any diagonals, with no more
    /// gaps of one base than the edits can make.
    #[inline(always)]
    fn compare(&self, pairs: &[(u32, u32); LANES], differences: &mut [[u32; LANES]]) -> u32 {
        let [mut low, mut high, mut plain, mut text_low, mut text_high, mut crossed] = [[0; LANES]; 6];
        for (lane, &(at, seed)) in pairs.iter().enumerate() {
            let seed = &self.table.seeds[seed as usize];
            let (Kmer(text), _) = self.bases.get(WIDTH + at as usize - usize::from(seed.lead), WINDOW);
            (low[lane], high[lane], plain[lane]) = (seed.low, seed.high, seed.plain);
            (text_low[lane], text_high[lane]) = (text as u32, (text >> 32) as u32);
        }
        for (shift, diagonal) in differences.iter_mut().enumerate() {
            *diagonal = std::array::from_fn(|lane| {
                (text_low[lane] >> shift ^ low[lane] | text_high[lane] >> shift ^ high[lane]) & plain[lane]
            });
        }
        for _ in 0..=self.table.gaps {
            let before = crossed;
            for diagonal in &*differences {
                for lane in 0..LANES {
                    // All the bits up to the next difference, and that one.
                    let ahead = diagonal[lane] & !before[lane];
                    crossed[lane] |= ahead ^ ahead.wrapping_sub(1);
                }
            }
        }
        (0..LANES).fold(0, |passed, lane| passed | u32::from(crossed[lane] == u32::MAX) << lane)
    }

    /// The table knows only the start of a piece, and takes any letter for a base.
    #[inline(never)]
    fn anchor(&mut self, (at, seed): (u32, u32)) -> Option<()> {
        let (seed, block) = (self.table.seeds[seed as usize], self.verifier.block);
        let piece = self.index.pieces.keys.get(seed.piece);
        if !block.text()[at as usize..].starts_with(piece) {
            return Some(());
        }
        let (place, bounds) = (at..at + piece.len() as u32, block.starts.start as u32..block.len as u32);
        self.verifier.add(Anchor { posting: self.index.postings[seed.posting as usize], place, bounds })
    }
}
