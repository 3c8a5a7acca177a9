//! An array of numbers that lists the members of any ranges from the highest priority down.
//!
//! This is a tree for range maximum queries, searched best first with a heap. The caller says what
//! priority a number has: a weight is its own priority, and a posting has that of its entry.
//!
//! Level 0 holds the numbers. Each level above holds the best of each full block of 16 in the level
//! below. Each block also lists its members from the best down, so a search goes straight to the best,
//! and looks at a block's next member only once the one before is taken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::packed::Packed;
use crate::Result;
use crate::store::{Array, Room, Sections, Writer};

/// The members of a block: 16 positions of four bits each make one `u64` of its order.
const BLOCK: u32 = 16;
const BLOCK_BITS: u8 = 4;
/// Enough for indexes of 32 bits.
const LEVELS: usize = 8;
/// The order of a block whose members are all equal.
const BY_POSITION: u64 = 0xFEDC_BA98_7654_3210;

#[derive(Clone)]
pub struct Ranking {
    /// Every level in turn.
    numbers: Packed,
    /// For each block, its members' positions, four bits each: by priority, then by position. Empty if
    /// every number is 0.
    orders: Array<u64>,
    levels: Levels,
}

/// Where each level starts in the two arrays. The last start is the array's length.
#[derive(Clone)]
struct Levels {
    number_starts: [u64; LEVELS + 1],
    order_starts: [usize; LEVELS + 1],
}

impl Levels {
    fn of(len: u32) -> Self {
        let mut levels = Self { number_starts: [0; _], order_starts: [0; _] };
        for level in 0..LEVELS {
            let members = len >> (level as u8 * BLOCK_BITS);
            levels.number_starts[level + 1] = levels.number_starts[level] + u64::from(members);
            levels.order_starts[level + 1] = levels.order_starts[level] + members.div_ceil(BLOCK) as usize;
        }
        levels
    }
}

impl Ranking {
    pub fn new<P: Ord + Copy + Default>(mut numbers: Vec<u64>, priority: impl Fn(u64) -> P) -> Self {
        let levels = Levels::of(numbers.len() as u32);
        let mut orders = Vec::new();
        let mut level = 0..0;
        if numbers.iter().any(|&number| number != 0) {
            level = 0..numbers.len();
            orders.make_room(levels.order_starts[LEVELS]);
            numbers.make_room(levels.number_starts[LEVELS] as usize - numbers.len());
        }
        while !level.is_empty() {
            for start in level.clone().step_by(BLOCK as usize) {
                let block = &numbers[start..level.end.min(start + BLOCK as usize)];
                let order = order_of(block, &priority);
                orders.push(order);
                if block.len() == BLOCK as usize {
                    numbers.push(block[(order % u64::from(BLOCK)) as usize]);
                }
            }
            level = level.end..numbers.len();
        }
        Self { numbers: Packed::of(&numbers), orders: orders.into(), levels }
    }

    /// Reads a ranking of `len` numbers of `bits` bits.
    pub fn read(sections: &mut Sections, len: u32, bits: u32) -> Result<Self> {
        let levels = Levels::of(len);
        let numbers = Packed::read(sections, levels.number_starts[LEVELS], bits)?;
        let orders: Array<u64> = sections.array()?;
        if orders.len() != if bits == 0 { 0 } else { levels.order_starts[LEVELS] } {
            return Err(sections.damaged("its weights have a wrong size"));
        }
        Ok(Self { numbers, orders, levels })
    }

    pub fn write(&self, writer: &mut Writer) -> Result<()> {
        self.numbers.write(writer)?;
        writer.section(&self.orders)
    }

