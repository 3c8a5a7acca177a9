//! The table of K-mers: a hash table whose buckets lie end to end, without a free slot.
//!
//! The hash can be undone, and its top bits choose the bucket. An entry need not hold those (Knuth's
//! quotienting), which leaves room for the K-mer's strand and the number of its sequence.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::find::dna::Strand;
use crate::find::dna::planes::Kmer;
use crate::find::engine::Bloom;
use crate::store::Array;

/// The longest K-mer that fits in a number.
pub(super) const LONGEST: usize = 32;

/// An odd number, from the golden ratio, and its inverse modulo 2⁶⁴.
const FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;
const INVERSE: u64 = 0xF1DE_83E1_9937_733D;
const _: () = assert!(FACTOR.wrapping_mul(INVERSE) == 1);

/// A saved set stores it in this layout.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Shape {
    pub len: u32,
    /// The text is sampled at positions this far apart.
    pub(super) stride: u32,
    /// The bits of a hash that choose the bucket.
    pub(super) bucket_bits: u32,
    /// The code of the [`Strand`].
    pub(super) strand: u32,
    /// 1 if an entry has the number of its sequence.
    pub(super) has_sequences: u32,
}

impl Shape {
    pub(crate) fn is_valid(&self, buckets: usize) -> bool {
        (1..=LONGEST as u32).contains(&self.len)
            && (1..=self.len).contains(&self.stride)
            && (1..32).contains(&self.bucket_bits)
            && buckets == (1 << self.bucket_bits) + 1
    }

    #[inline(always)]
    pub(crate) fn strand(&self) -> Strand {
        Strand::from_code(self.strand).unwrap_or_default()
    }

    /// The length of the q-mers in the filter.
    #[inline(always)]
    pub(super) fn sampled_len(&self) -> usize {
        (self.len - self.stride + 1) as usize
    }

    #[inline(always)]
    pub(super) fn bucket(&self, hash: u64) -> usize {
        (hash >> (64 - self.bucket_bits)) as usize
    }
}

/// The hash that some letters are filed under, and whether it is that of their reverse complement.
/// `strand` says which of the two may be meant.
#[inline(always)]
pub(super) fn filed(kmer: Kmer, len: usize, strand: Strand) -> (u64, bool) {
    let reverse = kmer.reverse_complement(len);
    let is_reversed = strand == Strand::Reverse || strand == Strand::Both && reverse < kmer;
    let product = std::hint::select_unpredictable(is_reversed, reverse, kmer).0.wrapping_mul(FACTOR);
    ((product ^ product >> 32).wrapping_mul(FACTOR), is_reversed)
}

/// A K-mer's number is the place of its entry.
pub(crate) struct KmerTable {
    pub shape: Shape,
    pub filter: Bloom,
    /// Bucket `b` is `entries[buckets[b]..buckets[b + 1]]`.
    pub buckets: Array<u32>,
    /// The rest of the hash, and in the place of the bucket's bits the number of the sequence, and last
    /// whether the reference has the reverse complement of what was hashed.
    pub entries: Array<u64>,
}

impl KmerTable {
    #[inline(always)]
    pub(super) fn places(&self, hash: u64) -> Range<usize> {
        let bucket = self.shape.bucket(hash);
        self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize
    }

    /// The number of the K-mer with this hash, and the last bit of its entry.
    #[inline(always)]
    pub(super) fn find(&self, hash: u64) -> Option<(u32, bool)> {
        let (places, bits) = (self.places(hash), self.shape.bucket_bits);
        let bucket = self.entries.get(places.clone())?;
        let at = bucket.iter().position(|entry| (entry ^ hash << bits) >> bits == 0)?;
        Some(((places.start + at) as u32, bucket[at] & 1 == 1))
    }

    /// K-mer `number` as the reference has it.
    pub(crate) fn letters(&self, number: usize) -> Option<Vec<u8>> {
        let (entry, bits, len) =
            (*self.entries.get(number)?, self.shape.bucket_bits, self.shape.len as usize);
        let bucket = self.buckets.partition_point(|&start| start as usize <= number).saturating_sub(1);
        let mixed = ((bucket as u64) << (64 - bits) | entry >> bits).wrapping_mul(INVERSE);
        let kmer = Kmer((mixed ^ mixed >> 32).wrapping_mul(INVERSE));
        Some(if entry & 1 == 1 { kmer.reverse_complement(len) } else { kmer }.letters(len))
    }

    /// The number of the first named sequence that has K-mer `number`, if that is known.
    pub(crate) fn sequence(&self, number: usize) -> Option<usize> {
        let entry = self.entries.get(number).filter(|_| self.shape.has_sequences == 1)?;
        Some(((entry & !(u64::MAX << self.shape.bucket_bits)) >> 1) as usize)
    }
}
