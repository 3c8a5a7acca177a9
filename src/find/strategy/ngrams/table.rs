//! The table of all places where a run stands in the list.

use bytemuck::{Pod, Zeroable};

use crate::find::engine::Bloom;
use crate::store::Array;

/// An entry that is shorter than a run is one pattern, if it has at least this many words.
pub(super) const SHORTEST_ENTRY: usize = 5;

/// A run's place among the bytes of all keys, below the top half of its hash. So places sort by their hash,
/// and those of one run by their entry.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Place(u64);

impl Place {
    pub(super) fn new(hash: u64, offset: usize) -> Self {
        Self(hash >> 32 << 32 | offset as u64)
    }

    pub(super) fn tag(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub(super) fn offset(self) -> usize {
        self.0 as u32 as usize
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Options {
    /// The words in a run.
    pub len: u32,
    /// The most entries that may share a run, or 0 for any number.
    pub max_shared: u32,
}

pub(super) struct RunTable {
    pub options: Options,
    /// The numbers of words that the entries shorter than a run have, each once and in order.
    pub short_lens: Array<u32>,
    /// Holds the low half of each run's hash, and of that of each short entry's first words.
    pub filter: Bloom,
    /// Where the places of each bucket start, and at last where all end.
    pub buckets: Array<u32>,
    pub places: Array<Place>,
}

/// The bucket of a tag. It grows with the tag, so sorted places are in the order of their buckets.
pub(super) fn bucket_of(tag: u32, buckets: usize) -> usize {
    ((u64::from(tag) * buckets as u64) >> 32) as usize
}

impl RunTable {
    /// The places whose runs may have this hash, in the order of the list.
    #[inline]
    pub(super) fn get(&self, hash: u64) -> &[Place] {
        let tag = Place::new(hash, 0).tag();
        let bucket = bucket_of(tag, self.buckets.len().saturating_sub(1));
        let ends = self.buckets.get(bucket..bucket + 2);
        let places =
            ends.and_then(|ends| self.places.get(ends[0] as usize..ends[1] as usize)).unwrap_or_default();
        let places = &places[places.partition_point(|place| place.tag() < tag)..];
        &places[..places.partition_point(|place| place.tag() == tag)]
    }
}

/// The entry whose key holds the byte at `offset`, given where all keys start.
pub(super) fn entry_at(key_offsets: &[u32], offset: usize) -> u32 {
    key_offsets.partition_point(|&start| start as usize <= offset).saturating_sub(1) as u32
}
