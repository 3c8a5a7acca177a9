//! The multibit trie, as one array of 32-bit words, and the walk down it.
//!
//! It follows Poptrie (Asai and Ohara): a directly indexed root, and nodes whose slots are found by
//! counting the bits of a bitmap. Unlike Poptrie, it has a stride of 8 bits and compresses paths.
//!
//! A *slot* is one word: a route's number (0 for none), or a tag and the position of a node or of
//! a skip. Each family has a *root* of slots, indexed by an address's first one or two bytes.
//!
//! A *node* has a slot for each value of the next byte, and stores a run of equal slots once. It
//! is eight pairs of words, one for 32 values: a bitmap of the values where the slot changes, and
//! the position of the slot in force before them. The slots follow it.
//!
//! A *skip* stands for a chain of nodes with one child each: four words of key, the number of its
//! bits that must match, the slot to take if they do, and the slot to take if not.
//!
//! Every read is checked and every walk is bounded, so the words may be anything.

use std::net::IpAddr;

use super::prefix::{host_mask, left_aligned};
use crate::store::{Array, prefetch};

// The tags in the top two bits of a slot. A route has its top bit clear.
pub(super) const NODE: u32 = 2 << 30;
pub(super) const SKIP: u32 = 3 << 30;
/// The bits of a slot below its tag.
pub(super) const POSITION: u32 = (1 << 30) - 1;
/// Eight pairs of words, whose bitmaps cover the 256 values of a byte.
pub(super) const NODE_WORDS: usize = 16;

/// A node and a skip for every byte of an address.
pub(super) const MAX_STEPS: usize = 32;

#[derive(Clone)]
pub(super) struct Trie {
    pub words: Array<u32>,
    /// The bytes that index the IPv4 root, which begins the words, and the IPv6 root after it.
    pub root_bytes: [u8; 2],
}

impl Trie {
    /// The route of the longest prefix that holds `address`.
    #[inline(always)]
    pub(super) fn route(&self, address: IpAddr) -> u32 {
        let (slot, depth) = self.enter(address);
        // The caller will branch on whether anything was found. Deciding that here, one load in,
        // makes a wrong guess cheap.
        match (slot, address) {
            (0, _) => 0,
            (..NODE, _) => slot,
            (NODE..SKIP, IpAddr::V4(v4)) => {
                let slot = self.step(slot, (v4.to_bits() >> (24 - 8 * (depth & 3))) as u8);
                if slot < NODE { slot } else { self.descend(slot, depth + 1, left_aligned(address)) }
            }
            _ => self.descend(slot, depth, left_aligned(address)),
        }
    }

    /// The root's slot for `address`, and the bytes that this used.
    #[inline(always)]
    pub(super) fn enter(&self, address: IpAddr) -> (u32, u8) {
        let [v4_bytes, v6_bytes] = self.root_bytes;
        let (start, top, bytes) = match address {
            IpAddr::V4(address) => (0, address.to_bits(), v4_bytes),
            IpAddr::V6(address) => (1 << (8 * v4_bytes), (address.to_bits() >> 96) as u32, v6_bytes),
        };
        (self.word(start + (top >> (32 - 8 * bytes)) as usize), bytes)
    }

    fn descend(&self, mut slot: u32, mut depth: u8, key: u128) -> u32 {
        let bytes = key.to_be_bytes();
        for _ in 0..MAX_STEPS {
            (slot, depth) = match slot {
                ..NODE => return slot,
                NODE..SKIP => (self.step(slot, bytes[usize::from(depth & 15)]), depth + 1),
                SKIP.. => {
                    let (position, depth) = self.skip(slot, key);
                    (self.word(position), depth)
                }
            };
        }
        0
    }

    /// The route of `address`, and a left-aligned address up to which all have that route.
    pub(super) fn run(&self, address: IpAddr) -> (u32, u128) {
        let key = left_aligned(address);
        let (mut slot, mut depth) = self.enter(address);
        let mut last = key | host_mask(8 * depth);
        for _ in 0..MAX_STEPS {
            match slot {
                ..NODE => return (slot, last),
                NODE..SKIP => {
                    let index = usize::from(depth & 15);
                    let mut bytes = key.to_be_bytes();
                    let byte = bytes[index];
                    // The slot stays until the next bit of its bitmap, and at least to the bitmap's end.
                    let later_changes = self.word(Self::pair(slot, byte)) >> (byte & 31) >> 1;
                    bytes[index] += (later_changes.trailing_zeros() as u8).min(31 - (byte & 31));
                    depth = index as u8 + 1;
                    last = u128::from_be_bytes(bytes) | host_mask(8 * depth);
                    slot = self.word(self.child(slot, byte));
                }
                SKIP.. => {
                    let Some((skipped, length)) = self.skipped(slot) else { break };
                    let first_inside = skipped & !host_mask(length);
                    let last_inside = skipped | host_mask(length);
                    if key < first_inside {
                        last = last.min(first_inside - 1);
                    } else if key <= last_inside {
                        last = last.min(last_inside);
                    }
                    let position;
                    (position, depth) = self.skip(slot, key);
                    slot = self.word(position);
                }
            }
        }
        (0, last)
    }

    /// A node's slot for `byte`. Most nodes are small, so the line that holds the slot can be
    /// guessed, and fetched together with the bitmap.
    #[inline(always)]
    fn step(&self, node: u32, byte: u8) -> u32 {
        prefetch(&self.words, (node & POSITION) as usize + NODE_WORDS + usize::from(byte >> 4));
        self.word(self.child(node, byte))
    }

    /// The position of the pair of words that a node has for `byte`.
    #[inline(always)]
    pub(super) fn pair(node: u32, byte: u8) -> usize {
        (node & POSITION) as usize + 2 * usize::from(byte >> 5)
    }

    /// The position of a node's slot for `byte`.
    #[inline(always)]
    pub(super) fn child(&self, node: u32, byte: u8) -> usize {
        let pair = Self::pair(node, byte);
        let Some(&[changes, first]) = self.words.get(pair..pair + 2) else { return usize::MAX };
        first.wrapping_add((changes << (31 - (byte & 31))).count_ones()) as usize
    }

    /// The position of the slot that a skip gives `key`, and the bytes used by then.
    #[inline(always)]
    pub(super) fn skip(&self, skip: u32, key: u128) -> (usize, u8) {
        let Some((skipped, length)) = self.skipped(skip) else { return (usize::MAX, 0) };
        let differs = (key ^ skipped) & !host_mask(length) != 0;
        ((skip & POSITION) as usize + 5 + usize::from(differs), length / 8)
    }

    /// A skip's key, and the number of its bits that must match.
    #[inline(always)]
    fn skipped(&self, skip: u32) -> Option<(u128, u8)> {
        let start = (skip & POSITION) as usize;
        let &[w0, w1, w2, w3, length] = self.words.get(start..start + 5)? else { return None };
        Some((bytemuck::cast([w0, w1, w2, w3]), length as u8))
    }

    #[inline(always)]
    pub(super) fn word(&self, position: usize) -> u32 {
        self.words.get(position).copied().unwrap_or(0)
    }
}
