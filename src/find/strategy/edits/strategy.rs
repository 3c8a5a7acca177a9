//! Edits as a way to match: building, scanning a block, and the sections of a saved set.

use std::str::Utf8Chunk;
use std::sync::atomic::Ordering::Relaxed;

use super::index::{EditIndex, EditSummary};
use super::search::{BlockSearch, Derived, EditWorkspace};
use super::select::Selection;
use crate::find::allowance::Edits;
use crate::find::dna;
use crate::find::engine::Hit;
use crate::find::entries::{Entries, EntriesBuilder};
use crate::find::keys::{KeyIndex, Query};
use crate::find::matching::Matching;
use crate::find::patterns::Patterns;
use crate::find::rule::{self, KeyInfo, Reach};
use crate::find::sections::{SectionReader, SectionWriter};
use crate::find::semantics::{Boundary, Semantics};
use crate::find::strategy::interface::{BuildOptions, Built, SavedFormat, Strategy, StrategyBuilder};
use crate::find::strategy::literals::LiteralList;
use crate::find::strategy::scan::{Buffers, ScanState};
use crate::find::strategy::warnings::Affected;
use crate::{Cause, Error, Result};

pub(crate) const FORMAT: SavedFormat = SavedFormat { flag: 1 << 2, version: 4, holds_sources: false };

/// Gathers patterns that may have edits, or are DNA.
pub(crate) struct EditList {
    pub literals: LiteralList,
    matching: Matching,
    /// The patterns whose percentage comes to more edits than the limit.
    capped: Affected,
}

impl EditList {
    pub(crate) fn new(matching: &Matching) -> Self {
        Self { literals: LiteralList::new(matching), matching: *matching, capped: Affected::default() }
    }

    /// Refuses a pattern that is too long for edits, and notes one that gets fewer than its percentage.
    fn check_length(&mut self, pattern: &[u8], line: u64, edits: Edits) -> Result<()> {
        let options = self.matching.key_options();
        let is_short = pattern.len() <= EditIndex::LONGEST_KEY / rule::MOST_GROWTH;
        if edits.amount == 0 || is_short && !edits.is_percentage {
            return Ok(());
        }
        let key = rule::fold_key(pattern, options);
        if key.len() > EditIndex::LONGEST_KEY {
            return Err(Error::limit("a pattern with edits is longer than the limit of 1 MiB"));
        }
        let count = |chunk: Utf8Chunk| chunk.valid().chars().count() + chunk.invalid().len();
        let characters = if options.ascii { key.len() } else { key.utf8_chunks().map(count).sum() };
        if edits.is_capped_for(characters, options.dna) {
            let describe = || format!("'{:.80}'", String::from_utf8_lossy(pattern));
            self.capped.note(self.literals.entries(), line, describe);
        }
        Ok(())
    }
}

impl StrategyBuilder for EditList {
    fn entries(&mut self) -> &mut EntriesBuilder {
        self.literals.entries()
    }

    fn add(&mut self, pattern: &[u8], line: u64) -> Result<()> {
        if self.matching.dna {
            dna::check(pattern)?;
        }
        if let Some(edits) = self.matching.allowance() {
            self.check_length(pattern, line, edits)?;
        }
        self.literals.add(pattern, line)
    }

    fn finish(self: Box<Self>, options: &BuildOptions) -> Result<Built> {
        let (mut common, distinct) = self.literals.into_keys(options)?;
        common.warnings.extend(self.capped.warning(Cause::Limit, |count, first| {
            let edits = self.matching.allowance().unwrap_or_default();
            let most = Edits::most(self.matching.dna);
            let which = if count == 1 { first.into() } else { format!("{count} patterns, such as {first},") };
            format!("for {which} {edits} come to more than the limit of {most}, so only {most} are allowed")
        }));
        let index = EditIndex::build(&common.keys.keys, &distinct, &options.matching)?;
        // A join looks its pieces up in the exact table, so their engine can wait until it is needed.
        if !matches!(options.boundary, Boundary::Line | Boundary::Whole) {
            index.pieces.engine();
        }
        Ok(EditStrategy::complete(index, common))
    }
}

struct EditStrategy {
    index: EditIndex,
    derived: Derived,
}

impl EditStrategy {
    /// Adds `index` to the parts that every set has. An engine looks for the pieces, and none for whole keys.
    fn complete(index: EditIndex, mut common: Built<()>) -> Built {
        common.keys.search_only(|_| false);
        common.with(Self { index, derived: Derived::default() })
    }

    /// Which of the candidates are matches.
    fn selection(&self, query: &Query) -> Selection {
        let summary = &self.index.summary;
        let has_own_places = summary.edits().is_none() || query.every_occurrence && !summary.has_indels();
        match query.semantics {
            Semantics::LeftmostLongest => Selection::Best,
            Semantics::LeftmostFirst => Selection::ListedFirst,
            Semantics::Overlapping if has_own_places => Selection::Every,
            Semantics::Overlapping => Selection::BestOfEachKey,
        }
    }
}

impl Strategy for EditStrategy {
    fn reach(&self) -> Reach {
        Reach::Edits(self.index.summary.most as usize)
    }

