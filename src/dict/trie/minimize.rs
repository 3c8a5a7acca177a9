//! Builds the trie from keys in byte order, and writes equal subtrees once.
//!
//! This is the incremental construction of Daciuk, Mihov, Watson and Watson. Its register of
//! finished nodes is bounded, as in the fst crate, so the result is nearly minimal.

use std::collections::VecDeque;

use xxhash_rust::xxh3::xxh3_64;

use super::dawg::Dawg;
use super::endings::Endings;
use super::node::{CUT_LEAF, LEAF, MAX_LABELS, NewNode, Node, PADDING, Subtree};
use crate::store::{Buffer, Room, prefetch};

/// A node on the path to the last key, which later keys may still add edges to.
struct Open {
    depth: usize,
    is_key: bool,
    /// Where its edges begin in `labels` and `children`.
    first_edge: usize,
}

pub struct DawgBuilder<'a> {
    endings: Endings<'a>,
    register: Register,
    /// From the root down. Nodes that neither branch nor end a key are left out.
    path: Vec<Open>,
    labels: Vec<u8>,
    children: Vec<Subtree>,
}

impl<'a> DawgBuilder<'a> {
    /// Prepares for about this many keys.
    pub fn new(keys: usize, endings: Endings<'a>) -> Self {
        let root = Open { depth: 0, is_key: false, first_edge: 0 };
        Self {
            endings,
            register: Register::new(keys),
            path: vec![root],
            labels: Vec::new(),
            children: Vec::new(),
        }
    }

    /// The same for a trie whose keys may be [cut short](Self::add_cut).
    pub fn with_cut_keys(keys: usize) -> Self {
        let mut builder = Self::new(keys, Endings::default());
        let address = NewNode { is_key: true, labels: &[], children: &[] }.write(&mut builder.register.trie);
        debug_assert_eq!(address, CUT_LEAF);
        builder
    }

    /// Asks for the memory that adding `key` will soon need. Its neighbours in byte order tell where its
    /// own last bytes begin, and those are the first node to be looked up.
    #[inline]
    pub fn prefetch(&self, previous: &[u8], key: &[u8], next: &[u8]) {
        if let Some(labels) = key.get(shared_len(previous, key).max(shared_len(key, next)) + 1..) {
            let tail = NewNode { is_key: false, labels, children: &[Subtree { address: LEAF, keys: 1 }] };
            prefetch(&self.register.buckets, self.register.locate(&tail).0);
        }
    }

    /// Adds `key`. `next` is the key that will be added after it, or empty after the last.
    pub fn add(&mut self, key: &[u8], next: &[u8]) {
        self.add_ending_at(LEAF, key, next);
    }

    /// Adds `key` as the beginning of a longer one. It must not begin `next`.
    pub fn add_cut(&mut self, key: &[u8], next: &[u8]) {
        self.add_ending_at(CUT_LEAF, key, next);
    }

    fn add_ending_at(&mut self, leaf: usize, key: &[u8], next: &[u8]) {
        if key.is_empty() {
            return self.path[0].is_key = true;
        }
        debug_assert!(next.is_empty() || key < next);
        self.path.push(Open { depth: key.len(), is_key: true, first_edge: self.labels.len() });
        let shared = shared_len(key, next);
        while let Some(open) = self.path.pop_if(|open| open.depth > shared) {
            let is_leaf = open.depth == key.len();
            let subtree = if is_leaf { Subtree { address: leaf, keys: 1 } } else { self.close(&open) };
            let parent_depth = self.path[self.path.len() - 1].depth;
            if parent_depth < shared {
                self.path.push(Open { depth: shared, is_key: false, first_edge: self.labels.len() });
            }
            let edge = &key[parent_depth.max(shared)..open.depth];
            let (own, common) =
                if subtree.keys == 1 { self.endings.split(&edge[1..]) } else { (&edge[1..], &[][..]) };
            let subtree = self.chain(common, subtree);
            let subtree = self.chain(own, subtree);
            self.labels.push(edge[0]);
            self.children.push(subtree);
        }
    }

    pub fn finish(mut self) -> Dawg {
        let root = self.path.swap_remove(0);
        let root = self.close(&root);
        Dawg::new(self.register.trie.into(), root.address, root.keys)
    }

    fn close(&mut self, open: &Open) -> Subtree {
        let (labels, children) = (&self.labels[open.first_edge..], &self.children[open.first_edge..]);
        let subtree = self.register.intern(NewNode { is_key: open.is_key, labels, children });
        self.labels.truncate(open.first_edge);
        self.children.truncate(open.first_edge);
        subtree
    }

