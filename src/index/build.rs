//! Building an index: spool the documents, then sort one shard at a time.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::bits::Bits;
use super::catalog::CatalogBuilder;
use super::corpus::Index;
use super::part::{Layout, Part, shards};
use super::separated::{SEPARATOR, Separated};
use super::spool::Spool;
use super::work::{Work, work_settings};
use crate::store::{self, Buffer, Kind, Writer, recoverable};
use crate::suffix_sort::{MAX_BYTES, Sorter};
use crate::{Error, Result};

/// The memory for each byte of a shard: 5 for its text and its array, and 2 for the sort's
/// tables at their very worst.
const SORTING_COST: usize = 7;
/// A larger table of documents waits on disk, or short documents would raise the peak.
const TABLE_IN_MEMORY: usize = 1 << 20;
/// Shorter shards would save nothing, and slow every query.
const SHORTEST_SHARD: usize = if cfg!(any(test, fuzzing)) { 1 } else { 1 << 10 };

impl Index {
    /// An index of `documents`, built with the default settings.
    pub fn new(documents: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self> {
        let mut builder = Self::builder();
        documents.into_iter().try_for_each(|text| builder.add(text))?;
        builder.build()
    }

    /// A builder without documents.
    pub fn builder() -> Builder {
        Builder::default()
    }
}

/// Collects documents, then builds an [`Index`] of them. Choose the settings before adding any.
/// If adding fails in the middle of a document, the builder refuses to go on.
///
/// ```
/// let mut builder = strawl::index::Index::builder().memory(64 << 20);
/// builder.add("to be or not to be")?;
/// builder.add_named("second", "let it be")?;
/// let index = builder.build()?;
/// assert_eq!(index.count("be"), 3);
/// assert_eq!(index.document(1).unwrap().name(), Some(&b"second"[..]));
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Builder {
    work: Work,
    documents: u64,
    /// How many of the documents are sequences in upper case.
    sequences: u64,
    /// Whether a document is begun and not ended.
    unfinished: bool,
    text: Spool,
    ends: Spool,
    catalog: CatalogBuilder,
}

impl Builder {
    work_settings!();

    /// Adds a document, which may hold any bytes.
    ///
    /// # Errors
    ///
    /// If a temporary file cannot be written, if the system refuses the memory, or on an interruption.
    pub fn add(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.add_named("", text)
    }

    /// Adds a document with a name, which [`Index::document`] gives back.
    pub fn add_named(&mut self, name: impl AsRef<[u8]>, text: impl AsRef<[u8]>) -> Result<()> {
        self.begin(b"", None, name.as_ref())?;
        self.extend(text.as_ref())?;
        self.end()
    }

    /// Starts a document, which [`extend`](Self::extend) fills and [`end`](Self::end) closes.
    pub(crate) fn begin(&mut self, path: &[u8], line: Option<u64>, name: &[u8]) -> Result<()> {
        self.check_finished()?;
        self.unfinished = true;
        if self.documents == 0 {
            let budget = self.work.budget();
            self.text.limit = budget / SORTING_COST;
            for spool in self.catalog.spools().into_iter().chain([&mut self.ends]) {
                spool.limit = (budget / 64).min(TABLE_IN_MEMORY);
            }
        } else {
            self.extend(&[SEPARATOR])?;
        }
        self.catalog.add(self.documents, path, line, name)
    }

    /// Notes that one more document is a sequence in upper case.
    #[cfg(feature = "input")]
    pub(crate) fn count_sequence(&mut self) {
        self.sequences += 1;
    }

    pub(crate) fn extend(&mut self, text: &[u8]) -> Result<()> {
        let before = self.text.len();
        self.text.write(text)?;
        self.work.report_step("reading", before, self.text.len(), 0)
    }

    pub(crate) fn end(&mut self) -> Result<()> {
        self.ends.write(&self.text.len().to_le_bytes())?;
        (self.documents, self.unfinished) = (self.documents + 1, false);
        Ok(())
    }

    fn check_finished(&self) -> Result<()> {
        if self.unfinished {
            Err(Error::invalid("an earlier document was only partly added"))
        } else {
            Ok(())
        }
    }