    /// The width of a number. It is 0 if they are all 0.
    pub fn bits(&self) -> u32 {
        self.numbers.bits()
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> u64 {
        self.numbers.get(index.into())
    }

    /// The indexes in `ranges`, by falling priority and then in order. The ranges must not overlap, and
    /// `priority` must order numbers as it did in [`new`](Self::new).
    #[inline]
    pub fn best_first<P: Ord>(
        &self,
        ranges: impl IntoIterator<Item = Range<u32>>,
        priority: impl Fn(u64) -> P,
    ) -> impl Iterator<Item = u32> {
        let mut search = Search { ranking: self, priority, heap: BinaryHeap::new() };
        ranges.into_iter().for_each(|range| search.push_range(range));
        std::iter::from_fn(move || search.pop())
    }
}

/// The positions of a block's members, best first. Positions past its end follow in order.
fn order_of<P: Ord + Copy + Default>(block: &[u64], priority: impl Fn(u64) -> P) -> u64 {
    let mut members: [_; BLOCK as usize] = std::array::from_fn(|member| {
        (Reverse(block.get(member).map_or_else(P::default, |&number| priority(number))), member as u8)
    });
    members[..block.len()].sort_unstable();
    members.iter().rfold(0, |order, &(_, member)| order << BLOCK_BITS | u64::from(member))
}

struct Search<'a, P, F> {
    ranking: &'a Ranking,
    priority: F,
    heap: BinaryHeap<Candidate<P>>,
}

/// The best member of a block that has not been taken yet.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate<P> {
    priority: P,
    /// The first index under the member. Members never overlap, so this settles every tie.
    first: Reverse<u32>,
    level: u8,
    /// The block's other members that are still wanted, a bit each.
    wanted: u16,
    /// The part of the block's order that follows this member.
    order: u64,
}

impl<P: Ord, F: Fn(u64) -> P> Search<'_, P, F> {
    /// Takes the best candidate, and follows the best members under it down to level 0. The second best
    /// of each block on the way becomes a candidate.
    #[inline]
    fn pop(&mut self) -> Option<u32> {
        let Candidate { first: Reverse(first), level, wanted, order, .. } = self.heap.pop()?;
        let mut index = first >> (level * BLOCK_BITS);
        self.push_best(level, index / BLOCK, order, wanted);
        for level in (0..level).rev() {
            let order = self.order(level, index);
            let best = order as u32 % BLOCK;
            self.push_best(level, index, order >> BLOCK_BITS, !(1 << best));
            index = index * BLOCK + best;
        }
        Some(index)
    }

    /// Covers a range with parts of at most two blocks on each level.
    fn push_range(&mut self, Range { mut start, mut end }: Range<u32>) {
        let members_below = |index: u32| (1u16 << (index % BLOCK)) - 1;
        let mut level = 0;
        self.heap.reserve(48);
        while start < end {
            let mut push_best =
                |block, wanted| self.push_best(level, block, self.order(level, block), wanted);
            if start / BLOCK == end / BLOCK {
                return push_best(start / BLOCK, members_below(end) & !members_below(start));
            }
            if start % BLOCK != 0 {
                push_best(start / BLOCK, !members_below(start));
            }
            push_best(end / BLOCK, members_below(end));
            start = start.div_ceil(BLOCK);
            end /= BLOCK;
            level += 1;
        }
    }

    /// Pushes the first member in `order` that is `wanted`.
    #[inline(always)]
    fn push_best(&mut self, level: u8, block: u32, mut order: u64, wanted: u16) {
        for _ in 0..if wanted == 0 { 0 } else { BLOCK } {
            let member = order as u32 % BLOCK;
            order >>= BLOCK_BITS;
            if wanted >> member & 1 == 1 {
                let index = block * BLOCK + member;
                let level_start = self.ranking.levels.number_starts[usize::from(level)];
                let priority = (self.priority)(self.ranking.numbers.get(level_start + u64::from(index)));
                let first = Reverse(index << (level * BLOCK_BITS));
                let wanted = wanted & !(1 << member);
                return self.heap.push(Candidate { priority, first, level, wanted, order });
            }
        }
    }

    #[inline(always)]
    fn order(&self, level: u8, block: u32) -> u64 {
        let level_start = self.ranking.levels.order_starts[usize::from(level)];
        self.ranking.orders.get(level_start + block as usize).copied().unwrap_or(BY_POSITION)
    }
}
