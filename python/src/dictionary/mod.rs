//! `strawl.Dictionary`.

mod build;
mod suggest;

use std::path::PathBuf;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyType;
use strawl::dict::{self, Correction, Entry};
use strawl::input::weights::Weights;

use crate::batch;
use crate::errors::OrRaise;
use crate::files::{self, Column, Paths, Reduced};
use crate::results::list;
use crate::text::{Positions, Text, View, to_python, to_str};
use crate::work::{self, Stop, Threads};
use build::{Columns, Options};
use suggest::Filters;

/// Keys with weights: lookup, completion, search as you type and spelling correction from one file.
///
/// `entries` maps keys to weights, or is an iterable of `(key, weight)` pairs and of keys, which
/// weigh 1. A weight is a whole number from 0 to 2**64 - 1. `weights` says what a repeated key
/// weighs: the "sum" of its weights, their "max", or the "last".
///
/// Keys come back as `str` for a `str` query, and as `bytes` for any other.
///
/// >>> Dictionary({"tea": 5, "ten": 9, "toe": 1}).complete("te")
/// [('ten', 9), ('tea', 5)]
#[pyclass(module = "strawl", frozen, weakref)]
pub struct Dictionary {
    native: dict::Dictionary,
    filters: Filters,
}

impl From<dict::Dictionary> for Dictionary {
    fn from(native: dict::Dictionary) -> Self {
        Self { native, filters: Filters::default() }
    }
}

/// The iterator over a dictionary's keys or items.
#[pyclass(module = "strawl")]
pub struct DictionaryIterator {
    entries: dict::Entries,
    as_str: bool,
    with_weights: bool,
}

#[pymethods]
impl DictionaryIterator {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let Some(entry) = self.entries.next() else { return Ok(None) };
        let key = to_python(py, View { bytes: entry.key(), is_str: self.as_str })?;
        if self.with_weights { (key, entry.weight()).into_bound_py_any(py).map(Some) } else { Ok(Some(key)) }
    }
}

fn pairs<'py>(py: Python<'py>, query: &Text<'_>, entries: Vec<Entry>) -> PyResult<Bound<'py, PyAny>> {
    list(py, entries, |entry| Ok((query.view().same_kind(py, entry.key())?, entry.weight())))
}

impl Dictionary {
    /// Runs a search whose cost grows with `limit`, where `None` is no limit.
    fn search<T: Send + 'static>(
        &self,
        py: Python<'_>,
        query: &Text<'_>,
        limit: Option<usize>,
        search: impl FnOnce(&dict::Dictionary, &[u8], usize) -> strawl::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let dictionary = self.native.clone();
        let query = query.bytes().to_vec();
        let limit = limit.unwrap_or(usize::MAX);
        let cost = limit.min(self.native.len()).saturating_mul(256);
        work::run_or_abandon(py, cost, move || search(&dictionary, &query, limit))?.or_raise()
    }

    fn correction(&self, py: Python<'_>, text: &Text<'_>) -> PyResult<Correction> {
        let text = text.bytes();
        py.detach(|| self.native.correct(text)).or_raise()
    }
}

