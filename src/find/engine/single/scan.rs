//! One pattern: compare a few of its rarest bytes at 64 positions at once, and verify the rest.
//!
//! This is Muła's generic SIMD search, with the bytes chosen by rarity as in the memchr crate. A
//! block in which verifying takes too long is searched by Knuth-Morris-Pratt instead.

use std::ops::Range;
use std::sync::OnceLock;

use super::lines::ScanLines;
use crate::classic::kmp::Kmp;
use crate::find::engine::block::AHEAD;
use crate::find::engine::block::{Block, Hit};
use crate::find::engine::budget::Budget;
use crate::find::engine::context::Context;
use crate::find::engine::positions::Positions;
use crate::find::engine::rarity::commonness;
use crate::find::hash::common_prefix;
use crate::simd::{Isa, Kernel, WIDTH};
use crate::store::prefetch;

/// The bytes that are compared at first. Two are enough if they are rare in the text.
const FIRST_PROBES: usize = 2;
/// More false alarms than one in this many bytes cost more than a third probe would.
const BYTES_PER_EARLY_ALARM: usize = 2048;
/// Three rare bytes seldom all agree by chance in ordinary text.
const FEW_PROBES: usize = 3;
/// The most that are compared. With the four letters of DNA, six pass one position in 4,096.
const MANY_PROBES: usize = 6;
/// More false alarms than one in this many bytes cost more than further probes would.
const BYTES_PER_FALSE_ALARM: usize = 512;

pub(crate) struct Single {
    pub id: u32,
    /// Found at the first search, so that opening a saved set does not read the pattern.
    probes: OnceLock<Probes>,
    fallback: OnceLock<Kmp<u8>>,
}

/// The offsets in the pattern that are compared first. They adapt to the text.
#[derive(Clone, Copy)]
pub(crate) struct Probes {
    offsets: [usize; MANY_PROBES],
    active: usize,
    adapted: bool,
}

impl Probes {
    /// The rarest bytes, unlike each other and far apart if possible, since neighbours are correlated.
    fn of(key: &[u8]) -> Self {
        let mut offsets = [0; MANY_PROBES];
        for chosen in 0..MANY_PROBES {
            let penalty = |at: usize, other: usize| match at.abs_diff(other) {
                0 => 1000,
                distance => 16 * u32::from(key[at] == key[other]) + 6 * u32::from(distance == 1),
            };
            let cost = |&at: &usize| {
                commonness(key[at]) + offsets[..chosen].iter().map(|&other| penalty(at, other)).sum::<u32>()
            };
            offsets[chosen] = (0..key.len()).min_by_key(cost).unwrap_or(0);
        }
        // With a probe for every byte, a short key needs no verifying.
        let active = if key.len() <= FEW_PROBES { key.len() } else { FIRST_PROBES };
        Self { offsets, active, adapted: false }
    }

    /// After a block of false alarms, the last of which failed at `mismatch`: probe there too. In
    /// periodic text that ends them; where it does not, as in a small alphabet, use more probes.
    fn adapt(&mut self, mismatch: usize) {
        if std::mem::replace(&mut self.adapted, true) {
            self.active = MANY_PROBES;
        }
        if !self.offsets[..self.active].contains(&mismatch) {
            let from = self.offsets.iter().position(|&offset| offset == mismatch).unwrap_or(MANY_PROBES - 1);
            self.offsets[from] = mismatch;
            self.offsets[1..=from].rotate_right(1);
        }
    }
}

impl Single {
    pub(crate) fn new(id: u32) -> Self {
        Self { id, probes: OnceLock::new(), fallback: OnceLock::new() }
    }

    #[cfg(test)]
    pub(crate) fn has_used_kmp(&self) -> bool {
        self.fallback.get().is_some()
    }

    /// The starts at which the pattern fits into the block.
    fn range(&self, context: Context, block: &Block) -> Option<Range<usize>> {
        let len = context.keys.get(self.id).len();
        let range = block.starts.start..block.starts.end.min((block.len + 1).saturating_sub(len));
        (!range.is_empty() && len > 0).then_some(range)
    }

    fn first_probes(&self, context: Context) -> Probes {
        *self.probes.get_or_init(|| Probes::of(context.keys.get(self.id)))
    }

