//! The public builder: its options, and the ways to insert.

use std::fmt;
use std::ops::ControlFlow;

use super::counts::{Counts, Repeats};
use super::entries::Inserted;
use super::keys::Records;
use super::row_log::{RowLog, Table};
use super::{REPORT_EVERY, terms};
use crate::dict::Dictionary;
use crate::dict::limits::check_key_len;
use crate::dict::options::Options;
use crate::progress::Reporter;
use crate::store::{self, Kind, Saved, recoverable};
use crate::{Error, Message, Progress, Result, Setting};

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
    rows: RowLog,
    left_out: Records,
    options: Options,
    threads: usize,
    progress: Reporter,
}

impl Default for Builder {
    fn default() -> Self {
        Self {
            counts: Counts::new(),
            rows: RowLog::default(),
            left_out: Records::default(),
            options: Options::default(),
            threads: 0,
            progress: Reporter::default(),
        }
    }
}

impl Builder {
    /// Makes every query ignore case, by Unicode simple folding.
    ///
    /// Keys that differ only in case become one key. It has the sum of their weights and the
    /// spelling of the heaviest, or of equally heavy ones the last in byte order, which prefers
    /// small letters. Keys are then ordered by their folded bytes.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { options: self.options.with(Options::CASE, ignore_case), ..self }
    }

    /// Makes every query take texts with the same NFKC form as equal, as a
    /// [set does](crate::find::Builder::normalize). Such keys become one, as they do for case.
    pub fn normalize(self, normalize: bool) -> Self {
        Self { options: self.options.with(Options::FORMS, normalize), ..self }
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
        Self { options: self.options.with(Options::ACCENTS, ignore_accents), ..self }
    }

    /// Makes every query take a run of white space and punctuation as one space, or as nothing at either
    /// end, and pass over the apostrophes `'` and `’`. Keys that are then equal become one, as they do for case.
    pub fn ignore_punctuation(self, ignore_punctuation: bool) -> Self {
        Self { options: self.options.with(Options::PUNCTUATION, ignore_punctuation), ..self }
    }

    /// Lets [`suggest`](Dictionary::suggest) also find an entry from the start of a later word of its names:
    /// a letter or digit after white space or a hyphen.
    pub fn word_starts(self, word_starts: bool) -> Self {
        Self { options: self.options.with(Options::WORD_STARTS, word_starts), ..self }
    }

    /// Makes each row that is [inserted](Self::insert_row) from now on an entry of its own, which keeps its
    /// cells. So rows with the same key stay apart.
    pub fn keep_rows(self, keep_rows: bool) -> Self {
        Self { options: self.options.with(Options::ROWS, keep_rows), ..self }
    }

    /// Sets what a key weighs that is inserted again from now on. It does not go with
    /// [`keep_rows`](Self::keep_rows), under which no row is merged with another.
    pub fn repeats(mut self, repeats: Repeats) -> Self {
        self.counts.set_repeats(repeats);
        self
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

    /// Adds a key, which is any bytes, or merges the weights if it is there already.
    ///
    /// # Errors
    ///
    /// If the sum overflows 64 bits, the key is longer than 16 MiB, there would be 2³² keys, or the
    /// system refuses the memory. The builder is then as it was.
    pub fn insert(&mut self, key: impl AsRef<[u8]>, weight: u64) -> Result<()> {
        self.counts.add(key.as_ref(), weight)
    }

    /// Adds a row of `table`. Unless [rows are kept](Self::keep_rows), this inserts its key, and adds its
    /// aliases to those that the key has.
    ///
    /// # Errors
    ///
    /// As for [`insert`](Self::insert), and if the row has no cell for its key.
    pub fn insert_row(&mut self, table: &Table, cells: &[impl AsRef<[u8]>], weight: u64) -> Result<()> {
        let cells = cells.iter().map(AsRef::as_ref);
        let key = cells.clone().nth(table.layout.key_column as usize);
        let key = key.ok_or_else(|| Error::invalid("the row has no cell for its key"))?;
        if !self.keeps_rows() {
            return self.insert_with_aliases(key, table.layout.aliases(cells), weight);
        }
        check_key_len(key)?;
        self.keep_row(table, cells, weight)
    }

    fn keep_row<'a>(
        &mut self,
        table: &Table,
        cells: impl Iterator<Item = &'a [u8]> + Clone,
        weight: u64,
    ) -> Result<()> {
        if table.layout.aliases(cells.clone()).next().is_some() {
            self.options = self.options.with(Options::ALIASES, true);
        }
        self.rows.push(table, cells, weight)
    }

    fn insert_with_aliases<'a>(
        &mut self,
        key: &'a [u8],
        aliases: impl Iterator<Item = &'a [u8]>,
        weight: u64,
    ) -> Result<()> {
        self.insert(key, weight)?;
        let names = Vec::from_iter(std::iter::once(key).chain(aliases));
        if names.len() > 1 { self.keep_row(&Table::hidden(), names.into_iter(), 0) } else { Ok(()) }
    }

    /// Adds every entry of `dictionary` with its row and its aliases, and turns on the options that it was
    /// built with. This is how a dictionary is changed without its source.
    ///
    /// ```
    /// use strawl::dict::{Dictionary, Repeats};
    ///
    /// let old = Dictionary::new([("ant", 1), ("bee", 2)])?;
    /// let mut builder = Dictionary::builder().repeats(Repeats::Last);
    /// builder.insert_dictionary(&old)?;
    /// builder.insert("bee", 7)?;
    /// builder.leave_out("ant")?;
    /// let new = builder.build()?;
    /// assert_eq!((new.len(), new.get("bee")), (1, Some(7)));
    /// # Ok::<(), strawl::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`insert`](Self::insert), and if `dictionary` is damaged.
    pub fn insert_dictionary(&mut self, dictionary: &Dictionary) -> Result<()> {
        // Otherwise the damage would be saved again, under new checksums.
        dictionary.verify()?;
        self.adopt_options(dictionary);
        let rows = &dictionary.tables().rows;
        let mut tables = vec![None; rows.layouts.len()];
        let mut entries = dictionary.iter();
        while let Some((number, entry)) = entries.next_numbered() {
            if (number as usize).is_multiple_of(REPORT_EVERY) {
                self.report("reading", number.into(), dictionary.len() as u64)?;
            }
            match rows.get(number).map(|row| row.with_key(&entry.key)) {
                None => self.insert(&entry.key, entry.weight),
                Some(row) if row.layout.is_hidden() => {
                    self.insert_with_aliases(row.key(), row.aliases(), entry.weight)
                }
                Some(row) => {
                    let table = tables[row.row.table()].get_or_insert_with(|| Table::of(row));
                    check_key_len(row.key())
                        .and_then(|()| self.keep_row(table, row.row.cells(), entry.weight))
                }
            }?;
        }
        Ok(())
    }

    /// Turns on the options that `dictionary` was built with.
    pub(crate) fn adopt_options(&mut self, dictionary: &Dictionary) {
        self.options = self.options.union(dictionary.tables().options);
    }

    /// Leaves `key` out of the dictionary, whether it is inserted before or after. It is compared as a
    /// query would be, and need not be there.
    ///
    /// # Errors
    ///
    /// If the key is longer than 16 MiB, or the system refuses the memory.
    pub fn leave_out(&mut self, key: impl AsRef<[u8]>) -> Result<()> {
        check_key_len(key.as_ref())?;
        self.left_out.push(key.as_ref(), 0)
    }

    /// Whether no key has been inserted. Rows that are kept do not count.
    #[cfg(feature = "input")]
    pub(crate) fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    pub(crate) fn keeps_rows(&self) -> bool {
        self.options.has(Options::ROWS)
    }

    /// Refuses options that do not go together.
    pub(crate) fn check_options(&self) -> Result<()> {
        if self.keeps_rows() && self.counts.repeats() != Repeats::Sum {
            let text = "{} does not go with {}, which keeps each row as an entry with its own weight";
            return Err(Error::invalid(Message::conflict(text, [Setting::Repeats, Setting::Rows])));
        }
        Ok(())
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
    /// If the weights of keys that differ only in an ignored case overflow, if an entry has more than
    /// 65,535 aliases or a name as many later words, if the system refuses the memory, or on an interruption.
    pub fn build(self) -> Result<Dictionary> {
        self.check_options()?;
        recoverable(|| self.lay_out())
    }

    fn lay_out(self) -> Result<Dictionary> {
        let Self { counts, rows, left_out, options, threads, progress } = self;
        let inserted = Inserted { options, counted: counts.finish()?, logged: rows.finish(), left_out };
        let (mut tables, keys) = inserted.into_tables(threads, &progress)?;
        if options.has(Options::WORD_STARTS | Options::ALIASES) {
            tables.terms = terms::index(&tables, keys, threads, &progress)?;
        } else {
            drop(keys);
        }
        let bytes = store::to_bytes(Kind::Dictionary, move |writer| tables.write(writer))?;
        Dictionary::from_saved(Saved::from_bytes(&bytes)?)
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Builder");
        fields.field("ignore_case", &self.options.has(Options::CASE)).finish_non_exhaustive()
    }
}
