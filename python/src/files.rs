//! What the four saved types share: reading users' files, verifying and pickling.

use std::path::PathBuf;
use std::sync::mpsc;

use pyo3::PyTypeInfo;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyInt};
use strawl::input::Options;

use crate::batch::refuse_lone_text;
use crate::errors::worded;
use crate::errors::{OrRaise, expected};
use crate::work::{self, Stop};

/// One path, or an iterable of them.
pub struct Paths(pub Vec<PathBuf>);

impl FromPyObject<'_, '_> for Paths {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if refuse_lone_text(&object).is_err() || object.hasattr("__fspath__")? {
            return Ok(Self(vec![object.extract()?]));
        }
        let paths: Vec<_> = object.try_iter()?.map(|path| path?.extract()).collect::<PyResult<_>>()?;
        // A pattern that matched no file must not pass for an empty corpus.
        if paths.is_empty() { Err(PyValueError::new_err("no paths were given")) } else { Ok(Self(paths)) }
    }
}

/// Runs `job` as [`with_options`] does, until Ctrl-C.
pub fn read<T: Send>(
    py: Python<'_>,
    encoding: Option<&str>,
    job: impl FnOnce(Options, &Stop) -> strawl::Result<T> + Send,
) -> PyResult<T> {
    let stop = Stop::default();
    with_options(py, encoding, |options| stop.watch(py, || job(options, &stop).or_raise()))
}

/// Runs `job`, and then issues what its reading warned of as Python warnings.
pub fn with_options<T>(
    py: Python<'_>,
    encoding: Option<&str>,
    job: impl FnOnce(Options) -> PyResult<T>,
) -> PyResult<T> {
    let (warn, warnings) = mpsc::channel();
    let mut options = Options::new().on_warning(move |warning| drop(warn.send(worded(warning.message()))));
    if let Some(encoding) = encoding {
        options = options.encoding(encoding).or_raise()?;
    }
    let result = job(options);
    warnings.try_iter().try_for_each(|warning| self::warn(py, warning)).and(result)
}

pub fn warn(py: Python<'_>, warning: String) -> PyResult<()> {
    py.import("warnings")?.call_method1("warn", (warning,)).map(drop)
}

/// A column of a table as the library takes it: its name, or its number from 1.
pub struct Column(pub String);

impl FromPyObject<'_, '_> for Column {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyInt>() {
            let number = object.extract::<i64>()?;
            let is_wrong = number < 1 || object.is_instance_of::<PyBool>();
            return if is_wrong {
                Err(PyValueError::new_err("columns are counted from 1"))
            } else {
                Ok(Self(number.to_string()))
            };
        }
        object.extract().map(Self).map_err(|_| expected("a column's name or number", &object))
    }
}

pub fn verify<T: Clone + Send + 'static>(
    py: Python<'_>,
    saved: &T,
    verify: fn(&T) -> strawl::Result<()>,
) -> PyResult<()> {
    let saved = saved.clone();
    work::run_or_abandon(py, usize::MAX, move || verify(&saved))?.or_raise()
}

pub type Reduced<'py> = (Bound<'py, PyAny>, (Bound<'py, PyBytes>,));

/// A pickle holds the saved file itself, so that it loads on any machine.
pub fn reduce<Class: PyTypeInfo>(
    py: Python<'_>,
    to_bytes: impl FnOnce() -> strawl::Result<Vec<u8>> + Send,
) -> PyResult<Reduced<'_>> {
    let saved = py.detach(to_bytes).or_raise()?;
    // Unlike `PyBytes::new`, this raises `MemoryError`.
    let copy = PyBytes::new_with(py, saved.len(), |bytes| {
        bytes.copy_from_slice(&saved);
        Ok(())
    })?;
    Ok((py.get_type::<Class>().getattr("_unpickle")?, (copy,)))
}