    pub(crate) fn scan(
        &self,
        context: Context,
        block: &Block,
        positions: &mut Positions,
        probes: &mut Option<Probes>,
        hits: &mut Vec<Hit>,
    ) {
        let Some(range) = self.range(context, block) else { return };
        let (padded_key, len) = context.keys.padded(self.id);
        let (key, out) = (&padded_key[..len], &mut *positions);
        let probes = probes.get_or_insert_with(|| self.first_probes(context));
        out.prepare(&range);
        let comparing = Comparing { key, probes, padded: block.padded, range: range.clone(), out };
        context.level.narrow().run(comparing);

        let hit = |start: u32| Hit { start, len: len as u32, id: self.id };
        let candidates = positions.before(range.end);
        if len <= FEW_PROBES {
            return hits.extend(candidates.iter().copied().map(hit));
        }
        let (mut budget, mut mismatch) = (Budget::of(block), 0);
        let verified = candidates.iter().try_for_each(|&start| {
            let same = common_prefix(&block.padded[start as usize..], padded_key, len);
            if same == len {
                hits.push(hit(start))
            } else {
                mismatch = same
            }
            budget.spend(same)
        });
        let false_alarms = candidates.len() - hits.len();
        let exceeds =
            |bytes_for_each: usize| false_alarms * bytes_for_each > range.len().max(4 * bytes_for_each);
        if probes.active == FIRST_PROBES {
            probes.active += usize::from(exceeds(BYTES_PER_EARLY_ALARM));
        } else if exceeds(BYTES_PER_FALSE_ALARM) {
            probes.adapt(mismatch);
        }
        if verified.is_none() {
            hits.clear();
            let starts = self.fallback.get_or_init(|| Kmp::new(key)).find_iter(block.text_for(len));
            hits.extend(starts.map(|at| hit((range.start + at) as u32)));
        }
    }

    /// See [`ScanLines`].
    pub(crate) fn first_per_line(
        &self,
        (context, block): (Context, &Block),
        terminator: u8,
        probes: Option<Probes>,
        hits: &mut Vec<Hit>,
        accept: impl Fn(usize, usize) -> bool,
    ) -> Option<()> {
        let Some(range) = self.range(context, block) else { return Some(()) };
        let [first, second, third, ..] = probes.unwrap_or_else(|| self.first_probes(context)).offsets;
        let (key, probes) = (context.keys.padded(self.id), [first, second, third]);
        context.level.run(ScanLines { key, probes, block, range, terminator, accept, hits })
    }
}

struct Comparing<'a> {
    key: &'a [u8],
    probes: &'a Probes,
    padded: &'a [u8],
    range: Range<usize>,
    out: &'a mut Positions,
}

impl Kernel for Comparing<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        match self.probes.active {
            1 => self.compare::<I, 1>(isa),
            2 => self.compare::<I, 2>(isa),
            FEW_PROBES => self.compare::<I, FEW_PROBES>(isa),
            _ => self.compare::<I, MANY_PROBES>(isa),
        }
    }
}

impl Comparing<'_> {
    #[inline(always)]
    fn compare<I: Isa, const PROBES: usize>(self, isa: I) {
        let vectors = self.range.len().div_ceil(WIDTH);
        let mut wanted = [isa.splat(0); PROBES];
        let mut lanes: [&[[u8; WIDTH]]; PROBES] = [&[]; PROBES];
        for probe in 0..PROBES {
            let offset = self.probes.offsets[probe];
            wanted[probe] = isa.splat(self.key[offset]);
            lanes[probe] = &self.padded[self.range.start + offset..].as_chunks().0[..vectors];
        }
        for index in 0..vectors {
            prefetch(lanes[0], index + AHEAD / WIDTH);
            let mut difference = isa.splat(0);
            for (lane, &wanted) in lanes.iter().zip(&wanted) {
                difference = isa.or(difference, isa.xor(isa.load(&lane[index]), wanted));
            }
            if isa.any_zero(difference) {
                self.out.spread(isa, isa.zero_mask(difference), self.range.start + index * WIDTH, 1);
            }
        }
    }
}
