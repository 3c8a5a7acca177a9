//! A search in progress: cuts the text into blocks, has the engines scan each, and applies the
//! edges and the semantics to what they find.

use std::cell::Cell;
use std::ops::Range;

use super::chains::Chains;
use super::edges::CONTEXT;
use super::engine::{self, Automaton, Block, Found, Hit, PAD};
use super::fold::Staging;
use super::thrift::Thrift;
use super::{Match, Semantics, Set};
use crate::unicode::floor_char_boundary;

/// Blocks start small, so that finding the first match costs little more than the way to it.
const FIRST_BLOCK: usize = 1 << 10;
/// A block and its work lists stay in the first two levels of cache.
const FULL_BLOCK: usize = 1 << 15;
/// The block after a skip, where the next match is near.
const NEAR_BLOCK: usize = 1 << 7;

/// The memory that a search reuses.
#[derive(Default)]
struct Scratch {
    staging: Staging,
    engine: engine::Scratch,
    /// The matches that are ready to be reported, in the block's coordinates.
    hits: Vec<Hit>,
}

thread_local! {
    /// Searching many short texts should not allocate for each.
    static SPARE: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

/// Reports the matches that start in a range of a text. Every call must pass the same set and text.
pub(crate) struct Cursor {
    scratch: Option<Box<Scratch>>,
    /// The starts that no block has covered yet.
    starts: Range<usize>,
    block_len: usize,
    frame: Frame,
    /// How many of the hits have been reported.
    taken: usize,
    /// The starts in the block whose chains are yet to be expanded.
    unexpanded: Range<usize>,
    /// Set if any one match in each line will do.
    thrift: Option<Thrift>,
}

/// Where the current block lies.
#[derive(Clone, Default)]
struct Frame {
    /// The offset in the text of the block's byte 0.
    origin: usize,
    len: usize,
    starts: Range<usize>,
    staged: bool,
}

impl Frame {
    fn block<'a>(&self, text: &'a [u8], staging: &'a Staging) -> Block<'a> {
        let padded = if self.staged { staging.padded() } else { &text[self.origin..] };
        Block { padded: &padded[..self.len + PAD], len: self.len, starts: self.starts.clone() }
    }
}

impl Cursor {
    /// A search of all of `text`.
    pub(crate) fn whole(text: &[u8]) -> Self {
        Self::new(0..text.len() + 1)
    }

    /// A search for the matches that begin in `starts`, which may include the text's end. Bytes
    /// outside the range are context; [`Set::decided`] says how many must follow it.
    pub(crate) fn new(starts: Range<usize>) -> Self {
        let mut scratch = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default();
        scratch.hits.clear();
        scratch.engine.reset();
        let frame = Frame::default();
        Self {
            scratch: Some(scratch),
            starts,
            block_len: FIRST_BLOCK,
            frame,
            taken: 0,
            unexpanded: 0..0,
            thrift: None,
        }
    }

    /// Allows the search to report any part of a line that holds a match, in place of its matches.
    pub(super) fn thrifty(mut self) -> Self {
        self.thrift = Some(Thrift::default());
        self
    }

    /// Where the next few matches are, all at once.
    #[inline]
    pub(super) fn next_block(
        &mut self,
        set: &Set,
        text: &[u8],
    ) -> Option<impl Iterator<Item = Range<usize>>> {
        self.refill(set, text, false)?;
        let (Scratch { hits, staging, .. }, origin) = (self.scratch.as_deref()?, self.frame.origin);
        let offset = move |at| origin + staging.unfolded(at);
        Some(hits.iter().map(move |hit| offset(hit.start)..offset(hit.start + hit.len)))
    }

    /// Scans nothing before `from`, a character's start. With `near`, the next match is expected
    /// soon, and what follows it to be skipped.
    pub(super) fn skip_to(&mut self, from: usize, near: bool) {
        self.starts.start = self.starts.start.max(from);
        if near {
            self.block_len = NEAR_BLOCK;
        }
    }

    /// Goes on to another range, or another text, keeping what the engines have learnt.
    pub(crate) fn restart(&mut self, starts: Range<usize>) {
        (self.starts, self.taken, self.unexpanded) = (starts, usize::MAX, 0..0);
    }

    /// After the last match: where the search of what follows has to start.
    pub(crate) fn resume_at(&self) -> usize {
        self.starts.start
    }

    #[inline]
    pub(crate) fn next(&mut self, set: &Set, text: &[u8]) -> Option<Match> {
        loop {
            let scratch = self.scratch.as_deref()?;
            if let Some(hit) = scratch.hits.get(self.taken) {
                self.taken += 1;
                let offset = |at| (self.frame.origin + scratch.staging.unfolded(at)) as u64;
                let (start, end) = (offset(hit.start), offset(hit.start + hit.len));
                return Some(Match { pattern: hit.id as usize, start, end });
            }
            self.refill(set, text, false)?;
        }
    }

    /// The number of remaining matches.
    pub(crate) fn count(&mut self, set: &Set, text: &[u8]) -> u64 {
        let mut count =
            self.scratch.as_ref().map_or(0, |scratch| scratch.hits.len().saturating_sub(self.taken)) as u64;
        while let Some(ready) = self.refill(set, text, true) {
            count += ready;
        }
        self.taken = usize::MAX;
        count
    }

    /// Replaces the hits with the next ones and returns their number, or `None` at the end.
    /// With `counting`, hits that can be counted without being listed are not listed.
    fn refill(&mut self, set: &Set, text: &[u8], counting: bool) -> Option<u64> {
        if self.unexpanded.is_empty() && self.starts.is_empty() {
            return None;
        }
        let mut scratch = self.scratch.take()?;
        scratch.hits.clear();
        self.taken = 0;
        if self.unexpanded.is_empty() {
            self.scan(set, text, &mut scratch);
        }
        let automaton = (!self.unexpanded.is_empty()).then(|| set.core.automaton()).flatten();
        let unlisted =
            automaton.map_or(0, |automaton| self.expand(set, automaton, text, &mut scratch, counting));
        if set.semantics != Semantics::Overlapping
            && let Some(last) = scratch.hits.last()
        {
            let end = self.frame.origin + scratch.staging.unfolded(last.start + last.len);
            self.starts.start = self.starts.start.max(end);
        }
        Some(unlisted + self.scratch.insert(scratch).hits.len() as u64)
    }

    fn scan(&mut self, set: &Set, text: &[u8], scratch: &mut Scratch) {
        self.advance(set, text, &mut scratch.staging);
        let block = self.frame.block(text, &scratch.staging);
        let hits = &mut scratch.hits;
        if let Some(lines) = set.lines_to_look_up() {
            set.core.exact.scan_lines(&set.core.keys, &lines, &block, hits);
        } else if self
            .thrift
            .as_mut()
            .is_some_and(|thrift| thrift.scan(set, &block, &mut scratch.engine, hits))
        {
            return;
        } else if set.core.scan(&block, &mut scratch.engine, hits) == Found::Longest {
            self.unexpanded = block.starts;
            return;
        } else {
            set.edges.screen(block.text(), hits);
            self.thrift.iter_mut().for_each(|thrift| thrift.saw(&block, hits));
        }
        if set.semantics != Semantics::Overlapping && self.thrift.is_none() {
            keep_leftmost(hits, set.semantics);
        }
    }

    /// Frames the next block: in the text itself if it can be read as it is, else in a copy.
    fn advance(&mut self, set: &Set, text: &[u8], staging: &mut Staging) {
        let (from, reach) = (self.starts.start, set.core.reach());
        // What is read past a block is read again with the next, so it must be a small part.
        let mut to = self.starts.end.min(from.saturating_add(self.block_len.max(4 * reach)));
        self.block_len = FULL_BLOCK.min(2 * self.block_len);
        let origin = from.saturating_sub(CONTEXT);
        staging.clear();
        if let Some(fold) = set.core.fold() {
            to = floor_char_boundary(text, to).max(from + 1);
            let (body_end, end) = (to.min(text.len()), text.len().min(to + reach));
            staging.append(&text[origin..from]);
            staging.append_folded(&text[from..body_end], fold, set.core.level);
            let starts = from - origin..staging.len() + (to - body_end);
            staging.append_folded(&text[body_end..end], fold, set.core.level);
            self.frame = Frame { origin, len: staging.len(), starts, staged: true };
        } else {
            let end = text.len().min(to + reach);
            let staged = end + PAD > text.len();
            if staged {
                staging.append(&text[origin..end]);
            }
            self.frame = Frame { origin, len: end - origin, starts: from - origin..to - origin, staged };
        }
        staging.reserve(PAD);
        self.starts.start = to;
    }

    /// Turns the automaton's longest pattern at each start into hits, or into their number.
    fn expand(
        &mut self,
        set: &Set,
        automaton: &Automaton,
        text: &[u8],
        scratch: &mut Scratch,
        counting: bool,
    ) -> u64 {
        let block = self.frame.block(text, &scratch.staging);
        let chains = Chains::new(automaton, &set.core.keys, &set.edges, &set.shortcuts, block.text());
        let (longest, hits) = (&scratch.engine.longest[..self.unexpanded.end], &mut scratch.hits);
        if set.semantics == Semantics::Overlapping {
            if counting && chains.are_counted() {
                return chains.count(&longest[std::mem::take(&mut self.unexpanded)]);
            }
            chains.overlapping(longest, &mut self.unexpanded, hits);
            return 0;
        }
        let mut start = std::mem::take(&mut self.unexpanded).start;
        while start < longest.len() {
            let hit = chains.best(start as u32, longest[start], set.semantics);
            start += hit.map_or(1, |hit| hit.len.max(1) as usize);
            hits.extend(hit);
        }
        0
    }
}

impl Drop for Cursor {
    fn drop(&mut self) {
        // What a huge pattern needed is not worth keeping.
        let scratch = self
            .scratch
            .take()
            .filter(|scratch| scratch.engine.is_small() && scratch.staging.len() < 8 * FULL_BLOCK);
        let _ = SPARE.try_with(|spare| spare.set(scratch));
    }
}

/// Keeps, of `hits` ordered by start and length, those that a leftmost search reports.
fn keep_leftmost(hits: &mut Vec<Hit>, semantics: Semantics) {
    hits.dedup_by(|hit, kept| {
        if hit.start != kept.start {
            return hit.start < kept.start + kept.len;
        }
        if semantics == Semantics::LeftmostLongest || hit.id < kept.id {
            *kept = *hit;
        }
        true
    });
}
