//! One pattern that most lines hold: from the first occurrence in a line, straight to the next line.

use std::ops::Range;

use crate::find::engine::block::AHEAD;
use crate::find::engine::block::{Block, Hit};
use crate::find::hash::common_prefix;
use crate::simd::{Isa, Kernel, WIDTH};
use crate::store::prefetch;

/// The fixed cost of a false candidate, as a number of bytes compared. A scan gives up once its
/// false candidates have cost twice the length of the block.
const FALSE_ALARM: usize = 32;

/// Lists, for each line, the stretch from its first occurrence that `accept` takes to its end, or
/// to the block's. `None` if false alarms are too many for that to be worth it.
pub(crate) struct ScanLines<'a, Accept> {
    /// The pattern with its padding, and its length.
    pub key: (&'a [u8], usize),
    /// The offsets that are compared first: all, if the pattern has no more.
    pub probes: [usize; 3],
    pub block: &'a Block<'a>,
    pub range: Range<usize>,
    pub terminator: u8,
    pub accept: Accept,
    pub hits: &'a mut Vec<Hit>,
}

impl<Accept: Fn(usize, usize) -> bool> Kernel for ScanLines<'_, Accept> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Option<()> {
        if self.key.1 == 1 { self.scan::<I, 1>(isa) } else { self.scan::<I, 3>(isa) }
    }
}

impl<Accept: Fn(usize, usize) -> bool> ScanLines<'_, Accept> {
    #[inline(always)]
    fn scan<I: Isa, const PROBES: usize>(self, isa: I) -> Option<()> {
        let Self { key: (key, len), probes, block, range, terminator, accept, hits } = self;
        let (padded, end, mut allowance) = (block.padded, block.len, 2 * range.len() + 4 * FALSE_ALARM);
        let vector = |at: usize| padded[at..at + WIDTH].first_chunk().expect("a whole vector");
        let (mut at, bytes) = (range.start, probes.map(|offset| key[offset]));
        while at < range.end {
            prefetch(padded, at + AHEAD);
            let mut candidates = u64::MAX;
            for probe in 0..PROBES {
                candidates &= isa.equal_mask(vector(at + probes[probe]), bytes[probe]);
            }
            let ends = isa.equal_mask(vector(at), terminator);
            if candidates == 0 {
                at += WIDTH;
                continue;
            }
            let start = at + candidates.trailing_zeros() as usize;
            if start >= range.end {
                break;
            }
            let same = if len <= PROBES { len } else { common_prefix(&padded[start..], key, len) };
            if same < len || !accept(start, start + len) {
                (allowance, at) = (allowance.checked_sub(FALSE_ALARM + same)?, start + 1);
                continue;
            }
            // The terminators from the occurrence on.
            let mut ends = ends & (candidates | candidates.wrapping_neg());
            while ends == 0 && at + WIDTH < end {
                at += WIDTH;
                prefetch(padded, at + AHEAD);
                ends = isa.equal_mask(vector(at), terminator);
            }
            let stop = end.min(at + ends.trailing_zeros() as usize);
            hits.push(Hit { start: start as u32, len: (stop - start) as u32, id: 0 });
            at = stop + 1;
        }
        Some(())
    }
}
