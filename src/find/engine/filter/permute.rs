//! The filter for up to about a thousand patterns, on processors that look 64 bytes up in a table
//! of 128 with one instruction: a Bloom filter that is probed at 64 positions at once.
//!
//! The first bytes of a window are hashed to three bytes of state. Each step mixes one of those and
//! looks it up in the next table. A position passes if one bit is set in all that it looked up.
//!
//! It is made from a tier when that is first scanned, and is never saved, so that a saved set is
//! also fast where the instruction is missing.

use std::ops::Range;

use crate::find::engine::block::AHEAD;
use crate::find::engine::positions::Positions;
use crate::simd::{Isa, Kernel, Level, WIDTH};

/// The bytes of state. A layer hashes this many bytes of the window, and a round has this many tables.
const LANES: usize = 3;
/// The vectors that share each load of a table.
const UNROLL: usize = 2;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct PermuteTable([u8; PermuteTable::LEN]);

impl PermuteTable {
    const LEN: usize = 2 * WIDTH;

    #[inline(always)]
    fn load<I: Isa>(&self, isa: I) -> [I::Vector; 2] {
        let halves = self.0.as_chunks().0;
        [isa.load(&halves[0]), isa.load(&halves[1])]
    }
}

/// A permutation without structure, shuffled by a linear congruential generator.
static SCRAMBLE: PermuteTable = {
    let (mut table, mut seed, mut at) = ([0; PermuteTable::LEN], 1u32, 0);
    while at < PermuteTable::LEN {
        seed = seed.wrapping_mul(0x2C1B_3C6D).wrapping_add(0x9E37_79B9);
        let other = (seed >> 16) as usize % (at + 1);
        table[at] = table[other];
        table[other] = at as u8;
        at += 1;
    }
    PermuteTable(table)
};

/// How much of a window a filter hashes, and how many tables it has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    pub layers: usize,
    pub rounds: usize,
}

impl Size {
    pub(crate) const MOST: Self = Self { layers: 4, rounds: 12 };

    /// The bytes of a window that are hashed.
    pub(crate) fn depth(self, window: usize) -> usize {
        window.min(LANES * self.layers)
    }

    /// The share of other strings that pass a filter of `count` windows.
    pub(crate) fn false_alarms(self, count: usize) -> f64 {
        let filled = |bits: usize| 1.0 - (-(count as f64) / bits as f64).exp();
        let tables =
            filled(PermuteTable::LEN) * filled(8 * PermuteTable::LEN).powi((LANES * self.rounds) as i32 - 1);
        tables + filled(PermuteTable::LEN.pow(LANES as u32))
    }
}

pub(crate) struct Permute {
    pub depth: usize,
    /// The offsets that the first byte of state hashes, one for each layer.
    layers: Vec<usize>,
    /// The others hash the same offsets, moved on by these. A scan thus hashes each position once.
    lanes: [usize; LANES],
    rounds: Vec<[PermuteTable; LANES]>,
}

impl Permute {
    /// The filter for `windows`, which have `window` bytes each.
    pub(crate) fn new(size: Size, window: usize, windows: &[&[u8]]) -> Self {
        let depth = size.depth(window);
        let offset = |layer: usize| (LANES * layer).min(depth.saturating_sub(LANES));
        let layers: Vec<_> = (0..depth.div_ceil(LANES)).map(offset).collect();
        let lanes = std::array::from_fn(|lane| lane.min(depth - 1));
        let mut rounds = vec![[PermuteTable([0; _]); LANES]; size.rounds];
        for window in windows {
            let [mut first, mut second, mut third] = lanes.map(|lane| {
                let mix = |state: u8, offset: &usize| {
                    usize::from(state ^ window[offset + lane]) % PermuteTable::LEN
                };
                layers.iter().fold(0, |state, offset| SCRAMBLE.0[mix(state, offset)])
            });
            third = third.wrapping_add(first).wrapping_add(second);
            // The first lookup chooses the bit, so that no position has more than one chance.
            let bit = 1 << (first.wrapping_add(third) % 8);
            for tables in &mut rounds {
                first = first.wrapping_add(third);
                second ^= first;
                third = third.wrapping_add(second);
                for (table, state) in tables.iter_mut().zip([first, second, third]) {
                    table.0[usize::from(state) % PermuteTable::LEN] |= bit;
                }
            }
        }
        Self { depth, layers, lanes, rounds }
    }

    /// Passes on the positions in `range` at which a window may start.
    pub(crate) fn scan(&self, level: Level, padded: &[u8], range: Range<usize>, out: &mut Positions) {
        match self.layers.len() {
            1 => level.run(Permuting::<1>(self, padded, range, out)),
            2 => level.run(Permuting::<2>(self, padded, range, out)),
            3 => level.run(Permuting::<3>(self, padded, range, out)),
            _ => level.run(Permuting::<4>(self, padded, range, out)),
        }
    }
}

struct Permuting<'a, const LAYERS: usize>(&'a Permute, &'a [u8], Range<usize>, &'a mut Positions);

impl<const LAYERS: usize> Kernel for Permuting<'_, LAYERS> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self(Permute { layers, lanes, rounds, .. }, padded, range, out) = self;
        let layers: [_; LAYERS] = *layers.first_chunk().expect("as many layers");
        let [_, by_one, by_two] = lanes.map(|lane| std::array::from_fn(|at| (at + lane) as u8));
        let (by_one, by_two) = (isa.load(&by_one), isa.load(&by_two));
        let mut hashes = hash(isa, &layers, &padded[range.start..]);
        for base in range.step_by(UNROLL * WIDTH) {
            let bytes = &padded[base..][..(UNROLL + 1) * WIDTH + 16];
            let mut states = [[hashes; LANES]; UNROLL];
            for (index, state) in states.iter_mut().enumerate() {
                crate::store::prefetch(bytes, index * WIDTH + AHEAD);
                let both = [hashes, hash(isa, &layers, &bytes[(index + 1) * WIDTH..])];
                let (second, third) = (isa.look_up(both, by_one), isa.look_up(both, by_two));
                (*state, hashes) = ([hashes, second, isa.add(third, isa.add(hashes, second))], both[1]);
            }
            let mut passing = [isa.splat(0xFF); UNROLL];
            for tables in rounds {
                for ([first, second, third], bits) in states.iter_mut().zip(&mut passing) {
                    *first = isa.add(*first, *third);
                    *second = isa.xor(*second, *first);
                    *third = isa.add(*third, *second);
                    for (table, state) in tables.iter().zip([*first, *second, *third]) {
                        *bits = isa.and(*bits, isa.look_up(table.load(isa), state));
                    }
                }
            }
            if !isa.all_zero(isa.or(passing[0], passing[1])) {
                for (index, bits) in passing.into_iter().enumerate() {
                    out.pass(isa, !isa.zero_mask(bits), base + index * WIDTH, 1);
                }
            }
        }
    }
}

/// The first byte of state for each of the first 64 positions.
#[inline(always)]
fn hash<I: Isa>(isa: I, layers: &[usize], bytes: &[u8]) -> I::Vector {
    let mut state = isa.splat(0);
    for offset in layers {
        let vector = isa.load(bytes[offset % 16..].first_chunk().expect("in bounds"));
        state = isa.look_up(SCRAMBLE.load(isa), isa.xor(state, vector));
    }
    state
}
