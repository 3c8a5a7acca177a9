//! From keys in any order to a dictionary.

use std::fmt;
use std::ops::ControlFlow;

use super::counts::{Counts, overflow};
use super::dictionary::Header;
use super::endings::Endings;
use super::ignored::{Ignored, VERSION_WITH_FORMS};
use super::keys::Records;
use super::limits::MAX_KEY_LEN;
use super::minimize::DawgBuilder;
use super::{Dictionary, spellings, weights};
use crate::progress::Reporter;
use crate::store::{self, Kind, Room, Saved, collected, recoverable};
use crate::{Error, Progress, Result};

/// The number of keys between two reports of progress.
const REPORT_EVERY: usize = 1 << 16;

impl Dictionary {
    /// A dictionary of keys and weights, in any order. The weights of a repeated key add up.
    ///
    /// # Errors
    ///
    /// As for [`Builder::insert`].
    pub fn new(entries: impl IntoIterator<Item = (impl AsRef<[u8]>, u64)>) -> Result<Self> {
        let mut builder = Self::builder();
        entries.into_iter().try_for_each(|(key, weight)| builder.insert(key, weight))?;
        builder.build()
    }

    /// A builder without keys.
    pub fn builder() -> Builder {
        Builder::default()
    }
}

/// Collects keys and weights for a [`Dictionary`]. It holds each distinct key once.
///
/// ```
/// let mut builder = strawl::dict::Dictionary::builder().ignore_case(true);
/// builder.insert("Paris", 9)?;
/// builder.insert("PARIS", 1)?;
/// let paris = builder.build()?.entry("paris").unwrap();
/// assert_eq!((paris.key(), paris.weight()), (&b"Paris"[..], 10));
/// # Ok::<(), strawl::Error>(())
/// ```
#[must_use]
pub struct Builder {
    counts: Counts,
    ignored: Ignored,
    threads: usize,
    progress: Reporter,
}

impl Default for Builder {
    fn default() -> Self {
        Self { counts: Counts::new(), ignored: Ignored::default(), threads: 0, progress: Reporter::default() }
    }
}

