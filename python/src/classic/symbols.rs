//! A string as the classic algorithms take it: one number for each character or byte.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::batch::{COLUMNS, refuse_lone_text};
use crate::text::Text;
use crate::work;

pub struct Symbols {
    pub codes: Vec<u32>,
    pub is_str: bool,
}

impl FromPyObject<'_, '_> for Symbols {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let text = object.extract::<Text>()?;
        let (bytes, is_str) = (text.bytes(), text.view().is_str);
        if !is_str || bytes.is_ascii() {
            return Ok(Self { codes: bytes.iter().map(|&byte| byte.into()).collect(), is_str });
        }
        let encoded = object.call_method1("encode", ("utf-32-le", "surrogatepass"))?;
        let (codes, _) = encoded.extract::<&[u8]>()?.as_chunks();
        Ok(Self { codes: codes.iter().map(|&code| u32::from_le_bytes(code)).collect(), is_str })
    }
}

impl Symbols {
    /// The strings of an iterable, which are all of one kind.
    pub fn many(strings: &Bound<'_, PyAny>) -> PyResult<Vec<Self>> {
        refuse_lone_text(strings)?;
        let strings = strings.py().import(COLUMNS)?.call_method1("plain", (strings,))?;
        let strings: Vec<Self> =
            strings.try_iter()?.map(|string| string?.extract()).collect::<PyResult<_>>()?;
        strings.iter().try_for_each(|string| string.check_kind(&strings[0]))?;
        Ok(strings)
    }

    /// A character and a byte with the same number are not the same symbol.
    pub fn check_kind(&self, other: &Self) -> PyResult<()> {
        if self.is_str == other.is_str {
            Ok(())
        } else {
            Err(PyTypeError::new_err("cannot mix str and bytes"))
        }
    }

    /// Runs an algorithm that takes about linear time.
    pub fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        job: impl FnOnce(&[u32]) -> T + Send + 'static,
    ) -> PyResult<T> {
        work::run_or_abandon(py, self.codes.len(), move || job(&self.codes))
    }

    /// Runs an algorithm on two strings. It may take the product of their lengths.
    pub fn run_with<T: Send + 'static>(
        self,
        py: Python<'_>,
        other: Self,
        job: impl FnOnce(&[u32], &[u32]) -> T + Send + 'static,
    ) -> PyResult<T> {
        self.check_kind(&other)?;
        let cost = (self.codes.len() / 16 + 1).saturating_mul(other.codes.len() + 16);
        work::run_or_abandon(py, cost, move || job(&self.codes, &other.codes))
    }
}

pub fn to_python<'py>(py: Python<'py>, codes: &[u32], is_str: bool) -> PyResult<Bound<'py, PyAny>> {
    if is_str {
        let bytes: Vec<u8> = codes.iter().flat_map(|code| code.to_le_bytes()).collect();
        PyBytes::new(py, &bytes).call_method1("decode", ("utf-32-le", "surrogatepass"))
    } else {
        Ok(PyBytes::new(py, &codes.iter().map(|&code| code as u8).collect::<Vec<_>>()).into_any())
    }
}