    /// Builds the index in memory or, if it does not fit, in a temporary file.
    ///
    /// # Errors
    ///
    /// As for [`add`](Self::add), and if a document was only partly added.
    pub fn build(self) -> Result<Index> {
        recoverable(|| self.lay_out())
    }

    fn lay_out(self) -> Result<Index> {
        self.check_finished()?;
        let layout = self.layout();
        if (self.text.len() + self.ends.len()) > (self.work.budget() / SORTING_COST).min(MAX_BYTES) as u64 {
            let saved = store::temporary(&std::env::temp_dir(), Kind::Index, |writer| self.write(writer))?;
            return Index::from_saved(saved);
        }
        let (ends, catalog) = (self.ends.load()?.into(), self.catalog.load()?);
        let mut sorted = (Buffer::zeroed(0), Buffer::zeroed(0));
        sort_shards(&self.work, layout, self.text, self.ends, |text, suffixes| {
            sorted = (text, suffixes);
            Ok(())
        })?;
        let (text, suffixes) = (sorted.0.into(), sorted.1.into());
        let part = Part { layout, ends, catalog, text, suffixes, saved: None, least: Mutex::default() };
        Ok(Index::of_parts([Arc::new(part)]))
    }

    /// Builds the index straight into a file, which appears whole or not at all. That spares the copy
    /// which [`build`](Self::build) and [`Index::save`] would make.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, and as for [`build`](Self::build).
    pub fn save(self, path: impl AsRef<Path>) -> Result<()> {
        store::save(path.as_ref(), Kind::Index, |writer| self.write(writer))
    }

    /// Writes the sections that [`Part`] reads.
    pub(super) fn write(mut self, writer: &mut Writer) -> Result<()> {
        self.check_finished()?;
        let layout = self.layout();
        writer.section(&[layout])?;
        self.ends.copy_to(writer)?;
        self.catalog.spools().into_iter().try_for_each(|spool| std::mem::take(spool).copy_to(writer))?;
        writer.section::<u8>(&[])?;
        let mut written = 0;
        self.text.reader().take(self.text.len(), |chunk| {
            let before = written;
            written += chunk.len() as u64;
            self.work.report_step("writing", before, written, self.text.len())?;
            writer.append(chunk)
        })?;
        writer.section::<u32>(&[])?;
        recoverable(|| {
            sort_shards(&self.work, layout, self.text, self.ends, |_, suffixes| writer.append(&suffixes))
        })
    }

    /// As few shards as the memory allows, all of about one length.
    fn layout(&self) -> Layout {
        let longest = (self.work.budget() / SORTING_COST).clamp(SHORTEST_SHARD, MAX_BYTES) as u64;
        let len = self.text.len().max(1);
        let upper_case = (self.sequences == self.documents).into();
        Layout { shard_len: len.div_ceil(len.div_ceil(longest)), upper_case }
    }
}

/// Hands each shard's text and suffix array to `sorted`.
fn sort_shards(
    work: &Work,
    layout: Layout,
    mut spool: Spool,
    ends: Spool,
    mut sorted: impl FnMut(Buffer<u8>, Buffer<u32>) -> Result<()>,
) -> Result<()> {
    let total = spool.len();
    let mut ends = ends.reader();
    let mut next_end = if total == 0 { 0 } else { ends.value::<u64>()? as usize };
    for shard in shards(total as usize, layout.shard_len as usize) {
        let mut text = Buffer::zeroed(shard.len());
        spool.read_at(shard.start as u64, &mut text)?;
        if shard.end as u64 == total {
            // A spool that is in memory would add a sixth to the peak.
            spool = Spool::default();
        }
        let mut separators = Bits::new(shard.len());
        while next_end < shard.end {
            separators.insert(next_end - shard.start);
            next_end = ends.value::<u64>()? as usize;
        }
        let report =
            |done: usize| work.report("sorting", (shard.start + done.min(shard.len())) as u64, total);
        report(0)?;
        let mut suffixes = Buffer::zeroed(shard.len());
        let sorter = Sorter::new(work.threads()).reporting(&report);
        Separated::new(&text, &separators).sort(&sorter, &mut suffixes)?;
        sorted(text, suffixes)?;
    }
    Ok(())
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("work", &self.work).field("documents", &self.documents).finish()
    }
}
