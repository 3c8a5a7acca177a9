//! `strawl.dedup`.

use std::cell::RefCell;

use pyo3::prelude::*;
use strawl::index::Dedup;

use crate::batch;
use crate::errors::OrRaise;
use crate::index::window;
use crate::results::Ragged;
use crate::work::{Stop, Threads};

/// What remains of each document of a list or a column without its repeated text.
///
/// A byte goes if it lies in a window of `min_len` bytes that also occurs wholly earlier, so the
/// first copy stays. A cut shrinks to whole characters, or to the whole units that `cut` names: "word",
/// "line" or "document". `drop_empty` leaves out the documents that lose all their text. Nulls stay null.
///
/// >>> dedup(["to be or not", "is it to be or?"], 8)
/// ['to be or not', 'is it ?']
#[pyfunction]
#[pyo3(signature = (documents, min_len, *, cut="byte", drop_empty=false, memory=None, threads=None))]
pub fn dedup<'py>(
    documents: &Bound<'py, PyAny>,
    min_len: isize,
    cut: &str,
    drop_empty: bool,
    memory: Option<u64>,
    threads: Option<isize>,
) -> PyResult<Bound<'py, PyAny>> {
    let stop = Stop::default();
    let mut dedup = Dedup::new(window(min_len)?)
        .cut(cut.parse().or_raise()?)
        .threads(Threads::new(threads)?.get())
        .on_progress(stop.on_progress());
    if let Some(bytes) = memory {
        dedup = dedup.memory(bytes);
    }
    let kept = RefCell::new(Vec::new());
    // A column of pandas has an index to keep, so rows are dropped from the finished column. That of an unknown
    // library cannot be filtered, so there they are never added.
    let columns = documents.py().import(batch::COLUMNS)?;
    let drops_at_once = drop_empty && columns.call_method1("is_foreign", (documents,))?.is_truthy()?;
    let column = batch::with_all(documents, |batch| {
        let texts: Vec<_> = batch.views().map(|text| text.map_or(&[][..], |text| text.bytes)).collect();
        let remains = stop.watch(documents.py(), || dedup.texts(&texts).or_raise())?;
        let mut rows = Ragged::default();
        for ((given, text), remains) in batch.views().zip(texts).zip(remains) {
            let is_kept = text.is_empty() || !remains.is_empty();
            kept.borrow_mut().push(is_kept);
            if is_kept || !drops_at_once {
                rows.items.extend(remains);
                rows.end_row(given.is_some());
            }
        }
        batch.texts(rows, false)
    })?;
    if drop_empty && !drops_at_once {
        columns.call_method1("only", (column, kept.into_inner()))
    } else {
        Ok(column)
    }
}
