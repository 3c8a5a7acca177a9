//! Naming the LMS substrings of bytes with a hash table. Ordinary text has few distinct ones, so
//! one pass in text order and a short sort do the work of two scans that miss the cache.

use std::cmp::Ordering;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::lms::Lms;
use super::symbols::{MAX_BYTES, Word};
use super::threads::{in_shares, on_threads};
use crate::store::{check_available_to_sort, prefetch};

/// Each thread has a table of its own, and they are merged on one.
const MOST_THREADS: usize = 4;
/// A table starts at 16 KiB, within the first level of cache. In tests it is tiny, so that it grows.
const FIRST_SLOTS: usize = if cfg!(any(test, fuzzing)) { 2 } else { 1 << 12 };
/// A table has at least this many slots for each entry.
const SPARSITY: usize = 2;
/// The length of the last substring, which runs into the end of the text and equals no other.
const LAST: u32 = u32::MAX;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(4))]
struct Substring {
    /// Its first eight bytes, big-endian, padded with 0xFF.
    key: u64,
    start: u32,
    len: u32,
    /// Its place in its thread's list, after the room of the threads before.
    number: u32,
}

const ENTRY_WORDS: usize = size_of::<Substring>() / 4;

impl Substring {
    #[inline(always)]
    fn new(text: &[u8], start: usize, end: Option<usize>) -> Self {
        let padded = || std::array::from_fn(|at| text.get(start + at).copied().unwrap_or(0));
        let key = u64::from_be_bytes(text[start..].first_chunk().copied().unwrap_or_else(padded));
        let len = end.map_or(LAST, |end| (end + 1 - start) as u32);
        Self { key: key | u64::MAX >> 1 >> (len.min(8) * 8 - 1), start: start as u32, len, number: 0 }
    }

    /// What follows the key.
    fn rest<'a>(&self, text: &'a [u8]) -> &'a [u8] {
        let start = self.start as usize;
        text.get(start + 8..text.len().min(start.saturating_add(self.len as usize))).unwrap_or_default()
    }

    #[inline(always)]
    fn hash(&self, text: &[u8], seed: u64) -> usize {
        let key = if self.len > 8 { xxh3_64_with_seed(self.rest(text), self.key ^ seed) } else { self.key };
        let product = u128::from(key ^ seed) * 0x9E37_79B9_7F4A_7C15;
        (product >> 64 ^ product) as usize
    }

    /// Where one begins the other, the longer is the smaller: it has an L suffix where the shorter
    /// ends in an S suffix. So its next byte is not 0xFF, and the padding agrees.
    fn compare(&self, other: &Self, text: &[u8]) -> Ordering {
        { self.key }.cmp(&{ other.key }).then_with(|| {
            let (ours, theirs) = (self.rest(text), other.rest(text));
            let shared = ours.len().min(theirs.len());
            ours[..shared].cmp(&theirs[..shared]).then(other.len.cmp(&self.len))
        })
    }
}

/// Writes the reduced text to the back of `array` and returns its number of symbols, unless the
/// distinct substrings are too many for the front of `array`.
pub(super) fn reduce<W: Word>(text: &[u8], lms: &Lms, array: &mut [W], threads: usize) -> Option<usize> {
    if text.len() > MAX_BYTES {
        return None;
    }
    let (room, reduced) = array.split_at_mut(text.len() - lms.count);
    let room: &mut [u32] = bytemuck::cast_slice_mut(room);
    let threads = threads.min(MOST_THREADS);
    // A table doubles, so it may come to twice the slots that it needs.
    let capacity = (room.len() / (ENTRY_WORDS + 2 * SPARSITY)).min(text.len() / 12) / threads;
    let (lists, tables) = room.split_at_mut(threads * capacity * ENTRY_WORDS);
    let lists: &mut [Substring] = bytemuck::cast_slice_mut(lists);
    if capacity * 2 * SPARSITY < FIRST_SLOTS {
        return None;
    }

    // Random, so that no text collides in every run; but fixed in tests, so that they can be repeated.
    let seed = if cfg!(test) { text.len() as u64 } else { fastrand::u64(..) };
    let mut unshared = &mut *reduced;
    let rooms = lists.chunks_mut(capacity).zip(tables.chunks_mut(capacity * 2 * SPARSITY));
    let shares = rooms.enumerate().map(|(thread, (list, slots))| {
        let words = lms.words.len() * thread / threads..lms.words.len() * (thread + 1) / threads;
        let count: u32 = lms.words[words.clone()].iter().map(|word| word.count_ones()).sum();
        let numbers = unshared.split_off_mut(..count as usize).unwrap_or_default();
        (Table { text, list, len: 0, slots, mask: 0, seed }, thread * capacity, words, numbers)
    });
    let lens =
        on_threads(shares, |(table, first, words, numbers)| table.number_all(lms, words, first, numbers));

    let mut distinct = 0;
    for (thread, len) in lens.into_iter().enumerate() {
        lists.copy_within(thread * capacity..thread * capacity + len?, distinct);
        distinct += len?;
    }
    // Each thread's list is sorted, so this sort only merges them.
    let (substrings, names) = (&mut lists[..distinct], tables);
    if threads > 1 {
        check_available_to_sort(substrings);
        substrings.sort_by(|left, right| left.compare(right, text));
    }
    let mut count = 0;
    for equal in substrings.chunk_by(|left, right| left.compare(right, text).is_eq()) {
        equal.iter().for_each(|substring| names[substring.number as usize] = count);
        count += 1;
    }
    let rename =
        |share: &mut [W]| share.iter_mut().for_each(|symbol| *symbol = W::new(names[symbol.get()] as usize));
    in_shares(threads, reduced, rename);
    Some(count as usize)
}

