//! A search in progress. Every search of a slice, a stream or lines runs through a [`Cursor`].
//!
//! For each block of the text, the rules fold it, an engine finds the keys in it, the rules check those
//! hits, and the semantics choose among the rest. The matches are then handed out one by one.

use std::cell::Cell;
use std::ops::Range;

use super::block::Hit;
use super::chains::Chains;
use super::engine::{self, Automaton, Found};
use super::first_per_line::FirstPerLine;
use super::kmers::{self, KmerTable};
use super::rule::edits::{self, BlockSearch, EditIndex, Selection};
use super::rule::indicators::{IndicatorKind, Indicators, LookUp, Workspace};
use super::rule::{BlockCopy, Frame};
use super::semantics::{Boundary, Detail, Match, Semantics};
use super::set::Set;

/// Blocks start small, so that finding the first match costs little more than scanning up to it.
const FIRST_BLOCK: usize = 1 << 10;
/// A block and its work lists stay in the first two levels of cache.
const FULL_BLOCK: usize = 1 << 15;
/// The block after a skip to the next line, where the next match is expected within two vectors.
const NEAR_BLOCK: usize = 1 << 7;

/// The memory that a search reuses.
#[derive(Default)]
struct Scratch {
    copy: BlockCopy,
    engine: engine::Scratch,
    indicators: Workspace,
    /// Made when they are first needed.
    edits: Option<Box<edits::Workspace>>,
    kmers: Option<Box<kmers::Workspace>>,
    /// The matches that are ready to be reported, in the block's coordinates.
    hits: Vec<Hit>,
    /// One for each of those, if the set has edits or is DNA.
    details: Vec<Detail>,
}

impl Scratch {
    fn reset(&mut self) {
        self.hits.clear();
        self.details.clear();
        self.engine.reset();
        self.edits.iter_mut().for_each(|edits| edits.reset());
    }
}

