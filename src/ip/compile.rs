//! Sorted prefixes to the words of a trie.

use super::prefix::{Prefix, from_left_aligned, host_mask};
use super::trie::{NODE, NODE_WORDS, POSITION, SKIP, Trie};
use crate::store::{Buffer, Room};
use crate::{Error, Result};

/// A family with this many prefixes gets a root of two bytes, which takes 256 KiB.
const WIDE_ROOT_FROM: usize = 512;

/// A prefix of either family, left-aligned.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Entry {
    pub key: u128,
    /// The label's number while prefixes are gathered, and then the route's.
    pub value: u32,
    /// How many prefixes and ranges were inserted before the one that this came from.
    pub number: u32,
    pub length: u8,
    /// Whether this is one of several prefixes that a range was cut into.
    pub is_fragment: bool,
}

impl Entry {
    pub(super) fn prefix(&self, is_v4: bool) -> Prefix {
        Prefix::clamped(from_left_aligned(self.key, is_v4), self.length)
    }

    /// A prefix sorts before the prefixes inside it.
    pub(super) fn order(&self) -> (u128, u8) {
        (self.key, self.length)
    }

    pub(super) fn holds(&self, other: &Self) -> bool {
        self.length <= other.length && (self.key ^ other.key) & !host_mask(self.length) == 0
    }

    /// The value of `count` bytes of the key, from byte `depth` on.
    fn index(&self, depth: u8, count: u8) -> usize {
        ((self.key << (8 * depth)) >> (128 - 8 * count)) as usize
    }
}

/// The trie of the IPv4 and the IPv6 entries, which are sorted and distinct.
pub(super) fn compile(families: [&[Entry]; 2]) -> Result<Trie> {
    debug_assert!(families.iter().all(|entries| entries.is_sorted_by(|a, b| a.order() < b.order())));
    let root_bytes = families.map(|entries| if entries.len() < WIDE_ROOT_FROM { 1 } else { 2 });
    let [v4_slots, v6_slots] = root_bytes.map(|bytes| 1 << (8 * bytes));
    let mut compiler = Compiler { words: vec![0; v4_slots + v6_slots], runs: Vec::new() };
    for (family, root) in [0..v4_slots, v4_slots..v4_slots + v6_slots].into_iter().enumerate() {
        compiler.level(families[family], 0, root_bytes[family], 0);
        let mut end = root.end;
        for (start, slot) in compiler.runs.drain(..).rev() {
            compiler.words[root.start + start..end].fill(slot);
            end = root.start + start;
        }
    }
    if compiler.words.len() > POSITION as usize {
        return Err(Error::limit("the table's trie is larger than the limit of 4 GiB"));
    }
    Ok(Trie { words: Buffer::copy_of(&compiler.words).into(), root_bytes })
}

struct Compiler {
    words: Vec<u32>,
    /// The runs of equal slots, as first index and slot, of each level that is being compiled.
    runs: Vec<(usize, u32)>,
}

impl Compiler {
    /// Pushes the runs of the level that `count` bytes from `depth` on index. `outer` is the route
    /// of the addresses that no entry holds.
    fn level(&mut self, entries: &[Entry], depth: u8, count: u8, outer: u32) {
        let (floor, end_bit) = (self.runs.len(), 8 * (depth + count));
        self.runs.push((0, outer));
        // The prefixes that hold the current index, as end and slot: the level itself, a prefix of
        // each length from 0 to 16, and a subtree.
        let (mut open, mut top) = ([(0u32, 0u32); 19], 0);
        open[0] = (1 << (8 * count), outer);
        let mut rest = entries;
        loop {
            let start = rest.first().map_or(open[0].0 - 1, |entry| entry.index(depth, count) as u32);
            while open[top].0 <= start {
                top -= 1;
                self.begin_run(floor, open[top + 1].0, open[top].1);
            }
            let Some(entry) = rest.first() else { return };
            let (taken, span, slot) = if entry.length <= end_bit {
                (1, 1 << (end_bit - entry.length), entry.value)
            } else {
                let taken = rest.iter().take_while(|entry| entry.index(depth, count) as u32 == start).count();
                (taken, 1, self.subtree(&rest[..taken], depth + count, open[top].1, depth == 0))
            };
            top += 1;
            open[top] = (start + span, slot);
            self.begin_run(floor, start, slot);
            rest = &rest[taken..];
        }
    }

    /// Makes `slot` the value from `start` on, in the level whose runs begin at `floor`.
    fn begin_run(&mut self, floor: usize, start: u32, slot: u32) {
        if self.runs[floor..].last().is_some_and(|&(last, _)| last == start as usize) {
            self.runs.pop();
        }
        if self.runs[floor..].last().is_none_or(|&(_, last)| last != slot) {
            self.runs.push((start as usize, slot));
        }
    }

    /// The slot for entries that share their first `depth` bytes and are all longer than that.
    fn subtree(&mut self, entries: &[Entry], depth: u8, outer: u32, below_root: bool) -> u32 {
        let (first, last) = (entries[0], entries[entries.len() - 1]);
        // The first entry is either the shortest, or differs from the last before any other ends.
        let shared_bytes = ((first.key ^ last.key).leading_zeros() as u8).min(first.length - 1) / 8;
        // The step below the IPv4 root is fast only if it is a node.
        let may_skip = !below_root || first.length > 32;
        let (length, inside) = if may_skip && entries.len() == 1 {
            (first.length, first.value)
        } else if may_skip && shared_bytes > depth {
            (8 * shared_bytes, self.node(entries, shared_bytes, outer))
        } else {
            return self.node(entries, depth, outer);
        };
        let position = self.words.len() as u32;
        self.words.make_room(4 + 3);
        self.words.extend(bytemuck::cast::<_, [u32; 4]>(first.key));
        self.words.extend([length.into(), inside, outer]);
        SKIP | position
    }

    fn node(&mut self, entries: &[Entry], depth: u8, outer: u32) -> u32 {
        let floor = self.runs.len();
        self.level(entries, depth, 1, outer);
        let (runs, position) = (&self.runs[floor..], self.words.len());
        let mut pairs = [[0u32; 2]; NODE_WORDS / 2];
        runs[1..].iter().for_each(|&(start, _)| pairs[start / 32][0] |= 1 << (start % 32));
        let mut slot = (position + NODE_WORDS) as u32;
        for [changes, first] in &mut pairs {
            *first = slot;
            slot = slot.wrapping_add(changes.count_ones());
        }
        self.words.make_room(NODE_WORDS + runs.len());
        self.words.extend(pairs.as_flattened());
        self.words.extend(self.runs.drain(floor..).map(|(_, slot)| slot));
        NODE | position as u32
    }
}
