//! The Aho-Corasick automaton: KMP for many patterns at once.
//!
//! The patterns form a trie. Each state's *failure link* leads to the longest proper suffix of its
//! string that is also in the trie, so the search never steps back in the text. Building takes
//! O(m) steps for patterns of m symbols in all, and a text of n symbols with k matches takes
//! O(n + k). A step looks up an edge, in O(log σ) for an alphabet of σ symbols.
//!
//! For big sets of byte strings, [`find`](crate::find) is much faster.

use std::collections::VecDeque;
use std::iter;
use std::ops::Range;

use super::edges::{Edges, ROOT, add_state};
use super::observer::{Event, Observer};

/// A trie with failure links, however it is stored. The root is state 0.
pub(crate) trait Links {
    type Symbol: Copy;

    fn child(&self, state: u32, symbol: Self::Symbol) -> Option<u32>;

    /// A state of smaller depth. It is never asked of the root.
    fn fail(&self, state: u32) -> u32;
}

/// The automaton's transition: follows failure links until a state has a child for `symbol`.
/// Pass `&mut ()` for no observer.
#[inline(always)]
pub(crate) fn step<L: Links>(
    links: &L,
    mut state: u32,
    symbol: L::Symbol,
    observer: &mut impl Observer,
) -> u32 {
    loop {
        if let Some(child) = links.child(state, symbol) {
            observer.see(Event::Follow { from: state, to: child });
            return child;
        }
        if state == ROOT {
            observer.see(Event::Miss { state, to: None });
            return ROOT;
        }
        let shorter = links.fail(state);
        observer.see(Event::Miss { state, to: Some(shorter) });
        state = shorter;
    }
}

/// An occurrence of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    pub(crate) pattern: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Match {
    /// The pattern's place in the list, from 0.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// The position of its first symbol.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The position after its last symbol.
    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    /// The positions as a range, to index the text.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }
}

/// The automaton for a list of patterns.
///
/// ```
/// let automaton = strawl::classic::aho_corasick::AhoCorasick::<u8>::new(["he", "she", "hers"]);
/// let found: Vec<_> = automaton.find_iter(b"ushers").map(|hit| (hit.pattern(), hit.start())).collect();
/// assert_eq!(found, [(1, 1), (0, 2), (2, 2)]);
/// ```
#[derive(Clone, Debug)]
pub struct AhoCorasick<T> {
    states: Vec<State<T>>,
    outputs: Vec<Output>,
}

#[derive(Clone, Debug)]
struct State<T> {
    edges: Edges<T>,
    fail: u32,
    /// The longest pattern that ends this state's string.
    output: Option<u32>,
}

/// A pattern, as an item in the list of those that end at one place.
#[derive(Clone, Debug)]
struct Output {
    length: usize,
    /// The state that spells the pattern.
    state: u32,
    next: Option<u32>,
}

impl<T> State<T> {
    fn new() -> Self {
        Self { edges: Edges::default(), fail: ROOT, output: None }
    }
}

impl<T: Copy + Ord> AhoCorasick<T> {
    /// Builds the automaton. Patterns may be empty, and may repeat.
    pub fn new(patterns: impl IntoIterator<Item = impl AsRef<[T]>>) -> Self {
        Self::build(patterns, &mut ())
    }

    /// Every occurrence of every pattern, overlaps included: by end, then longest first, then in
    /// the list's order.
    pub fn find_iter(&self, text: &[T]) -> impl Iterator<Item = Match> {
        self.search(text, ())
    }

    /// How often each pattern occurs in `text`, overlaps included, in the list's order. It takes
    /// O(n + m) steps, however many occurrences there are.
    ///
    /// ```
    /// let automaton = strawl::classic::aho_corasick::AhoCorasick::<u8>::new(["a", "ana", "x"]);
    /// assert_eq!(automaton.counts(b"banana"), [3, 2, 0]);
    /// ```
    pub fn counts(&self, text: &[T]) -> Vec<usize> {
        let mut visits = vec![0; self.states.len()];
        let mut state = ROOT;
        visits[ROOT as usize] = 1;
        for &symbol in text {
            state = step(self, state, symbol, &mut ());
            visits[state as usize] += 1;
        }
        // Wherever a state's string ends, that of its failure link ends too.
        for &state in self.states_by_depth()[1..].iter().rev() {
            visits[self.states[state].fail as usize] += visits[state];
        }
        self.outputs.iter().map(|output| visits[output.state as usize]).collect()
    }

    pub(crate) fn build(
        patterns: impl IntoIterator<Item = impl AsRef<[T]>>,
        observer: &mut impl Observer,
    ) -> Self {
        let mut automaton = Self { states: vec![State::new()], outputs: Vec::new() };
        let ends: Vec<u32> =
            patterns.into_iter().map(|pattern| automaton.insert(pattern.as_ref(), observer)).collect();
        // Backwards, so that equal patterns are listed in their order.
        for (pattern, &end) in ends.iter().enumerate().rev() {
            automaton.outputs[pattern].next = automaton.states[end as usize].output.replace(pattern as u32);
        }
        automaton.link(observer);
        automaton
    }

    /// Whether some pattern ends in `state`.
    pub(crate) fn is_match(&self, state: u32) -> bool {
        self.states[state as usize].output.is_some()
    }

