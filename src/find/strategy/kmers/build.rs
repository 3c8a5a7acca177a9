//! Building the table and the filter from a reference's sequences.

use super::table::{KmerTable, Shape, filed};
use crate::find::dna::Strand;
use crate::find::dna::planes::{Bases, Planes};
use crate::find::engine::{Bloom, BloomBuilder};
use crate::simd::Level;
use crate::store::{Buffer, prefetch};
use crate::{Error, Result};

/// The bytes that a K-mer may take beside the eight of its entry.
const SPARE_BYTES: usize = 4;
/// Buckets with up to this many bits, and a filter with up to this many words, are too small to count
/// against [`SPARE_BYTES`].
const FREE_BUCKET_BITS: u32 = 10;
const FREE_FILTER_WORDS: usize = 1 << 10;
/// A wider stride would make each q-mer that passes cost too many lookups.
const WIDEST_STRIDE: usize = 16;
/// The K-mers whose places in the table are fetched together.
const BATCH: usize = 64;

/// The sequences whose K-mers are wanted, at three bits for each base.
pub(crate) struct Reference {
    planes: Planes,
    /// Where the sequences of each name begin.
    named: Vec<usize>,
}

impl Reference {
    /// The sequences before the first name have name 0, which is empty.
    pub(crate) fn new() -> Self {
        Self { planes: Planes::default(), named: vec![0] }
    }

    /// The sequences from here on have the next name.
    pub(crate) fn begin_name(&mut self) {
        self.named.push(self.planes.len());
    }

    pub(crate) fn push(&mut self, sequence: &[u8]) {
        self.planes.append(sequence, Level::best());
    }

    pub(crate) fn build(mut self, len: usize, strand: Strand) -> Result<KmerTable> {
        let positions = self.planes.len();
        // The reverse strand is searched by turning the text round, not the reference.
        let filing = if strand == Strand::Both { strand } else { Strand::Forward };
        let source = KmerSource { bases: self.planes.finish(), positions, len, filing, named: &self.named };
        let (mut total, mut runs, mut after_last) = (0, 0, usize::MAX);
        for at in source.starts() {
            (total, runs, after_last) = (total + 1, runs + usize::from(at != after_last), at + 1);
        }
        if total >= u32::MAX as usize {
            return Err(Error::limit("the list has more than the limit of 2^32 k-mers; split it"));
        }
        let sequence_bits = self.named.len().next_power_of_two().ilog2() + 1;
        let (bucket_bits, has_sequences) = bucket_bits_for(total, sequence_bits);
        let mut shape = Shape {
            len: len as u32,
            stride: 1,
            bucket_bits,
            strand: Strand::code(Some(strand)),
            has_sequences,
        };
        let (mut buckets, mut entries) = source.by_bucket(&shape, total);
        drop_repeats(&mut buckets, &mut entries, bucket_bits);
        if entries.len() < total / 8 * 7 {
            (shape.bucket_bits, shape.has_sequences) = bucket_bits_for(entries.len(), sequence_bits);
            shape.has_sequences &= has_sequences;
            shape.bucket_bits = shape.bucket_bits.min(bucket_bits);
            (buckets, entries) = merge_buckets(&buckets, &entries, bucket_bits, shape.bucket_bits);
        }

        let count = entries.len();
        let room = (SPARE_BYTES * count).saturating_sub(size_of_val(&*buckets)) / size_of::<u32>();
        let words = Bloom::words_for(count.max(1))
            .max(1 << (count / 2).max(1).ilog2())
            .min(1 << room.max(FREE_FILTER_WORDS).ilog2());
        // One q-mer of the text in 4,000 is then in the reference by chance. A run of K-mers has
        // `stride - 1` more q-mers than K-mers, and each q-mer needs eight bits of the filter.
        let shortest = count.max(1).ilog2() as usize / 2 + 7;
        let most_extra = (4 * words).saturating_sub(count) / runs.min(count).max(1);
        shape.stride = (len.saturating_sub(shortest).min(most_extra) + 1).min(WIDEST_STRIDE) as u32;
        Ok(KmerTable {
            filter: source.filter(&shape, words),
            shape,
            buckets: buckets.into(),
            entries: entries.into(),
        })
    }
}

/// The bits that give `count` K-mers four to eight in a bucket, or two if the numbers of their sequences
/// need the room. Also 1 if those numbers fit.
fn bucket_bits_for(count: usize, sequence_bits: u32) -> (u32, u32) {
    let usual = count.max(8).ilog2() - 2;
    if sequence_bits <= FREE_BUCKET_BITS.max(usual + 1) { (usual.max(sequence_bits), 1) } else { (usual, 0) }
}

