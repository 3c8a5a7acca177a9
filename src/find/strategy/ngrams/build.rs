//! From the entries of a list to their keys, and to the table of their runs.

use super::strategy::Ngrams;
use super::table::{Options, Place, RunTable, SHORTEST_ENTRY, bucket_of, entry_at};
use super::words::{RunHasher, Words};
use crate::find::engine::{Algorithm, Bloom, BloomBuilder, ExactTable};
use crate::find::entries::EntriesBuilder;
use crate::find::keys::KeyIndex;
use crate::find::matching::Matching;
use crate::find::patterns::{Collector, Patterns};
use crate::find::rule::{BlockCopy, KeyInfo, Reach, Rules};
use crate::find::strategy::interface::{BuildOptions, Built, StrategyBuilder};
use crate::find::strategy::warnings::Affected;
use crate::simd::Level;
use crate::store::Buffer;
use crate::{Cause, Error, Result};

/// The places in an average bucket, which then fill half a cache line.
const PLACES_PER_BUCKET: usize = 4;

/// Gathers the entries whose runs of words are the patterns.
pub(crate) struct NgramList {
    entries: EntriesBuilder,
    options: Options,
    rules: Rules,
    keys: Collector,
    /// The runs in all entries so far, and their words.
    runs: usize,
    all_words: usize,
    too_short: Affected,
    copy: BlockCopy,
    words: Words,
    key: Vec<u8>,
}

impl NgramList {
    pub(crate) fn new(matching: &Matching) -> Self {
        let options = Options {
            len: matching.ngrams.unwrap_or(1) as u32,
            max_shared: matching.max_shared.map_or(0, |most| u32::try_from(most).unwrap_or(u32::MAX)),
        };
        let info = KeyInfo::of(&Collector::default().finish(), matching.key_options());
        // Coverage is reported by an entry's line.
        let mut entries = EntriesBuilder::default();
        entries.keep_sources();
        Self {
            entries,
            options,
            rules: Rules::new(info, Reach::WholeValue),
            keys: Collector::default(),
            runs: 0,
            all_words: 0,
            too_short: Affected::default(),
            copy: BlockCopy::default(),
            words: Words::default(),
            key: Vec::new(),
        }
    }
}

impl StrategyBuilder for NgramList {
    fn entries(&mut self) -> &mut EntriesBuilder {
        &mut self.entries
    }

    fn add(&mut self, entry: &[u8], line: u64) -> Result<()> {
        self.entries.push(entry, line)?;
        self.words.make_key(entry, &self.rules, &mut self.copy, &mut self.key);
        match self.options.run_len(self.words.len()) {
            Some(len) => self.runs += self.words.len() + 1 - len,
            None => self
                .too_short
                .note(&self.entries, line, || format!("'{:.80}'", String::from_utf8_lossy(entry))),
        }
        self.all_words += self.words.len();
        self.keys.push(&self.key)
    }

    fn finish(self: Box<Self>, _: &BuildOptions) -> Result<Built> {
        let Self { entries, options, rules, keys, runs, all_words, too_short, .. } = *self;
        let keys = keys.finish();
        if all_words == 0 && keys.len() > 0 {
            return Err(Error::bad_entry("no entry of the list has a word"));
        }
        let mut firsts = Buffer::<u32>::zeroed(keys.len());
        let (exact, distinct) = ExactTable::build_noting(&keys, |id, first| firsts[id as usize] = first);
        let mut copies = Buffer::<u32>::zeroed(keys.len());
        firsts.iter().for_each(|&first| copies[first as usize] += 1);
        let table = build_table(options, &keys, &distinct, &copies, runs);

        // No block looks ahead by a key's length, and no entry is the empty pattern.
        let info = KeyInfo { shortest: 1, longest: 1, ..rules.keys };
        let mut common = Built::new(entries.finish(), KeyIndex::new(keys, exact, Algorithm::Auto), info);
        let least = SHORTEST_ENTRY.min(options.len as usize);
        common.warnings.extend(too_short.warning(Cause::Skipped, |count, first| match count {
            1 => format!("1 entry is left out, as it has fewer than {least} words: {first}"),
            _ => format!(
                "{count} entries are left out, as they have fewer than {least} words; the first is {first}"
            ),
        }));
        Ok(Ngrams::complete(table, common))
    }
}

