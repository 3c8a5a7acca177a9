//! The matches that start in one block.
//!
//! A candidate loses only to a better one that overlaps it, which may itself lose to a still better one
//! further on. With K edits that goes on at most K times, so a block looks K + 1 matches ahead. What lies
//! before the block matters only through the matches that were chosen there.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::index::{EditIndex, Keys, Posting};
use super::join::{Join, JoinProbes};
use super::lanes::Lanes;
use super::seeds::{SeedWorkspace, Seeds};
use super::select::{Candidate, Selection};
use super::verify::{Anchor, Lists, Verifier};
use crate::find::engine::{Block, Hit, Scratch};
use crate::find::patterns::Patterns;
use crate::find::rule::{Folded, Rules};
use crate::find::semantics::Detail;
use crate::find::strategy::scan::Workspace;
use crate::store::prefetch;

/// The most candidates that are held at a time. Tests reach a small number.
const MOST_CANDIDATES: usize = if cfg!(any(test, fuzzing)) { 1 << 9 } else { 1 << 19 };
/// The occurrences of pieces whose postings are fetched together.
const BATCH: usize = 256;

/// The tables that are made when a search first needs them, and are not saved.
#[derive(Default)]
pub(super) struct Derived {
    lanes: OnceLock<Lanes>,
    probes: OnceLock<JoinProbes>,
    pub seeds: OnceLock<Option<Seeds>>,
    /// The anchors that were verified, and the matches that came of them, in all searches so far.
    pub anchors: AtomicU64,
    pub matches: AtomicU64,
}

/// The memory that searches reuse.
#[derive(Default)]
pub(crate) struct EditWorkspace {
    /// The most starts in a block. It is set while blocks have too many candidates.
    pub most_starts: Option<usize>,
    engine: Scratch,
    pieces: Vec<Hit>,
    join: Join,
    seeds: SeedWorkspace,
    classes: Vec<(u16, u32)>,
    lists: Lists,
    kept: Vec<Candidate>,
    taken: Vec<u64>,
}

impl Workspace for EditWorkspace {
    fn reset(&mut self) {
        self.most_starts = None;
        self.engine.reset();
    }

    fn is_small(&self) -> bool {
        self.lists.candidates.capacity().max(self.kept.capacity()) < 1 << 16 && self.engine.is_small()
    }
}

pub(super) struct BlockSearch<'a> {
    pub index: &'a EditIndex,
    pub derived: &'a Derived,
    pub keys: &'a Patterns,
    pub rules: &'a Rules,
    pub block: &'a Block<'a>,
    pub folded: Folded<'a>,
    pub selection: Selection,
    /// Whether a match from before the block overlaps a candidate of the same key, by its key and start.
    pub is_blocked: Option<&'a dyn Fn(u32, u32) -> bool>,
    /// The caller can try again with fewer starts.
    pub may_shrink: bool,
}

