//! The Knuth-Morris-Pratt search, and the prefix function that drives it.
//!
//! A *border* of a string is a shorter prefix that is also a suffix. After a mismatch, the only
//! alignments still worth trying are those that put a border of the matched part under the text
//! just read, so the search never steps back in the text.
//!
//! Each comparison either reads a symbol or slides the pattern, so a text of n symbols takes at
//! most 2n comparisons. The table for a pattern of m symbols takes O(m) time and memory.

use std::borrow::Borrow;

use super::observer::{Event, Observer};

/// For each `i`, the length of the longest border of `string[..=i]`. O(n).
///
/// ```
/// assert_eq!(strawl::classic::kmp::prefix_function(b"abacaba"), [0, 0, 1, 0, 1, 2, 3]);
/// ```
pub fn prefix_function<T: Eq>(string: &[T]) -> Vec<usize> {
    table(string, &mut ())
}

/// Where `pattern` first occurs in `text`.
///
/// ```
/// assert_eq!(strawl::classic::kmp::find(b"na", b"banana"), Some(2));
/// ```
pub fn find<T: Eq>(pattern: &[T], text: &[T]) -> Option<usize> {
    find_iter(pattern, text).next()
}

/// Where each occurrence of `pattern` starts, ascending, overlaps included. The empty pattern
/// occurs at every position from 0 to `text.len()`.
///
/// ```
/// assert!(strawl::classic::kmp::find_iter(b"ana", b"banana").eq([1, 3]));
/// ```
pub fn find_iter<T: Eq>(pattern: &[T], text: &[T]) -> impl Iterator<Item = usize> {
    search(pattern, prefix_function(pattern), text, ())
}

/// The pattern searches for itself, using the part of the table that is already filled.
pub(crate) fn table<T: Eq>(pattern: &[T], observer: &mut impl Observer) -> Vec<usize> {
    let mut table = Vec::with_capacity(pattern.len());
    let mut border = 0;
    for (index, symbol) in pattern.iter().enumerate() {
        if index > 0 {
            border = advance(pattern, &table, border, (index, symbol), observer);
        }
        table.push(border);
        observer.see(Event::Entry { index, value: border });
    }
    table
}

pub(crate) fn search<T: Eq>(
    pattern: &[T],
    table: impl Borrow<[usize]>,
    text: &[T],
    mut observer: impl Observer,
) -> impl Iterator<Item = usize> {
    let mut matched = 0;
    let after_a_symbol = text.iter().enumerate().filter_map(move |(index, symbol)| {
        matched = advance(pattern, table.borrow(), matched, (index, symbol), &mut observer);
        let start = (matched == pattern.len()).then(|| index + 1 - matched)?;
        observer.see(Event::Found { pattern: 0, start });
        Some(start)
    });
    pattern.is_empty().then_some(0).into_iter().chain(after_a_symbol)
}

/// If `pattern[..matched]` is the longest prefix that ends what has been read, this is the length
/// of the longest one after `next`, a symbol with its position.
#[inline]
pub(super) fn advance<T: Eq>(
    pattern: &[T],
    table: &[usize],
    mut matched: usize,
    next: (usize, &T),
    observer: &mut impl Observer,
) -> usize {
    loop {
        if pattern.get(matched).is_some_and(|expected| observer.same((matched, expected), next)) {
            return matched + 1;
        }
        if matched == 0 {
            return 0;
        }
        observer.see(Event::FallBack { from: matched, to: table[matched - 1] });
        matched = table[matched - 1];
    }
}

/// A pattern with its table, built once for many texts.
///
/// ```
/// let kmp = strawl::classic::kmp::Kmp::new(b"ana");
/// assert!(kmp.find_iter(b"banana").eq([1, 3]));
/// assert_eq!(kmp.find(b"apple"), None);
/// ```
#[derive(Clone, Debug)]
pub struct Kmp<T> {
    pattern: Vec<T>,
    table: Vec<usize>,
}

impl<T: Eq> Kmp<T> {
    /// Builds the table for `pattern`.
    pub fn new(pattern: impl Into<Vec<T>>) -> Self {
        let pattern = pattern.into();
        Self { table: prefix_function(&pattern), pattern }
    }

    /// The pattern.
    pub fn pattern(&self) -> &[T] {
        &self.pattern
    }

    /// As [`find`].
    pub fn find(&self, text: &[T]) -> Option<usize> {
        self.find_iter(text).next()
    }

    /// As [`find_iter`].
    pub fn find_iter(&self, text: &[T]) -> impl Iterator<Item = usize> {
        search(&self.pattern, self.table.as_slice(), text, ())
    }

    /// Begins the search of a text that arrives in pieces.
    ///
    /// ```
    /// let kmp = strawl::classic::kmp::Kmp::new(b"ana");
    /// let (mut stream, mut starts) = (kmp.stream(), Vec::new());
    /// for piece in [b"ba", b"na", b"na"] {
    ///     stream.feed(piece, |start| starts.push(start));
    /// }
    /// assert_eq!(starts, [1, 3]);
    /// ```
    pub fn stream(&self) -> Stream<'_, T> {
        Stream { kmp: self, matched: 0, read: 0, begun: false }
    }
}

/// A search in progress. It keeps nothing of the text.
#[derive(Clone, Debug)]
pub struct Stream<'a, T> {
    kmp: &'a Kmp<T>,
    matched: usize,
    read: u64,
    begun: bool,
}

impl<T: Eq> Stream<'_, T> {
    /// Reads the next piece, and calls `found` for each occurrence that it completes, with that
    /// occurrence's start in the whole text.
    pub fn feed(&mut self, piece: &[T], mut found: impl FnMut(u64)) {
        let Kmp { pattern, table } = self.kmp;
        if !std::mem::replace(&mut self.begun, true) && pattern.is_empty() {
            found(0);
        }
        for next in piece.iter().enumerate() {
            self.matched = advance(pattern, table, self.matched, next, &mut ());
            self.read += 1;
            if self.matched == pattern.len() {
                found(self.read - pattern.len() as u64);
            }
        }
    }
}
