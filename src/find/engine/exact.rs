//! The table of whole patterns. It finds the repeats in a list, and looks up lines and tokens.

use super::block::{Block, Hit};
use crate::find::hash::{self, Hash};
use crate::find::patterns::Patterns;
use crate::simd::find_byte;
use crate::store::{Array, Buffer, prefetch};

/// No pattern lies further than this from its first slot. Chance never gets near it; a list made
/// to collide does, and is hashed again with a random seed.
const LONGEST_PROBE: usize = 2048;
/// The lookups that are in flight together.
const BATCH: usize = 64;

/// In a table that is two thirds full, nine probes in ten end within this many slots.
const GROUP: usize = 16;

/// Linear probing. A slot is 0, or a pattern's id plus one with hash bits above it.
#[derive(Clone)]
pub(crate) struct ExactTable {
    pub slots: Array<u32>,
    pub seed: u64,
}

/// The bits of a slot that hold the id.
#[inline(always)]
fn id_mask(keys: &Patterns) -> u32 {
    ((keys.len() + 1).next_power_of_two() - 1) as u32
}

/// What a probe found.
enum Probe {
    Found(u32),
    Free(usize),
    GaveUp,
}

/// Walks the slots from `hash` on, to the first whose hash bits agree and that `accept` takes.
#[inline(always)]
fn probe(slots: &[u32], id_mask: u32, hash: Hash, accept: impl Fn(u32) -> bool) -> Probe {
    let mut at = hash.slot(slots.len());
    for _ in 0..LONGEST_PROBE {
        let Some(&slot) = slots.get(at) else { break };
        if slot == 0 {
            return Probe::Free(at);
        }
        let id = (slot & id_mask).wrapping_sub(1);
        if (slot ^ hash.high as u32) & !id_mask == 0 && accept(id) {
            return Probe::Found(id);
        }
        at = if at + 1 == slots.len() { 0 } else { at + 1 };
    }
    Probe::GaveUp
}

impl ExactTable {
    /// The table, and the ids of the patterns that repeat no earlier one.
    pub(crate) fn build(keys: &Patterns) -> (Self, Buffer<u32>) {
        Self::build_noting(keys, |_, _| ())
    }

    /// The same, and calls `note` with each id and that of the first equal pattern, maybe more than once.
    pub(crate) fn build_noting(keys: &Patterns, mut note: impl FnMut(u32, u32)) -> (Self, Buffer<u32>) {
        let mut seed = 0;
        loop {
            match Self::build_with(keys, seed, &mut note) {
                Some(built) => return built,
                None => seed = fastrand::u64(..),
            }
        }
    }

    fn build_with(
        keys: &Patterns,
        seed: u64,
        note: &mut impl FnMut(u32, u32),
    ) -> Option<(Self, Buffer<u32>)> {
        let count = keys.len();
        // A small table is half full. A large one is up to two thirds full, to save memory.
        let mut slots = Buffer::<u32>::zeroed(count + count.min(1 << 18).max(count / 2) + 1);
        let (mut distinct, mut kept) = (Buffer::zeroed(count), 0);
        let id_mask = id_mask(keys);
        let mut hashes = [Hash { high: 0, low: 0 }; BATCH];
        for first in (0..count).step_by(BATCH) {
            let ids = first as u32..count.min(first + BATCH) as u32;
            for (id, hash) in ids.clone().zip(&mut hashes) {
                let (bytes, len) = keys.padded(id);
                *hash = hash::seeded(bytes, len, seed);
                prefetch(&slots, hash.slot(slots.len()));
            }
            for (id, &hash) in ids.zip(&hashes) {
                match probe(&slots, id_mask, hash, |other| keys.get(other) == keys.get(id)) {
                    Probe::Found(first) => note(id, first),
                    Probe::Free(at) => {
                        note(id, id);
                        slots[at] = hash.high as u32 & !id_mask | (id + 1);
                        distinct[kept] = id;
                        kept += 1;
                    }
                    Probe::GaveUp => return None,
                }
            }
        }
        distinct.truncate(kept);
        Some((Self { slots: slots.into(), seed }, distinct))
    }

    /// The first pattern that equals the first `len` bytes of `padded`.
    pub(crate) fn get(&self, keys: &Patterns, padded: &[u8], len: usize) -> Option<u32> {
        let hash = hash::seeded(padded, len, self.seed);
        match probe(&self.slots, id_mask(keys), hash, |id| keys.get(id) == &padded[..len]) {
            Probe::Found(id) if (id as usize) < keys.len() => Some(id),
            _ => None,
        }
    }

    /// The first pattern that equals pattern `id`.
    pub(crate) fn first_equal(&self, keys: &Patterns, id: u32) -> Option<u32> {
        let (bytes, len) = keys.padded(id);
        self.get(keys, bytes, len)
    }

