//! How the `explain` module watches the real algorithms.
//!
//! Each algorithm reports what it does to an [`Observer`]. The public functions pass `()`, whose
//! method is empty, so the compiler removes the reports.

use std::cmp::Ordering;

/// One thing that an algorithm did. Positions count symbols from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "explain"), allow(dead_code))]
pub(crate) enum Event {
    /// Two symbols were compared: `left` indexes the pattern and `right` the text, or both index
    /// the one string that is being analysed.
    Compare { left: usize, right: usize, equal: bool },
    /// The matched length dropped to its longest border.
    FallBack { from: usize, to: usize },
    /// A cell of the algorithm's table got its final value.
    Entry { index: usize, value: usize },
    /// A cell of a table of two dimensions got its value by way of the cell `source`.
    Cell { row: usize, column: usize, value: usize, source: (usize, usize) },
    /// `index` lies in the known match `start..end`, so it begins with the value `known`, taken
    /// from the cell `source`. If that is `settled`, nothing needs comparing.
    Reuse { index: usize, source: usize, known: usize, settled: bool, start: usize, end: usize },
    /// `start..end` is now the known match that reaches furthest.
    Window { start: usize, end: usize },
    /// The pattern was hashed.
    PatternHash { hash: u64 },
    /// The window at `start` was hashed.
    WindowHash { start: usize, hash: u64 },
    /// Pattern number `pattern` occurs at `start`.
    Found { pattern: usize, start: usize },
    /// The symbol at `index` is the next to be handled.
    Read { index: usize },
    /// The current symbol led along an edge.
    Follow { from: u32, to: u32 },
    /// `state` has no edge for the current symbol, so its link to `to` was taken. The root has
    /// no link.
    Miss { state: u32, to: Option<u32> },
    /// A state was made.
    State { state: u32 },
    /// An edge for the current symbol was made, or pointed somewhere else.
    Edge { from: u32, to: u32 },
    /// The search for the failure link of `state`, a child of `parent`, begins.
    Seek { state: u32, parent: u32 },
    /// A state got its failure or suffix link.
    Link { from: u32, to: u32 },
    /// `copy` was made, with the edges and the link of `original`.
    Split { original: u32, copy: u32 },
    /// A word ends at `state`.
    Word { state: u32 },
    /// A binary search among the ranks `low..high` compared the start of the suffix at `middle` with the pattern.
    Probe { low: usize, middle: usize, high: usize, order: Ordering },
    /// A binary search ended at `rank`.
    Bound { rank: usize },
    /// The suffix at `position` is to be compared with the one at `before`, of which `known` symbols agree.
    Neighbours { position: usize, before: usize, known: usize },
    /// `state` joined a priority queue: as the word that ends there, or else for all words from there on.
    Enqueue { state: u32, weight: usize, is_word: bool },
    /// The same left the queue.
    Dequeue { state: u32, weight: usize, is_word: bool },
}

pub(crate) trait Observer {
    fn see(&mut self, event: Event);

    /// Compares two symbols, each given with its position, and reports it.
    #[inline(always)]
    fn same<T: Eq>(&mut self, left: (usize, &T), right: (usize, &T)) -> bool {
        let equal = left.1 == right.1;
        self.see(Event::Compare { left: left.0, right: right.0, equal });
        equal
    }
}

/// Nobody is watching.
impl Observer for () {
    #[inline(always)]
    fn see(&mut self, _: Event) {}
}

/// Keeps every event.
impl Observer for Vec<Event> {
    fn see(&mut self, event: Event) {
        self.push(event);
    }
}

impl<O: Observer> Observer for &mut O {
    #[inline(always)]
    fn see(&mut self, event: Event) {
        (**self).see(event);
    }
}
