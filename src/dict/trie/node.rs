//! The bytes of one node of the trie: a header, labels, then targets with counts between them.
//!
//! A *branch* has an edge for each label. A *run* has one edge, which spells all its labels. A
//! node comes after those that it points to, so no walk can go round in circles.

use std::hint::select_unpredictable;

use super::labels::{self, WINDOW};

/// The most labels in a node.
pub(super) const MAX_LABELS: usize = 0x1FF;
/// The zeroes after the last node, which let a whole window of labels be read from any node.
pub(super) const PADDING: usize = HEADER + WINDOW;

/// The address of the node where a key ends and nothing follows.
pub(super) const LEAF: usize = 0;
/// In a trie of terms, the address of a second such node. The keys that end there were cut short.
pub(super) const CUT_LEAF: usize = HEADER;

// The header's length in bytes, and its fields above the number of labels. `dict/tables.rs` lists them.
const HEADER: usize = 2;
const IS_KEY: usize = 1 << 9;
const IS_RUN: usize = 1 << 10;
const COUNT_WIDTH_SHIFT: usize = 11;
const TARGET_WIDTH_SHIFT: usize = 13;

/// A node in the trie's bytes, which may be damaged: what lies outside them reads as absent.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    /// From the node's header to the end of the trie.
    bytes: &'a [u8],
    address: usize,
    header: usize,
}

impl<'a> Node<'a> {
    #[inline(always)]
    pub(super) fn at(trie: &'a [u8], address: usize) -> Option<Self> {
        let bytes = trie.get(address..)?;
        let [low, high, ..] = *bytes.first_chunk::<PADDING>()?;
        Some(Self { bytes, address, header: u16::from_le_bytes([low, high]).into() })
    }

    /// Whether a key ends here.
    #[inline(always)]
    pub(super) fn is_key(self) -> bool {
        self.header & IS_KEY != 0
    }

    #[inline(always)]
    pub(super) fn is_run(self) -> bool {
        self.header & IS_RUN != 0
    }

    /// The number of labels.
    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.header & MAX_LABELS
    }

    #[inline(always)]
    pub(super) fn labels(self) -> &'a [u8] {
        self.bytes.get(HEADER..HEADER + self.len()).unwrap_or_default()
    }

    /// The edge of a branch that is labelled `byte`.
    #[inline(always)]
    pub(super) fn find(self, byte: u8) -> Option<usize> {
        let mut edge = labels::position(self.bytes[HEADER..].first_chunk()?, byte);
        let mut searched = WINDOW;
        while self.len() > searched && edge == searched {
            edge += labels::position(self.bytes.get(HEADER + searched..)?.first_chunk()?, byte);
            searched += WINDOW;
        }
        (edge < self.len()).then_some(edge)
    }

    /// The address that `edge` leads to.
    #[inline(always)]
    pub(super) fn target(self, edge: usize) -> Option<usize> {
        let code = self.number(self.target_offset(edge), self.header >> TARGET_WIDTH_SHIFT);
        let value = (code >> 1) as usize;
        let target = select_unpredictable(code & 1 == 1, self.address.wrapping_sub(value), value);
        (target < self.address).then_some(target)
    }

    /// How many of a branch's keys come before those under `edge`.
    #[inline(always)]
    pub(super) fn keys_before(self, edge: usize) -> u32 {
        let stored =
            self.number(self.target_offset(edge).wrapping_sub(self.count_width()), self.count_width());
        select_unpredictable(edge == 0, self.is_key().into(), stored as u32)
    }

    #[inline(always)]
    fn count_width(self) -> usize {
        (self.header >> COUNT_WIDTH_SHIFT & 3) + 1
    }

    #[inline(always)]
    fn target_offset(self, edge: usize) -> usize {
        HEADER + self.len() + edge * ((self.header >> TARGET_WIDTH_SHIFT) + self.count_width())
    }

    #[inline(always)]
    fn number(self, offset: usize, width: usize) -> u64 {
        let bytes = self.bytes.get(offset..offset.wrapping_add(8)).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |&bytes| u64::from_le_bytes(bytes)) & ((1 << (8 * width)) - 1)
    }
}

/// A finished subtree.
#[derive(Clone, Copy)]
pub(super) struct Subtree {
    pub address: usize,
    pub keys: u32,
}

/// A node that is yet to be written. It is a run if it has more labels than children.
pub(super) struct NewNode<'a> {
    pub is_key: bool,
    pub labels: &'a [u8],
    pub children: &'a [Subtree],
}

impl NewNode<'_> {
    fn is_run(&self) -> bool {
        self.labels.len() > self.children.len()
    }

    pub(super) fn equals(&self, node: Node) -> bool {
        (node.is_key(), node.is_run(), node.labels()) == (self.is_key, self.is_run(), self.labels)
            && self.children.iter().enumerate().all(|(edge, child)| node.target(edge) == Some(child.address))
    }

    /// Appends the node to `trie`, which ends in [`PADDING`] before and after, and returns its address.
    pub(super) fn write(&self, trie: &mut Vec<u8>) -> usize {
        let address = trie.len() - PADDING;
        debug_assert!(
            self.labels.len() <= MAX_LABELS && self.children.iter().all(|child| child.address < address)
        );
        trie.truncate(address);
        // Shared endings tend to lie near the start, and a node's own children just before it.
        let code = |child: &Subtree| (2 * child.address as u64).min(2 * (address - child.address) as u64 + 1);
        let width = |number: u64| (u64::BITS - number.leading_zeros()).div_ceil(8) as usize;
        let target_width = width(self.children.iter().map(code).max().unwrap_or(0));
        let before_last: u64 = self.children.iter().rev().skip(1).map(|child| u64::from(child.keys)).sum();
        let count_width = width(before_last + u64::from(self.is_key)).max(1);

        let header = self.labels.len()
            | if self.is_key { IS_KEY } else { 0 }
            | if self.is_run() { IS_RUN } else { 0 }
            | (count_width - 1) << COUNT_WIDTH_SHIFT
            | target_width << TARGET_WIDTH_SHIFT;
        trie.extend_from_slice(&(header as u16).to_le_bytes());
        trie.extend_from_slice(self.labels);
        let mut put = |number: u64, width: usize| {
            trie.extend_from_slice(&number.to_le_bytes());
            trie.truncate(trie.len() - 8 + width);
        };
        let mut keys_before = u64::from(self.is_key);
        for (edge, child) in self.children.iter().enumerate() {
            if edge > 0 {
                put(keys_before, count_width);
            }
            put(code(child), target_width);
            keys_before += u64::from(child.keys);
        }
        trie.extend_from_slice(&[0; PADDING]);
        address
    }
}
