//! Walks in the trie: from bytes to ranks, and back.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::node::{CUT_LEAF, Node, PADDING};
use crate::dict::limits::MAX_KEY_LEN;
use crate::store::prefetch;

/// The position in the trie that a prefix leads to.
#[derive(Clone, Copy)]
pub struct Place {
    address: usize,
    /// If the node is a run, how many of its labels the prefix has already passed.
    passed: usize,
    /// The rank of the first key with this prefix.
    pub first: u32,
    /// One more than the rank of the last.
    end: u32,
}

impl Place {
    pub fn root(address: usize, keys: u32) -> Self {
        Self { address, passed: 0, first: 0, end: keys }
    }

    /// The place at the end of a branch's `edge`.
    #[inline(always)]
    fn child(self, node: Node, edge: usize) -> Option<Self> {
        let next_first = self.first.wrapping_add(node.keys_before(edge + 1));
        Some(Self {
            address: node.target(edge)?,
            passed: 0,
            first: self.first.wrapping_add(node.keys_before(edge)),
            end: select_unpredictable(edge + 1 < node.len(), next_first, self.end),
        })
    }

    /// The place `steps` labels further along a run.
    #[inline(always)]
    fn along(self, node: Node, steps: usize) -> Option<Self> {
        if self.passed + steps < node.len() {
            return Some(Self { passed: self.passed + steps, ..self });
        }
        Some(Self { address: node.target(0)?, passed: 0, ..self })
    }
}

#[derive(Clone, Copy)]
pub struct Trie<'a> {
    pub bytes: &'a [u8],
    pub root: Place,
    /// Whether some keys may be only the beginnings of longer ones.
    pub has_cut_keys: bool,
}

