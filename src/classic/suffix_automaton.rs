//! The suffix automaton: the smallest automaton whose paths spell exactly a text's substrings.
//!
//! A state stands for the substrings that end at the same set of positions; they are the suffixes
//! of its longest one, down to some length. Its *suffix link* leads to the state of the next
//! shorter suffix. A text of n symbols has at most 2n + 1 states and 3n edges, and is read in O(n)
//! steps. A step looks up an edge, in O(log σ) for an alphabet of σ symbols.

use std::ops::Range;
use std::sync::OnceLock;

use super::edges::{Edges, ROOT, add_state};
use super::observer::{Event, Observer};

/// The suffix automaton of a text that can grow.
///
/// ```
/// let mut automaton: strawl::classic::suffix_automaton::SuffixAutomaton<u8> = "banan".bytes().collect();
/// automaton.push(b'a');
/// assert!(automaton.contains(b"nana"));
/// assert_eq!(automaton.count(b"ana"), 2);
/// assert_eq!(automaton.distinct_substrings(), 15);
/// ```
#[derive(Clone, Debug)]
pub struct SuffixAutomaton<T> {
    states: Vec<State<T>>,
    /// The state of the whole text.
    last: u32,
    distinct: u64,
    /// How often each state's substrings occur; worked out when first asked for.
    counts: OnceLock<Vec<u32>>,
}

#[derive(Clone, Debug)]
struct State<T> {
    edges: Edges<T>,
    /// The length of the longest substring.
    length: u32,
    /// The root links to itself.
    link: u32,
}

impl<T: Copy + Ord> SuffixAutomaton<T> {
    /// The automaton of the empty text.
    pub fn new() -> Self {
        let root = State { edges: Edges::default(), length: 0, link: ROOT };
        Self { states: vec![root], last: ROOT, distinct: 0, counts: OnceLock::new() }
    }

    /// Appends a symbol to the text, in amortised O(1) steps.
    pub fn push(&mut self, symbol: T) {
        self.append(symbol, &mut ());
    }

    /// Whether `pattern` is a substring of the text. O(m) steps.
    pub fn contains(&self, pattern: &[T]) -> bool {
        self.walk(pattern).is_some()
    }

    /// How often `pattern` occurs, overlaps included. O(m) steps, but O(n) more for the first
    /// call after a [`push`](Self::push).
    pub fn count(&self, pattern: &[T]) -> usize {
        self.walk(pattern).map_or(0, |state| self.occurrences(state as usize))
    }

    /// How many different substrings the text has, without the empty one. O(1).
    pub fn distinct_substrings(&self) -> u64 {
        self.distinct
    }

    /// Where in `other` its first longest substring lies that the text has too. O(m) steps.
    ///
    /// ```
    /// let automaton: strawl::classic::suffix_automaton::SuffixAutomaton<u8> = "zbcdab".bytes().collect();
    /// assert_eq!(automaton.longest_common_substring(b"xabcdy"), 2..5);
    /// ```
    pub fn longest_common_substring(&self, other: &[T]) -> Range<usize> {
        // `length` is that of the longest substring of the text that ends here in `other`.
        let (mut state, mut length, mut longest) = (ROOT, 0, 0..0);
        for (&symbol, end) in other.iter().zip(1..) {
            while state != ROOT && self.state(state).edges.get(symbol).is_none() {
                state = self.state(state).link;
                length = self.state(state).length as usize;
            }
            if let Some(next) = self.state(state).edges.get(symbol) {
                (state, length) = (next, length + 1);
            }
            if length > longest.len() {
                longest = end - length..end;
            }
        }
        longest
    }

    pub(crate) fn append(&mut self, symbol: T, observer: &mut impl Observer) {
        self.counts.take();
        let length = self.state(self.last).length + 1;
        let whole = add_state(&mut self.states, State { edges: Edges::default(), length, link: ROOT });
        observer.see(Event::State { state: whole });

        // Each suffix that `symbol` never followed before becomes a new substring.
        let mut suffix = self.last;
        let link = loop {
            if let Some(target) = self.state(suffix).edges.get(symbol) {
                observer.see(Event::Follow { from: suffix, to: target });
                let exact = self.state(target).length == self.state(suffix).length + 1;
                break if exact { target } else { self.split(suffix, symbol, target, observer) };
            }
            self.set_edge(suffix, symbol, whole, observer);
            if suffix == ROOT {
                break ROOT;
            }
            suffix = self.state(suffix).link;
        };
        self.set_link(whole, link, observer);
        self.distinct += u64::from(length - self.state(link).length);
        self.last = whole;
    }

