//! Runs of words as a way to match: scanning values, and the sections of a saved set.

use std::collections::VecDeque;
use std::ops::Range;

use hashbrown::HashSet;

use super::search::{Comparison, Coverage, count_covered};
use super::table::{Options, RunTable};
use super::words::Words;
use crate::find::engine::{Bloom, HashBatch};
use crate::find::entries::Entries;
use crate::find::keys::{KeyIndex, Query};
use crate::find::matching::Matching;
use crate::find::rule::{BlockCopy, Folded, Reach};
use crate::find::sections::{SectionReader, SectionWriter};
use crate::find::semantics::{Detail, Semantics};
use crate::find::strategy::interface::{Built, SavedFormat, Strategy};
use crate::find::strategy::scan::{Buffers, ScanState, Workspace};
use crate::find::strategy::values::{HitList, next_values};
use crate::simd::count_byte;
use crate::{Error, Message, Result, Setting};

pub(crate) const FORMAT: SavedFormat = SavedFormat { flag: 1 << 6, version: 5, holds_sources: false };

pub(crate) struct Ngrams {
    table: RunTable,
}

#[derive(Default)]
struct NgramWorkspace {
    copy: BlockCopy,
    words: Words,
    batch: HashBatch,
    /// The matches of the last run of values that are not listed yet, each with its entry.
    waiting: VecDeque<(Range<usize>, u32)>,
}

impl Workspace for NgramWorkspace {
    fn is_small(&self) -> bool {
        self.copy.len < 1 << 18
    }
}

impl Ngrams {
    /// Adds the table to the parts that every set has. No engine looks for the keys.
    pub(super) fn complete(table: RunTable, mut common: Built<()>) -> Built {
        common.keys.search_only(|_| false);
        common.with(Self { table })
    }

    /// Folds `text`, and finds the runs in it that may be in the list.
    fn compare<'a>(
        &'a self,
        query: &'a Query,
        text: &'a [u8],
        terminator: Option<u8>,
        (copy, words, batch): (&'a mut BlockCopy, &'a mut Words, &mut HashBatch),
    ) -> (Comparison<'a>, Folded<'a>, &'a Words) {
        let level = query.keys.level;
        query.rules.fold_value(text, level, copy);
        words.split(copy.padded(), copy.len, level);
        let folded = Folded::of_value(text, copy);
        (
            Comparison::new(&self.table, &query.keys.keys, (folded.bytes, words), terminator, level, batch),
            folded,
            words,
        )
    }

    /// See [`Set::coverage`](crate::find::Set::coverage). It gives only the first of equal entries.
    pub(crate) fn coverage(&self, query: &Query, values: &mut dyn Iterator<Item = &[u8]>) -> Vec<Coverage> {
        let NgramWorkspace { copy, words, batch, .. } = &mut NgramWorkspace::default();
        let mut seen = HashSet::new();
        let mut covered = Vec::new();
        for value in values {
            self.compare(query, value, None, (copy, words, batch)).0.cover(&mut seen, &mut covered);
        }
        count_covered(&query.keys.keys, covered)
    }
}

impl Strategy for Ngrams {
    fn reach(&self) -> Reach {
        Reach::WholeValue
    }

    fn scan(&self, query: &Query, text: &[u8], state: &mut ScanState, buffers: &mut Buffers) {
        let Buffers { own, hits, details, copy: frame_copy, .. } = buffers;
        let NgramWorkspace { copy, words, batch, waiting } = own.get();
        if state.pending.is_empty() {
            let (values, _) = next_values(&query.rules, text, state);
            let terminator = Some(query.rules.lines.terminator).filter(|&byte| !query.rules.may_hold(byte));
            let text = &text[values.start..values.end.min(text.len())];
            let (comparison, folded, words) = self.compare(query, text, terminator, (copy, words, batch));
            let semantics = if state.per_line.is_some() { Semantics::LeftmostFirst } else { query.semantics };
            waiting.clear();
            for passage in comparison.passages(semantics) {
                let found = folded.enclosing(words.span(passage.words));
                // One character, such as ½, may hold the last word of a match and the first of the next.
                let before = waiting.back().filter(|_| semantics != Semantics::Overlapping);
                let start = before.map_or(0, |before| before.0.end).max(values.start + found.start);
                let found = start..values.start + found.end;
                waiting.extend((!found.is_empty()).then_some((found, passage.entry)));
            }
        }
        state.skipped_lines = true;
        let mut out = HitList::new(state, (hits, details), frame_copy);
        while let Some((found, entry)) =
            waiting.front().filter(|next| out.has_room_until(next.0.end)).cloned()
        {
            out.push(found, entry, Detail::default());
            waiting.pop_front();
        }
    }

    fn plain_form(&self, query: &Query, text: &[u8]) -> Option<Vec<u8>> {
        let mut key = Vec::new();
        Words::default().make_key(text, &query.rules, &mut BlockCopy::default(), &mut key);
        Some(key)
    }

    fn fill_in(&self, matching: &mut Matching) {
        let Options { len, max_shared } = self.table.options;
        matching.ngrams = Some(len as usize);
        matching.max_shared = (max_shared > 0).then_some(max_shared as usize);
    }

    fn describe(&self, query: &Query) -> String {
        let RunTable { options, places, .. } = &self.table;
        format!("n-gram table [{} runs of {} words] ({})", places.len(), options.len, query.keys.level.name())
    }

    fn format(&self) -> SavedFormat {
        FORMAT
    }

    fn write(&self, _: &Entries, out: &mut SectionWriter) -> Result<()> {
        let RunTable { options, short_lens, filter, buckets, places } = &self.table;
        out.value(*options)?;
        out.array(short_lens)?;
        out.array(&filter.words)?;
        out.array(buckets)?;
        out.array(places)
    }

    fn check(&self, query: &Query, _: &Entries) -> Result<()> {
        let conflict =
            || Message::conflict("{} does not go with {}", [Setting::Ngrams, Setting::WholeValues]);
        if query.rules.match_whole_values() { Err(Error::invalid(conflict())) } else { Ok(()) }
    }

    fn first_equal(&self, keys: &KeyIndex, index: usize) -> Option<usize> {
        self.table.options.run_len(count_byte(b' ', keys.keys.get(index as u32)))?;
        keys.exact.first_equal(&keys.keys, index as u32).map(|id| id as usize)
    }
}

pub(crate) fn read(common: Built<()>, file: &mut SectionReader) -> Result<Built> {
    let options: Options = file.value()?;
    let short_lens = file.array()?;
    let table = RunTable {
        options,
        short_lens,
        filter: Bloom::read(file)?,
        buckets: file.array()?,
        places: file.array()?,
    };
    let are_short = table.short_lens.iter().all(|len| (1..options.len).contains(len));
    file.require(are_short && common.has_one_key_for_each_entry())?;
    Ok(Ngrams::complete(table, common))
}
