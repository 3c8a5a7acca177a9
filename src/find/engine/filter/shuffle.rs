//! The prefilter for small sets: Hyperscan's Teddy, in which byte shuffles test 64 positions at once.
//!
//! The windows are divided into eight groups, one for each bit of a byte. For each of a window's
//! first bytes, two tables give the groups that allow its low and its high half. A position
//! passes if some group allows all of them.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::find::engine::block::AHEAD;
use crate::find::engine::positions::Positions;
use crate::simd::{Isa, Kernel, Level, WIDTH};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Shuffle {
    /// For each byte of the window: the table for its low half, and the one for its high half.
    pub(crate) tables: [[[u8; 16]; 2]; Shuffle::DEEPEST],
}

impl Shuffle {
    /// The most bytes of a window that are tested.
    pub(crate) const DEEPEST: usize = 4;

    /// The filter for `windows`, which have one length.
    pub(crate) fn new<'a>(windows: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut shuffle = Self::zeroed();
        windows.for_each(|window| _ = shuffle.add(window));
        shuffle
    }

    /// Puts `window` into a group, and gives that group's bit.
    pub(crate) fn add(&mut self, window: &[u8]) -> u8 {
        // Joining a group lets through more than the window itself; take the one with the least.
        let cost = |group: &u8| self.with(window, *group).admitted(*group) - self.admitted(*group);
        let group = (0..8).map(|bit| 1 << bit).min_by_key(cost).unwrap_or(1);
        *self = self.with(window, group);
        group
    }

    fn with(mut self, window: &[u8], group: u8) -> Self {
        for ([low, high], &byte) in self.tables.iter_mut().zip(window) {
            low[usize::from(byte & 15)] |= group;
            high[usize::from(byte >> 4)] |= group;
        }
        self
    }

    /// The number of byte strings that `group` lets through.
    fn admitted(&self, group: u8) -> u64 {
        let allowed = |table: &[u8; 16]| table.iter().filter(|&&groups| groups & group != 0).count() as u64;
        self.tables
            .as_flattened()
            .iter()
            .map(allowed)
            .filter(|&count| count > 0)
            .reduce(|all, count| all * count)
            .unwrap_or(0)
    }

    /// Lists the positions in `range` at which a window of `window` bytes may start.
    pub(crate) fn scan(
        &self,
        level: Level,
        window: usize,
        padded: &[u8],
        range: Range<usize>,
        out: &mut Positions,
    ) {
        match window {
            1 => level.run(Shuffling::<1>(self, padded, range, out)),
            2 => level.run(Shuffling::<2>(self, padded, range, out)),
            3 => level.run(Shuffling::<3>(self, padded, range, out)),
            _ => level.run(Shuffling::<4>(self, padded, range, out)),
        }
    }
}

struct Shuffling<'a, const DEPTH: usize>(&'a Shuffle, &'a [u8], Range<usize>, &'a mut Positions);

impl<const DEPTH: usize> Kernel for Shuffling<'_, DEPTH> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self(&Shuffle { tables }, padded, range, out) = self;
        let mut base = range.start;
        while base < range.end {
            crate::store::prefetch(padded, base + AHEAD);
            let bytes = &padded[base..][..WIDTH + DEPTH];
            let mut groups = isa.splat(0xFF);
            for (depth, [low, high]) in tables[..DEPTH].iter().enumerate() {
                let vector = isa.load(bytes[depth..].first_chunk().expect("a whole vector"));
                groups = isa.and(groups, isa.classify(vector, low, high));
            }
            if !isa.all_zero(groups) {
                out.pass(isa, !isa.zero_mask(groups), base, 1);
            }
            base += WIDTH;
        }
    }
}
