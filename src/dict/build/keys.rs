//! The keys of a dictionary that is being built, laid out to be compared and sorted quickly.

use rayon::slice::ParallelSliceMut;

use crate::Result;
use crate::store::Room;

/// A key of up to this many bytes, as nearly every word is, lies wholly in its record.
pub(super) const HEAD: usize = 16;
/// Enough for the longest key after folding.
const LEN_BITS: u32 = 25;
/// Fewer keys are sorted before threads could start.
const PARALLEL_SORT: usize = 1 << 15;

/// `HEAD_MASKS[len]` keeps `len` bytes.
const HEAD_MASKS: [u128; HEAD + 1] = {
    let mut masks = [u128::MAX; HEAD + 1];
    let mut len = 0;
    while len < HEAD {
        masks[len] = (1 << (8 * len)) - 1;
        len += 1;
    }
    masks
};

/// A key and a number.
#[derive(Clone, Copy)]
pub(super) struct Record {
    /// The first bytes, padded with zeroes.
    head: [u8; HEAD],
    /// Where a long key starts in `long_keys`, above the length of any key.
    extent: u64,
    pub value: u64,
}

impl Record {
    /// As [`head`] gives it.
    #[inline(always)]
    pub(super) fn head(&self) -> u128 {
        u128::from_le_bytes(self.head)
    }

    #[inline(always)]
    fn len(&self) -> usize {
        (self.extent & ((1 << LEN_BITS) - 1)) as usize
    }

    #[inline(always)]
    fn key<'a>(&'a self, long_keys: &'a [u8]) -> &'a [u8] {
        self.head
            .get(..self.len())
            .unwrap_or_else(|| &long_keys[(self.extent >> LEN_BITS) as usize..][..self.len()])
    }
}

/// The head of `text[..len]`. With bytes to spare after it, that is one load.
#[inline(always)]
pub(super) fn head(text: &[u8], len: usize) -> u128 {
    if let Some(&bytes) = text.first_chunk() {
        return u128::from_le_bytes(bytes) & HEAD_MASKS[len.min(HEAD)];
    }
    let mut head = [0; HEAD];
    head[..len].copy_from_slice(&text[..len]);
    u128::from_le_bytes(head)
}

#[derive(Default)]
pub(super) struct Records {
    pub records: Vec<Record>,
    long_keys: Vec<u8>,
}

impl Records {
    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    pub(super) fn remove_first(&mut self, count: usize) {
        self.records.drain(..count);
        if self.records.is_empty() {
            self.long_keys.clear();
        }
    }

    pub(super) fn keys(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.records.iter().map(|record| self.key(record))
    }

    /// The runs of records with equal keys.
    pub(super) fn groups(&self) -> impl Iterator<Item = &[Record]> {
        self.records.chunk_by(|left, right| left.head == right.head && self.key(left) == self.key(right))
    }

    pub(super) fn push(&mut self, key: &[u8], value: u64) -> Result<()> {
        self.records.try_make_room(1)?;
        self.long_keys.try_make_room(key.len())?;
        let extent = (self.long_keys.len() as u64) << LEN_BITS | key.len() as u64;
        self.records.push(Record { head: head(key, key.len()).to_le_bytes(), extent, value });
        if key.len() > HEAD {
            self.long_keys.extend_from_slice(key);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn key<'a>(&'a self, record: &'a Record) -> &'a [u8] {
        record.key(&self.long_keys)
    }

    /// Whether the record at `index` holds `key`, which has this `head`.
    #[inline(always)]
    pub(super) fn holds(&self, index: usize, key: &[u8], head: u128) -> bool {
        let record = &self.records[index];
        record.head() == head && record.len() == key.len() && (key.len() <= HEAD || self.key(record) == key)
    }

    /// Asks for the bytes of a key that will be wanted soon. Any index is allowed.
    #[inline]
    pub(super) fn prefetch(&self, index: usize) {
        if let Some(record) = self.records.get(index).filter(|record| record.len() > HEAD) {
            crate::store::prefetch(&self.long_keys, (record.extent >> LEN_BITS) as usize);
        }
    }

    /// Puts the records in byte order, and equal keys by value. 0 threads means one for each core.
    pub(super) fn sort(&mut self, threads: usize) {
        let long_keys = &self.long_keys;
        let order = |left: &Record, right: &Record| {
            let heads = u128::from_be_bytes(left.head).cmp(&u128::from_be_bytes(right.head));
            heads.then_with(|| {
                left.key(long_keys).cmp(right.key(long_keys)).then(left.value.cmp(&right.value))
            })
        };
        let parallel = threads != 1 && self.records.len() >= PARALLEL_SORT;
        match parallel.then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build()) {
            Some(Ok(pool)) => pool.install(|| self.records.par_sort_unstable_by(order)),
            _ => self.records.sort_unstable_by(order),
        }
    }
}
