//! Where a batch's texts come from.

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList, PyMemoryView, PyString, PyTuple};

use crate::arrow::Column;
use crate::errors::{at_item, expected};
use crate::text::{Text, View, is_arrow_scalar};

/// The Python module that knows the ways of pandas, Polars and PyArrow.
pub const COLUMNS: &str = "strawl._columns";

pub(super) enum Source<'py> {
    Iterable(Bound<'py, PyAny>),
    Arrow(Column),
}

/// Iterating over one string would give its characters, which nobody means.
pub fn refuse_lone_text(texts: &Bound<'_, PyAny>) -> PyResult<()> {
    let is_text = texts.is_instance_of::<PyString>()
        || texts.is_instance_of::<PyBytes>()
        || texts.is_instance_of::<PyByteArray>()
        || texts.is_instance_of::<PyMemoryView>()
        || !is_builtin(texts) && is_arrow_scalar(texts)? && !texts.hasattr("values")?;
    if is_text { Err(expected("a list or a column of strings", texts)) } else { Ok(()) }
}

fn is_builtin(texts: &Bound<'_, PyAny>) -> bool {
    texts.is_instance_of::<PyList>() || texts.is_instance_of::<PyTuple>()
}

impl<'py> Source<'py> {
    pub(super) fn new(texts: &Bound<'py, PyAny>) -> PyResult<Self> {
        if is_builtin(texts) {
            return Ok(Self::Iterable(texts.clone()));
        }
        refuse_lone_text(texts)?;
        let texts = texts.py().import(COLUMNS)?.call_method1("readable", (texts,))?;
        Ok(Column::import(&texts)?.map_or(Self::Iterable(texts), Self::Arrow))
    }
}

/// An item's text, or nothing for `None` and for the NaN and NA of NumPy and pandas.
#[inline]
pub(super) fn text_or_missing<'a>(item: &'a Bound<'_, PyAny>) -> PyResult<Option<Text<'a>>> {
    item.extract().or_else(|error| {
        let is_missing = item.py().import(COLUMNS)?.call_method1("is_missing", (item,))?.is_truthy()?;
        if is_missing { Ok(None) } else { Err(error) }
    })
}

/// Calls `each` with one text after another, and holds on to none.
pub fn for_each(
    texts: &Bound<'_, PyAny>,
    mut each: impl FnMut(Option<View<'_>>) -> PyResult<()>,
) -> PyResult<()> {
    let (py, mut position) = (texts.py(), 0);
    let mut step = |outcome: PyResult<()>| {
        outcome.map_err(|error| at_item(py, error, position))?;
        position += 1;
        py.check_signals()
    };
    match Source::new(texts)? {
        Source::Iterable(texts) => texts.try_iter()?.try_for_each(|item| {
            step(text_or_missing(&item?).and_then(|text| each(text.as_ref().map(Text::view))))
        }),
        Source::Arrow(column) => column.chunks()?.iter().try_for_each(|chunk| {
            let view = |bytes| View { bytes, is_str: column.is_str() };
            (0..chunk.len()).try_for_each(|row| step(each(chunk.get(row).map(view))))
        }),
    }
}

/// `result`, a list or an `ArrowArray`, as the kind of column that `given` is.
pub(super) fn like<'py>(given: &Bound<'py, PyAny>, result: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    if is_builtin(given) {
        Ok(result)
    } else {
        given.py().import(COLUMNS)?.call_method1("like", (given, result))
    }
}

/// Whether `texts` is a column of some library that knows Arrow.
pub fn is_column(texts: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(texts.hasattr("__arrow_c_array__")? || texts.hasattr("__arrow_c_stream__")?)
}
