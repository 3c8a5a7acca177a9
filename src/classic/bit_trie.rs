//! The binary trie: longest matching bit prefixes, and the least and greatest XOR.
//!
//! A key is an unsigned integer of w bits, read from its highest bit. Each operation takes O(w)
//! time, and each insertion adds at most w nodes. For big tables of addresses,
//! [`ip`](crate::ip) is much faster.

use std::marker::PhantomData;

use super::edges::{ROOT, add_state};
use super::observer::{Event, Observer};
use crate::{Error, Result};

/// A type of key: `u8`, `u16`, `u32`, `u64` or `u128`.
pub trait Key: Copy + Ord + std::ops::BitXor<Output = Self> + sealed::Bits {}

mod sealed {
    pub trait Bits {
        const BITS: u32;
        /// Bit number `depth`, counted from the highest.
        fn bit_at(self, depth: u32) -> usize;
        /// Shifts left, and puts `bit` in the lowest place.
        fn shift_in(self, bit: usize) -> Self;
    }
}

macro_rules! keys {
    ($($key:ty),*) => {$(
        impl Key for $key {}

        impl sealed::Bits for $key {
            const BITS: u32 = <$key>::BITS;

            fn bit_at(self, depth: u32) -> usize {
                (self >> (Self::BITS - 1 - depth)) as usize & 1
            }

            fn shift_in(self, bit: usize) -> Self {
                self << 1 | bit as Self
            }
        }
    )*};
}
keys!(u8, u16, u32, u64, u128);

/// A map from bit prefixes to values. A prefix is the highest `length` bits of a key.
///
/// ```
/// let mut routes = strawl::classic::bit_trie::BitTrie::<u32, &str>::new();
/// routes.insert(0x0A00_0000, 8, "10.0.0.0/8")?;
/// routes.insert(0x0A01_0000, 16, "10.1.0.0/16")?;
/// assert_eq!(routes.longest_prefix(0x0A01_0203, 32), Some((16, &"10.1.0.0/16")));
/// assert_eq!(routes.longest_prefix(0x0B00_0000, 32), None);
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BitTrie<K, V> {
    nodes: Vec<Node<V>>,
    key: PhantomData<K>,
}

#[derive(Clone, Debug)]
struct Node<V> {
    /// The root is nobody's child, so it stands for none.
    children: [u32; 2],
    value: Option<V>,
}

impl<V> Node<V> {
    const EMPTY: Self = Self { children: [ROOT; 2], value: None };
}

/// The highest `length` bits of `key`, or all that it has.
fn bits<K: Key>(key: K, length: u32) -> impl Iterator<Item = usize> {
    (0..length.min(K::BITS)).map(move |depth| key.bit_at(depth))
}

impl<K: Key, V> BitTrie<K, V> {
    /// An empty trie.
    pub fn new() -> Self {
        Self { nodes: vec![Node::EMPTY], key: PhantomData }
    }

    /// Sets the value of a prefix, and gives the one it had.
    ///
    /// # Errors
    ///
    /// If `length` is more than the key has bits.
    pub fn insert(&mut self, key: K, length: u32, value: V) -> Result<Option<V>> {
        if length > K::BITS {
            return Err(Error::invalid(format!(
                "a prefix of {length} bits is longer than a key of {}",
                K::BITS
            )));
        }
        Ok(self.slot(key, length, &mut ()).replace(value))
    }

    /// Where the value of a prefix belongs.
    pub(crate) fn slot(&mut self, key: K, length: u32, observer: &mut impl Observer) -> &mut Option<V> {
        let mut node = ROOT;
        for bit in bits(key, length) {
            node = self.follow(node, bit, observer).unwrap_or_else(|| {
                let child = add_state(&mut self.nodes, Node::EMPTY);
                self.nodes[node as usize].children[bit] = child;
                observer.see(Event::Edge { from: node, to: child });
                child
            });
        }
        &mut self.nodes[node as usize].value
    }

    /// The child of `node` for `bit`, if it has one.
    fn follow(&self, node: u32, bit: usize, observer: &mut impl Observer) -> Option<u32> {
        let child = self.nodes[node as usize].children[bit];
        (child != ROOT).then(|| {
            observer.see(Event::Follow { from: node, to: child });
            child
        })
    }

    /// The value of exactly this prefix.
    pub fn get(&self, key: K, length: u32) -> Option<&V> {
        self.longest_prefix(key, length).filter(|found| found.0 == length).map(|found| found.1)
    }

    /// The length and the value of the longest entry that begins the highest `length` bits of
    /// `key`.
    pub fn longest_prefix(&self, key: K, length: u32) -> Option<(u32, &V)> {
        self.walk(key, length, &mut ())
    }

    /// Follows the bits of `key` as far as they lead, and keeps the last value that it passes.
    pub(crate) fn walk(&self, key: K, length: u32, observer: &mut impl Observer) -> Option<(u32, &V)> {
        let (mut node, mut longest) = (ROOT, None);
        let mut bits = bits(key, length);
        for depth in 0.. {
            if let Some(value) = &self.nodes[node as usize].value {
                observer.see(Event::Word { state: node });
                longest = Some((depth, value));
            }
            let Some(child) = bits.next().and_then(|bit| self.follow(node, bit, observer)) else { break };
            node = child;
        }
        longest
    }

