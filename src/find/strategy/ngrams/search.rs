//! From the words of a text to its runs that the list has, and on to passages and coverage.
//!
//! A *passage* is a match: a stretch of the text in which each run is followed by the next in one entry too.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::table::{Place, RunTable, SHORTEST_ENTRY, entry_at};
use super::words::{RunHasher, Words};
use crate::find::engine::{BATCH, Bloom, HashBatch};
use crate::find::patterns::Patterns;
use crate::find::semantics::Semantics;
use crate::simd::{Isa, Kernel, Level, count_byte, find_byte};

/// How much of one entry a text has; see [`Set::coverage`](crate::find::Set::coverage).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The entry's position in the list.
    pub entry: usize,
    /// How many of its words lie in a run that the text has.
    pub covered: usize,
    /// All its words.
    pub words: usize,
}

/// A run of the text whose hash is in the table.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    /// The number of its first word, and how many it has.
    first: usize,
    len: usize,
    places: &'a [Place],
    /// Its first word is in the same line as the word before.
    is_joined: bool,
    /// For how many more runs the text goes on repeating one and the same word.
    repeats: usize,
}

impl Candidate<'_> {
    fn end(&self) -> usize {
        self.first + self.len
    }
}

/// A match, by the numbers of its words.
pub(super) struct Passage {
    pub words: Range<usize>,
    pub entry: u32,
}

/// A folded text with its words, and the list that it is compared with.
pub(super) struct Comparison<'a> {
    table: &'a RunTable,
    keys: &'a Patterns,
    text: &'a [u8],
    words: &'a Words,
    /// The runs of full length, and those that may be whole short entries. Both are in order.
    runs: Vec<Candidate<'a>>,
    short: Vec<Candidate<'a>>,
}

impl<'a> Comparison<'a> {
    /// No run may hold the byte `terminator`.
    pub(super) fn new(
        table: &'a RunTable,
        keys: &'a Patterns,
        (text, words): (&'a [u8], &'a Words),
        terminator: Option<u8>,
        level: Level,
        batch: &mut HashBatch,
    ) -> Self {
        let is_one_line =
            |run| terminator.is_none_or(|byte| find_byte(byte, &text[words.span(run)]).is_none());
        let mut look_up = |filtered: usize, lens: &[u32]| {
            let mut found = Vec::new();
            for_each_passing(&table.filter, words, RunHasher::new(filtered), level, batch, &mut |first| {
                for len in lens.iter().map(|&len| len as usize) {
                    let places =
                        words.hash(first, RunHasher::new(len)).map_or(&[][..], |hash| table.get(hash));
                    if !places.is_empty() && is_one_line(first..first + len) {
                        let is_joined = first > 0 && is_one_line(first - 1..first + 1);
                        found.push(Candidate { first, len, places, is_joined, repeats: 0 });
                    }
                }
            });
            found
        };
        let runs = look_up(table.options.len as usize, &[table.options.len]);
        let short =
            if table.short_lens.is_empty() { Vec::new() } else { look_up(SHORTEST_ENTRY, &table.short_lens) };
        let mut comparison = Self { table, keys, text, words, runs, short };
        comparison.count_repeats();
        comparison
    }