struct KmerSource<'a> {
    bases: Bases<'a>,
    positions: usize,
    len: usize,
    filing: Strand,
    named: &'a [usize],
}

impl KmerSource<'_> {
    /// Where the K-mers start.
    fn starts(&self) -> impl Iterator<Item = usize> {
        (0..self.positions).filter(|&at| self.bases.get(at, self.len).1)
    }

    /// Calls `each` with the K-mers in batches: each one's hash, and the low bits of its entry.
    fn in_batches(&self, shape: &Shape, mut each: impl FnMut(&mut [(u64, u64)])) {
        let (mut batch, mut names_begun) = (Vec::with_capacity(BATCH), 0);
        for at in self.starts() {
            while self.named.get(names_begun).is_some_and(|&start| start <= at) {
                names_begun += 1;
            }
            let (hash, is_reversed) = filed(self.bases.get(at, self.len).0, self.len, self.filing);
            let sequence = names_begun.saturating_sub(1) as u64 * u64::from(shape.has_sequences);
            batch.push((hash, sequence << 1 | u64::from(is_reversed)));
            if batch.len() == BATCH {
                each(&mut batch);
                batch.clear();
            }
        }
        each(&mut batch);
    }

    /// A counting sort of all `total` K-mers, which keeps their order within a bucket. Gives where each
    /// bucket ends, and the entries.
    fn by_bucket(&self, shape: &Shape, total: usize) -> (Buffer<u32>, Buffer<u64>) {
        let (mut places, mut entries) =
            (Buffer::<u32>::zeroed((1 << shape.bucket_bits) + 1), Buffer::zeroed(total));
        self.in_batches(shape, |batch| batch.iter().for_each(|&(hash, _)| places[shape.bucket(hash)] += 1));
        places.iter_mut().fold(0, |before, place| before + std::mem::replace(place, before));
        self.in_batches(shape, |batch| {
            let mut slots = [0; BATCH];
            for (slot, &(hash, _)) in slots.iter_mut().zip(&*batch) {
                *slot = places[shape.bucket(hash)] as usize;
                places[shape.bucket(hash)] += 1;
                prefetch(&entries, *slot);
            }
            for (slot, &(hash, low_bits)) in slots.into_iter().zip(&*batch) {
                entries[slot] = hash << shape.bucket_bits | low_bits;
            }
        });
        (places, entries)
    }

    /// The filter of the q-mers that lie within some K-mer.
    fn filter(&self, shape: &Shape, words: usize) -> Bloom {
        let (mut filter, len, mut next) = (BloomBuilder::with_words(words), shape.sampled_len(), 0);
        for start in self.starts() {
            for at in next.max(start)..start + shape.stride as usize {
                filter.insert((filed(self.bases.get(at, len).0, len, self.filing).0 >> 32) as u32);
            }
            next = start + shape.stride as usize;
        }
        filter.finish()
    }
}

/// Keeps the first entry of each K-mer, and turns where the buckets end into where they start.
fn drop_repeats(buckets: &mut [u32], entries: &mut Buffer<u64>, bits: u32) {
    let (mut read, mut kept) = (0, 0);
    for bucket in buckets {
        let (first, end) = (kept, std::mem::replace(bucket, kept as u32) as usize);
        for at in std::mem::replace(&mut read, end)..end {
            let entry = entries[at];
            if entries[first..kept].iter().all(|other| (other ^ entry) >> bits != 0) {
                entries[kept] = entry;
                kept += 1;
            }
        }
    }
    entries.truncate(kept);
}

/// The same entries in fewer buckets, and in no more memory than they need.
fn merge_buckets(buckets: &[u32], entries: &[u64], old_bits: u32, bits: u32) -> (Buffer<u32>, Buffer<u64>) {
    let (mut starts, mut merged) = (Buffer::zeroed((1 << bits) + 1), Buffer::zeroed(entries.len()));
    starts.iter_mut().zip(buckets.iter().step_by(1 << (old_bits - bits))).for_each(|(new, &old)| *new = old);
    for (bucket, ends) in buckets.windows(2).enumerate() {
        for at in ends[0] as usize..ends[1] as usize {
            let hash = (bucket as u64) << (64 - old_bits) | entries[at] >> old_bits;
            merged[at] = hash << bits | entries[at] & !(u64::MAX << bits);
        }
    }
    (starts, merged)
}