impl Builder {
    /// Makes every query ignore case, by Unicode simple folding.
    ///
    /// Keys that differ only in case become one key. It has the sum of their weights and the
    /// spelling of the heaviest, or of equally heavy ones the last in byte order, which prefers
    /// small letters. Keys are then ordered by their folded bytes.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { ignored: self.ignored.with(Ignored::CASE, ignore_case), ..self }
    }

    /// Makes every query take texts with the same NFKC form as equal, as a
    /// [set does](crate::find::Builder::normalize). Such keys become one, as they do for case.
    pub fn normalize(self, normalize: bool) -> Self {
        Self { ignored: self.ignored.with(Ignored::FORMS, normalize), ..self }
    }

    /// Normalizes, and makes every query [ignore accents](crate::find::Builder::ignore_accents).
    ///
    /// ```
    /// let mut builder = strawl::dict::Dictionary::builder().ignore_accents(true).ignore_case(true);
    /// builder.insert("José", 1)?;
    /// assert_eq!(builder.build()?.complete("jose", 10)[0].key(), "José".as_bytes());
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn ignore_accents(self, ignore_accents: bool) -> Self {
        Self { ignored: self.ignored.with(Ignored::ACCENTS, ignore_accents), ..self }
    }

    /// Sorts with this many threads; 0, the default, means one for each core. The dictionary's
    /// bytes are the same for any number.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Calls `on_progress` now and then with the [`Progress`]. It may stop the work.
    pub fn on_progress(
        self,
        on_progress: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { progress: Reporter::new(on_progress), ..self }
    }

    /// Adds a key, which is any bytes, or adds to its weight if it is there already.
    ///
    /// # Errors
    ///
    /// If the sum overflows 64 bits, the key is longer than 16 MiB, there would be 2³² keys, or the
    /// system refuses the memory. The builder is then as it was.
    pub fn insert(&mut self, key: impl AsRef<[u8]>, weight: u64) -> Result<()> {
        self.counts.add(key.as_ref(), weight)
    }

    /// Inserts words, given as starts and ends in `text`, with weight 1. An error comes with the start.
    #[cfg(feature = "input")]
    pub(crate) fn insert_words(
        &mut self,
        text: &[u8],
        words: &[[u32; 2]],
    ) -> Result<(), (usize, crate::Error)> {
        self.counts.add_words(text, words)
    }

    pub(crate) fn report(&self, stage: &'static str, done: u64, total: u64) -> Result<()> {
        self.progress.report(stage, done, total)
    }

    /// Builds the dictionary.
    ///
    /// # Errors
    ///
    /// If the weights of keys that differ only in an ignored case overflow, if the system refuses the
    /// memory, or on an interruption.
    pub fn build(self) -> Result<Dictionary> {
        recoverable(|| self.lay_out())
    }

    fn lay_out(mut self) -> Result<Dictionary> {
        let mut keys = std::mem::replace(&mut self.counts, Counts::new()).into_records();
        let mut spellings = spellings::Encoder::new();
        self.report("sorting", 0, 0)?;
        if self.ignored.is_nothing() {
            keys.sort(self.threads);
        } else {
            keys = self.fold(&keys, &mut spellings)?;
        }
        let (trie, root) = self.minimize(&keys)?;
        let len = keys.records.len() as u32;
        let weights = weights::encode(collected(keys.records.iter().map(|record| record.value)));
        drop(keys);

        let (mask_starts, mask_bits, masks) = spellings.finish();
        let header = Header {
            root: root as u64,
            least_weight: weights.least,
            keys: len,
            ignored: self.ignored,
            weight_bits: weights.bits,
            mask_bits,
        };
        let bytes = store::to_bytes(Kind::Dictionary, move |writer| {
            if header.ignored.normalizes() {
                writer.set_version(VERSION_WITH_FORMS);
            }
            writer.section(&[header])?;
            writer.section(&trie)?;
            drop(trie);
            writer.section(&weights.excesses)?;
            writer.section(&weights.orders)?;
            writer.section(&mask_starts)?;
            writer.section(&masks)
        })?;
        Dictionary::from_saved(Saved::from_bytes(&bytes)?)
    }

    /// The distinct folded keys in order, with their weights. Their spellings go to `spellings`.
    fn fold(&self, spelled: &Records, spellings: &mut spellings::Encoder) -> Result<Records> {
        // Until they are merged, a folded record's value is the index of its spelling.
        let (mut folded, mut key) = (Records::default(), Vec::new());
        for (record, index) in spelled.records.iter().zip(0..) {
            key.clear();
            self.ignored.fold_into(spelled.key(record), &mut key);
            if self.ignored.normalizes() && key.len() > MAX_KEY_LEN {
                return Err(Error::limit(format!(
                    "a normalised key of {} bytes; the limit is {MAX_KEY_LEN}",
                    key.len()
                )));
            }
            folded.push(&key, index)?;
        }
        folded.sort(self.threads);

        let mut merged = Vec::new();
        for group in folded.records.chunk_by(|left, right| folded.key(left) == folded.key(right)) {
            if merged.len() % REPORT_EVERY == 0 {
                self.report("folding", merged.len() as u64, folded.records.len() as u64)?;
            }
            let variants = || group.iter().map(|record| &spelled.records[record.value as usize]);
            let heaviest = variants().max_by_key(|variant| (variant.value, spelled.key(variant)));
            let spelling = spelled.key(heaviest.expect("a group is not empty"));
            let sum = variants().try_fold(0u64, |sum, variant| sum.checked_add(variant.value));
            let mut record = group[0];
            record.value = sum.ok_or_else(|| overflow(spelling))?;
            merged.make_room(1);
            merged.push(record);
            if self.ignored.normalizes() {
                spellings.push_whole(spelling, folded.key(&group[0]));
            } else {
                spellings.push(spelling);
            }
        }
        folded.records = merged;
        Ok(folded)
    }

    fn minimize(&self, keys: &Records) -> Result<(Vec<u8>, usize)> {
        let mut dawg = DawgBuilder::new(keys.records.len(), Endings::of(keys));
        for (rank, record) in keys.records.iter().enumerate() {
            if rank % REPORT_EVERY == 0 {
                self.report("building", rank as u64, keys.records.len() as u64)?;
            }
            keys.prefetch(rank + 8);
            dawg.add(keys.key(record), keys.records.get(rank + 1).map_or(&[], |next| keys.key(next)));
        }
        Ok(dawg.finish())
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Builder");
        fields
            .field("keys", &self.counts.len())
            .field("ignore_case", &self.ignored.has(Ignored::CASE))
            .finish_non_exhaustive()
    }
}