    fn word(&self, number: usize) -> &'a [u8] {
        &self.text[self.words.span(number..number + 1)]
    }

    fn count_repeats(&mut self) {
        for index in (1..self.runs.len()).rev() {
            let [run, next] = [self.runs[index - 1], self.runs[index]];
            if self.are_neighbours(index - 1)
                && std::ptr::eq(run.places, next.places)
                && (next.first..next.end()).all(|word| self.word(word) == self.word(run.first))
            {
                self.runs[index - 1].repeats = next.repeats + 1;
            }
        }
    }

    /// Whether run `index` is followed by the one that begins a word later in the same line.
    fn are_neighbours(&self, index: usize) -> bool {
        let run = &self.runs[index];
        self.runs.get(index + 1).is_some_and(|next| next.first == run.first + 1 && next.is_joined)
    }

    /// Where the key of `entry` lies among the bytes of all keys.
    fn key(&self, entry: u32) -> Range<usize> {
        self.keys.view().place(entry)
    }

    /// Where the text's `words` end, if they stand at `offset` in a key that ends at `key_end`.
    fn end_in_key(&self, words: Range<usize>, offset: usize, key_end: usize) -> Option<usize> {
        let rest = self.keys.bytes.get(offset..key_end)?;
        let after = words
            .into_iter()
            .try_fold(rest, |rest, word| rest.strip_prefix(self.word(word))?.strip_prefix(b" "))?;
        Some(key_end - after.len())
    }

    /// Where `candidate` ends, if it truly stands at `place` in `key`.
    fn verify(&self, candidate: &Candidate, place: Place, key: &Range<usize>) -> Option<usize> {
        let end = self.end_in_key(candidate.first..candidate.end(), place.offset(), key.end)?;
        (candidate.len == self.table.options.len as usize || (place.offset()..end) == *key).then_some(end)
    }

    /// The entries among `places`, each once and with its own places.
    fn by_entry(&self, mut places: &'a [Place]) -> impl Iterator<Item = (u32, &'a [Place])> {
        std::iter::from_fn(move || {
            let entry = entry_at(&self.keys.offsets, places.first()?.offset());
            let key_end = self.key(entry).end;
            Some((
                entry,
                places.split_off(..places.partition_point(|place| place.offset() < key_end).max(1))?,
            ))
        })
    }

    /// The places of `candidate` that lie in `key`.
    fn places_in(candidate: &Candidate<'a>, key: &Range<usize>) -> &'a [Place] {
        let places =
            &candidate.places[candidate.places.partition_point(|place| place.offset() < key.start)..];
        &places[..places.partition_point(|place| place.offset() < key.end)]
    }

    /// Where run `index + 1` ends in `key`, if it stands there right after run `index`.
    fn follows_in(&self, index: usize, key: &Range<usize>) -> Option<usize> {
        let run = Some(&self.runs[index]).filter(|_| self.are_neighbours(index))?;
        let mut places = Self::places_in(run, key).iter();
        places.find_map(|place| self.end_in_key(run.first..run.end() + 1, place.offset(), key.end))
    }

    /// The last run of the passage of `entry` that begins with run `index`, if the entry has that one.
    fn extend(&self, mut index: usize, entry: u32) -> Option<usize> {
        let key = self.key(entry);
        let run = &self.runs[index];
        let mut end = Self::places_in(run, &key).iter().find_map(|&place| self.verify(run, place, &key))?;
        while self.are_neighbours(index) {
            let run = &self.runs[index];
            // Mostly the entry goes on as the text does. If not, the two runs may meet elsewhere in it.
            let next = self
                .end_in_key(run.end()..run.end() + 1, end, key.end)
                .or_else(|| self.follows_in(index, &key));
            let Some(next) = next else { break };
            end = next;
            index += run.repeats.max(1);
        }
        Some(index)
    }

    /// The short entry that `candidate` is.
    fn short_passage(&self, candidate: &Candidate<'a>) -> Option<Passage> {
        let is_whole = |&(entry, places): &(u32, &[Place])| {
            self.verify(candidate, places[0], &self.key(entry)).is_some()
        };
        let (entry, _) = self.by_entry(candidate.places).find(is_whole)?;
        Some(Passage { words: candidate.first..candidate.end(), entry })
    }

    /// The passage of the earliest entry that has run `index`, or with `takes_longest` the longest of any.
    fn best_passage(&self, index: usize, takes_longest: bool) -> Option<Passage> {
        let run = &self.runs[index];
        let mut best =
            self.by_entry(run.places).find_map(|(entry, _)| Some((entry, self.extend(index, entry)?)))?;
        // An entry with a longer passage has the run after this one's last too. Mostly there is none.
        while takes_longest && self.are_neighbours(best.1) {
            let next = &self.runs[best.1 + 1];
            let fewer = if next.places.len() < run.places.len() { next.places } else { run.places };
            let later = &fewer[fewer.partition_point(|place| place.offset() < self.key(best.0).end)..];
            let longer = self.by_entry(later).find_map(|(entry, _)| {
                self.follows_in(best.1, &self.key(entry))?;
                Some((entry, self.extend(index, entry).filter(|&last| last > best.1)?))
            });
            let Some(longer) = longer else { break };
            best = longer;
        }
        Some(Passage { words: run.first..self.runs[best.1].end(), entry: best.0 })
    }

    /// The matches, ordered by start and then by end.
    pub(super) fn passages(&self, semantics: Semantics) -> Vec<Passage> {
        let short = self.short.iter().filter_map(|candidate| self.short_passage(candidate));
        if semantics == Semantics::Overlapping {
            let mut passages = self.passages_of_each_entry();
            let mut free_from = HashMap::<u32, usize>::new();
            for passage in short {
                let free_from = free_from.entry(passage.entry).or_default();
                if *free_from <= passage.words.start {
                    *free_from = passage.words.end;
                    passages.push(passage);
                }
            }
            passages.sort_unstable_by_key(|passage| (passage.words.start, passage.words.end, passage.entry));
            return passages;
        }
        let takes_longest = semantics == Semantics::LeftmostLongest;
        let mut short = short.peekable();
        let mut runs = self.runs.iter().enumerate().peekable();
        let mut passages: Vec<Passage> = Vec::new();
        loop {
            let starts =
                short.peek().map(|it| it.words.start).into_iter().chain(runs.peek().map(|it| it.1.first));
            let Some(start) = starts.min() else { return passages };
            let is_free = passages.last().is_none_or(|last| last.words.end <= start);
            let long = runs.next_if(|it| it.1.first == start).filter(|_| is_free);
            let long = long.and_then(|(index, _)| self.best_passage(index, takes_longest));
            let here = std::iter::from_fn(|| short.next_if(|it| it.words.start == start)).chain(long);
            let rank = |it: &Passage| (if takes_longest { usize::MAX - it.words.end } else { 0 }, it.entry);
            passages.extend(here.min_by_key(rank).filter(|_| is_free));
        }
    }

    /// The passages of each entry that has runs of full length, as if it were alone.
    fn passages_of_each_entry(&self) -> Vec<Passage> {
        let mut passages = Vec::new();
        let mut free_from = HashMap::<u32, usize>::new();
        let mut index = 0;
        while let Some(run) = self.runs.get(index) {
            let mut soonest = usize::MAX;
            for (entry, _) in self.by_entry(run.places) {
                let free_from = free_from.entry(entry).or_default();
                if *free_from <= run.first {
                    let Some(last) = self.extend(index, entry) else { continue };
                    *free_from = self.runs[last].end();
                    passages.push(Passage { words: run.first..*free_from, entry });
                }
                soonest = soonest.min(*free_from);
            }
            // While the text repeats one word, the same entries would come up again.
            index += (soonest - run.first).min(run.repeats).max(1);
        }
        passages
    }

    /// Adds the bytes of the keys that the text's runs cover. `seen` holds one place of each run that has
    /// been added already.
    pub(super) fn cover(&self, seen: &mut HashSet<usize>, covered: &mut Vec<Range<usize>>) {
        for candidate in self.runs.iter().chain(&self.short) {
            let mut places = candidate.places.iter().filter_map(|&place| {
                let key = self.key(entry_at(&self.keys.offsets, place.offset()));
                Some(place.offset()..self.verify(candidate, place, &key)?)
            });
            if let Some(first) = places.next().filter(|first| seen.insert(first.start)) {
                covered.push(first);
                covered.extend(places);
            }
        }
    }
}