    /// The XOR of the highest `length` bits of `query` with an entry, all of which have that length. Each
    /// bit of it is `wanted` where it can be: one bit outweighs all those below it. The other bits of
    /// `query` must be 0.
    pub(crate) fn xor(
        &self,
        query: K,
        length: u32,
        wanted: usize,
        observer: &mut impl Observer,
    ) -> Option<K> {
        // Every bit that `xor` starts with is shifted out.
        let (mut node, mut xor) = (ROOT, query);
        for bit in bits(query, length) {
            let (child, result) = [wanted, wanted ^ 1]
                .into_iter()
                .find_map(|result| Some((self.follow(node, bit ^ result, observer)?, result)))?;
            (node, xor) = (child, xor.shift_in(result));
        }
        Some(xor)
    }
}

impl<K: Key, V> Default for BitTrie<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

/// A set of whole keys that finds the least and the greatest XOR with a query.
///
/// ```
/// let keys: strawl::classic::bit_trie::XorTrie<u8> = [3, 10, 25].into_iter().collect();
/// assert_eq!((keys.min_xor(5), keys.max_xor(5)), (Some(5 ^ 3), Some(5 ^ 25)));
/// ```
#[derive(Clone, Debug)]
pub struct XorTrie<K>(BitTrie<K, ()>);

impl<K: Key> XorTrie<K> {
    /// An empty set.
    pub fn new() -> Self {
        Self(BitTrie::new())
    }

    /// Adds `key`, and says whether it is new.
    pub fn insert(&mut self, key: K) -> bool {
        self.0.slot(key, K::BITS, &mut ()).replace(()).is_none()
    }

    /// The least `query ^ key` over the keys, if there are any.
    pub fn min_xor(&self, query: K) -> Option<K> {
        self.0.xor(query, K::BITS, 0, &mut ())
    }

    /// The greatest `query ^ key` over the keys, if there are any.
    pub fn max_xor(&self, query: K) -> Option<K> {
        self.0.xor(query, K::BITS, 1, &mut ())
    }
}

impl<K: Key> Default for XorTrie<K> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Key> Extend<K> for XorTrie<K> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        keys.into_iter().for_each(|key| _ = self.insert(key));
    }
}

impl<K: Key> FromIterator<K> for XorTrie<K> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut trie = Self::new();
        trie.extend(keys);
        trie
    }
}

/// The two of `keys` with the least XOR, smaller first; of several such pairs, the least. `None`
/// for fewer than two keys. O(n log n).
///
/// ```
/// assert_eq!(strawl::classic::bit_trie::min_xor_pair(&[0u8, 4, 7, 9]), Some((4, 7)));
/// ```
pub fn min_xor_pair<K: Key>(keys: &[K]) -> Option<(K, K)> {
    // The two that share the longest prefix are neighbouring leaves.
    leaves(keys).windows(2).map(|pair| (pair[0], pair[1])).min_by_key(|&(low, high)| (low ^ high, low))
}

/// The two of `keys` with the greatest XOR, smaller first; of several such pairs, the least.
/// `None` for fewer than two keys. O(n(w + log n)) time, and memory for a copy of the keys.
///
/// ```
/// assert_eq!(strawl::classic::bit_trie::max_xor_pair(&[3u8, 10, 5, 25, 2, 8]), Some((5, 25)));
/// ```
pub fn max_xor_pair<K: Key>(keys: &[K]) -> Option<(K, K)> {
    let leaves = leaves(keys);
    // Walks two paths down the trie at once, on opposite sides wherever it can: one bit outweighs
    // all those below it. At any depth, a node is the left one of at most one pair.
    let mut pairs = Vec::from_iter((leaves.len() > 1).then_some((&leaves[..], &leaves[..], 0)));
    let ends = std::iter::from_fn(|| {
        loop {
            let (left, right, depth) = pairs.pop()?;
            if depth == K::BITS || left.len() + right.len() == 2 {
                return Some((left[0].min(right[0]), left[0].max(right[0])));
            }
            let ([left_0, left_1], [right_0, right_1]) = (children(left, depth), children(right, depth));
            let exists = |(left, right): &(&[K], &[K])| !left.is_empty() && !right.is_empty();
            let opposite = [(left_0, right_1), (left_1, right_0)];
            let next =
                if opposite.iter().any(exists) { opposite } else { [(left_0, right_0), (left_1, right_1)] };
            pairs.extend(next.into_iter().filter(exists).map(|(left, right)| (left, right, depth + 1)));
        }
    });
    ends.min_by_key(|&(low, high)| (std::cmp::Reverse(low ^ high), low))
}

/// Keys in order are a trie without its nodes: those below a node are a slice.
fn leaves<K: Key>(keys: &[K]) -> Vec<K> {
    let mut leaves = keys.to_vec();
    leaves.sort_unstable();
    leaves
}

/// The leaves below each child of a node at `depth`.
fn children<K: Key>(leaves: &[K], depth: u32) -> [&[K]; 2] {
    leaves.split_at(leaves.partition_point(|leaf| leaf.bit_at(depth) == 0)).into()
}
