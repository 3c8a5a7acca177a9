//! A search in progress. Every search of a slice, a stream or lines runs through a [`Cursor`].
//!
//! The cursor has the set's strategy scan one block after another, and hands out the matches one by one.

use std::cell::Cell;
use std::ops::Range;

use super::first_pattern::FirstPattern;
use super::keys::FirstPerLine;
use super::semantics::{Boundary, Match, Semantics};
use super::set::Set;
use super::strategy::{Buffers, HitList, ScanState, next_values};

/// The length of a block after a skip to the next line, where a match is expected within two vectors.
const NEAR_BLOCK: usize = 1 << 7;

thread_local! {
    /// The buffers of the thread's last search, so that searching many short texts does not allocate for each.
    static SPARE: Cell<Option<Box<Buffers>>> = const { Cell::new(None) };
}

/// Reports the matches that start in a range of a text. Every call must pass the same set and text.
pub(crate) struct Cursor {
    /// `None` only once `drop` has taken them.
    buffers: Option<Box<Buffers>>,
    state: ScanState,
    /// How many of the listed hits have been reported.
    taken: usize,
}

impl Cursor {
    /// A search of all of `text`. Its end is a start too, since the empty pattern matches there.
    pub(crate) fn whole(text: &[u8]) -> Self {
        Self::new(0..text.len() + 1)
    }

    /// A search for the matches that begin in `starts`, which may include the text's end. Bytes
    /// outside the range are context; [`Set::decided`] says how many must follow it.
    pub(crate) fn new(starts: Range<usize>) -> Self {
        let mut buffers = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default();
        buffers.reset();
        Self { buffers: Some(buffers), state: ScanState::new(starts), taken: 0 }
    }

    /// Continues a search that had the `earlier` matches. Each is its pattern, its detail and its end.
    #[cfg(any(test, feature = "input"))]
    pub(crate) fn after(
        set: &Set,
        starts: Range<usize>,
        earlier: impl Iterator<Item = (u32, super::semantics::Detail, usize)>,
    ) -> Self {
        let mut cursor = Self::new(starts);
        let state = &mut cursor.state;
        for (pattern, detail, end) in earlier {
            match set.semantics() {
                Semantics::Overlapping => state.crossing.push((detail.stranded(pattern), end)),
                _ => state.starts.start = state.starts.start.max(end),
            }
        }
        state.crossing.sort_unstable();
        cursor
    }

    /// Allows the search to report any part of a line that holds a match, in place of its matches.
    pub(super) fn first_per_line(mut self) -> Self {
        self.state.per_line = Some(FirstPerLine::default());
        self
    }

    /// See [`ScanState::skipped_lines`].
    pub(super) fn skipped_lines(&self) -> bool {
        self.state.skipped_lines
    }

    /// The places of the next few matches, all at once.
    #[inline]
    pub(super) fn next_block(
        &mut self,
        set: &Set,
        text: &[u8],
    ) -> Option<impl Iterator<Item = Range<usize>>> {
        self.refill(set, text)?;
        let Buffers { hits, copy, .. } = self.buffers.as_deref()?;
        let frame = self.state.frame.clone();
        Some(hits.iter().map(move |hit| frame.locate(copy, hit)))
    }

    /// Scans nothing before `from`, which is a character's start. With `near`, the next block is a short
    /// one, because a match is expected soon and the rest of its line will be skipped.
    pub(super) fn skip_to(&mut self, from: usize, near: bool) {
        self.state.starts.start = self.state.starts.start.max(from);
        if near {
            self.state.block_len = NEAR_BLOCK;
        }
    }

    /// Goes on to another range, or another text, keeping what the engines have learnt.
    pub(crate) fn restart(&mut self, starts: Range<usize>) {
        self.state.crossing.clear();
        self.resume(starts);
    }

    /// Goes on in the same text, in which [`resume_at`](Self::resume_at) has become the first of `starts`.
    pub(crate) fn resume(&mut self, starts: Range<usize>) {
        for (_, end) in &mut self.state.crossing {
            *end = end.saturating_sub(self.state.starts.start) + starts.start;
        }
        self.state.starts = starts;
        self.state.pending = 0..0;
        self.taken = usize::MAX;
    }

    /// The starts that no block has covered yet.
    pub(super) fn starts(&self) -> Range<usize> {
        self.state.starts.clone()
    }

