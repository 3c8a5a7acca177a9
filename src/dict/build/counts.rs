//! Distinct keys, each with one weight for all its insertions.
//!
//! Counting words is bound by cache misses. So this is a hash table of its own, whose slots can be
//! fetched ahead, and which grows without reading the keys.

use std::hash::{BuildHasher, RandomState};
use std::str::FromStr;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::keys::{HEAD, Records, head};
use crate::dict::limits::{check_key_len, check_room, shown};
use crate::store::{Buffer, Room, prefetch, recoverable};
use crate::{Error, Result};

/// What a key weighs that is inserted more than once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Repeats {
    /// The sum of its weights.
    #[default]
    Sum,
    /// The greatest of its weights.
    Max,
    /// The weight that it was given last.
    Last,
}

/// Reads `sum`, `max` or `last`.
impl FromStr for Repeats {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "sum" => Ok(Self::Sum),
            "max" => Ok(Self::Max),
            "last" => Ok(Self::Last),
            _ => Err(Error::invalid(format!("a repeated key weighs 'sum', 'max' or 'last', not '{name}'"))),
        }
    }
}

/// The distinct keys as they were spelled, in the order in which they first came.
#[derive(Default)]
pub(super) struct CountedKeys {
    /// A record's value is its weight.
    pub keys: Records,
    pub repeats: Repeats,
    /// For [`Repeats::Last`]: how many insertions there had been after each key's last one. This decides
    /// between spellings that fold to one key.
    last_insertions: Vec<u64>,
    insertions: u64,
}

impl CountedKeys {
    pub(super) fn last_insertion(&self, index: usize) -> u64 {
        self.last_insertions.get(index).copied().unwrap_or(0)
    }

    /// Gives the key at `index` one more weight.
    #[inline(always)]
    fn repeat(&mut self, index: usize, weight: u64) -> Result<()> {
        let record = &self.keys.records[index];
        let merged = match self.repeats {
            Repeats::Sum => {
                record.value.checked_add(weight).ok_or_else(|| overflow(self.keys.key(record)))?
            }
            Repeats::Max => record.value.max(weight),
            Repeats::Last => self.note_insertion(index).map(|()| weight)?,
        };
        self.keys.records[index].value = merged;
        Ok(())
    }

    fn push(&mut self, key: &[u8], weight: u64) -> Result<()> {
        if self.repeats == Repeats::Last {
            self.note_insertion(self.keys.len())?;
        }
        self.keys.push(key, weight)
    }

    fn note_insertion(&mut self, index: usize) -> Result<()> {
        if index >= self.last_insertions.len() {
            self.last_insertions.try_make_room(index + 1 - self.last_insertions.len())?;
            self.last_insertions.resize(index + 1, 0);
        }
        self.insertions += 1;
        self.last_insertions[index] = self.insertions;
        Ok(())
    }
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Slot {
    hash: u32,
    /// One more than the index of a record; 0 if the slot is free.
    number: u32,
}

pub(super) struct Counts {
    counted: CountedKeys,
    /// Probed linearly, and at most half full. The length is a power of two.
    slots: Buffer<Slot>,
    /// Random, so that no list collides in every run. The order of the records does not depend on them.
    seeds: [u64; 2],
    /// The latest keys with their weights, and their hashes. They wait while their slots are fetched.
    waiting: Records,
    waiting_hashes: Vec<u32>,
    /// The sum of all weights. While it fits, no key's sum can overflow, so a key can wait without the
    /// risk of an error that would come too late.
    total: u128,
}

/// How many keys are looked up together, so that their cache misses overlap.
const BATCH: usize = 64;

impl Counts {
    pub(super) fn new() -> Self {
        let random = RandomState::new();
        Self {
            counted: CountedKeys::default(),
            slots: Buffer::zeroed(16),
            seeds: [0, 1].map(|n| random.hash_one(n)),
            waiting: Records::default(),
            waiting_hashes: Vec::new(),
            total: 0,
        }
    }

    /// The number of distinct keys, without those that wait.
    pub(super) fn len(&self) -> usize {
        self.counted.keys.len()
    }

    #[cfg(feature = "input")]
    pub(super) fn is_empty(&self) -> bool {
        self.len() == 0 && self.waiting.is_empty()
    }

    pub(super) fn repeats(&self) -> Repeats {
        self.counted.repeats
    }

    pub(super) fn set_repeats(&mut self, repeats: Repeats) {
        // Only memory can be refused here. The keys then go on waiting, and the next call reports it.
        _ = self.settle();
        self.counted.repeats = repeats;
    }

    /// Frees the hash table.
    pub(super) fn finish(mut self) -> Result<CountedKeys> {
        self.settle().map(|()| self.counted)
    }