    /// The patterns that repeat an earlier one, and so have no slot of their own.
    pub(crate) fn repeats(&self, keys: &Patterns) -> impl Iterator<Item = usize> {
        let id_mask = id_mask(keys);
        let mut has_slot = vec![false; id_mask as usize + 1];
        self.slots.iter().for_each(|&slot| has_slot[(slot & id_mask) as usize] = true);
        (0..keys.len()).filter(move |&id| !has_slot[id + 1])
    }

    /// Whether pattern `id` repeats no earlier one.
    pub(crate) fn is_first(&self, keys: &Patterns, id: u32) -> bool {
        self.first_equal(keys, id) == Some(id)
    }

    /// Appends those of `places` in `padded` that equal a pattern, in order and with its id.
    pub(crate) fn get_many(&self, keys: &Patterns, padded: &[u8], places: &[Hit], hits: &mut Vec<Hit>) {
        let mut batch = Vec::with_capacity(places.len().min(BATCH));
        for places in places.chunks(BATCH) {
            for &place in places {
                let (place, hash) = self.request(padded, place);
                batch.push((place, hash));
                prefetch(&self.slots, hash.slot(self.slots.len()) + GROUP - 1);
            }
            batch.retain(|&(_, hash)| self.may_hold(id_mask(keys), hash));
            self.look_up(keys, padded, &mut batch, hits);
        }
    }

    /// False if a probe would end within one group of slots and find nothing, as most do for tokens. This
    /// is vector code without a branch for each slot.
    #[inline(always)]
    fn may_hold(&self, id_mask: u32, hash: Hash) -> bool {
        let Some(group) = self.slots[hash.slot(self.slots.len())..].first_chunk::<GROUP>() else {
            return true;
        };
        let any = |test: &dyn Fn(u32) -> bool| group.iter().fold(false, |any, &slot| any | test(slot));
        any(&|slot| (slot ^ hash.high as u32) & !id_mask == 0) | !any(&|slot| slot == 0)
    }

    /// Hashes a place, and asks for the memory of its slot.
    #[inline(always)]
    fn request(&self, padded: &[u8], place: Hit) -> (Hit, Hash) {
        let hash = hash::seeded(&padded[place.start as usize..], place.len as usize, self.seed);
        prefetch(&self.slots, hash.slot(self.slots.len()));
        (place, hash)
    }

    /// Appends the lines that start in the block and equal a pattern.
    pub(crate) fn scan_lines(&self, keys: &Patterns, lines: &LineLookup, block: &Block, hits: &mut Vec<Hit>) {
        let text = block.text();
        let next_end =
            |from: usize| find_byte(lines.terminator, &text[from..]).map_or(text.len(), |at| from + at);
        let mut start = block.starts.start;
        if start > 0 {
            start = next_end(start - 1) + 1;
        }
        let mut batch = Vec::with_capacity(BATCH + 1);
        while start < block.starts.end {
            while start < block.starts.end && batch.len() < BATCH {
                let end = next_end(start);
                let before_cr = lines.crlf && end > start && text[end - 1] == b'\r';
                let mut consider = |len: usize| {
                    if lines.lengths.contains(&len) {
                        batch.push(
                            self.request(block.padded, Hit { start: start as u32, len: len as u32, id: 0 }),
                        );
                    }
                };
                consider(end - start - usize::from(before_cr));
                if before_cr && lines.patterns_hold_cr {
                    consider(end - start);
                }
                start = end + 1;
            }
            self.look_up(keys, block.padded, &mut batch, hits);
        }
    }

    /// Empties `batch` into `hits`. Each pass asks for the memory that the next one reads.
    fn look_up(&self, keys: &Patterns, padded: &[u8], batch: &mut Vec<(Hit, Hash)>, hits: &mut Vec<Hit>) {
        let id_mask = id_mask(keys);
        batch.retain_mut(|(line, hash)| {
            let Probe::Found(id) = probe(&self.slots, id_mask, *hash, |_| true) else { return false };
            keys.view().prefetch_offset(id);
            line.id = id;
            (id as usize) < keys.len()
        });
        batch.iter().for_each(|(line, _)| keys.view().prefetch_bytes(line.id));
        for (line, _) in batch.drain(..) {
            let (text, len) = (&padded[line.start as usize..], line.len as usize);
            let (key, key_len) = keys.padded(line.id);
            if key_len == len && hash::common_prefix(text, key, len) == len {
                hits.push(line);
            } else if let Some(id) = self.get(keys, text, len) {
                hits.push(Hit { id, ..line });
            }
        }
    }
}

/// Which lines are worth looking up.
pub(crate) struct LineLookup {
    pub terminator: u8,
    /// Whether a CR before the terminator is part of the line's end.
    pub crlf: bool,
    pub lengths: std::ops::RangeInclusive<usize>,
    /// Then a line that ends with CRLF is also tried with its CR.
    pub patterns_hold_cr: bool,
}