impl Options {
    /// The words in each pattern of an entry that has `words`. `None` if it is too short to have any.
    pub(super) fn run_len(self, words: usize) -> Option<usize> {
        let len = words.min(self.len as usize);
        (len >= SHORTEST_ENTRY.min(self.len as usize)).then_some(len)
    }
}

/// The table of the keys `distinct`, which have at most `runs` runs. `copies` counts the entries of each key.
fn build_table(options: Options, keys: &Patterns, distinct: &[u32], copies: &[u32], runs: usize) -> RunTable {
    let mut filter = BloomBuilder::with_words(Bloom::words_for(runs.max(1)));
    let mut places = Buffer::<Place>::zeroed(runs);
    let mut count = 0;
    let mut short_lens = Vec::new();
    let mut words = Words::default();
    for &id in distinct {
        let (padded, len) = keys.padded(id);
        words.split(padded, len, Level::best());
        let Some(len) = options.run_len(words.len()) else { continue };
        let key_start = keys.offsets[id as usize] as usize;
        for (first, hash) in words.hashes(RunHasher::new(len)).enumerate() {
            places[count] = Place::new(hash, key_start + words.span(first..first + 1).start);
            count += 1;
        }
        if len == options.len as usize {
            words.hashes(RunHasher::new(len)).for_each(|hash| filter.insert(hash as u32));
        } else {
            filter.insert(words.hash(0, RunHasher::new(SHORTEST_ENTRY)).unwrap_or_default() as u32);
            short_lens.extend(Some(len as u32).filter(|len| !short_lens.contains(len)));
        }
    }
    short_lens.sort_unstable();
    places.truncate(count);
    places.sort_unstable();
    if options.max_shared > 0 {
        drop_shared(&mut places, options, keys, copies);
    }

    let mut buckets = Buffer::<u32>::zeroed(places.len() / PLACES_PER_BUCKET + 2);
    let count = buckets.len() - 1;
    places.iter().for_each(|place| buckets[bucket_of(place.tag(), count)] += 1);
    buckets.iter_mut().fold(0, |before, bucket| before + std::mem::replace(bucket, before));
    RunTable {
        options,
        short_lens: short_lens.into(),
        filter: filter.finish(),
        buckets: buckets.into(),
        places: places.into(),
    }
}

/// Takes out of the sorted `places` the runs that too many entries have.
fn drop_shared(places: &mut Buffer<Place>, options: Options, keys: &Patterns, copies: &[u32]) {
    let entry = |place: &Place| entry_at(&keys.offsets, place.offset()) as usize;
    let run = |place: &Place| {
        let rest = &keys.bytes[place.offset()..keys.offsets[entry(place) + 1] as usize];
        &rest[..rest.split_inclusive(|&byte| byte == b' ').take(options.len as usize).map(<[u8]>::len).sum()]
    };
    let most_copies = copies.iter().copied().max().unwrap_or(1) as usize;
    let mut group = Vec::new();
    let mut kept = 0;
    let mut start = 0;
    while let Some(tag) = places.get(start).map(|place| place.tag()) {
        group.clear();
        group.extend(places[start..].iter().take_while(|place| place.tag() == tag));
        start += group.len();
        if group.len() * most_copies > options.max_shared as usize {
            // Different runs may have one tag.
            group.sort_by_cached_key(run);
            let is_rare = |same: &&[Place]| {
                let by_entry = same.chunk_by(|left, right| entry(left) == entry(right));
                by_entry.map(|places| copies[entry(&places[0])]).sum::<u32>() <= options.max_shared
            };
            group = group
                .chunk_by(|left, right| run(left) == run(right))
                .filter(is_rare)
                .flatten()
                .copied()
                .collect();
            group.sort_unstable();
        }
        places[kept..][..group.len()].copy_from_slice(&group);
        kept += group.len();
    }
    places.truncate(kept);
}