thread_local! {
    /// Searching many short texts should not allocate for each.
    static SPARE: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

/// Reports the matches that start in a range of a text. Every call must pass the same set and text.
pub(crate) struct Cursor {
    /// `None` only while `refill` or `drop` has taken it.
    scratch: Option<Box<Scratch>>,
    /// The starts that no block has covered yet.
    starts: Range<usize>,
    /// The length of the next block. It doubles up to [`FULL_BLOCK`].
    block_len: usize,
    /// Where the current block lies.
    frame: Frame,
    /// How many of the hits have been reported.
    taken: usize,
    /// An automaton gives only the longest key at each start. These are the starts in the block
    /// that [`Chains`] has yet to turn into hits. There may be too many to list all at once.
    unexpanded: Range<usize>,
    /// Set if any one match in each line will do.
    per_line: Option<FirstPerLine>,
    /// With edits, the most starts in a block. It is lowered while the candidates are too many.
    most_starts: usize,
    /// Where each key gets its own best matches: the keys of those that reach past the last block, and
    /// their ends, in the order of the keys.
    crossing: Vec<(u32, usize)>,
}

impl Cursor {
    /// A search of all of `text`. Its end is a start too, since the empty pattern matches there.
    pub(crate) fn whole(text: &[u8]) -> Self {
        Self::new(0..text.len() + 1)
    }

    /// A search for the matches that begin in `starts`, which may include the text's end. Bytes
    /// outside the range are context; [`Set::decided`] says how many must follow it.
    pub(crate) fn new(starts: Range<usize>) -> Self {
        let mut scratch = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default();
        scratch.reset();
        let frame = Frame::default();
        Self {
            scratch: Some(scratch),
            starts,
            block_len: FIRST_BLOCK,
            frame,
            taken: 0,
            unexpanded: 0..0,
            per_line: None,
            most_starts: usize::MAX,
            crossing: Vec::new(),
        }
    }

    /// A search that goes on from one which had these matches. Each has its pattern, its detail and its end.
    #[cfg(any(test, feature = "input"))]
    pub(crate) fn after(
        set: &Set,
        starts: Range<usize>,
        earlier: impl Iterator<Item = (u32, Detail, usize)>,
    ) -> Self {
        let mut cursor = Self::new(starts);
        for (pattern, detail, end) in earlier {
            match set.semantics {
                Semantics::Overlapping => cursor.crossing.push((key_of(pattern, detail), end)),
                _ => cursor.starts.start = cursor.starts.start.max(end),
            }
        }
        cursor.crossing.sort_unstable();
        cursor
    }

    /// Forgets what the engines have learnt, before a search with another set.
    pub(super) fn reset(&mut self) {
        self.scratch.iter_mut().for_each(|scratch| scratch.reset());
    }

    /// Allows the search to report any part of a line that holds a match, in place of its matches.
    pub(super) fn first_per_line(mut self) -> Self {
        self.per_line = Some(FirstPerLine::default());
        self
    }

    /// Whether the last block's scan skipped the rest of each line that matched, as cheaply as can be.
    pub(super) fn skipped_lines(&self) -> bool {
        self.per_line.as_ref().is_some_and(|per_line| per_line.used_table)
    }

    /// Where the next few matches are, all at once.
    #[inline]
    pub(super) fn next_block(
        &mut self,
        set: &Set,
        text: &[u8],
    ) -> Option<impl Iterator<Item = Range<usize>>> {
        self.refill(set, text, false)?;
        let (Scratch { hits, copy, .. }, frame) = (self.scratch.as_deref()?, self.frame.clone());
        Some(hits.iter().map(move |hit| frame.locate(copy, hit)))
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
        self.crossing.clear();
        self.resume(starts);
    }

    /// Goes on in the same text, in which [`resume_at`](Self::resume_at) has become the first of `starts`.
    pub(crate) fn resume(&mut self, starts: Range<usize>) {
        self.crossing
            .iter_mut()
            .for_each(|(_, end)| *end = end.saturating_sub(self.starts.start) + starts.start);
        (self.starts, self.taken, self.unexpanded) = (starts, usize::MAX, 0..0);
    }

    /// The starts that no block has covered yet.
    pub(super) fn starts(&self) -> Range<usize> {
        self.starts.clone()
    }

    /// After the last match: where the search of what follows has to start.
    pub(crate) fn resume_at(&self) -> usize {
        self.starts.start
    }

    /// The next match.
    #[inline]
    pub(crate) fn next(&mut self, set: &Set, text: &[u8]) -> Option<Match> {
        loop {
            let scratch = self.scratch.as_deref()?;
            if let Some(hit) = scratch.hits.get(self.taken) {
                let detail = scratch.details.get(self.taken).copied().unwrap_or_default();
                self.taken += 1;
                let Range { start, end } = self.frame.locate(&scratch.copy, hit);
                return Some(Match { pattern: hit.id, detail, start: start as u64, end: end as u64 });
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
        self.taken = 0;
        if self.unexpanded.is_empty() {
            scratch.hits.clear();
            self.scan(set, text, &mut scratch);
        }
        let automaton = (!self.unexpanded.is_empty()).then(|| set.tables.automaton()).flatten();
        let unlisted =
            automaton.map_or(0, |automaton| self.expand(set, automaton, text, &mut scratch, counting));
        if set.semantics != Semantics::Overlapping
            && let Some(last) = scratch.hits.last()
        {
            // The last match may reach into the next block, where no match may then overlap it.
            let end = self.frame.locate(&scratch.copy, last).end;
            self.starts.start = self.starts.start.max(end);
        }
        Some(unlisted + self.scratch.insert(scratch).hits.len() as u64)
    }

    /// Scans the next block. It leaves its matches in the hits or, if an automaton scanned it, its
    /// starts in `unexpanded`.
    fn scan(&mut self, set: &Set, text: &[u8], scratch: &mut Scratch) {
        if set.boundary() == Boundary::Whole && self.starts.start > 0 {
            self.starts.start = self.starts.end;
            return;
        }
        match (&set.tables.indicators, &set.tables.edits, &set.tables.kmers) {
            (Some(indicators), ..) => return self.scan_indicators(set, indicators, text, scratch),
            (_, Some(edits), _) => return self.scan_with_edits(set, edits, text, scratch),
            (.., Some(kmers)) => return self.scan_kmers(set, kmers, text, scratch),
            _ => {}
        }
        let starts = self.next_starts(set);
        (self.frame, self.starts.start) = set.rules.fold(text, starts, set.tables.level, &mut scratch.copy);
        let (block, folded) = (self.frame.block(text, &scratch.copy), self.frame.folded(text, &scratch.copy));
        let hits = &mut scratch.hits;
        if let Some(lines) = set.lines_to_look_up() {
            set.tables.exact.scan_lines(&set.tables.keys, &lines, &block, hits);
        } else {
            if let Some(per_line) = &mut self.per_line
                && per_line.scan(set, (&block, folded), &mut scratch.engine, hits)
            {
                return;
            }
            if set.tables.scan(&block, &mut scratch.engine, hits) == Found::Longest {
                self.unexpanded = block.starts;
                return;
            }
            set.rules.check(folded, hits);
            if let Some(per_line) = &mut self.per_line {
                per_line.observe(&block, hits);
            }
        }
        if set.semantics != Semantics::Overlapping && self.per_line.is_none() {
            keep_leftmost(hits, set.semantics);
        }
    }

    /// Scans the next block and a margin around it, since an indicator depends on more than its own
    /// bytes. It leaves the matches that start in the block in the hits.
    #[inline(never)]
    fn scan_indicators(&mut self, set: &Set, indicators: &Indicators, text: &[u8], scratch: &mut Scratch) {
        let (Set { tables, rules, .. }, starts) = (set, self.next_starts(set));
        let Scratch { copy, engine, indicators: workspace, hits, .. } = scratch;
        (self.frame, _) = rules.fold(text, rules.widen(text, &starts), tables.level, copy);
        self.starts.start = starts.end;
        let (block, folded) = (self.frame.block(text, copy), self.frame.folded(text, copy));
        let (keys, exact, level) = (&tables.keys, &tables.exact, tables.level);
        let look_up = LookUp { indicators, keys, exact, rules, listed: set.len(), level };
        if indicators.summary.has(IndicatorKind::Text)
            && tables.scan(&block, engine, hits) == Found::Longest
            && let Some(automaton) = tables.automaton()
        {
            let chains = Chains::new(automaton, keys, rules, &set.shortcuts, folded);
            let mut unexpanded = block.starts.clone();
            while !unexpanded.is_empty() {
                chains.overlapping(&engine.longest[..block.starts.end], &mut unexpanded, hits);
                look_up.take_literals(hits, workspace);
            }
        }
        look_up.take_literals(hits, workspace);
        look_up.finish(&block, workspace, hits);
        hits.retain(|hit| starts.contains(&self.frame.locate(copy, hit).start));
        rules.check(folded, hits);
        if set.semantics != Semantics::Overlapping {
            // Of the hits at one place, the first is the most specific.
            hits.dedup_by_key(|hit| hit.order());
            keep_leftmost(hits, set.semantics);
        }
    }

    /// Scans the next block for the pieces of the keys, and leaves its matches in the hits.
    #[inline(never)]
    fn scan_with_edits(&mut self, set: &Set, index: &EditIndex, text: &[u8], scratch: &mut Scratch) {
        let (Set { tables, rules, .. }, Scratch { copy, edits, hits, details, .. }) = (set, scratch);
        let selection = if self.per_line.is_some() { Selection::AnyInLine } else { set.selection(index) };
        details.clear();
        loop {
            let mut starts = self.next_starts(set);
            starts.end = starts.end.min(starts.start.saturating_add(self.most_starts));
            let (len, end);
            (len, (self.frame, end)) = (starts.len(), rules.fold(text, starts, tables.level, copy));
            let is_blocked = |key: u32, start: u32| {
                let earlier = self.crossing.binary_search_by_key(&key, |&(key, _)| key);
                earlier.is_ok_and(|at| {
                    self.frame.locate(copy, &Hit { start, len: 0, id: 0 }).start < self.crossing[at].1
                })
            };
            let search = BlockSearch {
                index,
                keys: &tables.keys,
                rules,
                block: &self.frame.block(text, copy),
                folded: self.frame.folded(text, copy),
                selection,
                is_blocked: (selection == Selection::BestOfEachKey && !self.crossing.is_empty())
                    .then_some(&is_blocked),
                may_shrink: len > rules.look_ahead(),
            };
            match search.run(edits.get_or_insert_default(), hits, details) {
                None => self.most_starts = len / 4,
                Some(had_room) => {
                    self.most_starts =
                        if had_room { self.most_starts.saturating_mul(2) } else { self.most_starts };
                    self.starts.start = end;
                    break;
                }
            }
        }
        if selection == Selection::BestOfEachKey {
            let ends = hits
                .iter()
                .zip(&*details)
                .map(|(hit, &detail)| (key_of(hit.id, detail), self.frame.locate(copy, hit).end));
            self.crossing.retain(|&(_, end)| end > self.starts.start);
            self.crossing.extend(ends.filter(|&(_, end)| end > self.starts.start));
            self.crossing.sort_unstable();
        }
    }

    #[inline(never)]
    fn scan_kmers(&mut self, set: &Set, table: &KmerTable, text: &[u8], scratch: &mut Scratch) {
        let (Set { tables, rules, .. }, Scratch { copy, kmers, hits, details, .. }) = (set, scratch);
        let starts = self.next_starts(set);
        (self.frame, self.starts.start) = rules.fold(text, starts, tables.level, copy);
        let (block, folded) = (self.frame.block(text, copy), self.frame.folded(text, copy));
        let terminator = self.per_line.is_some().then_some(rules.lines.terminator);
        // All K-mers have one length, so the leftmost matches are chosen as they come.
        let (is_leftmost, free_from) =
            (set.semantics != Semantics::Overlapping && terminator.is_none(), Cell::new(0));
        let accept = |hit: &Hit| {
            let Range { start, end } = hit.range();
            let is_match =
                start >= free_from.get() && (!rules.can_reject() || rules.accepts(folded, start, end));
            if is_match && is_leftmost {
                free_from.set(end);
            }
            is_match
        };
        details.clear();
        table.scan(
            (&block, tables.level),
            terminator,
            &accept,
            kmers.get_or_insert_default(),
            (hits, details),
        );
    }

    /// The starts of the next block.
    fn next_starts(&mut self, set: &Set) -> Range<usize> {
        // The look-ahead is scanned again with the next block, so it is kept to a quarter of one.
        let ahead = set.rules.look_ahead().max(self.frame.looked_ahead);
        let (from, len) = (self.starts.start, self.block_len.max(4 * ahead));
        self.block_len = FULL_BLOCK.min(2 * self.block_len);
        from..self.starts.end.min(from.saturating_add(len))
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
        let folded = self.frame.folded(text, &scratch.copy);
        let chains = Chains::new(automaton, &set.tables.keys, &set.rules, &set.shortcuts, folded);
        let (longest, hits) = (&scratch.engine.longest[..self.unexpanded.end], &mut scratch.hits);
        if set.semantics == Semantics::Overlapping {
            if counting && chains.are_counted() {
                hits.clear();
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
            .filter(|scratch| scratch.engine.is_small() && scratch.copy.len < 8 * FULL_BLOCK)
            .filter(|scratch| scratch.edits.as_ref().is_none_or(|edits| edits.is_small()));
        let _ = SPARE.try_with(|spare| spare.set(scratch));
    }
}

/// The number that the rule of edits has for the key of a match.
fn key_of(pattern: u32, detail: Detail) -> u32 {
    pattern.wrapping_mul(2) + u32::from(detail.is_reverse())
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
