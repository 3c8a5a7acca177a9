//! `strawl.Dictionary`.

use std::path::PathBuf;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyType;
use strawl::dict::{self, Builder, Entry};
use strawl::input::weights::Weights;

use crate::errors::OrRaise;
use crate::files::{self, Column, Paths, Reduced};
use crate::results::list;
use crate::text::{Text, View, to_python, to_str};
use crate::work::{self, Stop, Threads};
use crate::{batch, entries};

/// Keys with weights: lookup, completion and fuzzy search from one small file.
///
/// `entries` maps keys to weights, or is an iterable of `(key, weight)` pairs and of keys, which
/// weigh 1. A weight is a whole number from 0 to 2**64 - 1, and those of a repeated key add up.
///
/// Keys come back as `str` for a `str` query, and as `bytes` for any other.
///
/// >>> Dictionary({"tea": 5, "ten": 9, "toe": 1}).complete("te")
/// [('ten', 9), ('tea', 5)]
#[pyclass(module = "strawl", frozen, weakref)]
pub struct Dictionary(dict::Dictionary);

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

fn builder([ignore_case, normalize, ignore_accents]: [bool; 3], threads: Threads, stop: &Stop) -> Builder {
    dict::Dictionary::builder()
        .ignore_case(ignore_case)
        .normalize(normalize)
        .ignore_accents(ignore_accents)
        .threads(threads.get())
        .on_progress(stop.on_progress())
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
        let (dictionary, query, limit) =
            (self.0.clone(), query.bytes().to_vec(), limit.unwrap_or(usize::MAX));
        let cost = limit.min(self.0.len()).saturating_mul(256);
        work::run_or_abandon(py, cost, move || search(&dictionary, &query, limit))?.or_raise()
    }
}

#[pymethods]
impl Dictionary {
    #[new]
    #[pyo3(signature = (entries, *, ignore_case=false, normalize=false, ignore_accents=false, threads=None))]
    fn new(
        entries: &Bound<'_, PyAny>,
        ignore_case: bool,
        normalize: bool,
        ignore_accents: bool,
        threads: Option<isize>,
    ) -> PyResult<Self> {
        let stop = Stop::default();
        let mut builder = builder([ignore_case, normalize, ignore_accents], Threads::new(threads)?, &stop);
        entries::for_each(entries, |key, weight| {
            let weight = weight.map_or(Ok(1), |weight| weight.extract())?;
            builder.insert(key.extract::<Text>()?.bytes(), weight).or_raise()
        })?;
        stop.watch(entries.py(), || builder.build().map(Self).or_raise())
    }