    /// After the last match: where the search of what follows has to start.
    pub(crate) fn resume_at(&self) -> usize {
        self.state.starts.start
    }

    /// The next match.
    #[inline]
    pub(crate) fn next(&mut self, set: &Set, text: &[u8]) -> Option<Match> {
        loop {
            let buffers = self.buffers.as_deref()?;
            if let Some(hit) = buffers.hits.get(self.taken) {
                let detail = buffers.details.get(self.taken).copied().unwrap_or_default();
                self.taken += 1;
                let Range { start, end } = self.state.frame.locate(&buffers.copy, hit);
                return Some(Match { pattern: hit.id, detail, start: start as u64, end: end as u64 });
            }
            self.refill(set, text)?;
        }
    }

    /// Folds the remaining matches. That is faster than [`next`](Self::next), whose state has to stay in memory.
    #[inline]
    pub(crate) fn fold<T>(
        &mut self,
        set: &Set,
        text: &[u8],
        mut value: T,
        mut each: impl FnMut(T, Match) -> T,
    ) -> T {
        while let Some(Buffers { hits, details, copy, .. }) = self.buffers.as_deref() {
            let (frame, details) = (self.state.frame.clone(), &details[..]);
            for (index, hit) in hits.iter().enumerate().skip(self.taken) {
                let detail = details.get(index).copied().unwrap_or_default();
                let Range { start, end } = frame.locate(copy, hit);
                value = each(value, Match { pattern: hit.id, detail, start: start as u64, end: end as u64 });
            }
            self.taken = usize::MAX;
            if self.refill(set, text).is_none() {
                break;
            }
        }
        value
    }

    /// The number of remaining matches.
    pub(crate) fn count(&mut self, set: &Set, text: &[u8]) -> u64 {
        let mut count =
            self.buffers.as_ref().map_or(0, |buffers| buffers.hits.len().saturating_sub(self.taken)) as u64;
        self.state.unlisted = Some(0);
        while let Some(listed) = self.refill(set, text) {
            count += listed as u64;
        }
        self.taken = usize::MAX;
        count + self.state.unlisted.take().unwrap_or(0)
    }

    /// Replaces the hits with the next ones and returns their number, or `None` at the end.
    #[inline]
    fn refill(&mut self, set: &Set, text: &[u8]) -> Option<usize> {
        let state = &mut self.state;
        let buffers = self.buffers.as_deref_mut()?;
        if state.pending.is_empty() {
            if set.boundary() == Boundary::Whole && state.starts.start > 0 {
                state.starts.start = state.starts.start.max(state.starts.end);
            }
            if state.starts.is_empty() {
                return None;
            }
            buffers.hits.clear();
        }
        self.taken = 0;
        let strategy = &set.tables.strategy;
        if set.query.takes_first_pattern && state.per_line.is_none() && !strategy.finds_first_pattern() {
            scan_for_first_pattern(set, text, state, buffers);
        } else {
            strategy.scan(&set.query, text, state, buffers);
        }
        if set.semantics() != Semantics::Overlapping
            && let Some(last) = buffers.hits.last()
        {
            // The last match may reach into the next block, where no match may then overlap it.
            state.starts.start = state.starts.start.max(state.frame.locate(&buffers.copy, last).end);
        }
        Some(buffers.hits.len())
    }
}

/// Searches the next values for all patterns, and lists in each only the matches of the earliest.
#[inline(never)]
fn scan_for_first_pattern(set: &Set, text: &[u8], state: &mut ScanState, buffers: &mut Buffers) {
    let Buffers { own, hits, details, copy, .. } = buffers;
    let first = own.get::<FirstPattern>();
    if state.pending.is_empty() {
        let all = set.with_first_pattern(false).with_semantics(Semantics::Overlapping);
        let mut cursor = Cursor::new(next_values(&set.query.rules, text, state).0);
        first.choose(&set.query, text, std::iter::from_fn(|| cursor.next(&all, text)));
    }
    first.list(&mut HitList::new(state, (hits, details), copy));
}

impl Drop for Cursor {
    fn drop(&mut self) {
        let buffers = self.buffers.take().filter(|buffers| buffers.is_small());
        let _ = SPARE.try_with(|spare| spare.set(buffers));
    }
}
