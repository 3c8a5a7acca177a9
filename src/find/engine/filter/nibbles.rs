//! The prefilter for a few dozen keys that are not very short: Teddy with only the low half of each byte.
//!
//! The high half of a letter or a digit says little, so a lookup is better spent on one more byte of the
//! window than on that. Like the permute filter, this is made when a tier is first scanned, and never saved.

use std::ops::Range;

use crate::find::engine::block::AHEAD;
use crate::find::engine::positions::Positions;
use crate::simd::{Isa, Kernel, Level, WIDTH};
use crate::store::prefetch;

/// How often a lead byte of UTF-8 is taken to be right by chance. Text in one script has very few.
const CHANCE_OF_A_LEAD_BYTE: f64 = 0.6;

pub(crate) struct Nibbles {
    /// For each byte of the window, the groups that allow each low half. A group is a bit.
    tables: [[u8; 16]; Self::DEEPEST],
    depth: usize,
    /// The estimated share of positions that pass.
    pub(crate) passing: f64,
}

impl Nibbles {
    pub(crate) const SHALLOWEST: usize = 4;
    pub(crate) const DEEPEST: usize = 8;

    /// The filter that tests the first `depth` bytes of `windows`.
    pub(crate) fn new(windows: &[&[u8]], depth: usize) -> Self {
        debug_assert!((Self::SHALLOWEST..=Self::DEEPEST).contains(&depth));
        // The windows stand in for the text. A small sample is pulled towards even chances.
        let mut counts = [2.0; 16];
        windows.iter().copied().flatten().for_each(|&byte| counts[usize::from(byte & 15)] += 1.0);
        let total: f64 = counts.iter().sum();
        let mut tables = [[0; 16]; Self::DEEPEST];
        // For each group, the chance that it allows each byte.
        let mut groups = [[0.0; Self::DEEPEST]; 8];
        let passing = |chances: &[f64; Self::DEEPEST]| chances[..depth].iter().product::<f64>();
        for window in windows {
            let joined = |group: usize| {
                let mut chances = groups[group];
                for ((chance, table), &byte) in chances.iter_mut().zip(&tables).zip(&window[..depth]) {
                    let nibble = usize::from(byte & 15);
                    if table[nibble] >> group & 1 == 0 {
                        let own = if byte >= 0xC0 { CHANCE_OF_A_LEAD_BYTE } else { counts[nibble] / total };
                        *chance = f64::min(1.0, *chance + own);
                    }
                }
                (passing(&chances) - passing(&groups[group]), group, chances)
            };
            let least = (0..8).map(joined).min_by(|left, right| left.0.total_cmp(&right.0));
            let (_, group, chances) = least.expect("there are groups");
            groups[group] = chances;
            for (table, &byte) in tables.iter_mut().zip(&window[..depth]) {
                table[usize::from(byte & 15)] |= 1 << group;
            }
        }
        Self { tables, depth, passing: groups.iter().map(passing).sum::<f64>().min(1.0) }
    }

    /// Passes on the positions in `range` at which a window may start.
    pub(crate) fn scan(&self, level: Level, padded: &[u8], range: Range<usize>, out: &mut Positions) {
        match self.depth {
            4 => level.run(ScanNibbles::<4>(self, padded, range, out)),
            5 => level.run(ScanNibbles::<5>(self, padded, range, out)),
            6 => level.run(ScanNibbles::<6>(self, padded, range, out)),
            7 => level.run(ScanNibbles::<7>(self, padded, range, out)),
            _ => level.run(ScanNibbles::<8>(self, padded, range, out)),
        }
    }
}

struct ScanNibbles<'a, const DEPTH: usize>(&'a Nibbles, &'a [u8], Range<usize>, &'a mut Positions);

impl<const DEPTH: usize> Kernel for ScanNibbles<'_, DEPTH> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self(&Nibbles { tables, .. }, padded, range, out) = self;
        let (mut base, mut rest) =
            (range.start, &padded[range.start.min(range.end)..range.end + WIDTH + DEPTH - 1]);
        while rest.len() >= WIDTH + DEPTH {
            prefetch(rest, AHEAD);
            let mut groups = isa.splat(0xFF);
            for (depth, table) in tables[..DEPTH].iter().enumerate() {
                let vector = isa.load(rest[depth..].first_chunk().expect("a whole vector"));
                groups = isa.and(groups, isa.look_up_low(vector, table));
            }
            if !isa.all_zero(groups) {
                out.pass(isa, !isa.zero_mask(groups), base, 1);
            }
            (base, rest) = (base + WIDTH, &rest[WIDTH..]);
        }
    }
}
