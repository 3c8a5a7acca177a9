//! `strawl.Index`.

use std::path::PathBuf;

use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyType};
use strawl::index::{Builder, Document, Overlap};
use strawl::input::documents::Documents;

use crate::batch;
use crate::errors::OrRaise;
use crate::files::{self, Paths, Reduced};
use crate::overlap::{covered, push_overlap};
use crate::results::list;
use crate::text::{Positions, Text, View, to_str};
use crate::work::{self, Stop, Threads};

/// Counts and locates any substring of a corpus.
///
/// `documents` is an iterable or a column of `str` or bytes, read once. They count from 0, and a
/// null is an empty document. With `path`, the index is built straight into that file. `memory`
/// limits the build, in bytes; the default is half of what is available.
///
/// Offsets count characters for a `str` query, and bytes for any other. No match crosses two
/// documents.
///
/// >>> Index(["banana", "bandana"]).locate("ana")
/// [(0, 1), (0, 3), (1, 4)]
#[pyclass(module = "strawl", frozen, weakref)]
pub struct Index(strawl::index::Index);

fn builder(memory: Option<u64>, threads: Threads, stop: &Stop) -> Builder {
    let builder = strawl::index::Index::builder().threads(threads.get()).on_progress(stop.on_progress());
    match memory {
        Some(bytes) => builder.memory(bytes),
        None => builder,
    }
}

fn finish(builder: Builder, path: Option<PathBuf>) -> strawl::Result<Index> {
    match path {
        Some(path) => builder.save(&path).and_then(|()| strawl::index::Index::open(path)).map(Index),
        None => builder.build().map(Index),
    }
}

pub fn window(min_len: isize) -> PyResult<usize> {
    if min_len < 1 { Err(PyValueError::new_err("min_len must be at least 1")) } else { Ok(min_len as usize) }
}

impl Index {
    fn get(&self, number: i64) -> PyResult<Document<'_>> {
        let document = usize::try_from(number).ok().and_then(|number| self.0.document(number));
        document.ok_or_else(|| PyIndexError::new_err("document number out of range"))
    }

    fn find_overlap(&self, py: Python<'_>, text: &[u8], min_len: isize) -> PyResult<Overlap> {
        let (index, text, min_len) = (self.0.clone(), text.to_vec(), window(min_len)?);
        work::run_or_abandon(py, text.len(), move || index.overlap(text, min_len))?.or_raise()
    }
}

#[pymethods]
impl Index {
    #[new]
    #[pyo3(signature = (documents, *, path=None, memory=None, threads=None))]
    fn new(
        documents: &Bound<'_, PyAny>,
        path: Option<PathBuf>,
        memory: Option<u64>,
        threads: Option<isize>,
    ) -> PyResult<Self> {
        let stop = Stop::default();
        let mut builder = builder(memory, Threads::new(threads)?, &stop);
        batch::for_each(documents, |text| builder.add(text.map_or(&[][..], |text| text.bytes)).or_raise())?;
        stop.watch(documents.py(), || finish(builder, path).or_raise())
    }

    /// An index of files and folders, read as `strawl index build` reads them.
    ///
    /// `docs` says what a document is: "file", "line", "json", "jsonl", "fasta", "fastq" or "auto". By default
    /// each file's extension does, and Parquet is known by its content. `field` names the field that holds the
    /// text, and `each` the JSON array that holds the records.
    #[classmethod]
    #[pyo3(signature = (paths, *, docs=None, field=None, each=None, encoding=None, path=None, memory=None, threads=None))]
    #[expect(clippy::too_many_arguments, reason = "keyword arguments")]
    fn from_files(
        class: &Bound<'_, PyType>,
        paths: Paths,
        docs: Option<&str>,
        field: Option<&str>,
        each: Option<&str>,
        encoding: Option<&str>,
        path: Option<PathBuf>,
        memory: Option<u64>,
        threads: Option<isize>,
    ) -> PyResult<Self> {
        let threads = Threads::new(threads)?;
        files::read(class.py(), encoding, |options, stop| {
            let mut documents = Documents::new(paths.0).options(options.threads(threads.get()));
            if let Some(docs) = docs {
                documents = documents.format(docs.parse()?);
            }
            if let Some(field) = field {
                documents = documents.field(field);
            }
            documents = each.into_iter().fold(documents, Documents::each);
            let mut builder = builder(memory, threads, stop);
            builder.add_files(&documents)?;
            finish(builder, path)
        })
    }

    /// How often `query` occurs, overlaps included. The empty query counts 0.
    fn count(&self, py: Python<'_>, query: Text<'_>) -> u64 {
        // It may wait for the disk.
        py.detach(|| self.0.count(query.bytes()))
    }