    /// Only the shorter substrings of `original` end at the new position, so they move to a copy.
    fn split(&mut self, mut suffix: u32, symbol: T, original: u32, observer: &mut impl Observer) -> u32 {
        let copy = State { length: self.state(suffix).length + 1, ..self.state(original).clone() };
        let copy = add_state(&mut self.states, copy);
        observer.see(Event::Split { original, copy });
        // The root links to itself, so the loop ends once its edge has moved.
        while self.state(suffix).edges.get(symbol) == Some(original) {
            self.set_edge(suffix, symbol, copy, observer);
            suffix = self.state(suffix).link;
        }
        self.set_link(original, copy, observer);
        copy
    }

    /// Each prefix of the text is one occurrence for its state, and for all that it links to.
    fn count_all(&self) -> Vec<u32> {
        let (mut counts, mut waiting) = (vec![0; self.states.len()], vec![0u32; self.states.len()]);
        let mut prefix = 0;
        for (count, state) in counts.iter_mut().zip(&self.states) {
            // The prefixes' states were made in order, and a copy is shorter than the last of them.
            if state.length == prefix {
                (*count, prefix) = (1, prefix + 1);
            }
            waiting[state.link as usize] += 1;
        }
        // From the leaves of the link tree upwards. The root waits for itself, so it is never ready.
        let mut ready: Vec<usize> = (0..counts.len()).filter(|&state| waiting[state] == 0).collect();
        while let Some(state) = ready.pop() {
            let link = self.states[state].link as usize;
            counts[link] += counts[state];
            waiting[link] -= 1;
            if waiting[link] == 0 {
                ready.push(link);
            }
        }
        counts
    }

    fn walk(&self, pattern: &[T]) -> Option<u32> {
        pattern.iter().try_fold(ROOT, |state, &symbol| self.state(state).edges.get(symbol))
    }

    fn state(&self, state: u32) -> &State<T> {
        &self.states[state as usize]
    }

    fn set_edge(&mut self, from: u32, symbol: T, to: u32, observer: &mut impl Observer) {
        self.states[from as usize].edges.set(symbol, to);
        observer.see(Event::Edge { from, to });
    }

    fn set_link(&mut self, from: u32, to: u32, observer: &mut impl Observer) {
        self.states[from as usize].link = to;
        observer.see(Event::Link { from, to });
    }
}

/// The states, for dynamic programming. They are numbered from 0, which is the root. A method panics
/// if its state is not less than [`state_count`](Self::state_count).
///
/// ```
/// // The longest substring that occurs twice.
/// let automaton: strawl::classic::suffix_automaton::SuffixAutomaton<u8> = "banana".bytes().collect();
/// let repeated = (0..automaton.state_count()).filter(|&state| automaton.occurrences(state) > 1);
/// assert_eq!(repeated.map(|state| automaton.length(state)).max(), Some(3));
/// ```
impl<T: Copy + Ord> SuffixAutomaton<T> {
    /// How many states there are.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The state of the whole text. Its suffix links lead through the states of all suffixes.
    pub fn last_state(&self) -> usize {
        self.last as usize
    }

    /// The edges from `state`, in order of their symbols.
    pub fn edges(&self, state: usize) -> impl Iterator<Item = (T, usize)> {
        self.states[state].edges.iter()
    }

    /// The state of the longest suffix that ends in more places. The root has none.
    pub fn suffix_link(&self, state: usize) -> Option<usize> {
        (state != ROOT as usize).then_some(self.states[state].link as usize)
    }

    /// The length of the longest substring of `state`.
    pub fn length(&self, state: usize) -> usize {
        self.states[state].length as usize
    }

    /// How often each substring of `state` occurs. O(1), but O(n) for the first call after a
    /// [`push`](Self::push).
    pub fn occurrences(&self, state: usize) -> usize {
        self.counts.get_or_init(|| self.count_all())[state] as usize
    }

    /// All states by their [`length`](Self::length), so that edges lead forward in the list and suffix
    /// links lead back. O(n log n).
    pub fn states_by_length(&self) -> Vec<usize> {
        let mut order = Vec::from_iter(0..self.states.len());
        order.sort_by_key(|&state| self.states[state].length);
        order
    }
}

impl<T: Copy + Ord> Default for SuffixAutomaton<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Copy + Ord> Extend<T> for SuffixAutomaton<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, symbols: I) {
        symbols.into_iter().for_each(|symbol| self.push(symbol));
    }
}

impl<T: Copy + Ord> FromIterator<T> for SuffixAutomaton<T> {
    fn from_iter<I: IntoIterator<Item = T>>(symbols: I) -> Self {
        let mut automaton = Self::new();
        automaton.extend(symbols);
        automaton
    }
}
