//! The weights by rank, and the heaviest keys of any ranges of ranks.
//!
//! This is a tree for range maximum queries, searched best first with a heap.
//!
//! Level 0 holds the weights. Each level above holds the greatest of each full block of 16 in the
//! level below. Each block also lists its members from the heaviest down, so a search goes
//! straight to the heaviest and looks at a block's next member only once the one before is taken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::packed::{Packed, pack};
use crate::store::{Array, Room};

/// The members of a block: 16 positions of four bits each make one `u64` of its order.
const BLOCK: u32 = 16;
const BLOCK_BITS: u8 = 4;
/// Enough for ranks of 32 bits.
const LEVELS: usize = 8;

/// What a file holds of the weights. If all are equal, the arrays are empty.
pub(super) struct Encoded {
    pub least: u64,
    pub bits: u32,
    pub excesses: Vec<u8>,
    pub orders: Vec<u64>,
}

pub(super) fn encode(mut weights: Vec<u64>) -> Encoded {
    let least = weights.iter().copied().min().unwrap_or(0);
    weights.iter_mut().for_each(|weight| *weight -= least);
    let mut orders = Vec::new();
    let mut level = 0..if weights.iter().all(|&excess| excess == 0) { 0 } else { weights.len() };
    // Each level is a sixteenth of the one below, and may end with a block that is not full.
    let blocks = level.len() / (BLOCK as usize - 1) + LEVELS;
    orders.make_room(blocks);
    weights.make_room(if level.is_empty() { 0 } else { blocks });
    while !level.is_empty() {
        for start in level.clone().step_by(BLOCK as usize) {
            let block = &weights[start..level.end.min(start + BLOCK as usize)];
            let mut members: [u8; BLOCK as usize] = std::array::from_fn(|member| member as u8);
            members[..block.len()].sort_by_key(|&member| Reverse(block[usize::from(member)]));
            orders.push(members.iter().rfold(0, |order, &member| order << BLOCK_BITS | u64::from(member)));
            if block.len() == BLOCK as usize {
                weights.push(block[usize::from(members[0])]);
            }
        }
        level = level.end..weights.len();
    }
    let (excesses, bits) = pack(&weights);
    Encoded { least, bits, excesses, orders }
}

#[derive(Clone)]
pub(super) struct Weights {
    least: u64,
    /// Every level, as amounts above `least`.
    excesses: Packed,
    /// For each block, its members' positions, four bits each: by weight, then by position.
    orders: Array<u64>,
    level_starts: [u64; LEVELS],
    order_starts: [usize; LEVELS],
}

/// The heaviest member of a block that has not been taken, with the way to the others.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    excess: u64,
    /// The first rank under the member. Members never overlap, so this settles every tie.
    first: Reverse<u32>,
    level: u8,
    /// The block's other members that are still wanted, a bit each.
    wanted: u16,
    /// What is left of the block's order.
    order: u64,
}

impl Weights {
    /// `None` if the arrays have the wrong sizes for this many keys.
    pub(super) fn new(
        keys: u32,
        least: u64,
        bits: u32,
        excesses: Array<u8>,
        orders: Array<u64>,
    ) -> Option<Self> {
        let (mut level_starts, mut order_starts) = ([0; LEVELS], [0; LEVELS]);
        let (mut members, mut blocks) = (0, 0);
        for level in 0..LEVELS {
            (level_starts[level], order_starts[level]) = (members, blocks);
            let len = keys >> (level as u8 * BLOCK_BITS);
            members += u64::from(len);
            blocks += len.div_ceil(BLOCK) as usize;
        }
        let excesses = Packed::new(excesses, members, bits)?;
        let complete = orders.len() == if bits == 0 { 0 } else { blocks };
        complete.then_some(Self { least, excesses, orders, level_starts, order_starts })
    }

    #[inline(always)]
    pub(super) fn get(&self, rank: u32) -> u64 {
        self.least.wrapping_add(self.excesses.get(rank.into()))
    }

    /// The `limit` heaviest ranks in `ranges`, by weight and then by rank. The ranges ascend, do
    /// not overlap and lie among the keys.
    pub(super) fn heaviest(&self, ranges: &[Range<u32>], limit: usize) -> Vec<u32> {
        let limit = limit.min(ranges.iter().map(Range::len).sum());
        if self.excesses.is_blank() {
            return ranges.iter().cloned().flatten().take(limit).collect();
        }
        let mut heap = BinaryHeap::with_capacity(48);
        for range in ranges {
            self.push_range(range.clone(), &mut heap);
        }
        let mut ranks = Vec::with_capacity(limit);
        while ranks.len() < limit
            && let Some(Candidate { first: Reverse(first), level, wanted, order, .. }) = heap.pop()
        {
            let mut index = first >> (level * BLOCK_BITS);
            self.push_best(level, index / BLOCK, order, wanted, &mut heap);
            for level in (0..level).rev() {
                let order = self.order(level, index);
                let heaviest = order as u32 % BLOCK;
                self.push_best(level, index, order >> BLOCK_BITS, !(1 << heaviest), &mut heap);
                index = index * BLOCK + heaviest;
            }
            ranks.push(index);
        }
        ranks
    }

    /// Covers a range with parts of at most two blocks on each level.
    fn push_range(&self, Range { mut start, mut end }: Range<u32>, heap: &mut BinaryHeap<Candidate>) {
        let members_below = |index: u32| (1u16 << (index % BLOCK)) - 1;
        let mut level = 0;
        while start < end {
            let mut push_best =
                |block, wanted| self.push_best(level, block, self.order(level, block), wanted, heap);
            if start / BLOCK == end / BLOCK {
                return push_best(start / BLOCK, members_below(end) & !members_below(start));
            }
            if start % BLOCK != 0 {
                push_best(start / BLOCK, !members_below(start));
            }
            push_best(end / BLOCK, members_below(end));
            (start, end, level) = (start.div_ceil(BLOCK), end / BLOCK, level + 1);
        }
    }

    /// Pushes the first member in `order` that is `wanted`.
    #[inline(always)]
    fn push_best(
        &self,
        level: u8,
        block: u32,
        mut order: u64,
        wanted: u16,
        heap: &mut BinaryHeap<Candidate>,
    ) {
        for _ in 0..if wanted == 0 { 0 } else { BLOCK } {
            let member = order as u32 % BLOCK;
            order >>= BLOCK_BITS;
            if wanted >> member & 1 == 1 {
                let index = block * BLOCK + member;
                let excess = self.excesses.get(self.level_starts[usize::from(level)] + u64::from(index));
                let first = Reverse(index << (level * BLOCK_BITS));
                return heap.push(Candidate { excess, first, level, wanted: wanted & !(1 << member), order });
            }
        }
    }

    #[inline(always)]
    fn order(&self, level: u8, block: u32) -> u64 {
        self.orders.get(self.order_starts[usize::from(level)] + block as usize).copied().unwrap_or(0)
    }
}
