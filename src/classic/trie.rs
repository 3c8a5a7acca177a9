//! A mutable trie: a bag of words in which common prefixes are stored once.
//!
//! An operation on a word of m symbols takes O(m) steps. A step looks up an edge, in O(log σ) for
//! an alphabet of σ symbols. For a big, fixed list, [`dict`](crate::dict) is smaller and faster.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::edges::{Edges, ROOT, add_state};
use super::observer::{Event, Observer};

/// Words, each with how often it was inserted.
///
/// ```
/// let mut trie = strawl::classic::trie::Trie::new();
/// for word in ["to", "tea", "ten", "tea"] {
///     trie.insert(word.as_bytes());
/// }
/// assert_eq!((trie.frequency(b"tea"), trie.count_prefix(b"te")), (2, 3));
/// assert!(trie.remove(b"ten"));
/// assert!(trie.words(b"t").eq([(b"tea".to_vec(), 2), (b"to".to_vec(), 1)]));
/// ```
#[derive(Clone, Debug)]
pub struct Trie<T> {
    nodes: Vec<Node<T>>,
    /// Nodes that removals left empty, for insertions to use again.
    free: Vec<u32>,
}

#[derive(Clone, Debug)]
struct Node<T> {
    edges: Edges<T>,
    /// The words that end here.
    ending: usize,
    /// The words that end here or below. Only the root stays in the trie when this is 0.
    within: usize,
    /// No word here or below is more frequent. Removals leave it as it is.
    heaviest: usize,
}

impl<T> Node<T> {
    fn new() -> Self {
        Self { edges: Edges::default(), ending: 0, within: 0, heaviest: 0 }
    }
}

impl<T: Copy + Ord> Trie<T> {
    /// An empty trie.
    pub fn new() -> Self {
        Self { nodes: vec![Node::new()], free: Vec::new() }
    }

    /// How many words it holds, repeats included.
    pub fn len(&self) -> usize {
        self.count_prefix(&[])
    }

    /// Whether it holds no word.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds one copy of `word`, and gives its new frequency.
    pub fn insert(&mut self, word: &[T]) -> usize {
        self.insert_copies(word, 1)
    }

    /// Adds `copies` copies of `word` at once, and gives its new frequency.
    ///
    /// # Panics
    ///
    /// If the trie would hold more than `usize::MAX` words.
    pub fn insert_copies(&mut self, word: &[T], copies: usize) -> usize {
        self.add(word, copies, &mut ())
    }

    pub(crate) fn add(&mut self, word: &[T], copies: usize, observer: &mut impl Observer) -> usize {
        assert!(self.len().checked_add(copies).is_some(), "a trie holds at most usize::MAX words");
        let frequency = self.frequency(word) + copies;
        if copies == 0 {
            return frequency;
        }
        let count_in = |node: &mut Node<T>| {
            node.within += copies;
            node.heaviest = node.heaviest.max(frequency);
        };
        let mut node = ROOT;
        count_in(self.node_mut(node));
        for &symbol in word {
            let from = node;
            if let Some(child) = self.node(from).edges.get(symbol) {
                node = child;
                observer.see(Event::Follow { from, to: node });
            } else {
                node = self.free.pop().unwrap_or_else(|| add_state(&mut self.nodes, Node::new()));
                self.node_mut(from).edges.set(symbol, node);
                observer.see(Event::Edge { from, to: node });
            }
            count_in(self.node_mut(node));
        }
        observer.see(Event::Word { state: node });
        self.node_mut(node).ending = frequency;
        frequency
    }

    /// Removes one copy of `word`, and says whether there was one.
    pub fn remove(&mut self, word: &[T]) -> bool {
        if !self.contains(word) {
            return false;
        }
        let mut node = ROOT;
        self.node_mut(node).within -= 1;
        for &symbol in word {
            let child = self.node(node).edges.get(symbol).expect("the word is in the trie");
            self.node_mut(child).within -= 1;
            if self.node(child).within == 0 {
                self.node_mut(node).edges.remove(symbol);
                self.node_mut(child).heaviest = 0;
                self.free.push(child);
            }
            node = child;
        }
        self.node_mut(node).ending -= 1;
        true
    }

    /// Whether it holds `word`.
    pub fn contains(&self, word: &[T]) -> bool {
        self.frequency(word) > 0
    }

    /// How many copies of `word` it holds.
    pub fn frequency(&self, word: &[T]) -> usize {
        self.walk(word).map_or(0, |node| node.ending)
    }

    /// How many words begin with `prefix`, repeats included.
    pub fn count_prefix(&self, prefix: &[T]) -> usize {
        self.walk(prefix).map_or(0, |node| node.within)
    }

