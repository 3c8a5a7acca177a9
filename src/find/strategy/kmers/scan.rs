//! Finding the K-mers that start in one block.

use std::ops::Range;

use super::table::{KmerTable, filed};
use crate::find::dna::Strand;
use crate::find::dna::planes::{Bases, Planes};
use crate::find::engine::{BATCH, HashBatch};
use crate::find::engine::{Block, Hit};
use crate::find::semantics::Detail;
use crate::simd::{Isa, Kernel, Level, find_byte};
use crate::store::prefetch;

/// The samples whose K-mers are looked up together.
const LOOKUPS: usize = 16;

/// The memory that searches reuse. Positions count from the block's first start.
#[derive(Default)]
pub(crate) struct KmerWorkspace {
    planes: Planes,
    hashes: HashBatch,
    /// For each sample that has passed the filter, the first of the starts that it stands for.
    passed: Vec<u32>,
    firsts: Vec<u32>,
    /// A start, the hash of its K-mer, and whether that is of the reverse complement.
    lookups: Vec<(u32, u64, bool)>,
}

impl KmerTable {
    /// Appends the K-mers that `accept` takes, in order. With a `terminator`, one in each line will do,
    /// and there are no details.
    pub(crate) fn scan_block(
        &self,
        (block, level): (&Block, Level),
        terminator: Option<u8>,
        accept: &dyn Fn(&Hit) -> bool,
        workspace: &mut KmerWorkspace,
        (hits, details): (&mut Vec<Hit>, &mut Vec<Detail>),
    ) {
        let KmerWorkspace { planes, hashes, passed, firsts, lookups } = workspace;
        let text = block.text().get(block.starts.start..).unwrap_or_default();
        let starts = block.starts.len().min((text.len() + 1).saturating_sub(self.shape.len as usize));
        planes.clear();
        planes.append(text, level);
        let bases = planes.finish();
        level.run(SampleQmers { table: self, bases, starts, hashes, passed });
        let mut look_up = |samples: &[u32], hits: &mut Vec<Hit>, details: &mut Vec<Detail>| {
            let origin = block.starts.start as u32;
            level.run(LookUpKmers {
                table: self,
                bases,
                starts,
                origin,
                samples,
                accept,
                lookups,
                hits,
                details,
            });
        };
        let Some(terminator) = terminator else { return look_up(passed, hits, details) };

        // Most lines that have a K-mer have one at their first sample, so the others wait for its answer.
        let stride = self.shape.stride - 1;
        let rest_of_line = |at: u32| -> Range<u32> {
            at..find_byte(terminator, &text[at as usize..]).map_or(u32::MAX, |len| at + len as u32)
        };
        let mut line = 0..0;
        firsts.clear();
        passed.retain(|&first| {
            let is_first = !line.contains(&(first + stride));
            if is_first {
                line = rest_of_line(first + stride);
                firsts.push(first);
            }
            !is_first
        });
        look_up(firsts, hits, details);
        let mut found = hits.iter().map(|hit| hit.start - block.starts.start as u32).peekable();
        line = 0..0;
        passed.retain(|&first| {
            while let Some(start) = found.next_if(|&start| start <= first + stride) {
                line = if line.contains(&start) { line.clone() } else { rest_of_line(start) };
            }
            !line.contains(&(first + stride))
        });
        look_up(passed, hits, details);
        hits.sort_by_key(|hit| hit.start);
        details.clear();
    }
}

/// Lists the samples whose q-mers may be in the reference.
struct SampleQmers<'a> {
    table: &'a KmerTable,
    bases: Bases<'a>,
    starts: usize,
    hashes: &'a mut HashBatch,
    passed: &'a mut Vec<u32>,
}

impl Kernel for SampleQmers<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self { table: KmerTable { shape, filter, .. }, bases, starts, hashes, passed } = self;
        let (stride, len, strand) = (shape.stride as usize, shape.sampled_len(), shape.strand());
        passed.clear();
        let mut firsts = [0; BATCH];
        for batch in (0..starts).step_by(BATCH * stride) {
            let (slots, mut count) = (hashes.hashes.as_flattened_mut(), 0);
            for first in (batch..starts.min(batch + BATCH * stride)).step_by(stride) {
                let (qmer, is_bases) = bases.get(first + stride - 1, len);
                (slots[count % BATCH], firsts[count % BATCH]) =
                    ((filed(qmer, len, strand).0 >> 32) as u32, first as u32);
                count += usize::from(is_bases);
            }
            filter.filter_batch(isa, hashes, count);
            passed.extend(hashes.passed.before(count).iter().map(|&index| firsts[index as usize]));
        }
    }
}

/// Looks up the K-mers that some samples stand for. Each pass asks for the memory that the next reads.
struct LookUpKmers<'a> {
    table: &'a KmerTable,
    bases: Bases<'a>,
    starts: usize,
    origin: u32,
    samples: &'a [u32],
    accept: &'a dyn Fn(&Hit) -> bool,
    lookups: &'a mut Vec<(u32, u64, bool)>,
    hits: &'a mut Vec<Hit>,
    details: &'a mut Vec<Detail>,
}

impl Kernel for LookUpKmers<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, _: I) {
        let Self { table, bases, starts, origin, samples, accept, lookups, hits, details } = self;
        let (len, stride, strand) =
            (table.shape.len as usize, table.shape.stride as usize, table.shape.strand());
        for samples in samples.chunks(LOOKUPS) {
            lookups.clear();
            for &first in samples {
                for start in first as usize..starts.min(first as usize + stride) {
                    if let (kmer, true) = bases.get(start, len) {
                        let (hash, is_reversed) = filed(kmer, len, strand);
                        prefetch(&table.buckets, table.shape.bucket(hash));
                        lookups.push((start as u32, hash, is_reversed));
                    }
                }
            }
            for &(_, hash, _) in &*lookups {
                let places = table.places(hash);
                prefetch(&table.entries, places.start);
                prefetch(&table.entries, places.end.wrapping_sub(1));
            }
            for &(start, hash, is_reversed) in &*lookups {
                let Some((id, was_reversed)) = table.find(hash) else { continue };
                let (hit, kmer) =
                    (Hit { start: origin + start, len: len as u32, id }, bases.get(start as usize, len).0);
                if accept(&hit) {
                    hits.push(hit);
                    details.push(Detail::new(0, is_reversed != was_reversed));
                    // A palindrome is on both strands.
                    if strand == Strand::Both && kmer == kmer.reverse_complement(len) && accept(&hit) {
                        hits.push(hit);
                        details.push(Detail::new(0, true));
                    }
                }
            }
        }
    }
}