    pub(super) fn add(&mut self, key: &[u8], weight: u64) -> Result<()> {
        check_key_len(key)?;
        let head = head(key, key.len());
        let hash = self.hash(key, head);
        self.total += u128::from(weight);
        // A long key costs more to copy than its cache miss does.
        let can_wait = self.total <= u64::MAX.into() && key.len() <= 256;
        if !can_wait || self.waiting.len() == BATCH {
            self.settle()?;
        }
        if !can_wait {
            return self.add_hashed(key, head, hash, weight);
        }
        prefetch(&self.slots, self.home(hash));
        self.waiting.push(key, weight)?;
        self.waiting_hashes.push(hash);
        Ok(())
    }

    /// Adds the keys that wait. After an error, those that were not added still do.
    fn settle(&mut self) -> Result<()> {
        let mut waiting = std::mem::take(&mut self.waiting);
        let mut added = 0;
        let result = waiting.records.iter().try_for_each(|record| {
            self.add_hashed(waiting.key(record), record.head(), self.waiting_hashes[added], record.value)?;
            added += 1;
            Ok(())
        });
        self.waiting_hashes.drain(..added);
        waiting.remove_first(added);
        self.waiting = waiting;
        result
    }

    /// Adds 1 to each word, given as its start and end in `text`. An error comes with the start.
    #[cfg(feature = "input")]
    pub(super) fn add_words(&mut self, text: &[u8], words: &[[u32; 2]]) -> Result<(), (usize, Error)> {
        self.settle().map_err(|error| (0, error))?;
        self.total += words.len() as u128;
        let (mut heads, mut hashes) = ([0; BATCH], [0; BATCH]);
        for batch in words.chunks(BATCH) {
            let words =
                || batch.iter().map(|&[start, end]| (start as usize, &text[start as usize..end as usize]));
            for (index, (start, word)) in words().enumerate() {
                heads[index] = head(&text[start..], word.len());
                hashes[index] = self.hash(word, heads[index]);
                prefetch(&self.slots, self.home(hashes[index]));
            }
            for &hash in &hashes[..batch.len()] {
                prefetch(
                    &self.counted.keys.records,
                    self.slots[self.home(hash)].number.wrapping_sub(1) as usize,
                );
            }
            for (index, (start, word)) in words().enumerate() {
                self.add_hashed(word, heads[index], hashes[index], 1).map_err(|error| (start, error))?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn add_hashed(&mut self, key: &[u8], head: u128, hash: u32, weight: u64) -> Result<()> {
        let mut position = self.home(hash);
        loop {
            let slot = self.slots[position];
            let Some(index) = (slot.number as usize).checked_sub(1) else {
                return self.add_new(position, key, hash, weight);
            };
            if slot.hash == hash && self.counted.keys.holds(index, key, head) {
                return self.counted.repeat(index, weight);
            }
            position = self.after(position);
        }
    }

    #[inline(never)]
    fn add_new(&mut self, position: usize, key: &[u8], hash: u32, weight: u64) -> Result<()> {
        check_key_len(key)?;
        check_room(self.len(), "keys")?;
        if 2 * (self.len() + 1) > self.slots.len() {
            self.grow()?;
            return self.add_hashed(key, head(key, key.len()), hash, weight);
        }
        self.counted.push(key, weight)?;
        self.slots[position] = Slot { hash, number: self.len() as u32 };
        Ok(())
    }

    fn grow(&mut self) -> Result<()> {
        let larger = recoverable(|| Ok(Buffer::zeroed(2 * self.slots.len())))?;
        for &slot in std::mem::replace(&mut self.slots, larger).iter().filter(|slot| slot.number != 0) {
            let mut position = self.home(slot.hash);
            while self.slots[position].number != 0 {
                position = self.after(position);
            }
            self.slots[position] = slot;
        }
        Ok(())
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 32) as usize
    }

    #[inline(always)]
    fn after(&self, position: usize) -> usize {
        (position + 1) & (self.slots.len() - 1)
    }

    #[inline(always)]
    fn hash(&self, key: &[u8], head: u128) -> u32 {
        if key.len() > HEAD {
            return xxh3_64_with_seed(key, self.seeds[0]) as u32;
        }
        let mix = |left: u64, right: u64| {
            let product = u128::from(left) * u128::from(right);
            product as u64 ^ (product >> 64) as u64
        };
        let mixed = mix(head as u64 ^ self.seeds[0], (head >> 64) as u64 ^ self.seeds[1]);
        mix(mixed ^ key.len() as u64, 0x9E37_79B9_7F4A_7C15) as u32
    }
}

#[cold]
pub(super) fn overflow(key: &[u8]) -> Error {
    Error::invalid(format!("the weights of '{}' overflow: their sum is above {}", shown(key), u64::MAX))
}
