//! `strawl.Record` and `strawl.Match`.

use std::ffi::OsString;
use std::sync::Arc;

use pyo3::prelude::*;
use strawl::search;

use crate::text::to_str;

/// A line or another record that `Matcher.search_files` selected.
#[pyclass(module = "strawl", frozen)]
pub struct Record {
    path: Arc<OsString>,
    member: Option<Vec<u8>>,
    /// Its first line, counted from 1.
    #[pyo3(get)]
    line: u64,
    text: Vec<u8>,
    /// Its matches, in order.
    #[pyo3(get)]
    matches: Vec<Match>,
}

/// A match in a record. Offsets count characters in the decoded value, or in a plain line.
#[pyclass(module = "strawl", frozen)]
#[derive(Clone)]
pub struct Match {
    /// The offset of its first character.
    #[pyo3(get)]
    start: usize,
    /// The offset after its last character.
    #[pyo3(get)]
    end: usize,
    /// The pattern's index in the matcher.
    #[pyo3(get)]
    pattern: usize,
    /// The edits between the pattern and the match.
    #[pyo3(get)]
    distance: usize,
    /// Whether it is the pattern's reverse complement that matched.
    #[pyo3(get)]
    reverse: bool,
    text: Vec<u8>,
    field: Option<Vec<u8>>,
    record_name: Option<Vec<u8>>,
}

/// The characters in `bytes` as a `str`, where each invalid byte is one.
fn characters(bytes: &[u8]) -> usize {
    bytes.utf8_chunks().map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum()
}

impl Record {
    pub(super) fn new(path: Arc<OsString>, record: &search::Record) -> Self {
        // The value that was counted in last, and how far, in bytes and in characters.
        let mut counted: (&[u8], usize, usize) = (b"", 0, 0);
        let matches = record.matches().map(|found| {
            let (value, base) = found.value().map_or((record.text(), record.offset()), |value| (value, 0));
            let at = (found.start() - base) as usize;
            let (from, before) = if std::ptr::eq(counted.0, value) { (counted.1, counted.2) } else { (0, 0) };
            let start = before + characters(&value[from..at]);
            counted = (value, at, start);
            Match {
                start,
                end: start + characters(found.text()),
                pattern: found.pattern(),
                distance: found.distance(),
                reverse: found.is_reverse(),
                text: found.text().to_vec(),
                field: found.field().map(<[u8]>::to_vec),
                record_name: found.record_name().map(<[u8]>::to_vec),
            }
        });
        let text = record.text().strip_suffix(b"\r").unwrap_or(record.text()).to_vec();
        Self {
            path,
            member: record.member().map(<[u8]>::to_vec),
            line: record.line(),
            text,
            matches: matches.collect(),
        }
    }
}

#[pymethods]
impl Record {
    /// Its file.
    #[getter]
    fn path(&self) -> &OsString {
        &self.path
    }

    /// Its member, if the file is an archive. For nested archives, the names are joined by `!`.
    #[getter]
    fn member<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.member.as_ref().map(|member| to_str(py, member)).transpose()
    }

    /// The record as its file has it, without its last line end.
    #[getter]
    fn text<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_str(py, &self.text)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let (path, text) = (self.path().into_pyobject(py)?.repr()?, self.text(py)?.repr()?);
        Ok(format!("<strawl.Record {path}, line {}: {text}>", self.line))
    }
}

#[pymethods]
impl Match {
    /// The text that matched, decoded.
    #[getter]
    fn text<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_str(py, &self.text)
    }

    /// Its column's name, or its JSON field's names joined by dots. `None` in other records.
    #[getter]
    fn field<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.field.as_ref().map(|field| to_str(py, field)).transpose()
    }

    /// The name of its FASTA or FASTQ record. `None` in other records.
    #[getter]
    fn record_name<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.record_name.as_ref().map(|name| to_str(py, name)).transpose()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<strawl.Match {}:{} {}>", self.start, self.end, self.text(py)?.repr()?))
    }
}