    /// The words that begin with `prefix`, in order, each with its frequency.
    pub fn words(&self, prefix: &[T]) -> impl Iterator<Item = (Vec<T>, usize)> {
        // A node to visit, the length of its parent's word, and the symbol between them.
        let mut stack = Vec::from_iter(self.walk(prefix).map(|node| (node, prefix.len(), None)));
        let mut word = prefix.to_vec();
        std::iter::from_fn(move || {
            loop {
                let (node, length, symbol) = stack.pop()?;
                word.truncate(length);
                word.extend(symbol);
                let children = node.edges.all().iter().rev();
                stack.extend(children.map(|&(symbol, child)| (self.node(child), word.len(), Some(symbol))));
                if node.ending > 0 {
                    return Some((word.clone(), node.ending));
                }
            }
        })
    }

    /// The words that begin with `prefix`, each with its frequency: the most frequent first, and equally
    /// frequent ones in order. Only the paths to the words that are taken are walked, and those to words that
    /// were more frequent before a removal. Each edge that leaves such a path copies the word so far.
    ///
    /// ```
    /// let mut trie = strawl::classic::trie::Trie::new();
    /// for (word, weight) in [("to", 9), ("tea", 2), ("ten", 5)] {
    ///     trie.insert_copies(word.as_bytes(), weight);
    /// }
    /// assert_eq!(trie.complete(b"te").next(), Some((b"ten".to_vec(), 5)));
    /// ```
    pub fn complete(&self, prefix: &[T]) -> impl Iterator<Item = (Vec<T>, usize)> {
        self.best_first(prefix, ())
    }

    pub(crate) fn best_first(
        &self,
        prefix: &[T],
        mut observer: impl Observer,
    ) -> impl Iterator<Item = (Vec<T>, usize)> {
        let start = prefix.iter().try_fold(ROOT, |from, &symbol| {
            self.node(from).edges.get(symbol).inspect(|&to| observer.see(Event::Follow { from, to }))
        });
        // An entry is a word, or a node that stands for all words from there on and weighs as the heaviest.
        let mut queue = BinaryHeap::new();
        let mut arriving = Vec::from_iter(start.map(|state| (state, prefix.to_vec(), false)));
        std::iter::from_fn(move || {
            loop {
                for (state, word, is_word) in arriving.drain(..) {
                    let weight = if is_word { self.node(state).ending } else { self.heaviest(state) };
                    observer.see(Event::Enqueue { state, weight, is_word });
                    queue.push((weight, Reverse(word), state, is_word));
                }
                let (weight, Reverse(word), state, is_word) = queue.pop()?;
                observer.see(Event::Dequeue { state, weight, is_word });
                if is_word {
                    return Some((word, weight));
                }
                let node = self.node(state);
                arriving.extend((node.ending > 0).then(|| (state, word.clone(), true)));
                let longer = |&(symbol, child): &(T, u32)| (child, [&word[..], &[symbol]].concat(), false);
                arriving.extend(node.edges.all().iter().map(longer));
            }
        })
    }

    /// No word that ends at `node` or below it is more frequent than this.
    pub(crate) fn heaviest(&self, node: u32) -> usize {
        self.node(node).heaviest
    }

    /// Whether `word` begins a word of the trie, or one of those begins it.
    fn conflicts_with(&self, word: &[T]) -> bool {
        let mut node = self.node(ROOT);
        for &symbol in word {
            match node.edges.get(symbol) {
                Some(child) if node.ending == 0 => node = self.node(child),
                _ => return node.ending > 0,
            }
        }
        node.within > 0
    }

    fn walk(&self, word: &[T]) -> Option<&Node<T>> {
        word.iter().try_fold(self.node(ROOT), |node, &symbol| Some(self.node(node.edges.get(symbol)?)))
    }

    fn node(&self, node: u32) -> &Node<T> {
        &self.nodes[node as usize]
    }

    fn node_mut(&mut self, node: u32) -> &mut Node<T> {
        &mut self.nodes[node as usize]
    }
}

impl<T: Copy + Ord> Default for Trie<T> {
    fn default() -> Self {
        Self::new()
    }
}

/// The place of the first word that breaks prefix-freeness: it begins an earlier word, an earlier
/// word begins it, or it repeats one. `None` if the words form a prefix code.
///
/// ```
/// assert_eq!(strawl::classic::trie::first_conflict::<u8>(["911", "976", "9112"]), Some(2));
/// ```
pub fn first_conflict<T: Copy + Ord>(words: impl IntoIterator<Item = impl AsRef<[T]>>) -> Option<usize> {
    let mut earlier = Trie::new();
    words.into_iter().position(|word| {
        let conflict = earlier.conflicts_with(word.as_ref());
        earlier.insert(word.as_ref());
        conflict
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn removal_frees_nodes() {
        let mut trie = Trie::new();
        for symbol in 0..100 {
            trie.insert(&[symbol; 5]);
            trie.remove(&[symbol; 5]);
        }
        assert_eq!(trie.nodes.len(), 6);
    }
}