/// Counts the words in the `covered` bytes of the keys, for each entry that has any.
pub(super) fn count_covered(keys: &Patterns, mut covered: Vec<Range<usize>>) -> Vec<Coverage> {
    covered.sort_unstable_by_key(|range| range.start);
    let mut all: Vec<Coverage> = Vec::new();
    let mut reached = 0;
    for range in covered {
        let entry = entry_at(&keys.offsets, range.start);
        let new = count_byte(b' ', keys.bytes.get(range.start.max(reached)..range.end).unwrap_or_default());
        reached = reached.max(range.end);
        match all.last_mut().filter(|last| last.entry == entry as usize) {
            Some(last) => last.covered += new,
            None => all.push(Coverage {
                entry: entry as usize,
                covered: new,
                words: count_byte(b' ', keys.get(entry)),
            }),
        }
    }
    all
}

/// Calls `each` with the first word of every run that passes the filter.
fn for_each_passing(
    filter: &Bloom,
    words: &Words,
    hasher: RunHasher,
    level: Level,
    batch: &mut HashBatch,
    each: &mut dyn FnMut(usize),
) {
    let mut hashes = words.hashes(hasher);
    for first in (0..hashes.len()).step_by(BATCH) {
        let count = hashes.len().min(BATCH);
        let slots = batch.hashes.as_flattened_mut().iter_mut();
        slots.zip(&mut hashes).for_each(|(slot, hash)| *slot = hash as u32);
        level.run(Probe { filter, batch, count });
        batch.passed.before(count).iter().for_each(|&run| each(first + run as usize));
    }
}

struct Probe<'a> {
    filter: &'a Bloom,
    batch: &'a mut HashBatch,
    count: usize,
}

impl Kernel for Probe<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        self.filter.filter_batch(isa, self.batch, self.count);
    }
}
