//! The argument of a table's constructor: keys, with values or without.

use pyo3::prelude::*;
use pyo3::types::{PyList, PyMapping, PyTuple};

use crate::batch::{COLUMNS, refuse_lone_text};
use crate::errors::at_item;

/// Calls `each` with the items of a mapping, or of an iterable of keys and `(key, value)` pairs.
pub fn for_each<'py>(
    entries: &Bound<'py, PyAny>,
    mut each: impl FnMut(&Bound<'py, PyAny>, Option<&Bound<'py, PyAny>>) -> PyResult<()>,
) -> PyResult<()> {
    let py = entries.py();
    refuse_lone_text(entries)?;
    let items = match entries.cast::<PyMapping>() {
        Ok(_) => entries.call_method0("items")?,
        Err(_) => py.import(COLUMNS)?.call_method1("entries", (entries,))?,
    };
    let mut add = |item: Bound<'py, PyAny>| {
        let pair =
            item.cast::<PyList>().map(|list| list.to_tuple()).or_else(|_| item.cast::<PyTuple>().cloned());
        match pair {
            Ok(pair) => pair.extract().and_then(|(key, value)| each(&key, Some(&value))),
            Err(_) => each(&item, None),
        }
    };
    for (position, item) in items.try_iter()?.enumerate() {
        add(item?).map_err(|error| at_item(py, error, position))?;
        py.check_signals()?;
    }
    Ok(())
}