    /// A dictionary of files, read as `strawl dict build` reads them.
    ///
    /// `format` is "auto", "list", "tsv", "csv", "word-count", "uniq-c", "columns", "jieba",
    /// "hunspell", "json", or "text" to count the words of running text. A column is named, or
    /// numbered from 1.
    #[classmethod]
    #[pyo3(signature = (paths, *, format="auto", column=None, weight_column=None, encoding=None, ignore_case=false,
        normalize=false, ignore_accents=false, threads=None))]
    #[expect(clippy::too_many_arguments, reason = "keyword arguments")]
    fn from_files(
        class: &Bound<'_, PyType>,
        paths: Paths,
        format: &str,
        column: Option<Column>,
        weight_column: Option<Column>,
        encoding: Option<&str>,
        ignore_case: bool,
        normalize: bool,
        ignore_accents: bool,
        threads: Option<isize>,
    ) -> PyResult<Self> {
        let threads = Threads::new(threads)?;
        files::read(class.py(), encoding, |options, stop| {
            let mut weights =
                Weights::new(paths.0).options(options.threads(threads.get())).format(format.parse()?);
            if let Some(Column(column)) = column {
                weights = weights.column(&column)?;
            }
            if let Some(Column(column)) = weight_column {
                weights = weights.weight_column(&column)?;
            }
            weights.build(builder([ignore_case, normalize, ignore_accents], threads, stop)).map(Self)
        })
    }

    /// The weight of `key`, or else `default`.
    #[pyo3(signature = (key, default=None))]
    fn get(&self, py: Python<'_>, key: Text<'_>, default: Option<Py<PyAny>>) -> PyResult<Option<Py<PyAny>>> {
        self.0.get(key.bytes()).map_or(Ok(default), |weight| weight.into_py_any(py).map(Some))
    }

    /// The weight of each key of a list or a column, on all cores. An absent key gives null.
    #[pyo3(signature = (keys, *, threads=None))]
    fn get_many<'py>(&self, keys: &Bound<'py, PyAny>, threads: Option<isize>) -> PyResult<Bound<'py, PyAny>> {
        batch::with(keys, threads, |batch| batch.scalars(|row| Ok(self.0.get(row.text.bytes))))
    }

    /// The number of keys that begin with `prefix`.
    fn count(&self, prefix: Text<'_>) -> u64 {
        self.0.count(prefix.bytes())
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
        pairs(py, &text, self.0.prefixes(text.bytes()))
    }

    /// Iterates over `(key, weight)` for the keys that begin with `prefix`, in byte order.
    #[pyo3(signature = (prefix=None))]
    fn items(&self, prefix: Option<Text<'_>>) -> DictionaryIterator {
        let prefix = prefix.as_ref().map_or(View { bytes: b"", is_str: true }, Text::view);
        DictionaryIterator { entries: self.0.list(prefix.bytes), as_str: prefix.is_str, with_weights: true }
    }

    /// Each key that begins the next key, with that one. None do if the keys are a prefix code.
    fn conflicts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let found: Vec<_> = work::run(py, self.0.len().saturating_mul(16), |stop| {
            self.0.conflicts().map(|pair| stop.check().map(|()| pair)).collect()
        })?;
        list(py, found, |(entry, next)| Ok((to_str(py, entry.key())?, to_str(py, next.key())?)))
    }

    /// Whether case is ignored.
    #[getter]
    fn ignore_case(&self) -> bool {
        self.0.ignores_case()
    }

    /// Whether texts with the same NFKC form are equal.
    #[getter]
    fn normalize(&self) -> bool {
        self.0.normalizes()
    }

    /// Whether accents are ignored.
    #[getter]
    fn ignore_accents(&self) -> bool {
        self.0.ignores_accents()
    }

    /// Writes the file that `strawl dict build` writes, whole or not at all.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).or_raise()
    }

    /// Maps a saved dictionary, in the same time at any size. Processes share its memory.
    #[classmethod]
    fn open(class: &Bound<'_, PyType>, path: PathBuf) -> PyResult<Self> {
        class.py().detach(|| dict::Dictionary::open(path)).map(Self).or_raise()
    }

    /// Checks every byte of the file that was opened, and raises `ValueError` if it is damaged.
    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        files::verify(py, &self.0, dict::Dictionary::verify)
    }

    #[classmethod]
    fn _unpickle(class: &Bound<'_, PyType>, saved: &[u8]) -> PyResult<Self> {
        class.py().detach(|| dict::Dictionary::from_bytes(saved)).map(Self).or_raise()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        files::reduce::<Self>(py, || self.0.to_bytes())
    }

    fn __getitem__(&self, key: &Bound<'_, PyAny>) -> PyResult<u64> {
        self.0.get(key.extract::<Text>()?.bytes()).ok_or_else(|| PyKeyError::new_err(key.clone().unbind()))
    }

    fn __contains__(&self, key: Text<'_>) -> bool {
        self.0.contains(key.bytes())
    }

    fn __iter__(&self) -> DictionaryIterator {
        DictionaryIterator { with_weights: false, ..self.items(None) }
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __repr__(&self) -> String {
        format!("<strawl.Dictionary of {} keys>", self.0.len())
    }
}