    /// Adds the path of `pattern` to the trie, and gives the state at its end.
    fn insert(&mut self, pattern: &[T], observer: &mut impl Observer) -> u32 {
        let mut state = ROOT;
        for &symbol in pattern {
            let from = state;
            if let Some(child) = self.child(from, symbol) {
                state = child;
                observer.see(Event::Follow { from, to: state });
            } else {
                state = add_state(&mut self.states, State::new());
                self.states[from as usize].edges.set(symbol, state);
                observer.see(Event::Edge { from, to: state });
            }
        }
        add_state(&mut self.outputs, Output { length: pattern.len(), state, next: None });
        observer.see(Event::Word { state });
        state
    }

    /// Sets the failure links breadth first, so that each uses only links already set.
    fn link(&mut self, observer: &mut impl Observer) {
        let mut queue = VecDeque::from([ROOT]);
        while let Some(parent) = queue.pop_front() {
            for edge in 0..self.states[parent as usize].edges.all().len() {
                let (symbol, state) = self.states[parent as usize].edges.all()[edge];
                observer.see(Event::Seek { state, parent });
                let fail =
                    if parent == ROOT { ROOT } else { step(self, self.fail(parent), symbol, observer) };
                self.states[state as usize].fail = fail;
                observer.see(Event::Link { from: state, to: fail });

                // Whatever ends the suffix ends this state's string too.
                let inherited = self.states[fail as usize].output;
                match self.patterns_ending(state as usize).last() {
                    Some(own) => self.outputs[own].next = inherited,
                    None => self.states[state as usize].output = inherited,
                }
                queue.push_back(state);
            }
        }
    }

    pub(crate) fn search(&self, text: &[T], mut observer: impl Observer) -> impl Iterator<Item = Match> {
        let (mut state, mut end) = (ROOT, 0);
        let mut pending = self.patterns_ending(ROOT as usize);
        iter::from_fn(move || {
            loop {
                if let Some(pattern) = pending.next() {
                    let start = end - self.outputs[pattern].length;
                    observer.see(Event::Found { pattern, start });
                    return Some(Match { pattern, start, end });
                }
                let &symbol = text.get(end)?;
                observer.see(Event::Read { index: end });
                state = step(self, state, symbol, &mut observer);
                pending = self.patterns_ending(state as usize);
                end += 1;
            }
        })
    }
}

/// The states, for dynamic programming. They are numbered from 0, which is the root. A method panics
/// if its state is not less than [`state_count`](Self::state_count).
///
/// ```
/// // How many strings of ten bits have no "11" in them?
/// let automaton = strawl::classic::aho_corasick::AhoCorasick::<u8>::new(["11"]);
/// let table = automaton.transitions(b"01");
/// let mut ways = vec![0; automaton.state_count()];
/// ways[0] = 1;
/// for _ in 0..10 {
///     let mut longer = vec![0; ways.len()];
///     for (state, targets) in table.iter().enumerate() {
///         for &target in targets.iter().filter(|&&to| automaton.patterns_ending(to).next().is_none()) {
///             longer[target] += ways[state];
///         }
///     }
///     ways = longer;
/// }
/// assert_eq!(ways.iter().sum::<u32>(), 144);
/// ```
impl<T: Copy + Ord> AhoCorasick<T> {
    /// How many states there are: one for each different prefix of a pattern, and the root.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The trie's edges from `state`, in order of their symbols.
    pub fn edges(&self, state: usize) -> impl Iterator<Item = (T, usize)> {
        self.states[state].edges.iter()
    }

    /// The state of the longest proper suffix of this state's string that is in the trie. The root has none.
    pub fn failure_link(&self, state: usize) -> Option<usize> {
        (state != ROOT as usize).then_some(self.states[state].fail as usize)
    }

    /// The patterns that are suffixes of this state's string, longest first.
    pub fn patterns_ending(&self, state: usize) -> impl Iterator<Item = usize> {
        iter::successors(self.states[state].output, |&pattern| self.outputs[pattern as usize].next)
            .map(|pattern| pattern as usize)
    }

    /// All states, breadth first, so that each comes after its parent and its failure link. O(m).
    pub fn states_by_depth(&self) -> Vec<usize> {
        let mut order = vec![ROOT as usize];
        for next in 0..self.states.len() {
            order.extend(self.edges(order[next]).map(|(_, child)| child));
        }
        order
    }

    /// The whole table of the automaton: `table[state][i]` is where `alphabet[i]` leads, failure links
    /// included. Each cell takes one step.
    pub fn transitions(&self, alphabet: &[T]) -> Vec<Vec<usize>> {
        let mut table = vec![vec![ROOT as usize; alphabet.len()]; self.states.len()];
        for state in self.states_by_depth() {
            let State { edges, fail, .. } = &self.states[state];
            for (column, &symbol) in alphabet.iter().enumerate() {
                let inherited = table[*fail as usize][column];
                table[state][column] = edges.get(symbol).map_or(inherited, |child| child as usize);
            }
        }
        table
    }
}

impl<T: Copy + Ord> Links for AhoCorasick<T> {
    type Symbol = T;

    #[inline]
    fn child(&self, state: u32, symbol: T) -> Option<u32> {
        self.states[state as usize].edges.get(symbol)
    }

    #[inline]
    fn fail(&self, state: u32) -> u32 {
        self.states[state as usize].fail
    }
}
