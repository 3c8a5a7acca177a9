//! Distinct keys, each with the sum of its weights.
//!
//! Counting words is bound by cache misses. So this is a hash table of its own, whose slots can be
//! fetched ahead, and which grows without reading the keys.

use std::hash::{BuildHasher, RandomState};

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::keys::{HEAD, Records, head};
use super::limits::{MAX_KEY_LEN, MAX_KEYS};
use crate::store::{Buffer, recoverable};
use crate::{Error, Result};

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Slot {
    hash: u32,
    /// One more than the index of a record; 0 if the slot is free.
    number: u32,
}

pub(super) struct Counts {
    keys: Records,
    /// Probed linearly, and at most half full. The length is a power of two.
    slots: Buffer<Slot>,
    /// Random, so that no list collides in every run. The order of the records does not depend on them.
    seeds: [u64; 2],
}

impl Counts {
    pub(super) fn new() -> Self {
        let random = RandomState::new();
        Self {
            keys: Records::default(),
            slots: Buffer::zeroed(16),
            seeds: [0, 1].map(|n| random.hash_one(n)),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.keys.records.len()
    }

    pub(super) fn into_records(self) -> Records {
        self.keys
    }

    pub(super) fn add(&mut self, key: &[u8], weight: u64) -> Result<()> {
        let head = head(key, key.len());
        self.add_hashed(key, head, self.hash(key, head), weight)
    }

    /// Adds 1 to each word, given as its start and end in `text`. An error comes with the start.
    #[cfg(feature = "input")]
    pub(super) fn add_words(&mut self, text: &[u8], words: &[[u32; 2]]) -> Result<(), (usize, Error)> {
        use crate::store::prefetch;
        const BATCH: usize = 64;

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
                prefetch(&self.keys.records, self.slots[self.home(hash)].number.wrapping_sub(1) as usize);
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
            if slot.hash == hash && self.keys.holds(index, key, head) {
                let sum = &mut self.keys.records[index].value;
                *sum = sum.checked_add(weight).ok_or_else(|| overflow(key))?;
                return Ok(());
            }
            position = self.after(position);
        }
    }

    #[inline(never)]
    fn add_new(&mut self, position: usize, key: &[u8], hash: u32, weight: u64) -> Result<()> {
        if key.len() > MAX_KEY_LEN {
            return Err(Error::limit(format!("a key of {} bytes; the limit is {MAX_KEY_LEN}", key.len())));
        }
        if self.len() == MAX_KEYS {
            return Err(Error::limit(format!("more than {MAX_KEYS} keys, which is the limit")));
        }
        if 2 * (self.len() + 1) > self.slots.len() {
            self.grow()?;
            return self.add_hashed(key, head(key, key.len()), hash, weight);
        }
        self.keys.push(key, weight)?;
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
    let shown = String::from_utf8_lossy(&key[..crate::unicode::floor_char_boundary(key, key.len().min(80))]);
    Error::invalid(format!("the weights of '{shown}' overflow: their sum is above {}", u64::MAX))
}
