//! Looking up the q-mers of a block, and comparing the bases around them with their seeds.

use std::ops::Range;

use super::table::{LONGEST_QMER, Seed, Seeds, WINDOW, slot};
use crate::find::allowance::MOST_EDITS;
use crate::find::dna::planes::{Bases, Kmer, Planes};
use crate::find::strategy::edits::index::EditIndex;
use crate::find::strategy::edits::select::Candidate;
use crate::find::strategy::edits::verify::{Anchor, Verifier};
use crate::simd::{Isa, Kernel, WIDTH};
use crate::store::prefetch;

/// The positions that are looked up together, and the seeds that are compared together.
const BATCH: usize = 1 << 10;
const LANES: usize = 16;

/// The memory that searches reuse.
#[derive(Default)]
pub(crate) struct SeedWorkspace {
    planes: Planes,
    /// Pairs of a position and a seed.
    pairs: Vec<(u32, u32)>,
}

impl Seeds {
    /// Gives `verifier` the anchors of its block that may lead to a match.
    pub(in crate::find::strategy::edits) fn scan(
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
                        let (at, seed) = pairs[passed.trailing_zeros() as usize];
                        match &self.table.seeds[seed as usize] {
                            seed @ Seed { whole_len: 0, .. } => self.anchor(at, seed)?,
                            seed => self.measure(at, seed)?,
                        }
                        passed &= passed - 1;
                    }
                    for &(at, seed) in &pairs[..len] {
                        let next = self.table.seeds[seed as usize].next;
                        prefetch(&self.table.seeds, next as usize);
                        self.pairs[left] = (at, next);
                        left += usize::from(next != 0);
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
        /// The positions whose q-mers lie in one window.
        const STEP: usize = 16;
        const _: () = assert!(STEP + LONGEST_QMER <= WINDOW);
        let &Seeds { qmer_len, ref qmers, ref seeds, .. } = self.table;
        let (bases, words) = (self.bases, &qmers.bits[..]);
        let mut count = 0;
        // A bit for each position comes first. A store whose place depends on a load would hold up the later loads.
        for from in positions.clone().step_by(64) {
            let len = 64.min(positions.end - from);
            let mut found = 0;
            for step in (0..len).step_by(STEP) {
                let (Kmer(bits), _) = bases.get(WIDTH + from + step, WINDOW);
                for at in 0..STEP {
                    let slot = slot(bits >> at, bits >> (32 + at), qmer_len);
                    found |= (words[slot / 64] >> (slot % 64) & 1) << (step + at);
                }
            }
            found &= u64::MAX >> (64 - len);
            while found != 0 {
                let at = from + found.trailing_zeros() as usize;
                let (Kmer(bits), _) = bases.get(WIDTH + at, WINDOW);
                let seed = qmers.rank(slot(bits, bits >> 32, qmer_len));
                prefetch(seeds, seed as usize);
                self.pairs[count] = (at as u32, seed);
                count += 1;
                found &= found - 1;
            }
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

    /// Counts the mismatches of a key that the seed holds whole, so that nothing more has to be loaded.
    #[inline(always)]
    fn measure(&mut self, at: u32, seed: &Seed) -> Option<()> {
        let (block, len) = (self.verifier.block, usize::from(seed.whole_len));
        let start = (at as usize).checked_sub(seed.lead.into());
        let Some(start) = start.filter(|&start| start >= block.starts.start && start + len <= block.len)
        else {
            return Some(());
        };
        let (Kmer(text), _) = self.bases.get(WIDTH + start, len);
        let mismatches =
            text as u32 ^ seed.low | (text >> 32) as u32 ^ seed.high | self.bases.others(WIDTH + start, len);
        let distance = mismatches.count_ones() as u8;
        let before = distance - mismatches.unbounded_shr(seed.lead.into()).count_ones() as u8;
        // As in `verify`, a match is left to the piece that has as many mismatches before it as pieces.
        if distance > seed.all_edits || before != seed.edits_before {
            return Some(());
        }
        self.verifier.add_measured(Candidate {
            start: start as u32,
            end: (start + len) as u32,
            key: seed.key,
            distance,
        })
    }

    /// The table knows only the start of a piece, and takes any letter for a base.
    #[inline(never)]
    fn anchor(&mut self, at: u32, seed: &Seed) -> Option<()> {
        let block = self.verifier.block;
        let piece = self.index.pieces.keys.get(seed.piece);
        if !block.text()[at as usize..].starts_with(piece) {
            return Some(());
        }
        let (place, bounds) = (at..at + piece.len() as u32, block.starts.start as u32..block.len as u32);
        self.verifier.add(Anchor { posting: self.index.postings[seed.posting as usize], place, bounds })
    }
}