impl BlockSearch<'_> {
    /// Fills `hits` and `details`, and says whether there was room for many more candidates. `None` if they
    /// were too many, and the block has to shrink.
    pub(crate) fn run(
        &self,
        workspace: &mut EditWorkspace,
        hits: &mut Vec<Hit>,
        details: &mut Vec<Detail>,
    ) -> Option<bool> {
        workspace.kept.clear();
        workspace.taken.resize(workspace.taken.len().max(self.block.len / 64 + 1), 0);
        // Where even a short block has too many candidates, the keys are taken some at a time.
        let (mut waiting, mut wanted, mut found) = (Vec::new(), 0..2 * self.keys.len() as u32, 0);
        loop {
            if self.find_candidates(wanted.clone(), workspace).is_none() {
                if self.may_shrink {
                    return None;
                }
                let middle = wanted.start.midpoint(wanted.end);
                waiting.push(middle..wanted.end);
                wanted.end = middle;
                continue;
            }
            found += workspace.lists.candidates.len();
            self.keep_candidates(workspace);
            let Some(next) = waiting.pop() else { break };
            wanted = next;
        }
        let EditWorkspace { kept, taken, .. } = workspace;
        if !self.selection.is_for_each_key() && !self.rules.match_whole_values() {
            self.selection.select(kept, taken);
            kept.retain(|it| self.block.starts.contains(&(it.start as usize)));
        }
        kept.sort_unstable_by_key(|it| (it.start, it.end, it.key % 2, it.key));
        hits.extend(kept.iter().map(|it| Hit { start: it.start, len: it.end - it.start, id: it.key / 2 }));
        details.extend(kept.iter().map(|it| Detail::new(it.distance, it.key % 2 == 1)));
        if !kept.is_empty() {
            self.derived.matches.fetch_add(kept.len() as u64, Relaxed);
        }
        Some(found < MOST_CANDIDATES / 4)
    }

    /// Moves to `kept` those of the candidates that may yet be matches.
    fn keep_candidates(
        &self,
        EditWorkspace { lists: Lists { candidates, .. }, kept, taken, .. }: &mut EditWorkspace,
    ) {
        if !self.selection.is_for_each_key() {
            let has_others = !kept.is_empty();
            kept.append(candidates);
            if has_others || self.rules.match_whole_values() {
                self.selection.drop_repeats(kept);
            }
            return;
        }
        if let Some(is_blocked) = self.is_blocked {
            candidates.retain(|it| !is_blocked(it.key, it.start));
        }
        // The candidates of one value all have the same place.
        let selection = if self.rules.match_whole_values() { Selection::Every } else { self.selection };
        selection.select(candidates, taken);
        kept.extend(candidates.iter().filter(|it| self.block.starts.contains(&(it.start as usize))));
    }

    /// Lists the candidates of the keys `wanted`. `None` if they are too many.
    fn find_candidates(&self, wanted: Range<u32>, workspace: &mut EditWorkspace) -> Option<()> {
        let &Self { index, derived, rules, block, folded, .. } = self;
        let EditWorkspace { engine, pieces, join, seeds, classes, lists, .. } = workspace;
        let keys = Keys([self.keys.view(), index.reversed.view()]);
        let mut verifier = Verifier {
            summary: &index.summary,
            keys,
            rules,
            level: index.pieces.level,
            block,
            folded,
            is_bytes: index.summary.is_bytes(block.text()),
            most: if wanted.len() > 1 || self.may_shrink { MOST_CANDIDATES } else { usize::MAX },
            wanted,
            settled: (self.selection == Selection::AnyInLine).then_some(0..0),
            verified: 0,
            lists,
        };
        verifier.begin();
        if rules.match_whole_values() {
            join.run(index, derived.probes.get_or_init(|| JoinProbes::new(index)), &mut verifier)?;
        } else {
            if let Some(table) = self.seeds(keys).filter(|_| verifier.is_bytes) {
                table.scan(index, &mut verifier, seeds)?;
            } else if index.summary.searched > 0 {
                self.find_pieces(engine, pieces, &mut verifier)?;
            }
            if !index.scanned.is_empty() {
                let lanes = derived.lanes.get_or_init(|| Lanes::new(&index.summary, keys, &index.scanned));
                lanes.scan(&index.scanned, &mut verifier, classes)?;
            }
        }
        verifier.flush()?;
        if verifier.verified > 0 {
            derived.anchors.fetch_add(verifier.verified, Relaxed);
        }
        Some(())
    }

    /// The table of seeds, if the keys are DNA that needs one. It is made only once the anchors have cost
    /// more than making it does, so that a short search of a large saved set stays quick.
    fn seeds(&self, keys: Keys) -> Option<&Seeds> {
        let has_paid = self.derived.anchors.load(Relaxed) > self.index.postings.len() as u64;
        let seeds = || self.derived.seeds.get_or_init(|| Seeds::new(self.index, keys)).as_ref();
        (self.index.summary.strand().is_some() && has_paid).then(seeds)?
    }

    /// Gives `verifier` an anchor for each posting of each piece in the block.
    fn find_pieces(
        &self,
        engine: &mut Scratch,
        pieces: &mut Vec<Hit>,
        verifier: &mut Verifier,
    ) -> Option<()> {
        let index = self.index;
        // A piece may lie anywhere in a match, and so beyond the starts.
        let block = Block { starts: self.block.starts.start..self.block.len, ..*self.block };
        let bounds = block.starts.start as u32..block.len as u32;
        if block.starts.is_empty() {
            return Some(());
        }
        index.pieces.for_each_batch(&block, engine, pieces, &mut |pieces| {
            for pieces in pieces.chunks(BATCH) {
                pieces.iter().for_each(|piece| prefetch(&index.starts, piece.id as usize));
                pieces.iter().for_each(|piece| prefetch(index.postings_of(piece.id as usize), 0));
                for piece in pieces {
                    for &posting in
                        index.postings_of(piece.id as usize).iter().take_while(|it| !it.has(Posting::SCANNED))
                    {
                        verifier.add(Anchor {
                            posting,
                            place: piece.start..piece.start + piece.len,
                            bounds: bounds.clone(),
                        })?;
                    }
                }
            }
            Some(())
        })
    }
}
