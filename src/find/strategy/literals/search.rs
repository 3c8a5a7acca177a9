//! Scanning a block for literals: the rules fold it, an engine finds the keys in it, the rules check those
//! hits, and the semantics choose among the rest.

use crate::Result;
use crate::find::engine::{Algorithm, Found, Hit, LineLookup};
use crate::find::entries::Entries;
use crate::find::keys::Query;
use crate::find::matching::Matching;
use crate::find::rule::{LineEnds, Reach};
use crate::find::sections::SectionWriter;
use crate::find::semantics::{Boundary, Semantics};
use crate::find::strategy::interface::{SavedFormat, Strategy};
use crate::find::strategy::scan::{Buffers, ScanState};

pub(crate) const FORMAT: SavedFormat = SavedFormat { flag: 0, version: 1, holds_sources: false };

/// Literals need no tables beside the set's keys.
pub(super) struct Literals;

impl Strategy for Literals {
    fn reach(&self) -> Reach {
        Reach::Key
    }

    fn scan(&self, query: &Query, text: &[u8], state: &mut ScanState, buffers: &mut Buffers) {
        if state.pending.is_empty() {
            scan_block(query, text, state, buffers);
            if let Some(per_line) = &state.per_line {
                // Bytes that an engine skips still cost time if they have to be folded first.
                state.skipped_lines = (per_line.used_table || query.keys.is_single()) && !query.rules.folds();
            }
        }
        if !state.pending.is_empty() {
            list_pending(query, text, state, buffers);
        }
    }

    fn fill_in(&self, _: &mut Matching) {}

    fn describe(&self, query: &Query) -> String {
        let uses_engine = self.uses_engine(query);
        query.keys.describe((!uses_engine).then_some("whole-line table"), uses_engine)
    }

    fn format(&self) -> SavedFormat {
        FORMAT
    }

    fn write(&self, _: &Entries, _: &mut SectionWriter) -> Result<()> {
        Ok(())
    }

    fn uses_engine(&self, query: &Query) -> bool {
        lines_to_look_up(query).is_none()
    }
}

/// Leaves the next block's matches in the hits. If an automaton scanned it, its starts are left pending.
#[inline]
fn scan_block(query: &Query, text: &[u8], state: &mut ScanState, buffers: &mut Buffers) {
    let Query { keys, rules, semantics, .. } = query;
    let Buffers { copy, engine, hits, .. } = buffers;
    let starts = state.next_starts(rules);
    (state.frame, state.starts.start) = rules.fold(text, starts, keys.level, copy);
    let block = state.frame.block(text, copy);
    let folded = state.frame.folded(text, copy);
    if let Some(lines) = lines_to_look_up(query) {
        keys.exact.scan_lines(&keys.keys, &lines, &block, hits);
    } else {
        if let Some(per_line) = &mut state.per_line
            && per_line.scan(query, (&block, folded), engine, hits)
        {
            return;
        }
        if keys.scan(&block, engine, hits) == Found::Longest {
            state.pending = block.starts;
            return;
        }
        rules.check(folded, hits);
        if let Some(per_line) = &mut state.per_line {
            per_line.observe(&block, hits);
        }
    }
    if *semantics != Semantics::Overlapping && state.per_line.is_none() {
        keep_leftmost(hits, *semantics);
    }
}

/// An automaton gives only the longest key at each start. This turns those into hits, or into their number.
fn list_pending(query: &Query, text: &[u8], state: &mut ScanState, buffers: &mut Buffers) {
    let Buffers { copy, engine, hits, .. } = buffers;
    let automaton = query.keys.automaton().expect("an automaton scanned the block");
    let chains = query.chains(automaton, state.frame.folded(text, copy));
    let longest = &engine.longest[..state.pending.end];
    if query.semantics != Semantics::Overlapping {
        let mut start = std::mem::take(&mut state.pending).start;
        while start < longest.len() {
            let hit = chains.best(start as u32, longest[start], query.semantics);
            start += hit.map_or(1, |hit| hit.len.max(1) as usize);
            hits.extend(hit);
        }
    } else if let Some(unlisted) = state.unlisted.as_mut().filter(|_| chains.are_counted()) {
        hits.clear();
        *unlisted += chains.count(&longest[std::mem::take(&mut state.pending)]);
    } else {
        chains.overlapping(longest, &mut state.pending, hits);
    }
}

/// If every match is one whole line, the lines can be looked up in the exact table. This says which to try.
#[inline]
fn lines_to_look_up(Query { keys, rules, .. }: &Query) -> Option<LineLookup> {
    let LineEnds { terminator, crlf } = rules.lines;
    let applies = rules.boundary() == Boundary::Line
        && keys.algorithm == Algorithm::Auto
        && (keys.excluded == Some(terminator) || !rules.may_hold(terminator));
    let lengths = rules.keys.shortest as usize..=rules.keys.longest as usize;
    applies.then(|| LineLookup { terminator, crlf, lengths, patterns_hold_cr: rules.may_hold(b'\r') })
}

/// Keeps those of `hits` that a leftmost search reports. They must be ordered by start and length.
pub(crate) fn keep_leftmost(hits: &mut Vec<Hit>, semantics: Semantics) {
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