#[pymethods]
impl Dictionary {
    #[new]
    #[pyo3(signature = (entries, *, ignore_case=false, normalize=false, ignore_accents=false,
        ignore_punctuation=false, word_starts=false, weights="sum", threads=None))]
    #[expect(clippy::too_many_arguments, reason = "keyword arguments")]
    fn new(
        entries: &Bound<'_, PyAny>,
        ignore_case: bool,
        normalize: bool,
        ignore_accents: bool,
        ignore_punctuation: bool,
        word_starts: bool,
        weights: &str,
        threads: Option<isize>,
    ) -> PyResult<Self> {
        let options = Options { ignore_case, normalize, ignore_accents, ignore_punctuation, word_starts };
        let stop = Stop::default();
        let mut builder = options.builder(Threads::new(threads)?, &stop).repeats(weights.parse().or_raise()?);
        build::insert_entries(&mut builder, entries)?;
        stop.watch(entries.py(), || builder.build().map(Self::from).or_raise())
    }

    /// A dictionary with an entry for each row of a data frame, or each mapping of an iterable.
    ///
    /// `column` holds the keys. The cells are kept as text, for `suggest` to return and to filter by.
    /// A cell of `alias_column` is a list of other names, or has `alias_separator` between them.
    #[classmethod]
    #[pyo3(signature = (rows, column, *, weight_column=None, alias_column=None, alias_separator="|",
        ignore_case=false, normalize=false, ignore_accents=false, ignore_punctuation=false,
        word_starts=false, threads=None))]
    #[expect(clippy::too_many_arguments, reason = "keyword arguments")]
    fn from_rows(
        class: &Bound<'_, PyType>,
        rows: &Bound<'_, PyAny>,
        column: &str,
        weight_column: Option<&str>,
        alias_column: Option<&str>,
        alias_separator: &str,
        ignore_case: bool,
        normalize: bool,
        ignore_accents: bool,
        ignore_punctuation: bool,
        word_starts: bool,
        threads: Option<isize>,
    ) -> PyResult<Self> {
        let options = Options { ignore_case, normalize, ignore_accents, ignore_punctuation, word_starts };
        let columns = Columns { key: column, weight: weight_column, aliases: alias_column, alias_separator };
        let stop = Stop::default();
        let mut builder = options.builder(Threads::new(threads)?, &stop).keep_rows(true);
        build::insert_rows(&mut builder, rows, &columns)?;
        stop.watch(class.py(), || builder.build().map(Self::from).or_raise())
    }

    /// A dictionary of files, read as `strawl dict build` reads them. Saved dictionaries may be among them.
    ///
    /// `format` is "auto", "list", "tsv", "csv", "word-count", "uniq-c", "columns", "jieba",
    /// "hunspell", "json", or "text" to count the words of running text. A column is named, or
    /// numbered from 1. With `keep_rows`, each row is an entry of its own, as in `from_rows`.
    /// The keys in `without` are left out.
    #[classmethod]
    #[pyo3(signature = (paths, *, format="auto", column=None, weight_column=None, alias_column=None,
        alias_separator="|", keep_rows=false, encoding=None, ignore_case=false, normalize=false,
        ignore_accents=false, ignore_punctuation=false, word_starts=false, weights="sum", without=None,
        threads=None))]
    #[expect(clippy::too_many_arguments, reason = "keyword arguments")]
    fn from_files(
        class: &Bound<'_, PyType>,
        paths: Paths,
        format: &str,
        column: Option<Column>,
        weight_column: Option<Column>,
        alias_column: Option<Column>,
        alias_separator: &str,
        keep_rows: bool,
        encoding: Option<&str>,
        ignore_case: bool,
        normalize: bool,
        ignore_accents: bool,
        ignore_punctuation: bool,
        word_starts: bool,
        weights: &str,
        without: Option<&Bound<'_, PyAny>>,
        threads: Option<isize>,
    ) -> PyResult<Self> {
        let options = Options { ignore_case, normalize, ignore_accents, ignore_punctuation, word_starts };
        let threads = Threads::new(threads)?;
        let without = build::keys(without)?;
        files::read(class.py(), encoding, |reading, stop| {
            let mut files =
                Weights::new(paths.0).options(reading.threads(threads.get())).format(format.parse()?);
            if let Some(Column(column)) = column {
                files = files.column(&column)?;
            }
            if let Some(Column(column)) = weight_column {
                files = files.weight_column(&column)?;
            }
            if let Some(Column(column)) = alias_column {
                files = files.alias_column(&column, alias_separator)?;
            }
            let mut builder = options.builder(threads, stop).keep_rows(keep_rows).repeats(weights.parse()?);
            without.iter().try_for_each(|key| builder.leave_out(key))?;
            files.build(builder).map(Self::from)
        })
    }

    /// A new dictionary with the same options, which also has `entries` and lacks the keys in `without`.
    ///
    /// `entries` is what the constructor takes, or another dictionary, such as one of new rows.
    #[pyo3(signature = (entries=None, *, without=None, weights="sum", threads=None))]
    fn updated(
        &self,
        py: Python<'_>,
        entries: Option<&Bound<'_, PyAny>>,
        without: Option<&Bound<'_, PyAny>>,
        weights: &str,
        threads: Option<isize>,
    ) -> PyResult<Self> {
        let stop = Stop::default();
        let mut builder =
            Options::default().builder(Threads::new(threads)?, &stop).repeats(weights.parse().or_raise()?);
        build::keys(without)?.iter().try_for_each(|key| builder.leave_out(key)).or_raise()?;
        stop.watch(py, || builder.insert_dictionary(&self.native).or_raise())?;
        if let Some(entries) = entries {
            match entries.cast::<Self>().map(Bound::get) {
                Ok(other) => stop.watch(py, || builder.insert_dictionary(&other.native).or_raise())?,
                Err(_) => build::insert_entries(&mut builder, entries)?,
            }
        }
        stop.watch(py, || builder.build().map(Self::from).or_raise())
    }

    /// The `limit` best entries for what has been typed so far.
    ///
    /// Each is a `dict` of `key`, `distance`, `weight`, the name or alias that `matched`, and its `row` or
    /// `None`. Unless `distance` is given, no edit is allowed below three characters, one up to five,
    /// and two from six on. `where` maps columns to the cell that a row must have, or to a list of such.
    #[pyo3(signature = (text, limit=Some(10), *, distance=None, r#where=None))]
    #[pyo3(text_signature = "($self, text, limit=10, *, distance=None, where=None)")]
    fn suggest<'py>(
        &self,
        py: Python<'py>,
        text: Text<'_>,
        limit: Option<usize>,
        distance: Option<usize>,
        r#where: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let mut suggester = match r#where {
            Some(given) => self.filters.suggester(&self.native, build::conditions(given)?).or_raise()?,
            None => self.native.suggester(),
        };
        if let Some(distance) = distance {
            suggester = suggester.distance(distance).or_raise()?;
        }
        let found = self.search(py, &text, limit, move |_, text, limit| suggester.suggest(text, limit))?;
        list(py, found, |found| suggest::to_dict(py, text.view(), &found))
    }

    /// The likeliest reading of a whole query, in which words may be replaced, split or joined.
    fn correct<'py>(&self, py: Python<'py>, text: Text<'_>) -> PyResult<Bound<'py, PyAny>> {
        text.view().same_kind(py, self.correction(py, &text)?.text())
    }

    /// The changes that `correct` makes, as `(start, end, replacement)`.
    fn corrections<'py>(&self, py: Python<'py>, text: Text<'_>) -> PyResult<Bound<'py, PyAny>> {
        let mut positions = Positions::new(text.view());
        list(py, self.correction(py, &text)?.changes(), |change| {
            let start = positions.at(change.range().start);
            let end = positions.at(change.range().end);
            Ok((start, end, text.view().same_kind(py, change.replacement())?))
        })
    }

    /// The weight of `key`, or else `default`.
    #[pyo3(signature = (key, default=None))]
    fn get(&self, py: Python<'_>, key: Text<'_>, default: Option<Py<PyAny>>) -> PyResult<Option<Py<PyAny>>> {
        self.native.get(key.bytes()).map_or(Ok(default), |weight| weight.into_py_any(py).map(Some))
    }

    /// The weight of each key of a list or a column, on all cores. An absent key gives null.
    #[pyo3(signature = (keys, *, threads=None))]
    fn get_many<'py>(&self, keys: &Bound<'py, PyAny>, threads: Option<isize>) -> PyResult<Bound<'py, PyAny>> {
        batch::with(keys, threads, |batch| batch.scalars(|row| Ok(self.native.get(row.text.bytes))))
    }

    /// The number of keys that begin with `prefix`.
    fn count(&self, prefix: Text<'_>) -> u64 {
        self.native.count(prefix.bytes())
    }

    /// The `limit` heaviest keys that begin with `prefix`, as `(key, weight)`.
    ///
    /// `distance` allows up to 3 edits in the prefix. `nearest` shortens it until it has a
    /// completion. With `transpositions`, swapping two neighbours is one edit.
    #[pyo3(signature = (prefix, limit=Some(10), *, distance=0, nearest=false, transpositions=false))]
    #[pyo3(text_signature = "($self, prefix, limit=10, *, distance=0, nearest=False, transpositions=False)")]
    fn complete<'py>(
        &self,
        py: Python<'py>,
        prefix: Text<'_>,
        limit: Option<usize>,
        distance: usize,
        nearest: bool,
        transpositions: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        if nearest && distance > 0 {
            return Err(PyValueError::new_err("give either distance or nearest"));
        }
        let entries = self.search(py, &prefix, limit, move |dictionary, prefix, limit| match distance {
            0 if nearest => Ok(dictionary.complete_nearest(prefix, limit)),
            0 => Ok(dictionary.complete(prefix, limit)),
            _ => dictionary.with_transpositions(transpositions).complete_fuzzy(prefix, distance, limit),
        })?;
        pairs(py, &prefix, entries)
    }

    /// The `limit` best keys at most `distance` edits from `word`, as `(key, distance, weight)`.
    ///
    /// They are ordered by distance, then by weight, then by key. `distance` is at most 3. With
    /// `transpositions`, swapping two neighbours is one edit.
    #[pyo3(signature = (word, distance=2, limit=Some(10), *, transpositions=false))]
    #[pyo3(text_signature = "($self, word, distance=2, limit=10, *, transpositions=False)")]
    fn fuzzy<'py>(
        &self,
        py: Python<'py>,
        word: Text<'_>,
        distance: usize,
        limit: Option<usize>,
        transpositions: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let found = self.search(py, &word, limit, move |dictionary, word, limit| {
            dictionary.with_transpositions(transpositions).fuzzy(word, distance, limit)
        })?;
        list(py, found, |near| Ok((word.view().same_kind(py, near.key())?, near.distance(), near.weight())))
    }

    /// The keys that `text` begins with, shortest first, as `(key, weight)`.
    fn prefixes<'py>(&self, py: Python<'py>, text: Text<'_>) -> PyResult<Bound<'py, PyAny>> {
        pairs(py, &text, self.native.prefixes(text.bytes()))
    }

    /// Iterates over `(key, weight)` for the keys that begin with `prefix`, in byte order.
    #[pyo3(signature = (prefix=None))]
    fn items(&self, prefix: Option<Text<'_>>) -> DictionaryIterator {
        let prefix = prefix.as_ref().map_or(View { bytes: b"", is_str: true }, Text::view);
        DictionaryIterator {
            entries: self.native.list(prefix.bytes),
            as_str: prefix.is_str,
            with_weights: true,
        }
    }

    /// Each key that begins the next key, with that one. None do if the keys are a prefix code.
    fn conflicts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let found: Vec<_> = work::run(py, self.native.len().saturating_mul(16), |stop| {
            self.native.conflicts().map(|pair| stop.check().map(|()| pair)).collect()
        })?;
        list(py, found, |(entry, next)| Ok((to_str(py, entry.key())?, to_str(py, next.key())?)))
    }

    /// Whether case is ignored.
    #[getter]
    fn ignore_case(&self) -> bool {
        self.native.ignores_case()
    }

    /// Whether texts with the same NFKC form are equal.
    #[getter]
    fn normalize(&self) -> bool {
        self.native.normalizes()
    }

    /// Whether accents are ignored.
    #[getter]
    fn ignore_accents(&self) -> bool {
        self.native.ignores_accents()
    }

    /// Whether a run of white space and punctuation is taken as one space.
    #[getter]
    fn ignore_punctuation(&self) -> bool {
        self.native.ignores_punctuation()
    }

    /// Whether `suggest` also finds an entry from the start of a later word.
    #[getter]
    fn word_starts(&self) -> bool {
        self.native.has_word_starts()
    }

    /// Whether each row is an entry of its own.
    #[getter]
    fn keep_rows(&self) -> bool {
        self.native.keeps_rows()
    }

    /// Writes the file that `strawl dict build` writes, whole or not at all.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.native.save(path)).or_raise()
    }

    /// Maps a saved dictionary, in the same time at any size. Processes share its memory.
    #[classmethod]
    fn open(class: &Bound<'_, PyType>, path: PathBuf) -> PyResult<Self> {
        class.py().detach(|| dict::Dictionary::open(path)).map(Self::from).or_raise()
    }

    /// Checks every byte of the file that was opened, and raises `ValueError` if it is damaged.
    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        files::verify(py, &self.native, dict::Dictionary::verify)
    }

    #[classmethod]
    fn _unpickle(class: &Bound<'_, PyType>, saved: &[u8]) -> PyResult<Self> {
        class.py().detach(|| dict::Dictionary::from_bytes(saved)).map(Self::from).or_raise()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        files::reduce::<Self>(py, || self.native.to_bytes())
    }

    fn __getitem__(&self, key: &Bound<'_, PyAny>) -> PyResult<u64> {
        self.native
            .get(key.extract::<Text>()?.bytes())
            .ok_or_else(|| PyKeyError::new_err(key.clone().unbind()))
    }

    fn __contains__(&self, key: Text<'_>) -> bool {
        self.native.contains(key.bytes())
    }

    fn __iter__(&self) -> DictionaryIterator {
        DictionaryIterator { with_weights: false, ..self.items(None) }
    }

    fn __len__(&self) -> usize {
        self.native.len()
    }

    fn __repr__(&self) -> String {
        format!("<strawl.Dictionary of {} keys>", self.native.len())
    }
}
