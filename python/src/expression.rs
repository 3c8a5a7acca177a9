//! A batch method as an expression of Polars.

use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

use crate::batch::COLUMNS;

/// Whether `texts` is an expression, and not yet a column.
pub fn is_expression(texts: &Bound<'_, PyAny>) -> PyResult<bool> {
    // A selector is an expression too, of a subclass.
    let is_expr = |class: Bound<'_, PyAny>| {
        class.getattr("__name__").is_ok_and(|name| name.eq("Expr").unwrap_or(false))
    };
    Ok(texts.get_type().mro().iter().any(is_expr) && texts.hasattr("map_batches")?)
}

/// The expression that calls `owner.method(batch, **keywords)` for each batch of `texts`.
pub fn deferred<'py>(
    owner: &Bound<'py, PyAny>,
    method: &str,
    texts: &Bound<'py, PyAny>,
    threads: Option<isize>,
    keywords: &[(&str, Bound<'py, PyAny>)],
) -> PyResult<Bound<'py, PyAny>> {
    let keywords = keywords.into_py_dict(owner.py())?;
    keywords.set_item("threads", threads)?;
    owner.py().import(COLUMNS)?.call_method1("expression", (texts, owner.getattr(method)?, keywords))
}