    /// The subtree that spells `bytes` and then goes on as `subtree`.
    fn chain(&mut self, bytes: &[u8], subtree: Subtree) -> Subtree {
        bytes.rchunks(MAX_LABELS).fold(subtree, |subtree, labels| {
            self.register.intern(NewNode { is_key: false, labels, children: &[subtree] })
        })
    }
}

/// The number of bytes that both begin with.
#[inline]
pub fn shared_len(left: &[u8], right: &[u8]) -> usize {
    left.iter().zip(right).take_while(|(ours, theirs)| ours == theirs).count()
}

/// The nodes so far, and a hash table of them. The table never grows: a full bucket forgets a
/// node, which costs some bytes in the trie and nothing else.
struct Register {
    trie: Vec<u8>,
    /// A slot holds a node's address in its high bits, and a tag from the node's hash in the low ones.
    /// A free slot is 0: the leaf has that address, and is never looked up.
    buckets: Buffer<[u64; 8]>,
    /// The address of the node that was written last.
    newest: usize,
    /// The buckets and slots of new nodes, oldest first, which wait while their buckets are fetched.
    waiting: VecDeque<(usize, u64)>,
}

impl Register {
    const MOST_WAITING: usize = 4;
    const TAG_BITS: u32 = 16;
    const TAG_MASK: u64 = (1 << Self::TAG_BITS) - 1;

    fn new(keys: usize) -> Self {
        let mut trie = vec![0; PADDING];
        NewNode { is_key: true, labels: &[], children: &[] }.write(&mut trie);
        Self { trie, buckets: Buffer::zeroed(keys / 6 + 64), newest: usize::MAX, waiting: VecDeque::new() }
    }

    fn intern(&mut self, new: NewNode) -> Subtree {
        let keys = u32::from(new.is_key) + new.children.iter().map(|child| child.keys).sum::<u32>();
        if new.is_key && new.children.is_empty() {
            return Subtree { address: LEAF, keys };
        }
        let (index, tag) = self.locate(&new);
        // No node points to the newest one yet. So one that does is new, and need not wait for its bucket.
        if new.children.last().is_some_and(|child| child.address == self.newest) {
            let address = self.write(&new);
            prefetch(&self.buckets, index);
            self.waiting.push_back((index, Self::slot(address, tag)));
            self.settle(Self::MOST_WAITING);
            return Subtree { address, keys };
        }
        if self.waiting.iter().any(|&(waiting, _)| waiting == index) {
            self.settle(0);
        }
        let bucket = &self.buckets[index];
        let found = bucket.iter().position(|&slot| {
            slot & Self::TAG_MASK == tag
                && Node::at(&self.trie, (slot >> Self::TAG_BITS) as usize)
                    .is_some_and(|node| new.equals(node))
        });
        let address = match found {
            Some(position) => (bucket[position] >> Self::TAG_BITS) as usize,
            None => self.write(&new),
        };
        self.put_first(index, Self::slot(address, tag), found);
        Subtree { address, keys }
    }

    /// The index of a node's bucket, and its tag.
    #[inline]
    fn locate(&self, new: &NewNode) -> (usize, u64) {
        let hash = new.children.iter().fold(xxh3_64(new.labels) ^ u64::from(new.is_key), |hash, child| {
            (hash.rotate_left(29) ^ child.address as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        });
        let index = ((u128::from(hash) * self.buckets.len() as u128) >> 64) as usize;
        (index, hash >> 8 & Self::TAG_MASK)
    }

    fn slot(address: usize, tag: u64) -> u64 {
        (address as u64) << Self::TAG_BITS | tag
    }

    fn write(&mut self, new: &NewNode) -> usize {
        // An edge has a label, and at most eight bytes each for its target and its count.
        self.trie.make_room(17 * new.labels.len() + 2 * PADDING);
        self.newest = new.write(&mut self.trie);
        self.newest
    }

    /// Puts waiting nodes into their buckets until at most `left` wait.
    fn settle(&mut self, left: usize) {
        while self.waiting.len() > left
            && let Some((index, slot)) = self.waiting.pop_front()
        {
            self.put_first(index, slot, None);
        }
    }

    /// The node that was used last comes first in its bucket, so the least recently used one is dropped.
    #[inline]
    fn put_first(&mut self, index: usize, slot: u64, old_position: Option<usize>) {
        let bucket = &mut self.buckets[index];
        let freed = old_position.unwrap_or(bucket.len() - 1);
        bucket.copy_within(..freed, 1);
        bucket[0] = slot;
    }
}