    fn scan(&self, query: &Query, text: &[u8], state: &mut ScanState, buffers: &mut Buffers) {
        let Buffers { copy, own, hits, details, .. } = buffers;
        let workspace = own.get::<EditWorkspace>();
        let selection = if state.per_line.is_some() { Selection::AnyInLine } else { self.selection(query) };
        details.clear();
        // A block that has too many candidates is scanned again with fewer starts.
        loop {
            let mut starts = state.next_starts(&query.rules);
            let len = starts.len().min(workspace.most_starts.unwrap_or(usize::MAX));
            starts.end = starts.start + len;
            let end;
            (state.frame, end) = query.rules.fold(text, starts, query.keys.level, copy);
            let is_blocked = |key: u32, start: u32| {
                let start = state.frame.locate(copy, &Hit { start, len: 0, id: 0 }).start;
                let earlier = state.crossing.binary_search_by_key(&key, |&(key, _)| key);
                earlier.is_ok_and(|at| start < state.crossing[at].1)
            };
            let may_be_blocked = selection == Selection::BestOfEachKey && !state.crossing.is_empty();
            let search = BlockSearch {
                index: &self.index,
                derived: &self.derived,
                keys: &query.keys.keys,
                rules: &query.rules,
                block: &state.frame.block(text, copy),
                folded: state.frame.folded(text, copy),
                selection,
                is_blocked: may_be_blocked.then_some(&is_blocked),
                may_shrink: len > query.rules.look_ahead(),
            };
            let Some(had_room) = search.run(workspace, hits, details) else {
                workspace.most_starts = Some(len / 4);
                continue;
            };
            if had_room {
                workspace.most_starts = workspace.most_starts.and_then(|most| most.checked_mul(2));
            }
            state.starts.start = end;
            break;
        }
        if selection == Selection::BestOfEachKey {
            let ScanState { crossing, frame, starts, .. } = state;
            let ends = hits
                .iter()
                .zip(&*details)
                .map(|(hit, detail)| (detail.stranded(hit.id), frame.locate(copy, hit).end));
            crossing.retain(|&(_, end)| end > starts.start);
            crossing.extend(ends.filter(|&(_, end)| end > starts.start));
            crossing.sort_unstable();
        }
    }

    fn fill_in(&self, matching: &mut Matching) {
        matching.edits = self.index.summary.edits();
        matching.strand = self.index.summary.strand();
        matching.dna = matching.strand.is_some();
    }

    fn describe(&self, query: &Query) -> String {
        let EditIndex { summary, pieces, uncut, scanned, .. } = &self.index;
        let level = pieces.level.name();
        let others = |count: usize, how: String| if count > 0 { how + " + " } else { String::new() };
        if query.rules.match_whole_values() {
            let others = others(uncut.len(), format!("{} patterns compared one by one", uncut.len()));
            return format!("{others}join [{} pieces] ({level})", pieces.keys.len());
        }
        let others = others(scanned.len(), format!("bit-parallel scan [{} patterns]", scanned.len()));
        let engine = match self.derived.seeds.get() {
            Some(Some(_)) => format!("seed table ({level})"),
            _ => pieces.describe(None, true),
        };
        format!("{others}{} pieces by {engine}", summary.searched)
    }

    fn format(&self) -> SavedFormat {
        FORMAT
    }

    fn write(&self, _: &Entries, out: &mut SectionWriter) -> Result<()> {
        let EditIndex { summary, reversed, cuts, pieces, starts, postings, scanned, uncut } = &self.index;
        out.value(*summary)?;
        out.array(&reversed.bytes)?;
        out.array(cuts)?;
        out.array(starts)?;
        [postings, scanned, uncut].into_iter().try_for_each(|list| out.array(list))?;
        let skips = pieces.write(&pieces.keys, KeyInfo::of(&pieces.keys, Default::default()), out)?;
        skips.iter().try_for_each(|skips| out.array(skips))
    }

    fn check(&self, query: &Query, entries: &Entries) -> Result<()> {
        let first = self.index.summary.too_short;
        match self.index.summary.edits() {
            Some(edits) if (first as usize) < entries.patterns.len() && !query.rules.match_whole_values() => {
                Err(edits.too_short(entries.patterns.get(first)))
            }
            _ => Ok(()),
        }
    }

    fn separates_own_matches(&self, query: &Query) -> bool {
        self.selection(query) != Selection::Every
    }

    fn work_done(&self) -> Option<(u64, u64)> {
        Some((self.derived.anchors.load(Relaxed), self.derived.matches.load(Relaxed)))
    }
}

pub(crate) fn read(common: Built<()>, file: &mut SectionReader) -> Result<Built> {
    let keys = &common.keys.keys;
    let summary: EditSummary = file.value()?;
    file.require(summary.is_valid() && common.has_one_key_for_each_entry() && keys.len() < 1 << 31)?;
    let mut index = EditIndex {
        summary,
        reversed: Patterns { bytes: file.array()?, offsets: keys.offsets.clone() },
        cuts: file.array()?,
        starts: file.array()?,
        postings: file.array()?,
        scanned: file.array()?,
        uncut: file.array()?,
        pieces: KeyIndex::read(file)?.1,
    };
    index.pieces.read_skips(file)?;
    index.pieces.search_only(move |piece| piece < summary.searched);
    Ok(EditStrategy::complete(index, common))
}
