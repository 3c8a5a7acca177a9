//! Finding where keys end, by Myers's bit-parallel distance with one key in each lane of a vector.
//!
//! It costs the same for any text, so it takes the keys whose pieces would occur all the time. It is only
//! a filter: it knows the last 32 characters of a key, and takes some characters beyond ASCII as equal.

use std::num::Wrapping;

use super::index::{EditSummary, Keys, Posting};
use super::verify::{Anchor, Verifier};
use crate::classic::edit_distance::bits::step;
use crate::find::dna;
use crate::simd::{Isa, Kernel};

/// The keys in a group, which is scanned for at once.
pub(super) const LANES: usize = 16;
const ROWS: usize = 32;

/// A character's place in a table of 256.
fn slot(symbol: u32) -> usize {
    if symbol < 128 { symbol as usize } else { 128 + symbol as usize % 128 }
}

pub(super) struct Lanes {
    /// For each slot, its class. Class 0 is the characters that no key has.
    classes: [u16; 256],
    groups: Vec<Group>,
}

struct Group {
    /// For each class, the rows that it matches. A key takes the last rows, and those before it match
    /// everything, so that they repeat the table's first row of zeroes.
    matches: Vec<[u32; LANES]>,
    /// The rows of each key.
    rows: [u32; LANES],
    /// The edits that are allowed, less the distance of the empty text.
    spare: [i32; LANES],
}

impl Lanes {
    pub(super) fn new(summary: &EditSummary, keys: Keys, scanned: &[Posting]) -> Self {
        let last_symbols = |posting: &Posting| {
            let mut symbols: Vec<_> =
                summary.symbols(keys.get(posting.key)).map(|(symbol, _)| symbol).collect();
            symbols.split_off(symbols.len().saturating_sub(ROWS))
        };
        let slots_matching = |symbol: u32| match summary.strand() {
            Some(_) => dna::CODES
                .iter()
                .filter(|&&code| dna::covers(symbol as u8, code))
                .map(|&code| code.into())
                .collect(),
            None => vec![slot(symbol)],
        };
        let (mut classes, mut count) = ([0; 256], 1);
        for slot in scanned.iter().flat_map(last_symbols).flat_map(slots_matching) {
            if classes[slot] == 0 {
                (classes[slot], count) = (count, count + 1);
            }
        }
        let group = |postings: &[Posting]| {
            // A lane without a key never has an edit to spare.
            let mut group = Group {
                matches: vec![[u32::MAX; LANES]; count.into()],
                rows: [0; LANES],
                spare: [-1; LANES],
            };
            for (lane, posting) in postings.iter().enumerate() {
                let symbols = last_symbols(posting);
                group.rows[lane] = u32::MAX.unbounded_shl((ROWS - symbols.len()) as u32);
                group.spare[lane] = posting.all_edits() as i32 - symbols.len() as i32;
                group.matches.iter_mut().for_each(|matches| matches[lane] = !group.rows[lane]);
                for (&symbol, row) in symbols.iter().zip(ROWS - symbols.len()..) {
                    for slot in slots_matching(symbol) {
                        group.matches[usize::from(classes[slot])][lane] |= 1 << row;
                    }
                }
            }
            group
        };
        Self { groups: scanned.chunks(LANES).map(group).collect(), classes }
    }

    /// Gives `verifier` an anchor wherever a key of `scanned` may end. `text` is a work list.
    pub(super) fn scan(
        &self,
        scanned: &[Posting],
        verifier: &mut Verifier,
        text: &mut Vec<(u16, u32)>,
    ) -> Option<()> {
        let block = verifier.block;
        let from = block.starts.start.min(block.len);
        let class_and_end = |(symbol, end)| (self.classes[slot(symbol)], (from + end) as u32);
        text.clear();
        text.extend(verifier.summary.symbols(&block.text()[from..]).map(class_and_end));
        for (group, postings) in self.groups.iter().zip(scanned.chunks(LANES)) {
            if postings.iter().any(|posting| verifier.wanted.contains(&posting.key)) {
                verifier.level.run(ScanLanes { group, postings, text, verifier: &mut *verifier })?;
            }
        }
        Some(())
    }
}

struct ScanLanes<'a, 'b> {
    group: &'a Group,
    postings: &'a [Posting],
    /// The class of each character, and where it ends.
    text: &'a [(u16, u32)],
    verifier: &'a mut Verifier<'b>,
}

impl Kernel for ScanLanes<'_, '_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Option<()> {
        if self.verifier.summary.has_transpositions() {
            self.scan::<I, true>(isa)
        } else {
            self.scan::<I, false>(isa)
        }
    }
}

impl ScanLanes<'_, '_> {
    #[inline(always)]
    fn scan<I: Isa, const TRANSPOSITIONS: bool>(self, isa: I) -> Option<()> {
        let Self { group, postings, text, verifier } = self;
        let bounds = verifier.block.starts.start as u32..verifier.block.len as u32;
        let (mut more, mut spare) = (group.rows.map(Wrapping), group.spare);
        let [mut less, mut last_level, mut last_matches] = [[Wrapping(0); LANES]; 3];
        for &(class, end) in text {
            let all_matches = &group.matches[usize::from(class)];
            for lane in 0..LANES {
                let (matches, zero) = (Wrapping(all_matches[lane]), Wrapping(0));
                // Hyyrö's term for two characters that are swapped.
                let swapped = if TRANSPOSITIONS {
                    (!last_level[lane] & matches) << 1 & last_matches[lane]
                } else {
                    zero
                };
                let changes = step((&mut more[lane], &mut less[lane]), matches, swapped, (zero, zero));
                spare[lane] += (changes.shrank.0 >> 31) as i32 - (changes.grew.0 >> 31) as i32;
                (last_level[lane], last_matches[lane]) = (changes.level, matches);
            }
            // The numbers are small, so the top bit of every byte is the sign.
            let mut ending = isa.zero_words(isa.and(isa.load_words(&bytemuck::cast(spare)), isa.splat(0x80)));
            while ending != 0 {
                let posting = postings[ending.trailing_zeros() as usize];
                verifier.add(Anchor { posting, place: end..end, bounds: bounds.clone() })?;
                ending &= ending - 1;
            }
        }
        Some(())
    }
}
