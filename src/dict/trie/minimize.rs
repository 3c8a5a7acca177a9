//! Builds the trie from keys in byte order, and writes equal subtrees once.
//!
//! This is the incremental construction of Daciuk, Mihov, Watson and Watson. Its register of
//! finished nodes is bounded, as in the fst crate, so the result is nearly minimal.

use xxhash_rust::xxh3::xxh3_64;

use super::dawg::Dawg;
use super::endings::Endings;
use super::node::{CUT_LEAF, LEAF, MAX_LABELS, NewNode, Node, PADDING, Subtree};
use crate::store::{Buffer, Room};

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
        let shared = key.iter().zip(next).take_while(|(ours, theirs)| ours == theirs).count();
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

/// The nodes so far, and a hash table of them. The table never grows: a full bucket forgets a
/// node, which costs some bytes in the trie and nothing else.
struct Register {
    trie: Vec<u8>,
    /// A slot holds a node's address in its high bits, and a tag from the node's hash in the low ones.
    /// A free slot is 0: the leaf has that address, and is never looked up.
    buckets: Buffer<[u64; 8]>,
}

impl Register {
    const TAG_BITS: u32 = 16;
    const TAG_MASK: u64 = (1 << Self::TAG_BITS) - 1;

    fn new(keys: usize) -> Self {
        let mut trie = vec![0; PADDING];
        NewNode { is_key: true, labels: &[], children: &[] }.write(&mut trie);
        Self { trie, buckets: Buffer::zeroed(keys / 6 + 64) }
    }

    fn intern(&mut self, new: NewNode) -> Subtree {
        let keys = u32::from(new.is_key) + new.children.iter().map(|child| child.keys).sum::<u32>();
        if new.is_key && new.children.is_empty() {
            return Subtree { address: LEAF, keys };
        }
        let hash = new.children.iter().fold(xxh3_64(new.labels) ^ u64::from(new.is_key), |hash, child| {
            (hash.rotate_left(29) ^ child.address as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        });
        let tag = hash >> 8 & Self::TAG_MASK;
        let index = ((u128::from(hash) * self.buckets.len() as u128) >> 64) as usize;
        let bucket = &mut self.buckets[index];
        let found = bucket.iter().position(|&slot| {
            slot & Self::TAG_MASK == tag
                && Node::at(&self.trie, (slot >> Self::TAG_BITS) as usize)
                    .is_some_and(|node| new.equals(node))
        });
        let address = match found {
            Some(position) => (bucket[position] >> Self::TAG_BITS) as usize,
            None => {
                // An edge has a label, and at most eight bytes each for its target and its count.
                self.trie.make_room(17 * new.labels.len() + 2 * PADDING);
                new.write(&mut self.trie)
            }
        };
        // The node that was used last comes first, so the least recently used one is dropped.
        bucket.copy_within(..found.unwrap_or(7), 1);
        bucket[0] = (address as u64) << Self::TAG_BITS | tag;
        Subtree { address, keys }
    }
}