impl Trie<'_> {
    /// The ranks of the keys under `place`. They are ranks of this trie even if it is damaged.
    #[inline]
    pub fn ranks(self, place: Place) -> Range<u32> {
        let end = place.end.min(self.root.end);
        place.first.min(end)..end
    }

    /// Whether a key ends at `place`. Its rank is then `place.first`.
    #[inline(always)]
    pub fn is_key(self, place: Place) -> bool {
        Node::at(self.bytes, place.address).is_some_and(Node::is_key)
    }

    /// Whether a key that was cut short ends at `place`. No other key begins with it.
    #[inline(always)]
    pub fn is_cut(self, place: Place) -> bool {
        self.has_cut_keys && place.address == CUT_LEAF
    }

    /// Follows `bytes` from `place`.
    #[inline(always)]
    pub fn walk(self, place: Place, bytes: &[u8]) -> Option<Place> {
        self.try_walk(place, bytes).ok()
    }

    /// The same as [`walk`](Self::walk). The error is the place from which no edge led on.
    #[inline(always)]
    pub fn try_walk(self, mut place: Place, mut bytes: &[u8]) -> Result<Place, Place> {
        while !bytes.is_empty() {
            (place, bytes) = self.step(place, bytes).ok_or(place)?;
        }
        Ok(place)
    }

    /// Follows as many of `bytes` as one node spells, and returns the rest of them too.
    #[inline(always)]
    fn step(self, place: Place, bytes: &[u8]) -> Option<(Place, &[u8])> {
        let (&byte, rest) = bytes.split_first()?;
        let node = Node::at(self.bytes, place.address)?;
        if !node.is_run() {
            return Some((place.child(node, node.find(byte)?)?, rest));
        }
        let labels = node.labels().get(place.passed..)?;
        let steps = labels.len().min(bytes.len());
        if labels.first() != Some(&byte) || labels[..steps] != bytes[..steps] {
            return None;
        }
        Some((place.along(node, steps)?, &bytes[steps..]))
    }

    /// The rank of the key that `bytes` lead to from `place`.
    #[inline(always)]
    pub fn rank(self, place: Place, bytes: &[u8]) -> Option<u32> {
        self.walk(place, bytes).filter(|&place| self.is_key(place)).map(|place| place.first)
    }

    /// Visits each place one byte below `place`, in byte order.
    ///
    /// The children's ranks are checked to be a division of their parent's. So even in damaged
    /// bytes a search meets no more places at one depth than there are keys.
    #[inline(always)]
    pub fn for_each_child(self, place: Place, visit: impl FnMut(u8, Place)) {
        self.for_each_child_if(place, |_, _| true, visit);
    }

    /// The same, but a child of a branch is passed over if its label and its address are not `wanted`.
    /// That saves working out its ranks.
    #[inline(always)]
    pub fn for_each_child_if(
        self,
        place: Place,
        wanted: impl Fn(u8, usize) -> bool,
        mut visit: impl FnMut(u8, Place),
    ) {
        let Some(node) = Node::at(self.bytes, place.address) else { return };
        let labels =
            if node.is_run() { node.labels().get(place.passed..=place.passed) } else { Some(node.labels()) };
        // The branches of a search are mispredicted at most children, so without prefetching the
        // cache misses on their nodes would come one after another.
        for edge in 0..if node.is_run() { 0 } else { node.len() } {
            let target = node.target(edge).unwrap_or(0);
            prefetch(self.bytes, target);
            prefetch(self.bytes, target + PADDING);
        }
        let mut unclaimed = place.first.saturating_add(node.is_key().into());
        for (edge, &label) in labels.unwrap_or_default().iter().enumerate() {
            if !node.is_run() && node.target(edge).is_some_and(|target| !wanted(label, target)) {
                continue;
            }
            let child = if node.is_run() { place.along(node, 1) } else { place.child(node, edge) };
            match child {
                Some(child)
                    if unclaimed <= child.first && child.first < child.end && child.end <= place.end =>
                {
                    unclaimed = child.end;
                    visit(label, child);
                }
                _ => return,
            }
        }
    }

    /// Whether the node at `place` has several edges.
    #[inline(always)]
    pub fn is_branch(self, place: Place) -> bool {
        Node::at(self.bytes, place.address).is_some_and(|node| !node.is_run() && node.len() > 1)
    }

    /// Whether a key may go on from the node at `address` with up to `skipped` continuation bytes of a
    /// character, and then with one of `endings`. It needs no ranks, so it is quicker than a walk.
    #[inline(always)]
    pub fn may_go_on(self, address: usize, skipped: u32, endings: &[&[u8]]) -> bool {
        self.may_spell_any(address, 0, endings)
            || skipped > 0 && self.may_go_on_in_character(address, 0, skipped, endings)
    }

    fn may_go_on_in_character(self, address: usize, passed: usize, skipped: u32, endings: &[&[u8]]) -> bool {
        let Some(node) = Node::at(self.bytes, address) else { return false };
        let goes_on = |address: usize, passed: usize| {
            self.may_spell_any(address, passed, endings)
                || skipped > 1 && self.may_go_on_in_character(address, passed, skipped - 1, endings)
        };
        if node.is_run() && passed + 1 < node.len() {
            return goes_on(address, passed + 1);
        }
        let edges = if node.is_run() { 1 } else { node.len() };
        (0..edges).filter_map(|edge| node.target(edge)).any(|target| goes_on(target, 0))
    }

    /// Whether one of `endings` leads on from a node, of whose run `passed` labels lie behind, or leads to a
    /// key that was cut short.
    #[inline(always)]
    fn may_spell_any(self, address: usize, passed: usize, endings: &[&[u8]]) -> bool {
        let Some(node) = Node::at(self.bytes, address) else { return false };
        let next_in_run = node.is_run().then(|| node.labels().get(passed).copied());
        for &ending in endings {
            let Some(&first) = ending.first() else { return true };
            // Nearly every ending fails at its first byte.
            let begins = next_in_run.map_or_else(|| node.find(first).is_some(), |next| next == Some(first));
            if begins && self.may_spell(address, passed, ending) {
                return true;
            }
        }
        self.has_cut_keys && address == CUT_LEAF
    }

    fn may_spell(self, address: usize, passed: usize, bytes: &[u8]) -> bool {
        let place = Place { address, passed, first: 0, end: 0 };
        self.try_walk(place, bytes).map_or_else(|stuck| self.is_cut(stuck), |_| true)
    }

    /// Appends the bytes that lead from `place` to the key with `rank`.
    pub fn spell(self, place: Place, rank: u32, key: &mut Vec<u8>) -> Option<()> {
        let Place { mut address, mut passed, .. } = place;
        let mut before = rank.checked_sub(place.first)?;
        // Folding can lengthen a key by half.
        while key.len() <= 2 * MAX_KEY_LEN {
            let node = Node::at(self.bytes, address)?;
            let mut edge = 0;
            if node.is_run() {
                key.extend_from_slice(node.labels().get(passed..)?);
            } else if node.is_key() && before == 0 {
                return Some(());
            } else {
                let mut edges = node.len();
                while edges > 1 {
                    let middle = edge + edges / 2;
                    edge = select_unpredictable(node.keys_before(middle) <= before, middle, edge);
                    edges -= edges / 2;
                }
                before = before.checked_sub(node.keys_before(edge))?;
                key.push(*node.labels().get(edge)?);
            }
            (address, passed) = (node.target(edge)?, 0);
        }
        None
    }

    /// The keys that begin with `prefix`.
    pub fn keys(self, prefix: &[u8]) -> Keys {
        let start = self.walk(self.root, prefix).map(|place| Place { end: self.ranks(place).end, ..place });
        let waiting = start.map(|place| (prefix.len(), None, place)).into_iter().collect();
        Keys { key: prefix.to_vec(), waiting }
    }
}

/// The keys under a place, in byte order.
#[derive(Clone)]
pub struct Keys {
    key: Vec<u8>,
    /// The places yet to visit, last first: the length of the parent's prefix, and the label.
    waiting: Vec<(usize, Option<u8>, Place)>,
}

impl Keys {
    /// The key that [`advance`](Self::advance) returned last.
    pub fn current(&self) -> &[u8] {
        &self.key
    }

    /// The next key and its rank.
    pub fn advance(&mut self, trie: Trie) -> Option<(&[u8], u32)> {
        loop {
            let (parent_len, label, place) = self.waiting.pop()?;
            self.key.truncate(parent_len);
            self.key.extend(label);
            let siblings = self.waiting.len();
            trie.for_each_child(place, |label, child| {
                self.waiting.push((self.key.len(), Some(label), child))
            });
            self.waiting[siblings..].reverse();
            if trie.is_key(place) {
                return Some((&self.key, place.first));
            }
        }
    }
}
