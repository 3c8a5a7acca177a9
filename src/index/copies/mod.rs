//! Which bytes lie in a window that has a copy, exactly, in bounded memory and linear time.
//!
//! A window's *minimizer* is its short substring with the least hash. Equal windows have the same
//! one, and neighbouring windows mostly do. So the text is cut into overlapping pieces by it, as
//! k-mer counters such as KMC cut super-k-mers, and each piece is spooled to the bin that its
//! minimizer selects.
//!
//! All copies of a window meet in one bin, in text order, and a
//! bin is small enough to be searched with a hash table. Hashes only steer the work: every copy
//! is compared, and the random seeds never show in the result.

mod bin;
mod fingerprint;
mod split;

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;

use super::bits::Bits;
use super::spool::{Spool, scratch};
use super::work::Work;
use crate::suffix_sort::on_threads;
use crate::{Error, Result};
pub(crate) use bin::Mark;
use bin::Searcher;
use split::{Batch, Splitter};

/// The longest window.
const MAX_WINDOW: usize = 1 << 28;
/// With less memory than this for each thread the work would only be slower.
const LEAST_MEMORY: usize = if cfg!(any(test, fuzzing)) { 1 << 10 } else { 4 << 20 };
/// The windows of a bin whose table stays in the cache.
const BIN_WINDOWS: usize = if cfg!(any(test, fuzzing)) { 8 } else { 1 << 14 };
/// The least text that a batch should bring to each bin, to be worth a read.
const LEAST_SHARE: usize = if cfg!(any(test, fuzzing)) { 2 } else { 256 };

pub(crate) struct Copies<'a> {
    work: &'a Work,
    budget: usize,
    window: usize,
    total: usize,
    /// Of the fingerprints.
    seed: u64,
    splitter: Splitter,
    batch_len: usize,
    /// One for each thread.
    batches: Vec<Batch>,
    filling: usize,
    spool: Spool,
    /// For each batch that was spooled, where its bins start, and where the last one ends.
    directory: Vec<Vec<u64>>,
}

impl<'a> Copies<'a> {
    /// Prepares for windows of `window` bytes, at positions below `total`.
    pub(crate) fn new(window: usize, total: usize, work: &'a Work) -> Result<Self> {
        let window = window.min(total + 1);
        if window > MAX_WINDOW {
            return Err(Error::limit(format!("the minimum length may be at most {MAX_WINDOW} bytes")));
        }
        let budget = work.budget().max(LEAST_MEMORY);
        let threads = work.threads().min(budget / LEAST_MEMORY);
        // A bin's vector may have twice the room that it needs.
        let affordable = budget / 2 / threads / (2 * Splitter::growth(window) + 2);
        let batch_len = affordable.min((total / 16).max(LEAST_MEMORY / 4)).min(1 << 30).max(4 * window);
        let listable = budget / 8 / size_of::<u64>() / (total / batch_len + 1);
        let bins = (total / BIN_WINDOWS).min(batch_len / LEAST_SHARE).min(listable).clamp(1, 1 << 16);
        // In tests the hashes follow from the input, so that a failure can be repeated.
        let mut random = if cfg!(test) { Rng::with_seed((total ^ window << 16) as u64) } else { Rng::new() };
        Ok(Self {
            work,
            budget,
            window,
            total,
            seed: random.u64(..),
            splitter: Splitter::new(window, bins, random.u64(..)),
            batch_len,
            batches: (0..threads).map(|_| Batch::default()).collect(),
            filling: 0,
            spool: Spool::new(budget / 8),
            directory: Vec::new(),
        })
    }

    /// Takes the bytes at `position`. A gap since the last bytes ends a document.
    pub(crate) fn push(&mut self, mut position: usize, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            let batch = &mut self.batches[self.filling];
            let (now, later) = bytes.split_at(bytes.len().min(self.batch_len - batch.weight()));
            batch.push(position, now, self.window);
            (position, bytes) = (position + now.len(), later);
            if batch.weight() >= self.batch_len {
                let unfinished = batch.last_bytes(self.window - 1).to_vec();
                self.filling += 1;
                if self.filling == self.batches.len() {
                    self.spool_batches()?;
                    self.work.report("splitting", position as u64, self.total as u64)?;
                }
                self.batches[self.filling].push(position - unfinished.len(), &unfinished, self.window);
            }
        }
        Ok(())
    }

    fn spool_batches(&mut self) -> Result<()> {
        let batches = &mut self.batches[..std::mem::take(&mut self.filling)];
        on_threads(batches.iter_mut(), |batch| self.splitter.split(batch));
        for batch in batches {
            let mut starts = Vec::with_capacity(batch.bins.len() + 1);
            for bin in &mut batch.bins {
                starts.push(self.spool.len());
                self.spool.write(bin)?;
                // A bin that was large in one batch gives its memory back.
                let needed = bin.len();
                bin.clear();
                if bin.capacity() > 3 * needed {
                    bin.shrink_to(needed);
                }
            }
            starts.push(self.spool.len());
            self.directory.push(starts);
        }
        Ok(())
    }

    /// The positions of the bytes that lie in a window which counts.
    pub(crate) fn finish(mut self, mark: Mark) -> Result<Bits> {
        self.filling += 1;
        self.spool_batches()?;
        let threads = std::mem::take(&mut self.batches).len().min(self.splitter.bins);
        let marked = Mutex::new(Bits::within(self.total, self.budget / 4)?);
        let (next, share) = (AtomicUsize::new(0), self.budget / 4 / threads);
        let search = |_| -> Result<()> {
            let mut searcher = Searcher::new(self.window, self.seed, mark, share, &marked);
            let mut room = scratch(0, 0)?;
            loop {
                let bin = next.fetch_add(1, Ordering::Relaxed);
                if bin >= self.splitter.bins {
                    return Ok(());
                }
                let size = |starts: &Vec<u64>| (starts[bin + 1] - starts[bin]) as usize;
                let len = self.directory.iter().map(size).sum();
                if room.len() < len || room.len() > share {
                    drop(room);
                    room = scratch(len, share)?;
                }
                let mut filled = 0;
                for starts in &self.directory {
                    self.spool.read_at(starts[bin], &mut room[filled..][..size(starts)])?;
                    filled += size(starts);
                }
                let report = || self.work.report("comparing", bin as u64, self.splitter.bins as u64);
                searcher.search(&room[..len], report)?;
            }
        };
        let stop_others = |_: &Error| next.store(self.splitter.bins, Ordering::Relaxed);
        on_threads(0..threads, |thread| search(thread).inspect_err(stop_others))
            .into_iter()
            .collect::<Result<()>>()?;
        Ok(marked.into_inner().expect("no worker panicked"))
    }
}