    /// `count` for each query of a list or a column, on all cores. Nulls stay null.
    #[pyo3(signature = (queries, *, threads=None))]
    fn count_many<'py>(
        &self,
        queries: &Bound<'py, PyAny>,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        batch::with(queries, threads, |batch| {
            batch.scalars(|row| Ok(Some(self.0.count(row.text.bytes) as i64)))
        })
    }

    /// The first `limit` occurrences of `query`, or all, as ascending `(document, offset)`.
    #[pyo3(signature = (query, limit=None))]
    fn locate<'py>(
        &self,
        py: Python<'py>,
        query: Text<'_>,
        limit: Option<usize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let View { bytes, is_str } = query.view();
        let hits = work::run(py, self.0.text_len() as usize / 1024 + bytes.len(), |stop| {
            let (mut hits, mut current) = (Vec::new(), None);
            for hit in self.0.locate(bytes).take(limit.unwrap_or(usize::MAX)) {
                stop.check()?;
                current.take_if(|(document, _)| *document != hit.document());
                let (_, positions) = current.get_or_insert_with(|| {
                    let bytes = self.0.document(hit.document()).map_or(&[][..], |document| document.text());
                    (hit.document(), Positions::new(View { bytes, is_str }))
                });
                hits.push((hit.document(), positions.at(hit.offset() as usize)));
            }
            Ok(hits)
        })?;
        list(py, hits, Ok)
    }

    /// The pieces of `text` that the corpus holds, as `(start, end, document)`.
    ///
    /// Together they cover every window of `min_len` bytes that some document holds. Neighbours may
    /// overlap. In a `str`, each shrinks to whole characters.
    fn overlap<'py>(&self, py: Python<'py>, text: Text<'_>, min_len: isize) -> PyResult<Bound<'py, PyAny>> {
        let mut spans = Vec::new();
        push_overlap(text.view(), &self.find_overlap(py, text.bytes(), min_len)?, &mut spans);
        list(py, spans, Ok)
    }

    /// How much of `len(text)` lies in windows of `min_len` bytes that the corpus holds.
    fn covered(&self, py: Python<'_>, text: Text<'_>, min_len: isize) -> PyResult<i64> {
        Ok(covered(text.view(), &self.find_overlap(py, text.bytes(), min_len)?))
    }

    /// `overlap` for each text of a list or a column, on all cores. Nulls stay null.
    ///
    /// In a column, a piece is a struct with the fields `start`, `end` and `document`.
    #[pyo3(signature = (texts, min_len, *, threads=None))]
    fn overlap_many<'py>(
        &self,
        texts: &Bound<'py, PyAny>,
        min_len: isize,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let min_len = window(min_len)?;
        batch::with(texts, threads, |batch| {
            batch.spans("document", |row, spans| {
                push_overlap(row.text, &self.0.overlap(row.text.bytes, min_len).or_raise()?, spans);
                Ok(())
            })
        })
    }

    /// `covered` for each text of a list or a column, on all cores. Nulls stay null.
    #[pyo3(signature = (texts, min_len, *, threads=None))]
    fn covered_many<'py>(
        &self,
        texts: &Bound<'py, PyAny>,
        min_len: isize,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let min_len = window(min_len)?;
        batch::with(texts, threads, |batch| {
            batch.scalars(|row| {
                Ok(Some(covered(row.text, &self.0.overlap(row.text.bytes, min_len).or_raise()?)))
            })
        })
    }

    /// The maximal repeats of at least `min_len` bytes, longest first, as `(bytes, count)`.
    #[pyo3(signature = (min_len, limit=None, *, memory=None, threads=None))]
    fn repeats<'py>(
        &self,
        py: Python<'py>,
        min_len: isize,
        limit: Option<usize>,
        memory: Option<u64>,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let stop = Stop::default();
        let search = self.0.repeats(window(min_len)?).limit(limit.unwrap_or(usize::MAX));
        let mut search = search.threads(Threads::new(threads)?.get()).on_progress(stop.on_progress());
        if let Some(bytes) = memory {
            search = search.memory(bytes);
        }
        let repeats = stop.watch(py, || search.find_iter().map(Vec::from_iter).or_raise())?;
        list(py, repeats, |repeat| Ok((PyBytes::new(py, repeat.text()), repeat.count())))
    }

    /// A document, as the `str` that the offsets of a `str` query refer to.
    fn document<'py>(&self, py: Python<'py>, number: i64) -> PyResult<Bound<'py, PyAny>> {
        to_str(py, self.get(number)?.text())
    }

    /// A document, as bytes.
    fn document_bytes(&self, number: i64) -> PyResult<&[u8]> {
        Ok(self.get(number)?.text())
    }

    /// Where a document was read: `(path, line, name)`, with `None` for what does not apply.
    fn origin<'py>(&self, py: Python<'py>, number: i64) -> PyResult<impl IntoPyObject<'py>> {
        let document = self.get(number)?;
        let text = |bytes: Option<&[u8]>| bytes.map(|bytes| to_str(py, bytes)).transpose();
        Ok((text(document.path())?, document.line(), text(document.name())?))
    }

    /// Writes the file that `strawl index build` writes, whole or not at all.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).or_raise()
    }

    /// Maps a saved index, in the same time at any size. A folder of indexes opens as one.
    #[classmethod]
    fn open(class: &Bound<'_, PyType>, path: PathBuf) -> PyResult<Self> {
        class.py().detach(|| strawl::index::Index::open(path)).map(Self).or_raise()
    }

    /// Checks every byte of the files that were opened, and raises `ValueError` if one is damaged.
    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        files::verify(py, &self.0, strawl::index::Index::verify)
    }

    #[classmethod]
    fn _unpickle(class: &Bound<'_, PyType>, saved: &[u8]) -> PyResult<Self> {
        class.py().detach(|| strawl::index::Index::from_bytes(saved)).map(Self).or_raise()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        files::reduce::<Self>(py, || self.0.to_bytes())
    }

    fn __contains__(&self, py: Python<'_>, query: Text<'_>) -> bool {
        py.detach(|| self.0.contains(query.bytes()))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __repr__(&self) -> String {
        format!("<strawl.Index of {} documents, {} bytes>", self.0.len(), self.0.text_len())
    }
}