/// Open addressing. A slot holds 0, or one more than a place in `list` below some bits of its hash.
struct Table<'a> {
    text: &'a [u8],
    list: &'a mut [Substring],
    len: usize,
    slots: &'a mut [u32],
    mask: usize,
    seed: u64,
}

impl Table<'_> {
    /// Numbers the substrings that start in `words`, from `first` on. Then sorts the distinct ones
    /// and returns how many they are.
    fn number_all<W: Word>(
        mut self,
        lms: &Lms,
        words: Range<usize>,
        first: usize,
        numbers: &mut [W],
    ) -> Option<usize> {
        self.resize(FIRST_SLOTS);
        let mut positions = lms.within(words.start..lms.words.len());
        let mut next = positions.next();
        let mut batch = [(Substring::zeroed(), 0); 256];
        for numbers in numbers.chunks_mut(batch.len()) {
            let batch = &mut batch[..numbers.len()];
            for (substring, hash) in batch.iter_mut() {
                *substring = Substring::new(self.text, next?, {
                    next = positions.next();
                    next
                });
                *hash = substring.hash(self.text, self.seed);
                prefetch(self.slots, *hash & self.mask);
            }
            for (_, hash) in batch.iter() {
                let (_, place) = self.probe(*hash, *hash);
                prefetch(self.list, place.unwrap_or(0));
                prefetch(self.list, place.unwrap_or(0) + 1);
            }
            for (number, (substring, hash)) in numbers.iter_mut().zip(batch) {
                *number = W::new(first + self.place(substring, *hash, first)?);
            }
        }
        self.list[..self.len].sort_unstable_by(|left, right| left.compare(right, self.text));
        Some(self.len)
    }

    #[inline(always)]
    fn tag(&self, hash: usize) -> u32 {
        hash.rotate_left(32) as u32 & u32::MAX << (self.list.len().ilog2() + 1)
    }

    /// The first slot from `slot` on that is empty or has the tag of `hash`, and the place in it.
    #[inline(always)]
    fn probe(&self, hash: usize, mut slot: usize) -> (usize, Option<usize>) {
        loop {
            slot &= self.mask;
            let place = ((self.slots[slot] ^ self.tag(hash)) as usize).wrapping_sub(1);
            match self.slots[slot] {
                0 => return (slot, None),
                _ if place < self.len => return (slot, Some(place)),
                _ => slot += 1,
            }
        }
    }

    #[inline(always)]
    fn place(&mut self, substring: &Substring, hash: usize, first: usize) -> Option<usize> {
        let mut found = self.probe(hash, hash);
        while let (slot, Some(place)) = found {
            let known = &self.list[place];
            if (known.key, known.len) == (substring.key, substring.len)
                && (known.len <= 8 || known.rest(self.text) == substring.rest(self.text))
            {
                return Some(place);
            }
            found = self.probe(hash, slot + 1);
        }
        *self.list.get_mut(self.len)? = Substring { number: (first + self.len) as u32, ..*substring };
        self.len += 1;
        self.slots[found.0] = self.tag(hash) | self.len as u32;
        if self.len * SPARSITY > self.mask + 1 {
            self.resize(2 * (self.mask + 1));
        }
        Some(self.len - 1)
    }

    fn resize(&mut self, slots: usize) {
        self.mask = slots - 1;
        self.slots[..slots].fill(0);
        for (after, substring) in (1..).zip(&self.list[..self.len]) {
            let hash = substring.hash(self.text, self.seed);
            let mut slot = hash & self.mask;
            while self.slots[slot] != 0 {
                slot = (slot + 1) & self.mask;
            }
            self.slots[slot] = self.tag(hash) | after;
        }
    }
}
